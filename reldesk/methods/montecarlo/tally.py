"""Counts each target's interruptions and hours over one run of years."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import bit_matrix, rows_of
from reldesk.methods.montecarlo.history import Numbers
from reldesk.methods.montecarlo.interruptions import KINDS, PLANNED, Interruptions
from reldesk.model.project import HOURS_PER_YEAR

_MASKS_AT_ONCE = 256


class Totals(NamedTuple):
    """What a run comes to, summed over its years."""

    interruptions: Numbers
    hours: Numbers
    """Both are by kind of interruption and target."""
    hours_up_to: Numbers
    """By target: its short and long interruptions, each cut off at every duration where a price changes."""
    yearly_hours: Numbers
    """By target and year, short and long together."""


@dataclass(slots=True)
class _Sum:
    interruptions: float = 0.0
    hours: float = 0.0


class Tally:
    """Counts by mask of targets, as the same few sets are interrupted again and again, and shares out at the end."""

    def __init__(self, target_count: int, year_count: int, bounds_h: Sequence[float]) -> None:
        self._target_count = target_count
        self.year_count = year_count
        self._bounds_h = bounds_h
        self._sums: dict[tuple[int, int], _Sum] = defaultdict(_Sum)
        self._capped: dict[int, Numbers] = defaultdict(lambda: np.zeros(len(bounds_h)))
        self._yearly: dict[int, Numbers] = defaultdict(lambda: np.zeros(year_count))

        by_kind = (len(KINDS), target_count)
        hours_up_to = np.zeros((target_count, len(bounds_h)))
        self._totals = Totals(np.zeros(by_kind), np.zeros(by_kind), hours_up_to, np.zeros((target_count, year_count)))
        """Of what has been counted by target."""

    def add_alike(self, kind: int, targets: int, start: Numbers, hours: Numbers) -> None:
        """Many interruptions of the same targets."""
        if not targets:
            return
        total = self._sums[kind, targets]
        total.interruptions += len(start)
        total.hours += float(hours.sum())

        if kind != PLANNED:
            if self._bounds_h:
                self._capped[targets] += np.minimum.outer(hours, self._bounds_h).sum(axis=0)
            years = (start // HOURS_PER_YEAR).astype(np.intp)
            self._yearly[targets] += np.bincount(years, hours, self.year_count)

    def add_followed(self, kind: int, found: Interruptions, episode_starts: Numbers) -> None:
        """An interruption counts in the year in which its episode starts."""
        count = self._target_count
        totals = self._totals
        totals.interruptions[kind] += np.bincount(found.target[found.is_counted], minlength=count)
        totals.hours[kind] += np.bincount(found.target, found.hours, count)
        for capped, bound_h in zip(totals.hours_up_to.T, self._bounds_h, strict=True):
            capped += np.bincount(found.target, np.minimum(found.hours, bound_h), count)
        years = (episode_starts[found.episode] // HOURS_PER_YEAR).astype(np.intp)
        np.add.at(totals.yearly_hours.reshape(-1), found.target * self.year_count + years, found.hours)

    def totals(self) -> Totals:
        count = self._target_count
        interruptions, hours, hours_up_to, yearly_hours = (figures.copy() for figures in self._totals)
        for kind in KINDS:
            sums = [(targets, total) for (own_kind, targets), total in self._sums.items() if own_kind == kind]
            for start in range(0, len(sums), _MASKS_AT_ONCE):
                masks, totals = zip(*sums[start : start + _MASKS_AT_ONCE], strict=True)
                row, target = np.nonzero(bit_matrix(masks, count))
                interruptions[kind] += np.bincount(target, np.take([own.interruptions for own in totals], row), count)
                hours[kind] += np.bincount(target, np.take([own.hours for own in totals], row), count)

        for targets, capped in self._capped.items():
            hours_up_to[rows_of(targets, count)] += capped
        for targets, yearly in self._yearly.items():
            yearly_hours[rows_of(targets, count)] += yearly
        return Totals(interruptions, hours, hours_up_to, yearly_hours)
