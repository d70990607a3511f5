"""Cuts episodes into the stretches in which nothing changes.

A table of states has a row for each stretch or scenario, filled up with ``NOTHING``.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, spread_out
from reldesk.methods.montecarlo.history import Failures, Numbers, Places, Works
from reldesk.switching.events import NOTHING

NO_FAILURE = -1
_PAUSE_H = 1.0

Draws = dict[int, bool]
"""Which failures on demand occur, of those that have been drawn for one fault."""


class Given(NamedTuple):
    """Episodes to be followed."""

    starts: Numbers
    failures: Failures
    """Both are in order of time."""
    works: Works
    """Each is cut to the part of it that lies within one episode."""
    draws: Mapping[int, Draws]
    """Those that are made already, by the place of the failure. It occurs while no other fault is on."""


class Course(NamedTuple):
    """Some episodes, one after another. The time between two of them is a stretch in which nothing is out."""

    times: Numbers
    """Stretch n lasts from time n until time n + 1."""
    episode: Places
    """By stretch, the last that has begun."""
    faults: Table
    repairs: Table
    """Of the failures that have been isolated."""
    latest: Places
    """By stretch: the place of the failure with which it begins, or ``NO_FAILURE``."""
    stretch: Places
    work: Places
    """These two have a row for each stretch with each planned work that goes on in it, or else with ``NOTHING``.

    Kinds of work that would matter to each other are never planned together, so each is taken by itself.
    """

    def at(self, times: Numbers) -> Places:
        """The first stretches that begin no sooner."""
        return np.searchsorted(self.times, times)


def one_after_another(lots: Sequence[Given]) -> Given:
    """Each lot's times are shifted, so that it begins after the one before it has ended."""
    starts = []
    failures: list[Failures] = []
    works = []
    draws: dict[int, Draws] = {}
    failure_count = 0
    for lot in lots:
        shift = failures[-1].repaired.max() + _PAUSE_H - lot.starts[0] if failures else 0.0
        own = lot.failures
        starts.append(lot.starts + shift)
        failures.append(Failures(own.start + shift, own.switched + shift, own.repaired + shift, own.state))
        works.append(Works(lot.works.start + shift, lot.works.end + shift, lot.works.state))
        draws |= {failure_count + place: drawn for place, drawn in lot.draws.items()}
        failure_count += len(own.state)

    all_failures = Failures(*map(np.concatenate, zip(*failures, strict=True)))
    all_works = Works(*map(np.concatenate, zip(*works, strict=True)))
    return Given(np.concatenate(starts), all_failures, all_works, draws)


def course_of(given: Given, repair_of: Places, transfer_times_h: Sequence[float]) -> Course:
    """``repair_of`` has, by the state of a fault, that of its repair."""
    failures = given.failures
    works = given.works
    transfers = (np.minimum(failures.start + transfer_h, failures.repaired) for transfer_h in transfer_times_h)
    changes = [failures.start, failures.switched, failures.repaired, works.start, works.end, *transfers]
    times = np.unique(np.concatenate(changes))
    count = len(times) - 1

    def during(start: Numbers, end: Numbers, states: Places) -> Table:
        first = np.searchsorted(times, start)
        outage, stretch = spread_out(first, np.searchsorted(times, end) - first)
        return table_of(stretch, states[outage], count)

    faults = during(failures.start, failures.switched, failures.state)
    repairs = during(failures.switched, failures.repaired, repair_of[failures.state])

    lasting = np.flatnonzero(failures.start < failures.repaired)
    latest = np.full(count, NO_FAILURE)
    latest[np.searchsorted(times, failures.start[lasting])] = lasting

    planned = during(works.start, works.end, works.state)
    is_taken = planned != NOTHING
    is_taken[:, 0] = True
    episode = np.searchsorted(given.starts, times, "right") - 1
    return Course(times, episode, faults, repairs, latest, np.nonzero(is_taken)[0], planned[is_taken])


def one_stretch_before(by_stretch: np.ndarray) -> np.ndarray:
    before = np.zeros_like(by_stretch)
    before[1:] = by_stretch[:-1]
    return before


def table_of(rows: Places, states: Places, count: int) -> Table:
    """Puts each state in its row, as far to the left as it goes. The table has at least one column."""
    sizes = np.bincount(rows, minlength=count)
    table = np.full((count, sizes.max(initial=1)), NOTHING, np.intp)
    table[np.arange(table.shape[1]) < sizes[:, None]] = states[np.argsort(rows, kind="stable")]
    return table


def together(*columns: Table) -> Table:
    """Each row has the states of all these tables once, in rising order."""
    table = np.sort(np.column_stack(columns), axis=1)
    table[:, 1:][table[:, 1:] == table[:, :-1]] = NOTHING
    return np.sort(table, axis=1)
