"""The combinations of states that are worth trying: those whose members are neighbours."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from reldesk.methods.logic.batches import Table, spread_out
from reldesk.methods.logic.neighbours import Neighbours
from reldesk.model.problems import out_of_memory
from reldesk.progress import Progress, free_bytes
from reldesk.switching.events import Events
from reldesk.switching.restoration import Restoration

MOST_IN_BATCH = 32_768
_TRIPLES_IN_BATCH = 65_536
_SINGLES_IN_BATCH = 512
_OWNERS_IN_BATCH = 256
_BYTES_FOR_PAIRS = 64
_BYTES_FOR_TRIPLES = 300
"""Both are for one neighbour of one state. For triples, the ties of each pair and what it settles are kept too."""
_UNCHECKED_BYTES = 20 * 2**20


class Candidates:
    """Tables of one, two or three states a row. Each combination comes once, with its widest state, its *owner*."""

    def __init__(
        self,
        events: Events,
        restoration: Restoration,
        states: Iterable[int],
        order: int,
        tick: Progress,
        branch_of: Mapping[int, int] | None = None,
    ) -> None:
        """Most pairs of states that ``branch_of`` puts in two different branches are left out."""
        self._branch_of = branch_of or {}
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
        step = MOST_IN_BATCH if self._branch_of else _SINGLES_IN_BATCH
        for start in range(0, len(self._states), step):
            progress(start / len(self._states))
            yield np.array(self._states[start : start + step], np.intp)[:, None]

    def pairs(self, progress: Progress, most: int = MOST_IN_BATCH) -> Iterator[Table]:
        graph = self._graph
        owned = ([graph.pairs(owner)] for owner in graph.ranks_along_tree)
        return self._batched(owned, graph.narrower_counts, most, progress)

    def triples(self, progress: Progress) -> Iterator[Table]:
        graph = self._graph
        owned = (graph.triples(owner, owner) for owner in graph.ranks_along_tree)
        return self._batched(owned, graph.narrower_counts**2, _TRIPLES_IN_BATCH, progress)

    def triples_with(self, state: int, progress: Progress) -> Iterator[Table]:
        """Those that hold this state, whoever owns them."""
        graph = self._graph
        return self._batched([graph.triples(graph.rank_of[state], -1)], np.ones(1, np.intp), MOST_IN_BATCH, progress)

    def pair_count(self) -> int:
        return int(self._graph.narrower_counts.sum())

    def triple_work(self) -> int:
        """About the number of triples, where most states that lie close are neighbours."""
        return int((self._graph.narrower_counts**2).sum()) // 2

    def triple_count(self) -> int:
        """Within a factor of three: each pair of a state's neighbours makes a triple with it."""
        return int((self._graph.neighbour_counts**2).sum()) // 6

    def has_more_triples_than(self, most: int) -> bool:
        """A large scheme shows it by its first states, so the neighbours of the others are never sought."""
        squares = 0
        for place in self._states:
            self._tick(0)
            squares += max(0, len(self._neighbours.of(place)) - 1) ** 2
            if squares // 6 > most:
                return True
        return self.triple_count() > most

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._events, self._restoration, self._states, self._order, self._branch_of)

    @cached_property
    def _graph(self) -> "_Graph":
        # The graph holds the same in far less memory, so the neighbours are not kept.
        neighbours = self._neighbours
        del self._neighbours

        width = {}
        alike: dict[frozenset[int], list[int]] = {}
        needed = 0
        room = _UNCHECKED_BYTES
        for place in self._states:
            self._tick(0)
            width[place] = neighbours.width(place)
            others = neighbours.of(place)
            alike.setdefault(others, []).append(place)

            # The memory goes with the number of neighbours, which is known long before it is taken.
            needed += len(others) * (_BYTES_FOR_TRIPLES if self._order > 2 else _BYTES_FOR_PAIRS)
            if needed > room:
                room = free_bytes()
                if needed > room:
                    raise MemoryError(str(out_of_memory()))

        return _Graph(self._states, width, alike)

    def _batched(self, owned: Iterable[Iterable[Table]], work: Table, most: int, progress: Progress) -> Iterator[Table]:
        """Joins the owners' small tables, as one walk over the scheme settles a whole batch.

        ``work`` has about the number of each owner's rows, times any factor.
        """
        shares = ((np.cumsum(work) - work) / max(1, work.sum())).tolist()
        # Few owners keep a walk local, but one that meets a hub goes through all its branches anyway.
        most_owners = most if self._branch_of else _OWNERS_IN_BATCH
        waiting: list[Table] = []
        size = 0
        for share, tables in zip(shares, owned, strict=True):
            for table in tables:
                progress(share)
                if len(table):
                    waiting.append(table)
                    size += len(table)
                if size >= most or len(waiting) >= most_owners:
                    yield np.concatenate(waiting)
                    waiting = []
                    size = 0
        if waiting:
            yield np.concatenate(waiting)


