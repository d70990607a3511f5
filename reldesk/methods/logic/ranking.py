"""A target's minimal cut sets of every class, ranked by their contribution."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Batch, Table, failing_device, rows_of
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.search import Search
from reldesk.methods.structure.by_target import ByTarget
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, Events
from reldesk.switching.targets import Targets

_MOST_ROWS_KEPT = 2_500_000
"""About 300 MB, with the figures of their cut sets."""


class CutSet(NamedTuple):
    """A minimal cut set by its labels, with its interruptions and hours a year."""

    code: str
    members: tuple[str, ...]
    """One for each letter of the code."""
    elements: tuple[str, ...]
    frequency: float
    hours: float


class Ranking(NamedTuple):
    """What a table of one target's cut sets shows."""

    cut_sets: list[CutSet]
    """The largest of each class."""
    counts: dict[str, int]
    frequencies: dict[str, float]
    """Both are of all the cut sets of each class."""


class _Found(NamedTuple):
    """Cut sets of one class, before those with the same members are added together."""

    rows: Table
    """Of their batch."""
    keys: Table
    """One number for each, whose digits are its members: an outage, or for Q and A, one of ``_device_keys``."""
    frequency: Numbers
    hours: Numbers


class _Weighed:
    """A batch whose cut sets are weighed when a target first needs them, and then serve every other."""

    def __init__(self, batch: Batch, weigh: Callable[[Batch], list[tuple[str, _Found]]]) -> None:
        self._batch = batch
        self._weigh = weigh

    def __len__(self) -> int:
        return len(self._batch)

    @cached_property
    def _by_class(self) -> list[tuple[str, _Found]]:
        return self._weigh(self._batch)

    def of_rows(self, rows: Table) -> Iterator[tuple[str, _Found]]:
        is_wanted = np.zeros(len(self), bool)
        is_wanted[rows] = True
        for code, found in self._by_class:
            chosen = np.flatnonzero(is_wanted[found.rows])
            if len(chosen):
                yield code, _Found(found.rows[chosen], found.keys[chosen], found.frequency[chosen], found.hours[chosen])


class Rankings:
    """Ranks the cut sets of any of a scheme's targets. One search finds those of all, so it is kept."""

    def __init__(self, events: Events, order: int, progress: Progress) -> None:
        self._events = events
        self._order = order
        self._progress = progress
        self._targets = Targets(events.network)
        self._place = {label: place for place, label in enumerate(self._targets.ids)}
        self._weigher = Weigher(events)
        self._base = max(len(events.outages), 2 * len(events.network.elements))
        """Of the digits of a key."""
        self._kept: ByTarget[_Weighed] | None = None
        self._labels = cache(partial(_labels_of, events, self._base))

    def of(self, target: str, most: int) -> Ranking:
        """The ways in which an element fails, and its kinds of planned outage, are added together."""
        ranking = Ranking([], {}, {})
        by_class: dict[str, list[_Found]] = defaultdict(list)
        for code, found in self._found(self._place[target]):
            by_class[code].append(found)

        for code, parts in by_class.items():
            self._progress(1)
            keys, same = np.unique(np.concatenate([part.keys for part in parts]), return_inverse=True)
            frequency = np.bincount(same, np.concatenate([part.frequency for part in parts])).astype(float)
            hours = np.bincount(same, np.concatenate([part.hours for part in parts])).astype(float)
            ranking.counts[code] = len(keys)
            ranking.frequencies[code] = float(frequency.sum())

            rows = _foremost(frequency, hours, most)
            for key, *figures in zip(keys[rows].tolist(), frequency[rows].tolist(), hours[rows].tolist(), strict=True):
                ranking.cut_sets.append(CutSet(code, *self._labels(code, key), *figures))
        return ranking

    def _found(self, target: int) -> Iterator[tuple[str, _Found]]:
        if self._kept:
            for weighed, rows in self._kept.of(target):
                yield from weighed.of_rows(rows)
        else:
            for batch, rows in self._searched(target):
                yield from self._weigh(batch.rows(rows))

    def _weigh(self, batch: Batch) -> list[tuple[str, _Found]]:
        devices = _device_keys(self._events, batch.demands)
        by_class = []
        for found in self._weigher.overlaps(batch):
            members = np.column_stack([_outages(self._weigher, found), devices[found.rows]])
            keys = np.asarray(np.ravel_multi_index(tuple(members.T), [self._base] * len(found.code)))
            by_class.append((found.code, _Found(found.rows, keys, found.frequency, found.hours)))
        return by_class

    def _searched(self, target: int) -> Iterator[tuple[Batch, Table]]:
        """Each batch with the rows that interrupt the target. The batches are kept, unless they are too many."""
        found = []
        row_count = 0
        for batch, lost in Search(self._events, self._targets, self._order).run(self._progress):
            if not any(lost.masks):
                continue
            row_count += len(batch)
            if row_count <= _MOST_ROWS_KEPT:
                found.append((_Weighed(batch, self._weigh), lost))
            else:
                found.clear()
            if mask := lost.at(target):
                yield batch, rows_of(mask, len(batch))

        if row_count <= _MOST_ROWS_KEPT:
            self._kept = ByTarget(found)


def ranked(events: Events, target: str, order: int, most: int, progress: Progress) -> Ranking:
    """For one target alone."""
    return Rankings(events, order, progress).of(target, most)


def _foremost(frequency: Numbers, hours: Numbers, most: int) -> Table:
    """The most frequent first, and of equal ones the longest. Those of unknown frequency come last."""
    rows = np.arange(len(frequency))
    if len(rows) > most:
        # Most cut sets are too rare to be shown, and need no sorting.
        least_shown = -np.partition(-frequency, most)[most]
        rows = np.flatnonzero(~(frequency < least_shown))
    return rows[np.lexsort((-hours[rows], -frequency[rows]))[:most]]


def _outages(weigher: Weigher, found: Overlaps) -> Table:
    """The faults in rising order, and so the repairs: a cut set then has one spelling."""
    outages = np.column_stack([weigher.outage_of[column] for column in found.causes])
    for letter in "SR":
        columns = [column for column, member in enumerate(found.code) if member == letter]
        outages[:, columns] = np.sort(outages[:, columns], axis=1)
    return outages


def _device_keys(events: Events, demands: Table) -> Table:
    """Each device's place. That of a failed transfer is raised by the number of elements, so Q sorts before A."""
    key_of = np.zeros(len(events.states), np.intp)
    for demand in np.unique(demands).tolist():
        state = events.states[demand]
        key_of[demand] = failing_device(state)
        if state.stuck == NO_ELEMENT:
            key_of[demand] += len(events.network.elements)
    return np.sort(key_of[demands], axis=1)


def _labels_of(events: Events, base: int, code: str, cut_set: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Of the members of the cut set with this key, and of their elements."""
    keys = [cut_set // base**power % base for power in reversed(range(len(code)))]
    elements = events.network.elements
    members = []
    element_ids = []
    for letter, key in zip(code, keys, strict=True):
        if letter in "QA":
            device = elements[key % len(elements)]
            members.append(device.id)
            element_ids.append(device.id)
        else:
            outage = events.outages[key]
            members.append(outage.id)
            element_ids += [elements[place].id for place in outage.elements]
    return tuple(members), tuple(element_ids)
