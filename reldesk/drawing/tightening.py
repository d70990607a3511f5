"""Makes a picture smaller by shortening its bare lines, so that symbols and lettering keep their size."""

from bisect import bisect_right
from itertools import accumulate

from reldesk.drawing.shapes import XY, Path, Shape, bounds, moved

_LEAST_GAP = 2.0


def tightened(shapes: list[Shape], width: float, height: float) -> list[Shape]:
    """Only in a direction in which that makes it fit."""
    return _along(_along(shapes, 0, width), 1, height)


def _along(shapes: list[Shape], axis: int, size: float) -> list[Shape]:
    whole = bounds(shapes)
    if (excess := whole[axis + 2] - whole[axis] - size + 0.01) <= 0.01:
        return shapes

    def stretches(shape: Shape) -> bool:
        return isinstance(shape, Path) and len({point[1 - axis] for point in shape.points}) == 1

    boxes, taken = [bounds([shape]) for shape in shapes], list[XY]()
    for shape, box in zip(shapes, boxes, strict=True):
        low, high = box[axis], box[axis + 2]
        taken += [(low, low), (high, high)] if stretches(shape) else [(low, high)]
    gaps, end = [], whole[axis]
    for low, high in sorted(taken):
        if low - end > _LEAST_GAP:
            gaps.append((low, low - end - _LEAST_GAP))
        end = max(end, high)
    if (spare := sum(gap for _, gap in gaps)) < excess:
        return shapes
    ends, shifts = [end for end, _ in gaps], [0.0, *accumulate(-gap * excess / spare for _, gap in gaps)]

    def shift(place: float) -> XY:
        own = shifts[bisect_right(ends, place)]
        return (0.0, own) if axis else (own, 0.0)

    made: list[Shape] = []
    for shape, box in zip(shapes, boxes, strict=True):
        if isinstance(shape, Path) and stretches(shape):
            pairs = ((point, shift(point[axis])) for point in shape.points)
            made.append(shape._replace(points=tuple((x + dx, y + dy) for (x, y), (dx, dy) in pairs)))
        else:
            made += moved([shape], *shift(box[axis]))
    return made
