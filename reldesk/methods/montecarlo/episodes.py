"""Follows, moment by moment, failures that overlap or that meet a device which fails on demand.

An *episode* is a stretch of time throughout which something is under repair. Sets of targets are masks.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.methods.montecarlo.effects import Effects, States
from reldesk.methods.montecarlo.history import Failure, Work
from reldesk.switching.events import NOTHING
from reldesk.switching.masks import without
from reldesk.switching.restoration import Restoration
from reldesk.switching.transfers import NO_WAIT

SHORT = 0
LONG = 1
PLANNED = 2
MOMENTARY = 3
KINDS = (SHORT, LONG, PLANNED, MOMENTARY)
"""Of interruption."""

Draws = dict[int, bool]
"""Which failures on demand occur, of those that one fault has called on so far."""


class Record(NamedTuple):
    """For some targets, the start of an interruption or a stretch of its hours."""

    kind: int
    targets: int
    interruptions: int
    hours: float


class _Waiting(NamedTuple):
    """Targets that a tie with a time of its own feeds after a failure."""

    targets: int
    cut_off_until: float
    fed_from: float
    switched: float


class _Interrupted(NamedTuple):
    """The targets without supply at one moment."""

    short: int
    long: int
    momentary: int


class _Episode(NamedTuple):
    """What is given and what has been drawn for the episode at hand."""

    failures: Sequence[Failure]
    works: Sequence[Work]
    tie_draw: float
    """From 0 to 1. It picks among the ways to restore supply, once for the episode."""
    draws: Draws
    waiting: list[_Waiting]


class Simulator:
    """Turns the failures and the planned work of an episode into interruptions."""

    def __init__(self, effects: Effects, seed: int) -> None:
        self.effects = effects
        self._states = effects.events.states
        self._restoration = Restoration(effects.events)
        self._is_exponential = effects.events.network.project.settings.planned_overlap == "exponential"
        self._random = random.Random(seed)

    def simulate(self, failures: Sequence[Failure], works: Sequence[Work], draws: Draws) -> Iterator[Record]:
        """The failures are in order of time. ``draws`` are those already made for the first of them."""
        if self._is_exponential:
            # Under the exponential overlap, work that a failure strikes takes its full time from then.
            struck = failures[0].start
            works = [Work(work.start, work.end + max(0.0, struck - work.start), work.state) for work in works]
        episode = _Episode(failures, works, self._random.random(), draws, waiting=[])

        was_short = 0
        was_long = 0
        for now, then in pairwise(self._moments_of_change(failures, works)):
            short, long, momentary = self._interrupted(episode, now, was_short)

            # Only a target that had supply can be interrupted anew. A short interruption may turn into a long one.
            momentary = without(momentary, short | long | was_short | was_long)
            new_short = without(short, was_short | was_long)
            new_long = without(long, was_long)
            if momentary:
                yield Record(MOMENTARY, momentary, 1, 0.0)
            if new_short:
                yield Record(SHORT, new_short, 1, 0.0)
            if short:
                yield Record(SHORT, short, 0, then - now)
            if new_long:
                yield Record(LONG, new_long, 1, 0.0)
            if long:
                yield Record(LONG, long, 0, then - now)

            was_short = short
            was_long = long

    def _moments_of_change(self, failures: Sequence[Failure], works: Sequence[Work]) -> list[float]:
        moments = {time for failure in failures for time in (failure.start, failure.switched, failure.repaired)}
        first = failures[0].start
        last = max(moments)

        for work in works:
            if work.end < last:
                moments.add(work.end)
            if work.start > first:
                moments.add(work.start)

        for transfer_h in self.effects.transfers.times_h:
            moments.update(failure.start + transfer_h for failure in failures if failure.start + transfer_h < last)
        return sorted(moments)

    def _interrupted(self, episode: _Episode, now: float, was_short: int) -> _Interrupted:
        effects = self.effects
        active = [failure for failure in episode.failures if failure.start <= now < failure.repaired]
        faults = tuple(failure.state for failure in active if now < failure.switched)
        under_repair = [self._states[failure.state].repair for failure in active if now >= failure.switched]
        repairs_to_come = [self._states[fault].repair for fault in faults]
        in_work = {work.state for work in episode.works if work.start <= now < work.end}
        if not faults:
            # The next fault calls on the devices afresh.
            episode.draws.clear()

        short = 0
        long = 0
        momentary = 0
        # Kinds of work that would matter to each other are never planned together, so each is taken by itself.
        for work in in_work or {NOTHING}:
            # An interruption is long from its first moment if switching will not end it.
            out = tuple(sorted({*under_repair, work} - {NOTHING}))
            cut_off = effects.in_repair(tuple(sorted({*out, *repairs_to_come})))
            long |= without(cut_off, effects.in_repair((work,)))
            if not faults:
                continue

            states = self._with_demands(self._with_ties(faults, out, episode.tie_draw), episode.draws)
            tripped = without(effects.at_fault(states).lost, cut_off)
            short |= tripped
            if any(failure.start == now for failure in episode.failures):
                latest = active[-1]
                episode.waiting.extend(self._waiting(states, without(tripped, was_short), latest))
                momentary |= without(effects.at_instant_of(latest.state, states, faults), cut_off)

        # A tie with its own time brings supply back later, or sooner, than the fault is isolated.
        for waiting in episode.waiting:
            if now < waiting.cut_off_until:
                short |= waiting.targets
            if waiting.fed_from <= now < waiting.switched:
                short = without(short, waiting.targets)
        return _Interrupted(without(short, long), long, momentary)

    def _with_ties(self, faults: States, repairs: States, tie_draw: float) -> States:
        """The faults and the repairs, with the ties that were closed for those repairs."""
        if not repairs:
            return faults
        choices = self._restoration.choices(*repairs)
        return (*faults, *repairs, choices[int(tie_draw * len(choices))])

    def _with_demands(self, states: States, draws: Draws) -> States:
        """Adds the devices that fail on demand. A stuck breaker passes the fault to the next ones, which may stick."""
        for demand in self.effects.at_fault(states).demands:
            if demand.state not in draws:
                draws[demand.state] = self._random.random() < demand.probability
            if draws[demand.state]:
                return self._with_demands((*states, demand.state), draws)
        return states

    def _waiting(self, states: States, tripped: int, failure: Failure) -> Iterator[_Waiting]:
        for wait, targets in self.effects.waits(states):
            if wait != NO_WAIT:
                yield _Waiting(
                    targets=targets & tripped,
                    cut_off_until=min(failure.start + wait.least_h, failure.repaired),
                    fed_from=failure.start + wait.most_h,
                    switched=failure.switched,
                )
