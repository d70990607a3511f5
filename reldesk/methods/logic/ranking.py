"""A target's minimal cut sets of every class, ranked by their contribution."""

from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import bits
from reldesk.methods.logic.overlaps import Weigher
from reldesk.methods.logic.search import Search
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.targets import Targets


class CutSet(NamedTuple):
    code: str
    members: tuple[str, ...]
    """One for each letter of the code."""
    elements: tuple[str, ...]
    frequency: float
    hours: float


class Ranking(NamedTuple):
    cut_sets: list[CutSet]
    """The largest of each class."""
    counts: dict[str, int]
    frequencies: dict[str, float]
    """Both are of all the cut sets of each class."""


def ranked(events: Events, target: str, order: int, most: int, progress: Progress) -> Ranking:
    """The ways in which an element fails, and its kinds of planned outage, are added together."""
    targets, weigher = Targets(events.network), Weigher(events)
    place = targets.ids.index(target)
    outage_of = np.array([cause.outage for cause in weigher.causes], np.intp)
    device_of: dict[int, int] = {}
    tables: dict[str, list[np.ndarray]] = {}
    for batch, lost in Search(events, targets, order).run(progress):
        if mask := lost.at(place):
            batch = batch.rows(np.flatnonzero(bits(mask, len(batch))))
            for demand in np.unique(batch.demands).tolist():
                state = events.states[demand]
                device_of[demand] = (
                    state.stuck if state.stuck >= 0 else len(events.network.elements) + state.no_transfer
                )
            devices = np.sort(np.vectorize(device_of.get, otypes=[np.intp])(batch.demands), axis=1)
            for found in weigher.overlaps(batch):
                outages = np.column_stack([outage_of[column] for column in found.causes])
                for letter in "SR":
                    same = [column for column, own in enumerate(found.code) if own == letter]
                    outages[:, same] = np.sort(outages[:, same], axis=1)
                row = np.column_stack([outages, devices[found.rows], found.frequency, found.hours])
                tables.setdefault(found.code, []).append(row)

    cut_sets, counts, frequencies = [], {}, {}
    elements = events.network.elements
    for code, parts in tables.items():
        progress(1)
        table = np.concatenate(parts)
        keys, inverse = np.unique(table[:, :-2].astype(np.intp), axis=0, return_inverse=True)
        frequency, hours = (np.bincount(inverse.ravel(), table[:, column]) for column in (-2, -1))
        counts[code], frequencies[code] = len(keys), float(frequency.sum())
        for row_place in np.lexsort((-hours, -frequency))[:most].tolist():
            members, touched = [], []
            for letter, key in zip(code, keys[row_place].tolist(), strict=True):
                own = (key % len(elements),) if letter in "QA" else events.outages[key].elements
                members.append(elements[own[0]].id if letter in "QA" else events.outages[key].id)
                touched += [elements[index].id for index in own]
            cut_sets.append(
                CutSet(code, tuple(members), tuple(touched), float(frequency[row_place]), float(hours[row_place]))
            )
    return Ranking(cut_sets, counts, frequencies)
