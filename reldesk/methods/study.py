"""All that is derived from one project for its targets. Each part is worked out when it is first needed."""

from typing import Any

from reldesk.i18n import Phrase
from reldesk.methods.analytical.analysis import Analysis, Analyst
from reldesk.methods.analytical.equipment import Equipment
from reldesk.methods.logic.ranking import Ranking, Rankings
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.methods.trees.derived import long_tree, short_tree
from reldesk.methods.trees.solution import Solution
from reldesk.model.problems import refusal, with_nearest
from reldesk.model.project import FaultTree, Project
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.substations import network_with_substations
from reldesk.switching.transits import as_load


class Study:
    """``progress`` is called only so that the work can be cancelled.

    Studies that are given the same ``equipment`` have the same symbols for like devices.
    """

    def __init__(self, project: Project, progress: Progress, equipment: Equipment | None = None) -> None:
        self._equipment = equipment
        self._network = network_with_substations(project)
        self.project = self._network.project
        """With a target for each substation."""
        self.progress = progress
        self._targets = set(self.project.target_ids)
        self._analysts: dict[str | None, Analyst] = {}
        self._rankings: dict[tuple[Events, int], Rankings] = {}
        self.own_trees = {tree.id: tree for tree in project.fault_trees}

    def _analyst(self, target: str) -> Analyst:
        if target not in self._targets:
            message = Phrase("there is no load, criterion or transit “{name}”", name=target)
            raise refusal("reference", with_nearest(message, target, [*self._targets, *self.own_trees]))

        # Loads and criteria share one scheme. A transit has a copy in which it is a load.
        transit = next((transit for transit in self.project.transits if transit.id == target), None)
        key = transit.id if transit else None
        if key not in self._analysts:
            network = Network(as_load(self.project, transit)) if transit else self._network
            self._analysts[key] = Analyst(Structure(Events(network)), self.progress, self._equipment)
        return self._analysts[key]

    def events(self, target: str) -> Events:
        return self._analyst(target).structure.events

    def modes(self, target: str) -> list[RepairMode]:
        return self._analyst(target).structure.modes

    def analysis(self, target: str) -> Analysis:
        return self._analyst(target).analysis(target)

    def ranking(self, target: str, order: int, most: int) -> Ranking:
        """The logic method's cut sets, with the ``most`` largest of each class."""
        events = self.events(target)
        if (events, order) not in self._rankings:
            self._rankings[events, order] = Rankings(events, order, self.progress)
        return self._rankings[events, order].of(target, most)

    def long_tree(self, target: str, mode: RepairMode | None = None) -> FaultTree:
        return long_tree(self._analyst(target).structure, target, mode, self.progress)

    def short_tree(self, target: str, mode: RepairMode | None = None) -> FaultTree:
        analyst = self._analyst(target)
        return short_tree(analyst.structure, target, mode, analyst.trips(mode).of(target))

    def logic_json(self, target: str, order: int) -> dict[str, Any]:
        found = Solution(self.long_tree(target), self.progress).as_json(order)
        modes = {}
        for mode in self.modes(target):
            modes[mode.id] = Solution(self.long_tree(target, mode), self.progress).as_json(order)
        return found | {"repair_modes": modes}
