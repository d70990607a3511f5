"""Cuts a picture that is larger than a sheet into parts, along lines that cross as little as possible."""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from reldesk.drawing.connectors import DIAMETER, Place, is_straight, with_connectors
from reldesk.drawing.shapes import XY, Box, Path, Shape, Text, bounds, box_of, moved

_TRIALS = 6
_CAPTION_GAP = 3.0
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
    is_busbar: bool


def tiles(shapes: list[Shape], width: float, height: float) -> dict[Place, list[Shape]]:
    """The parts by row and column, from 0. Long straight lines are cut; any other shape goes whole to one part.

    A symbol and its label, which have one owner, go to the same part. Both ends of a cut line get one number.
    """
    whole = bounds(shapes)
    if whole.width <= width and whole.height <= height:
        return {(0, 0): shapes}

    # Labels and connectors stick out beyond the cuts. If a part comes out too large, the cuts are made closer.
    first = _parts(shapes, width, height)
    parts = first
    room = [width, height]
    for _ in range(_TRIALS):
        boxes = [bounds(part) for part in parts.values()]
        excess = (max(box.width for box in boxes) - width, max(box.height for box in boxes) - height)
        if max(excess) <= 0:
            return parts
        for axis in (0, 1):
            if excess[axis] > 0:
                room[axis] = min(room[axis], whole[axis + 2] - whole[axis])
                room[axis] -= min(excess[axis] + DIAMETER / 2, room[axis] / 8)
        parts = _parts(shapes, *room)
    return first


def _parts(shapes: list[Shape], width: float, height: float) -> dict[Place, list[Shape]]:
    whole = bounds(shapes)
    boxes = [box_of(shape) for shape in shapes]
    groups = _groups(shapes, width, height)
    solid = [box for shape, box in zip(shapes, boxes, strict=True) if not is_straight(shape)]
    solid += [group.box for group in groups.values()]
    wires = [box.grown(1) for shape, box in zip(shapes, boxes, strict=True) if is_straight(shape)]
    xs = _cuts(whole, 0, width, solid, wires)
    ys = _cuts(whole, 1, height, solid, wires)

    found: dict[Place, list[Shape]] = defaultdict(list)
    for shape, box in zip(shapes, boxes, strict=True):
        group = groups.get(shape.owner)
        if group and _goes_with(group, shape, box, xs, ys):
            found[bisect_right(ys, group.anchor[1]), bisect_right(xs, group.anchor[0])].append(shape)
            continue
        pieces = _pieces(shape, box, xs, ys) if isinstance(shape, Path) and is_straight(shape) else [shape]
        for piece in pieces:
            x, y = (box if piece is shape else box_of(piece)).centre
            column = bisect_right(xs, x)
            if isinstance(piece, Text) and not piece.turn and box.width > width / 4:
                # A long note is kept within its part.
                left = [whole.left, *xs][column]
                shift = max(left - box.left, min(0.0, left + 0.75 * width - box.right))
                piece = piece._replace(x=piece.x + shift, squeezed_to=min(piece.squeezed_to, 0.85 * width))
            found[bisect_right(ys, y), column].append(piece)

    parts = _with_captions_joined(dict(sorted(found.items())), height)
    return with_connectors(parts) if min(width, height) > 5 * DIAMETER else parts


def _with_captions_joined(parts: dict[Place, list[Shape]], height: float) -> dict[Place, list[Shape]]:
    """Lettering that would be a part by itself, such as a substation's name, goes under the part above if it can."""
    joined: dict[Place, list[Shape]] = {}
    for (row, column), shapes in parts.items():
        above = joined.get((row - 1, column))
        if above and all(isinstance(shape, Text) for shape in shapes):
            raised = moved(shapes, 0, bounds(above).bottom + _CAPTION_GAP - bounds(shapes).top)
            if bounds([*above, *raised]).height <= height:
                joined[row - 1, column] = [*above, *raised]
                continue
        joined[row, column] = shapes
    return joined


def _groups(shapes: list[Shape], width: float, height: float) -> dict[str, _Group]:
    """By owner. One that no part could hold is left out."""
    owned: dict[str, list[Shape]] = defaultdict(list)
    for shape in shapes:
        if shape.owner:
            owned[shape.owner].append(shape)

    groups = {}
    for owner, members in owned.items():
        bodies = [shape for shape in members if not is_straight(shape)]
        if not bodies:
            continue
        core = bounds(bodies)
        strokes = [box_of(shape) for shape in members if is_straight(shape)]
        reached = [_nearest(stroke, core.centre) for stroke in strokes]
        box = bounds([*bodies, Path(tuple(reached))]).grown(0.5)
        is_busbar = bool(strokes) and all(isinstance(shape, Text) for shape in bodies)
        if box.width <= width and box.height <= height:
            symbol = [shape for shape in members if not isinstance(shape, Text)] or members
            groups[owner] = _Group(box, reached[0] if is_busbar else bounds(symbol).centre, is_busbar)
    return groups


def _nearest(box: Box, point: XY) -> XY:
    return min(max(point[0], box.left), box.right), min(max(point[1], box.top), box.bottom)


def _goes_with(group: _Group, shape: Shape, box: Box, xs: list[float], ys: list[float]) -> bool:
    """A symbol's strokes are cut as wires are, unless a cut has had to pass through the group itself."""
    if not is_straight(shape):
        return True
    if group.is_busbar:
        return False
    is_crossed = any(group.box.left < x < group.box.right for x in xs)
    is_crossed = is_crossed or any(group.box.top < y < group.box.bottom for y in ys)
    return is_crossed and max(box.width, box.height) <= _LONGEST_STROKE


def _pieces(path: Path, box: Box, xs: list[float], ys: list[float]) -> list[Shape]:
    inside = [(x, box.top) for x in xs if box.left < x < box.right] + [
        (box.left, y) for y in ys if box.top < y < box.bottom
    ]
    return [path._replace(points=pair) for pair in pairwise([(box.left, box.top), *inside, (box.right, box.bottom)])]


def _crossings(boxes: list[Box], axis: int) -> dict[int, int]:
    """By each whole millimetre along the axis, how many of the boxes a cut there would cross or touch."""
    crossed: dict[int, int] = defaultdict(int)
    for box in boxes:
        for place in range(math.floor(box[axis]), math.ceil(box[axis + 2]) + 1):
            crossed[place] += 1
    return crossed


def _cuts(whole: Box, axis: int, size: float, solid: list[Box], wires: list[Box]) -> list[float]:
    """Where to cut along one axis, so that no part is over ``size``: through the fewest symbols, and then wires."""
    start = whole[axis]
    end = whole[axis + 2]
    if end - start <= size:
        return []

    # What a cut does cross sticks out of its part by up to half its width.
    size -= min(size / 4, max([2 * DIAMETER, *(box[axis + 2] - box[axis] for box in solid)]))
    symbols_crossed = _crossings(solid, axis)
    wires_crossed = _crossings(wires, axis)

    cuts: list[float] = []
    while end - start > size:
        parts_left = math.ceil((end - start) / size)
        even = start + (end - start) / parts_left

        # An earlier cut would leave more than the other parts can hold.
        shortest = size * (1 - _SLACK) if parts_left > 2 else 0.0
        earliest = max(start + shortest, end - (parts_left - 1) * size)
        earliest = min(earliest, start + 0.9 * size)

        places = sorted(range(int(start + size), int(earliest), -1), key=lambda place: abs(place - even))
        start = min(places[: int(size * _SLACK)], key=lambda place: (symbols_crossed[place], wires_crossed[place]))
        cuts.append(start)
    return cuts
