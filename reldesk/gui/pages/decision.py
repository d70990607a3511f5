"""The stage of the decision: the review, the variants, advice, risk and the transformers."""

from PySide6.QtWidgets import QTabWidget, QWidget

from reldesk.gui.pages.planning import AdvicePage, RiskPage, VariantsPage
from reldesk.gui.pages.review import ReviewPage
from reldesk.gui.pages.transformers import TransformersPage
from reldesk.gui.panels.calculator import Calculator
from reldesk.i18n import tr


class DecisionPage(QTabWidget):
    """The views of the stage, one at a time."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.review = ReviewPage(calculator)
        self.variants = VariantsPage(calculator)
        self.advice = AdvicePage(calculator)
        self.risk = RiskPage(calculator)
        self.transformers = TransformersPage(calculator)
        self.views: dict[str, QWidget] = {
            "review": self.review,
            "variants": self.variants,
            "advice": self.advice,
            "risk": self.risk,
            "transformers": self.transformers,
        }
        titles = (tr("Review"), tr("Variants"), tr("Advice"), tr("Damage and risk"), tr("Transformers"))
        for view, title in zip(self.views.values(), titles, strict=True):
            self.addTab(view, title)

    def show_view(self, name: str) -> None:
        self.setCurrentWidget(self.views[name])
