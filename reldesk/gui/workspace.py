"""The four stages of the work, and the tools that open over them."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from reldesk.gui.pages.analysis import AnalysisPage
from reldesk.gui.pages.decision import DecisionPage
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.pages.sheets import SheetsPage
from reldesk.gui.pages.tools import ToolsPage
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.report_view import ReportView
from reldesk.gui.widgets.zooming import ZoomingView


class Workspace(QStackedWidget):
    """Shows one stage, or the tools. Every page in them has a name, by which it is brought up."""

    turned = Signal()
    """Another stage is in view, or the tools."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.scheme = SchemePage(calculator)
        self.analysis = AnalysisPage(calculator)
        self.decision = DecisionPage(calculator)
        self.sheets = SheetsPage(calculator)
        self.tools = ToolsPage(calculator)
        self.stages: dict[str, QWidget] = {
            "scheme": self.scheme,
            "analysis": self.analysis,
            "decision": self.decision,
            "sheets": self.sheets,
        }
        self.stage = "scheme"
        """The one in view, or under the tools."""
        self._holders: tuple[AnalysisPage | DecisionPage | ToolsPage, ...] = (self.analysis, self.decision, self.tools)
        for page in (*self.stages.values(), self.tools):
            self.addWidget(page)

    @property
    def shows_tools(self) -> bool:
        return self.currentWidget() is self.tools

    @property
    def shows_scheme(self) -> bool:
        return self.currentWidget() is self.scheme

    def show_page(self, name: str) -> None:
        """A stage as it was left, a panel of the scheme's drawer, a view of a stage, or a tool."""
        if name in self.stages:
            self._turn_to(self.stages[name])
        elif name in self.scheme.drawer.panels:
            self._turn_to(self.scheme)
            self.scheme.drawer.open_panel(name)
        else:
            (holder,) = (holder for holder in self._holders if name in holder.views)
            holder.show_view(name)
            self._turn_to(holder)

    def leave_tools(self) -> None:
        self.show_page(self.stage)

    def _turn_to(self, page: QWidget) -> None:
        self.stage = next((name for name, stage in self.stages.items() if stage is page), self.stage)
        self.setCurrentWidget(page)
        if page is self.scheme:
            self.scheme.canvas.setFocus()
        else:
            self.scheme.editor.point()
        self.turned.emit()

    def take_over(self, former: "Workspace") -> None:
        """Turns to the pages that are open in the window of another language."""
        for holder, former_holder in zip(self._holders, former._holders, strict=True):
            for name, view in former_holder.views.items():
                if view.isVisibleTo(former_holder):
                    holder.show_view(name)
        if former.scheme.drawer.open_name:
            self.scheme.drawer.open_panel(former.scheme.drawer.open_name)
        self.decision.review.plan.set_budget(former.decision.review.plan.budget)

        self.show_page(former.stage)
        if former.shows_tools:
            self._turn_to(self.tools)

    def picture_in_view(self) -> ZoomingView | ReportView | None:
        """Of several, the one under the pointer, or else the one last clicked, or else the largest."""
        focused = QApplication.focusWidget()
        views: list[ZoomingView | ReportView] = [*self.findChildren(ZoomingView), *self.findChildren(ReportView)]
        pictures = [view for view in views if view.isVisible()]

        def claim(picture: QWidget) -> tuple[bool, bool, int]:
            return picture.underMouse(), picture is focused, picture.width() * picture.height()

        return max(pictures, key=claim, default=None)
