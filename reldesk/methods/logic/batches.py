"""Combinations of states as tables, and as the masks that ``Scenarios`` takes.

In a mask, bit n stands for row n of the table (see ``switching.masks``). All packing and unpacking of bits that the
logic method needs is here.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.switching.events import NO_ELEMENT, NOTHING, Events, State
from reldesk.switching.masks import Masks, every_scenario, joined
from reldesk.switching.targets import Lost
from reldesk.switching.transfers import NO_WAIT, Transfers, Wait

Table = NDArray[np.intp]

_BITS_IN_BYTE = 8
_BITS_OF_BYTE = np.array([1 << bit for bit in range(_BITS_IN_BYTE)], np.uint8)
_MOST_SPAN_PER_NUMBER = 64
_MANY_STATES = 512


@dataclass(frozen=True)
class Batch:
    """Combinations of one shape, a row each. The tables hold states."""

    faults: Table
    repairs: Table
    """With the planned outages."""
    demands: Table
    """Failures on demand: stuck devices and failed transfers."""
    ties: Table
    """For each row, the state of the ties that were closed for its repairs."""
    share: NDArray[np.float64]
    """The chance that these ties are the ones closed."""
    wait: Wait = NO_WAIT

    @staticmethod
    def of_outages(faults: Table, repairs: Table) -> "Batch":
        """With no tie closed, and every device working."""
        count = len(faults)
        return Batch(faults, repairs, no_columns(count), np.full(count, NOTHING, np.intp), np.ones(count))

    def __len__(self) -> int:
        return len(self.ties)

    def rows(self, chosen: Table | slice) -> "Batch":
        places = np.arange(len(self))[chosen] if isinstance(chosen, slice) else chosen
        return Batch(
            faults=self.faults.take(places, axis=0),
            repairs=self.repairs.take(places, axis=0),
            demands=self.demands.take(places, axis=0),
            ties=self.ties[places],
            share=self.share[places],
            wait=self.wait,
        )


class Columns(NamedTuple):
    """The columns of a batch as masks."""

    faults: list[Masks]
    repairs: list[Masks]
    demands: list[Masks]
    ties: Masks


def no_columns(row_count: int) -> Table:
    return np.empty((row_count, 0), np.intp)


def _byte_count(bit_count: int) -> int:
    return (bit_count + _BITS_IN_BYTE - 1) // _BITS_IN_BYTE


def _packed(masks: Sequence[int], count: int) -> NDArray[np.uint8]:
    """The masks of ``count`` rows as bytes, one mask after another."""
    size = _byte_count(count)
    return np.frombuffer(b"".join([mask.to_bytes(size, "little") for mask in masks]), np.uint8)


def bits(mask: int, count: int) -> NDArray[np.uint8]:
    """For each of ``count`` rows, 1 if it is in the mask and 0 if not."""
    packed = np.frombuffer(mask.to_bytes(_byte_count(count), "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little")


def bit_matrix(masks: Sequence[int], count: int) -> NDArray[np.uint8]:
    """The ``bits`` of each mask, one under another."""
    packed = _packed(masks, count).reshape(len(masks), -1)
    return np.unpackbits(packed, axis=1, count=count, bitorder="little")


def bits_by_target(lost: Lost, count: int) -> NDArray[np.uint8]:
    """For each target, the ``bits`` of the rows that interrupt it."""
    return np.repeat(bit_matrix(lost.masks, count), np.diff(lost.starts), axis=0)


def rows_of(mask: int, count: int) -> Table:
    return np.flatnonzero(bits(mask, count).view(np.bool_))


def interrupting_rows(batch: Batch, lost: Lost) -> Table:
    """Those that interrupt at least one target."""
    return rows_of(reduce(or_, lost.masks), len(batch))


def mask_of(is_chosen: NDArray[np.bool_] | NDArray[np.uint8]) -> int:
    """The opposite of ``bits``."""
    return int.from_bytes(np.packbits(is_chosen, bitorder="little").data, "little")


def renumbered(numbers: Table) -> tuple[Table, Table]:
    """The distinct numbers in rising order, and each number's place among them. They are not negative."""
    span = int(numbers.max()) + 1
    if span > _MOST_SPAN_PER_NUMBER * numbers.size:
        distinct, places = np.unique(numbers, return_inverse=True)
        return distinct, places.reshape(numbers.shape)

    # Marking them off is much quicker than sorting.
    is_present = np.zeros(span, bool)
    is_present[numbers] = True
    distinct = np.flatnonzero(is_present)
    place_of = np.empty(span, np.intp)
    place_of[distinct] = np.arange(len(distinct))
    return distinct, place_of[numbers]


