"""The single faults that interrupt each target until switching, in the normal scheme or in a repair mode."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from reldesk.methods.logic.batches import Batch, by_wait, columns_of, repairs_after, with_demands
from reldesk.methods.logic.momentary import momentary_cuts
from reldesk.methods.structure.by_target import ByTarget
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.progress import Progress
from reldesk.switching.events import NOTHING, Cause
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import Transfers, Wait

_IN_BATCH = 512


class Trip(NamedTuple):
    """A fault that interrupts a target until switching."""

    cause: Cause
    """With the time for which this target is without supply."""
    demand: int
    """The state of the device that must fail too, or ``NOTHING``."""
    share: float
    """The chance that the ties stand so that it interrupts."""


class Trips:
    """The trips of all targets in one state of the scheme, found by simulating each fault once."""

    def __init__(self, structure: Structure, mode: RepairMode | None, progress: Progress) -> None:
        events = structure.events
        self._events = events
        self._progress = progress
        self._targets = Targets(events.network)
        self._transfers = Transfers(events, self._targets)
        self._place = {label: place for place, label in enumerate(self._targets.ids)}

        # What is out for work cannot have a fault.
        self._causes: dict[int, list[Cause]] = defaultdict(list)
        for cause in events.causes:
            is_out = mode and mode.elements.issuperset(events.outages[cause.outage].elements)
            if events.states[cause.state].repair != NOTHING and not is_out:
                self._causes[cause.state].append(cause)

        # A scenario for each fault, with each way in which the ties may stand during the work.
        repair = structure.aggregates[mode.leaf].state if mode else NOTHING
        ties = Restoration(events).choices(repair) if mode else [NOTHING]
        rows = np.array([(fault, repair, tie) for fault in self._causes for tie in ties], np.intp).reshape(-1, 3)
        found: list[tuple[Batch, Lost]] = []
        for start in range(0, len(rows), _IN_BATCH):
            progress(start / len(rows))
            scenarios = rows[start : start + _IN_BATCH]
            faults = scenarios[:, :1]
            repairs = scenarios[:, 1:2]
            no_demands = scenarios[:, :0]
            equal_shares = np.full(len(scenarios), 1 / len(ties))
            batch = Batch(faults, repairs, no_demands, scenarios[:, 2], equal_shares)
            found += self._simulated(batch)
        self._found = ByTarget(found)
        self._of_fault = cache(self._find_of_fault)
        self.of = lru_cache(1)(self._of)
        """A target's trips. Its chain of blocks and its tree of devices ask for them one after the other."""

    def _simulated(self, batch: Batch) -> Iterator[tuple[Batch, Lost]]:
        events = self._events
        count = len(batch)
        faults, repairs, demands, ties = columns_of(batch)

        # A target that switching cannot restore has a long interruption, and is counted there.
        long = self._targets.lost(
            Scenarios(events, count, [repairs_after(events, faults), *repairs]).de_energised(MANUAL)
        )
        scenarios = Scenarios(events, count, [*faults, *repairs, ties])
        lost = self._targets.lost(scenarios.de_energised(AUTOMATIC))
        if demands:
            # Only the targets that the failed device adds.
            worse = Scenarios(events, count, [*faults, *repairs, ties, *demands])
            lost = self._targets.lost(worse.de_energised(AUTOMATIC)).without(lost)
        yield from by_wait(events, self._transfers, batch, lost.without(long))

        # Each device that the fault calls on may fail in its turn.
        if not demands:
            further = with_demands(batch, scenarios.demands())
            if len(further):
                yield from self._simulated(further)

    def _of(self, target: str) -> list[Trip]:
        return self._trips(target, self._found)

    def momentary(self, target: str) -> list[Trip]:
        """The faults after which a transfer or a reclosing brings its supply back, in the normal scheme."""
        return self._trips(target, self._momentary)

    @cached_property
    def _momentary(self) -> ByTarget[Batch]:
        return ByTarget(momentary_cuts(self._events, self._targets, self._progress))

    def _trips(self, target: str, found: ByTarget[Batch]) -> list[Trip]:
        shares: dict[tuple[int, int, Wait], float] = defaultdict(float)
        for batch, rows in found.of(self._place[target]):
            demands = batch.demands[rows].sum(axis=1).tolist()
            faults = batch.faults[rows, 0].tolist()
            for demand, fault, share in zip(demands, faults, batch.share[rows].tolist(), strict=True):
                shares[demand, fault, batch.wait] += share

        trips: list[Trip] = []
        for (demand, fault, wait), share in shares.items():
            trips += self._of_fault(fault, demand, wait, share)
        return sorted(trips, key=lambda trip: (trip.demand, trip.cause.outage, trip.cause.mode))

    def _find_of_fault(self, fault: int, demand: int, wait: Wait, share: float) -> list[Trip]:
        """They are the same for all the targets that the fault trips alike."""
        return [Trip(self._waited(cause, wait), demand, round(share, 12)) for cause in self._causes[fault]]

    def _waited(self, cause: Cause, wait: Wait) -> Cause:
        """The cause with the time that the target waits for its supply."""
        duration_h = wait.duration_h(cause.duration_h, self._events.longest_h(cause))
        return replace(cause, duration_h=duration_h, hours=cause.rate * duration_h)
