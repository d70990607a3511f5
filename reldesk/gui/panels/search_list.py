"""The list that drops from the search field."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from reldesk.gui.panels.search_entries import Findable, Group
from reldesk.gui.widgets.messages import tooltip
from reldesk.gui.widgets.theme import faint
from reldesk.i18n import tr

_WIDTH = 720
_TITLE_WIDTH = 310
_MARGIN = 6
_PALE_ALPHA = 165
_FIRST_ROWS = 6
"""Of each group, so that a crowd of elements does not hide a command."""
_FURTHER_ROWS = 100
_STYLE = "QTreeView { border: 2px solid #8a8d92 } QTreeView::item { padding: 3px 6px }"


class SearchList(QTreeWidget):
    """Matches under their headings. It lies over the window, and leaves the keyboard to the field."""

    chosen = Signal(object)
    """A ``Findable``."""

    def __init__(self, field: QWidget, remark_on: Callable[[Findable], str]) -> None:
        """``remark_on`` tells why an entry cannot be used now, if that is so."""
        super().__init__(field)
        self._field = field
        self._remark_on = remark_on
        self._found: dict[Group, list[Findable]] = {}
        self._most_rows: dict[Group, int] = {}
        self.rows: list[Findable | Group | None] = []
        """An entry; the group whose further entries the row brings; or None for a heading."""

        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setStyleSheet(_STYLE)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setColumnWidth(0, _TITLE_WIDTH)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(2, QHeaderView.ResizeMode.ResizeToContents)
        self.itemClicked.connect(self._choose_clicked)
        self.hide()

    def show_matches(self, found: dict[Group, list[Findable]]) -> None:
        self._found = found
        self._most_rows = dict.fromkeys(found, _FIRST_ROWS)
        self._fill()
        self._turn_to(1)

    def add_matches(self, found: dict[Group, list[Findable]]) -> None:
        """Groups that come late go to the end, so that the row which the user is about to choose stays."""
        row = max(1, self.currentIndex().row())
        self._found = self._found | found
        self._most_rows = dict.fromkeys(found, _FIRST_ROWS) | self._most_rows
        self._fill()
        self._turn_to(row)

    def _fill(self) -> None:
        self.clear()
        self.rows = []
        for group, entries in self._found.items():
            self._add_heading(group.heading)
            most = self._most_rows[group]
            for entry in entries[:most]:
                self._add_entry(entry)
            if len(entries) > most:
                item = self._add_row(group, tr("Show more ({count})", count=len(entries) - most))
                item.setForeground(0, self._pale_text())
        if not self._found:
            self._add_heading(tr("Nothing has been found."))
        self._drop_down()

    def _pale_text(self) -> QColor:
        return faint(self.palette().text().color().name(), _PALE_ALPHA)

    def _add_row(self, meaning: Findable | Group | None, *texts: str) -> QTreeWidgetItem:
        self.rows.append(meaning)
        return QTreeWidgetItem(self, [" ".join(text.split()) for text in texts])

    def _add_heading(self, text: str) -> None:
        item = self._add_row(None, text)
        bold = self.font()
        bold.setBold(True)
        item.setFont(0, bold)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(0, self.palette().text())
        item.setBackground(0, self.palette().window())
        item.setFirstColumnSpanned(True)

    def _add_entry(self, entry: Findable) -> None:
        remark = self._remark_on(entry)
        item = self._add_row(entry, entry.title, remark or entry.detail, entry.shortcut)
        item.setTextAlignment(2, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for column in range(self.columnCount()):
            item.setToolTip(column, tooltip(item.text(column)))
            if column or remark:
                item.setForeground(column, self._pale_text())

    def _drop_down(self) -> None:
        window = self._field.window()
        if self.parentWidget() is not window:
            self.setParent(window)
        corner = self._field.mapTo(window, QPoint(self._field.width(), self._field.height() + 2))
        width = min(_WIDTH, window.width() - 2 * _MARGIN)
        wanted_height = len(self.rows) * self.sizeHintForRow(0) + 2 * self.frameWidth()
        height = min(wanted_height, window.height() - corner.y() - _MARGIN)
        self.setGeometry(max(_MARGIN, corner.x() - width), corner.y(), width, height)
        self.show()
        self.raise_()

    def _turn_to(self, row: int) -> None:
        if item := self.topLevelItem(row):
            self.setCurrentItem(item)
        if row == 1:
            self.scrollToTop()

    def step(self, rows: int) -> None:
        """Down, or up if negative. It passes over the headings, and goes round at the ends."""
        usable = [row for row, meaning in enumerate(self.rows) if meaning is not None]
        if usable:
            current = self.currentIndex().row()
            place = usable.index(current) if current in usable else 0
            self._turn_to(usable[(place + rows) % len(usable)])

    def _choose_clicked(self, item: QTreeWidgetItem, _column: int) -> None:
        if item is self.currentItem():
            self.choose_current()

    def choose_current(self) -> None:
        row = self.currentIndex().row()
        meaning = self.rows[row] if row >= 0 else None
        if isinstance(meaning, Findable):
            self.chosen.emit(meaning)
        elif meaning is not None:
            self._most_rows[meaning] += _FURTHER_ROWS
            self._fill()
            self._turn_to(row)
