"""Arranges figures and tables on sheets: in reading order, as large as they fit, and evenly spread."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from reldesk.documents.ruled import RuledTable
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import CENTRE, LETTER, Box, Shape, bounds, lines_height, moved, text_lines
from reldesk.drawing.tiles import tiles
from reldesk.i18n import tr
from reldesk.progress import Progress, silent

_GAP = 10.0
_CAPTION_ROOM = 22.0
_MOST_ON_SHELF = 12
_SCALES = (2.0, 1.85, 1.7, 1.55, 1.4, 1.3, 1.2, 1.1, 1.0)


class _Block(NamedTuple):
    shapes: list[Shape]
    box: Box


_Stack = list[_Block]
_Shelf = list[_Stack]


def arranged(
    content: Sequence[Figure | Table], area_of: Callable[[int], Box], progress: Progress = silent
) -> list[list[Shape]]:
    """The shapes of each sheet. ``area_of`` takes a sheet's number, from 1; the first sheet has the least room."""
    parts: list[list[_Block] | RuledTable] = []
    figures = 0
    for done, item in enumerate(content):
        progress(done / len(content))
        if isinstance(item, Figure):
            figures += 1
            parts.append(_captioned(item, figures, area_of(1)))
        else:
            parts.append(RuledTable(item, done + 1 - figures))
    sheets = _packed(parts, area_of, 1.0)
    scale = 1.0
    for larger in _SCALES[:-1] if len(sheets) <= 3 else ():
        progress(1)
        if 0 < len(tried := _packed(parts, area_of, larger)) <= len(sheets):
            sheets, scale = tried, larger
            break
    return [_spread(shelves, area_of(place), scale) for place, shelves in enumerate(sheets, 1)]


def _captioned(figure: Figure, number: int, area: Box) -> list[_Block]:
    blocks = []
    found = tiles(figure.shapes, area.width, area.height - _CAPTION_ROOM)
    for (row, column), shapes in found.items():
        caption = tr("Figure {number} — {title}", number=number, title=figure.title)
        if len(found) > 1:
            caption = tr(
                "{caption} (part: row {row}, column {column})", caption=caption, row=row + 1, column=column + 1
            )
        box = bounds(shapes)
        lines = wrapped(caption, LETTER, max(box.width, 100))
        shapes = [
            *shapes,
            *text_lines(box.centre[0], box.bottom + 6 + lines_height(len(lines), LETTER) / 2, lines, LETTER, CENTRE),
        ]
        blocks.append(_Block(shapes, bounds(shapes)))
    return blocks


def _width(stack: _Stack) -> float:
    return max(block.box.width for block in stack)


def _height(stack: _Stack) -> float:
    return sum(block.box.height + _GAP for block in stack) - _GAP


def _shelf_height(shelf: _Shelf) -> float:
    return max(map(_height, shelf))


def _packed(parts: list[list[_Block] | RuledTable], area_of: Callable[[int], Box], scale: float) -> list[list[_Shelf]]:
    """Sheets of shelves of stacks; none if something cannot be enlarged that much."""
    first = area_of(1)
    blocks: list[_Block] = []
    for part in parts:
        blocks += part if isinstance(part, list) else [_Block(s, bounds(s)) for s in part.parts(first.height / scale)]
    if scale > 1 and any(max(b.box.width / first.width, b.box.height / first.height) * scale > 1 for b in blocks):
        return []
    sheets: list[list[_Shelf]] = []
    while blocks:
        area = area_of(len(sheets) + 1)
        sheets.append(_filled(blocks, area.width / scale, area.height / scale) or [[blocks[:1]]])
        blocks = blocks[sum(len(stack) for shelf in sheets[-1] for stack in shelf) :]
    return sheets


def _filled(blocks: list[_Block], width: float, height: float) -> list[_Shelf]:
    """The longest run of the first blocks that fits, in the shelves that take the least height."""
    best: list[tuple[float, list[_Shelf]]] = [(-_GAP, [])]
    for end in range(1, len(blocks) + 1):
        choices = []
        for start in range(end - 1, max(-1, end - 1 - _MOST_ON_SHELF), -1):
            if not (shelf := _lowest_shelf(blocks[start:end], width, height)):
                break
            choices.append((best[start][0] + _GAP + _shelf_height(shelf), [*best[start][1], shelf]))
        if not choices or (choice := min(choices, key=lambda choice: choice[0]))[0] > height:
            break
        best.append(choice)
    return best[-1][1]


def _lowest_shelf(blocks: list[_Block], width: float, height: float) -> _Shelf:
    limit = max(block.box.height for block in blocks)
    while limit <= height:
        shelf, overflows = [blocks[:1]], []
        for block in blocks[1:]:
            if (grown := _height([*shelf[-1], block])) <= limit:
                shelf[-1].append(block)
            else:
                shelf.append([block])
                overflows.append(grown)
        if sum(_width(stack) + _GAP for stack in shelf) - _GAP <= width:
            return shelf
        limit = min(overflows, default=height + 1)
    return []


def _starts(sizes: list[float], start: float, room: float, most_gap: float = 1e9) -> list[float]:
    """Where each of a row of things starts, with the spare room shared between them and at both ends."""
    spare = max(0.0, room - sum(sizes) - _GAP * (len(sizes) - 1))
    extra = min(most_gap, spare / (len(sizes) + 1))
    places = [start + extra]
    for size in sizes[:-1]:
        places.append(places[-1] + size + _GAP + extra)
    return places


def _spread(shelves: list[_Shelf], area: Box, scale: float) -> list[Shape]:
    shapes: list[Shape] = []
    heights = [_shelf_height(shelf) * scale for shelf in shelves]
    for shelf, top in zip(shelves, _starts(heights, area.top, area.height, 40), strict=True):
        widths = [_width(stack) * scale for stack in shelf]
        for stack, left, width in zip(shelf, _starts(widths, area.left, area.width), widths, strict=True):
            y = top
            for block in stack:
                x = left + (width - block.box.width * scale) / 2
                shapes += moved(block.shapes, x - block.box.left * scale, y - block.box.top * scale, scale)
                y += (block.box.height + _GAP) * scale
    return shapes
