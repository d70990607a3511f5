"""Plays failures that overlap, or that meet a device which fails on demand. A set of targets is a bit mask."""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reldesk.methods.damage import price_bounds_h
from reldesk.switching.events import NO_ELEMENT, NOTHING, Events
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import NO_WAIT, Transfers, Wait

SHORT, LONG, PLANNED, MOMENTARY = KINDS = range(4)
_MOST_REMEMBERED = 100_000

States = tuple[int, ...]
Failure = tuple[float, float, float, int]
Work = tuple[float, float, int]
Draws = dict[int, bool]
"""Which failures on demand occur, of those that one fault has called on so far."""


class Record(NamedTuple):
    kind: int
    targets: int
    interruptions: int
    hours: float


class _Waiting(NamedTuple):
    """Targets that a tie with a time of its own feeds after a failure."""

    targets: int
    dark_until: float
    fed_from: float
    switched: float


class Stage:
    def __init__(self, events: Events, seed: int) -> None:
        self.events, self.targets, self._restoration = events, Targets(events.network), Restoration(events)
        self.price_bounds_h = price_bounds_h(events.network.project)
        self._random = random.Random(seed)
        self.in_repair = lru_cache(_MOST_REMEMBERED)(self._in_repair)
        self.at_fault = lru_cache(_MOST_REMEMBERED)(self._at_fault)
        self.in_dead_time = lru_cache(_MOST_REMEMBERED)(self._in_dead_time)
        self.waits = lru_cache(_MOST_REMEMBERED)(self._waits)
        self._transfers = Transfers(events, self.targets)

    def _lost(self, scenario: Scenarios, level: int) -> int:
        return _as_targets(self.targets.lost(scenario.de_energised(level)))

    def _waits(self, states: States) -> list[tuple[Wait, int]]:
        """The targets by how long they wait for ties, should these states leave them dark until switching."""
        count = len(self.targets.ids)
        if not self._transfers.times_h:
            return [(NO_WAIT, (1 << count) - 1)]
        repair_of = {state: self.events.states[state].repair for state in states}
        faults = {state: 1 for state, repair in repair_of.items() if repair != NOTHING}
        following = {repair_of[fault]: 1 for fault in faults}
        others = {state: 1 for state in states if state not in faults}
        found = self._transfers.sorted_by_wait(Lost([0, count], [1]), 1, [faults], [following], [others])
        return [(wait, _as_targets(waiting)) for wait, waiting in found]

    def _in_repair(self, repairs: States) -> int:
        return self._lost(Scenarios(self.events, 1, [dict.fromkeys(repairs, 1)]), MANUAL)

    def _in_dead_time(self, states: States) -> int:
        """Who is dark before any transfer or reclosing."""
        if not self.events.has_automation:
            return 0
        scenario = Scenarios(self.events, 1, [dict.fromkeys(states, 1)])
        return _as_targets(self.targets.lost(scenario.de_energised_in_dead_time()))

    def _blinking(self, drawn: States, fresh: int, earlier: States) -> int:
        """Who loses supply at the moment of the fresh fault. The earlier faults have had their dead time."""
        alone = tuple(state for state in drawn if state == fresh or state not in earlier)
        return self.in_dead_time(alone) & ~self.in_dead_time(tuple(state for state in alone if state != fresh))

    def _at_fault(self, states: States) -> tuple[int, list[tuple[int, float]]]:
        """Who is dark after automation, and the failures on demand that could follow, stuck devices first."""
        scenario, events = Scenarios(self.events, 1, [dict.fromkeys(states, 1)]), self.events
        demands = dict.fromkeys(state for state, _ in scenario.demands() if state not in states)
        ranked = sorted(demands, key=lambda state: events.states[state].stuck == NO_ELEMENT)
        return self._lost(scenario, AUTOMATIC), [(state, events.demand_probability(state)) for state in ranked]

    def _drawn(self, faults: States, repairs: States, draws: Draws, pick: float) -> States:
        """With the switching for the repairs, and the devices that fail on demand."""
        states = faults
        if repairs:
            choices = self._restoration.choices(*repairs)
            states = (*faults, *repairs, choices[int(pick * len(choices))])
        while True:
            _, demands = self.at_fault(states)
            for state, probability in demands:
                if state not in draws:
                    draws[state] = self._random.random() < probability
                if draws[state]:
                    states = (*states, state)
                    break
            else:
                return states

    def play(self, failures: Sequence[Failure], works: Sequence[Work], draws: Draws) -> Iterator[Record]:
        """Kinds of work that would matter to each other are never planned together, so each is taken by itself.

        Under the exponential overlap, work that a failure strikes takes its full time from then.
        """
        if self.events.network.project.settings.planned_overlap == "exponential":
            works = [(start, end + max(0.0, failures[0][0] - start), state) for start, end, state in works]
        times = {time for failure in failures for time in failure[:3]}
        last, states, pick = max(times), self.events.states, self._random.random()
        times.update(end for _, end, _ in works if end < last)
        times.update(start for start, _, _ in works if start > failures[0][0])
        transfer_times = (failure[0] + time_h for failure in failures for time_h in self._transfers.times_h)
        times.update(time for time in transfer_times if time < last)
        starts = {failure[0] for failure in failures}
        waiting: list[_Waiting] = []
        was_short = was_long = 0
        for now, then in pairwise(sorted(times)):
            active = [failure for failure in failures if failure[0] <= now < failure[2]]
            faults = tuple(state for _, switched, _, state in active if now < switched)
            repairs = [states[state].repair for _, switched, _, state in active if now >= switched]
            mended = [states[state].repair for state in faults]
            short = long = blinking = 0
            for work in {state for start, end, state in works if start <= now < end} or (NOTHING,):
                out = tuple(sorted({*repairs, work} - {NOTHING}))
                dark = self.in_repair(tuple(sorted({*out, *mended})))
                long |= dark & ~self.in_repair((work,))
                if faults:
                    drawn = self._drawn(faults, out, draws, pick)
                    tripped = self.at_fault(drawn)[0] & ~dark
                    short |= tripped
                    if now in starts:
                        waiting += self._waiting(drawn, tripped & ~was_short, active[-1])
                        blinking |= self._blinking(drawn, active[-1][3], faults) & ~dark
            for one in waiting:
                if now < one.dark_until:
                    short |= one.targets
                if one.fed_from <= now < one.switched:
                    short &= ~one.targets
            short &= ~long
            if momentary := blinking & ~(short | long | was_short | was_long):
                yield Record(MOMENTARY, momentary, 1, 0.0)
            if not faults:
                draws = {}
            for kind, dark, fresh in ((SHORT, short, short & ~(was_short | was_long)), (LONG, long, long & ~was_long)):
                if fresh:
                    yield Record(kind, fresh, 1, 0.0)
                if dark:
                    yield Record(kind, dark, 0, then - now)
            was_short, was_long = short, long

    def _waiting(self, states: States, targets: int, failure: Failure) -> Iterator[_Waiting]:
        start, switched, repaired, _ = failure
        for wait, own in self.waits(states):
            if wait != NO_WAIT:
                yield _Waiting(own & targets, min(start + wait.least_h, repaired), start + wait.most_h, switched)


def _as_targets(lost: Lost) -> int:
    runs = zip(pairwise(lost.starts), lost.masks, strict=True)
    return sum((1 << end) - (1 << start) for (start, end), mask in runs if mask)