def masks_of(table: Table) -> Masks:
    """For each state, the mask of the rows that hold it. The table is a column, or has no state twice in a row."""
    states, places = renumbered(table)
    if len(states) == 1:
        return {int(states[0]): every_scenario(len(table))}

    columns = places.reshape(len(table), -1).T
    if len(states) >= _MANY_STATES:
        return _masks_by_stretches(states, columns)
    by_column = (_masks_by_halving(column, len(states)) for column in columns)
    return joined(*(dict(zip(states.tolist(), masks, strict=True)) for masks in by_column))


def masks_of_pairs(states: list[int]) -> tuple[Masks, Masks]:
    """Both columns of the table that pairs each of these distinct states with each: AA, AB, BA, BB."""
    count = len(states)
    first_rows = every_scenario(count)
    row_of_each_first = sum(1 << place * count for place in range(count))
    firsts = {state: first_rows << place * count for place, state in enumerate(states)}
    seconds = {state: row_of_each_first << place for place, state in enumerate(states)}
    return firsts, seconds


def _masks_by_halving(column: Table, state_count: int) -> list[int]:
    """For each place in turn, the mask of its rows.

    Each binary digit of the places parts every mask in two, which is far quicker than making each mask from bytes.
    """
    places = column.astype(np.min_scalar_type(state_count - 1))
    masks = [every_scenario(len(column))]
    for digit in reversed(range((state_count - 1).bit_length())):
        with_digit = mask_of(places & (1 << digit) != 0)
        halves = []
        for mask in masks:
            upper = mask & with_digit
            halves += [mask ^ upper, upper]
        masks = halves[: ((state_count - 1) >> digit) + 1]
    return masks


def _masks_by_stretches(states: Table, columns: Table) -> Masks:
    """Each state gets a stretch of one buffer, from the byte of its first row to that of its last."""
    count = columns.shape[1]
    byte_of_row = np.arange(count) // _BITS_IN_BYTE
    firsts, lasts = _bounds(columns, len(states), byte_of_row)
    sizes = lasts + 1 - firsts
    ends = np.cumsum(sizes)
    starts = ends - sizes

    # No bit is set twice, so adding sets it.
    packed = np.zeros(ends[-1], np.uint8)
    bit_of_row = np.tile(_BITS_OF_BYTE, _byte_count(count))[:count]
    for column in columns:
        np.add.at(packed, (starts - firsts)[column] + byte_of_row, bit_of_row)

    data = packed.data
    stretches = zip(states.tolist(), starts.tolist(), ends.tolist(), (firsts * _BITS_IN_BYTE).tolist(), strict=True)
    return {state: int.from_bytes(data[start:end], "little") << shift for state, start, end, shift in stretches}


def _bounds(columns: Table, state_count: int, byte_of_row: Table) -> tuple[Table, Table]:
    """The first and the last byte of each state's rows."""
    firsts = np.full(state_count, byte_of_row[-1])
    lasts = np.zeros(state_count, np.intp)
    for column in columns:
        np.minimum.at(firsts, column, byte_of_row)
        np.maximum.at(lasts, column, byte_of_row)
    return firsts, lasts


def columns_of(batch: Batch) -> Columns:
    return Columns(
        faults=[masks_of(column) for column in batch.faults.T],
        repairs=[masks_of(column) for column in batch.repairs.T],
        demands=[masks_of(column) for column in batch.demands.T],
        ties=masks_of(batch.ties),
    )


def failing_device(demand: State) -> int:
    """The element that sticks, or that fails to transfer."""
    return demand.no_transfer if demand.stuck == NO_ELEMENT else demand.stuck


def failing_devices(events: Events, demands: Table) -> Table:
    """The same for a table. Each row is put in the order of a class's code: the stuck devices first."""
    count = len(events.network.elements)
    rank_of = np.zeros(len(events.states), np.intp)
    for demand in np.unique(demands).tolist():
        rank_of[demand] = failing_device(events.states[demand])
        if events.states[demand].stuck == NO_ELEMENT:
            rank_of[demand] += count
    return np.sort(rank_of[demands], axis=1) % count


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

    columns = columns_of(batch)
    following = [repairs_after(events, columns.faults)]
    others = [*columns.repairs, *columns.demands, columns.ties]
    for wait, waiting in transfers.sorted_by_wait(lost, len(batch), columns.faults, following, others):
        yield replace(batch, wait=wait), waiting


