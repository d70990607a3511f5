"""The page of the design review: does the scheme pass, and what is the best use of the money?"""

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QToolButton, QVBoxLayout, QWidget

from reldesk.documents.content.review_verdict import verdict_sentence
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.review_banner import VerdictBanner
from reldesk.gui.panels.review_findings import FindingsPart
from reldesk.gui.panels.review_plan import PlanPart
from reldesk.gui.panels.review_schemes import SchemesPart
from reldesk.i18n import tr

_BUTTON_HEIGHT = 36


class ReviewPage(QWidget):
    """The verdict on the variant in view, over three tabs. Only what is in view is worked out."""

    told = Signal(str)
    """That a variant has been made."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.findings = FindingsPart(calculator)
        self.plan = PlanPart(calculator)
        self.schemes = SchemesPart(calculator)
        self._parts = (self.findings, self.plan, self.schemes)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.findings, tr("Results of the checks"))
        self.tabs.addTab(self.plan, tr("Plan for the budget"))
        self.tabs.addTab(self.schemes, tr("Which scheme for this substation?"))

        self.verdict = VerdictBanner()
        self._header = QHBoxLayout()
        self._header.addWidget(self.verdict, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 2)
        layout.addLayout(self._header)
        layout.addWidget(self.tabs, 1)

        # The timer lets several changes in a row start one job.
        self._start_timer = QTimer(self, singleShot=True)
        self._start_timer.timeout.connect(self._start)
        self.tabs.currentChanged.connect(lambda _: self._start_timer.start())
        self.findings.changed.connect(self._show_verdict)
        self.findings.remedy.plan_asked.connect(lambda: self.tabs.setCurrentWidget(self.plan))
        for part in self._parts:
            part.outdated.connect(self._start_timer.start)
            part.adopted.connect(self._show_variant)

    def offer(self, exports: Sequence[QAction]) -> None:
        """Puts a button for each beside the verdict."""
        for action in exports:
            button = QToolButton()
            button.setDefaultAction(action)
            button.setMinimumHeight(_BUTTON_HEIGHT)
            self._header.addWidget(button)

    def _start(self) -> None:
        if not self.isVisible():
            return
        # The verdict is in view on every tab, so the findings are always wanted.
        for part in self._parts:
            if part is self.findings or part is self.tabs.currentWidget():
                part.start()
            else:
                part.stop()

    def _show_verdict(self) -> None:
        review = self.findings.result
        if review is None:
            self.verdict.forget()
        else:
            self.verdict.show_verdict(review.verdict, verdict_sentence(review))

    def _show_variant(self, title: str) -> None:
        self.tabs.setCurrentWidget(self.findings)
        self.told.emit(tr("The variant “{title}” has been made, and is now in view.", title=title))

    def showEvent(self, event: QShowEvent) -> None:
        self._start_timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        for part in self._parts:
            part.stop()
