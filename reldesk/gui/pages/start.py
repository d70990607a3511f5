"""The start page."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from reldesk.gui.files.preferences import recent_files
from reldesk.gui.widgets.icons import icon
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.i18n import current_language, tr
from reldesk.model import storage
from reldesk.resources import EXAMPLES

_CARD_HEIGHT_PX = 200
_PICTURE_PX = 48
_COLUMN_SIZE = QSize(1220, 720)


def examples() -> dict[Path, str]:
    files = sorted((EXAMPLES / current_language()).glob("*.reldesk"))
    return {path: storage.loads(path.read_bytes()).title for path in files}


def _file_item(path: Path, title: str) -> QListWidgetItem:
    item = QListWidgetItem(title)
    item.setData(Qt.ItemDataRole.UserRole, str(path))
    return item


class JobCard(QPushButton):
    """A job's picture and name, over what one gets by it."""

    def __init__(self, action: QAction, picture: str, title: str, outcome: str) -> None:
        super().__init__()
        self._picture_name = picture
        self._picture = QLabel()
        name = plain_label(title)
        font = name.font()
        font.setPointSize(15)
        font.setBold(True)
        name.setFont(font)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 18, 18, 14)
        layout.setSpacing(8)
        for label in (self._picture, name, plain_label(outcome)):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            layout.addWidget(label)
        layout.addStretch()

        self.setAccessibleName(title)
        self.setAccessibleDescription(outcome)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(_CARD_HEIGHT_PX)
        self.setAutoDefault(True)  # So that Enter presses it.
        self.clicked.connect(action.trigger)
        self._paint_picture()

    def _paint_picture(self) -> None:
        self._picture.setPixmap(icon(self._picture_name).pixmap(_PICTURE_PX))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._paint_picture()


def _cards(commands: Mapping[str, QAction]) -> dict[str, JobCard]:
    cards = {}

    def add(command: str, picture: str, title: str, outcome: str) -> None:
        cards[command] = JobCard(commands[command], picture, title, outcome)

    outcome = tr("From your assignment to two A1 sheets and the explanatory note, in three steps.")
    add("course_project", "sheets", tr("Course project"), outcome)
    outcome = tr("Whether a scheme passes by category, N−1 and overload, and what to build if it does not.")
    add("design_review", "district", tr("Design review"), outcome)
    outcome = tr("Permissible overload, temperatures and ageing, from a type and a load. No scheme is needed.")
    add("transformer_check", "program", tr("Transformer check"), outcome)
    outcome = tr("Draw any scheme from bays and parts, and see its reliability as you draw.")
    add("new", "new", tr("Empty sheet"), outcome)
    return cards


class StartPage(QWidget):
    """What the window shows with no project open: the jobs, and under them the recent files and the examples."""

    chosen = Signal(object)
    """The path of a file."""

    def __init__(self, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self.examples = QListWidget()
        self.recent = QListWidget()
        self.cards = _cards(commands)
        cards = QHBoxLayout()
        cards.setSpacing(14)
        for card in self.cards.values():
            cards.addWidget(card, 1)

        column = QWidget()
        column.setMaximumWidth(_COLUMN_SIZE.width())
        column.setMaximumHeight(_COLUMN_SIZE.height())
        layout = QVBoxLayout(column)
        layout.setSpacing(14)
        layout.addWidget(QLabel(f"<h1>RelDesk</h1>{tr('Supply reliability of single-line diagrams.')}"))
        layout.addLayout(cards)
        layout.addLayout(self._buttons(commands))
        layout.addLayout(self._lists(), 1)
        QHBoxLayout(self).addWidget(column)

    def _buttons(self, commands: Mapping[str, QAction]) -> QHBoxLayout:
        row = QHBoxLayout()
        for name in ("open", "district", "show_handbook", "guide"):
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(commands[name])
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setMinimumHeight(32)
            row.addWidget(button)
        row.addStretch()
        return row

    def _lists(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(6)
        lists = {tr("Recent files"): self.recent, tr("Examples"): self.examples}
        for column, (title, files) in enumerate(lists.items()):
            grid.addWidget(QLabel(f"<b>{title}</b>"), 0, column)
            grid.addWidget(files, 1, column)
            files.setSpacing(3)
            files.setWordWrap(True)
            files.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            files.itemClicked.connect(self._choose)
            files.itemActivated.connect(self._choose)
        return grid

    def showEvent(self, event: QShowEvent) -> None:
        self.examples.clear()
        for path, title in examples().items():
            self.examples.addItem(_file_item(path, title))

        self.recent.clear()
        for path in dict.fromkeys(recent_files()):
            item = _file_item(path, path.name)
            item.setToolTip(tooltip(str(path)))
            self.recent.addItem(item)
        if not self.recent.count():
            hint = QListWidgetItem(tr("The projects that you save will be listed here."))
            hint.setFlags(Qt.ItemFlag.NoItemFlags)
            self.recent.addItem(hint)

    def _choose(self, item: QListWidgetItem) -> None:
        if name := item.data(Qt.ItemDataRole.UserRole):
            self.chosen.emit(Path(name))
