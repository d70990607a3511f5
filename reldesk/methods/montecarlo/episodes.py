"""Follows, moment by moment, failures that overlap or that meet a device which fails on demand.

An *episode* is a stretch of time throughout which something is under repair. Thousands are followed together: each
step is one operation on arrays with a row for every stretch of them all.
"""

from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, spread_out
from reldesk.methods.montecarlo.course import NO_FAILURE, Course, Given, course_of, one_stretch_before, together
from reldesk.methods.montecarlo.devices import AllDevices
from reldesk.methods.montecarlo.effects import Effects, TargetSets
from reldesk.methods.montecarlo.history import Failures, Numbers, Places
from reldesk.methods.montecarlo.interruptions import LONG, MOMENTARY, SHORT, Interruptions, fleeting, lasting
from reldesk.methods.states.combinations import distinct
from reldesk.switching.events import NOTHING
from reldesk.switching.restoration import Restoration
from reldesk.switching.transfers import NO_WAIT, Wait


class _Trips(NamedTuple):
    """The scenarios of the faults, as columns: one for each stretch that has any, with each of its works."""

    stretch: Places
    faults: Table
    out: Table
    """The repairs and the work, with the ties that were closed for them."""
    failing: Table
    """The devices that fail on demand."""
    cut_off: TargetSets
    """Those whom switching will not help."""

    def rows(self, chosen: Places) -> "_Trips":
        return _Trips(
            self.stretch[chosen], self.faults[chosen], self.out[chosen], self.failing[chosen], self.cut_off[chosen]
        )

    @property
    def states(self) -> Table:
        return np.column_stack([self.faults, self.out, self.failing])


