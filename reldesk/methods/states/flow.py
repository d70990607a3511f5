"""The maximum flow, shared out by category, and in proportion within a category."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from reldesk.methods.states.graph import SUPPLY, Arc

SLACK = 1e-9
"""Of the whole demand: less than this is no power at all."""

Needs = dict[int, float]
"""By the vertex of a load."""
_Tree = tuple[list[tuple[int, int, int]], bytearray]


class Allocation(NamedTuple):
    shed: Needs
    shape: Hashable
    """Between two load levels with the same shape, what is shed is linear in the level."""
    used: frozenset[int] | None
    """The arcs that carry power, where that is known."""
    limiters: tuple[str, ...]
    flows: Any = None
    """Along each arc, as an array; only of a maximum flow."""
    behind: frozenset[int] = frozenset()
    """The vertices behind the bottlenecks."""


class MaximumFlow:
    """Each arc is two half-arcs, ``2 * place`` and ``2 * place + 1``, which hold what more they can carry."""

    def __init__(self, arcs: Sequence[Arc], vertex_count: int, whole_mw: float) -> None:
        self.arcs, self._count, self.tiny = arcs, vertex_count, SLACK * (whole_mw or 1.0)
        self._onward: list[list[tuple[int, int, int]]] = [[] for _ in range(vertex_count)]
        self._room: list[float] = []
        self._last: tuple[frozenset[int], list[float], _Tree] | None = None
        for place, arc in enumerate(arcs):
            self._onward[arc.tail].append((arc.head, 2 * place, arc.tail))
            self._onward[arc.head].append((arc.tail, 2 * place + 1, arc.head))
            capacity_mw = min(arc.capacity_mw, 4 * whole_mw + 1)
            self._room += [capacity_mw, 0.0 if arc.one_way else capacity_mw]
        self._most, self._least = np.add(self._room[::2], self.tiny), -np.add(self._room[1::2], self.tiny)

    def _without(self, dead: Iterable[int]) -> list[float]:
        room = self._room[:]
        for place in dead:
            room[2 * place] = room[2 * place + 1] = 0.0
        return room

    def _tree(self, room: list[float]) -> _Tree:
        """The shortest ways from the supply, as (vertex, half-arc, vertex before); and who is reached."""
        seen, onward, tiny = bytearray(self._count), self._onward, self.tiny
        seen[SUPPLY] = 1
        tree = [(SUPPLY, 0, SUPPLY)]
        for step in tree:
            for further in onward[step[0]]:
                if not seen[further[0]] and room[further[1]] > tiny:
                    seen[further[0]] = 1
                    tree.append(further)
        return tree[1:], seen

    def reached(self, dead: frozenset[int]) -> bytearray:
        return self._start(dead)[1][1]

    def _start(self, dead: frozenset[int]) -> tuple[list[float], _Tree]:
        if self._last is None or self._last[0] is not dead:
            room = self._without(dead)
            self._last = dead, room, self._tree(room)
        return self._last[1:]

    def _fill(self, room: list[float], needs: Needs, known: _Tree | None) -> tuple[Needs, bytearray]:
        """Sends what it can, along a whole tree at a time. Gives what is still needed, and who can be reached."""
        tiny = self.tiny
        while True:
            (tree, seen), known = known or self._tree(room), None
            wanted = [0.0] * self._count
            for vertex, need in needs.items():
                wanted[vertex] = need
            for vertex, half, before in reversed(tree):
                if want := wanted[vertex]:
                    if want > room[half]:
                        wanted[vertex] = want = room[half]
                    wanted[before] += want
            if not wanted[SUPPLY]:
                return needs, seen
            given = [0.0] * self._count
            given[SUPPLY] = 2 * wanted[SUPPLY]
            for vertex, half, before in tree:
                if want := wanted[vertex]:
                    if want > given[before]:
                        want = given[before]
                    given[before] -= want
                    given[vertex] = want
                    room[half] -= want
                    room[half ^ 1] += want
            needs = {vertex: left for vertex, need in needs.items() if (left := need - given[vertex]) > tiny}
            if not needs:
                return needs, seen

    def allocate(self, dead: frozenset[int], categories: Sequence[Needs]) -> Allocation:
        """The loads that share a bottleneck get one share of their needs; the worst bottleneck is settled first."""
        start, first = self._start(dead)
        room, shed, shape = start, Needs(), []
        stack = [needs for needs in reversed(categories) if needs]
        while stack:
            needs = stack.pop()
            known = first if room is start else None
            left, seen = self._fill(trial := room[:], needs, known)
            if left:
                tight = [vertex for vertex in needs if not seen[vertex]]
                lack = sum(left.values()) / sum(needs[vertex] for vertex in tight)
                if len(tight) > 1:
                    fair = needs | {vertex: needs[vertex] * (1 - lack) for vertex in tight}
                    left, within = self._fill(trial := room[:], {v: n for v, n in fair.items() if n > self.tiny}, known)
                    worse = {vertex: needs[vertex] for vertex in tight if not within[vertex]} if left else {}
                    if 0 < len(worse) < len(tight):
                        stack += [{v: need for v, need in needs.items() if v not in worse}, worse]
                        continue
                shed |= {vertex: needs[vertex] * lack for vertex in tight}
                shape.append((tuple(tight), bytes(seen)))
            room = trial
        flows = np.subtract(start[::2], room[::2])
        used = frozenset(np.flatnonzero(flows).tolist())
        return Allocation(shed, tuple(shape), used, flows=flows, **self._bottlenecks(room, used, shed))

    def superposed(self, dead: frozenset[int], normal: Any, first: Allocation, second: Allocation) -> Allocation | None:
        """Two outages together, if their changes to the normal flows add up to flows that the arcs can carry."""
        for place in dead:
            if abs(first.flows.item(place) + second.flows.item(place) - normal.item(place)) > self.tiny:
                return None
        flows = first.flows + second.flows - normal
        if np.count_nonzero(flows > self._most) or np.count_nonzero(flows < self._least):
            return None
        return Allocation(first.shed | second.shed, (), None, tuple(sorted({*first.limiters, *second.limiters})))

    def _bottlenecks(self, room: list[float], used: frozenset[int], shed: Needs) -> dict[str, Any]:
        """The full arcs nearest to the loads that are short."""
        behind, stack, full = set(shed), list(shed), []
        while stack:
            for other, half, _ in self._onward[stack.pop()]:
                if other in behind:
                    continue
                if room[half ^ 1] > self.tiny:
                    behind.add(other)
                    stack.append(other)
                elif half // 2 in used and self._room[half ^ 1]:
                    full.append((other, self.arcs[half // 2].limiter))
        limiters = {limiter for other, limiter in full if other not in behind}
        return {"limiters": tuple(sorted(limiters)), "behind": frozenset(behind)}
