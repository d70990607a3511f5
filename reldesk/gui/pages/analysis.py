"""The stage of analysis."""

from collections.abc import Iterable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.results import ResultsPanel
from reldesk.gui.panels.states import StatesTab
from reldesk.gui.panels.target_tab import TargetTab


class AnalysisPage(QWidget):
    """The views of the result."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.views: dict[str, QWidget] = {"summary": ResultsPanel(calculator)}
        for name in ("blocks", "trees", "cut_sets", "derivation"):
            self.views[name] = TargetTab(calculator, name)
        self.views["states"] = StatesTab(calculator)
        self.tabs = QTabWidget(documentMode=True)
        for name, view in self.views.items():
            self.tabs.addTab(view, name)
        QVBoxLayout(self).addWidget(self.tabs)

    def show_view(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.views[name])

    def offer(self, actions: Iterable[QAction]) -> None:
        self.addActions(list(actions))
