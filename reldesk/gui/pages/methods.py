"""The four methods side by side, and the Markov model."""

from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QSpinBox

from reldesk.gui.forms.entries import labels_entry
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.i18n import tr
from reldesk.methods.calculation import SEED, YEARS
from reldesk.model.kinds import KINDS
from reldesk.progress import Progress, part

_MOST_PLOTTED = 30


def _counter(page: PagesTab, title: str, least: int, most: int, value: int) -> QSpinBox:
    """Adds a whole number, with its title, to the page's header."""
    box = QSpinBox(minimum=least, maximum=most, value=value)
    box.setKeyboardTracking(False)
    page.add_before_chooser(QLabel(title))
    page.add_before_chooser(box)
    return box


class MethodsPage(PagesTab):
    """Each target's indices by all four methods, and how the simulation converges on them."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self.years = _counter(self, tr("Simulated years"), 100, 10**9, YEARS)
        self.years.setSingleStep(YEARS)
        self.seed = _counter(self, tr("Seed"), 0, 10**9, SEED)
        for box in (self.years, self.seed):
            box.valueChanged.connect(self.outdate)

    def job(self) -> Job:
        project = self.calculator.session.project
        order = self.calculator.order
        years = self.years.value()
        seed = self.seed.value()
        typesetter = self.typesetter()

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.methods_report import all_comparisons, simulation_figures
            from reldesk.methods.comparison import compare_methods

            comparison = compare_methods(project, order, years, seed, part(progress, 0, 0.9))
            typesetting = part(progress, 0.9, 1)
            pages: list[Page] = [typesetter.page(tr("The methods compared"), all_comparisons(comparison), typesetting)]

            if simulated := comparison.results.get("montecarlo"):
                targets = list(comparison.results["logic"].targets.items())
                for target, indices in targets[:_MOST_PLOTTED]:
                    title = tr("Monte Carlo: {target}", target=target)
                    figures = simulation_figures(simulated, target, indices.hours)
                    pages.append(typesetter.page(title, figures, typesetting))
            return pages

        return work


class MarkovPage(PagesTab):
    """The state graph of a few elements. It takes those that are selected on the diagram."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._entry = labels_entry("", tr("Elements"))
        self.ids = QLineEdit()
        self.header.insertWidget(0, QLabel(self._entry.title))
        self.header.insertWidget(1, self.ids, 1)
        self.crews = _counter(self, tr("Repair crews"), 0, 4, 0)
        self.crews.setSpecialValueText(tr("enough"))
        self.ids.editingFinished.connect(self.outdate)
        self.crews.valueChanged.connect(self.outdate)

    def showEvent(self, event: QShowEvent) -> None:
        session = self.calculator.session
        selected = session.selection.chosen(session.project)
        labels = [element.id for element in selected if KINDS[element.kind].equipment]
        if labels:
            self.ids.setText(self._entry.write(labels))
            self.outdate()
        super().showEvent(event)

    def job(self) -> Job | str:
        project = self.calculator.session.project
        ids = self._entry.read(self.ids.text())
        crews = self.crews.value()
        typesetter = self.typesetter()
        if not ids:
            return tr(
                "Select up to four elements on the diagram, or type their labels. Each stands for its whole chain."
            )

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.markov_report import markov_items
            from reldesk.methods.states.markov import Markov

            model = Markov(project, ids, crews)
            return [typesetter.page(tr("Markov model"), markov_items(model), progress)]

        return work
