"""What the scheme cannot deliver at the peak of a given year, with some of its equipment out."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from reldesk.methods.states.flow import SLACK, MaximumFlow
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.outcomes import Demand, solve
from reldesk.model.project import Element, Project
from reldesk.planning.review.growth import Growth
from reldesk.planning.review.outages import OutageNames, events_for_capacities
from reldesk.planning.review.zones import Zone, zones_of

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


class _ZoneFlows:
    """The flows of one zone. Each state is solved once, and outages elsewhere make no new state."""

    def __init__(self, zone: Zone, project: Project, growth: Growth, tiny_mw: float) -> None:
        self._zone = zone
        self._loads_alone = Project(settings=project.settings, elements=zone.loads)
        self._growth = growth
        self._tiny_mw = tiny_mw
        self._solvers: dict[int, tuple[MaximumFlow, Demand]] = {}
        self._solved: dict[tuple[frozenset[int], int], Shortage] = {}

    def _solver(self, year: int) -> tuple[MaximumFlow, Demand]:
        if year not in self._solvers:
            demand = Demand(self._loads_alone, at_peak=True)
            demand.power_mw *= self._growth.factor(year)
            demand.whole_mw *= self._growth.factor(year)

            method = MaximumFlow
            if self._loads_alone.settings.power_flow == "dc":
                # SciPy's optimiser is slow to import.
                from reldesk.methods.states.dc_flow import DcFlow

                method = DcFlow
            self._solvers[year] = (method(self._zone.arcs, self._zone.vertex_count, demand.whole_mw), demand)
        return self._solvers[year]

    def shortage(self, arcs_out: frozenset[int], year: int) -> Shortage:
        state = (self._zone.own(arcs_out), year)
        if state not in self._solved:
            self._solved[state] = self._solve(*state)
        return self._solved[state]

    def _solve(self, own_arcs_out: frozenset[int], year: int) -> Shortage:
        flow, demand = self._solver(year)
        outcome, allocation = solve(flow, demand, own_arcs_out)
        shortage = Shortage({}, {}, allocation.limiters)
        deficits = zip(self._zone.loads, outcome.deficit_mw[-1].tolist(), outcome.cut_off.tolist(), strict=True)
        for load, deficit_mw, is_cut_off in deficits:
            if is_cut_off:
                shortage.dark_mw[load.id] = deficit_mw
            elif deficit_mw > self._tiny_mw:
                shortage.shed_mw[load.id] = deficit_mw
        return shortage


class PeakFlows:
    """The flows of the state analysis with every load at its peak, solved zone by zone. A zone goes by its number."""

    def __init__(self, project: Project, growth: Growth) -> None:
        events = events_for_capacities(project)
        self.project = project
        self.growth = growth
        self.names = OutageNames(events)
        self.category = {load.id: load.category for load in project.loads}
        graph = CapacityGraph(events)

        self.failures = self._like([(label, one.arcs) for one in graph.aggregates for label in one.ids])
        self.repairs = self._like([(work.id, work.arcs) for work in graph.works])
        """The planned ones."""
        demand = Demand(project, at_peak=True)
        self.tiny_mw = _NOTABLE * demand.whole_mw

        highest_mw = demand.power_mw[-1] * max(1.0, growth.factor(growth.years))
        zones = zones_of(graph, highest_mw.tolist())
        self._zones = [_ZoneFlows(zone, project, growth, self.tiny_mw) for zone in zones]
        self._zone_of = {load.id: number for number, zone in enumerate(zones) for load in zone.loads}
        self._zones_on: dict[int, set[int]] = defaultdict(set)
        for number, zone in enumerate(zones):
            for arc in zone.place_of:
                self._zones_on[arc].add(number)
        self._reaches: dict[frozenset[int], frozenset[int]] = {}
        self._failures_in: dict[int, list[int]] = defaultdict(list)
        for place, failure in enumerate(self.failures):
            for number in self.reach(failure.arcs):
                self._failures_in[number].append(place)

        normal = (zone.shortage(NORMAL_SCHEME.arcs, 0) for zone in self._zones)
        self._normally_short = {number for number, shortage in enumerate(normal) if any(shortage)}

    def _like(self, outages: list[tuple[str, frozenset[int]]]) -> list[LikeOutages]:
        ids_of: dict[frozenset[int], set[str]] = defaultdict(set)
        for label, arcs in outages:
            ids_of[arcs].add(label)
        groups = [LikeOutages(tuple(sorted(ids, key=self.names.rank)), arcs) for arcs, ids in ids_of.items()]
        return sorted(groups, key=lambda group: self.names.rank(group.leader))

    def zones_with(self, loads: Iterable[Element]) -> frozenset[int]:
        return frozenset(self._zone_of[load.id] for load in loads)

    def reach(self, arcs_out: frozenset[int]) -> frozenset[int]:
        """The zones that feel the loss of these arcs."""
        if arcs_out not in self._reaches:
            self._reaches[arcs_out] = frozenset(number for arc in arcs_out for number in self._zones_on[arc])
        return self._reaches[arcs_out]

    def failures_in(self, zones: Collection[int]) -> list[LikeOutages]:
        """Those that any of these zones feels, in the order of ``failures``."""
        places = {place for number in zones for place in self._failures_in[number]}
        return [self.failures[place] for place in sorted(places)]

    def shortage(self, arcs_out: frozenset[int]) -> Shortage:
        """Today's, in the whole scheme."""
        return self.shortage_in(self.reach(arcs_out) | self._normally_short, arcs_out)

    def shortage_in(self, zones: Collection[int], arcs_out: frozenset[int], year: int = 0) -> Shortage:
        shortages = [self._zones[number].shortage(arcs_out, year) for number in zones]
        if len(shortages) == 1:
            return shortages[0]
        return Shortage(
            shed_mw={load: power_mw for shortage in shortages for load, power_mw in shortage.shed_mw.items()},
            dark_mw={load: power_mw for shortage in shortages for load, power_mw in shortage.dark_mw.items()},
            overloaded=tuple(sorted({label for shortage in shortages for label in shortage.overloaded})),
        )
