"""Follows, moment by moment, failures that overlap or that meet a device which fails on demand.

An *episode* is a stretch of time throughout which something is under repair. Sets of targets are masks.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from reldesk.methods.montecarlo.course import Course, Moment, course_of
from reldesk.methods.montecarlo.demands import States
from reldesk.methods.montecarlo.devices import AllDevices, Draws
from reldesk.methods.montecarlo.effects import Effects
from reldesk.methods.montecarlo.history import Failure, Work
from reldesk.switching.events import NO_ELEMENT
from reldesk.switching.masks import without
from reldesk.switching.restoration import Restoration
from reldesk.switching.transfers import NO_WAIT

SHORT = 0
LONG = 1
PLANNED = 2
MOMENTARY = 3
KINDS = (SHORT, LONG, PLANNED, MOMENTARY)
"""Of interruption."""

_MOST_CHOICES_FORESEEN = 4
_FEW_NEW = 3
"""So many new scenarios cost no more one by one than together."""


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


class Given(NamedTuple):
    """An episode to be followed."""

    failures: Sequence[Failure]
    """In order of time."""
    works: Sequence[Work]
    draws: Draws
    """Those already made for the first failure."""
    later_draws: Sequence[Draws] = ()
    """Those for each later one, if they are made already. Each is then isolated before the next occurs."""


class _Trip(NamedTuple):
    """The scenarios of the faults at one moment and during one work, with the devices that have failed on demand."""

    states: States
    around_instant: tuple[States, States] | None
    """Just before the fault that occurs at this very moment, and with it. Earlier faults have had their dead time."""


_Trips = list[list[_Trip]]
"""By stretch of an episode, and by work. A stretch without faults has none."""


def _around_instant(moment: Moment, chosen: States, with_devices: States) -> tuple[States, States] | None:
    """Both scenarios begin with the moment's faults. Before a fault no device is called on, so that one recurs."""
    if moment.latest is None:
        return None
    fault_count = len(moment.faults)
    before = chosen[fault_count:]
    if moment.latest.state not in moment.faults:
        # It is isolated in no time.
        return before, before
    return before, (moment.latest.state, *with_devices[fault_count:])


