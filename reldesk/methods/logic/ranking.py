"""A target's minimal cut sets of every class, ranked by their contribution."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Batch, Table, failing_devices, rows_of
from reldesk.methods.logic.branches import Branches
from reldesk.methods.logic.listing import CODES, Keys, Listing
from reldesk.methods.logic.overlaps import Numbers, Weigher
from reldesk.methods.logic.plant_listing import PlantListing
from reldesk.methods.logic.search import Search
from reldesk.methods.logic.specimen import specimen_of
from reldesk.methods.structure.by_target import ByTarget
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.targets import Targets

_MOST_ROWS_KEPT = 2_500_000
"""About 300 MB, with the figures of their cut sets."""
_LEAST_FAMILY = 13
"""A plant with fewer like branches is searched whole, which is quick enough."""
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


class Rankings:
    """Ranks the cut sets of any of a scheme's targets. One search finds those of all, so it is kept."""

    def __init__(self, events: Events, order: int, progress: Progress) -> None:
        self._events = events
        self._order = order
        self._progress = progress
        self._targets = Targets(events.network)
        self._place = {label: place for place, label in enumerate(self._targets.ids)}
        self._weigher = Weigher(events)
        self._keys = Keys(events)
        self._kept: ByTarget[_Weighed] | None = None
        self._labels = cache(self._keys.labels)

    def of(self, target: str, most: int) -> Ranking:
        """The ways in which an element fails, and its kinds of planned outage, are added together."""
        place = self._place[target]
        listing = self._plant.of(place) if self._plant else _added_together(self._found(place))
        self._progress(1)

        classes = self._keys.classes(listing.keys)
        counts = np.bincount(classes)
        frequencies = np.bincount(classes, listing.frequency)
        contenders = _contenders(listing.frequency, classes == _PLANNED, most)

        ranking = Ranking([], {}, {})
        for number in np.flatnonzero(counts).tolist():
            ranking.counts[CODES[number]] = int(counts[number])
            ranking.frequencies[CODES[number]] = float(frequencies[number])
            largest = _foremost(listing.at(contenders[classes[contenders] == number]), most)
            for key, *figures in zip(*(table.tolist() for table in largest), strict=True):
                ranking.cut_sets.append(CutSet(*self._labels(key), *figures))
        return ranking

    @cached_property
    def _plant(self) -> PlantListing | None:
        """Of a plant whose shops are built alike, a few shops are searched for all."""
        specimen = specimen_of(self._events, Branches(self._events.network)) if self._order == 2 else None
        if not specimen or all(len(family) < _LEAST_FAMILY for family in specimen.families):
            return None
        plant = PlantListing(specimen, self._weigher, self._targets, self._keys)
        search = Search(specimen.events, specimen.targets, self._order)
        return plant if plant.fill(search.run(self._progress)) else None

    def _found(self, target: int) -> Listing:
        if self._kept:
            return Listing.joined([weighed.of_rows(rows) for weighed, rows in self._kept.of(target)])
        return Listing.joined([self._weigh(batch.rows(rows))[1] for batch, rows in self._searched(target)])

    def _weigh(self, batch: Batch) -> tuple[Table, Listing]:
        """The cut sets, with the row of the batch that each comes from."""
        devices = failing_devices(self._events, batch.demands)
        rows = [np.empty(0, np.intp)]
        parts = []
        for found in self._weigher.overlaps(batch):
            outages = [self._weigher.outage_of[column] for column in found.causes]
            keys = self._keys.of(found.code, [*outages, *devices[found.rows].T])
            rows.append(found.rows)
            parts.append(Listing(keys, found.frequency, found.hours))
        return np.concatenate(rows), Listing.joined(parts)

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


def _added_together(listing: Listing) -> Listing:
    """One cut set for all that have the same members."""
    keys, same = np.unique(listing.keys, return_inverse=True)
    frequency = np.bincount(same, listing.frequency).astype(float)
    hours = np.bincount(same, listing.hours).astype(float)
    return Listing(keys, frequency, hours)


def _contenders(frequency: Numbers, is_planned: np.ndarray, most: int) -> Table:
    """Most cut sets are too rare to be shown, and need no sorting. Where a frequency is unknown, any may be shown."""
    unplanned = frequency[~is_planned]
    if len(unplanned) <= most or np.isnan(unplanned).any():
        return np.arange(len(frequency))
    least_shown = np.partition(unplanned, -most)[-most]
    return np.flatnonzero((frequency >= least_shown) | is_planned)


def _foremost(listing: Listing, most: int) -> Listing:
    """The most frequent first, and of equal ones the longest. Those of unknown frequency come last."""
    return listing.at(np.lexsort((listing.keys, -listing.hours, -listing.frequency))[:most])
