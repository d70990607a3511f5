"""Which targets lose supply in given scenarios. A scenario is a row of a table, with no state twice but ``NOTHING``."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Table, bits_by_target, masks_of, repairs_after, rows_of
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, NOTHING, Events, Mode
from reldesk.switching.flooding import DeEnergised
from reldesk.switching.masks import Masks, every_scenario
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import NO_WAIT, Transfers, Wait

TargetSets = NDArray[np.uint8]
"""A row for each scenario, in which bit n stands for target n. A single set is a mask: a number with those bits."""

_MOST_AT_ONCE = 16_384
_FAULTS_AT_ONCE = 1000


class Demand(NamedTuple):
    """A device that a fault calls on: the state in which it has failed, and the chance of that."""

    state: int
    probability: float


class AtFault(NamedTuple):
    """Those without supply once the protection and the automation have acted, and before any transfer or reclosing."""

    tripped: TargetSets
    in_dead_time: TargetSets


class LoneFault(NamedTuple):
    """What a fault does while nothing else is out and every device works. Sets of targets are masks."""

    demands: list[Demand]
    tripped: int
    in_dead_time: int
    waits: list[tuple[Wait, int]]


class Effects:
    """Asks the switching model about many scenarios at once. ``tick`` is called so that the work can be cancelled."""

    def __init__(self, events: Events, tick: Progress) -> None:
        self.events = events
        self.targets = Targets(events.network)
        self.transfers = Transfers(events, self.targets)
        self.tick = tick

        self.repair_of = np.array([state.repair for state in events.states], np.intp)
        """By the state of a fault."""
        outages = {cause.state for cause in events.causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)}
        faults = sorted({cause.state for cause in events.causes} - outages)
        repairs = sorted({NOTHING, *outages, *self.repair_of[faults].tolist()})
        self.cut_off_by = self.nobody(len(self.repair_of))
        """By the state of a repair or a planned work."""
        self.cut_off_by[repairs] = self.in_repair(np.array(repairs)[:, None])

        self.lone: dict[int, LoneFault] = {}
        for start in range(0, len(faults), _FAULTS_AT_ONCE):
            batch = faults[start : start + _FAULTS_AT_ONCE]
            self.lone.update(zip(batch, self._lone_faults(np.array(batch)[:, None]), strict=True))

    def nobody(self, count: int) -> TargetSets:
        return np.zeros((count, (len(self.targets.ids) + 7) // 8), np.uint8)

    def in_repair(self, table: Table) -> TargetSets:
        """Those to whom the staff cannot restore supply."""
        found = self.nobody(len(table))
        for rows, count, masks in self._batches(table):
            found[rows] = self._lost(Scenarios(self.events, count, [masks]).de_energised(MANUAL), count)
        return found

    def at_fault(self, table: Table) -> AtFault:
        found = AtFault(self.nobody(len(table)), self.nobody(len(table)))
        for rows, count, masks in self._batches(table):
            scenarios = Scenarios(self.events, count, [masks])
            found.tripped[rows] = self._lost(scenarios.de_energised(AUTOMATIC), count)
            if self.events.has_automation:
                found.in_dead_time[rows] = self._lost(scenarios.de_energised_in_dead_time(), count)
        return found

    def in_dead_time(self, table: Table) -> TargetSets:
        """That part of ``at_fault`` alone."""
        found = self.nobody(len(table))
        for rows, count, masks in self._batches(table) if self.events.has_automation else ():
            found[rows] = self._lost(Scenarios(self.events, count, [masks]).de_energised_in_dead_time(), count)
        return found

    def waits(self, table: Table) -> dict[Wait, TargetSets]:
        """The targets by how long they wait for ties, should the scenarios leave them cut off until switching."""
        if not self.transfers.times_h:
            return {NO_WAIT: ~self.nobody(len(table))}

        found: dict[Wait, TargetSets] = defaultdict(lambda: self.nobody(len(table)))
        for rows, count, masks in self._batches(table):
            faults: Masks = {}
            others: Masks = {}
            for state, mask in self._with_called_transfers(masks, count).items():
                if self.events.states[state].repair == NOTHING:
                    others[state] = mask
                else:
                    faults[state] = mask

            following = repairs_after(self.events, [faults])
            everyone = Lost([0, len(self.targets.ids)], [every_scenario(count)])
            for wait, waiting in self.transfers.sorted_by_wait(everyone, count, [faults], [following], [others]):
                found[wait][rows] = _by_scenario(waiting, count)
        return found

    def _with_called_transfers(self, masks: Masks, count: int) -> Masks:
        """A transfer that the fault has not called on has not failed, and so still closes at once after isolation."""
        states = self.events.states
        kept = {state: mask for state, mask in masks.items() if states[state].no_transfer == NO_ELEMENT}
        if len(kept) == len(masks):
            return masks
        called = Scenarios(self.events, count, [kept]).transfer_demands()
        return kept | {state: masks[state] & mask for state, mask in called if state in masks}

    def _lone_faults(self, table: Table) -> Iterator[LoneFault]:
        count = len(table)
        demands: list[list[Demand]] = [[] for _ in table]
        for state, mask in Scenarios(self.events, count, [masks_of(table)]).demands():
            demand = Demand(state, self.events.demand_probability(state))
            for row in rows_of(mask, count).tolist():
                demands[row].append(demand)

        tripped, in_dead_time = self.at_fault(table)
        waits = self.waits(table)
        for row, called in enumerate(demands):
            waiting = [(wait, as_mask(targets[row])) for wait, targets in waits.items() if targets[row].any()]
            yield LoneFault(called, as_mask(tripped[row]), as_mask(in_dead_time[row]), waiting)

    def _lost(self, de_energised: DeEnergised, count: int) -> TargetSets:
        return _by_scenario(self.targets.lost(de_energised), count)

    def _batches(self, table: Table) -> Iterator[tuple[slice, int, Masks]]:
        """Some rows, their number, and for each state the mask of those that it takes part in."""
        for start in range(0, len(table), _MOST_AT_ONCE):
            self.tick(0)
            rows = slice(start, start + _MOST_AT_ONCE)
            masks = masks_of(table[rows])
            masks.pop(NOTHING, None)
            yield rows, len(table[rows]), masks


def as_mask(targets: TargetSets) -> int:
    """Of one row."""
    return int.from_bytes(targets.tobytes(), "little")


def _by_scenario(lost: Lost, count: int) -> TargetSets:
    by_target = bits_by_target(lost, count)
    packed = np.zeros(((len(by_target) + 7) // 8, count), np.uint8)
    # This is ``np.packbits`` down the columns, which by itself takes several times as long.
    for bit in range(8):
        targets = by_target[bit::8]
        packed[: len(targets)] |= targets * np.uint8(1 << bit)
    return packed.T