class Simulator:
    """Turns the failures and the planned work of an episode into interruptions."""

    def __init__(self, effects: Effects, seed: int) -> None:
        self.effects = effects
        self._states = effects.events.states
        self._restoration = Restoration(effects.events)
        self._random = random.Random(seed)
        self._meets_new_scenarios = True
        self._all_devices = AllDevices(effects.events, self._random) if effects.is_large else None
        """In a small scheme each device is drawn only when it is called on, so that the same scenarios recur."""

    def follow(self, episodes: Sequence[Given]) -> Iterator[list[Record]]:
        """The records of each. All the devices are drawn first, which tells every scenario that will be asked about.

        Those are then settled together, unless nearly all are known by now.
        """
        self.effects.make_room()
        courses = [course_of(given.failures, given.works, self.effects) for given in episodes]
        known = self.effects.found_count
        if self._meets_new_scenarios and not self._all_devices:
            self._foresee_demands(
                (moment, given.draws) for course, given in zip(courses, episodes, strict=True) for *_, moment in course
            )
        drawn = [self._trips(course, given) for given, course in zip(episodes, courses, strict=True)]
        if self._meets_new_scenarios:
            self._foresee_losses(courses, drawn)
        for course, trips in zip(courses, drawn, strict=True):
            yield list(self._records(course, trips))
        self._meets_new_scenarios = self.effects.found_count - known > _FEW_NEW

    def _foresee_demands(self, moments: Iterable[tuple[Moment, Draws]]) -> None:
        """Prepares the scenarios in which no device sticks but those drawn already. It draws nothing itself."""
        scenarios: list[States] = []
        for moment, draws in moments:
            if not moment.faults:
                continue
            failed = (state for state, fails in draws.items() if fails)
            stuck = tuple([state for state in failed if self._states[state].stuck != NO_ELEMENT])
            for _, out, _ in moment.by_work:
                for states in self._choices(moment.faults, out)[:_MOST_CHOICES_FORESEEN]:
                    scenarios += [states, states + stuck] if stuck else [states]
        self.effects.demands.prepare(scenarios)

    def _foresee_losses(self, courses: list[Course], drawn: list[_Trips]) -> None:
        in_repair: list[States] = []
        for course in courses:
            for *_, moment in course:
                for work, _, to_be_out in moment.by_work:
                    in_repair += [(work,), to_be_out]
        self.effects.in_repair.prepare(in_repair)

        trips = [trip for of_episode in drawn for of_stretch in of_episode for trip in of_stretch]
        self.effects.at_fault.prepare(trip.states for trip in trips)
        self.effects.in_dead_time.prepare(states for trip in trips for states in trip.around_instant or ())
        if self.effects.transfers.times_h:
            self.effects.waits.prepare(trip.states for trip in trips if trip.around_instant)

    def _trips(self, course: Course, given: Given) -> _Trips:
        """Draws the way to restore supply, once for the episode, and the devices that fail on demand."""
        tie_draw = self._random.random()
        draws = dict(given.draws)
        later_draws = dict(zip(given.failures[1:], given.later_draws, strict=False))
        failing: States | None = None
        trips: _Trips = []
        for *_, moment in course:
            trips.append([])
            if not moment.faults:
                # The next fault calls on the devices afresh.
                draws.clear()
                failing = None
                continue
            if moment.latest in later_draws:
                draws = dict(later_draws[moment.latest])
            if self._all_devices and failing is None:
                failing = self._all_devices.failing(draws)

            for _, out, _ in moment.by_work:
                choices = self._choices(moment.faults, out)
                chosen = choices[int(tie_draw * len(choices))]
                states = self._with_demands(chosen, draws, moment) if failing is None else chosen + failing
                around = _around_instant(moment, chosen, states)
                trips[-1].append(_Trip(states, around))
        return trips

    def _records(self, course: Course, drawn: _Trips) -> Iterator[Record]:
        waiting: list[_Waiting] = []
        was_short = 0
        was_long = 0
        for (now, then, moment), trips in zip(course, drawn, strict=True):
            short, long, momentary = self._interrupted(now, moment, trips, waiting, was_short)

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

    def _interrupted(
        self, now: float, moment: Moment, trips: list[_Trip], waiting_so_far: list[_Waiting], was_short: int
    ) -> _Interrupted:
        effects = self.effects
        short = 0
        long = 0
        momentary = 0
        for turn, (work, _, to_be_out) in enumerate(moment.by_work):
            # An interruption is long from its first moment if switching will not end it.
            cut_off = effects.in_repair[to_be_out]
            if cut_off:
                long |= without(cut_off, effects.in_repair[work,])
            if not trips:
                continue

            states, around_instant = trips[turn]
            tripped = without(effects.at_fault[states], cut_off)
            short |= tripped
            if moment.latest and effects.transfers.times_h:
                waiting_so_far.extend(self._waiting(states, without(tripped, was_short), moment.latest))
            if around_instant:
                before_fault, with_fault = around_instant
                momentary |= without(effects.in_dead_time[with_fault], effects.in_dead_time[before_fault] | cut_off)

        # A tie with its own time brings supply back later, or sooner, than the fault is isolated.
        for waiting in waiting_so_far:
            if now < waiting.cut_off_until:
                short |= waiting.targets
            if waiting.fed_from <= now < waiting.switched:
                short = without(short, waiting.targets)
        return _Interrupted(without(short, long), long, momentary)

    def _choices(self, faults: States, repairs: States) -> list[States]:
        """The faults and the repairs, with each equally likely set of the ties that were closed for those repairs."""
        if not repairs:
            return [faults]
        return [(*faults, *repairs, ties) for ties in self._restoration.choices(*repairs)]

    def _with_demands(self, states: States, draws: Draws, moment: Moment) -> States:
        """Adds the devices that fail on demand. A stuck breaker passes the fault to the next ones, which may stick.

        A transfer that fails leaves the calls on the other devices as they were.
        """
        for device, probability, is_transfer in self.effects.demands[states]:
            fails = draws.get(device)
            if fails is None:
                fails = self._random.random() < probability
                draws[device] = fails
            if fails:
                states = (*states, device)
                if not is_transfer:
                    if states not in self.effects.demands:
                        # It has stuck for each of the works that are going on.
                        self._foresee_demands([(moment, draws)])
                    return self._with_demands(states, draws, moment)
        return states

    def _waiting(self, states: States, tripped: int, failure: Failure) -> Iterator[_Waiting]:
        for wait, targets in self.effects.waits[states]:
            if wait != NO_WAIT:
                yield _Waiting(
                    targets=targets & tripped,
                    cut_off_until=min(failure.start + wait.least_h, failure.repaired),
                    fed_from=failure.start + wait.most_h,
                    switched=failure.switched,
                )
