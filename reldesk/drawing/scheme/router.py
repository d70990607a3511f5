"""Finds paths for wires that touch nothing but their two ends. They may cross other wires at right angles."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import pairwise

from reldesk.drawing.scheme.geometry import body, busbar, cells, distance, doorsteps, nearest, segment, terminals
from reldesk.model.project import Element, Point, Segment

_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_ACROSS, _DOWN = 1, 2
_FULL = _ACROSS | _DOWN
_BEND_COST, _CROSSING_COST, _CROWDING_COST = 4, 3, 3
_MOST_STEPS = 60_000


class Router:
    """A *piece* is a list of segments that are joined already; a lone terminal is a segment of no length."""

    def __init__(self, elements: Sequence[Element], wires: Iterable[Segment] = ()) -> None:
        self._taken: dict[Point, int] = {}
        self._joints: set[Point] = set()
        self._doorsteps: dict[Point, Point] = {}
        self._bodies: set[Point] = set()
        self.crowded: set[Point] = set()
        """Points to keep away from where that is cheap, such as those under labels."""
        for element in elements:
            if element.kind == "bus":
                self.occupy(busbar(element))
            else:
                self._bodies.update(cells(body(element)))
                points = terminals(element)
                self._joints.update(points)
                self._doorsteps.update(zip(doorsteps(element), points, strict=True))
        for wire in wires:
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
        """The wires that join two pieces, or None if there is no way."""
        starts = {point for part in origin for point in cells(part)}
        ends = {point for part in goal for point in cells(part)}
        if not starts.isdisjoint(ends):
            return []
        own = starts | ends
        aims = sorted(goal, key=lambda part: distance(nearest(part, origin[0][:2]), origin[0][:2]))[:4]

        def remaining(point: Point) -> int:
            return min(distance(point, nearest(part, point)) for part in aims)

        State = tuple[Point, int]
        came: dict[State, State | None] = {}
        queue: list[tuple[int, int, Point, int, State | None]]
        queue = [(remaining(point), 0, point, -1, None) for point in sorted(starts) if self.can_join(point)]
        heapq.heapify(queue)
        while queue and len(came) < _MOST_STEPS:
            _, credit, point, heading, before = heapq.heappop(queue)
            if (point, heading) in came:
                continue
            came[point, heading] = before
            if point in ends:
                return self._lay(came, (point, heading))
            for turn, (dx, dy) in enumerate(_STEPS):
                bends = heading not in (-1, turn)
                if bends and (point in self._taken or turn == (heading + 2) % 4):
                    continue
                step = (point[0] + dx, point[1] + dy)
                if (
                    self.can_join(step)
                    if step in ends
                    else step not in starts and self._can_pass(step, 1 + turn % 2, own)
                ):
                    cost = 1 - credit + bends * _BEND_COST + (step in self.crowded) * _CROWDING_COST
                    cost += _CROSSING_COST * (step in self._taken and step not in ends)
                    # Overrating the distance a little keeps the search narrow on long routes.
                    heapq.heappush(queue, (cost + remaining(step) * 5 // 4, -cost, step, turn, (point, heading)))
        return None

    def can_join(self, point: Point) -> bool:
        """A wire that ended on a crossing would join both of its wires."""
        return point in self._joints or self._taken.get(point) != _FULL

    def _can_pass(self, point: Point, way: int, own: Iterable[Point]) -> bool:
        if point in self._joints or point in self._bodies or self._taken.get(point, 0) & way:
            return False
        return point not in self._doorsteps or self._doorsteps[point] in own

    def _lay(self, came: dict[tuple[Point, int], tuple[Point, int] | None], last: tuple[Point, int]) -> list[Segment]:
        corners, state = [last[0]], last
        while before := came[state]:
            if before[1] != state[1]:
                corners.append(before[0])
            state = before
        wires = [segment(*pair) for pair in pairwise(corners)]
        for wire in wires:
            self.occupy(wire)
        return wires