def compacted(batch: Batch, lost: Lost) -> tuple[Batch, Lost]:
    """Only the rows that interrupt some target."""
    rows = interrupting_rows(batch, lost)
    if len(rows) == len(batch):
        return batch, lost
    return batch.rows(rows), lost_in_rows(lost, len(batch), rows)


def lost_in_rows(lost: Lost, count: int, rows: Table) -> Lost:
    """The same for a batch made of these of its ``count`` rows."""
    distinct = list(dict.fromkeys(filter(None, lost.masks)))
    picked = {0: 0}

    # Picking the rows is the slow step, so eight masks go through it together, as the bits of a byte.
    for start in range(0, len(distinct), _BITS_IN_BYTE):
        together = list(zip(distinct[start : start + _BITS_IN_BYTE], _BITS_OF_BYTE, strict=False))
        by_row = np.zeros(count, np.uint8)
        for mask, bit in together:
            by_row |= bits(mask, count) * bit
        by_new_row = by_row.take(rows)
        for mask, bit in together:
            picked[mask] = mask_of(by_new_row & bit)
    return Lost(lost.starts, [picked[mask] for mask in lost.masks])


def keys_of(table: Table) -> Table:
    """One number for each row of up to three states."""
    return np.asarray(np.ravel_multi_index(tuple(table.T), tuple(table.max(axis=0) + 1)))


def spread_out(starts: Table, sizes: Table) -> tuple[Table, Table]:
    """Writes ranges out in full: for every number in them, the place of its range, and the number itself.

    Starts 5, 9 with sizes 2, 3 give the places 0, 0, 1, 1, 1 and the numbers 5, 6, 9, 10, 11.
    """
    places = np.repeat(np.arange(len(sizes)), sizes)
    written_before = np.cumsum(sizes) - sizes
    return places, np.arange(len(places)) + (starts - written_before)[places]


def each_choice(columns: Sequence[Table], starts: Table, counts: Table) -> tuple[Table, list[Table]]:
    """Each entry stands for a range of numbers, which ``starts`` and ``counts`` give at its place.

    For every way of taking one number for each entry of a row: that row, and a column of numbers for each column.
    """
    rows = np.arange(len(columns[0]))
    chosen: list[Table] = []
    for column in columns:
        entries = column[rows]
        repeated, added = spread_out(starts[entries], counts[entries])
        rows = rows[repeated]
        chosen = [earlier[repeated] for earlier in chosen]
        chosen.append(added)
    return rows, chosen


def with_demands(batch: Batch, demands: Iterable[tuple[int, int]]) -> Batch:
    """A row for each further device that may fail. Each demand is its state, and the mask of the rows that make it."""
    return with_demands_and_origins(batch, demands)[0]


def with_demands_and_origins(batch: Batch, demands: Iterable[tuple[int, int]]) -> tuple[Batch, Table]:
    """The same, and for each new row the one that it comes from."""
    called = list(demands)
    which_demand, rows = set_bits([mask for _, mask in called], len(batch))
    if not len(rows):
        return batch.rows(slice(0)), rows

    # The rows keep their order, and so the masks stay as short as they were. Short numbers are sorted quickest.
    in_order = np.argsort(rows.astype(np.min_scalar_type(len(batch))), kind="stable")
    origins = rows[in_order]
    grown = batch.rows(origins)
    added = np.array([state for state, _ in called])[which_demand[in_order]]
    table = np.column_stack([grown.demands, added])
    grown = Batch(grown.faults, grown.repairs, table, grown.ties, grown.share)
    if table.shape[1] == 1:
        return grown, origins

    # Two devices that a fault calls on together are found in both orders, and are one cut set.
    keys = keys_of(np.column_stack([grown.faults, np.sort(table, axis=1)]))
    _, first = np.unique(keys, return_index=True)
    return grown.rows(first), origins[first]


def set_bits(masks: Sequence[int], count: int) -> tuple[Table, Table]:
    """For every row of every mask: the place of the mask, and the row."""
    packed = _packed(masks, count)

    # The masks are sparse, so only their bytes that are not zero are unpacked.
    filled = np.flatnonzero(packed != 0)
    ones = np.flatnonzero(np.unpackbits(packed[filled], bitorder="little").view(np.bool_))
    which_filled = ones // _BITS_IN_BYTE
    bit_in_byte = ones - which_filled * _BITS_IN_BYTE

    which_mask, byte_in_mask = np.divmod(filled, _byte_count(count))
    return which_mask[which_filled], byte_in_mask[which_filled] * _BITS_IN_BYTE + bit_in_byte
