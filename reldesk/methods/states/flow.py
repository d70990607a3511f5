"""The maximum flow, shared out by category, and in proportion within a category."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.states.graph import SUPPLY, Arc

SLACK = 1e-9
"""Of the whole demand: less than this is no power at all."""

Needs = dict[int, float]
"""By the vertex of a load."""
_Step = tuple[int, int, int]
"""A vertex, the half-arc that leads to it, and the vertex that feeds it. The search is too hot for named fields."""
_Ways = tuple[list[_Step], bytearray]
"""The shortest ways from the supply that can take more power, and for each vertex, whether one leads to it."""


class Allocation(NamedTuple):
    """How the power is shared out in one state, at one load level."""

    shed: Needs
    shape: Hashable
    """Between two load levels with the same shape, what is shed is linear in the level."""
    used: frozenset[int] | None
    """The arcs that carry power, where that is known."""
    limiters: tuple[str, ...]
    """The elements that are loaded to their limit, and so cause the deficit."""


class MaximumFlow:
    """The flow of power through arcs of limited capacity, by augmenting paths.

    Each arc is two half-arcs, ``2 * place`` along it and ``2 * place + 1`` against it, so ``half ^ 1`` is the
    opposite of ``half``. The *room* of a half-arc is what more it can carry.

    It is written by hand because it shares a deficit out fairly, and on these graphs networkx takes 48 times as long.
    """

    def __init__(self, arcs: Sequence[Arc], vertex_count: int, whole_mw: float) -> None:
        self.arcs = arcs
        self._vertex_count = vertex_count
        self.tiny = SLACK * (whole_mw or 1.0)

        self._steps_from: list[list[_Step]] = [[] for _ in range(vertex_count)]
        self._room: list[float] = []
        for place, arc in enumerate(arcs):
            self._steps_from[arc.tail].append((arc.head, 2 * place, arc.tail))
            self._steps_from[arc.head].append((arc.tail, 2 * place + 1, arc.head))
            # A flow is found as a difference of rooms, so an infinite capacity is cut to one that is merely ample.
            capacity_mw = min(arc.capacity_mw, 4 * whole_mw + 1)
            self._room.append(capacity_mw)
            self._room.append(0.0 if arc.one_way else capacity_mw)

        self._last_start: tuple[frozenset[int], list[float], _Ways] | None = None

    def reached(self, arcs_out: frozenset[int]) -> bytearray:
        """For each vertex, whether any path leads to it from the supply."""
        _, ways = self._start(arcs_out)
        _, reached = ways
        return reached

    def _start(self, arcs_out: frozenset[int]) -> tuple[list[float], _Ways]:
        """The room and the ways before any power flows. They are kept, as every load level starts from them."""
        if self._last_start is None or self._last_start[0] is not arcs_out:
            room = self._room.copy()
            for place in arcs_out:
                room[2 * place] = 0.0
                room[2 * place + 1] = 0.0
            self._last_start = (arcs_out, room, self._ways(room))
        _, room, ways = self._last_start
        return room, ways

    def _ways(self, room: list[float]) -> _Ways:
        """A breadth-first search along the half-arcs that have room."""
        steps_from = self._steps_from
        tiny = self.tiny
        reached = bytearray(self._vertex_count)
        reached[SUPPLY] = True
        steps = [(SUPPLY, 0, SUPPLY)]
        for vertex, _, _ in steps:
            for step in steps_from[vertex]:
                neighbour, half, _ = step
                if not reached[neighbour] and room[half] > tiny:
                    reached[neighbour] = True
                    steps.append(step)
        return steps[1:], reached

    def _send(self, room: list[float], needs: Needs, known_ways: _Ways | None) -> tuple[Needs, bytearray]:
        """Sends what it can, along a whole tree of ways at a time, and takes that from ``room``.

        Gives what is still needed, and the vertices that can still be reached.
        """
        tiny = self.tiny
        steps, reached = known_ways or self._ways(room)
        while True:
            # From the loads up: what each vertex asks of the one that feeds it.
            wanted = [0.0] * self._vertex_count
            for vertex, need in needs.items():
                wanted[vertex] = need
            for vertex, half, feeder in reversed(steps):
                if power := wanted[vertex]:
                    if power > room[half]:
                        power = room[half]
                        wanted[vertex] = power
                    wanted[feeder] += power
            if not wanted[SUPPLY]:
                return needs, reached

            # From the supply down: each vertex passes on what it gets. The supply has to spare, against rounding.
            given = [0.0] * self._vertex_count
            given[SUPPLY] = 2 * wanted[SUPPLY]
            for vertex, half, feeder in steps:
                if power := wanted[vertex]:
                    if power > given[feeder]:
                        power = given[feeder]
                    given[feeder] -= power
                    given[vertex] = power
                    room[half] -= power
                    room[half ^ 1] += power

            needs = {vertex: left for vertex, need in needs.items() if (left := need - given[vertex]) > tiny}
            if not needs:
                return needs, reached
            steps, reached = self._ways(room)

    def allocate(self, arcs_out: frozenset[int], categories: Sequence[Needs]) -> Allocation:
        """The loads that share a bottleneck get one share of their needs; the worst bottleneck is settled first."""
        first_room, first_ways = self._start(arcs_out)
        room = first_room
        shed: Needs = {}
        shape = []
        waiting = [needs for needs in reversed(categories) if needs]
        while waiting:
            needs = waiting.pop()
            known_ways = first_ways if room is first_room else None
            trial = room.copy()
            unserved, reached = self._send(trial, needs, known_ways)
            if not unserved:
                room = trial
                continue

            # The loads behind full arcs bear the deficit together, in proportion to their power.
            limited = [vertex for vertex in needs if not reached[vertex]]
            shed_share = sum(unserved.values()) / sum(needs[vertex] for vertex in limited)
            if len(limited) > 1:
                reduced = needs | {vertex: needs[vertex] * (1 - shed_share) for vertex in limited}
                reduced = {vertex: need for vertex, need in reduced.items() if need > self.tiny}
                trial = room.copy()
                unserved, still_reached = self._send(trial, reduced, known_ways)

                # Those that cannot get even that much are behind a narrower bottleneck, and are settled first.
                worse_off = {}
                if unserved:
                    worse_off = {vertex: needs[vertex] for vertex in limited if not still_reached[vertex]}
                if 0 < len(worse_off) < len(limited):
                    waiting.append({vertex: need for vertex, need in needs.items() if vertex not in worse_off})
                    waiting.append(worse_off)
                    continue

            shed |= {vertex: needs[vertex] * shed_share for vertex in limited}
            shape.append((tuple(limited), bytes(reached)))
            room = trial

        flows = np.subtract(first_room[::2], room[::2])
        used = frozenset(np.flatnonzero(flows).tolist())
        return Allocation(shed, tuple(shape), used, self._limiters(room, used, shed))

    def _limiters(self, room: list[float], used: frozenset[int], shed: Needs) -> tuple[str, ...]:
        """The elements of the full arcs nearest to the loads that are short."""
        behind = set(shed)
        waiting = list(shed)
        full_arcs = []
        while waiting:
            for neighbour, half, _ in self._steps_from[waiting.pop()]:
                if neighbour in behind:
                    continue
                inward = half ^ 1
                place = half // 2
                if room[inward] > self.tiny:
                    behind.add(neighbour)
                    waiting.append(neighbour)
                elif place in used and self._room[inward]:
                    full_arcs.append((neighbour, self.arcs[place].limiter))

        limiters = {limiter for neighbour, limiter in full_arcs if neighbour not in behind}
        return tuple(sorted(limiters))
