"""The combinations of states that are worth trying: those whose members are neighbours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from reldesk.methods.logic.batches import Table
from reldesk.methods.logic.neighbours import Neighbours
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.restoration import Restoration

MOST_IN_BATCH = 32_768
_SINGLES_IN_BATCH = 512
_OWNERS_IN_BATCH = 256


class Candidates:
    """Tables of one, two or three states a row. Each combination comes once, with its widest state, its *owner*."""

    def __init__(
        self, events: Events, restoration: Restoration, states: Iterable[int], order: int, tick: Progress
    ) -> None:
        self._events = events
        self._restoration = restoration
        self._states = sorted(states, key=self._position)
        self._order = order
        self._tick = tick

    def _position(self, place: int) -> int:
        """Where a state lies in the tree; states that lie close are tried together."""
        state = self._events.states[place]
        if state.faults:
            return state.faults[-1][0]
        if state.zones:
            return state.zones[-1]
        edges = self._events.network.edges_of.get((state.opened + state.removed)[0])
        return max(edges[0].tail, edges[0].head) if edges else 0

    def singles(self, progress: Progress) -> Iterator[Table]:
        for start in range(0, len(self._states), _SINGLES_IN_BATCH):
            progress(start / len(self._states))
            yield np.array(self._states[start : start + _SINGLES_IN_BATCH], np.intp)[:, None]

    def pairs(self, progress: Progress) -> Iterator[Table]:
        owned = ([_rows(owner, self._ranked_after(self._rank[owner], owner))] for owner in self._states)
        return self._batched(owned, progress)

    def triples(self, progress: Progress) -> Iterator[Table]:
        owned = (self._triples(owner, self._rank[owner]) for owner in self._states)
        return self._batched(owned, progress)

    def triples_with(self, state: int, progress: Progress) -> Iterator[Table]:
        """Those that hold this state, whoever owns them."""
        return self._batched([self._triples(state, -1)], progress)

    def triple_count(self) -> int:
        """Within a factor of three: each pair of a state's neighbours makes a triple with it."""
        return sum(len(others) ** 2 for others in self._joined.values()) // 6

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._events, self._restoration, self._states, self._order)

    @cached_property
    def _joined(self) -> dict[int, set[int]]:
        """The neighbours of each state, both ways."""
        joined: dict[int, set[int]] = defaultdict(set)
        alike: dict[frozenset[int], list[int]] = {}
        for place in self._states:
            self._tick(0)
            others = self._neighbours.of(place)
            joined[place] |= others
            alike.setdefault(others, []).append(place)
        for others, places in alike.items():
            for other in others:
                joined[other].update(places)
        return joined

    @cached_property
    def _rank(self) -> dict[int, int]:
        """The widest state is first."""
        width = {}
        for place in self._states:
            self._tick(0)
            width[place] = self._neighbours.width(place)
        ranked = sorted(self._states, key=width.__getitem__, reverse=True)
        return {place: rank for rank, place in enumerate(ranked)}

    def _ranked_after(self, least: int, place: int) -> list[int]:
        """The neighbours of a state that are narrower than the state of rank ``least``."""
        rank = self._rank
        return [other for other in self._joined[place] if rank[other] > least and other != place]

    def _triples(self, first: int, least: int) -> Iterator[Table]:
        """Each connected triple once: both others beside the first, or the third beside the second only."""
        near = self._ranked_after(least, first)
        beside_first = self._joined[first] | {first}
        for place, second in enumerate(near):
            far = [third for third in self._ranked_after(least, second) if third not in beside_first]
            yield _rows(first, second, near[place + 1 :] + far)

    def _batched(self, owned: Iterable[Iterable[Table]], progress: Progress) -> Iterator[Table]:
        """Joins the owners' small tables, as one walk over the scheme settles a whole batch."""
        waiting: list[Table] = []
        size = 0
        for done, tables in enumerate(owned):
            for table in tables:
                progress(done / len(self._states))
                if len(table):
                    waiting.append(table)
                    size += len(table)
                if size >= MOST_IN_BATCH or len(waiting) >= _OWNERS_IN_BATCH:
                    yield np.concatenate(waiting)
                    waiting = []
                    size = 0
        if waiting:
            yield np.concatenate(waiting)


def _rows(*columns: int | list[int]) -> Table:
    """One column is a list, and the others are the same in every row."""
    count = max(len(column) for column in columns if isinstance(column, list))
    table = np.empty((count, len(columns)), np.intp)
    for place, column in enumerate(columns):
        table[:, place] = column
    return table