class Simulator:
    """Turns the failures and the planned work of episodes into interruptions."""

    def __init__(self, effects: Effects, seed: int) -> None:
        self.effects = effects
        self._restoration = Restoration(effects.events)
        # These numbers are independent of the history's, which has the same seed.
        (self._random,) = np.random.default_rng(seed).spawn(1)
        self._devices = AllDevices(effects.events, self._random)

    def follow(self, given: Given) -> dict[int, Interruptions]:
        """By kind."""
        effects = self.effects
        course = course_of(given, effects.repair_of, effects.transfers.times_h)

        # An interruption is long from its first moment if switching will not end it.
        to_be_out = together(course.repairs, effects.repair_of[course.faults])[course.stretch]
        cut_off = effects.cut_off_by[course.work]
        has_repair = np.flatnonzero(to_be_out[:, -1] != NOTHING)
        cut_off[has_repair] = effects.in_repair(together(to_be_out[has_repair], course.work[has_repair]))
        by_repairs = cut_off & ~effects.cut_off_by[course.work]
        long = self._by_stretch(course, course.stretch, by_repairs)

        trips = self._trips(course, given, cut_off)
        tripped, in_dead_time = effects.at_fault(trips.states)
        tripped &= ~trips.cut_off
        short = self._by_stretch(course, trips.stretch, tripped)
        instants = np.flatnonzero(course.latest[trips.stretch] != NO_FAILURE)
        if effects.transfers.times_h:
            self._wait_for_ties(course, given, trips.rows(instants), tripped[instants], short, long)
        short &= ~long

        # Only a target that had supply can be interrupted anew. A short interruption may turn into a long one.
        without_supply = short | long
        momentary = self._momentary(course, given.failures, trips.rows(instants), in_dead_time[instants])
        momentary &= ~(without_supply | one_stretch_before(without_supply))

        return {
            SHORT: lasting(course, short, one_stretch_before(long)),
            LONG: lasting(course, long, np.zeros_like(long)),
            MOMENTARY: fleeting(course, momentary),
        }

    def _by_stretch(self, course: Course, stretch: Places, targets: TargetSets) -> TargetSets:
        """Joins the rows of each stretch. One more stretch, with nobody, follows the last."""
        joined = self.effects.nobody(len(course.times))
        firsts = np.flatnonzero(np.diff(stretch, prepend=-1))
        joined[stretch[firsts]] = np.bitwise_or.reduceat(targets, firsts)
        return joined

    def _trips(self, course: Course, given: Given, cut_off: TargetSets) -> _Trips:
        """Draws the way to restore supply, once for each episode, and the devices that fail on demand."""
        has_faults = course.faults[:, 0] != NOTHING
        rows = np.flatnonzero(has_faults[course.stretch])
        stretch = course.stretch[rows]

        out = together(course.repairs[stretch], course.work[rows])
        tie_draws = self._random.random(len(given.starts))
        ties = self._ties(out, tie_draws[course.episode[stretch]])

        # Once all the faults are isolated, the next one calls on the devices afresh.
        is_afresh = has_faults & ~one_stretch_before(has_faults)
        turn_of = np.cumsum(is_afresh) - 1
        afresh = course.latest[is_afresh].tolist()
        drawn = {turn: given.draws[failure] for turn, failure in enumerate(afresh) if failure in given.draws}
        failing = self._devices.failing(len(afresh), drawn)[turn_of[stretch]]

        faults = together(course.faults[stretch])
        return _Trips(stretch, faults, np.column_stack([out, ties]), failing, cut_off[rows])

    def _ties(self, out: Table, draws: Numbers) -> Places:
        """For each row of repairs, one of the equally likely sets of the ties that were closed for them."""
        rows = np.flatnonzero(out[:, -1] != NOTHING)
        examples, kind_of = distinct(*out[rows].T)
        choices = []
        for repairs in out[rows[examples]].tolist():
            self.effects.tick(0)
            choices.append(self._restoration.choices(*(repair for repair in repairs if repair != NOTHING)))

        counts = np.array([len(own) for own in choices], np.intp)
        firsts = np.cumsum(counts) - counts
        in_one_row = np.array([choice for own in choices for choice in own], np.intp)
        ties = np.full(len(out), NOTHING, np.intp)
        ties[rows] = in_one_row[firsts[kind_of] + (draws[rows] * counts[kind_of]).astype(np.intp)]
        return ties

    def _momentary(self, course: Course, failures: Failures, instants: _Trips, in_dead_time: TargetSets) -> TargetSets:
        """Those whom each new fault takes off in its dead time. ``in_dead_time`` is of all the faults that are on."""
        latest = failures.rows(course.latest[instants.stretch])

        # Earlier faults have had their dead time, and one that is isolated at once has none.
        several = np.flatnonzero(np.count_nonzero(instants.faults != NOTHING, axis=1) > 1)
        with_latest = instants.rows(several)._replace(faults=latest.state[several])
        in_dead_time[several] = self.effects.in_dead_time(with_latest.states)
        in_dead_time[latest.switched == latest.start] = 0

        # Before a fault, no device is called on.
        lost_anyway = self.effects.in_dead_time(instants.out) | instants.cut_off
        return self._by_stretch(course, instants.stretch, in_dead_time & ~lost_anyway)

    def _wait_for_ties(
        self, course: Course, given: Given, instants: _Trips, tripped: TargetSets, short: TargetSets, long: TargetSets
    ) -> None:
        """Changes ``short``: a tie with its own time brings supply back later, or sooner, than the fault is isolated.

        A target that is without supply already does not begin to wait. So the first failures of all the episodes
        are taken first, then the second ones, and so on.
        """
        waits = self.effects.waits(instants.states)
        waits.pop(NO_WAIT, None)
        waiting = {wait: self._by_stretch(course, instants.stretch, tripped & own) for wait, own in waits.items()}

        stretches = np.unique(instants.stretch)
        episode = course.episode[stretches]
        turn_of = np.arange(len(stretches)) - np.searchsorted(episode, episode)
        for turn in range(turn_of.max(initial=-1) + 1):
            self.effects.tick(0)
            stretch = stretches[turn_of == turn]
            # Before the first stretch, at place −1, stands the one that has nobody.
            was_short = short[stretch - 1] & ~long[stretch - 1]
            for wait, targets in waiting.items():
                _wait(course, given.failures.rows(course.latest[stretch]), wait, targets[stretch] & ~was_short, short)


def _wait(course: Course, failures: Failures, wait: Wait, targets: TargetSets, short: TargetSets) -> None:
    """Each failure has an episode to itself, and a row of the targets that wait so long."""
    first = course.at(failures.start)
    cut_off_until = course.at(np.minimum(failures.start + wait.least_h, failures.repaired))
    failure, stretch = spread_out(first, cut_off_until - first)
    short[stretch] |= targets[failure]

    fed_from = course.at(np.minimum(failures.start + wait.most_h, failures.switched))
    failure, stretch = spread_out(fed_from, course.at(failures.switched) - fed_from)
    short[stretch] &= ~targets[failure]
