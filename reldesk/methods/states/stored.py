"""The outcomes of a large island in little room. Most pairs of outages have one, with figures for every load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.states.outcomes import Demand, Flags, Numbers, Outcome, Places, Totals

_Bits = NDArray[np.uint8]


class Packed(NamedTuple):
    """A stack of outcomes. Where no load is shed, the loads that are cut off tell the deficits, which are not kept."""

    cut_off: _Bits
    marks: _Bits
    whole_mw: Numbers
    lacking: Places
    """These two are its ``Totals``."""
    sheds: Flags
    deficit_mw: Numbers
    """Only of the outcomes that shed load."""


def packed(stack: Outcome) -> Packed:
    sheds = np.asarray((stack.deficit_mw != _of_cut_off(stack.demand, stack.cut_off)).any(axis=(1, 2)))
    cut_off = np.packbits(stack.cut_off, axis=-1)
    marks = np.packbits(stack.marks, axis=-1)
    return Packed(cut_off, marks, *stack.totals, sheds, stack.deficit_mw[sheds])


def joined(stacks: Sequence[Packed]) -> Packed:
    return Packed(*map(np.concatenate, zip(*stacks, strict=True)))


def _of_cut_off(demand: Demand, cut_off: Flags) -> Numbers:
    """The deficits if every load that a path reaches gets all its power."""
    return np.asarray(cut_off[..., None, :] * demand.power_mw)


class StoredOutcomes:
    """Gives outcomes by their numbers, and unpacks only those."""

    def __init__(self, demand: Demand, stack: Packed) -> None:
        self._demand = demand
        self._stack = stack
        self._row_of_deficits = np.cumsum(stack.sheds) - 1
        self._mark_count = demand.flag_count + (demand.load_count if demand.has_minimum.any() else 0)
        self.totals = Totals(stack.whole_mw, stack.lacking)

    def has_deficit(self, numbers: Places) -> Flags:
        return np.asarray(self.totals.lacking[numbers, -1] > 0)

    def flags(self, numbers: Places) -> Flags:
        return _unpacked(self._stack.marks[numbers], self._demand.flag_count)

    def marks(self, numbers: Places) -> Flags:
        return _unpacked(self._stack.marks[numbers], self._mark_count)

    def rows(self, numbers: Places) -> Outcome:
        """A stack of them."""
        cut_off = _unpacked(self._stack.cut_off[numbers], self._demand.load_count)
        deficit_mw = _of_cut_off(self._demand, cut_off)
        sheds = self._stack.sheds[numbers]
        deficit_mw[sheds] = self._stack.deficit_mw[self._row_of_deficits[numbers[sheds]]]
        return Outcome(self._demand, deficit_mw, cut_off, self.flags(numbers))

    def one(self, number: int) -> Outcome:
        return self.rows(np.array([number])).rows(0)


def _unpacked(bits: _Bits, count: int) -> Flags:
    return np.unpackbits(bits, axis=-1, count=count).view(bool)
