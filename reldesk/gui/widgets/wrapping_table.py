"""A short table whose sentences wrap, so that all of it can be read with no scrolling sideways."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from reldesk.documents.content.tables import Table
from reldesk.gui.widgets.subscripts import in_line
from reldesk.gui.widgets.table_head import MARKED_TEXT, TableHead, heading
from reldesk.gui.widgets.table_view import add_copy_action, copy_table
from reldesk.i18n import tr

_WIDEST_FIGURES = 170


class WrappingTable(QTableWidget):
    """Its columns of text share the width that the others leave. Whole rows are selected."""

    def __init__(self) -> None:
        super().__init__()
        self.setHorizontalHeader(TableHead(self))
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)

        self._table = Table("", [], [])
        add_copy_action(self, tr("Copy the whole table"), self._copy)

        # The rows' heights follow the columns' widths, once those have settled.
        self._refit = QTimer(self, singleShot=True)
        self._refit.timeout.connect(self.resizeRowsToContents)
        self.horizontalHeader().sectionResized.connect(lambda *_: self._refit.start())

    def _copy(self) -> None:
        copy_table(self._table)

    def show_table(self, table: Table) -> None:
        self._table = table
        self.setRowCount(0)
        self.setColumnCount(len(table.columns))
        self.setRowCount(len(table.rows))
        for place, column in enumerate(table.columns):
            head = QTableWidgetItem(in_line(heading(column)))
            head.setData(MARKED_TEXT, heading(column))
            self.setHorizontalHeaderItem(place, head)

        for row, texts in enumerate(table.texts()):
            for place, text in enumerate(texts):
                item = QTableWidgetItem(in_line(text))
                if not table.columns[place].is_text:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(row, place, item)

        for place, column in enumerate(table.columns):
            if column.is_text:
                self.horizontalHeader().setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
            else:
                self.horizontalHeader().setSectionResizeMode(place, QHeaderView.ResizeMode.Interactive)
                self.resizeColumnToContents(place)
                self.setColumnWidth(place, min(self.columnWidth(place), _WIDEST_FIGURES))
        self._refit.start()
