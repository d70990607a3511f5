"""The four methods side by side, and the Markov model."""

from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QSpinBox

from reldesk.gui.forms.entries import labels_entry
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.gui.widgets.report_view import typeset
from reldesk.gui.widgets.theme import is_dark
from reldesk.i18n import tr
from reldesk.methods.calculation import SEED, YEARS
from reldesk.progress import Progress, part

_MOST_PLOTTED = 30


def _counter(header: QHBoxLayout, title: str, least: int, most: int, value: int) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, value=value)
    box.setKeyboardTracking(False)
    header.insertWidget(header.count() - 2, QLabel(title))
    header.insertWidget(header.count() - 2, box)
    return box


class MethodsPage(PagesTab):
    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self.years = _counter(self.header, tr("Simulated years"), 100, 10**9, YEARS)
        self.years.setSingleStep(YEARS)
        self.seed = _counter(self.header, tr("Seed"), 0, 10**9, SEED)
        for box in (self.years, self.seed):
            box.valueChanged.connect(self.outdate)

    def job(self) -> Job:
        project, dark, ratio = self.calculator.session.project, is_dark(), self.devicePixelRatioF()
        asked = self.calculator.order, self.years.value(), self.seed.value()

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.methods_report import all_comparisons, simulation_figures
            from reldesk.methods.comparison import compare_methods

            found, tick = compare_methods(project, *asked, part(progress, 0, 0.9)), part(progress, 0.9, 1)
            pages: list[Page] = [typeset(tr("The methods compared"), all_comparisons(found), dark, ratio, tick)]
            if simulated := found.results.get("montecarlo"):
                for target, own in list(found.results["logic"].targets.items())[:_MOST_PLOTTED]:
                    title = tr("Monte Carlo: {target}", target=target)
                    pages.append(typeset(title, simulation_figures(simulated, target, own.hours), dark, ratio, tick))
            return pages

        return work


class MarkovPage(PagesTab):
    """It takes the elements that are selected on the diagram."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._entry, self.ids = labels_entry("", tr("Elements")), QLineEdit()
        self.header.insertWidget(0, QLabel(self._entry.title))
        self.header.insertWidget(1, self.ids, 1)
        self.crews = _counter(self.header, tr("Repair crews"), 0, 4, 0)
        self.crews.setSpecialValueText(tr("enough"))
        self.ids.editingFinished.connect(self.outdate)
        self.crews.valueChanged.connect(self.outdate)

    def showEvent(self, event: QShowEvent) -> None:
        session = self.calculator.session
        if chosen := [element.id for element in session.selection.chosen(session.project) if element.kind != "load"]:
            self.ids.setText(self._entry.write(chosen))
            self.outdate()
        super().showEvent(event)

    def job(self) -> Job | str:
        project, ids, crews = self.calculator.session.project, self._entry.read(self.ids.text()), self.crews.value()
        dark, ratio = is_dark(), self.devicePixelRatioF()
        if not ids:
            return tr(
                "Select up to four elements on the diagram, or type their labels. Each stands for its whole chain."
            )

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.markov_report import markov_items
            from reldesk.methods.states.markov import Markov

            return [typeset(tr("Markov model"), markov_items(Markov(project, ids, crews)), dark, ratio, progress)]

        return work
