"""The pages that help to decide: variants, advice and risk."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton

from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.report import Heading, Item
from reldesk.editing.naming import next_labels
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.money_needs import MoneyNeeds
from reldesk.gui.panels.tabs import Job, Lack, Page, PagesTab
from reldesk.i18n import tr
from reldesk.model import variants
from reldesk.progress import Progress, part

if TYPE_CHECKING:
    from reldesk.planning.advice import Advice


class _MoneyPage(PagesTab):
    """A page that says over its result which figures it wants in order to count in money."""

    needs_prices = True

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self.needs = MoneyNeeds(calculator.session, needs_prices=self.needs_prices)
        self.rows.insertWidget(0, self.needs)
        self.show_with_pages(self.needs)


class VariantsPage(_MoneyPage):
    """The base scheme and its variants side by side."""

    def job(self) -> Job | Lack:
        document = self.calculator.session.document
        order = self.calculator.order
        typesetter = self.typesetter()
        if not document.variants:
            text = tr(
                "There is no variant to compare with the base scheme yet. Make one by a task of modernisation, or "
                "change a copy of the scheme yourself."
            )
            others = ((tr("New variant…"), "add_variant"), (tr("Advice"), "show_advice"))
            return Lack(text, tr("Modernise…"), "modernise", others)

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.variants_report import comparison_items, review_warning
            from reldesk.planning.comparison import candidates_of, compare
            from reldesk.planning.review.failing import failing_titles

            candidates = candidates_of(document)
            items = comparison_items(compare(candidates, order, part(progress, 0, 0.5)))
            if failing := failing_titles(candidates, part(progress, 0.5, 1)):
                items.insert(0, Heading(review_warning(failing)))
            return [typesetter.page(tr("The variants compared"), items, progress)]

        return work


class RiskPage(_MoneyPage):
    """The damage of each load, and the ranking by risk."""

    needs_prices = False

    def job(self) -> Job:
        result = self.calculator.result
        order = self.calculator.order
        typesetter = self.typesetter()
        assert result

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.planning_report import ranking_items
            from reldesk.documents.content.result_tables import damage_table
            from reldesk.planning.risk import rank

            items: list[Item] = []
            damage = damage_table(result)
            if damage.rows:
                items.append(damage)
            ranking = rank(result.project, order, progress)
            items.extend(ranking_items(ranking))
            return [typesetter.page(tr("Risk"), items, progress)]

        return work


class AdvicePage(_MoneyPage):
    """Changes that would improve the scheme. The chosen one can be made a variant."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._useful: list[Advice] = []
        self.adopt = QPushButton(tr("Make it a variant"))
        self.adopt.clicked.connect(self._adopt)
        self.header.addWidget(self.adopt)
        self.show_with_pages(self.adopt)
        self.table.setSelectionBehavior(self.table.SelectionBehavior.SelectRows)
        self.table.doubleClicked.connect(self._adopt)
        self.shown.connect(lambda: self.table.selectRow(0))

    def job(self) -> Job:
        project = self.calculator.session.project
        order = self.calculator.order

        # The job fills a list of its own, so that a cancelled one cannot add to the next one's.
        useful: list[Advice] = []
        self._useful = useful

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.planning_report import advice_table, sensitivity_figure
            from reldesk.planning.advice import advise
            from reldesk.planning.sensitivity import sensitivity

            advices = advise(project, order, whole_catalog(), part(progress, 0, 0.7))
            swings = sensitivity(advices.losses, part(progress, 0.7, 1))
            useful.extend(advices.useful)

            pages: list[Page] = [advice_table(advices)]
            if swings:
                pages.append(sensitivity_figure(swings))
            return pages

        return work

    def _adopt(self) -> None:
        session = self.calculator.session
        row = self.table.currentIndex().row()
        if self.pages and row >= 0:
            # The user may have sorted the table.
            proposal = self._useful[self.table.rows.order[row]].proposal
            (title,) = next_labels([str(proposal.title)], variants.titles(session.document)).values()
            document = variants.added(session.document, title, proposal.change(session.project))
            session.replace_document(tr("Make it a variant"), document, len(document.variants))
            session.command_asked.emit("show_variants")
