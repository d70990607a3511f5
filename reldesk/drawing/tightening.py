"""Makes a picture smaller by shortening its bare lines, so that symbols and lettering keep their size."""

from bisect import bisect_right
from itertools import accumulate

from reldesk.drawing.shapes import XY, Path, Shape, bounds, box_of, moved

_LEAST_GAP = 2.0
"""What is left of a bare line, in mm."""


def tightened(shapes: list[Shape], width: float, height: float) -> list[Shape]:
    """Only in a direction in which that makes it fit."""
    return _along(_along(shapes, 0, width), 1, height)


def least_size(shapes: list[Shape], axis: int) -> float:
    """The least width (axis 0) or height (axis 1) that ``tightened`` can give."""
    whole = bounds(shapes)
    return whole[axis + 2] - whole[axis] - sum(gap for _, gap in _gaps(shapes, axis)) + 0.02


def _stretches(shape: Shape, axis: int) -> bool:
    """True for a straight line along the axis, which may be shortened."""
    return isinstance(shape, Path) and len({point[1 - axis] for point in shape.points}) == 1


def _gaps(shapes: list[Shape], axis: int) -> list[XY]:
    """Where each stretch of bare lines ends, and how much of it can go."""
    taken: list[XY] = []
    for shape in shapes:
        box = box_of(shape)
        low = box[axis]
        high = box[axis + 2]
        taken += [(low, low), (high, high)] if _stretches(shape, axis) else [(low, high)]

    gaps = []
    end = min(taken, default=(0.0, 0.0))[0]
    for low, high in sorted(taken):
        if low - end > _LEAST_GAP:
            gaps.append((low, low - end - _LEAST_GAP))
        end = max(end, high)
    return gaps


def _along(shapes: list[Shape], axis: int, size: float) -> list[Shape]:
    whole = bounds(shapes)
    if (excess := whole[axis + 2] - whole[axis] - size + 0.01) <= 0.01:
        return shapes

    gaps = _gaps(shapes, axis)
    if (spare := sum(gap for _, gap in gaps)) < excess:
        return shapes

    # Each gap gives up the same share of itself, and all that lies beyond it moves back.
    ends = [end for end, _ in gaps]
    shifts = [0.0, *accumulate(-gap * excess / spare for _, gap in gaps)]

    def shift(place: float) -> XY:
        amount = shifts[bisect_right(ends, place)]
        return (0.0, amount) if axis else (amount, 0.0)

    made: list[Shape] = []
    for shape in shapes:
        if isinstance(shape, Path) and _stretches(shape, axis):
            pairs = ((point, shift(point[axis])) for point in shape.points)
            made.append(shape._replace(points=tuple((x + dx, y + dy) for (x, y), (dx, dy) in pairs)))
        else:
            made += moved([shape], *shift(box_of(shape)[axis]))
    return made
