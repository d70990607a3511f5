"""The tab of the state analysis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox

from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import Lack
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.gui.panels.target_chooser import no_loads
from reldesk.i18n import number, tr
from reldesk.model.project import Project
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.story import Scene

if TYPE_CHECKING:
    from reldesk.methods.states.rows import StateRow


def _scene_of(state: "StateRow", project: Project) -> Scene:
    """What is out in a state, which loads lose their supply or a part of it, and which elements limit the flow."""
    # An outcome has a row for each load level, and the diagram shows the last.
    # Its flags begin with the loads that have no supply at all.
    deficits_mw = state.outcome.deficit_mw[-1].tolist()
    interruptions = state.outcome.flags[-1]

    interrupted = []
    remarks = []
    for load, deficit_mw, is_interrupted in zip(project.loads, deficits_mw, interruptions, strict=False):
        if is_interrupted:
            interrupted.append(load.id)
        elif deficit_mw:
            remarks.append((load.id, tr("deficit {power} MW", power=number(deficit_mw))))
    for label in state.limiters:
        remarks.append((label, tr("at its limit")))

    return Scene("", "", state.elements, frozenset(), frozenset(), tuple(interrupted), remarks=tuple(remarks))


class StatesTab(PagesTab):
    """The scheme's states with their deficits. The chosen row is shown on the diagram."""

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

    def job(self) -> Job | Lack:
        project = self.calculator.session.project
        order = "all" if self.exact.isChecked() else self.calculator.order
        if not project.loads:
            return no_loads()

        # The job fills a list of its own, so that a cancelled one cannot add to the next one's.
        scenes: list[Scene] = []
        self._scenes = scenes

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.states_report import states_items
            from reldesk.methods.states.method import analyse

            states = analyse(Events(Network(project)), order, True, progress)
            scenes.extend(_scene_of(state, project) for state in states.rows)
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
