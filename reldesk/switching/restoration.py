"""The fewest normally open switches that restore supply while something is out.

Where several sets are equally few, those with the most automatic transfers win and the rest are equally likely, so that
no result depends on the elements' names or order.
"""

import math
from collections.abc import Iterator
from itertools import product

from reldesk.switching.events import Events, State
from reldesk.switching.network import AUTOMATIC, MANUAL, NORMAL, Edge

MOST_CHOICES = 64
_SEARCH_EFFORT = 20_000
"""Sets of switches tried at each size, times the size of the dark island."""


class Restoration:
    def __init__(self, events: Events) -> None:
        self._events, self._network = events, events.network
        self._known: dict[tuple[int, ...], list[int]] = {}
        self.sampled = False
        """True once a search had too many choices, and kept only some of them."""

    def choices(self, *repairs: int) -> list[int]:
        """The equally likely states of closed ties that go with these repair states."""
        if repairs not in self._known:
            ties = self._fewest_ties(repairs)
            self._known[repairs] = [self._events.place(State(closed=tuple(sorted(chosen)))) for chosen in ties]
        return self._known[repairs]

    def _fewest_ties(self, repairs: tuple[int, ...]) -> list[set[int]]:
        events, network = self._events, self._network
        dead = {vertex for repair in repairs for vertex in events.isolated(repair)}
        out = {element for repair in repairs for element in events.states[repair].removed}
        cut = dead | {v for element in out for edge in network.edges_of.get(element, ()) if (v := network.fed_by(edge))}
        if cut.isdisjoint(network.looped[MANUAL]) or not network.has_ties:
            return [set()]
        islands = [_Island(self, *island) for island in self._dark_islands(cut, dead, out)]
        options = [island.fewest() for island in islands]
        if math.prod(map(len, options)) <= MOST_CHOICES:
            return [set().union(*parts) for parts in product(*options)]
        self.sampled = True
        count = min(MOST_CHOICES, math.lcm(*map(len, options)))
        return [set().union(*(option[turn % len(option)] for option in options)) for turn in range(count)]

    def _dark_islands(
        self, cut: set[int], dead: set[int], out: set[int]
    ) -> Iterator[tuple[dict[int, list[tuple[int, Edge]]], set[int]]]:
        """Each group of dark vertices, as the edges into each vertex, with the vertices of its loads."""
        network = self._network
        dark: set[int] = set()
        for top in sorted(cut):
            if top not in dark:
                dark.update(range(top, network.end[top]))
        dark -= dead

        def usable(vertex: int) -> Iterator[tuple[int, Edge]]:
            for edge in network.links[vertex]:
                other = edge.tail + edge.head - vertex
                if other not in dead and edge.element not in out:
                    yield other, edge

        def is_dark(vertex: int) -> bool:
            return vertex in dark or network.level[vertex] > NORMAL

        lit = [
            vertex
            for vertex in dark & network.looped[AUTOMATIC]
            if any(e.level == NORMAL and e.feeds(vertex) and not is_dark(other) for other, e in usable(vertex))
        ]
        dark.difference_update(lit)
        for vertex in lit:
            for other, edge in usable(vertex):
                if other in dark and edge.level == NORMAL and edge.feeds(other):
                    dark.remove(other)
                    lit.append(other)

        needed = {vertex for vertex in dark if network.loads_before[vertex + 1] > network.loads_before[vertex]}
        while needed:
            inward: dict[int, list[tuple[int, Edge]]] = {}
            stack = [min(needed)]
            while stack:
                vertex = stack.pop()
                if vertex not in inward:
                    inward[vertex] = feeding = []
                    for other, edge in usable(vertex):
                        if edge.feeds(vertex):
                            feeding.append((other, edge))
                        if other not in inward and is_dark(other):
                            stack.append(other)
            yield inward, needed & inward.keys()
            needed -= inward.keys()


class _Island:
    def __init__(self, owner: Restoration, inward: dict[int, list[tuple[int, Edge]]], needed: set[int]) -> None:
        self._owner, self._inward = owner, inward
        self._onward: dict[int | None, list[tuple[int, Edge]]] = {}
        self._ties: dict[int, Edge] = {}
        for vertex, feeding in inward.items():
            for other, edge in feeding:
                self._onward.setdefault(other if other in inward else None, []).append((vertex, edge))
                if edge.level != NORMAL:
                    self._ties[edge.element] = edge
        self._needed = needed & self._lit(frozenset(self._ties))

    def fewest(self) -> list[frozenset[int]]:
        if not self._needed:
            return [frozenset()]
        if len(self._ties) == 1:
            return [frozenset(self._ties)]
        width = max(2, _SEARCH_EFFORT // len(self._inward))
        unserved: dict[frozenset[int], set[int]] = {frozenset(): self._needed}
        while all(unserved.values()):
            kept = sorted(unserved, key=lambda ties: len(unserved[ties]))
            self._owner.sampled |= len(kept) > width
            grown = {ties | {tie} for ties in kept[:width] for tie in self._ways_in(min(unserved[ties]), ties)}
            unserved = {ties: self._needed - self._lit(ties) for ties in grown}
        automatic = {
            ties: sum(self._ties[tie].level == AUTOMATIC for tie in ties) for ties, left in unserved.items() if not left
        }
        most = max(automatic.values())
        return sorted((ties for ties, count in automatic.items() if count == most), key=sorted)

    def _lit(self, ties: frozenset[int]) -> set[int]:
        lit: set[int] = set()
        stack: list[int | None] = [None]
        while stack:
            for vertex, edge in self._onward.get(stack.pop(), ()):
                if vertex not in lit and (edge.level == NORMAL or edge.element in ties):
                    lit.add(vertex)
                    stack.append(vertex)
        return lit

    def _ways_in(self, start: int, ties: frozenset[int]) -> list[int]:
        """The open ties of which one must close before the vertex can have supply."""
        behind, stack, entries = {start}, [start], []
        while stack:
            for other, edge in self._inward[stack.pop()]:
                if edge.level != NORMAL and edge.element not in ties:
                    entries.append((other, edge.element))
                elif other not in behind:
                    behind.add(other)
                    stack.append(other)
        return [tie for other, tie in entries if other not in behind]
