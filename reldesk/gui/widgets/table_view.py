"""Shows a ``Table``, sorts it, and copies it for a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from reldesk.documents.content.tables import Cell, Marked, Table
from reldesk.documents.writers.spreadsheet import delimited
from reldesk.formulas import Var
from reldesk.gui.widgets.messages import tooltip
from reldesk.gui.widgets.subscripts import in_line
from reldesk.gui.widgets.table_head import MARKED_TEXT, TableHead, heading
from reldesk.i18n import tr
from reldesk.model.labels import natural_key

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()

_WIDEST_COLUMN = 520
_ROWS_MEASURED = 60
_LONG_TEXT = 50
_WIDEST_ROW_NAME = 200
_TOO_SMALL_TO_PRINT = re.compile(r"<\d")
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_HAS_TEXT = QStyleOptionViewItem.ViewItemFeature.HasDisplay
_WRAPS = QStyleOptionViewItem.ViewItemFeature.WrapText
_ANSWERED_ROLES = frozenset({Role.DisplayRole, Role.ToolTipRole, Role.TextAlignmentRole})
"""Qt asks for seven roles of each cell that it paints."""
_HEAD_ROLES = frozenset({Role.DisplayRole, MARKED_TEXT})


def sort_key(cell: Cell) -> tuple[float, Any]:
    """Empty cells come first, then numbers, then texts, with Q2 before Q10."""
    value = cell.value if isinstance(cell, Marked | Var) else cell
    if isinstance(value, str) and _TOO_SMALL_TO_PRINT.match(value):
        return 0.0, ()
    if isinstance(value, str):
        return math.inf, natural_key(value)
    if value is None or math.isnan(value):
        return -math.inf, ()
    return value, ()


def add_copy_action(view: QAbstractItemView, title: str, copy: Callable[[], None]) -> None:
    """On Ctrl+C while the view has the focus, and in its context menu."""
    action = QAction(title, view)
    action.setShortcut(QKeySequence.StandardKey.Copy)
    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.triggered.connect(copy)
    view.addAction(action)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


def pasted_cells(view: QTableView) -> dict[tuple[int, int], str]:
    """The clipboard's cells by row and column, from the first selected cell. A single one fills the selection."""
    lines = io.StringIO(QGuiApplication.clipboard().text().replace("\0", ""), newline="")
    rows = [row or [""] for row in csv.reader(lines, "excel-tab")]
    chosen = [(index.row(), index.column()) for index in view.selectedIndexes()]
    is_single_cell = len(rows) == 1 and len(rows[0]) == 1
    if chosen and is_single_cell:
        return dict.fromkeys(chosen, rows[0][0])

    top, left = min(chosen, default=(0, 0))
    cells = {}
    for row, texts in enumerate(rows, top):
        for column, text in enumerate(texts, left):
            cells[row, column] = text
    return cells


class TableModel(QAbstractTableModel):
    """Gives Qt the cells of a ``Table``. Sorting changes only the order in which its rows are shown."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table = Table("", [], [])
        self.order: list[int] = []
        """The table's row that each row of the view shows."""
        self._texts: dict[int, list[str]] = {}
        """By the table's row, for those that have been measured or painted."""

    def show(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self._texts = {}
        self.order = list(range(len(table.rows)))
        self.endResetModel()

    def renew(self, table: Table) -> None:
        """For one with the same rows and columns."""
        self.table = table
        self._texts = {}
        if table.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(table.rows) - 1, len(table.columns) - 1))

    def cell(self, row: int, column: int) -> Cell:
        return self.table.rows[self.order[row]][column]

    def texts(self, row: int) -> list[str]:
        """Of the table's own row."""
        if row not in self._texts:
            cells = zip(self.table.columns, self.table.rows[row], strict=False)
            self._texts[row] = [in_line(column.text(cell)) for column, cell in cells]
        return self._texts[row]

    def index(self, row: int, column: int, parent: Index = TOP) -> QModelIndex:
        """Qt's own would call back twice for each cell, to count the rows and the columns."""
        if 0 <= row < len(self.order) and 0 <= column < len(self.table.columns) and not parent.isValid():
            return self.createIndex(row, column)
        return QModelIndex()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED_ROLES:
            return None
        if role == Role.DisplayRole:
            return self.texts(self.order[index.row()])[index.column()]
        if role == Role.ToolTipRole:
            # A long text is cut off by its column.
            text = self.data(index)
            return tooltip(text) if isinstance(text, str) and len(text) > _LONG_TEXT else None
        if role == Role.TextAlignmentRole and not self.table.columns[index.column()].is_text:
            return _RIGHT
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in _HEAD_ROLES:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.data(self.index(section, 0)) if self.table.columns else None
        text = heading(self.table.columns[section])
        return text if role == MARKED_TEXT else in_line(text)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self.table.columns):
            self.beginResetModel()
            rows = self.table.rows
            end = len(rows) - self.table.sum_rows
            is_falling = order == Qt.SortOrder.DescendingOrder
            self.order[:end] = sorted(self.order[:end], key=lambda row: sort_key(rows[row][column]), reverse=is_falling)
            self.endResetModel()


class _PlainCells(QStyledItemDelegate):
    """Takes a cell's text and alignment in one call, where Qt would ask the model for seven roles."""

    def __init__(self, rows: TableModel) -> None:
        super().__init__(rows)
        self._rows = rows
        self.features = _HAS_TEXT

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        rows = self._rows
        column = index.column()
        option.text = rows.texts(rows.order[index.row()])[column]
        option.features = self.features
        if not rows.table.columns[column].is_text:
            option.displayAlignment = _RIGHT


