"""The table of all elements, which takes typing and cells from a spreadsheet."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShowEvent

from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.editing.data import with_texts
from reldesk.gui.session import Session
from reldesk.gui.widgets.table_view import Index, Role, TableModel, TableView, pasted_cells
from reldesk.i18n import tr
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Project
from reldesk.model.texts import field_text

_FIRST = ("length_km", "failure_rate", "failure_rate_per_km", "repair_h", "planned", "power_mw")
_ORDER = (*_FIRST, *(name for name in FIELDS if name not in _FIRST))
NAMES = ("id", None, *_ORDER, None)
"""The field in each column; the kind and the entry are only shown."""


def _cell(element: Element, name: str) -> Cell:
    value = getattr(element, name)
    if element.kind not in FIELDS[name].kinds:
        return ""
    return value if type(value) in (int, float) else field_text(name, value)


def _table(project: Project) -> Table:
    entry_names = {label: entry.name for label, entry in whole_catalog().items()}
    columns = [text_column(tr("Label")), text_column(tr("Kind"))]
    columns += [Column(FIELDS[name].full_title, digits=8, is_text=FIELDS[name].type is str) for name in _ORDER]
    columns.append(text_column(tr("Catalogue entry")))

    rows: list[list[Cell]] = []
    for element in project.elements:
        kind = str(KINDS[element.kind].title)
        fields = [_cell(element, name) for name in _ORDER]
        entry = element.catalog or ""
        rows.append([element.id, kind, *fields, entry_names.get(entry, entry)])
    return Table(tr("Elements"), columns, rows)


class _Model(TableModel):
    """Cells that can be typed in. It changes nothing itself, but announces what was typed."""

    typed = Signal(int, int, str)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if NAMES[index.column()] else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return super().data(index, Role.DisplayRole if role == Role.EditRole else role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        """The labels stay in view as the table scrolls."""
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole:
            return self.cell(section, 0)
        return super().headerData(section, orientation, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index):
            self.typed.emit(index.row(), index.column(), value)
        return True


class ElementsPanel(TableView):
    """A row for each element and a column for each field. One entry or paste is one undoable step."""

    chosen = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(_Model)
        self._session = session
        assert isinstance(self.rows, _Model)
        self.rows.typed.connect(self._type, Qt.ConnectionType.QueuedConnection)
        self.verticalHeader().show()
        self.clicked.connect(self._point)

        paste = QAction(tr("Paste"), self, shortcut=QKeySequence(QKeySequence.StandardKey.Paste))
        paste.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        paste.triggered.connect(self.paste)
        self.addAction(paste)
        session.changed.connect(self._refresh)

    def _point(self, index: Index) -> None:
        self.chosen.emit(self.rows.cell(index.row(), 0))

    def _refresh(self) -> None:
        if self.isVisible():
            row = self.currentIndex().row()
            column = self.currentIndex().column()
            scrolled = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
            self.show_table(_table(self._session.project))
            self.setCurrentIndex(self.rows.index(row, column))
            for bar, value in scrolled:
                bar.setValue(value)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _type(self, row: int, column: int, text: str) -> None:
        self._enter({(row, column): text})

    def _enter(self, cells: dict[tuple[int, int], str]) -> None:
        if any(row >= self.rows.rowCount() or column >= len(NAMES) for row, column in cells):
            self._session.refused.emit(tr("The cells do not fit into the table from here."))
            return

        named = []
        for (row, column), text in cells.items():
            if field := NAMES[column]:
                label = str(self.rows.cell(row, 0))
                named.append((label, field, text))
        self._session.edit(tr("Change data"), lambda project: with_texts(project, named))

    def paste(self) -> None:
        self._enter(pasted_cells(self))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            # The labels, in the first column, cannot be emptied.
            self._enter({(index.row(), index.column()): "" for index in self.selectedIndexes() if index.column()})
        else:
            super().keyPressEvent(event)
