"""A target's minimal cut sets of every class, ranked by their contribution."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, failing_device, rows_of
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.search import Search
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, Events
from reldesk.switching.targets import Targets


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


def ranked(events: Events, target: str, order: int, most: int, progress: Progress) -> Ranking:
    """The ways in which an element fails, and its kinds of planned outage, are added together."""
    ranking = Ranking([], {}, {})
    for code, parts in _found_by_class(events, target, order, progress).items():
        progress(1)
        members, same = np.unique(np.concatenate([part.members for part in parts]), axis=0, return_inverse=True)
        frequency = np.bincount(same.ravel(), np.concatenate([part.frequency for part in parts]))
        hours = np.bincount(same.ravel(), np.concatenate([part.hours for part in parts]))
        ranking.counts[code] = len(members)
        ranking.frequencies[code] = float(frequency.sum())

        # The most frequent first, and of equal ones the longest.
        for row in np.lexsort((-hours, -frequency))[:most].tolist():
            cut_set = _labelled(events, code, members[row].tolist(), float(frequency[row]), float(hours[row]))
            ranking.cut_sets.append(cut_set)
    return ranking


def _found_by_class(events: Events, target: str, order: int, progress: Progress) -> dict[str, list[_Found]]:
    targets = Targets(events.network)
    weigher = Weigher(events)
    place = targets.ids.index(target)

    by_class: dict[str, list[_Found]] = defaultdict(list)
    for batch, lost in Search(events, targets, order).run(progress):
        mask = lost.at(place)
        if not mask:
            continue
        interrupting = batch.rows(rows_of(mask, len(batch)))
        devices = _device_keys(events, interrupting.demands)
        for found in weigher.overlaps(interrupting):
            members = np.column_stack([_outages(weigher, found), devices[found.rows]])
            by_class[found.code].append(_Found(members, found.frequency, found.hours))
    return by_class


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
