"""Finds paths for wires that touch nothing but their two ends. They may cross other wires at right angles."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.drawing.scheme.geometry import (
    busbar,
    cells,
    distance,
    doorsteps,
    nearest,
    overlap,
    segment,
    terminals,
)
from reldesk.drawing.scheme.outlines import all_bodies
from reldesk.model.project import Element, Point, Segment

_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))
"""The headings, each a quarter turn from the one before."""
_NO_HEADING = -1

# Flags for the ways in which wires run through a point.
_ACROSS = 1
_DOWN = 2
_FULL = _ACROSS | _DOWN

# In steps of the grid.
_BEND_COST = 4
_CROSSING_COST = 3
_CROWDING_COST = 3

_MOST_STEPS = 60_000
_TILE = 32
"""The side of the squares in which the drawing is read, in steps of the grid."""
_RIM = 2
"""A doorstep is so far from its symbol."""
_STEPS_BEFORE_DOUBT = 1500
_LARGEST_POCKET = 3000

_State = tuple[Point, int]
"""A point, and the heading with which a wire comes to it."""


class _Column(NamedTuple):
    """All that lies in one column of squares, or beside it."""

    elements: list[tuple[Segment, Element]]
    """Each after its body."""
    wires: list[Segment]


class Router:
    """Lays wires one after another, and remembers the points that each takes.

    A *piece* is a list of segments that are joined already; a lone terminal is a segment of no length.
    The drawing is read square by square as a search comes near, so a short wire costs little in a large scheme.
    """

    def __init__(self, elements: Sequence[Element], wires: Iterable[Segment] = ()) -> None:
        self._taken: dict[Point, int] = {}
        self._joints: set[Point] = set()
        self._doorsteps: dict[Point, Point] = {}
        self._bodies: set[Point] = set()
        self.crowded: set[Point] = set()
        """Points to keep away from where that is cheap, such as those under labels."""
        self._elements = list(zip(all_bodies(elements), elements, strict=True))
        self._wires = list(wires)
        self._columns: dict[int, _Column] = {}
        self._tiles_read: set[Point] = set()

    def _column(self, left: int, right: int) -> _Column:
        if left not in self._columns:
            elements = [(area, one) for area, one in self._elements if area[0] <= right and left <= area[2]]
            wires = [wire for wire in self._wires if wire[0] <= right and left <= wire[2]]
            self._columns[left] = _Column(elements, wires)
        return self._columns[left]

    def _read_around(self, point: Point) -> None:
        """Takes in all that lies in the point's square, or beside it."""
        tile = (point[0] // _TILE, point[1] // _TILE)
        if tile in self._tiles_read:
            return
        self._tiles_read.add(tile)
        left = tile[0] * _TILE
        top = tile[1] * _TILE
        area = (left - _RIM, top - _RIM, left + _TILE + _RIM, top + _TILE + _RIM)

        column = self._column(area[0], area[2])
        for covered, element in column.elements:
            if not overlap(covered, area):
                continue
            if element.kind == "bus":
                self.occupy(busbar(element))
            else:
                self._bodies.update(cells(covered))
                points = terminals(element)
                self._joints.update(points)
                self._doorsteps.update(zip(doorsteps(element), points, strict=True))
        for wire in column.wires:
            if overlap(wire, area):
                self.occupy(wire)

    def occupy(self, wire: Segment) -> None:
        way = _DOWN if wire[0] == wire[2] else _ACROSS
        taken = self._taken
        for point in cells(wire):
            taken[point] = taken.get(point, 0) | way
        self._joints.update((wire[:2], wire[2:]))

    def straight(self, start: Point, goal: list[Segment]) -> list[Segment] | None:
        """A straight wire from the point to the nearest part of the piece, if one is free."""
        end = min((nearest(part, start) for part in goal), key=lambda point: distance(point, start))
        if start == end:
            return []
        wire = segment(start, end)
        if (start[0] != end[0] and start[1] != end[1]) or not self.can_join(end):
            return None
        way = _DOWN if start[0] == end[0] else _ACROSS
        if not all(point in (start, end) or self._can_pass(point, way, (start, end)) for point in cells(wire)):
            return None
        self.occupy(wire)
        return [wire]

    def route(self, origin: list[Segment], goal: list[Segment]) -> list[Segment] | None:
        """The wires that join two pieces, or None if there is no way.

        This is the A* search. It is written out because the grid has no bounds, so there is no graph to hand over.
        With a graph built for ten steps around the two ends, networkx takes about 200 times as long on wires of the
        examples ring-110 and oil-field. Nearly all of that is the building: its search alone is no slower.
        """
        starts = {point for part in origin for point in cells(part)}
        ends = {point for part in goal for point in cells(part)}
        if not starts.isdisjoint(ends):
            return []
        both_pieces = starts | ends
        first = origin[0][:2]
        aims = sorted(goal, key=lambda part: distance(nearest(part, first), first))[:4]

        def remaining(point: Point) -> int:
            return min(distance(point, nearest(part, point)) for part in aims)

        # An entry is the estimate of the whole route, minus the cost so far, the state, and the state before.
        # So of two equal estimates, the one that has come further is taken first.
        queue: list[tuple[int, int, Point, int, _State | None]]
        queue = [(remaining(point), 0, point, _NO_HEADING, None) for point in sorted(starts) if self.can_join(point)]
        heapq.heapify(queue)
        came_from: dict[_State, _State | None] = {}
        while queue and len(came_from) < _MOST_STEPS:
            _, minus_cost, point, heading, before = heapq.heappop(queue)
            state = (point, heading)
            if state in came_from:
                continue
            came_from[state] = before
            if point in ends:
                return self._lay(came_from, state)
            if len(came_from) == _STEPS_BEFORE_DOUBT and self._is_walled_in(ends, starts):
                return None

            for turn, (dx, dy) in enumerate(_STEPS):
                # A wire never turns back, and a corner on another wire would join it.
                bends = heading not in (_NO_HEADING, turn)
                if bends and (point in self._taken or turn == (heading + 2) % 4):
                    continue
                step = (point[0] + dx, point[1] + dy)
                if step in ends:
                    is_free = self.can_join(step)
                else:
                    is_free = step not in starts and self._can_pass(step, _ACROSS if dx else _DOWN, both_pieces)
                if not is_free:
                    continue

                cost = 1 - minus_cost
                if bends:
                    cost += _BEND_COST
                if step in self.crowded:
                    cost += _CROWDING_COST
                if step in self._taken and step not in ends:
                    cost += _CROSSING_COST
                # Overrating the distance a little keeps the search narrow on long routes.
                heapq.heappush(queue, (cost + remaining(step) * 5 // 4, -cost, step, turn, state))
        return None

    def _is_walled_in(self, ends: set[Point], starts: set[Point]) -> bool:
        """True if the ends lie in a closed pocket. A search from outside would try the whole sheet to learn that."""
        both_pieces = starts | ends
        reached = [point for point in ends if self.can_join(point)]
        seen = set(ends)
        for x, y in reached:
            if len(reached) > _LARGEST_POCKET:
                return False
            for dx, dy in _STEPS:
                step = (x + dx, y + dy)
                if step in starts and self.can_join(step):
                    return False
                if (
                    step not in seen
                    and step not in starts
                    and self._can_pass(step, _ACROSS if dx else _DOWN, both_pieces)
                ):
                    seen.add(step)
                    reached.append(step)
        return True

    def can_join(self, point: Point) -> bool:
        """A wire that ended on a crossing would join both of its wires."""
        self._read_around(point)
        return point in self._joints or self._taken.get(point) != _FULL

    def _can_pass(self, point: Point, way: int, joined: Iterable[Point]) -> bool:
        """The point in front of a terminal is kept free for the wire that is ``joined`` to that terminal."""
        self._read_around(point)
        if point in self._joints or point in self._bodies or self._taken.get(point, 0) & way:
            return False
        return point not in self._doorsteps or self._doorsteps[point] in joined

    def _lay(self, came_from: dict[_State, _State | None], last: _State) -> list[Segment]:
        """Follows the route back from its end, and takes its points."""
        corners = [last[0]]
        state = last
        while before := came_from[state]:
            if before[1] != state[1]:
                corners.append(before[0])
            state = before
        wires = [segment(*pair) for pair in pairwise(corners)]
        for wire in wires:
            self.occupy(wire)
        return wires
