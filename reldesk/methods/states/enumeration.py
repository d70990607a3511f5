"""Goes through the states with up to so many aggregates out."""

import heapq
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, count
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.states.flow import Allocation, MaximumFlow
from reldesk.methods.states.graph import Aggregate, CapacityGraph, Work
from reldesk.methods.states.outcomes import Demand, Outcome, solve
from reldesk.methods.states.tally import Tally
from reldesk.model.problems import refusal
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress

MOST_LISTED = 300
_MOST_STATES = 3_000_000

Solved = tuple[Outcome, Allocation]


class StateRow(NamedTuple):
    """An unknown figure is NaN."""

    out: tuple[Aggregate, ...]
    work: Work | None
    probability: float
    frequency: float
    outcome: Outcome
    limiters: tuple[str, ...]

    @property
    def duration_h(self) -> float:
        return HOURS_PER_YEAR * self.probability / self.frequency if self.frequency else math.nan

    @property
    def elements(self) -> tuple[str, ...]:
        return (*(label for one in self.out for label in one.elements), *(self.work.elements if self.work else ()))


class Enumeration:
    """One kind of planned work at a time is laid over the states of repairs, and is a state only where it tells."""

    def __init__(self, graph: CapacityGraph, demand: Demand, order: int, *, with_works: bool = True) -> None:
        self._graph, self._demand, self._order = graph, demand, order
        self._works: dict[frozenset[int], list[Work]] = {}
        for work in graph.works if with_works else ():
            self._works.setdefault(work.arcs, []).append(work)
        self._beyond = lru_cache(20_000)(self._unplanned)
        if graph.is_dc:
            from reldesk.methods.states.dc_flow import DcFlow
        self._flow = (DcFlow if graph.is_dc else MaximumFlow)(graph.arcs, graph.vertex_count, demand.whole_mw)
        self._solved: dict[frozenset[int], Solved] = {}
        self._alike: dict[bytes, Outcome] = {}
        self._listed: list[tuple[float, int, StateRow]] = []
        self._turn = count()
        self.tally = Tally(demand)
        self.normal = self.solved(frozenset())
        self.singles: list[StateRow] = []
        self.with_deficit = 0
        size = len(graph.aggregates)
        self.size = sum(math.comb(size, k) * (1 + len(self._works) * (k < order)) for k in range(order + 1))
        if self.size > _MOST_STATES:
            message = Phrase(
                "order {order} has {count} states here; choose a lower order", order=order, count=self.size
            )
            raise refusal("limit", message)

    def solved(self, dead: frozenset[int], *fewer: frozenset[int]) -> Solved:
        """Losing arcs that carry nothing changes nothing."""
        if dead not in self._solved:
            for other in fewer:
                if (used := self._solved[other][1].used) is not None and used.isdisjoint(dead):
                    self._solved[dead] = self._solved[other]
                    return self._solved[dead]
            outcome, allocation = self._superposed(dead, fewer) or solve(self._flow, self._demand, dead)
            self._solved[dead] = self._alike.setdefault(outcome.key, outcome), allocation
        return self._solved[dead]

    def _superposed(self, dead: frozenset[int], fewer: tuple[frozenset[int], ...]) -> Solved | None:
        """Outages whose deficits lie apart have the sum of their deficits, if their flows can be added."""
        if len(fewer) != 2 or len(self._demand.shares) > 1 or self.normal[0].whole_mw:
            return None
        (one, first), (other, second) = (self._solved[part] for part in fewer)
        if first.flows is None or second.flows is None or first.used is None or second.used is None:
            return None
        if (
            not (first.behind.isdisjoint(other.short) and second.behind.isdisjoint(one.short))
            or one.short & other.short
        ):
            return None
        both = self._flow.superposed(dead, self.normal[1].flows, first, second)
        return both and (Outcome(self._demand, one.deficit_mw + other.deficit_mw, one.dark | other.dark), both)

    @property
    def rows(self) -> list[StateRow]:
        """The normal state, and then those with the most energy lost."""
        return [row for *_, row in sorted(self._listed, reverse=True)]

    def _list(self, row: StateRow) -> None:
        is_normal = not row.out and not row.work
        if is_normal or row.outcome.has_deficit:
            self.with_deficit += not is_normal
            weight = math.inf if is_normal else row.probability * (row.outcome.whole_mw + 1e-12)
            if len(self._listed) < MOST_LISTED:
                heapq.heappush(self._listed, (weight, -next(self._turn), row))
            elif weight > self._listed[0][0]:
                heapq.heapreplace(self._listed, (weight, -next(self._turn), row))

    def run(self, progress: Progress) -> float:
        """Gives a bound on the probability that is left unexamined."""
        aggregates = self._graph.aggregates
        all_up, done = math.prod(1 - one.probability for one in aggregates), 0
        failure_rate = sum(one.frequency / (1 - one.probability) for one in aggregates)
        last = 0.0
        for size in range(self._order + 1):
            last = 0.0
            for out in combinations(aggregates, size):
                progress(done / self.size)
                known = len(self._solved)
                probability = all_up * math.prod(one.probability / (1 - one.probability) for one in out)
                leaving = failure_rate + sum(one.repair_rate - one.frequency / (1 - one.probability) for one in out)
                self._examine(out, probability, probability * leaving, progress, done / self.size)
                last += probability
                done += 1 + len(self._works) * (size < self._order)
                self._forget(known if size == self._order > 1 else None)
        self.tally.flush()
        planned = min(1.0, sum(work.probability for works in self._works.values() for work in works))
        return min(1.0, max(0.0, 1 - self.tally.examined) + last * planned)

    def _forget(self, known: int | None) -> None:
        """The largest states are parts of no others, so they need no place once memory is short."""
        while known is not None and len(self._solved) > max(known, 20_000):
            self._solved.popitem()
        if len(self._alike) > 20_000:
            self._alike = {self.normal[0].key: self.normal[0]}

    def _examine(
        self, out: tuple[Aggregate, ...], chance: float, frequency: float, tick: Progress, done: float
    ) -> None:
        dead, parts = _arcs(out), [_arcs(out[:place] + out[place + 1 :]) for place in range(len(out))]
        outcome, allocation = self.solved(dead, *parts)
        for one, part in zip(out, parts, strict=True):
            self.tally.enter(chance * one.repair_rate, outcome, self._solved[part][0])
        left = chance
        for row in self._during_works(out, chance, parts) if len(out) < self._order else ():
            tick(done)
            self._list(row)
            left -= row.probability if out else 0.0
        self.tally.add(outcome, left)
        self._list(row := StateRow(out, None, max(0.0, left), frequency, outcome, allocation.limiters))
        self.singles += [row] * (len(out) == 1)

    def _during_works(
        self, out: tuple[Aggregate, ...], chance: float, parts: list[frozenset[int]]
    ) -> Iterator[StateRow]:
        dead, normal = _arcs(out), self.normal[0]
        alone = self._solved[dead][0]
        overlaps: dict[float, tuple[float, float]] = {}
        for arcs, works in self._works.items():
            earlier = [part | arcs for part in parts]
            outcome, allocation = self.solved(dead | arcs, dead, *earlier)
            if not out:
                for work in works:
                    self.tally.add_planned(outcome, normal, work.probability, work.rate)
                    if outcome is not normal:
                        yield StateRow(out, work, work.probability, work.rate, outcome, allocation.limiters)
            elif outcome is not alone and (own := self._beyond(outcome, self._solved[arcs][0])).key != alone.key:
                for work in works:
                    if work.duration_h not in overlaps:
                        overlaps[work.duration_h] = self._overlap(out, work)
                    share, rate = overlaps[work.duration_h]
                    probability, frequency = chance * work.probability * share, chance * work.probability * rate
                    self.tally.add(own, probability)
                    self.tally.enter(frequency, own, alone, *(self._solved[part][0] for part in earlier))
                    yield StateRow(out, work, probability, frequency, outcome, allocation.limiters)

    def _unplanned(self, outcome: Outcome, planned: Outcome) -> Outcome:
        own = outcome.beyond(planned, self.normal[0])
        return self._alike.setdefault(own.key, own)

    def _overlap(self, out: tuple[Aggregate, ...], work: Work) -> tuple[float, float]:
        """Work never begins during a repair. Against independent outages: the probability, and the rate of entry."""

        def within(repair_h: float) -> float:
            if math.isnan(repair_h):
                return math.nan
            if self._graph.project.settings.planned_overlap == "exponential":
                return -repair_h * math.expm1(-work.duration_h / repair_h)
            return repair_h * work.duration_h / (repair_h + work.duration_h)

        if len(out) == 1:
            repairs = out[0].repairs
            share = sum(q * within(hours) / hours for q, hours in repairs) / sum(q for q, _ in repairs)
            rate = out[0].repair_rate
        else:
            first, second = (HOURS_PER_YEAR / one.repair_rate for one in out)
            entries = (within(first) + within(second)) / (first * second)
            share, rate = entries * within(first * second / (first + second)), entries * HOURS_PER_YEAR
        return 1.0 if math.isnan(share) else share, rate


def _arcs(out: tuple[Aggregate, ...]) -> frozenset[int]:
    return out[0].arcs if len(out) == 1 else frozenset().union(*[one.arcs for one in out])
