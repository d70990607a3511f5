"""Which pairs of outages must be solved.

Two outages are *apart* if together they take just what they do singly, and no load or criterion is hit by both.
Each target then fares as it does with one of them, and the system's deficits add up. Most pairs are apart, even in
a ring, whose breaks all act on each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from reldesk.methods.logic.batches import bits
from reldesk.methods.states.bypasses import Bypasses
from reldesk.methods.states.islands import Island
from reldesk.methods.states.outcomes import Flags
from reldesk.progress import Progress
from reldesk.switching.masks import every_scenario, without

_PAIRS_AT_ONCE = 16_000


def interplay_of(island: Island, bypasses: Bypasses, progress: Progress) -> Flags:
    """By outage and outage, False where they are sure to be apart. The normal state must have no deficit."""
    cores, core_of = np.unique(bypasses.core_of, return_inverse=True)
    outages = [bypasses.outages[core] for core in cores.tolist()]
    alone = island.outcomes(outages, np.arange(len(outages))[:, None], lambda _: progress(0))
    is_hit = alone.cut_off | alone.deficit_mw.any(axis=1)

    if island.has_bottlenecks:
        sheds = np.asarray((is_hit & ~alone.cut_off).any(axis=1))
        interplay = island.may_compete(outages, sheds)
    else:
        interplay = _cut_off_more(island, outages, alone.cut_off, progress)

    targets = [[load] for load in range(island.demand.load_count)]
    targets += [loads for loads, _ in island.demand.criteria]
    for loads in targets:
        hitting = np.flatnonzero(is_hit[:, loads].any(axis=1))
        interplay[np.ix_(hitting, hitting)] = True
    return np.asarray(interplay[np.ix_(core_of, core_of)] | bypasses.is_in_the_way)


def _cut_off_more(island: Island, outages: Sequence[frozenset[int]], cut_off: Flags, progress: Progress) -> Flags:
    """The pairs that cut off a load which neither does alone. ``cut_off`` is by outage and load."""
    taking = defaultdict(list)
    for place, outage in enumerate(outages):
        for arc in outage:
            taking[arc].append(place)
    cutting_off = [np.flatnonzero(of_load).tolist() for of_load in cut_off.T]

    count = len(outages)
    found = np.zeros((count, count), bool)
    start = 0
    while start < count:
        progress(1 - (1 - start / count) ** 2)
        pairs = _Pairs(start, min(count, start + 1 + _PAIRS_AT_ONCE // (count - start)), count)
        in_service = [pairs.every ^ pairs.with_any(taking[arc]) for arc in range(len(island.arcs_at))]

        cut_off_anew = 0
        for reached, places in zip(island.reached(in_service, pairs.every), cutting_off, strict=True):
            cut_off_anew |= without(pairs.every, reached | pairs.with_any(places))
        found[start : pairs.end, start:] = bits(cut_off_anew, pairs.count).reshape(pairs.end - start, -1)
        start = pairs.end
    return found | found.T


class _Pairs:
    """Each outage from ``start`` up to ``end`` with each from ``start`` on, row after row, as the bits of a mask."""

    def __init__(self, start: int, end: int, outage_count: int) -> None:
        self.end = end
        self._start = start
        self._width = outage_count - start
        self.count = (end - start) * self._width
        self.every = every_scenario(self.count)
        self._first_row = every_scenario(self._width)
        self._first_column = sum(1 << row * self._width for row in range(end - start))

    def with_any(self, outages: Iterable[int]) -> int:
        """The pairs that have one of these outages."""
        mask = 0
        for outage in outages:
            if outage >= self._start:
                mask |= self._first_column << (outage - self._start)
            if self._start <= outage < self.end:
                mask |= self._first_row << (outage - self._start) * self._width
        return mask
