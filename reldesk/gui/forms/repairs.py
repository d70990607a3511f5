"""Scheme → Switching for repairs: the switches that are closed and opened while each element is out."""

from PySide6.QtWidgets import QHeaderView, QPushButton

from reldesk.editing.repairs import Repair, listed_repairs, proposed_repairs, with_repairs
from reldesk.gui.forms.entries import Entry, labels_entry
from reldesk.gui.forms.pointing import PointingDialog
from reldesk.gui.forms.records import RecordsTable
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key


class RepairsDialog(PointingDialog):
    """A new row takes an element that is selected on the diagram."""

    def __init__(self, page: SchemePage, session: Session) -> None:
        entries = [
            Entry("element", tr("Under repair")),
            labels_entry("close", tr("Switches to close")),
            labels_entry("open", tr("Switches to open")),
        ]
        hint = tr("The staff switch so for an element's planned work, and after its failure until it is repaired.")
        self.repairs = RecordsTable(entries, listed_repairs(session.project), self._blank, hint)
        super().__init__(page, tr("Switching for repairs…"), self.repairs, self._apply)
        self._session = session

        self.propose = QPushButton(tr("Propose"), autoDefault=False)
        self.propose.setToolTip(tooltip(tr("Add what the scheme calls for. The rows that you have filled stay.")))
        self.propose.clicked.connect(lambda: self.attempt(self._add_proposals))
        self.repairs.buttons.insertWidget(0, self.propose)
        self.outcome = plain_label()
        self.outcome.hide()
        layout = self.repairs.layout()
        assert layout is not None
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.outcome)

        table = self.repairs.table
        table.verticalHeader().hide()
        for column in (1, 2):
            table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.currentCellChanged.connect(self._light_row)
        table.cellClicked.connect(self._light_row)

    def _blank(self, others: list[Repair]) -> Repair:
        listed = {repair.element for repair in others}
        chosen = self._session.selection.chosen(self._session.project)
        free = (element.id for element in chosen if KINDS[element.kind].equipment and element.id not in listed)
        return Repair(next(free, ""))

    def _light_row(self, row: int) -> None:
        # A row is read from its cells: while rows are being deleted, the records lag behind them.
        table = self.repairs.table
        texts = [item.text() if (item := table.item(row, column)) else "" for column in range(table.columnCount())]
        read = labels_entry("", "").read
        labels = [texts[0].strip(), *read(texts[1]), *read(texts[2])]
        known = {element.id for element in self._session.project.elements}
        self.light([label for label in labels if label in known])

    def _add_proposals(self) -> None:
        self.outcome.hide()
        proposed = proposed_repairs(self._session.project)
        filled = [repair for repair in self.repairs.records() if not repair.is_empty]
        listed = {repair.element for repair in filled}
        new = [repair for repair in proposed if repair.element not in listed]

        if new:
            self.repairs.show_records(sorted(filled + new, key=lambda repair: natural_key(repair.element)))
            self.outcome.setText(tr("Rows added: {count}. Check them against the diagram.", count=len(new)))
        elif proposed:
            self.outcome.setText(tr("Each repair that calls for switching has its row already."))
        else:
            self.outcome.setText(tr("Nothing to propose: no bypass, second busbar or cross-link would help a repair."))
        self.outcome.show()

    def _apply(self) -> None:
        self._session.apply(self.windowTitle(), lambda project: with_repairs(project, self.repairs.records()))
