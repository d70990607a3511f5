"""Which failures cannot be affected by which planned work, or by which other repairs.

In a large plant some shop or other is always under planned work, so nearly every failure overlaps one. But if the two
lie in different branches of a busbar (see ``logic.branches``), and the short circuit stays within its own, the failure
interrupts the very same targets as it would alone.
"""

import numpy as np

from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.methods.montecarlo.history import Failures, Flags, Places
from reldesk.switching.events import NO_ELEMENT, NOTHING, Events


class Apartness:
    """Knows the branch within which each outage keeps, as long as no device fails on demand."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._branches = Branches(events.network)
        self._branch_of = np.full(len(events.states), TRUNK, np.intp)
        if self._branches:
            for state in {cause.state for cause in events.causes}:
                self._branch_of[state] = self._locate(state)

    def are_lone(self, failures: Failures, episode_of: Places, works: Places, episode_met: Places) -> Flags:
        """By episode, whether its failures act as they would alone. ``works`` are states, and each meets an episode.

        So they do if there is one and no work. Or else each must have a branch to itself, and occur after the one
        before it has been isolated.
        """
        is_lone = np.ones(episode_of.max(initial=-1) + 1, bool)
        of_failure = self._branch_of[failures.state]
        of_work = self._branch_of[works]

        later = np.flatnonzero(np.diff(episode_of) == 0) + 1
        is_lone[episode_of[later[failures.start[later] <= failures.switched[later - 1]]]] = False
        has_company = np.zeros_like(is_lone)
        has_company[episode_of[later]] = True
        has_company[episode_met] = True
        is_lone[episode_of[has_company[episode_of] & (of_failure == TRUNK)]] = False
        is_lone[episode_met[of_work == TRUNK]] = False

        # Of the episodes that are left, those in which a failure shares its branch with another, or with a work.
        left = np.flatnonzero((is_lone & has_company)[episode_of])
        meeting = np.flatnonzero(is_lone[episode_met])
        branch_count = self._branch_of.max() - TRUNK + 1
        failed = np.sort(episode_of[left] * branch_count + of_failure[left])
        is_lone[failed[1:][np.diff(failed) == 0] // branch_count] = False
        is_shared = np.isin(episode_met[meeting] * branch_count + of_work[meeting], failed)
        is_lone[episode_met[meeting[is_shared]]] = False
        return is_lone

    def _locate(self, place: int) -> int:
        """``TRUNK`` unless the fault zone, the repair zone and all the switching lie in one branch."""
        events = self._events
        branches = self._branches
        state = events.states[place]
        repair = place if state.repair == NOTHING else state.repair
        switched = events.states[repair]
        faulted = [vertex for vertex, _ in state.faults]
        if branches.reach(faulted, state.opened, ties_closed=False)[NO_ELEMENT]:
            return TRUNK

        found = {branches.of_vertex[vertex] for vertex in (*faulted, *events.isolated(repair))}
        for element in (*state.opened, *switched.removed, *switched.to_open, *switched.to_close):
            found |= branches.of_element(element)
        return found.pop() if len(found) == 1 else TRUNK
