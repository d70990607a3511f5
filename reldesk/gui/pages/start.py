"""The start page."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QListWidget, QListWidgetItem, QToolButton, QWidget

from reldesk.gui.files.preferences import recent_files
from reldesk.gui.widgets.messages import tooltip
from reldesk.i18n import current_language, tr
from reldesk.model import storage
from reldesk.resources import EXAMPLES


def examples() -> dict[Path, str]:
    files = sorted((EXAMPLES / current_language()).glob("*.reldesk"))
    return {path: storage.loads(path.read_bytes()).title for path in files}


def _file_item(path: Path, title: str) -> QListWidgetItem:
    item = QListWidgetItem(title)
    item.setData(Qt.ItemDataRole.UserRole, str(path))
    return item


class StartPage(QWidget):
    """What the window shows with no project open: the first commands, the examples and the recent files."""

    chosen = Signal(object)
    """The path of a file."""

    def __init__(self, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self.examples = QListWidget()
        self.recent = QListWidget()
        grid = QGridLayout(self)
        buttons = QHBoxLayout()
        grid.setContentsMargins(80, 40, 80, 60)
        grid.setSpacing(14)
        grid.addWidget(QLabel(f"<h1>RelDesk</h1>{tr('Supply reliability of single-line diagrams.')}"), 0, 0, 1, 2)
        grid.addLayout(buttons, 1, 0, 1, 2)

        names = ("course_project", "design_review", "transformer_check", "new", "open", "district")
        for action in [commands[name] for name in names if name in commands]:
            button = QToolButton()
            buttons.addWidget(button)
            button.setDefaultAction(action)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setMinimumSize(150, 40)
        buttons.addStretch()

        lists = {tr("Examples"): self.examples, tr("Recent files"): self.recent}
        for column, (title, files) in enumerate(lists.items()):
            grid.addWidget(QLabel(f"<h3>{title}</h3>"), 2, column)
            grid.addWidget(files, 3, column)
            files.setSpacing(4)
            files.setWordWrap(True)
            files.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            files.itemClicked.connect(self._choose)
            files.itemActivated.connect(self._choose)

    def showEvent(self, event: QShowEvent) -> None:
        self.examples.clear()
        for path, title in examples().items():
            self.examples.addItem(_file_item(path, title))

        self.recent.clear()
        for path in dict.fromkeys(recent_files()):
            item = _file_item(path, path.name)
            item.setToolTip(tooltip(str(path)))
            self.recent.addItem(item)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(Path(item.data(Qt.ItemDataRole.UserRole)))
