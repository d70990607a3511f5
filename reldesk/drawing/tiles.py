"""Cuts a picture that is larger than a sheet into parts, along lines that cross as little as possible."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from typing import NamedTuple

from reldesk.drawing.shapes import CENTRE, LETTER, THIN, XY, Box, Circle, Path, Shape, Text, bounds, box_of

_MARK = 6.0
_SLACK = 0.3
"""Parts are about equal. A cut may move this far to find a gap, as a share of the largest part."""
_LONGEST_STROKE = 20.5
"""A straight line that is longer is a busbar, not a stroke of a symbol."""


class _Group(NamedTuple):
    """A symbol with its label."""

    box: Box
    """What no cut should cross. The symbol's leads may be cut like any wire."""
    anchor: XY
    """The point that decides which part it goes to."""


def tiles(shapes: list[Shape], width: float, height: float) -> dict[tuple[int, int], list[Shape]]:
    """The parts by row and column, from 0. Long straight lines are cut; any other shape goes whole to one part.

    A symbol and its label, which have one owner, go to the same part.
    """
    whole = bounds(shapes)
    if whole.width <= width and whole.height <= height:
        return {(0, 0): shapes}

    boxes = [box_of(shape) for shape in shapes]
    groups = _groups(shapes, width, height)
    solid = [box for shape, box in zip(shapes, boxes, strict=True) if not _is_straight(shape)]
    solid += [group.box for group in groups.values()]
    xs = _cuts(whole.left, whole.right, width, [(box.left, box.right) for box in solid])
    ys = _cuts(whole.top, whole.bottom, height, [(box.top, box.bottom) for box in solid])

    found: dict[tuple[int, int], list[Shape]] = defaultdict(list)
    for shape, box in zip(shapes, boxes, strict=True):
        group = groups.get(shape.owner)
        if group and _goes_with(group, shape, box, xs, ys):
            found[bisect_right(ys, group.anchor[1]), bisect_right(xs, group.anchor[0])].append(shape)
            continue
        pieces = _pieces(shape, box, xs, ys) if isinstance(shape, Path) and _is_straight(shape) else [shape]
        for piece in pieces:
            x, y = (box if piece is shape else box_of(piece)).centre
            column = bisect_right(xs, x)
            if isinstance(piece, Text) and not piece.turn and box.width > width / 4:
                # A long note is kept within its part.
                left = [whole.left, *xs][column]
                shift = max(left - box.left, min(0.0, left + 0.75 * width - box.right))
                piece = piece._replace(x=piece.x + shift, squeezed_to=min(piece.squeezed_to, 0.85 * width))
            found[bisect_right(ys, y), column].append(piece)

    if min(width, height) > 10 * _MARK:
        for place, mark in _marks(shapes, boxes, xs, ys):
            found[place].append(mark)
    return dict(sorted(found.items()))


def _groups(shapes: list[Shape], width: float, height: float) -> dict[str, _Group]:
    """By owner. One that no part could hold is left out."""
    owned: dict[str, list[Shape]] = defaultdict(list)
    for shape in shapes:
        if shape.owner:
            owned[shape.owner].append(shape)

    groups = {}
    for owner, members in owned.items():
        bodies = [shape for shape in members if not _is_straight(shape)]
        if not bodies:
            continue
        core = bounds(bodies)
        strokes = [box_of(shape) for shape in members if _is_straight(shape)]
        reached = [_nearest(stroke, core.centre) for stroke in strokes]
        box = bounds([*bodies, Path(tuple(reached))]).grown(0.5)
        is_busbar = bool(strokes) and all(isinstance(shape, Text) for shape in bodies)
        if box.width <= width and box.height <= height:
            groups[owner] = _Group(box, reached[0] if is_busbar else box.centre)
    return groups


def _nearest(box: Box, point: XY) -> XY:
    return min(max(point[0], box.left), box.right), min(max(point[1], box.top), box.bottom)


def _goes_with(group: _Group, shape: Shape, box: Box, xs: list[float], ys: list[float]) -> bool:
    """A symbol's strokes are cut as wires are, unless a cut has had to pass through the group itself."""
    if not _is_straight(shape):
        return True
    is_crossed = any(group.box.left < x < group.box.right for x in xs)
    is_crossed = is_crossed or any(group.box.top < y < group.box.bottom for y in ys)
    return is_crossed and max(box.width, box.height) <= _LONGEST_STROKE


def _marks(
    shapes: list[Shape], boxes: list[Box], xs: list[float], ys: list[float]
) -> Iterator[tuple[tuple[int, int], Shape]]:
    """The two ends of a line that is cut get one number, where there is room for it."""
    numbers = count(1)
    for axis, cuts, others in ((0, xs, ys), (1, ys, xs)):
        for index, cut in enumerate(cuts):
            crossing = [(s, box) for s, box in zip(shapes, boxes, strict=True) if box[axis] < cut < box[axis + 2]]
            busy = [(box[1 - axis], box[3 - axis]) for shape, box in crossing if not _is_straight(shape)]
            for across in sorted({box[1 - axis] for shape, box in crossing if _is_straight(shape)}):
                if any(low - _MARK < across < high + _MARK for low, high in busy):
                    continue
                busy.append((across, across))
                text = str(next(numbers))
                other = bisect_right(others, across)
                for side, way in ((index, 1), (index + 1, -1)):
                    x, y = (across, cut + way * _MARK / 2) if axis else (cut + way * _MARK / 2, across)
                    place = (side, other) if axis else (other, side)
                    yield place, Circle(x, y, _MARK / 2, THIN)
                    yield place, Text(x, y + LETTER / 2, text, anchor=CENTRE, squeezed_to=_MARK - 1.5)


def _is_straight(shape: Shape) -> bool:
    if not isinstance(shape, Path) or len(shape.points) != 2:
        return False
    (x1, y1), (x2, y2) = shape.points
    return x1 == x2 or y1 == y2


def _pieces(path: Path, box: Box, xs: list[float], ys: list[float]) -> list[Shape]:
    inside = [(x, box.top) for x in xs if box.left < x < box.right] + [
        (box.left, y) for y in ys if box.top < y < box.bottom
    ]
    return [path._replace(points=pair) for pair in pairwise([(box.left, box.top), *inside, (box.right, box.bottom)])]


def _cuts(start: float, end: float, size: float, spans: list[tuple[float, float]]) -> list[float]:
    """Where to cut along one axis, so that no part is over ``size`` and few of the ``spans`` are crossed."""
    if end - start <= size:
        return []

    # What a cut does cross sticks out of its part by up to half its width.
    size -= min(size / 4, max([2 * _MARK, *(high - low for low, high in spans)]))
    crossed: dict[int, int] = defaultdict(int)
    for low, high in spans:
        for place in range(math.floor(low), math.ceil(high) + 1):
            crossed[place] += 1

    cuts: list[float] = []
    while end - start > size:
        parts_left = math.ceil((end - start) / size)
        even = start + (end - start) / parts_left

        # An earlier cut would leave more than the other parts can hold.
        shortest = size * (1 - _SLACK) if parts_left > 2 else 0.0
        earliest = max(start + shortest, end - (parts_left - 1) * size)
        earliest = min(earliest, start + 0.9 * size)

        places = sorted(range(int(start + size), int(earliest), -1), key=lambda place: abs(place - even))
        start = min(places[: int(size * _SLACK)], key=lambda place: crossed[place])
        cuts.append(start)
    return cuts
