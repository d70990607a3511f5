"""Parts an island into feeders, each with as little of the scheme as decides what its own loads lack at order 2.

A *hub* is the supply, or a busbar with many arcs. Without the hubs and the ties, the island falls into *parts*. The
hubs, and the parts that join one hub to another, are the *trunk*. A *feeder* is the loads of one part, with the arcs of
that part, of the trunk, and of the few other parts that may have to feed it over ties. So feeders may share outages.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

from reldesk.methods.states.flow import SLACK
from reldesk.methods.states.graph import SUPPLY, Arc
from reldesk.methods.states.islands import Island
from reldesk.methods.states.outcomes import Demand
from reldesk.progress import Progress
from reldesk.switching.masks import Arcs, spread
from reldesk.switching.partition import Partition

_TRUNK = SUPPLY
"""A part is known by its least vertex."""
_LEAST_HUB_ARCS = 4
_PARTS_TRIED = (1, 2, 3, 5, 8, 13)
_STATE_COST = 50
_FEEDER_COST = 150_000
"""What a state and a feeder take whatever their size, in the time of one load's figure in one state."""


def feeders_of(island: Island, demand: Demand, tick: Progress) -> list[Island]:
    """Empty if the island is solved sooner as a whole. ``demand`` is that of the whole scheme."""
    spare_cost = _cost(island)
    if island.graph.is_dc or spare_cost < 4 * _FEEDER_COST:
        return []
    parts = _Parts(island, demand)
    spare_cost -= len(parts.loads_of) * _FEEDER_COST
    if spare_cost < 0 or len(parts.loads_of) < 2 or not parts.has_ample_trunk():
        return []

    feeders = []
    for part in parts.loads_of:
        tick(0.0)
        feeder = parts.feeder(part, spare_cost)
        if feeder is None:
            return []
        spare_cost -= _cost(feeder)
        feeders.append(feeder)
    return feeders


def _cost(island: Island) -> int:
    pairs = len(island.aggregates) ** 2 // 2
    return pairs * (island.demand.power_mw.size + _STATE_COST)


