"""All that is derived from one project for its targets. Each part is worked out when it is first needed."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from reldesk.i18n import Phrase
from reldesk.methods.analytical.analysis import Analysis, Analyst
from reldesk.methods.analytical.equipment import Equipment
from reldesk.methods.logic.ranking import Ranking, Rankings
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.methods.trees.alike import LikeTrees
from reldesk.methods.trees.derived import fault_event, long_tree, short_tree
from reldesk.methods.trees.solution import Solution
from reldesk.model.problems import refusal, with_nearest
from reldesk.model.project import FaultTree, Project
from reldesk.progress import Progress, never_back, part
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.substations import network_with_substations
from reldesk.switching.transits import as_load

_DERIVING = 0.2
_SOLVING = 0.8
"""The shares of the work on one tree at which these stages end. Its tables take the rest."""


def each_mode(modes: Sequence[RepairMode], progress: Progress) -> Iterator[tuple[RepairMode | None, Progress]]:
    """The normal mode and then these, each with its part of the progress."""
    every_mode = [None, *modes]
    for done, mode in enumerate(every_mode):
        of_mode = part(progress, done / len(every_mode), (done + 1) / len(every_mode))
        of_mode(0)
        yield mode, of_mode


class Study:
    """``progress`` gets the share of one target's trees that is solved; all other work calls it with 0.

    Studies that are given the same ``equipment`` have the same symbols for like devices.
    """

    def __init__(self, project: Project, progress: Progress, equipment: Equipment | None = None) -> None:
        self._equipment = equipment
        self._network = network_with_substations(project)
        self.project = self._network.project
        """With a target for each substation."""
        self.progress = progress
        self._tick = part(progress, 0, 0)
        self._like_trees = LikeTrees()
        self._fault_event = cache(fault_event)
        """The targets of one busbar are tripped by the same faults."""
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
            self._analysts[key] = Analyst(Structure(Events(network)), self._tick, self._equipment)
        return self._analysts[key]

    def events(self, target: str) -> Events:
        return self._analyst(target).structure.events

    def modes(self, target: str) -> list[RepairMode]:
        return self._analyst(target).structure.modes

    def analysis(self, target: str) -> Analysis:
        return self._analyst(target).analysis(target)

    def forget(self, target: str) -> None:
        """Lets go of its analysis, with all its formulas."""
        for analyst in self._analysts.values():
            analyst.forget(target)

    def ranking(self, target: str, order: int, most: int) -> Ranking:
        """The logic method's cut sets, with the ``most`` largest."""
        events = self.events(target)
        if (events, order) not in self._rankings:
            self._rankings[events, order] = Rankings(events, order, self._tick)
        return self._rankings[events, order].of(target, most)

    def long_tree(self, target: str, mode: RepairMode | None = None) -> FaultTree:
        return long_tree(self._analyst(target).structure, target, mode, self._tick)

    def short_tree(self, target: str, mode: RepairMode | None = None) -> FaultTree:
        analyst = self._analyst(target)
        return short_tree(analyst.structure, target, mode, analyst.trips(mode).of(target), self._fault_event)

    def solved(self, tree: FaultTree, progress: Progress) -> Solution:
        """For a derived tree. ``progress`` is of all the work on it."""
        return self._like_trees.solution(tree, part(progress, _DERIVING, _SOLVING))

    def long_solutions(self, target: str, modes: Sequence[RepairMode], progress: Progress) -> Iterator[Solution]:
        for mode, of_tree in each_mode(modes, progress):
            tree = long_tree(self._analyst(target).structure, target, mode, part(of_tree, 0, _DERIVING))
            yield self.solved(tree, of_tree)

    def logic_json(self, target: str, order: int) -> dict[str, Any]:
        modes = self.modes(target)
        solutions = self.long_solutions(target, modes, self.progress)
        normal, *in_repair = [solution.as_json(order) for solution in solutions]
        return normal | {"repair_modes": {mode.id: found for mode, found in zip(modes, in_repair, strict=True)}}


class TargetWork:
    """A study whose progress is the share of the targets that are done, with that of the current one's trees."""

    def __init__(self, project: Project, progress: Progress) -> None:
        self._progress = never_back(progress)
        self._done = 0
        self._count = 1
        self.study = Study(project, self._report)

    def _report(self, of_target: float) -> None:
        self._progress((self._done + of_target) / self._count)

    def in_turn(self, targets: Sequence[str]) -> Iterator[str]:
        """What is a target's own is not kept after its turn."""
        self._count = max(1, len(targets))
        for done, target in enumerate(targets):
            self._done = done
            self._report(0)
            yield target
            self.study.forget(target)
