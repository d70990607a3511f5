"""The cells of a user's table, under lists that say what each column holds and in which unit."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QPalette
from PySide6.QtWidgets import QComboBox, QTableView

from reldesk.exchange.cells import Row, column_letters
from reldesk.gui.widgets.messages import tooltip
from reldesk.gui.widgets.typing_aids import SteadyCombo
from reldesk.i18n import tr

_ROLE_ROW = 0
_UNIT_ROW = 1
_ROWS_OF_LISTS = 2
_WIDEST_PX = 260
_LONGEST_TEXT = 300
_ROOT = QModelIndex()


class ColumnRole(NamedTuple):
    """A column as it was understood. Roles and units go by keys of the caller's own."""

    heading: str
    role: str
    unit: str | None = None
    units: Mapping[str, str] = {}
    """The names of the units that its role can have."""
    is_used: bool = True


class _Cells(QAbstractTableModel):
    """Two empty rows for the lists, and then the user's. Only the cells in sight are ever asked for."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.rows: Sequence[Row] = ()
        self.columns: Sequence[ColumnRole] = ()

    def rowCount(self, parent: QModelIndex | QPersistentModelIndex = _ROOT) -> int:
        return _ROWS_OF_LISTS + len(self.rows) if self.columns else 0

    def columnCount(self, parent: QModelIndex | QPersistentModelIndex = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: QModelIndex | QPersistentModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if index.row() < _ROWS_OF_LISTS:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row() - _ROWS_OF_LISTS].cell(index.column())[:_LONGEST_TEXT]
        if role == Qt.ItemDataRole.ForegroundRole and not self.columns[index.column()].is_used:
            return QGuiApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            heading = self.columns[section].heading[:_LONGEST_TEXT]
            if role == Qt.ItemDataRole.DisplayRole:
                return f"{column_letters(section)}: {heading}" if heading else column_letters(section)
            return tooltip(heading) if role == Qt.ItemDataRole.ToolTipRole else None

        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if section < _ROWS_OF_LISTS:
            return tr("Holds") if section == _ROLE_ROW else tr("Unit of measure")
        return str(self.rows[section - _ROWS_OF_LISTS].number)


def _combo(names: Mapping[str, str], chosen: str | None, description: str) -> QComboBox:
    combo = SteadyCombo()
    combo.setAccessibleName(description)
    for key, name in names.items():
        combo.addItem(name, str(key))
    combo.setCurrentIndex(-1 if chosen is None else combo.findData(str(chosen)))
    combo.setMaxVisibleItems(25)
    combo.view().setMinimumWidth(combo.sizeHint().width())
    return combo


class ColumnRolesView(QTableView):
    """Changes nothing itself: the owner reads the table again with what was chosen, and shows it again."""

    role_chosen = Signal(int, str)
    unit_chosen = Signal(int, str)
    """The column, from 0, and the key."""

    def __init__(self) -> None:
        super().__init__()
        self._cells = _Cells(self)
        self.setModel(self._cells)
        self.role_lists: list[QComboBox] = []
        self.unit_lists: list[QComboBox] = []
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def show_cells(self, rows: Sequence[Row], columns: Sequence[ColumnRole], roles: Mapping[str, str]) -> None:
        """``roles`` has the name of each role that a column may be given."""
        scrolled = self.horizontalScrollBar().value()
        self._cells.beginResetModel()
        self._cells.rows = rows
        self._cells.columns = columns
        self._cells.endResetModel()
        self.resizeColumnsToContents()

        self.role_lists = [_combo(roles, column.role, tr("Holds")) for column in columns]
        self.unit_lists = [_combo(column.units, column.unit, tr("Unit of measure")) for column in columns]
        for place, (role_list, unit_list) in enumerate(zip(self.role_lists, self.unit_lists, strict=True)):
            role_list.activated.connect(partial(self._tell_role, place))
            unit_list.activated.connect(partial(self._tell_unit, place))
            unit_list.setEnabled(unit_list.count() > 0)
            self.setIndexWidget(self._cells.index(_ROLE_ROW, place), role_list)
            self.setIndexWidget(self._cells.index(_UNIT_ROW, place), unit_list)

            texts = (role_list.currentText(), unit_list.currentText())
            needed = max(map(self.fontMetrics().horizontalAdvance, texts)) + 40
            self.setColumnWidth(place, min(_WIDEST_PX, max(needed, self.columnWidth(place))))

        self.setRowHidden(_UNIT_ROW, not any(column.units for column in columns))
        self.updateGeometries()
        self.horizontalScrollBar().setValue(scrolled)

    def _tell_role(self, place: int, item: int) -> None:
        self.role_chosen.emit(place, self.role_lists[place].itemData(item))

    def _tell_unit(self, place: int, item: int) -> None:
        self.unit_chosen.emit(place, self.unit_lists[place].itemData(item))
