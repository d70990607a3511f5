"""Which failures cannot be affected by which planned work, or by which other repairs.

In a large plant some shop or other is always under planned work, so nearly every failure overlaps one. But if the two
lie in different branches of a busbar (see ``logic.branches``), and the short circuit stays within its own, the failure
interrupts the very same targets as it would alone.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.methods.montecarlo.history import Failure, Flags, Places, Work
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

    def are_apart(self, failures: Places, works: Places) -> Flags:
        """For pairs of states."""
        of_failure = self._branch_of[failures]
        of_work = self._branch_of[works]
        return np.asarray((of_failure != TRUNK) & (of_work != TRUNK) & (of_failure != of_work))

    def are_all_apart(self, failures: Sequence[Failure], works: Sequence[Work]) -> bool:
        """Whether each failure has a branch to itself, and occurs after the one before it has been isolated."""
        of_failures = {self._branch_of.item(failure.state) for failure in failures}
        of_works = {self._branch_of.item(work.state) for work in works}
        if len(of_failures) < len(failures) or TRUNK in of_failures | of_works or of_failures & of_works:
            return False
        return all(earlier.switched < later.start for earlier, later in pairwise(failures))

    def is_repair_apart(self, failure: Failure, works: Sequence[Work]) -> bool:
        """Whether the works cannot matter once the fault is isolated, however far it has reached until then."""
        of_repair = self._branch_of.item(self._events.states[failure.state].repair)
        return of_repair != TRUNK and all(self._branch_of.item(work.state) not in (TRUNK, of_repair) for work in works)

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
