"""Goes through the states with up to so many aggregates out."""

import heapq
import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, count
from typing import NamedTuple

from reldesk.i18n import CountPhrase
from reldesk.methods import overlap
from reldesk.methods.states.durations import Durations
from reldesk.methods.states.flow import Allocation, MaximumFlow
from reldesk.methods.states.graph import Aggregate, CapacityGraph, Work
from reldesk.methods.states.outcomes import Demand, Outcome, solve
from reldesk.methods.states.tally import Tally
from reldesk.model.problems import refusal
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress

MOST_LISTED = 300
_MOST_STATES = 3_000_000
_MOST_DURING_WORK = 2
"""Repairs that overlap planned work."""

_MOST_REMEMBERED = 20_000


class Solved(NamedTuple):
    """What the loads lack with some arcs out, and the flows that lead to it."""

    outcome: Outcome
    allocation: Allocation


class StateRow(NamedTuple):
    """One state in the table of states. An unknown figure is NaN."""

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
        return (
            *(label for aggregate in self.out for label in aggregate.elements),
            *(self.work.elements if self.work else ()),
        )


def state_count(graph: CapacityGraph, order: int, *, with_works: bool = True) -> int:
    counts = [math.comb(len(graph.aggregates), size) for size in range(order + 1)]
    works = len({work.arcs for work in graph.works}) if with_works else 0
    return sum(counts) + works * sum(counts[: min(order, _MOST_DURING_WORK + 1)])


def _probability_beyond(aggregates: list[Aggregate], order: int) -> float:
    """Summed, and not taken from 1, so that it is right however small it is."""
    exactly = [1.0] + [0.0] * order
    beyond = 0.0
    for aggregate in aggregates:
        q = aggregate.probability
        beyond += exactly[-1] * q
        exactly = [same * (1 - q) + fewer * q for same, fewer in zip(exactly, [0.0, *exactly], strict=False)]
    return beyond


def _flow_for(graph: CapacityGraph, demand: Demand) -> MaximumFlow:
    if graph.is_dc:
        # SciPy's optimiser is slow to import.
        from reldesk.methods.states.dc_flow import DcFlow

        return DcFlow(graph.arcs, graph.vertex_count, demand.whole_mw)
    return MaximumFlow(graph.arcs, graph.vertex_count, demand.whole_mw)


