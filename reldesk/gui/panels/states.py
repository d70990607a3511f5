"""The tab of the state analysis."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox

from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.i18n import number, tr
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.story import Scene


class StatesTab(PagesTab):
    played = Signal(object)
    """The chosen state as a scene for the diagram, or None."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._scenes: list[Scene] = []
        self.exact = QCheckBox(tr("All states, exactly"))
        self.exact.toggled.connect(self.outdate)
        self.header.addWidget(self.exact)
        self.table.row_chosen.connect(self._play)
        self.chooser.activated.connect(self._stop)
        calculator.changed.connect(self._stop)

    def job(self) -> Job | str:
        project, order = self.calculator.session.project, "all" if self.exact.isChecked() else self.calculator.order
        if not project.loads:
            return tr("There is nothing to show.")
        self._scenes = scenes = []

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.states_report import states_items
            from reldesk.methods.states.method import analyse

            states = analyse(Events(Network(project)), order, True, progress)
            for row in states.rows:
                lacks = zip(project.loads, row.outcome.deficit_mw[-1].tolist(), row.outcome.flags[-1], strict=False)
                short = [(load.id, power, is_dark) for load, power, is_dark in lacks if power or is_dark]
                words = [
                    (label, tr("deficit {power} MW", power=number(mw))) for label, mw, is_dark in short if not is_dark
                ]
                words += [(label, tr("at its limit")) for label in row.limiters]
                dark = tuple(label for label, _, is_dark in short if is_dark)
                scenes.append(Scene("", "", row.elements, frozenset(), frozenset(), dark, remarks=tuple(words)))
            return [item for item in states_items(states) if isinstance(item, (Table, Figure))]

        return work

    def _play(self, row: int) -> None:
        if self.pages and self.table.rows.table is self.pages[0]:
            self.played.emit(self._scenes[row])

    def _stop(self) -> None:
        if self.isVisible():
            self.played.emit(None)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.played.emit(None)
