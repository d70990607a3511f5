"""The stage of the decision: the review, the variants, advice, risk and the transformers."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from reldesk.gui.pages.planning import AdvicePage, RiskPage, VariantsPage
from reldesk.gui.pages.review import ReviewPage
from reldesk.gui.pages.transformers import TransformersPage
from reldesk.gui.panels.calculator import Calculator
from reldesk.i18n import tr

_ROW_HEIGHT = 36
_ROW_MARGINS = 24


class DecisionPage(QWidget):
    """A list of the stage's views at the side, and the chosen one beside it."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.review = ReviewPage(calculator)
        self.variants = VariantsPage(calculator)
        self.advice = AdvicePage(calculator)
        self.risk = RiskPage(calculator)
        self.transformers = TransformersPage(calculator)

        self.views: dict[str, QWidget] = {}
        self.names = QListWidget()
        self._stack = QStackedWidget()
        self._add("review", self.review, tr("Review"), tr("Does the scheme pass, and what should be done first?"))
        self._add("variants", self.variants, tr("Variants"), tr("Which variant is the best?"))
        self._add("advice", self.advice, tr("Advice"), tr("Which single change helps most?"))
        self._add("risk", self.risk, tr("Damage and risk"), tr("Who loses most, and through which elements?"))
        question = tr("May one transformer carry the load while the other is out?")
        self._add("transformers", self.transformers, tr("Transformers"), question)

        self._shape_list()
        self.names.currentRowChanged.connect(self._stack.setCurrentIndex)
        self.names.setCurrentRow(0)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.names)
        layout.addWidget(self._stack, 1)

    def _add(self, name: str, view: QWidget, title: str, question: str) -> None:
        self.views[name] = view
        self._stack.addWidget(view)
        item = QListWidgetItem(title, self.names)
        item.setToolTip(question)
        item.setSizeHint(QSize(0, _ROW_HEIGHT))

    def _shape_list(self) -> None:
        titles = [self.names.item(row).text() for row in range(self.names.count())]
        widest = max(map(self.names.fontMetrics().horizontalAdvance, titles))
        self.names.setFixedWidth(widest + _ROW_MARGINS)
        self.names.setSpacing(3)
        self.names.setFrameShape(QFrame.Shape.NoFrame)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.names.setAccessibleName(tr("Decision"))

    def show_view(self, name: str) -> None:
        self.names.setCurrentRow(list(self.views).index(name))
