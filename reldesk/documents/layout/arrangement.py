"""Arranges blocks on sheets: near to their reading order, as large as they fit, and evenly spread.

The packing is that of maximal rectangles: the free room is kept as the largest rectangles that hold no block.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from reldesk.drawing.shapes import Box
from reldesk.progress import Progress

_GAP = 7.0
_SCALES = (2.0, 1.8, 1.6, 1.45, 1.3, 1.2, 1.1, 1.05)
_MOST_PASSED_OVER = 40
_MOST_GAP_ABOVE = 45.0
_ROW_MM = 12
"""Places whose tops lie in one band of this height count as one row, which is filled from the left."""
_SPREADING_ROUNDS = 30


class Spot(NamedTuple):
    """Where a block's top left corner stands, and how much the block is enlarged."""

    sheet: int
    x: float
    y: float
    scale: float


class _Size(NamedTuple):
    width: float
    height: float
    continues: bool
    """It is a further part of the block before it, and never comes on an earlier sheet than that."""


_Sizes = dict[int, _Size]
_Boxes = dict[int, Box]
"""Both are by the block's number in reading order."""


def _has_room(room: Box, size: _Size) -> bool:
    return room.width >= size.width + _GAP - 1e-6 and room.height >= size.height + _GAP - 1e-6


def _free_after(free: list[Box], taken: Box) -> list[Box]:
    """Each free rectangle that ``taken`` cuts gives way to its parts on the four sides."""
    pieces = []
    for room in free:
        if not room.overlaps(taken):
            pieces.append(room)
            continue
        sides = (
            room._replace(right=taken.left),
            room._replace(left=taken.right),
            room._replace(bottom=taken.top),
            room._replace(top=taken.bottom),
        )
        pieces += [side for side in sides if min(side.width, side.height) > 2 * _GAP]

    # A rectangle that lies inside another offers no further place.
    pieces = list(dict.fromkeys(pieces))
    return [room for room in pieces if not any(other is not room and other.holds(room) for other in pieces)]


def _packed(sizes: _Sizes, width: float, height: float) -> _Boxes:
    """Each block in turn takes the highest free place. What does not fit is passed over for later blocks."""
    free = [Box(0, 0, width + _GAP, height + _GAP)]
    boxes = {}
    passed_over: set[int] = set()
    for block, size in sizes.items():
        fitting = [room for room in free if _has_room(room, size)]
        if not fitting or (size.continues and block - 1 in passed_over):
            passed_over.add(block)
            if len(passed_over) > _MOST_PASSED_OVER:
                break
            continue

        highest = min(fitting, key=lambda room: (round(room.top / _ROW_MM), room.left))
        box = Box(highest.left, highest.top, highest.left + size.width, highest.top + size.height)
        boxes[block] = box
        free = _free_after(free, Box(box.left, box.top, box.right + _GAP, box.bottom + _GAP))
    return boxes


def _packed_in_any_order(sizes: _Sizes, width: float, height: float) -> _Boxes:
    """In reading order; or, if only that takes all in, with the large blocks first."""
    in_order = _packed(sizes, width, height)
    if len(in_order) == len(sizes) or len(sizes) > 2 * _MOST_PASSED_OVER:
        return in_order

    tallest_first = sorted(sizes, key=lambda block: -sizes[block].height)
    widest_first = sorted(sizes, key=lambda block: -sizes[block].width)
    largest_first = sorted(sizes, key=lambda block: -sizes[block].width * sizes[block].height)
    for order in (tallest_first, widest_first, largest_first):
        boxes = _packed({block: sizes[block] for block in order}, width, height)
        if len(boxes) == len(sizes):
            return boxes
    return in_order


def _centred_across(box: Box, others: list[Box], width: float) -> Box:
    """Halfway between its neighbours on the left and on the right."""
    beside = [other for other in others if other.top < box.bottom + _GAP - 0.1 and box.top < other.bottom + _GAP - 0.1]
    start = max((other.right + _GAP for other in beside if other.right <= box.left), default=0.0)
    end = min((other.left - _GAP for other in beside if other.left >= box.right), default=width)
    spare = end - start - box.width
    if spare <= 0:
        return box
    shift = start + spare / 2 - box.left
    return Box(box.left + shift, box.top, box.right + shift, box.bottom)


def _centred_down(box: Box, others: list[Box], height: float) -> Box:
    """Halfway between its neighbours above and below, but never far from the one above."""
    column = [other for other in others if other.left < box.right + _GAP - 0.1 and box.left < other.right + _GAP - 0.1]
    start = max((other.bottom + _GAP for other in column if other.bottom <= box.top), default=0.0)
    end = min((other.top - _GAP for other in column if other.top >= box.bottom), default=height)
    spare = end - start - box.height
    if spare <= 0:
        return box
    shift = start + min(spare / 2, _MOST_GAP_ABOVE) - box.top
    return Box(box.left, box.top + shift, box.right, box.bottom + shift)


def _spread(boxes: _Boxes, width: float, height: float) -> _Boxes:
    """Each block goes, by turns, to the middle of the free room around it."""
    boxes = dict(boxes)
    for _ in range(_SPREADING_ROUNDS):
        for block in reversed(boxes):
            others = [box for other, box in boxes.items() if other != block]
            centred = _centred_across(boxes[block], others, width)
            boxes[block] = _centred_down(centred, others, height)
    return boxes


def _enlarged(boxes: _Boxes, sizes: _Sizes, area: Box) -> tuple[_Boxes, float]:
    """The largest scale at which one sheet's blocks still fit, with their boxes before it is applied."""
    covered = sum(box.width * box.height for box in boxes.values())
    fits_in_order = len(_packed(sizes, area.width, area.height)) == len(sizes)
    pack = _packed if fits_in_order else _packed_in_any_order

    for scale in _SCALES:
        if covered * scale**2 < area.width * area.height:
            tighter = pack(sizes, area.width / scale, area.height / scale)
            if len(tighter) == len(sizes):
                return tighter, scale
    return boxes, 1.0


def arranged(
    sizes: Sequence[tuple[float, float]],
    area_of: Callable[[int], Box],
    progress: Progress,
    further_parts: Collection[int] = (),
) -> list[Spot]:
    """``sizes`` are widths and heights. ``area_of`` takes a sheet's number, from 0.

    ``further_parts`` are the numbers of the blocks that continue a figure or a table.
    """
    waiting = {block: _Size(*size, block in further_parts) for block, size in enumerate(sizes)}
    spots: dict[int, Spot] = {}
    sheet = 0
    while waiting:
        progress(len(spots) / len(sizes))
        area = area_of(sheet)
        boxes = _packed_in_any_order(waiting, area.width, area.height)
        if not boxes:
            # A block that is larger than the sheet gets a sheet to itself.
            first = min(waiting)
            boxes = {first: Box(0, 0, waiting[first].width, waiting[first].height)}

        on_sheet = {block: waiting.pop(block) for block in sorted(boxes)}
        boxes, scale = _enlarged(boxes, on_sheet, area)
        for block, box in _spread(boxes, area.width / scale, area.height / scale).items():
            x = round(area.left + box.left * scale, 1)
            y = round(area.top + box.top * scale, 1)
            spots[block] = Spot(sheet, x, y, scale)
        sheet += 1
    return [spots[block] for block in range(len(sizes))]