class Enumeration:
    """The states of up to ``order`` outages, each solved and added to the sums.

    One kind of planned work at a time is laid over the states of repairs, and is a state only where it tells.
    """

    def __init__(self, graph: CapacityGraph, demand: Demand, order: int, *, with_works: bool = True) -> None:
        self._graph = graph
        self._demand = demand
        self.order = order
        self._most_during_work = min(order - 1, _MOST_DURING_WORK)
        self.durations = Durations(graph.project, demand)

        self._works: dict[frozenset[int], list[Work]] = {}
        """By the arcs that they take away."""
        if with_works:
            for work in graph.works:
                self._works.setdefault(work.arcs, []).append(work)

        self._flow = _flow_for(graph, demand)
        self._beyond = lru_cache(_MOST_REMEMBERED)(self._unplanned)
        self._solved: dict[frozenset[int], Solved] = {}
        self._alike: dict[bytes, Outcome] = {}
        """One outcome for each key, so that equal outcomes are the same object."""

        self._listed: list[tuple[float, int, StateRow]] = []
        self._turn = count()
        self.tally = Tally(demand)
        self.normal = self.solved(frozenset())
        self.singles: list[StateRow] = []
        self.with_deficit = 0

        self.beyond_order = _probability_beyond(graph.aggregates, order)
        """The probability of more outages than the order."""
        self.size = state_count(graph, order, with_works=with_works)
        if self.size > _MOST_STATES:
            message = CountPhrase(
                "order {order} has {count} state here; choose a lower order",
                "order {order} has {count} states here; choose a lower order",
                self.size,
                order=order,
            )
            raise refusal("limit", message)

    def solved(self, arcs_out: frozenset[int], *fewer: frozenset[int]) -> Solved:
        """The state with these arcs out. ``fewer`` are parts of them, solved already, which may spare the work."""
        if arcs_out in self._solved:
            return self._solved[arcs_out]

        # Losing arcs that carry nothing changes nothing.
        for part in fewer:
            used = self._solved[part].allocation.used
            if used is not None and used.isdisjoint(arcs_out):
                self._solved[arcs_out] = self._solved[part]
                return self._solved[arcs_out]

        outcome, allocation = self._superposed(arcs_out, fewer) or solve(self._flow, self._demand, arcs_out)
        self._solved[arcs_out] = Solved(self._alike.setdefault(outcome.key, outcome), allocation)
        return self._solved[arcs_out]

    def _superposed(
        self, arcs_out: frozenset[int], fewer: tuple[frozenset[int], ...]
    ) -> tuple[Outcome, Allocation] | None:
        """Outages whose deficits lie apart have the sum of their deficits, if their flows can be added."""
        if len(fewer) != 2 or len(self._demand.shares) > 1 or self.normal.outcome.whole_mw:
            return None
        first, first_allocation = self._solved[fewer[0]]
        second, second_allocation = self._solved[fewer[1]]
        for allocation in (first_allocation, second_allocation):
            if allocation.flows is None or allocation.used is None:
                return None

        are_apart = (
            first_allocation.behind.isdisjoint(second.short)
            and second_allocation.behind.isdisjoint(first.short)
            and first.short.isdisjoint(second.short)
        )
        if not are_apart:
            return None

        both = self._flow.superposed(arcs_out, self.normal.allocation.flows, first_allocation, second_allocation)
        if both is None:
            return None
        outcome = Outcome(self._demand, first.deficit_mw + second.deficit_mw, first.cut_off | second.cut_off)
        return outcome, both

    @property
    def rows(self) -> list[StateRow]:
        """The normal state, and then those with the most energy lost."""
        return [row for *_, row in sorted(self._listed, reverse=True)]

    def _list(self, row: StateRow) -> None:
        is_normal = not row.out and not row.work
        if is_normal or row.outcome.has_deficit:
            if not is_normal:
                self.with_deficit += 1
            weight = math.inf if is_normal else row.probability * (row.outcome.whole_mw + 1e-12)
            if len(self._listed) < MOST_LISTED:
                heapq.heappush(self._listed, (weight, -next(self._turn), row))
            elif weight > self._listed[0][0]:
                heapq.heapreplace(self._listed, (weight, -next(self._turn), row))

    def run(self, progress: Progress) -> float:
        """Gives a bound on the probability that is left unexamined."""
        aggregates = self._graph.aggregates
        all_up = math.prod(1 - aggregate.probability for aggregate in aggregates)
        done = 0
        failure_rate = sum(aggregate.frequency / (1 - aggregate.probability) for aggregate in aggregates)
        without_works = 0.0
        for size in range(self.order + 1):
            for out in combinations(aggregates, size):
                progress(done / self.size)
                known = len(self._solved)

                # The outages are independent. A state is left by a repair of what is out, or a failure of what works.
                probability = all_up * math.prod(
                    aggregate.probability / (1 - aggregate.probability) for aggregate in out
                )
                leaving = failure_rate + sum(
                    aggregate.repair_rate - aggregate.frequency / (1 - aggregate.probability) for aggregate in out
                )
                self._examine(out, probability, probability * leaving, progress, done / self.size)

                done += 1
                if size <= self._most_during_work:
                    done += len(self._works)
                else:
                    without_works += probability
                self._forget(known if size == self.order > 1 else None)
        self.tally.flush()

        planned = min(1.0, sum(work.probability for works in self._works.values() for work in works))
        return min(1.0, self.beyond_order + without_works * planned)

    def outcome_of(self, out: Iterable[Aggregate]) -> Outcome:
        return self.solved(_arcs(tuple(out))).outcome

    def add_sample(self, out: tuple[Aggregate, ...], weight: float) -> Outcome:
        """Counts a state beyond the order, which stands for that much probability."""
        outcome = self.outcome_of(out)
        if outcome.has_deficit:
            parts = _after_each_repair(out)
            for arcs in parts:
                self.solved(arcs)
            self._count_entries(out, outcome, weight, parts)
            self._time(out, outcome, weight, parts)
        self.tally.add(outcome, weight)
        return outcome

    def _count_entries(
        self, out: tuple[Aggregate, ...], outcome: Outcome, chance: float, parts: list[frozenset[int]]
    ) -> None:
        """In the steady state, a failure leads into a state as often as its repair leads out of it."""
        for aggregate, part in zip(out, parts, strict=True):
            repaired = self._solved[part].outcome
            self.tally.enter(chance * aggregate.repair_rate, outcome, repaired)
            if self._graph.is_dc:
                # A line that comes back may close a loop, and so begin an overload.
                self.tally.enter(chance * aggregate.repair_rate, repaired, outcome)

    def _time(
        self,
        out: tuple[Aggregate, ...],
        outcome: Outcome,
        chance: float,
        parts: list[frozenset[int]],
        work: Work | None = None,
    ) -> None:
        """Notes how long the state's interruptions last, if some load's damage depends on that."""
        if self.durations.bounds_h and outcome.has_deficit:
            endings = [
                (aggregate.repairs, self._solved[part].outcome) for aggregate, part in zip(out, parts, strict=True)
            ]
            if work:
                endings.append((((1.0, work.duration_h),), self._solved[_arcs(out)].outcome))
            self.durations.add(outcome, chance, endings)

    def _forget(self, known: int | None) -> None:
        """The largest states are parts of no others, so they need no place once memory is short."""
        while known is not None and len(self._solved) > max(known, _MOST_REMEMBERED):
            self._solved.popitem()
        if len(self._alike) > _MOST_REMEMBERED:
            self._alike = {self.normal.outcome.key: self.normal.outcome}

    def _examine(
        self, out: tuple[Aggregate, ...], chance: float, frequency: float, tick: Progress, done: float
    ) -> None:
        parts = _after_each_repair(out)
        outcome, allocation = self.solved(_arcs(out), *parts)
        self._count_entries(out, outcome, chance, parts)

        # The time in which planned work makes the state worse is counted there, and not here.
        left = chance
        if len(out) <= self._most_during_work:
            for row in self._during_works(out, chance, parts):
                tick(done)
                self._list(row)
                if out:
                    left -= row.probability

        self.tally.add(outcome, left)
        self._time(out, outcome, left, parts)
        row = StateRow(out, None, max(0.0, left), frequency, outcome, allocation.limiters)
        self._list(row)
        if len(out) == 1:
            self.singles.append(row)

    def _during_works(
        self, out: tuple[Aggregate, ...], chance: float, parts: list[frozenset[int]]
    ) -> Iterator[StateRow]:
        arcs_out = _arcs(out)
        normal = self.normal.outcome
        alone = self._solved[arcs_out].outcome
        overlaps: dict[float, tuple[float, float]] = {}
        for arcs, works in self._works.items():
            earlier = [part | arcs for part in parts]
            outcome, allocation = self.solved(arcs_out | arcs, arcs_out, *earlier)

            # Planned work by itself.
            if not out:
                for work in works:
                    self.tally.add_planned(outcome, normal, work.probability, work.rate)
                    if outcome is not normal:
                        yield StateRow(out, work, work.probability, work.rate, outcome, allocation.limiters)
                continue

            # Repairs during the work count only if they then do more harm than they do alone.
            if outcome is alone:
                continue
            unplanned = self._beyond(outcome, self._solved[arcs].outcome)
            if unplanned.key == alone.key:
                continue
            for work in works:
                if work.duration_h not in overlaps:
                    overlaps[work.duration_h] = self._overlap(out, work)
                share, rate = overlaps[work.duration_h]
                probability = chance * work.probability * share
                frequency = chance * work.probability * rate
                self.tally.add(unplanned, probability)
                self._time(out, unplanned, probability, earlier, work)
                self.tally.enter(frequency, unplanned, alone, *(self._solved[part].outcome for part in earlier))
                yield StateRow(out, work, probability, frequency, outcome, allocation.limiters)

    def _unplanned(self, outcome: Outcome, planned: Outcome) -> Outcome:
        unplanned = outcome.beyond(planned, self.normal.outcome)
        return self._alike.setdefault(unplanned.key, unplanned)

    def _overlap(self, out: tuple[Aggregate, ...], work: Work) -> tuple[float, float]:
        """Work never begins during a repair. Against independent outages: the probability, and the rate of entry."""
        is_exponential = self._graph.project.settings.planned_overlap == "exponential"
        if len(out) == 1:
            within_work = 0.0
            for probability, repair_h in out[0].repairs:
                within_work += probability * overlap.share_within_work(repair_h, work.duration_h, is_exponential)
            share = within_work / sum(probability for probability, _ in out[0].repairs)
            rate = out[0].repair_rate
        else:
            # Both figures are per unit of the outages' probabilities, so each q is 1 and each ω = q/T is 1/T.
            repairs = [
                overlap.Repairs(aggregate.repair_rate, 1.0, HOURS_PER_YEAR / aggregate.repair_rate) for aggregate in out
            ]
            planned = overlap.Works(1.0, work.duration_h)
            share = overlap.share_during_work(repairs, planned, is_exponential)
            rate = overlap.rate_during_work(repairs, planned, is_exponential)
        return 1.0 if math.isnan(share) else share, rate


def _after_each_repair(out: tuple[Aggregate, ...]) -> list[frozenset[int]]:
    """The arcs that are still out."""
    return [_arcs(out[:place] + out[place + 1 :]) for place in range(len(out))]


def _arcs(out: tuple[Aggregate, ...]) -> frozenset[int]:
    return out[0].arcs if len(out) == 1 else frozenset().union(*[aggregate.arcs for aggregate in out])
