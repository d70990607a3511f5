"""Finds the minimal combinations of states that interrupt each target, a batch at a time."""

from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from functools import partial
from itertools import combinations, product

import numpy as np

from reldesk.methods.logic.batches import (
    Batch,
    Table,
    by_wait,
    columns_of,
    compacted,
    keys_of,
    masks_of,
    repairs_after,
    spread_out,
    with_demands,
)
from reldesk.methods.logic.candidates import MOST_IN_BATCH, Candidates
from reldesk.progress import Progress, part, silent
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.masks import Masks
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import Transfers


class Search:
    def __init__(self, events: Events, targets: Targets, order: int) -> None:
        self._events, self._targets, self._order = events, targets, order
        self.restoration = Restoration(events)
        self._transfers = Transfers(events, targets)
        self._tick: Callable[[], None] = partial(silent, 0)
        self._repair_of = np.array([state.repair for state in events.states], np.intp)

    def run(self, progress: Progress) -> Iterator[tuple[Batch, Lost]]:
        """Batches, each with the targets for which its rows are minimal."""

        def remembering(share: float) -> None:
            self._tick = partial(progress, share)
            progress(share)

        for outages in self._candidates(remembering):
            is_fault = self._repair_of[outages] != NOTHING
            fault_count = sum(is_fault.T.astype(np.intp))
            for count in range(outages.shape[1] + 1):
                chosen = np.flatnonzero(fault_count == count)
                if len(chosen):
                    rows, faulty = outages.take(chosen, axis=0), is_fault.take(chosen, axis=0)
                    batch = self._with_ties(rows[faulty].reshape(len(rows), -1), rows[~faulty].reshape(len(rows), -1))
                    most_demands = (min(self._order, 2), 1, 0)[outages.shape[1] - 1]
                    if count:
                        for found in self._short(batch, most_demands):
                            yield from by_wait(self._events, self._transfers, *found)
                    else:
                        yield batch, self._long(batch)

    def _candidates(self, progress: Progress) -> Iterator[Table]:
        states = {cause.state for cause in self._events.causes}
        singles = part(progress, 0, (1, 0.1, 0.01)[self._order - 1])
        candidates = Candidates(self._events, self.restoration, states, self._order, lambda _: singles(1))
        yield from candidates.singles(singles)
        if self._order == 2:
            yield from candidates.pairs(part(progress, 0.1, 1))
        if self._order == 3:
            yield from candidates.pairs(part(progress, 0.01, 0.1))
            yield from candidates.triples(part(progress, 0.1, 1))

    def _with_ties(self, faults: Table, repairs: Table) -> Batch:
        """A row for each way in which the ties may stand during the repairs."""
        count = len(faults)
        batch = Batch(faults, repairs, faults[:, :0], np.zeros(count, np.intp), np.ones(count))
        if not (faults.size and repairs.size and self._events.has_switching):
            return batch
        ties, starts, sizes = self._choices(repairs)
        rows, picked = spread_out(starts, sizes)
        return Batch(faults[rows], repairs[rows], faults[rows, :0], ties[picked], 1 / sizes[rows])

    def _lost(self, count: int, columns: Iterable[Masks], level: int) -> Lost:
        self._tick()
        return self._targets.lost(Scenarios(self._events, count, columns).de_energised(level))

    def _long(self, batch: Batch) -> Lost:
        repairs = [masks_of(column) for column in batch.repairs.T]
        lost = self._lost(len(batch), repairs, MANUAL)
        if len(repairs) > 1:
            for fewer in combinations(repairs, len(repairs) - 1):
                lost = lost.without(self._lost(len(batch), fewer, MANUAL))
        return lost

    def _short(self, batch: Batch, most_demands: int) -> Iterator[tuple[Batch, Lost]]:
        faults, repairs, demands, ties = columns_of(batch)
        scenarios = Scenarios(self._events, len(batch), [*faults, *repairs, *demands, ties])
        lost = self._targets.lost(scenarios.de_energised(AUTOMATIC))
        if not demands:
            yield batch, self._minimal(batch, lost, faults, repairs, demands, ties)
        else:
            for fewer in combinations(demands, len(demands) - 1):
                lost = lost.without(self._lost(len(batch), [*faults, *repairs, ties, *fewer], AUTOMATIC))
            # Few failures on demand change anything, and the other tests need only those.
            if any(lost.masks):
                telling, lost = compacted(batch, lost)
                yield telling, self._minimal(telling, lost, *columns_of(telling))

        if most_demands:
            further = with_demands(batch, scenarios.demands())
            for start in range(0, len(further), 2 * MOST_IN_BATCH):
                yield from self._short(further.rows(slice(start, start + 2 * MOST_IN_BATCH)), most_demands - 1)

    def _minimal(
        self, batch: Batch, lost: Lost, faults: list[Masks], repairs: list[Masks], demands: list[Masks], ties: Masks
    ) -> Lost:
        """Less the targets that have a long interruption, or a short one from a part of the outages."""
        lost = lost.without(self._lost(len(batch), [repairs_after(self._events, faults), *repairs], MANUAL))
        for columns in self._parts(batch, faults, repairs, demands, ties):
            if not any(lost.masks):
                break
            lost = lost.without(self._lost(len(batch), columns, AUTOMATIC))
        return lost

    def _parts(
        self, batch: Batch, faults: list[Masks], repairs: list[Masks], demands: list[Masks], ties: Masks
    ) -> Iterator[list[Masks]]:
        """The parts of a combination that must not interrupt the target by themselves."""
        mended = self._repair_of[batch.faults]
        for roles in product(_Role, repeat=len(faults)):
            some = [masks for masks, role in zip(faults, roles, strict=True) if role is _Role.FAULT]
            switched = [column for column, role in zip(mended.T, roles, strict=True) if role is _Role.REPAIR]
            for size in range(len(repairs) + 1) if some else ():
                for kept in combinations(batch.repairs.T, size):
                    if size < len(repairs) or switched:
                        for base in self._bases([*kept, *switched]):
                            yield [*some, *base, *demands]
                    elif len(some) < len(faults):
                        yield [*some, *repairs, ties, *demands]

    def _bases(self, repairs: list[Table]) -> Iterator[list[Masks]]:
        """These repairs, with each way in which the ties may stand."""
        masks = [masks_of(column) for column in repairs]
        if not repairs or not self._events.has_switching:
            yield masks
            return
        ties, starts, sizes = self._choices(np.column_stack(repairs))
        for turn in range(sizes.max()):
            yield [*masks, masks_of(ties[starts + turn % sizes])]

    def _choices(self, repairs: Table) -> tuple[Table, Table, Table]:
        """States of closed ties, and for each row of repairs where its own start and how many they are."""
        repairs = np.sort(repairs, axis=1)
        _, first, inverse = np.unique(keys_of(repairs), return_index=True, return_inverse=True)
        choices = [self.restoration.choices(*row) for row in repairs[first].tolist()]
        sizes = np.array([len(choice) for choice in choices])
        return (
            np.array([state for choice in choices for state in choice]),
            (np.cumsum(sizes) - sizes)[inverse],
            sizes[inverse],
        )


class _Role(Enum):
    """What a failure is in a part of its combination. Its repair lasts from the failure, so it is a part too."""

    ABSENT = auto()
    REPAIR = auto()
    FAULT = auto()
