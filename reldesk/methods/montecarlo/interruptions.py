"""Joins the stretches in which a target has no supply into its interruptions."""

from typing import NamedTuple

import numpy as np

from reldesk.methods.montecarlo.course import Course, one_stretch_before
from reldesk.methods.montecarlo.effects import TargetSets
from reldesk.methods.montecarlo.history import Flags, Numbers, Places

SHORT = 0
LONG = 1
PLANNED = 2
MOMENTARY = 3
KINDS = (SHORT, LONG, PLANNED, MOMENTARY)
"""Of interruption."""


class Interruptions(NamedTuple):
    """Those of one kind, as columns."""

    target: Places
    episode: Places
    hours: Numbers
    is_counted: Flags
    """False for a short wait that follows on a long interruption."""

    def of_episodes(self, first: int, count: int) -> "Interruptions":
        """Those of some episodes in a row, which are numbered anew."""
        rows = np.flatnonzero((first <= self.episode) & (self.episode < first + count))
        return Interruptions(self.target[rows], self.episode[rows] - first, self.hours[rows], self.is_counted[rows])


def lasting(course: Course, lost: TargetSets, lost_before: TargetSets) -> Interruptions:
    """Both are by stretch. ``lost_before`` are those that an interruption of another kind has left without supply."""
    # A target loses its supply and gets it back by turns.
    targets, changes = _members(lost ^ one_stretch_before(lost))
    target = targets[::2]
    begins = changes[::2]
    hours = course.times[changes[1::2]] - course.times[begins]

    byte, bit = np.divmod(target, 8)
    is_counted = (lost_before[begins, byte] >> bit) & 1 == 0

    # What is not counted lengthens the target's interruption before it, if the episode has one.
    episode = course.episode[begins]
    has_none_before = (np.diff(target, prepend=-1) != 0) | (np.diff(episode, prepend=-1) != 0)
    firsts = np.flatnonzero(is_counted | has_none_before)
    return Interruptions(target[firsts], episode[firsts], np.add.reduceat(hours, firsts), is_counted[firsts])


def fleeting(course: Course, lost: TargetSets) -> Interruptions:
    """Those that take no time, from the targets that are lost as each stretch begins."""
    target, stretch = _members(lost)
    return Interruptions(target, course.episode[stretch], np.zeros(len(target)), np.ones(len(target), bool))


def _members(by_stretch: TargetSets) -> tuple[Places, Places]:
    """Each target with each stretch that has it, in order of the targets and then of time."""
    # Most bytes are empty, so only the others are unpacked.
    byte, stretch = np.nonzero(by_stretch.T)
    bit, filled = np.nonzero(np.unpackbits(by_stretch[stretch, byte][None], axis=0, bitorder="little"))
    target = 8 * byte[filled] + bit
    order = np.argsort(target, kind="stable")
    return target[order], stretch[filled[order]]
