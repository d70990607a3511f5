"""The best plan for a budget, with the front of cost against loss."""

from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QSplitter

from reldesk.documents.content import review_plan
from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.prices import PricesDialog
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.money_needs import MoneyNeeds
from reldesk.gui.panels.review_part import EconomicsField, ReviewPart
from reldesk.gui.panels.review_passing import PassingLine
from reldesk.gui.panels.tabs import Typesetter
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.gui.widgets.report_view import ReportView, Typeset
from reldesk.gui.widgets.theme import is_dark
from reldesk.gui.widgets.typing_aids import FigureEdit
from reldesk.gui.widgets.wrapping_table import WrappingTable
from reldesk.i18n import tr
from reldesk.model.texts import field_text, figure
from reldesk.planning.plans.results import Plans
from reldesk.progress import Progress

_BUDGET_WIDTH = 130
_GAP = 12


class ShownPlans(NamedTuple):
    """The plans, with what is slow to draw made ready on the worker."""

    plans: Plans
    front: Figure
    text: Typeset


def _items(plans: Plans) -> list[Item]:
    items: list[Item] = [Heading(review_plan.plan_sentence(plans)), review_plan.measures_table(plans)]
    if len(plans.front) > 1:
        items += [" ".join(review_plan.choice_sentences(plans)), review_plan.margins_table(plans)]
    items.append(review_plan.unpriced_table(plans))
    return [item for item in items if not isinstance(item, Table) or item.rows]


class PlanPart(ReviewPart[ShownPlans]):
    """A click on a dot of the front, or a double click on its row, makes that plan a variant."""

    budget_changed = Signal(object)
    """The sum, or None for no limit."""

    def __init__(self, calculator: Calculator) -> None:
        halves = QSplitter(childrenCollapsible=False)
        needs = MoneyNeeds(calculator.session, needs_prices=True)
        passing = PassingLine()
        super().__init__(calculator, stacked(needs, passing, halves))
        self.needs = needs
        self.passing = passing
        self.text = ReportView()
        self.front = PictureView()
        self.front.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.front.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.points = WrappingTable()

        self._plot_and_points = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        hint = plain_label(tr("Each dot is a plan, and the filled one is the best. Click a dot to make it a variant."))
        self._plot_and_points.addWidget(stacked(hint, self.front))
        self._plot_and_points.addWidget(self.points)
        self._plot_and_points.setSizes([5500, 4500])
        halves.addWidget(self.text)
        halves.addWidget(self._plot_and_points)
        halves.setSizes([3700, 6300])

        self._add_controls()
        self.front.pointed.connect(self._adopt_dot)
        self.points.cellDoubleClicked.connect(lambda row, _: self._adopt_point(row))
        self.passing.chosen.connect(self._adopt_point)
        self.passing.found.connect(self._point_at_passing)
        self.changed.connect(self._enable)
        self.changed.connect(self._look_for_passing)
        self.session.changed.connect(self._show_budget)
        self._show_budget()
        self._enable()

    def _add_controls(self) -> None:
        self.budget_field = FigureEdit()
        self.budget_field.setFixedWidth(_BUDGET_WIDTH)
        self.budget_field.setPlaceholderText(tr("no limit"))
        self.budget_field.editingFinished.connect(self._take_budget)
        self.discount = EconomicsField(self.session, "discount_rate", is_share=True)
        self.life = EconomicsField(self.session, "service_life_years", is_share=False)
        self.add_field(tr("Budget"), self.budget_field)
        self.currency = plain_label()
        self.currency.setWordWrap(False)
        self.header.addWidget(self.currency)
        self.header.addSpacing(_GAP)
        self.add_field(tr("Discount rate, %"), self.discount)
        self.add_field(tr("Service life, years"), self.life)

        self.prices = self.add_button(tr("Prices…"), lambda: PricesDialog(self, self.session).open())
        self.header.addStretch()
        self.make_variant = self.add_button(
            tr("Make it a variant"), lambda: self._adopt_point(self.points.currentRow())
        )
        self.points.itemSelectionChanged.connect(self._enable)

    def _enable(self) -> None:
        # The first row is to do nothing.
        self.make_variant.setEnabled(self.result is not None and self.points.currentRow() > 0)

    def _point_at_passing(self, place: int) -> None:
        """To do nothing may cost least, but is no choice while a check fails."""
        if self.points.currentRow() == 0:
            self.points.selectRow(place)

    @property
    def budget(self) -> float | None:
        return self.session.project.economics.budget

    def set_budget(self, budget: float | None) -> None:
        economics = replace(self.session.project.economics, budget=budget)
        self.session.edit(tr("Budget"), lambda project: replace(project, economics=economics))
        self._show_budget()

    def _show_budget(self) -> None:
        self.budget_field.setText(field_text("cost", self.budget))
        self.currency.setText(self.session.project.economics.currency)
        self.budget_changed.emit(self.budget)

    def _take_budget(self) -> None:
        if not self.budget_field.isModified():
            return
        text = self.budget_field.text().strip()
        try:
            self.set_budget(figure(text) if text else None)
        except ValueError as error:
            self.session.refused.emit(f"{tr('Budget')}: {error.args[0]}")
            self._show_budget()

    def start(self) -> None:
        super().start()
        self._look_for_passing()

    def stop(self) -> None:
        super().stop()
        self.passing.worker.cancel()

    def _look_for_passing(self) -> None:
        if self.result and len(self.result.plans.front) > 1:
            self.passing.look_among(self.result.plans)
        else:
            self.passing.forget()

    def waiting_text(self) -> str:
        return tr("Measures and their combinations are being tried. For a district this can take a minute.")

    def changeEvent(self, event: QEvent) -> None:
        """The report's formulas are set in the ink of one theme."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.result is not None:
            self.outdate()

    def job(self) -> Callable[[Progress], ShownPlans]:
        project = self.session.project
        budget = self.budget
        order = self.calculator.order
        typesetter = Typesetter(is_dark(), self.devicePixelRatioF())

        def work(progress: Progress) -> ShownPlans:
            from reldesk.planning.plans.best import remembered_plan

            plans = remembered_plan(project, budget, progress, order)
            front = review_plan.front_figure(plans) if len(plans.front) > 1 else Figure("", [])
            return ShownPlans(plans, front, typesetter.page("", _items(plans), progress))

        return work

    def show_result(self, result: ShownPlans) -> None:
        plans = result.plans
        self.text.show_report(result.text)
        self._plot_and_points.setVisible(len(plans.front) > 1)
        self.front.show_figure(result.front, whole=True)
        self.points.show_table(review_plan.front_table(plans, most=len(plans.front)))
        self.points.selectRow(review_plan.plan_number(plans.plan, plans) or 0)

    def _adopt_dot(self, numbers: tuple[str, ...]) -> None:
        if numbers:
            self._adopt_point(int(numbers[0]))

    def _adopt_point(self, place: int) -> None:
        if self.result is None:
            return
        plans = self.result.plans
        plan = plans.front[place]
        if plan.measures:
            self.adopt(tr("Plan for {cost}", cost=review_plan.sum_text(plan.cost, plans.losses)), plan.as_variant)
