"""The targets that each row interrupts, as one number a row.

A walk over the scheme gives a mask of rows for each target. Turned the other way, its answers can be looked up by row.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Table, bits
from reldesk.switching.targets import Lost

Sets = NDArray[np.unsignedinteger[Any]]
"""Sets of targets. ``a & ~b`` has those of ``a`` that are not in ``b``."""

MOST_TARGETS = 64
_TARGETS_AT_ONCE = 16


def with_targets(sets: Sets) -> Table:
    """The places of those that are not empty. numpy finds true flags several times sooner than numbers above zero."""
    return np.flatnonzero(sets != 0)


class TargetSets:
    """Gives each of a few targets a bit."""

    def __init__(self, chosen: list[int], target_count: int) -> None:
        """The ``chosen`` targets are in rising order. No other may be lost."""
        self._chosen = chosen
        self._target_count = target_count
        self._word = np.min_scalar_type((1 << len(chosen)) - 1).type
        self._bit_of = np.array([1 << bit for bit in range(len(chosen))], self._word)

    def by_row(self, lost: Lost, count: int) -> Sets:
        """For each of ``count`` rows, the targets that it has lost."""
        targets_of: dict[int, int] = {}
        for bit, target in enumerate(self._chosen):
            if mask := lost.at(target):
                targets_of[mask] = targets_of.get(mask, 0) | 1 << bit

        sets: Sets = np.zeros(count, self._word)
        for mask, targets in targets_of.items():
            sets |= bits(mask, count) * self._word(targets)
        return sets

    def as_lost(self, sets: Sets) -> Lost:
        """The opposite of ``by_row``."""
        mask_from = {0: 0}
        for target, mask in zip(self._chosen, self._masks(sets), strict=True):
            mask_from[target] = mask
            mask_from[target + 1] = 0
        mask_from.pop(self._target_count, None)

        # Neighbouring targets that the same rows interrupt make one run.
        starts: list[int] = []
        masks: list[int] = []
        for start, mask in mask_from.items():
            if not masks or mask != masks[-1]:
                starts.append(start)
                masks.append(mask)
        return Lost([*starts, self._target_count], masks)

    def _masks(self, sets: Sets) -> Iterator[int]:
        """For each target, that of the rows which have lost it. A step of numpy takes several targets at once."""
        for first in range(0, len(self._chosen), _TARGETS_AT_ONCE):
            is_lost = sets & self._bit_of[first : first + _TARGETS_AT_ONCE, None] != 0
            for packed in np.packbits(is_lost, axis=1, bitorder="little"):
                yield int.from_bytes(packed.data, "little")
