"""What the scheme cannot deliver at the peak of a given year, with some of its equipment out."""

from collections import defaultdict
from typing import NamedTuple

from reldesk.methods.states.flow import SLACK, MaximumFlow
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.outcomes import Demand, solve
from reldesk.model.project import Project
from reldesk.planning.review.growth import Growth
from reldesk.planning.review.outages import OutageNames, events_for_capacities

_NOTABLE = 1000 * SLACK
"""Of the whole demand. A smaller deficit is the rounding of the flow."""


class LikeOutages(NamedTuple):
    """Outages that take the same paths away, such as those of a line and of its disconnectors."""

    ids: tuple[str, ...]
    """The most prominent first."""
    arcs: frozenset[int]

    @property
    def leader(self) -> str:
        return self.ids[0]


NORMAL_SCHEME = LikeOutages(("",), frozenset())


class Shortage(NamedTuple):
    """What the loads lack in one state, after switching."""

    shed_mw: dict[str, float]
    """By load that still has a path from a source: what must be shed to relieve the overloaded elements."""
    dark_mw: dict[str, float]
    """By load that has no path: its whole peak."""
    overloaded: tuple[str, ...]


class PeakFlows:
    """The flows of the state analysis with every load at its peak. Each state is solved once."""

    def __init__(self, project: Project, growth: Growth) -> None:
        events = events_for_capacities(project)
        self.project = project
        self.growth = growth
        self.names = OutageNames(events)
        self._graph = CapacityGraph(events)
        self._solvers: dict[int, tuple[MaximumFlow, Demand]] = {}
        self._solved: dict[tuple[frozenset[int], int], Shortage] = {}

        self.failures = self._like([(label, one.arcs) for one in self._graph.aggregates for label in one.ids])
        self.repairs = self._like([(work.id, work.arcs) for work in self._graph.works])
        """The planned ones."""
        self.tiny_mw = _NOTABLE * self._solver(0)[1].whole_mw

    def _like(self, outages: list[tuple[str, frozenset[int]]]) -> list[LikeOutages]:
        ids_of: dict[frozenset[int], set[str]] = defaultdict(set)
        for label, arcs in outages:
            ids_of[arcs].add(label)
        groups = [LikeOutages(tuple(sorted(ids, key=self.names.rank)), arcs) for arcs, ids in ids_of.items()]
        return sorted(groups, key=lambda group: self.names.rank(group.leader))

    def _solver(self, year: int) -> tuple[MaximumFlow, Demand]:
        if year not in self._solvers:
            demand = Demand(self.project, at_peak=True)
            demand.power_mw *= self.growth.factor(year)
            demand.whole_mw *= self.growth.factor(year)

            method = MaximumFlow
            if self._graph.is_dc:
                # SciPy's optimiser is slow to import.
                from reldesk.methods.states.dc_flow import DcFlow

                method = DcFlow
            self._solvers[year] = (method(self._graph.arcs, self._graph.vertex_count, demand.whole_mw), demand)
        return self._solvers[year]

    def shortage(self, arcs_out: frozenset[int], year: int = 0) -> Shortage:
        if (arcs_out, year) not in self._solved:
            self._solved[arcs_out, year] = self._solve(arcs_out, year)
        return self._solved[arcs_out, year]

    def _solve(self, arcs_out: frozenset[int], year: int) -> Shortage:
        flow, demand = self._solver(year)
        outcome, allocation = solve(flow, demand, arcs_out)
        shortage = Shortage({}, {}, allocation.limiters)
        deficits = zip(self._graph.loads, outcome.deficit_mw[-1].tolist(), outcome.cut_off.tolist(), strict=True)
        for load, deficit_mw, is_cut_off in deficits:
            if is_cut_off:
                shortage.dark_mw[load.id] = deficit_mw
            elif deficit_mw > self.tiny_mw:
                shortage.shed_mw[load.id] = deficit_mw
        return shortage