class _Parts:
    """The trunk and the parts of an island. Vertices, arcs and loads have their numbers in the whole graph.

    Where capacities bind, the loads of tied parts compete for power, and so such parts are one.
    """

    def __init__(self, island: Island, demand: Demand) -> None:
        self._island = island
        self._demand = demand
        self._graph = island.graph
        self._arcs = {place: self._graph.arcs[place] for place in island.arcs_at}
        self._part_of = self._find_parts()

        self.loads_of: dict[int, list[int]] = defaultdict(list)
        for load in island.demand.loads_at.tolist():
            self.loads_of[self._part_of[load + 1]].append(load)
        self._criteria_of: dict[int, list[int]] = defaultdict(list)
        for criterion in island.demand.criteria_at:
            members, _ = demand.criteria[criterion]
            self._criteria_of[self._part_of[members[0] + 1] if members else next(iter(self.loads_of))].append(criterion)

        # An arc between the trunk and a part belongs to the part, and a tie between two parts belongs to both.
        self._arcs_of: dict[int, list[int]] = defaultdict(list)
        for place, arc in self._arcs.items():
            for part in self._parts_at(arc) or {_TRUNK}:
                self._arcs_of[part].append(place)

        self._aggregates_on: dict[int, list[int]] = defaultdict(list)
        for aggregate in island.aggregates.tolist():
            for place in self._graph.aggregates[aggregate].arcs:
                self._aggregates_on[place].append(aggregate)
        self._works_on: dict[int, list[int]] = defaultdict(list)
        for work in island.works.tolist():
            for place in self._graph.works[work].arcs:
                self._works_on[place].append(work)

        self._roots_of = self._find_roots()
        self._through_parts = [part for part, roots in self._roots_of.items() if len(roots) > 1]
        """Over their ties, these may pass power from one place in the trunk to another."""

    def _is_load(self, vertex: int) -> bool:
        return 1 <= vertex <= self._demand.load_count

    def _parts_at(self, arc: Arc) -> set[int]:
        return {self._part_of[arc.tail], self._part_of[arc.head]} - {_TRUNK}

    def _find_hubs(self) -> set[int]:
        """Only the busiest vertices are taken, so that a feeder's own busbars stay within it."""
        arcs = [arc for arc in self._arcs.values() if not arc.is_tie and not self._is_load(arc.head)]
        arc_counts = Counter(vertex for arc in arcs for vertex in (arc.tail, arc.head))
        least = max(_LEAST_HUB_ARCS, max(arc_counts.values(), default=0) // 2)
        return {SUPPLY, *(vertex for vertex, count in arc_counts.items() if count >= least)}

    def _find_parts(self) -> list[int]:
        """By vertex. No criterion spans two parts."""
        hubs = self._find_hubs()
        arcs = [arc for arc in self._arcs.values() if self._island.has_bottlenecks or not arc.is_tie]
        joined = Partition(self._graph.vertex_count)
        for arc in arcs:
            if arc.tail not in hubs and arc.head not in hubs:
                joined.join(arc.tail, arc.head)
        for criterion in self._island.demand.criteria_at:
            members, _ = self._demand.criteria[criterion]
            for load in members[1:]:
                joined.join(members[0] + 1, load + 1)

        hubs_of: dict[int, set[int]] = defaultdict(set)
        for arc in arcs:
            for end in hubs.intersection([arc.tail, arc.head]):
                hubs_of[joined.find(arc.other_end(end))].add(end)
        for vertex in [*hubs, *(part for part, own in hubs_of.items() if len(own) > 1)]:
            joined.join(_TRUNK, vertex)
        return joined.labels()

    def _find_roots(self) -> dict[int, set[int]]:
        """For each part, the vertices of the trunk on which it hangs, or any part does that a run of ties leads to."""
        tied = Partition(self._graph.vertex_count)
        for arc in self._arcs.values():
            if len(parts := self._parts_at(arc)) == 2:
                tied.join(*parts)

        roots: dict[int, set[int]] = defaultdict(set)
        for arc in self._arcs.values():
            for part in self._parts_at(arc):
                roots[tied.find(part)].update(end for end in (arc.tail, arc.head) if self._part_of[end] == _TRUNK)
        return {part: roots[tied.find(part)] for part in self._arcs_of if part != _TRUNK}

    def has_ample_trunk(self) -> bool:
        """Whether the parts never compete for what the trunk can carry."""
        if not self._island.has_bottlenecks:
            return True
        peak_mw = self._island.demand.power_mw[-1].sum()
        arcs = (self._arcs[place] for place in self._arcs_of[_TRUNK])
        return all(arc.capacity_mw >= peak_mw or self._is_load(arc.head) for arc in arcs)

    def feeder(self, part: int, most_cost: int) -> Island | None:
        """The nearest parts are taken in until the rest cannot matter. None if that takes too many."""
        demand = self._demand.part(self.loads_of[part], self._criteria_of[part])
        nearest = list(islice(self._nearest(part), _PARTS_TRIED[-1]))
        for count in _PARTS_TRIED:
            taken = set(nearest[:count])
            arcs = self._arcs_within(taken, part)
            aggregates = sorted({aggregate for place in arcs for aggregate in self._aggregates_on[place]})
            works = sorted({work for place in arcs for work in self._works_on[place]})
            feeder = Island(self._graph, demand, arcs, aggregates, works)
            if _cost(feeder) > most_cost:
                return None
            if self._is_enough(feeder, self._border(taken)):
                return feeder
        return None

    def _nearest(self, own: int) -> Iterator[int]:
        """The part itself, those that its ties lead to, and then those that may feed the trunk."""
        found = [own]
        for part in found:
            yield part
            for place in self._arcs_of[part]:
                found += sorted(self._parts_at(self._arcs[place]).difference(found))
        yield from (part for part in self._through_parts if part not in found)

    def _arcs_within(self, taken: set[int], own: int) -> list[int]:
        """Those of the trunk and of these parts, but for the ties to other parts and the arcs to the others' loads."""
        arcs = []
        for place in sorted({place for part in (_TRUNK, *taken) for place in self._arcs_of[part]}):
            arc = self._arcs[place]
            feeds_another = self._is_load(arc.head) and self._part_of[arc.head] != own
            if self._parts_at(arc) <= taken and not feeds_another:
                arcs.append(place)
        return arcs

    def _border(self, taken: set[int]) -> set[int]:
        """The vertices at which power may leave these parts and the trunk, to come back at another of them."""
        border: set[int] = set()
        for part in self._through_parts:
            if part not in taken:
                border |= self._roots_of[part]

        for part in taken - {_TRUNK}:
            for arc in (self._arcs[place] for place in self._arcs_of[part]):
                if not self._parts_at(arc) <= taken:
                    border.add(arc.tail if self._part_of[arc.tail] == part else arc.head)
                    border |= self._roots_of[part]
        return border

    def _is_enough(self, feeder: Island, border: set[int]) -> bool:
        """At worst the rest of the island passes no power, and at best it joins the whole border and never fails.

        If every pair of outages cuts off the same loads either way, then the rest does not matter.
        """
        if len(border) < 2:
            return True
        conducts, every_pair = self._pairs_in_service(feeder)
        arcs_from: Arcs = {vertex: [] for vertex in (SUPPLY, *border, *(feeder.demand.loads_at + 1).tolist())}
        for place, pairs in conducts.items():
            arc = self._arcs[place]
            arcs_from.setdefault(arc.tail, []).append((arc.head, pairs))
            arcs_from.setdefault(arc.head, []).append((arc.tail, 0 if arc.one_way else pairs))

        at_worst = dict.fromkeys(arcs_from, 0) | {SUPPLY: every_pair}
        spread(at_worst, arcs_from)

        outside = self._graph.vertex_count
        arcs_from[outside] = [(vertex, every_pair) for vertex in border]
        for vertex in border:
            arcs_from[vertex].append((outside, every_pair))
        at_best = at_worst | {outside: 0}
        spread(at_best, arcs_from)
        return all(at_worst[load + 1] == at_best[load + 1] for load in feeder.demand.loads_at.tolist())

    def _pairs_in_service(self, feeder: Island) -> tuple[dict[int, int], int]:
        """By arc, the pairs of outages that leave it in service, and then all the pairs, as the bits of a number.

        The bits form a square, with a row and a column for each outage. The first outage takes nothing away.
        """
        outages = [frozenset[int]()]
        outages += [self._graph.aggregates[aggregate].arcs for aggregate in feeder.aggregates]
        outages += {self._graph.works[work].arcs for work in feeder.works}.difference(outages)
        count = len(outages)
        first_row = (1 << count) - 1
        every_pair = (1 << count * count) - 1
        first_column = every_pair // first_row

        tiny = SLACK * (self._demand.whole_mw or 1.0)
        conducts = {place: every_pair for place in feeder.arcs_at if self._arcs[place].capacity_mw > tiny}
        for turn, outage in enumerate(outages):
            without_it = ~(first_row << turn * count | first_column << turn)
            for place in outage.intersection(conducts):
                conducts[place] &= without_it
        return conducts, every_pair
