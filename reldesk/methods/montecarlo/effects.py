"""Which targets lose supply in a given set of states. A set of targets is a mask: bit n stands for target n."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reldesk.switching.events import NO_ELEMENT, NOTHING, Events
from reldesk.switching.masks import without
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import NO_WAIT, Transfers, Wait

_MOST_REMEMBERED = 100_000
_ONLY_SCENARIO = 1
"""The mask of scenarios where there is just one."""

States = tuple[int, ...]


class Demand(NamedTuple):
    """A device that a fault calls on: the state in which it has failed, and the chance of that."""

    state: int
    probability: float


class Trip(NamedTuple):
    """What faults leave once the protection and the automation have acted."""

    lost: int
    demands: list[Demand]
    """Stuck devices first, as a transfer acts only after the fault is cleared."""


class Effects:
    """Asks the switching model about one scenario at a time. The same few recur, so the answers are remembered."""

    def __init__(self, events: Events) -> None:
        self.events = events
        self.targets = Targets(events.network)
        self.transfers = Transfers(events, self.targets)

        self.in_repair = lru_cache(_MOST_REMEMBERED)(self._in_repair)
        self.at_fault = lru_cache(_MOST_REMEMBERED)(self._at_fault)
        self.in_dead_time = lru_cache(_MOST_REMEMBERED)(self._in_dead_time)
        self.waits = lru_cache(_MOST_REMEMBERED)(self._waits)

    def _scenario(self, states: States) -> Scenarios:
        return Scenarios(self.events, 1, [dict.fromkeys(states, _ONLY_SCENARIO)])

    def _in_repair(self, repairs: States) -> int:
        """Those to whom the staff cannot restore supply."""
        return _as_targets(self.targets.lost(self._scenario(repairs).de_energised(MANUAL)))

    def _at_fault(self, states: States) -> Trip:
        scenario = self._scenario(states)
        called = dict.fromkeys(state for state, _ in scenario.demands() if state not in states)
        stuck = [state for state in called if self.events.states[state].stuck != NO_ELEMENT]
        transfers = [state for state in called if self.events.states[state].stuck == NO_ELEMENT]
        demands = [Demand(state, self.events.demand_probability(state)) for state in stuck + transfers]
        return Trip(_as_targets(self.targets.lost(scenario.de_energised(AUTOMATIC))), demands)

    def _in_dead_time(self, states: States) -> int:
        """Those without supply before any transfer or reclosing."""
        if not self.events.has_automation:
            return 0
        return _as_targets(self.targets.lost(self._scenario(states).de_energised_in_dead_time()))

    def at_instant_of(self, fault: int, states: States, faults: States) -> int:
        """Those who lose supply at the instant of this fault. The other ``faults`` have had their dead time."""
        with_fault = tuple(state for state in states if state == fault or state not in faults)
        before_fault = tuple(state for state in with_fault if state != fault)
        return without(self.in_dead_time(with_fault), self.in_dead_time(before_fault))

    def _waits(self, states: States) -> list[tuple[Wait, int]]:
        """The targets by how long they wait for ties, should these states leave them cut off until switching."""
        count = len(self.targets.ids)
        if not self.transfers.times_h:
            return [(NO_WAIT, targets_between(0, count))]

        repair_of = {state: self.events.states[state].repair for state in states}
        faults = {state: _ONLY_SCENARIO for state, repair in repair_of.items() if repair != NOTHING}
        following = {repair_of[fault]: _ONLY_SCENARIO for fault in faults}
        others = {state: _ONLY_SCENARIO for state in states if state not in faults}
        everyone = Lost([0, count], [_ONLY_SCENARIO])
        found = self.transfers.sorted_by_wait(everyone, 1, [faults], [following], [others])
        return [(wait, _as_targets(waiting)) for wait, waiting in found]


def targets_between(first: int, end: int) -> int:
    """The mask of the targets from ``first`` up to, but not including, ``end``."""
    return (1 << end) - (1 << first)


def _as_targets(lost: Lost) -> int:
    runs = zip(pairwise(lost.starts), lost.masks, strict=True)
    return sum(targets_between(first, end) for (first, end), mask in runs if mask)
