"""The parts of a scheme that cannot affect each other, and the solution of their states."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from reldesk.methods.states.bypasses import Bypasses
from reldesk.methods.states.flow import MaximumFlow
from reldesk.methods.states.graph import SUPPLY, CapacityGraph
from reldesk.methods.states.neighbourhoods import close_together
from reldesk.methods.states.outcomes import Demand, Flags, Outcome, Places, solve, stacked
from reldesk.methods.states.shedding import Shedding
from reldesk.methods.states.spurs import may_compete
from reldesk.progress import Progress
from reldesk.switching.partition import Partition

_BATCH_FIGURES = 1_000_000
_MOST_IN_BATCH = 8192
_PLAIN_BATCH_FIGURES = 60_000
_LEAST_PLAIN_BATCH = 600
_REMEMBERED_FIGURES = 5_000_000


class Solved(NamedTuple):
    """What the loads lack with some arcs out."""

    outcome: Outcome
    limiters: tuple[str, ...]
    """The elements that are loaded to their limit, and so cause the deficit."""
    used: frozenset[int] | None = None
    """The arcs that carry power, where that is known."""


class Island:
    """Some loads, with all the arcs, aggregates and works that can affect them. It numbers its arcs anew."""

    def __init__(self, graph: CapacityGraph, demand: Demand, arcs: list[int], aggregates: list[int], works: list[int]):
        self.graph = graph
        self.demand = demand
        self.arcs_at = arcs
        self.aggregates = np.array(aggregates, np.intp)
        self.works = np.array(works, np.intp)
        """All three are places in the graph's lists."""
        self._place_of = {arc: place for place, arc in enumerate(arcs)}

        number = {SUPPLY: SUPPLY} | {load + 1: place for place, load in enumerate(demand.loads_at.tolist(), 1)}
        self._arcs = []
        for arc in (graph.arcs[place] for place in arcs):
            tail = number.setdefault(arc.tail, len(number))
            head = number.setdefault(arc.head, len(number))
            self._arcs.append(arc._replace(tail=tail, head=head))
        self._vertex_count = len(number)

        figures = len(arcs) + demand.power_mw.size
        self._most_remembered = _REMEMBERED_FIGURES // (8 * figures)
        self._solved: dict[frozenset[int], Solved] = {}

    @cached_property
    def batch(self) -> int:
        """So many states are solved or summed at once. Only a search for bottlenecks gains from a large batch."""
        load_figures = self.demand.power_mw.size
        count = min(_MOST_IN_BATCH, 1 + _BATCH_FIGURES // (load_figures + min(1000, len(self._arcs))))
        if self.graph.is_dc or self._shedding.has_bottlenecks:
            return count
        return min(count, max(_LEAST_PLAIN_BATCH, 3 * len(self._arcs), _PLAIN_BATCH_FIGURES // load_figures))

    def own(self, arcs: Iterable[int]) -> frozenset[int]:
        """Those of the graph's arcs that are here, by the island's numbers."""
        return frozenset(self._place_of[arc] for arc in arcs if arc in self._place_of)

    @cached_property
    def _flow(self) -> MaximumFlow:
        if self.graph.is_dc:
            # SciPy's optimiser is slow to import.
            from reldesk.methods.states.dc_flow import DcFlow

            return DcFlow(self._arcs, self._vertex_count, self.demand.whole_mw)
        return MaximumFlow(self._arcs, self._vertex_count, self.demand.whole_mw)

    @cached_property
    def _shedding(self) -> Shedding:
        return Shedding(self._arcs, self._vertex_count, self.demand)

    @property
    def has_bottlenecks(self) -> bool:
        """False if no capacity can bind, whatever is out."""
        return self._shedding.has_bottlenecks

    def reached(self, in_service: Sequence[int], every: int) -> list[int]:
        """By load, the mask of the states in which it has a path. ``in_service`` has a mask for each arc."""
        return self._shedding.reached(in_service, every)

    def may_compete(self, outages: Sequence[frozenset[int]], sheds: Flags) -> Flags:
        """For a capacity, by outage and outage."""
        return may_compete(self._arcs, self._vertex_count, self._shedding.links, outages, sheds)

    def bypasses(self, outages: Sequence[frozenset[int]]) -> Bypasses:
        """In the DC flow, a bypass does not take over a flow unchanged."""
        return Bypasses(self._arcs, set() if self.graph.is_dc else self._shedding.links, outages)

    def order_of(self, outages: Sequence[frozenset[int]], states: Places) -> Places:
        """The order in which these states are solved soonest, batch by batch."""
        if self.graph.is_dc or not self._shedding.has_bottlenecks or len(states) <= self.batch:
            return np.arange(len(states))
        return close_together(self._arcs, outages, states, self.batch)

    def solved(self, arcs_out: frozenset[int]) -> Solved:
        """One state, with its flows."""
        if arcs_out in self._solved:
            return self._solved[arcs_out]
        outcome, allocation = solve(self._flow, self.demand, arcs_out)
        solved = Solved(outcome, allocation.limiters, allocation.used)
        if len(self._solved) <= self._most_remembered:
            self._solved[arcs_out] = solved
        return solved

    def outcomes(self, outages: Sequence[frozenset[int]], states: Places, tick: Progress) -> Outcome:
        """A stack of them. Each row of ``states`` has the places of its outages, and an outage is a set of arcs."""
        if self.graph.is_dc or not self._shedding.pays_for(len(states)):
            found: list[Outcome] = []
            for state in states.tolist():
                tick(len(found) / len(states))
                found.append(self._outcome([outages[place] for place in state]))
            return stacked(found)

        spare = len(self._arcs)
        arcs_of = _padded(tuple(outages), spare)
        in_service = np.ones((spare + 1, len(states)), bool)
        for members in states.T:
            in_service[arcs_of[members].T, np.arange(len(states))] = False
        return self._shedding.outcomes(in_service[:spare])

    def _outcome(self, outages: list[frozenset[int]]) -> Outcome:
        """Losing arcs that carry nothing changes nothing, so a state with one outage fewer may spare the work."""
        for place, last in enumerate(outages):
            before = self._solved.get(frozenset().union(*outages[:place], *outages[place + 1 :]))
            if before and before.used is not None and before.used.isdisjoint(last):
                return before.outcome
        return self.solved(frozenset().union(*outages)).outcome


@lru_cache(1)
def _padded(outages: tuple[frozenset[int], ...], spare: int) -> Places:
    """Each outage's arcs as a row, filled up with a spare one. Batch after batch asks for the same."""
    widest = max(map(len, outages), default=0)
    arcs_of = np.full((len(outages), widest), spare)
    for row, arcs in zip(arcs_of, outages, strict=True):
        row[: len(arcs)] = list(arcs)
    return arcs_of


def as_one_island(graph: CapacityGraph, demand: Demand) -> Island:
    everything = (list(range(len(items))) for items in (graph.arcs, graph.aggregates, graph.works))
    return Island(graph, demand, *everything)


def islands_of(graph: CapacityGraph, demand: Demand) -> list[Island]:
    """No arc, outage or criterion spans two of them.

    The DC flow chooses the positions of all the ties together, for the load that is worst off, so it has one island.
    """
    if graph.is_dc:
        return [as_one_island(graph, demand)]

    vertex_of = [arc.head if arc.tail == SUPPLY else arc.tail for arc in graph.arcs]
    ties = [[arc.tail, arc.head] for arc in graph.arcs if SUPPLY not in (arc.tail, arc.head)]
    ties += [[vertex_of[arc] for arc in aggregate.arcs] for aggregate in graph.aggregates]
    ties += [[vertex_of[arc] for arc in work.arcs] for work in graph.works]
    ties += [[load + 1 for load in loads] for loads, _ in demand.criteria]
    joined = Partition(graph.vertex_count)
    for vertices in ties:
        for vertex in vertices[1:]:
            joined.join(vertices[0], vertex)

    load_vertices = range(1, demand.load_count + 1)
    roots = dict.fromkeys(map(joined.find, load_vertices))

    def by_island(vertices: Iterable[int]) -> dict[int, list[int]]:
        """The places in the list. What feeds no load goes with the first load."""
        places = defaultdict(list)
        for place, root in enumerate(map(joined.find, vertices)):
            places[root if root in roots else joined.find(1)].append(place)
        return places

    loads = by_island(load_vertices)
    criteria = by_island(members[0] + 1 if members else 1 for members, _ in demand.criteria)
    arcs = by_island(vertex_of)
    aggregates = by_island(vertex_of[min(aggregate.arcs)] for aggregate in graph.aggregates)
    works = by_island(vertex_of[min(work.arcs)] for work in graph.works)
    return [
        Island(graph, demand.part(loads[root], criteria[root]), arcs[root], aggregates[root], works[root])
        for root in roots
    ]


class Solver:
    """Solves single states of the whole scheme, island by island."""

    def __init__(self, islands: list[Island], demand: Demand) -> None:
        self._islands = islands
        self._demand = demand

    def solved(self, arcs_out: frozenset[int]) -> Solved:
        deficit_mw = np.zeros_like(self._demand.power_mw)
        cut_off = np.zeros(self._demand.load_count, bool)
        limiters: set[str] = set()
        for island in self._islands:
            solved = island.solved(island.own(arcs_out))
            deficit_mw[:, island.demand.loads_at] = solved.outcome.deficit_mw
            cut_off[island.demand.loads_at] = solved.outcome.cut_off
            limiters.update(solved.limiters)
        return Solved(Outcome(self._demand, deficit_mw, cut_off), tuple(sorted(limiters)))
