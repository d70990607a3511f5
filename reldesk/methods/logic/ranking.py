"""A target's minimal cut sets of every class, ranked by their contribution."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Batch, Table, rows_of
from reldesk.methods.logic.listing import CODES, Keys, Listing
from reldesk.methods.logic.overlaps import Numbers
from reldesk.methods.logic.searches import SchemeSearch, searches_of
from reldesk.methods.structure.by_target import ByTarget
from reldesk.progress import Progress
from reldesk.switching.events import Events

_MOST_ROWS_KEPT = 2_500_000
"""About 300 MB, with the figures of their cut sets."""
_PLANNED = CODES.index("P")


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
    """The most frequent of the unplanned ones, with those that tie with the last; and the largest planned ones."""
    counts: dict[str, int]
    frequencies: dict[str, float]
    """Both are of all the cut sets of each class."""


class _Weighed:
    """A batch whose cut sets are weighed when a target first needs them, and then serve every other."""

    def __init__(self, batch: Batch, weigh: Callable[[Batch], tuple[Table, Listing]]) -> None:
        self._batch = batch
        self._weigh = weigh

    def __len__(self) -> int:
        return len(self._batch)

    @cached_property
    def _cut_sets(self) -> tuple[Table, Listing]:
        return self._weigh(self._batch)

    def of_rows(self, rows: Table) -> Listing:
        is_wanted = np.zeros(len(self), bool)
        is_wanted[rows] = True
        row_of, listing = self._cut_sets
        return listing.at(np.flatnonzero(is_wanted[row_of]))


class _Found:
    """The cut sets of one search. It finds those of all its targets, so its batches are kept."""

    def __init__(self, search: SchemeSearch, keys: Keys, progress: Progress) -> None:
        self.search = search
        self._keys = keys
        self._progress = progress
        self._kept: ByTarget[_Weighed] | None = None

    def of(self, target: str) -> Listing:
        place = self.search.places[target]
        if self._kept:
            return Listing.joined([weighed.of_rows(rows) for weighed, rows in self._kept.of(place)])
        return Listing.joined([self._weigh(batch.rows(rows))[1] for batch, rows in self._searched(place)])

    def _weigh(self, batch: Batch) -> tuple[Table, Listing]:
        """The cut sets, with the row of the batch that each comes from."""
        rows = [np.empty(0, np.intp)]
        parts = []
        for found in self.search.cut_sets(batch):
            keys = self._keys.of(found.code, found.outages + found.devices)
            rows.append(found.rows)
            parts.append(Listing(keys, found.frequency, found.hours))
        return np.concatenate(rows), Listing.joined(parts)

    def _searched(self, target: int) -> Iterator[tuple[Batch, Table]]:
        """Each batch with the rows that interrupt the target. The batches are kept, unless they are too many."""
        found = []
        row_count = 0
        for batch, lost in self.search.run(self._progress):
            row_count += len(batch)
            if row_count <= _MOST_ROWS_KEPT:
                found.append((_Weighed(batch, self._weigh), lost))
            else:
                found.clear()
            if mask := lost.at(target):
                yield batch, rows_of(mask, len(batch))

        if row_count <= _MOST_ROWS_KEPT:
            self._kept = ByTarget(found)


class Rankings:
    """Ranks the cut sets of any of a scheme's targets."""

    def __init__(self, events: Events, order: int, progress: Progress) -> None:
        self._progress = progress
        self._keys = Keys(events)
        self._labels = cache(self._keys.labels)
        searches = searches_of(events, order, progress)
        self._search_of = {label: search for search in searches for label in search.places}
        self._found: _Found | None = None
        """Of the latest search. Those of all a plant's searches would grow as the cube of its size."""

    def of(self, target: str, most: int) -> Ranking:
        """The ways in which an element fails, and its kinds of planned outage, are added together."""
        if not self._found or self._found.search is not self._search_of[target]:
            self._found = _Found(self._search_of[target], self._keys, self._progress)
        listing = _added_together(self._found.of(target))
        self._progress(1)

        classes = self._keys.classes(listing.keys)
        counts = np.bincount(classes)
        frequencies = np.bincount(classes, listing.frequency)
        contenders = _contenders(_comparable(listing.frequency), classes == _PLANNED, most)

        ranking = Ranking([], {}, {})
        for number in np.flatnonzero(counts).tolist():
            ranking.counts[CODES[number]] = int(counts[number])
            ranking.frequencies[CODES[number]] = float(frequencies[number])
            largest = _foremost(listing.at(contenders[classes[contenders] == number]), most)
            for key, *figures in zip(*(table.tolist() for table in largest), strict=True):
                ranking.cut_sets.append(CutSet(*self._labels(key), *figures))
        return ranking


def _added_together(listing: Listing) -> Listing:
    """One cut set for all that have the same members."""
    keys, same = np.unique(listing.keys, return_inverse=True)
    frequency = np.bincount(same, listing.frequency).astype(float)
    hours = np.bincount(same, listing.hours).astype(float)
    return Listing(keys, frequency, hours)


def _comparable(figures: Numbers) -> np.ndarray:
    """Like cut sets tie, although their figures have been rounded differently on the way."""
    return figures.astype(np.float32)


def _contenders(frequency: np.ndarray, is_planned: np.ndarray, most: int) -> Table:
    """Most cut sets are too rare to be shown, and need no sorting. Where a frequency is unknown, any may be shown."""
    unplanned = frequency[~is_planned]
    if len(unplanned) <= most or np.isnan(unplanned).any():
        return np.arange(len(frequency))
    least_shown = np.partition(unplanned, -most)[-most]
    return np.flatnonzero((frequency >= least_shown) | is_planned)


def _foremost(listing: Listing, most: int) -> Listing:
    """The most frequent first, and of equal ones the longest. Those of unknown frequency come last."""
    ranked = np.lexsort((listing.keys, -_comparable(listing.hours), -_comparable(listing.frequency)))
    return listing.at(ranked[:most])
