"""How long each target waits for supply where ties have times of their own (``transfer_h``).

A target that needs a slow tie stays de-energised after the failed element is isolated. One that a quick tie feeds
round the fault zone has supply before that. Nobody waits longer than the repair.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reldesk.switching.events import NOTHING, Events, State
from reldesk.switching.masks import Masks
from reldesk.switching.network import MANUAL, NORMAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets


class Wait(NamedTuple):
    """The bounds that ties put on a short interruption, which otherwise lasts the switching time."""

    least_h: float = 0.0
    most_h: float = math.inf

    def duration_h(self, switching_h: float, repair_h: float) -> float:
        """An unknown repair time, NaN, is no bound."""
        return min(max(switching_h, self.least_h), self.most_h, repair_h)


NO_WAIT = Wait()


class Transfers:
    """Sorts the targets of a short interruption by how long they wait."""

    def __init__(self, events: Events, targets: Targets) -> None:
        self._events = events
        self._targets = targets
        network = events.network
        ties = [edge.element for edge in network.edges if edge.level != NORMAL]
        self._time_of = {tie: network.elements[tie].transfer_h for tie in ties}
        """By tie; None where it takes just the switching time."""
        self.times_h = sorted({time_h for time_h in self._time_of.values() if time_h is not None})

        self.quick_times_h: tuple[float, ...] = ()
        """Those that are shorter than some element's switching time."""
        if self.times_h:
            switching_times_h = (element.switching_h or 0.0 for element in network.elements)
            longest_h = max([network.project.settings.switching_h, *switching_times_h])
            self.quick_times_h = tuple(time_h for time_h in self.times_h if time_h < longest_h)

    def sorted_by_wait(
        self, lost: Lost, count: int, faults: Sequence[Masks], repairs: Sequence[Masks], others: Sequence[Masks]
    ) -> Iterator[tuple[Wait, Lost]]:
        """``repairs`` follow the ``faults``. The ``others`` hold both before and after switching."""
        switched = [*repairs, *map(self._with_none_kept_open, others)]
        for least_h, waiting in self._slow(lost, count, switched):
            for most_h, part in self._quick(waiting, count, [*faults, *others]):
                if any(part.masks):
                    yield Wait(least_h, most_h), part

    def _with_none_kept_open(self, column: Masks) -> Masks:
        """What the staff have opened for an earlier repair they can close again, and then no tie is waited for."""
        changed: Masks = defaultdict(int)
        for place, mask in column.items():
            state = self._events.states[place]
            if state.opened and state.repair == NOTHING:
                place = self._events.place(State(closed=state.closed))
            changed[place] |= mask
        return changed

    def _slow(self, lost: Lost, count: int, switched: Sequence[Masks]) -> Iterator[tuple[float, Lost]]:
        """A target waits for the slowest tie that it cannot do without."""
        for time_h in reversed(self.times_h):
            not_yet = [tie for tie, tie_h in self._time_of.items() if tie_h is not None and tie_h >= time_h]
            sooner = lost.without(self._lost(count, switched, not_yet))
            yield time_h, lost.without(sooner)
            lost = sooner
        yield 0.0, lost

    def _quick(self, lost: Lost, count: int, faulted: Sequence[Masks]) -> Iterator[tuple[float, Lost]]:
        """A target that ties can feed while the fault zone is dead does not wait for the isolation."""
        for time_h in self.quick_times_h:
            if not any(lost.masks):
                break
            not_yet = [tie for tie, tie_h in self._time_of.items() if tie_h is None or tie_h > time_h]
            fed = lost.without(self._lost(count, faulted, not_yet))
            yield time_h, fed
            lost = lost.without(fed)
        yield math.inf, lost

    def _lost(self, count: int, states: Sequence[Masks], not_yet: list[int]) -> Lost:
        """The targets that have no supply while these ties are not yet closed."""
        scenarios = Scenarios(self._events, count, states)
        scenarios.hold_open(not_yet)
        return self._targets.lost(scenarios.de_energised(MANUAL))
