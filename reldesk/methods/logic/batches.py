"""Combinations of states as tables, and as the masks that ``Scenarios`` takes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from reldesk.switching.events import Events
from reldesk.switching.masks import Masks
from reldesk.switching.targets import Lost
from reldesk.switching.transfers import NO_WAIT, Transfers, Wait

Table = NDArray[np.intp]


@dataclass(frozen=True)
class Batch:
    """Combinations of one shape, a row each. The tables hold states."""

    faults: Table
    repairs: Table
    demands: Table
    ties: Table
    share: NDArray[np.float64]
    """The chance that these ties are the ones closed."""
    wait: Wait = NO_WAIT

    def __len__(self) -> int:
        return len(self.ties)

    def rows(self, chosen: Table | slice) -> "Batch":
        chosen = np.arange(len(self))[chosen] if isinstance(chosen, slice) else chosen
        faults, repairs, demands = (table.take(chosen, axis=0) for table in (self.faults, self.repairs, self.demands))
        return Batch(faults, repairs, demands, self.ties[chosen], self.share[chosen], self.wait)


def bits(mask: int, count: int) -> NDArray[np.uint8]:
    packed = np.frombuffer(mask.to_bytes((count + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little")


def masks_of(column: Table) -> Masks:
    """For each state in the column, the mask of the rows that hold it."""
    lowest = int(column.min())
    if lowest == column.max():
        return {lowest: (1 << len(column)) - 1}
    column = column - lowest
    present = np.bincount(column) > 0
    states = (np.flatnonzero(present) + lowest).tolist()
    size = (len(column) + 7) // 8
    places = ((np.cumsum(present) - 1) * size)[column]
    packed = np.zeros(len(states) * size, np.uint8)
    for bit in range(8):
        own = places[bit::8]
        packed[own + np.arange(len(own))] |= 1 << bit
    data = packed.data
    return {state: int.from_bytes(data[i * size : (i + 1) * size], "little") for i, state in enumerate(states)}


def columns_of(batch: Batch) -> tuple[list[Masks], list[Masks], list[Masks], Masks]:
    faults, repairs, demands = (
        [masks_of(c) for c in table.T] for table in (batch.faults, batch.repairs, batch.demands)
    )
    return faults, repairs, demands, masks_of(batch.ties)


def repairs_after(events: Events, faults: list[Masks]) -> Masks:
    """The repairs that follow these faults."""
    repairs: Masks = defaultdict(int)
    for column in faults:
        for place, mask in column.items():
            repairs[events.states[place].repair] |= mask
    return repairs


def by_wait(events: Events, transfers: Transfers, batch: Batch, lost: Lost) -> Iterator[tuple[Batch, Lost]]:
    """The batch once for each time that some of its lost targets wait."""
    if not transfers.times_h or not any(lost.masks):
        yield batch, lost
        return
    faults, repairs, demands, ties = columns_of(batch)
    following = [repairs_after(events, faults)]
    for wait, waiting in transfers.sorted_by_wait(lost, len(batch), faults, following, [*repairs, *demands, ties]):
        yield replace(batch, wait=wait), waiting


def compacted(batch: Batch, lost: Lost) -> tuple[Batch, Lost]:
    """Only the rows that interrupt some target."""
    rows = np.flatnonzero(bits(reduce(or_, lost.masks), len(batch)))
    masks = [
        mask and int.from_bytes(np.packbits(bits(mask, len(batch))[rows], bitorder="little").data, "little")
        for mask in lost.masks
    ]
    return batch.rows(rows), Lost(lost.starts, masks)


def keys_of(table: Table) -> Table:
    """One number for each row of up to three states."""
    return np.asarray(np.ravel_multi_index(tuple(table.T), tuple(table.max(axis=0) + 1)))


def spread_out(starts: Table, sizes: Table) -> tuple[Table, Table]:
    """Every number of every range, and beside it the place of its range."""
    rows = np.repeat(np.arange(len(sizes)), sizes)
    return rows, np.arange(len(rows)) + (starts - (np.cumsum(sizes) - sizes))[rows]


def with_demands(batch: Batch, demands: Iterable[tuple[int, int]]) -> Batch:
    found = list(demands)
    size = (len(batch) + 7) // 8
    packed = np.frombuffer(b"".join([mask.to_bytes(size, "little") for _, mask in found]), np.uint8)
    # The masks are sparse, so only their bytes that are not zero are unpacked.
    filled = np.flatnonzero(packed != 0)
    ones = np.flatnonzero(np.unpackbits(packed[filled], bitorder="little").view(np.bool_))
    if not len(ones):
        return batch.rows(slice(0))
    owners, places = np.divmod(filled, size)
    grown = batch.rows(places[ones >> 3] * 8 + (ones & 7))
    added = np.array([place for place, _ in found])[owners][ones >> 3]
    table = np.column_stack([grown.demands, added])
    grown = Batch(grown.faults, grown.repairs, table, grown.ties, grown.share)
    if table.shape[1] == 1:
        return grown
    _, first = np.unique(keys_of(np.column_stack([grown.faults, np.sort(table, axis=1)])), return_index=True)
    return grown.rows(first)
