"""The pages that help to decide: variants, advice and risk."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton

from reldesk.catalog.own import whole_catalog
from reldesk.editing.naming import next_labels
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.gui.widgets.report_view import typeset
from reldesk.gui.widgets.theme import is_dark
from reldesk.i18n import tr
from reldesk.model import variants
from reldesk.progress import Progress, part

if TYPE_CHECKING:
    from reldesk.planning.advice import Advice


class VariantsPage(PagesTab):
    def job(self) -> Job | str:
        document, order, looks = (
            self.calculator.session.document,
            self.calculator.order,
            (is_dark(), self.devicePixelRatioF()),
        )
        if not document.variants:
            return tr("Choose Variants → New variant, and change its scheme. The variants are then compared here.")

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.planning_report import comparison_items
            from reldesk.planning.comparison import candidates_of, compare

            items = comparison_items(compare(candidates_of(document), order, progress))
            return [typeset(tr("The variants compared"), items, *looks, progress)]

        return work


class RiskPage(PagesTab):
    def job(self) -> Job:
        result, order, looks = self.calculator.result, self.calculator.order, (is_dark(), self.devicePixelRatioF())
        assert result

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.planning_report import ranking_items
            from reldesk.documents.content.result_tables import damage_table
            from reldesk.planning.risk import rank

            damage = damage_table(result)
            items = [*([damage] if damage.rows else []), *ranking_items(rank(result.project, order, progress))]
            return [typeset(tr("Risk"), items, *looks, progress)]

        return work


class AdvicePage(PagesTab):
    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._useful: list[Advice] = []
        self.adopt = QPushButton(tr("Make it a variant"))
        self.adopt.clicked.connect(self._adopt)
        self.header.addWidget(self.adopt)
        self.table.setSelectionBehavior(self.table.SelectionBehavior.SelectRows)
        self.table.doubleClicked.connect(self._adopt)
        self.shown.connect(lambda: self.table.selectRow(0))

    def job(self) -> Job:
        project, order = self.calculator.session.project, self.calculator.order
        self._useful = useful = []

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.planning_report import advice_table, sensitivity_figure
            from reldesk.planning.advice import advise
            from reldesk.planning.sensitivity import sensitivity

            advices = advise(project, order, whole_catalog(), part(progress, 0, 0.7))
            swings = sensitivity(advices.losses, part(progress, 0.7, 1))
            useful.extend(advices.useful)
            return [advice_table(advices), *([sensitivity_figure(swings)] if swings else [])]

        return work

    def _adopt(self) -> None:
        session, row = self.calculator.session, self.table.currentIndex().row()
        if self.pages and row >= 0:
            proposal = self._useful[self.table.rows.order[row]].proposal
            (title,) = next_labels([str(proposal.title)], variants.titles(session.document)).values()
            document = variants.added(session.document, title, proposal.change(session.project))
            session.replace_document(tr("Make it a variant"), document, len(document.variants))
            session.opened.emit()
