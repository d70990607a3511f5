"""The table of indices."""

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from reldesk.documents.content.result_tables import indices_table, system_table
from reldesk.documents.content.sentences import subjects
from reldesk.documents.content.tables import Table
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import LackView, lack_in_drawer
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.table_view import TableView
from reldesk.methods.indices import Result


def _substations_first(result: Result) -> Table:
    table = indices_table(result)
    places = {label: place for place, label in enumerate(subjects(result))}
    return table._replace(rows=sorted(table.rows, key=lambda row: places.get(str(row[0]), len(places))))


class ResultsPanel(QWidget):
    """A row for each target, under a line with the whole system's indices. A click on a row chooses its target."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self.table = TableView()
        self.summary = plain_label()
        self.lack = LackView(calculator.session)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.summary)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.lack, 1)
        calculator.changed.connect(self._refresh)
        calculator.worker.busy_changed.connect(self._refresh_summary)
        self.table.clicked.connect(self._choose)
        self._refresh()

    def _choose(self, index: QModelIndex) -> None:
        self._calculator.session.choose_target(str(self.table.rows.cell(index.row(), 0)))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        """The table is filled only while it is seen."""
        calculator = self._calculator
        if calculator.is_awaited and not calculator.result and self.table.isVisible():
            # New figures come before the next painting, so the table need not go and be laid out again.
            self.table.erase_figures()
            self.summary.clear()
            return
        result = calculator.result if self.isVisible() else None
        self.table.renew_table(_substations_first(result) if result else Table("", [], []))
        self._refresh_summary()

    def _refresh_summary(self) -> None:
        calculator = self._calculator
        has_result = calculator.result is not None
        self.summary.setVisible(has_result)
        self.table.setVisible(has_result)
        self.lack.setVisible(not has_result)
        if calculator.result:
            system = system_table(calculator.result)
            figures = zip(system.columns, system.texts()[0], strict=True)
            self.summary.setText("     ".join(f"{column.title}: {text}" for column, text in figures))
        else:
            self.lack.show_lack(lack_in_drawer(calculator))
