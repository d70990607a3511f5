"""All states of repairs, exactly: capacities in series and in parallel are merged, and what is left is decomposed.

A probability is a complex number whose tiny imaginary part is its rate of change under failures and repairs. Products
and sums carry that along, and for a set of states it is the frequency of entering the set.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import count
from operator import add
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.states.flow import MaximumFlow
from reldesk.methods.states.graph import SUPPLY, Arc, CapacityGraph, in_series
from reldesk.methods.states.outcomes import Demand, Outcome, solve
from reldesk.methods.states.tally import Tally
from reldesk.model.problems import ProjectError, refusal
from reldesk.progress import Progress

_TINY = 1e-40
_MOST_EFFORT = 1_200_000
"""Arcs visited: a few seconds."""
_MOST_SEPARATE_LOADS = 13

Law = dict[float, complex]
"""The probability of each capacity."""


class _Link(NamedTuple):
    arc: Arc
    """Its outages are aggregates that are not decided yet."""
    law: int


_Graph = tuple[_Link, ...]


def _beyond() -> ProjectError:
    return refusal(
        "limit", Phrase("the scheme has too many different states for the exact analysis; choose order 2 or 3")
    )


class Exact:
    def __init__(self, graph: CapacityGraph, demand: Demand, progress: Progress) -> None:
        if graph.is_dc:
            raise refusal("dc-flow", Phrase("the DC load flow works with orders 1 to 3"), None, "settings.power_flow")
        self._graph, self._demand, self._progress = graph, demand, progress
        self._terminals, self._effort = len(graph.loads) + 1, 0.0
        self._is_timed = not any(math.isnan(one.frequency) for one in graph.aggregates)
        self._down = [
            complex(one.probability, _TINY * one.frequency if self._is_timed else 0) for one in graph.aggregates
        ]
        self._laws: list[Law] = []
        self._made: dict[object, int] = {}
        self._ample = demand.whole_mw or 1.0

    def _spend(self, effort: float) -> None:
        self._effort += effort
        if self._effort > _MOST_EFFORT:
            raise _beyond()
        self._progress(self._effort / _MOST_EFFORT)

    def _law(self, key: object, make: Callable[[], Law]) -> int:
        if key not in self._made:
            law = make()
            self._made[key] = self._fixed(*law) if len(law) == 1 and not isinstance(key, float) else len(self._laws)
            self._laws.append(law)
        return self._made[key]

    def _fixed(self, capacity_mw: float) -> int:
        capacity_mw = float(min(capacity_mw, self._ample))
        return self._law(capacity_mw, lambda: {capacity_mw: 1})

    def _combined(self, how: Callable[[float, float], float], first: int, second: int) -> int:
        def make() -> Law:
            law: Law = defaultdict(complex)
            for one, chance in self._laws[first].items():
                self._spend(len(self._laws[second]) / 20)
                for other, its in self._laws[second].items():
                    law[min(round(how(one, other), 9), self._ample)] += chance * its
            return law

        return self._law((how, *sorted((first, second))), make)

    def _failing(self, law: int, aggregate: int) -> int:
        down = self._down[aggregate]
        return self._combined(min, law, self._law(("out", aggregate), lambda: {0.0: down, self._ample: 1 - down}))

    def _simplified(self, links: list[_Link]) -> _Graph:
        size = -1
        while size != (size := sum(1 + len(link.arc.outages) for link in links)):
            self._spend(len(links))
            links = self._merged(self._useful(links))
        return tuple(sorted(links, key=lambda link: (link.arc[:3], link.law, sorted(link.arc.outages))))

    def _useful(self, links: list[_Link]) -> list[_Link]:
        """Those between the supply and a load; an aggregate that touches only one of them becomes part of its law."""
        for starts, way in (([SUPPLY], 1), (list(range(1, self._terminals)), -1)):
            onward = defaultdict(list)
            for arc, _ in links:
                tail, head = (arc.tail, arc.head)[::way]
                onward[tail].append(head)
                if not arc.one_way:
                    onward[head].append(tail)
            seen = set(starts)
            for vertex in starts:
                starts += (fresh := set(onward[vertex]) - seen)
                seen |= fresh
            links = [link for link in links if link.arc.tail in seen and link.arc.head in seen]
        uses = Counter(outage for link in links for outage in link.arc.outages)
        for place, (arc, law) in enumerate(links):
            if own := [outage for outage in arc.outages if uses[outage] == 1]:
                for outage in sorted(own):
                    law = self._failing(law, outage)
                links[place] = _Link(arc._replace(outages=arc.outages.difference(own)), law)
        return links

    def _merged(self, links: list[_Link]) -> list[_Link]:
        laws: dict[Arc, int] = {}
        for arc, law in links:
            if not arc.one_way and arc.tail > arc.head:
                arc = arc._replace(tail=arc.head, head=arc.tail)
            laws[arc] = self._combined(add, laws[arc], law) if arc in laws else law
        at = defaultdict(list)
        for arc in laws:
            at[arc.tail].append(arc)
            at[arc.head].append(arc)
        chains = []
        for vertex, arcs in at.items():
            if vertex >= self._terminals and len(arcs) <= 2 and all(arc in laws for arc in arcs):
                own = [laws.pop(arc) for arc in arcs]
                if len(arcs) == 2 and (joined := in_series(arcs[0], arcs[1], vertex)):
                    chains.append(_Link(joined, self._combined(min, *own)))
        return [*(_Link(*pair) for pair in laws.items()), *chains]

    def _outcome(self, links: _Graph, best: bool) -> Outcome:
        self._spend(2 * len(links) + 8)
        pick = max if best else min
        arcs = [arc._replace(capacity_mw=pick(self._laws[law])) for arc, law in links if best or not arc.outages]
        return solve(MaximumFlow(arcs, self._graph.vertex_count, self._demand.whole_mw), self._demand, frozenset())[0]

    def _branches(self, links: _Graph) -> Iterator[tuple[list[_Link], complex]]:
        if uses := Counter(outage for link in links for outage in link.arc.outages):
            chosen = max(sorted(uses), key=uses.__getitem__)
            yield [link for link in links if chosen not in link.arc.outages], self._down[chosen]
            yield (
                [_Link(arc._replace(outages=arc.outages - {chosen}), law) for arc, law in links],
                1 - self._down[chosen],
            )
            return
        place = max(range(len(links)), key=lambda place: len(self._laws[links[place].law]) > 1)
        for capacity_mw, chance in self._laws[links[place].law].items():
            fixed = [_Link(links[place].arc, self._fixed(capacity_mw))] if capacity_mw else []
            yield [*links[:place], *fixed, *links[place + 1 :]], chance

    def _start(self) -> _Graph:
        outages: dict[int, set[int]] = defaultdict(set)
        for number, aggregate in enumerate(self._graph.aggregates):
            for place in aggregate.arcs:
                outages[place].add(number)
        links = self._simplified(
            [
                _Link(
                    Arc(arc.tail, arc.head, arc.one_way, 0.0, frozenset(outages[place])), self._fixed(arc.capacity_mw)
                )
                for place, arc in enumerate(self._graph.arcs)
            ]
        )
        # Each load that can be cut off alone doubles the number of outcomes.
        if (
            len({arc.head for arc, law in links if arc.head < self._terminals and 0 in self._laws[law]})
            > _MOST_SEPARATE_LOADS
        ):
            raise _beyond()
        return links

    def tally(self) -> Tally:
        """The largest graphs go first, so that equal remainders meet before they are solved."""
        tally, turn, start = Tally(self._demand), count(), self._start()
        waiting: dict[_Graph, complex] = {start: 1}
        heap = [(0, next(turn), start)]
        while heap:
            links = heapq.heappop(heap)[2]
            weight, best = waiting.pop(links), self._outcome(links, True)
            is_open = any(arc.outages or len(self._laws[law]) > 1 for arc, law in links)
            if not is_open or best.key == self._outcome(links, False).key:
                tally.add(best, weight.real)
                tally.enter(weight.imag / _TINY if self._is_timed else math.nan, best)
                continue
            for branch, chance in self._branches(links):
                if (rest := self._simplified(branch)) not in waiting:
                    size = sum(1 + len(arc.outages) + (len(self._laws[law]) > 1) for arc, law in rest)
                    heapq.heappush(heap, (-size, next(turn), rest))
                waiting[rest] = waiting.get(rest, 0) + weight * chance
        tally.flush()
        return tally
