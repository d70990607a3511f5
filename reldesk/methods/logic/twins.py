"""Short circuits that trip the same devices, taken together.

They have the same neighbours, so one of them can stand for all in the list of triples. And more short circuits never
bring supply back: where all of them at once interrupt nobody new, no one of them does.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from reldesk.methods.logic.batches import Table, spread_out
from reldesk.methods.logic.candidates import MOST_IN_BATCH
from reldesk.switching.events import Events, State

_MOST_TWINS = 16


class Twins:
    """Sorts states into *groups*. A group is a state too: all its short circuits at once, or else its only member."""

    def __init__(self, events: Events, states: Iterable[int]) -> None:
        self.members: dict[int, list[int]] = {}
        """By group."""
        for alike in _by_fault_areas(events, states):
            for start in range(0, len(alike), _MOST_TWINS):
                self._add(events, alike[start : start + _MOST_TWINS])

        self.firsts = [members[0] for members in self.members.values()]
        """One member of each group."""
        self.group_of = np.zeros(len(events.states), np.intp)
        self._sizes = np.zeros(len(events.states), np.intp)
        self._starts = np.zeros(len(events.states), np.intp)
        listed: list[int] = []
        for group, members in self.members.items():
            self.group_of[members] = group
            self._sizes[group] = len(members)
            self._starts[group] = len(listed)
            listed += members
        self._listed = np.array(listed, np.intp)

    def _add(self, events: Events, members: list[int]) -> None:
        if len(members) > 1:
            faults = {fault for member in members for fault in events.states[member].faults}
            group = events.place(State(faults=tuple(sorted(faults))))
            if group not in self.members:
                self.members[group] = members
                return
        for member in members:
            self.members[member] = [member]

    def tripled(self) -> Table:
        """A row for each group that has three members to give."""
        return np.flatnonzero(self._sizes >= 3).repeat(3).reshape(-1, 3)

    def doubled(self, pairs: Table) -> Table:
        """The triples that take two members from one group of a pair, and one from the other."""
        either_way = np.concatenate([pairs, pairs[:, ::-1]])
        return either_way.compress(self._sizes[either_way[:, 0]] >= 2, axis=0).take([0, 0, 1], axis=1)

    def written_out(self, triples: Table) -> Iterator[Table]:
        """Each choice of members for the groups of each row. A group that comes twice in a row comes side by side."""
        written = np.cumsum(self._sizes[triples].prod(axis=1))
        breaks = np.flatnonzero(np.diff(written // MOST_IN_BATCH)) + 1
        for some in np.split(triples, breaks):
            rows = np.arange(len(some))
            columns: list[Table] = []
            for groups in some.T:
                repeated, places = spread_out(self._starts[groups[rows]], self._sizes[groups[rows]])
                rows = rows[repeated]
                columns = [*(column[repeated] for column in columns), self._listed[places]]

            # Members of one group are taken in one order only.
            is_kept = np.ones(len(rows), bool)
            for one, other in pairwise(columns):
                is_kept &= (self.group_of[one] != self.group_of[other]) | (one < other)
            yield np.column_stack(columns).compress(is_kept, axis=0)


def _by_fault_areas(events: Events, states: Iterable[int]) -> Iterable[list[int]]:
    """An open element can stop a fault, and a transient one can keep a device from tripping: these stay alone."""
    area_of = events.network.fault_area_of
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for place in sorted(states):
        state = events.states[place]
        if state.faults and not (state.opened or state.is_transient):
            alike[frozenset(area_of[vertex] for vertex, _ in state.faults)].append(place)
        else:
            alike[place].append(place)
    return alike.values()
