"""Exhibits as blocks: captioned, measured, and ready to be put on a sheet.

A sheet with a design of its own is a function from exhibits and the work area to ``list[Laid]``, or to None if they
do not fit it. Then ``blocks_of`` cuts the same exhibits to the sheet, and ``arrangement`` packs them.
"""

from collections.abc import Iterable
from typing import NamedTuple

from reldesk.documents.content.exhibits import Exhibit
from reldesk.documents.content.report import Drawing
from reldesk.documents.content.tables import Table
from reldesk.documents.layout.captions import captioned_parts
from reldesk.documents.layout.ruled import ruled
from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import CENTRE, LETTER, Box, Shape, bounds, lines_height, moved, text_lines
from reldesk.i18n import tr

_CAPTION_ROOM = 24.0
_NARROWEST_CAPTION = 100.0
_WIDEST = 385.0


class Block(NamedTuple):
    """A figure or table, or one part of it. Its top left corner is at the origin."""

    key: str
    exhibit: str
    """The key of the whole figure or table."""
    title: str
    shapes: list[Shape]
    width: float
    height: float


class Laid(NamedTuple):
    """A block with the place of its top left corner on the sheet, in mm."""

    block: Block
    x: float
    y: float
    scale: float = 1.0
    """Never under 1, which keeps the lettering at 2.5 mm or more."""


def caption_of(exhibit: Exhibit) -> str:
    if isinstance(exhibit.item, Table):
        return tr("Table {number} — {title}", number=exhibit.number, title=exhibit.item.title)
    return tr("Figure {number} — {title}", number=exhibit.number, title=exhibit.item.title)


def block_of(exhibit: Exhibit, shapes: list[Shape], part: int = 1) -> Block:
    """``shapes`` have their caption already, and may stand anywhere."""
    box = bounds(shapes)
    at_origin = moved(shapes, -box.left, -box.top)
    return Block(f"{exhibit.key}.{part}", exhibit.key, caption_of(exhibit), at_origin, box.width, box.height)


def with_caption(shapes: list[Shape], caption: str, width: float | None = None, letter: float = LETTER) -> list[Shape]:
    """A figure with its caption under it, in lines no longer than ``width``."""
    box = bounds(shapes)
    lines = wrapped(caption, letter, width or max(box.width, _NARROWEST_CAPTION))
    middle = box.bottom + 5 + lines_height(len(lines), letter) / 2
    return [*shapes, *text_lines(box.centre[0], middle, lines, letter, CENTRE)]


def blocks_of(exhibits: Iterable[Exhibit], area: Box) -> list[Block]:
    """Each exhibit whole, or in as many parts as the area needs."""
    found = []
    for exhibit in exhibits:
        item = exhibit.item
        if isinstance(item, Table):
            tables = ruled(item, exhibit.number, min(area.width, _WIDEST))
            parts = [part for table in tables for part in table.parts(area.height)]
        else:
            width = min(area.width, _WIDEST) if isinstance(item, Drawing) else area.width
            pieces = captioned_parts(item, exhibit.number, (width, area.height - _CAPTION_ROOM))
            parts = [with_caption(shapes, caption) for shapes, caption in pieces]
        found += [block_of(exhibit, shapes, part) for part, shapes in enumerate(parts, 1)]
    return found