class TableView(QTableView):
    """A table that sorts at a click on its head, and copies its cells in a form that a spreadsheet reads."""

    row_chosen = Signal(int)
    """The table's own row, however the view is sorted."""

    def __init__(self, model: type[TableModel] = TableModel) -> None:
        super().__init__()
        self.setHorizontalHeader(TableHead(self))
        self.rows = model(self)
        self.setModel(self.rows)
        if model is TableModel:
            self.setItemDelegate(_PlainCells(self.rows))

        self.verticalHeader().hide()
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setMaximumWidth(_WIDEST_ROW_NAME)
        self.horizontalScrollBar().valueChanged.connect(self._keep_row_names)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 7)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)

        self.selectionModel().currentRowChanged.connect(self._choose)
        self.clicked.connect(self._choose)
        self._add_copy_actions()

    def _keep_row_names(self, scrolled_px: int) -> None:
        """Once the first column is scrolled away, the rows' heads repeat it."""
        self.verticalHeader().setVisible(scrolled_px > self.columnWidth(0) / 4)

    def _add_copy_actions(self) -> None:
        add_copy_action(self, tr("Copy"), self.copy)

        copy_all = QAction(tr("Copy the whole table"), self)
        copy_all.triggered.connect(self.copy_all)
        self.addAction(copy_all)

    def show_table(self, table: Table) -> None:
        """The user's sorting stays while the columns are the same."""
        header = self.horizontalHeader()
        if list(table.columns) != list(self.rows.table.columns):
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.rows.show(table)
        self.rows.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._fit_columns()
        self._fit_rows()

    def renew_table(self, table: Table) -> None:
        """As ``show_table``, but if only the figures are new, the view keeps its place and its selection."""
        shown = self.rows.table
        has_same_columns = list(table.columns) == list(shown.columns)
        has_same_rows = [row[0] for row in table.rows] == [row[0] for row in shown.rows]
        is_sorted = 0 <= self.horizontalHeader().sortIndicatorSection() < len(table.columns)
        if is_sorted or not (has_same_columns and has_same_rows):
            self.show_table(table)
        else:
            self.rows.renew(table)
            self._widen_columns()

    def erase_figures(self) -> None:
        """Leaves the head and the first column."""
        table = self.rows.table
        blanks = [""] * (len(table.columns) - 1)
        self.rows.renew(table._replace(rows=[[row[0], *blanks] for row in table.rows]))

    def _fit_columns(self) -> None:
        """Qt's own measuring asks the model for every role of every cell, which is slow while a worker runs."""
        for place, text in enumerate(self._longest_texts()):
            head_lines = self.rows.headerData(place, Qt.Orientation.Horizontal).split("\n")
            self.setColumnWidth(place, self._width_for([text, *head_lines]))

    def _fit_rows(self) -> None:
        """In a short table, a sentence that no column could hold is wrapped."""
        cells = self.itemDelegate()
        if not isinstance(cells, _PlainCells):
            return
        widths = map(self.columnWidth, range(self.rows.columnCount()))
        wraps = self.rows.rowCount() <= _ROWS_MEASURED and _WIDEST_COLUMN in widths
        if wraps == self.wordWrap():
            return

        cells.features = _HAS_TEXT | _WRAPS if wraps else _HAS_TEXT
        self.setWordWrap(wraps)
        heights = self.verticalHeader()
        heights.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents if wraps else QHeaderView.ResizeMode.Fixed)
        for row in range(self.rows.rowCount()):
            self.setRowHeight(row, heights.defaultSectionSize())

    def _widen_columns(self) -> None:
        """None grows narrower, so the columns seldom move. When one does, Qt paints the table a second time."""
        for place, text in enumerate(self._longest_texts()):
            width = self._width_for([text])
            if width > self.columnWidth(place):
                self.setColumnWidth(place, width)

    def _longest_texts(self) -> list[str]:
        """By column."""
        table = self.rows.table
        measured = [self.rows.texts(row) for row in range(min(len(table.rows), _ROWS_MEASURED))]
        return [max([texts[place] for texts in measured], key=len, default="") for place in range(len(table.columns))]

    def _width_for(self, texts: list[str]) -> int:
        return min(_WIDEST_COLUMN, max(map(self.fontMetrics().horizontalAdvance, texts)) + 14)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(self.rows.order[index.row()])

    def copy(self) -> None:
        """The selected cells; if none or all are selected, the whole table with its head."""
        chosen = self.selectedIndexes()
        cell_count = self.rows.rowCount() * self.rows.columnCount()
        is_all_chosen = cell_count > 1 and len(chosen) == cell_count
        if not chosen or is_all_chosen:
            self.copy_all()
            return

        rows = sorted({index.row() for index in chosen})
        columns = sorted({index.column() for index in chosen})
        _to_clipboard([[self.rows.cell(row, column) for column in columns] for row in rows])

    def copy_all(self) -> None:
        table = self.rows.table
        copy_table(table._replace(rows=[table.rows[row] for row in self.rows.order]))


def copy_table(table: Table) -> None:
    """With its head, whose symbols are written as in the window's cells."""
    head = [in_line(column.full_title) for column in table.columns]
    _to_clipboard([head, *table.rows])


def _to_clipboard(rows: list[Sequence[Cell]]) -> None:
    QGuiApplication.clipboard().setText(delimited(rows, "\t").replace("\r\n", "\n"))
