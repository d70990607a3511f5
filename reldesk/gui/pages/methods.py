"""The four methods side by side, and the Markov model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QSpinBox

from reldesk.gui.forms.entries import labels_entry
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.chosen_substation import chosen_transformers
from reldesk.gui.panels.lack import problems_text
from reldesk.gui.panels.tabs import Job, Lack, Page, PagesTab
from reldesk.gui.panels.target_chooser import target_in_view
from reldesk.i18n import tr
from reldesk.methods.calculation import SEED, YEARS
from reldesk.model.kinds import KINDS
from reldesk.model.problems import ProjectError
from reldesk.progress import Progress, part

if TYPE_CHECKING:
    from reldesk.methods.comparison import Comparison

_MOST_OFFERED = 4


def _counter(page: PagesTab, title: str, least: int, most: int, value: int) -> QSpinBox:
    """Adds a whole number, with its title, to the page's header."""
    box = QSpinBox(minimum=least, maximum=most, value=value)
    box.setKeyboardTracking(False)
    page.add_before_chooser(QLabel(title))
    page.add_before_chooser(box)
    return box


class MethodsPage(PagesTab):
    """Each target's indices by all four methods, and how the simulation converges on the chosen one's."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self.years = _counter(self, tr("Simulated years"), 100, 10**9, YEARS)
        self.years.setSingleStep(YEARS)
        self.seed = _counter(self, tr("Seed"), 0, 10**9, SEED)
        for box in (self.years, self.seed):
            box.valueChanged.connect(self.outdate)
        calculator.session.target_chosen.connect(self.outdate)
        self._latest: list[tuple[tuple[object, ...], Comparison]] = []
        """What was last asked, and its answer: the choice of another substation needs no new simulation."""

    def job(self) -> Job:
        project = self.calculator.session.project
        order = self.calculator.order
        years = self.years.value()
        seed = self.seed.value()
        target = target_in_view(self.calculator.session)
        question = (project, order, years, seed)
        latest = self._latest
        typesetter = self.typesetter()

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.methods_report import all_comparisons, simulation_figures
            from reldesk.methods.comparison import compare_methods

            if not latest or latest[0][0] != question:
                latest[:] = [(question, compare_methods(project, order, years, seed, part(progress, 0, 0.9)))]
            comparison = latest[0][1]
            typesetting = part(progress, 0.9, 1)
            pages: list[Page] = [typesetter.page(tr("The methods compared"), all_comparisons(comparison), typesetting)]

            simulated = comparison.results.get("montecarlo")
            indices = comparison.results["logic"].targets.get(target) if simulated else None
            if simulated and indices:
                figures = simulation_figures(simulated, target, indices.hours)
                pages.append(typesetter.page(tr("Monte Carlo: {target}", target=target), figures, typesetting))
            return pages

        return work


def _how_to_choose() -> str:
    return tr("Select up to four elements on the diagram, or type their labels. Each stands for its whole chain.")


class MarkovPage(PagesTab):
    """The state graph of a few elements: those that are selected, or else the chosen substation's transformers."""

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
        calculator.session.target_chosen.connect(self._take_substation)
        calculator.session.opened.connect(self._take_substation)

    def _take_substation(self) -> None:
        self.ids.clear()
        self.outdate()

    def showEvent(self, event: QShowEvent) -> None:
        session = self.calculator.session
        selected = session.selection.chosen(session.project)
        labels = [element.id for element in selected if KINDS[element.kind].equipment]
        if labels:
            self.ids.setText(self._entry.write(labels))
            self.outdate()
        super().showEvent(event)

    def job(self) -> Job | Lack:
        project = self.calculator.session.project
        offered = chosen_transformers(self.calculator.session)[:_MOST_OFFERED]
        self.ids.setPlaceholderText(self._entry.write(offered))
        ids = self._entry.read(self.ids.text()) or offered
        crews = self.crews.value()
        typesetter = self.typesetter()
        if not ids:
            return Lack(_how_to_choose(), tr("Select on the diagram"), "show_scheme")

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.markov_report import markov_items
            from reldesk.methods.states.markov import Markov

            model = Markov(project, ids, crews)
            return [typesetter.page(tr("Markov model"), markov_items(model), progress)]

        return work

    def refusal(self, error: ProjectError) -> Lack:
        text = f"{problems_text(error.problems)}\n\n{_how_to_choose()}"
        lack = Lack(text, tr("Select on the diagram"), "show_scheme")
        if self.ids.text().strip() and self.ids.placeholderText():
            return lack._replace(others=((tr("Take the substation's transformers"), self._take_substation),))
        return lack
