"""Counts each target's interruptions and hours over one run of years."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import bit_matrix, rows_of
from reldesk.methods.montecarlo.effects import targets_between
from reldesk.methods.montecarlo.episodes import KINDS, LONG, PLANNED, SHORT, Record
from reldesk.methods.montecarlo.history import Numbers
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
        self._year_count = year_count
        self._bounds_h = bounds_h
        self._sums: dict[tuple[int, int], _Sum] = defaultdict(_Sum)
        self._capped: dict[int, Numbers] = defaultdict(lambda: np.zeros(len(bounds_h)))
        self._yearly: dict[int, Numbers] = defaultdict(lambda: np.zeros(year_count))

    def add_alike(self, kind: int, targets: int, start: Numbers, hours: Numbers) -> None:
        """Many interruptions of the same targets."""
        if not targets:
            return
        total = self._sums[kind, targets]
        total.interruptions += len(start)
        total.hours += float(hours.sum())

        if kind != PLANNED:
            self._add_durations(targets, hours)
            years = (start // HOURS_PER_YEAR).astype(np.intp)
            self._yearly[targets] += np.bincount(years, hours, self._year_count)

    def add_episode(self, start: float, records: list[Record]) -> None:
        """An episode counts in the year in which it starts."""
        if self._bounds_h and records:
            interrupted = reduce(or_, (record.targets for record in records))
            for target in rows_of(interrupted, self._target_count).tolist():
                alone = targets_between(target, target + 1)
                self._add_durations(alone, _durations_h(records, alone))

        year = int(start // HOURS_PER_YEAR)
        for record in records:
            total = self._sums[record.kind, record.targets]
            total.interruptions += record.interruptions
            total.hours += record.hours
            if record.hours:
                self._yearly[record.targets][year] += record.hours

    def _add_durations(self, targets: int, hours: Numbers) -> None:
        if self._bounds_h:
            self._capped[targets] += np.minimum.outer(hours, self._bounds_h).sum(axis=0)

    def totals(self) -> Totals:
        count = self._target_count
        interruptions = np.zeros((len(KINDS), count))
        hours = np.zeros((len(KINDS), count))
        for kind in KINDS:
            sums = [(targets, total) for (own_kind, targets), total in self._sums.items() if own_kind == kind]
            for start in range(0, len(sums), _MASKS_AT_ONCE):
                masks, totals = zip(*sums[start : start + _MASKS_AT_ONCE], strict=True)
                row, target = np.nonzero(bit_matrix(masks, count))
                interruptions[kind] += np.bincount(target, np.take([own.interruptions for own in totals], row), count)
                hours[kind] += np.bincount(target, np.take([own.hours for own in totals], row), count)

        hours_up_to = np.zeros((count, len(self._bounds_h)))
        for targets, capped in self._capped.items():
            hours_up_to[rows_of(targets, count)] += capped

        yearly_hours = np.zeros((count, self._year_count))
        for targets, yearly in self._yearly.items():
            yearly_hours[rows_of(targets, count)] += yearly
        return Totals(interruptions, hours, hours_up_to, yearly_hours)


def _durations_h(records: list[Record], target: int) -> Numbers:
    """Joins an episode's stretches without supply into the whole interruptions of one target, given as a mask."""
    by_kind: dict[int, list[float]] = {SHORT: [], LONG: []}
    for record in records:
        if record.kind in by_kind and record.targets & target:
            durations_h = by_kind[record.kind]
            if record.interruptions or not durations_h:
                durations_h.append(0.0)
            durations_h[-1] += record.hours
    return np.array(by_kind[SHORT] + by_kind[LONG])
