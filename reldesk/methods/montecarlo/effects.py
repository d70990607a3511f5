"""Which targets lose supply in a given set of states. A set of targets is a mask: bit n stands for target n."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from reldesk.methods.logic.batches import bit_matrix, rows_of
from reldesk.methods.montecarlo.apart import Apartness
from reldesk.methods.montecarlo.demands import ClearingDevices, States
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, NOTHING, Events, Mode
from reldesk.switching.masks import Masks, every_scenario
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import NO_WAIT, Transfers, Wait

_MOST_REMEMBERED = 100_000
_MANY_STATES = 700
"""The pairs of so many are far too many to be remembered, and hardly recur."""
_MOST_AT_ONCE = 4096
_FAULTS_AT_ONCE = 1000

Answer = TypeVar("Answer")


class Demand(NamedTuple):
    """A device that a fault calls on: the state in which it has failed, and the chance of that."""

    state: int
    probability: float
    is_transfer: bool


class Answers(dict[States, Answer]):
    """The answers to one question, by scenario. Many that are found together cost little more than one."""

    def __init__(self, find: Callable[[Sequence[States]], list[Answer]], most_remembered: int) -> None:
        self._find = find
        self._most_remembered = most_remembered
        self.found_count = 0

    def __missing__(self, states: States) -> Answer:
        self.prepare([states])
        return self[states]

    def make_room(self) -> None:
        """Forgets the combinations of states if there are too many. Single states are few, and always recur."""
        if len(self) > self._most_remembered:
            single: dict[States, Answer] = {states: answer for states, answer in self.items() if len(states) == 1}
            self.clear()
            self.update(single)

    def prepare(self, scenarios: Iterable[States]) -> None:
        """Finds the answers that will soon be asked for."""
        unknown = [states for states in dict.fromkeys(scenarios) if states not in self]
        self.found_count += len(unknown)
        for start in range(0, len(unknown), _MOST_AT_ONCE):
            batch = unknown[start : start + _MOST_AT_ONCE]
            self.update(zip(batch, self._find(batch), strict=True))


class Effects:
    """Asks the switching model about scenarios. The same ones recur, so the answers are remembered."""

    def __init__(self, events: Events) -> None:
        self.events = events
        self.targets = Targets(events.network)
        self.transfers = Transfers(events, self.targets)
        self.apartness = Apartness(events)

        self._clearing_devices = ClearingDevices(events)
        self._demand = cache(self._find_demand)

        state_count = len(events.states)
        self.is_large = state_count >= _MANY_STATES
        """True if combinations of states hardly recur."""
        most_remembered = state_count // 2 if self.is_large else _MOST_REMEMBERED
        self.in_repair = Answers(self._in_repair, most_remembered)
        self.demands = Answers(self._demands, most_remembered)
        self.at_fault = Answers(self._at_fault, most_remembered)
        self.in_dead_time = Answers(self._in_dead_time, most_remembered)
        self.waits = Answers(self._waits, most_remembered)
        self._questions = (self.in_repair, self.demands, self.at_fault, self.in_dead_time, self.waits)

    @property
    def found_count(self) -> int:
        """How many answers have had to be found so far."""
        return sum(answers.found_count for answers in self._questions)

    def prepare_single_outages(self, progress: Progress) -> None:
        """Nearly all of them occur sooner or later, and together they cost far less than as they come."""
        causes = self.events.causes
        faults = [(cause.state,) for cause in causes if cause.mode not in (Mode.REPAIR, Mode.PLANNED)]
        repairs = [(cause.state,) for cause in causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)]
        self.in_repair.prepare(repairs)
        for start in range(0, len(faults), _FAULTS_AT_ONCE):
            progress(start / len(faults))
            for answers in (self.demands, self.at_fault, self.in_dead_time, self.waits):
                answers.prepare(faults[start : start + _FAULTS_AT_ONCE])

    def make_room(self) -> None:
        """To be called between lots of episodes, so that nothing is forgotten before it has been used."""
        for answers in self._questions:
            answers.make_room()

    def _scenarios(self, batch: Sequence[States]) -> Scenarios:
        return Scenarios(self.events, len(batch), [_masks_of(batch)])

    def _in_repair(self, batch: Sequence[States]) -> list[int]:
        """Those to whom the staff cannot restore supply."""
        return _by_scenario(self.targets.lost(self._scenarios(batch).de_energised(MANUAL)), len(batch))

    def _demands(self, batch: Sequence[States]) -> list[tuple[Demand, ...]]:
        """The devices that are called on. Protection comes first, as a transfer acts only once the fault is cleared."""
        called = [self._on_protection(states) for states in batch]
        for state, mask in self._scenarios(batch).transfer_demands():
            demand = self._demand(state)
            for place in rows_of(mask, len(batch)).tolist() if len(batch) > 1 else [0]:
                called[place].append(demand)
        return list(map(tuple, called))

    def _on_protection(self, states: States) -> list[Demand]:
        """Those of the demands that are on protective devices. They are found near the fault, at little cost."""
        if not self.events.has_stuck_devices:
            return []
        return [self._demand(device) for device in self._clearing_devices.of(states).devices if device not in states]

    def _find_demand(self, state: int) -> Demand:
        is_transfer = self.events.states[state].no_transfer != NO_ELEMENT
        return Demand(state, self.events.demand_probability(state), is_transfer)

    def _at_fault(self, batch: Sequence[States]) -> list[int]:
        """Those without supply once the protection and the automation have acted."""
        return _by_scenario(self.targets.lost(self._scenarios(batch).de_energised(AUTOMATIC)), len(batch))

    def _in_dead_time(self, batch: Sequence[States]) -> list[int]:
        """Those without supply before any transfer or reclosing."""
        if not self.events.has_automation:
            return [0] * len(batch)
        return _by_scenario(self.targets.lost(self._scenarios(batch).de_energised_in_dead_time()), len(batch))

    def _waits(self, batch: Sequence[States]) -> list[list[tuple[Wait, int]]]:
        """The targets by how long they wait for ties, should these states leave them cut off until switching."""
        count = len(self.targets.ids)
        if not self.transfers.times_h:
            return [[(NO_WAIT, targets_between(0, count))]] * len(batch)

        faults: Masks = {}
        following: Masks = defaultdict(int)
        others: Masks = {}
        for state, mask in self._with_called_transfers(_masks_of(batch), len(batch)).items():
            repair = self.events.states[state].repair
            if repair == NOTHING:
                others[state] = mask
            else:
                faults[state] = mask
                following[repair] |= mask

        everyone = Lost([0, count], [every_scenario(len(batch))])
        found: list[list[tuple[Wait, int]]] = [[] for _ in batch]
        for wait, waiting in self.transfers.sorted_by_wait(everyone, len(batch), [faults], [following], [others]):
            for waits, targets in zip(found, _by_scenario(waiting, len(batch)), strict=True):
                if targets:
                    waits.append((wait, targets))
        return found

    def _with_called_transfers(self, masks: Masks, count: int) -> Masks:
        """A transfer that the fault has not called on has not failed, and so still closes at once after isolation."""
        states = self.events.states
        kept = {state: mask for state, mask in masks.items() if states[state].no_transfer == NO_ELEMENT}
        if len(kept) == len(masks):
            return masks
        called = Scenarios(self.events, count, [kept]).transfer_demands()
        return kept | {state: masks[state] & mask for state, mask in called if state in masks}


def targets_between(first: int, end: int) -> int:
    """The mask of the targets from ``first`` up to, but not including, ``end``."""
    return (1 << end) - (1 << first)


def _masks_of(batch: Sequence[States]) -> Masks:
    """By state, the scenarios that it takes part in."""
    masks: Masks = defaultdict(int)
    for place, states in enumerate(batch):
        scenario = 1 << place
        for state in states:
            masks[state] |= scenario
    return masks


def _as_targets(lost: Lost) -> int:
    runs = zip(pairwise(lost.starts), lost.masks, strict=True)
    return sum(targets_between(first, end) for (first, end), mask in runs if mask)


def _by_scenario(lost: Lost, count: int) -> list[int]:
    """For each scenario, the mask of the targets that it cuts off."""
    if count == 1:
        return [_as_targets(lost)]
    by_target = np.repeat(bit_matrix(lost.masks, count), np.diff(lost.starts), axis=0)
    rows = np.ascontiguousarray(np.packbits(by_target, axis=0, bitorder="little").T)
    return [int.from_bytes(row, "little") for row in rows.view(f"V{rows.shape[1]}").ravel().tolist()]
