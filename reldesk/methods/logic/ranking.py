"""A target's minimal cut sets of every class, ranked by their contribution."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Batch, Table, failing_device, rows_of
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.search import Search
from reldesk.methods.structure.by_target import ByTarget
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, Events
from reldesk.switching.targets import Targets

_MOST_ROWS_KEPT = 4_000_000
"""About 250 MB."""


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

    members: Table
    """A column for each letter of the code: an outage, or for Q and A, a key from ``_device_keys``."""
    frequency: Numbers
    hours: Numbers


class Rankings:
    """Ranks the cut sets of any of a scheme's targets. One search finds those of all, so it is kept."""

    def __init__(self, events: Events, order: int, progress: Progress) -> None:
        self._events = events
        self._order = order
        self._progress = progress
        self._targets = Targets(events.network)
        self._place = {label: place for place, label in enumerate(self._targets.ids)}
        self._weigher = Weigher(events)
        self._kept: ByTarget[Batch] | None = None

    def of(self, target: str, most: int) -> Ranking:
        """The ways in which an element fails, and its kinds of planned outage, are added together."""
        ranking = Ranking([], {}, {})
        for code, parts in self._by_class(self._place[target]).items():
            self._progress(1)
            members, same = _distinct_rows(np.concatenate([part.members for part in parts]))
            frequency = np.bincount(same, np.concatenate([part.frequency for part in parts]))
            hours = np.bincount(same, np.concatenate([part.hours for part in parts]))
            ranking.counts[code] = len(members)
            ranking.frequencies[code] = float(frequency.sum())

            # The most frequent first, and of equal ones the longest.
            rows = np.lexsort((-hours, -frequency))[:most]
            for figures in zip(members[rows].tolist(), frequency[rows].tolist(), hours[rows].tolist(), strict=True):
                ranking.cut_sets.append(_labelled(self._events, code, *figures))
        return ranking

    def _by_class(self, target: int) -> dict[str, list[_Found]]:
        by_class: dict[str, list[_Found]] = defaultdict(list)
        for batch, rows in self._kept.of(target) if self._kept else self._searched(target):
            interrupting = batch.rows(rows)
            devices = _device_keys(self._events, interrupting.demands)
            for found in self._weigher.overlaps(interrupting):
                members = np.column_stack([_outages(self._weigher, found), devices[found.rows]])
                by_class[found.code].append(_Found(members, found.frequency, found.hours))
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
                found.append((batch, lost))
            else:
                found.clear()
            if mask := lost.at(target):
                yield batch, rows_of(mask, len(batch))

        if row_count <= _MOST_ROWS_KEPT:
            self._kept = ByTarget(found)


def ranked(events: Events, target: str, order: int, most: int, progress: Progress) -> Ranking:
    """For one target alone."""
    return Rankings(events, order, progress).of(target, most)


def _distinct_rows(table: Table) -> tuple[Table, Table]:
    """In rising order, and each row's place among them. Rows sort much faster as single numbers."""
    keys = np.ravel_multi_index(tuple(table.T), tuple(table.max(axis=0, initial=0) + 1))
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    return table[firsts], places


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


def _labelled(events: Events, code: str, keys: list[int], frequency: float, hours: float) -> CutSet:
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
    return CutSet(code, tuple(members), tuple(element_ids), frequency, hours)
