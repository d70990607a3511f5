"""The numbered circles at both ends of a wire that passes from one part of a picture to another."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from reldesk.drawing.shapes import CENTRE, LETTER, THIN, XY, Circle, Path, Shape, Text, bounds

DIAMETER = 6.0
_PITCH = DIAMETER + 0.5
_SHORTEST_SLANT = 2.5

Place = tuple[int, int]
"""The row and the column of a part."""


class _Break(NamedTuple):
    """A point where a wire of one part goes on in a later part."""

    first: Place
    second: Place
    point: XY

    def order(self) -> tuple[Place, Place, XY]:
        """Cut by cut, and along each."""
        is_upright_cut = self.first[1] != self.second[1]
        return self.first, self.second, self.point[::-1] if is_upright_cut else self.point


class _End(NamedTuple):
    """Of a wire, in one of its two parts."""

    point: XY
    number: int
    wire: Path


def is_straight(shape: Shape) -> bool:
    """A level or upright line."""
    if not isinstance(shape, Path) or len(shape.points) != 2:
        return False
    (x1, y1), (x2, y2) = shape.points
    return x1 == x2 or y1 == y2


def with_connectors(parts: dict[Place, list[Shape]]) -> dict[Place, list[Shape]]:
    """Each connector stands outside all that its part holds, on the side that faces the other part."""
    sides: dict[tuple[int, int, Place], list[_End]] = defaultdict(list)
    breaks = _breaks(parts)
    for number, found in enumerate(sorted(breaks, key=_Break.order), 1):
        end = _End(found.point, number, breaks[found])
        for own, other in ((found.first, found.second), (found.second, found.first)):
            if own[1] != other[1]:
                sides[0, 1 if other[1] > own[1] else -1, own].append(end)
            else:
                sides[1, 1 if other[0] > own[0] else -1, own].append(end)

    marked = dict(parts)
    for (axis, way, place), ends in sorted(sides.items()):
        edge = bounds(marked[place])[axis + 2 if way > 0 else axis]
        marked[place] = [*marked[place], *_side(ends, axis, way, edge)]
    return marked


def _breaks(parts: dict[Place, list[Shape]]) -> dict[_Break, Path]:
    """Wherever a straight line ends on a straight line of another part; with the thinner of the two."""
    on_track: dict[tuple[int, float], list[tuple[float, float, Place, Path]]] = defaultdict(list)
    ends = []
    for place, shapes in parts.items():
        for wire in shapes:
            if isinstance(wire, Path) and is_straight(wire):
                start, end = sorted((round(x, 6), round(y, 6)) for x, y in wire.points)
                axis = 0 if start[1] == end[1] else 1
                on_track[axis, start[1 - axis]].append((start[axis], end[axis], place, wire))
                ends += [(start, place, wire), (end, place, wire)]

    breaks = {}
    for point, place, wire in ends:
        for axis in (0, 1):
            for low, high, other_place, other in on_track[axis, point[1 - axis]]:
                if other_place != place and low <= point[axis] <= high:
                    found = _Break(min(place, other_place), max(place, other_place), point)
                    breaks[found] = min(wire, other, key=lambda path: path.width)
    return breaks


def _side(ends: list[_End], axis: int, way: int, edge: float) -> Iterator[Shape]:
    """The connectors of one side stand in a line. Wires that run too close for that fan out to theirs."""

    def at(along: float, across: float) -> XY:
        return (across, along) if axis else (along, across)

    ends = sorted(ends, key=lambda end: end.point[1 - axis])
    wanted = [end.point[1 - axis] for end in ends]
    given = _spread(wanted)
    shift = max(abs(new - old) for new, old in zip(given, wanted, strict=True))
    rim = edge + way * max(_SHORTEST_SLANT, shift / 2) if shift > 0.01 else edge

    for end, old, new in zip(ends, wanted, given, strict=True):
        if abs(rim - end.point[axis]) > 0.01:
            yield Path((end.point, at(edge, old), at(rim, new)), end.wire.width, end.wire.colour)
        x, y = at(rim + way * DIAMETER / 2, new)
        yield Circle(x, y, DIAMETER / 2, THIN)
        yield Text(x, y + LETTER / 2, str(end.number), anchor=CENTRE, squeezed_to=DIAMETER - 1.5)


def _spread(wanted: list[float]) -> list[float]:
    """Rising places, at least a pitch apart. Each crowd is spaced evenly about its own middle."""

    def spaced(crowd: list[float]) -> list[float]:
        first = sum(crowd) / len(crowd) - _PITCH * (len(crowd) - 1) / 2
        return [first + _PITCH * step for step in range(len(crowd))]

    crowds: list[list[float]] = []
    for place in wanted:
        crowd = [place]
        while crowds and spaced(crowd)[0] - spaced(crowds[-1])[-1] < _PITCH:
            crowd = crowds.pop() + crowd
        crowds.append(crowd)
    return [place for crowd in crowds for place in spaced(crowd)]
