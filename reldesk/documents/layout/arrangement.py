"""Arranges blocks on sheets: near to their reading order, as large as they fit, and evenly spread."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from reldesk.drawing.shapes import Box
from reldesk.progress import Progress

_GAP = 7.0
_SCALES = (2.0, 1.8, 1.6, 1.45, 1.3, 1.2, 1.1, 1.05)
_MOST_AHEAD = 40
_MOST_GAP = 45.0


class Spot(NamedTuple):
    sheet: int
    x: float
    y: float
    scale: float


def _packed(sizes: dict[int, tuple[float, float]], width: float, height: float) -> dict[int, Box]:
    """Each block in turn takes the highest free place. What does not fit is passed over for later blocks."""
    free, boxes, passed = [Box(0, 0, width + _GAP, height + _GAP)], {}, 0
    for key, (own_width, own_height) in sizes.items():
        fitting = [
            room for room in free if room.width >= own_width + _GAP - 1e-6 and room.height >= own_height + _GAP - 1e-6
        ]
        if not fitting:
            if (passed := passed + 1) > _MOST_AHEAD:
                break
            continue
        left, top, _, _ = min(fitting, key=lambda room: (round(room.top / 12), room.left))
        boxes[key] = Box(left, top, left + own_width, top + own_height)
        taken, pieces = Box(left, top, left + own_width + _GAP, top + own_height + _GAP), []
        for room in free:
            sides = (
                room._replace(right=taken.left),
                room._replace(left=taken.right),
                room._replace(bottom=taken.top),
                room._replace(top=taken.bottom),
            )
            pieces += (
                [side for side in sides if min(side.width, side.height) > 2 * _GAP] if room.overlaps(taken) else [room]
            )
        pieces = list(dict.fromkeys(pieces))
        free = [room for room in pieces if not any(other is not room and other.holds(room) for other in pieces)]
    return boxes


def _spread(boxes: dict[int, Box], width: float, height: float) -> dict[int, Box]:
    """Each block goes, by turns, to the middle of the free room around it."""
    boxes = dict(boxes)
    for _ in range(30):
        for key in reversed(boxes):
            for axis, size in ((0, width), (1, height)):
                own, across = boxes[key], 1 - axis
                beside = [
                    b
                    for k, b in boxes.items()
                    if k != key
                    and b[across] < own[across + 2] + _GAP - 0.1
                    and own[across] < b[across + 2] + _GAP - 0.1
                ]
                before = max((b[axis + 2] + _GAP for b in beside if b[axis + 2] <= own[axis]), default=0.0)
                after = min((b[axis] - _GAP for b in beside if b[axis] >= own[axis + 2]), default=size)
                spare = after - before - (own[axis + 2] - own[axis])
                shift = before + min(spare / 2, _MOST_GAP if axis else spare) - own[axis] if spare > 0 else 0.0
                dx, dy = (0.0, shift) if axis else (shift, 0.0)
                boxes[key] = Box(own.left + dx, own.top + dy, own.right + dx, own.bottom + dy)
    return boxes


def _best(sizes: dict[int, tuple[float, float]], width: float, height: float) -> dict[int, Box]:
    """In reading order; or, if only that takes all in, with the large blocks first."""
    in_order = _packed(sizes, width, height)
    if len(in_order) < len(sizes) <= 2 * _MOST_AHEAD:
        for measure in (
            lambda key: -sizes[key][1],
            lambda key: -sizes[key][0],
            lambda key: -sizes[key][0] * sizes[key][1],
        ):
            if len(tried := _packed({key: sizes[key] for key in sorted(sizes, key=measure)}, width, height)) == len(
                sizes
            ):
                return tried
    return in_order


def arranged(sizes: Sequence[tuple[float, float]], area_of: Callable[[int], Box], progress: Progress) -> list[Spot]:
    """``area_of`` takes a sheet's number, from 0."""
    left, spots, sheet = dict(enumerate(sizes)), dict[int, Spot](), 0
    while left:
        progress(len(spots) / len(sizes))
        area, scale = area_of(sheet), 1.0
        boxes = _best(left, area.width, area.height) or {min(left): Box(0, 0, *left[min(left)])}
        own, used = {key: left.pop(key) for key in sorted(boxes)}, sum(box.width * box.height for box in boxes.values())
        pack = _packed if len(_packed(own, area.width, area.height)) == len(own) else _best
        for larger in (one for one in _SCALES if used * one**2 < area.width * area.height):
            if len(tried := pack(own, area.width / larger, area.height / larger)) == len(own):
                boxes, scale = tried, larger
                break
        for key, box in _spread(boxes, area.width / scale, area.height / scale).items():
            spots[key] = Spot(
                sheet, round(area.left + box.left * scale, 1), round(area.top + box.top * scale, 1), scale
            )
        sheet += 1
    return [spots[key] for key in range(len(sizes))]
