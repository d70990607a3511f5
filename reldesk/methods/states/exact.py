"""All states of repairs, exactly: capacities in series and in parallel are merged, and what is left is decomposed.

A probability is a complex number whose tiny imaginary part is its rate of change under failures and repairs. Products
and sums carry that along, and for a set of states it is the frequency of entering the set.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from operator import add
from typing import NamedTuple

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.states.flow import MaximumFlow
from reldesk.methods.states.graph import SUPPLY, Arc, CapacityGraph, in_series
from reldesk.methods.states.outcomes import Demand, Outcome, solve, stacked
from reldesk.methods.states.tally import Tally
from reldesk.methods.structure.links import reached_from
from reldesk.model.problems import ProjectError, refusal
from reldesk.progress import Progress

_TINY = 1e-40
_MOST_EFFORT = 1_200_000
"""Arcs visited: a few seconds."""
_MOST_SEPARATE_LOADS = 13
_BATCH_FIGURES = 100_000

Law = dict[float, complex]
"""The probability of each capacity."""


class _Link(NamedTuple):
    """An arc whose capacity is random."""

    arc: Arc
    """Its outages are aggregates that are not decided yet."""
    law: int
    """The number of the law of its capacity."""


_Graph = tuple[_Link, ...]


def _beyond() -> ProjectError:
    return refusal(
        "limit", Phrase("the scheme has too many different states for the exact analysis; choose order 2 or 3")
    )


def _sorting_key(link: _Link) -> tuple[int, int, bool, int, list[int]]:
    arc = link.arc
    return arc.tail, arc.head, arc.one_way, link.law, sorted(arc.outages)


def _within_reach(links: list[_Link], starts: Iterable[int], *, against_flow: bool) -> list[_Link]:
    """The links that power from the starts can reach or, against the flow, that can bring power to them."""
    neighbours = defaultdict(list)
    for arc, _ in links:
        if not arc.one_way or not against_flow:
            neighbours[arc.tail].append(arc.head)
        if not arc.one_way or against_flow:
            neighbours[arc.head].append(arc.tail)

    reached = reached_from(neighbours, starts)
    return [link for link in links if link.arc.tail in reached and link.arc.head in reached]


class Exact:
    """The sums over all states of repairs, by series and parallel reduction and by factoring on what is left.

    Each law of capacity is made once, and is known by its number, so that equal graphs compare as equal.
    """

    def __init__(self, graph: CapacityGraph, demand: Demand, progress: Progress) -> None:
        if graph.is_dc:
            raise refusal("dc-flow", Phrase("the DC load flow works with orders 1 to 3"), None, "settings.power_flow")
        self._graph = graph
        self._demand = demand
        self._progress = progress
        self._terminals = len(graph.loads) + 1
        self._effort = 0.0

        self._is_timed = not any(math.isnan(aggregate.frequency) for aggregate in graph.aggregates)
        self._down = [
            complex(aggregate.probability, _TINY * aggregate.frequency if self._is_timed else 0)
            for aggregate in graph.aggregates
        ]
        """The probability that each aggregate is out."""

        self._laws: list[Law] = []
        self._made: dict[object, int] = {}
        self._ample = demand.whole_mw or 1.0
        """No capacity counts for more than the whole demand."""

    def _spend(self, effort: float) -> None:
        self._effort += effort
        if self._effort > _MOST_EFFORT:
            raise _beyond()
        self._progress(self._effort / _MOST_EFFORT)

    def _law(self, key: object, make: Callable[[], Law]) -> int:
        """The number of the law that ``key`` names. It is made if it is new."""
        if key not in self._made:
            law = make()
            if len(law) == 1 and not isinstance(key, float):
                # A capacity that is certain has one number, however it came about.
                self._made[key] = self._fixed(*law)
            else:
                self._made[key] = len(self._laws)
            self._laws.append(law)
        return self._made[key]

    def _fixed(self, capacity_mw: float) -> int:
        capacity_mw = float(min(capacity_mw, self._ample))
        return self._law(capacity_mw, lambda: {capacity_mw: 1})

    def _combined(self, operation: Callable[[float, float], float], first: int, second: int) -> int:
        """The law of the sum, or of the least, of two independent capacities."""

        def make() -> Law:
            law: Law = defaultdict(complex)
            for first_mw, first_chance in self._laws[first].items():
                self._spend(len(self._laws[second]) / 20)
                for second_mw, second_chance in self._laws[second].items():
                    law[min(round(operation(first_mw, second_mw), 9), self._ample)] += first_chance * second_chance
            return law

        return self._law((operation, *sorted((first, second))), make)

    def _failing(self, law: int, aggregate: int) -> int:
        """The law in series with an aggregate, which passes all or nothing."""
        down = self._down[aggregate]
        return self._combined(min, law, self._law(("out", aggregate), lambda: {0.0: down, self._ample: 1 - down}))

    def _simplified(self, links: list[_Link]) -> _Graph:
        """Reduced as far as it will go, and in a fixed order."""
        last_size = -1
        while (size := sum(1 + len(link.arc.outages) for link in links)) != last_size:
            last_size = size
            self._spend(len(links))
            links = _within_reach(links, [SUPPLY], against_flow=False)
            links = _within_reach(links, range(1, self._terminals), against_flow=True)
            links = self._merged(self._with_lone_outages_in_laws(links))
        return tuple(sorted(links, key=_sorting_key))

    def _with_lone_outages_in_laws(self, links: list[_Link]) -> list[_Link]:
        """An aggregate that touches only one link is independent of the others, and becomes part of its law."""
        uses = Counter(outage for link in links for outage in link.arc.outages)
        for place, (arc, law) in enumerate(links):
            if lone := [outage for outage in arc.outages if uses[outage] == 1]:
                for outage in sorted(lone):
                    law = self._failing(law, outage)
                links[place] = _Link(arc._replace(outages=arc.outages.difference(lone)), law)
        return links

    def _merged(self, links: list[_Link]) -> list[_Link]:
        # In parallel, capacities add.
        laws: dict[Arc, int] = {}
        for arc, law in links:
            if not arc.one_way and arc.tail > arc.head:
                arc = arc._replace(tail=arc.head, head=arc.tail)
            laws[arc] = self._combined(add, laws[arc], law) if arc in laws else law

        arcs_at = defaultdict(list)
        for arc in laws:
            arcs_at[arc.tail].append(arc)
            arcs_at[arc.head].append(arc)

        # In series, the least capacity counts. A dead end is dropped.
        chains = []
        for vertex, arcs in arcs_at.items():
            if vertex >= self._terminals and len(arcs) <= 2 and all(arc in laws for arc in arcs):
                chain_laws = [laws.pop(arc) for arc in arcs]
                if len(arcs) == 2 and (joined := in_series(arcs[0], arcs[1], vertex)):
                    chains.append(_Link(joined, self._combined(min, *chain_laws)))
        return [_Link(arc, law) for arc, law in laws.items()] + chains

    def _outcome(self, links: _Graph, *, at_best: bool) -> Outcome:
        """With all that is not decided yet at its best, or at its worst."""
        self._spend(2 * len(links) + 8)
        if at_best:
            arcs = [arc._replace(capacity_mw=max(self._laws[law])) for arc, law in links]
        else:
            arcs = [arc._replace(capacity_mw=min(self._laws[law])) for arc, law in links if not arc.outages]
        flow = MaximumFlow(arcs, self._graph.vertex_count, self._demand.whole_mw)
        outcome, _ = solve(flow, self._demand, frozenset())
        return outcome

    def _is_random(self, law: int) -> bool:
        return len(self._laws[law]) > 1

    def _size(self, links: _Graph) -> int:
        """The number of its links, and of all that is still to be decided on them."""
        outages = sum(len(link.arc.outages) for link in links)
        random_links = [link for link in links if self._is_random(link.law)]
        return len(links) + outages + len(random_links)

    def _branches(self, links: _Graph) -> Iterator[tuple[list[_Link], complex]]:
        """The formula of total probability: the graph under each hypothesis, with the probability of that."""
        # The aggregate that touches the most links is either out or at work.
        if uses := Counter(outage for link in links for outage in link.arc.outages):
            chosen = max(sorted(uses), key=lambda outage: uses[outage])
            if_out = [link for link in links if chosen not in link.arc.outages]
            yield if_out, self._down[chosen]
            if_at_work = [_Link(arc._replace(outages=arc.outages - {chosen}), law) for arc, law in links]
            yield if_at_work, 1 - self._down[chosen]
            return

        # With no shared aggregates left, the first link of random capacity takes each of its values.
        place = next(place for place, link in enumerate(links) if self._is_random(link.law))
        arc, law = links[place]
        for capacity_mw, chance in self._laws[law].items():
            branch = list(links)
            if capacity_mw:
                branch[place] = _Link(arc, self._fixed(capacity_mw))
            else:
                del branch[place]
            yield branch, chance

    def _start(self) -> _Graph:
        outages: dict[int, set[int]] = defaultdict(set)
        for number, aggregate in enumerate(self._graph.aggregates):
            for place in aggregate.arcs:
                outages[place].add(number)

        links = []
        for place, arc in enumerate(self._graph.arcs):
            bare_arc = Arc(arc.tail, arc.head, arc.one_way, 0.0, frozenset(outages[place]))
            links.append(_Link(bare_arc, self._fixed(arc.capacity_mw)))
        graph = self._simplified(links)

        # Each load that can be cut off alone doubles the number of outcomes.
        separate_loads = {arc.head for arc, law in graph if arc.head < self._terminals and 0 in self._laws[law]}
        if len(separate_loads) > _MOST_SEPARATE_LOADS:
            raise _beyond()
        return graph

    def tally(self) -> Tally:
        """The largest graphs go first, so that equal remainders meet before they are solved."""
        tally = Tally(self._demand)
        turn = count()
        start = self._start()
        waiting: dict[_Graph, complex] = {start: 1}
        heap = [(0, next(turn), start)]
        settled: list[tuple[Outcome, complex]] = []
        while heap:
            _, _, links = heapq.heappop(heap)
            weight = waiting.pop(links)

            # If the best and the worst case agree, so do all the states between them.
            best = self._outcome(links, at_best=True)
            is_open = any(arc.outages or self._is_random(law) for arc, law in links)
            if not is_open or best.key == self._outcome(links, at_best=False).key:
                settled.append((best, weight))
                if len(settled) * self._demand.power_mw.size > _BATCH_FIGURES:
                    self._add_settled(tally, settled)
                continue

            for branch, chance in self._branches(links):
                rest = self._simplified(branch)
                if rest not in waiting:
                    heapq.heappush(heap, (-self._size(rest), next(turn), rest))
                waiting[rest] = waiting.get(rest, 0) + weight * chance
        self._add_settled(tally, settled)
        return tally

    def _add_settled(self, tally: Tally, settled: list[tuple[Outcome, complex]]) -> None:
        """Empties the list into the tally."""
        if settled:
            weights = np.array([weight for _, weight in settled], complex)
            frequency = weights.imag / _TINY if self._is_timed else np.full(len(weights), math.nan)
            tally.add(stacked([outcome for outcome, _ in settled]), weights.real, frequency)
            settled.clear()
