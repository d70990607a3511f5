"""Sums the minimal cut sets of every target, by class.

A row of figures is the frequency, the hours, and then the hours up to each duration at which some price changes.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from reldesk.i18n import Phrase
from reldesk.methods.damage import price_bounds_h
from reldesk.methods.indices import Part, Result, summarise
from reldesk.methods.logic.batches import Batch, bits
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.deeper import beyond_order
from reldesk.methods.logic.momentary import momentary_cuts
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.search import Search
from reldesk.model.problems import Problem, warning
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.targets import Lost, Targets

_MOST_CELLS = 500_000
_FREQUENCY = 0
_HOURS = 1


def logic_indices(events: Events, order: int, progress: Progress, *, deepen: bool = True) -> Result:
    project = events.network.project
    targets = Targets(events.network)
    weigher = Weigher(events)
    search = Search(events, targets, order)

    sums = _Sums(len(targets.ids), price_bounds_h(project))
    for batch, lost in search.run(progress):
        sums.add(weigher, batch, lost)

    momentary = _Sums(len(targets.ids), ())
    for batch, lost in momentary_cuts(events, targets, lambda _: progress(1)):
        momentary.add(weigher, batch, lost)

    remarks: list[Problem] = []
    if search.restoration.sampled:
        message = Phrase("supply can be restored in very many ways; short interruptions during repairs use a sample")
        remarks.append(warning("sampled-restoration", message))
    if deepen:
        long_rates = dict(zip(targets.ids, sums.of_kind("long")[:, _FREQUENCY].tolist(), strict=True))
        deeper = beyond_order(events, order, long_rates, lambda _: progress(1))
        remarks += deeper.remarks
        for place, target in enumerate(targets.ids):
            for found in deeper.overlaps.get(target, ()):
                sums.add_to(place, found)

    short, long, planned = map(sums.of_kind, ("short", "long", "planned"))
    return summarise(
        project,
        "logic",
        order,
        targets.ids,
        np.hstack([kind[:, : _HOURS + 1] for kind in (short, long, planned)]).tolist(),
        sums.classes(),
        remarks,
        momentary=momentary.of_kind("short")[:, _FREQUENCY].tolist(),
        hours_up_to=(short + long)[:, _HOURS + 1 :].tolist(),
    )


class _Sums:
    """For each class of cut sets, a table with a row of figures for each target."""

    def __init__(self, target_count: int, bounds_h: Sequence[float]) -> None:
        self._bounds_h = bounds_h
        self._shape = (target_count, 2 + len(bounds_h))
        self._by_code: dict[str, Numbers] = {}

    def of_kind(self, interruption: str) -> Numbers:
        tables = (table for code, table in self._by_code.items() if interruption_of(code) == interruption)
        return sum(tables, np.zeros(self._shape))

    def classes(self) -> list[dict[str, Part]]:
        """For each target, those that it has."""
        classes: list[dict[str, Part]] = [{} for _ in range(self._shape[0])]
        for code in sorted(self._by_code, key=lambda code: (len(code), code)):
            for own, (frequency, hours) in zip(classes, self._by_code[code][:, : _HOURS + 1].tolist(), strict=True):
                if frequency or hours:
                    own[code] = Part.of(frequency, hours)
        return classes

    def _table(self, code: str) -> Numbers:
        if code not in self._by_code:
            self._by_code[code] = np.zeros(self._shape)
        return self._by_code[code]

    def _figures(self, found: Overlaps) -> list[Numbers]:
        """Each cut set is cut off at the bound by its own duration: ω·min(T, bound)."""
        capped = [np.minimum(found.hours, found.frequency * bound_h) for bound_h in self._bounds_h]
        return [found.frequency, found.hours, *capped]

    def add_to(self, target: int, found: Overlaps) -> None:
        self._table(found.code)[target] += [math.fsum(figure) for figure in self._figures(found)]

    def add(self, weigher: Weigher, batch: Batch, lost: Lost) -> None:
        """One product of matrices: which rows interrupt each run of targets, by the figures of each row."""
        runs = [run for run, mask in enumerate(lost.masks) if mask]
        if not runs:
            return
        active = np.flatnonzero(bits(reduce(or_, lost.masks), len(batch)))
        weights: dict[str, Numbers] = {}
        for found in weigher.overlaps(batch.rows(active)):
            by_row = [np.bincount(found.rows, figure, len(active)) for figure in self._figures(found)]
            weights[found.code] = weights.get(found.code, 0) + np.array(by_row, float).T
        if not weights:
            return

        table = np.hstack(list(weights.values()))
        unknown = np.isnan(table)
        table[unknown] = 0
        values = np.zeros((runs[-1] + 1 - runs[0], table.shape[1]))
        for some, matrix in _matrices(lost, runs, len(batch), active):
            sums_of_runs = matrix @ table
            if unknown.any():
                sums_of_runs[matrix @ unknown > 0] = np.nan
            values[some - runs[0]] = sums_of_runs

        starts = lost.starts[runs[0] : runs[-1] + 2]
        by_target = np.repeat(values, np.diff(starts), axis=0)
        for code, own in zip(weights, np.hsplit(by_target, len(weights)), strict=True):
            self._table(code)[starts[0] : starts[-1]] += own


def _matrices(
    lost: Lost, runs: list[int], count: int, active: NDArray[np.intp]
) -> Iterator[tuple[NDArray[np.intp], Numbers]]:
    """The runs' masks as rows of ones and zeros over the active combinations, a few rows at a time."""
    step = max(1, _MOST_CELLS // count)
    size = (count + 7) // 8
    for start in range(0, len(runs), step):
        some = runs[start : start + step]
        packed = np.frombuffer(b"".join([lost.masks[run].to_bytes(size, "little") for run in some]), np.uint8)
        matrix = np.unpackbits(packed.reshape(len(some), size), axis=1, bitorder="little")
        yield np.array(some), matrix.take(active, axis=1).astype(float)
