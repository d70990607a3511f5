"""The tools, which open over a stage."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QToolButton, QWidget

from reldesk.gui.pages.handbook import HandbookPage
from reldesk.gui.pages.methods import MarkovPage, MethodsPage
from reldesk.gui.panels.calculator import Calculator
from reldesk.i18n import tr


class ToolsPage(QTabWidget):
    """The methods compared, the Markov model and the calculators, with a button that leads back."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(documentMode=True)
        self.methods = MethodsPage(calculator)
        self.markov = MarkovPage(calculator)
        self.handbook = HandbookPage(calculator)
        self.views: dict[str, QWidget] = {"methods": self.methods, "markov": self.markov, "handbook": self.handbook}
        self.addTab(self.methods, tr("The methods compared, and simulation"))
        self.addTab(self.markov, tr("Markov model"))
        self.addTab(self.handbook, tr("Calculators"))

        self.back = QToolButton()
        self.back.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setCornerWidget(self.back, Qt.Corner.TopLeftCorner)

    def show_view(self, name: str) -> None:
        self.setCurrentWidget(self.views[name])