class _Graph:
    """Which states are neighbours, either way. Inside it a state is known by its rank: the widest is first."""

    def __init__(self, states: list[int], width: dict[int, int], alike: dict[frozenset[int], list[int]]) -> None:
        """``alike`` gives, for each set of neighbours, the states that have it."""
        ranked = sorted(states, key=width.__getitem__, reverse=True)
        self._state_of = np.array(ranked, np.intp)
        self.rank_of = {state: rank for rank, state in enumerate(ranked)}
        self.ranks_along_tree = [self.rank_of[state] for state in states]

        # The neighbours of all the states stand in one array, in the order of the ranks.
        ones, self._others = np.divmod(self._links(alike), max(1, len(states)))
        self.neighbour_counts = np.bincount(ones, minlength=len(states))
        self._starts = np.cumsum(self.neighbour_counts) - self.neighbour_counts
        self.narrower_counts = np.bincount(ones[ones < self._others], minlength=len(states))[self.ranks_along_tree]
        """For each state along the tree, how many of its neighbours are narrower."""

    def _links(self, alike: dict[frozenset[int], list[int]]) -> Table:
        """One number for each state and neighbour, both ways round and in rising order."""
        count = len(self._state_of)
        links = [np.empty(0, np.intp)]
        for others, places in alike.items():
            if others:
                ones = np.array([self.rank_of[place] for place in places], np.intp)[:, None]
                twos = np.array([self.rank_of[other] for other in others], np.intp)
                are_two = ones != twos
                links += [(ones * count + twos)[are_two], (twos * count + ones)[are_two]]
        ordered = np.sort(np.concatenate(links))
        return ordered.compress(np.diff(ordered, prepend=-1) != 0)

    def _beside(self, rank: int, least: int) -> Table:
        """The neighbours of a state that are narrower than the state of rank ``least``."""
        start = self._starts[rank]
        others = self._others[start : start + self.neighbour_counts[rank]]
        return others[others > least]

    def pairs(self, owner: int) -> Table:
        return self._rows(owner, self._beside(owner, owner))

    def triples(self, first: int, least: int) -> Iterator[Table]:
        """Each connected triple once: both others beside the first, or the third beside the second only."""
        near = self._beside(first, least)
        if not len(near):
            return
        is_far = np.ones(len(self._state_of), bool)
        is_far[: least + 1] = False
        is_far[near] = False
        is_far[first] = False

        step = max(1, MOST_IN_BATCH // max(len(near), int(self.neighbour_counts[near].max())))
        for start in range(0, len(near), step):
            seconds = near[start : start + step]
            after = np.arange(start + 1, start + 1 + len(seconds))
            which, later = spread_out(after, len(near) - after)
            yield self._rows(first, seconds[which], near[later])

            which, found = spread_out(self._starts[seconds], self.neighbour_counts[seconds])
            thirds = self._others[found]
            kept = np.flatnonzero(is_far[thirds])
            yield self._rows(first, seconds[which[kept]], thirds[kept])

    def _rows(self, first: int, *others: Table) -> Table:
        """The states of these ranks, with the same first one in every row."""
        table = np.empty((len(others[0]), 1 + len(others)), np.intp)
        table[:, 0] = self._state_of[first]
        for place, ranks in enumerate(others, 1):
            table[:, place] = self._state_of[ranks]
        return table
