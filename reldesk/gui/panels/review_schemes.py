"""Which scheme for this substation? The standard ones, side by side."""

from collections.abc import Callable

from reldesk.documents.content.review_plan import best_scheme_sentence, schemes_table
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.prices import PricesDialog
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.chosen_substation import chosen_substation
from reldesk.gui.panels.lack import Lack
from reldesk.gui.panels.money_needs import MoneyNeeds
from reldesk.gui.panels.review_part import ReviewPart
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.wrapping_table import WrappingTable
from reldesk.i18n import tr
from reldesk.planning.plans.results import SchemeChoice
from reldesk.progress import Progress


class SchemesPart(ReviewPart[SchemeChoice]):
    """The best scheme's row is selected, and any row can be made a variant."""

    def __init__(self, calculator: Calculator) -> None:
        sentence = plain_label()
        table = WrappingTable()
        super().__init__(calculator, stacked(MoneyNeeds(calculator.session, needs_prices=True), sentence, table))
        self.sentence = sentence
        self.table = table
        self.substation = plain_label()
        self.header.addWidget(self.substation, 1)
        self.session.target_chosen.connect(self.outdate)
        self.add_button(tr("Prices…"), lambda: PricesDialog(self, self.session).open())
        self.make_variant = self.add_button(tr("Make it a variant"), self._adopt)

        table.cellDoubleClicked.connect(lambda *_: self._adopt())
        table.itemSelectionChanged.connect(self._enable)
        self.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        # The first row is the switchgear as it stands.
        self.make_variant.setEnabled(self.result is not None and self.table.currentRow() > 0)

    def job(self) -> Callable[[Progress], SchemeChoice] | Lack:
        project = self.session.project
        order = self.calculator.order
        substation = chosen_substation(self.session)
        if substation is None:
            self.substation.clear()
            text = tr("No substation with a load has been found in the scheme.")
            return Lack(text, tr("Insert a substation…"), "substation")
        name = substation.name
        self.substation.setText(
            tr("Standard schemes for {name}. Another substation is chosen in the toolbar.", name=name)
        )

        def work(progress: Progress) -> SchemeChoice:
            from reldesk.planning.plans.schemes import schemes_for

            return schemes_for(project, name, progress, order)

        return work

    def show_result(self, result: SchemeChoice) -> None:
        table = schemes_table(result)
        self.sentence.setText(" ".join([best_scheme_sentence(result), *table.notes]))
        self.table.show_table(table)
        self.table.selectRow(result.best)

    def _adopt(self) -> None:
        row = self.table.currentRow()
        if self.result and row > 0:
            option = self.result.options[row]
            self.adopt(f"{self.result.substation}: {option.title}", option.as_variant)
