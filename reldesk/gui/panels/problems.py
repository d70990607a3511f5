"""The list of errors and warnings."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle

from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.messages import problem_text
from reldesk.i18n import tr
from reldesk.model.problems import Problem

_MOST_SHOWN = 300


class ProblemsPanel(QListWidget):
    """The errors and warnings of the last calculation. A click leads to the problem's element."""

    chosen = Signal(object)
    """The problem that was clicked."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._shown: list[Problem] = []
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        calculator.changed.connect(self._refresh)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        """The list is filled only while it is seen."""
        self.clear()
        if not self.isVisible():
            return
        problems = self._calculator.problems
        self._shown = problems[:_MOST_SHOWN]
        icons = {
            "error": self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxCritical),
            "warning": self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning),
        }
        for problem in self._shown:
            self.addItem(QListWidgetItem(icons[problem.severity], problem_text(problem)))
        if len(problems) > _MOST_SHOWN:
            self.addItem(tr("Further problems: {count}", count=len(problems) - _MOST_SHOWN))
        elif not problems and self._calculator.result:
            QListWidgetItem(tr("No errors and no warnings."), self).setFlags(Qt.ItemFlag.NoItemFlags)

    def _choose(self, item: QListWidgetItem) -> None:
        if self.row(item) < len(self._shown):
            self.chosen.emit(self._shown[self.row(item)])
