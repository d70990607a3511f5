"""Sums the minimal cut sets of every target, by class.

A row of figures is the frequency, the hours, and then the hours up to each duration at which some price changes.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.damage import price_bounds_h
from reldesk.methods.indices import Part, Result, summarise
from reldesk.methods.logic.batches import Batch, bits
from reldesk.methods.logic.branches import Branches
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.deeper import beyond_order
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.searches import SchemeSearch, in_turn, searches_of
from reldesk.model.problems import Problem, warning
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.targets import Lost, Targets

_FREQUENCY = 0
_HOURS = 1


def logic_indices(events: Events, order: int, progress: Progress, *, deepen: bool = True) -> Result:
    """Outages are rare, so a target's frequency and hours are the sums of those of its minimal cut sets."""
    project = events.network.project
    targets = Targets(events.network)
    branches = Branches(events.network) if order == 2 else None
    sums = _Sums(targets.ids, price_bounds_h(project))
    momentary = _Sums(targets.ids, ())

    searches = searches_of(events, order, progress, branches)
    for search, of_search in in_turn(searches, progress):
        sums.add_found(search, search.run(of_search))
        momentary.add_found(search, search.momentary(part(of_search, 1, 1)))

    remarks: list[Problem] = []
    if any(search.restoration.sampled for search in searches):
        message = Phrase("supply can be restored in very many ways; short interruptions during repairs use a sample")
        remarks.append(warning("sampled-restoration", message))
    if deepen:
        long_rates = dict(zip(targets.ids, sums.of_kind("long")[:, _FREQUENCY].tolist(), strict=True))
        deeper = beyond_order(events, branches, order, long_rates, lambda _: progress(1))
        remarks += deeper.remarks
        for place, target in enumerate(targets.ids):
            for found in deeper.overlaps.get(target, ()):
                sums.add_to(place, found)

    short = sums.of_kind("short")
    long = sums.of_kind("long")
    planned = sums.of_kind("planned")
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

    def __init__(self, labels: Sequence[str], bounds_h: Sequence[float]) -> None:
        self._place_of = {label: place for place, label in enumerate(labels)}
        self._bounds_h = bounds_h
        self._shape = (len(labels), 2 + len(bounds_h))
        self._by_code: dict[str, Numbers] = defaultdict(partial(np.zeros, self._shape))

    def of_kind(self, interruption: str) -> Numbers:
        tables = (table for code, table in self._by_code.items() if interruption_of(code) == interruption)
        return sum(tables, np.zeros(self._shape))

    def classes(self) -> list[dict[str, Part]]:
        """For each target, those that it has."""
        classes: list[dict[str, Part]] = [{} for _ in range(self._shape[0])]
        for code in sorted(self._by_code, key=lambda code: (len(code), code)):
            rows = self._by_code[code][:, : _HOURS + 1].tolist()
            for of_target, (frequency, hours) in zip(classes, rows, strict=True):
                if frequency or hours:
                    of_target[code] = Part.of(frequency, hours)
        return classes

    def _figures(self, frequency: Numbers, hours: Numbers) -> list[Numbers]:
        """Each cut set is cut off at the bound by its own duration: ω·min(T, bound)."""
        capped = [np.minimum(hours, frequency * bound_h) for bound_h in self._bounds_h]
        return [frequency, hours, *capped]

    def add_to(self, target: int, found: Overlaps) -> None:
        self._by_code[found.code][target] += [
            math.fsum(figure) for figure in self._figures(found.frequency, found.hours)
        ]

    def add_found(self, search: SchemeSearch, found: Iterable[tuple[Batch, Lost]]) -> None:
        """Adds the cut sets of these batches to the targets that the search answers for."""
        by_code: dict[str, Numbers] = defaultdict(partial(np.zeros, (search.target_count, self._shape[1])))
        for batch, lost in found:
            self._add(by_code, search.weigher, batch, lost)

        in_search = list(search.places.values())
        in_whole = [self._place_of[label] for label in search.places]
        for code, table in by_code.items():
            self._by_code[code][in_whole] += table[in_search]

    def _add(self, tables: dict[str, Numbers], weigher: Weigher, batch: Batch, lost: Lost) -> None:
        """Adds the cut sets of the batch to the targets that they interrupt."""
        runs = [run for run, mask in enumerate(lost.masks) if mask]
        if not runs:
            return
        by_code = self._figures_by_row(weigher, batch)
        if not by_code:
            return

        # The classes are summed side by side, in one table. The targets of a run have the same sums.
        by_run = _summed_by_run(np.concatenate(list(by_code.values())), lost, runs)
        starts = lost.starts[runs[0] : runs[-1] + 2]
        by_target = by_run.repeat([end - start for start, end in pairwise(starts)], axis=0)
        by_class = by_target.reshape(len(by_target), len(by_code), -1)
        for place, code in enumerate(by_code):
            tables[code][starts[0] : starts[-1]] += by_class[:, place]

    def _figures_by_row(self, weigher: Weigher, batch: Batch) -> dict[str, Numbers]:
        """For each class, the figures of the cut sets that each row of the batch gives."""
        by_code: dict[str, Numbers] = {}
        for found in weigher.overlaps(batch):
            figures = self._figures(found.frequency, found.hours)
            by_row = [np.bincount(found.rows, figure, len(batch)) for figure in figures]
            by_code[found.code] = by_code.get(found.code, 0) + np.array(by_row, float)
        return by_code


def _summed_by_run(figures: Numbers, lost: Lost, runs: list[int]) -> Numbers:
    """For each run of targets from the first to the last, the sum of the figures of the rows that interrupt it.

    ``figures`` has a column for each row of the batch. Runs that the same rows interrupt are summed once.
    """
    by_mask: dict[int, Numbers] = {}
    by_run = np.zeros((runs[-1] + 1 - runs[0], len(figures)))
    for run in runs:
        mask = lost.masks[run]
        if mask not in by_mask:
            is_interrupting = bits(mask, figures.shape[1]).view(np.bool_)
            by_mask[mask] = figures.compress(is_interrupting, axis=1).sum(axis=1)
        by_run[run - runs[0]] = by_mask[mask]
    return by_run
