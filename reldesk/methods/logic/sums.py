"""Sums the minimal cut sets of every target, by class."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from reldesk.i18n import Phrase
from reldesk.methods.indices import Part, Result, summarise
from reldesk.methods.logic.batches import Batch, bits
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.momentary import momentary_cuts
from reldesk.methods.logic.overlaps import Numbers, Weigher
from reldesk.methods.logic.search import Search
from reldesk.model.problems import warning
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.targets import Lost, Targets

_MOST_CELLS = 500_000


def logic_indices(events: Events, order: int, progress: Progress) -> Result:
    targets, weigher = Targets(events.network), Weigher(events)
    search = Search(events, targets, order)
    totals: dict[str, Numbers] = {}
    for batch, lost in search.run(progress):
        _add(totals, weigher, batch, lost, len(targets.ids))

    blinks: dict[str, Numbers] = {}
    for batch, lost in momentary_cuts(events, targets, lambda _: progress(1)):
        _add(blinks, weigher, batch, lost, len(targets.ids))
    momentary = sum(blinks.values(), np.zeros((len(targets.ids), 2)))[:, 0].tolist()

    classes: list[dict[str, Part]] = [{} for _ in targets.ids]
    for code in sorted(totals, key=lambda code: (len(code), code)):
        for found, (frequency, hours) in zip(classes, totals[code].tolist(), strict=True):
            if frequency or hours:
                found[code] = Part.of(frequency, hours)
    sums = {kind: np.zeros((len(targets.ids), 2)) for kind in ("short", "long", "planned")}
    for code, total in totals.items():
        sums[interruption_of(code)] += total
    remarks = []
    if search.restoration.sampled:
        message = Phrase("supply can be restored in very many ways; short interruptions during repairs use a sample")
        remarks.append(warning("sampled-restoration", message))
    figures = np.hstack(list(sums.values())).tolist()
    return summarise(
        events.network.project, "logic", order, targets.ids, figures, classes, remarks, momentary=momentary
    )


def _add(totals: dict[str, Numbers], weigher: Weigher, batch: Batch, lost: Lost, target_count: int) -> None:
    runs = [run for run, mask in enumerate(lost.masks) if mask]
    if not runs:
        return
    active = np.flatnonzero(bits(reduce(or_, lost.masks), len(batch)))
    weights: dict[str, Numbers] = {}
    for found in weigher.overlaps(batch.rows(active)):
        sums = [np.bincount(found.rows, figure, len(active)) for figure in (found.frequency, found.hours)]
        weights[found.code] = weights.get(found.code, 0) + np.array(sums, float).T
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
    values = np.repeat(values, np.diff(starts), axis=0)
    for place, code in enumerate(weights):
        if code not in totals:
            totals[code] = np.zeros((target_count, 2))
        totals[code][starts[0] : starts[-1]] += values[:, 2 * place : 2 * place + 2]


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
