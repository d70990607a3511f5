"""The first sheet (Guide 5.3): the schemes at the top, each substation's block diagrams below, the table at the foot."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reldesk.documents.exhibits import Exhibit
from reldesk.documents.layout.blocks import Block, Laid, block_of, caption_of, with_caption
from reldesk.documents.report import Drawing
from reldesk.documents.ruled import ruled
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import LETTER, Box, Shape, Text, bounds, moved
from reldesk.drawing.tightening import least_size, tightened

_GAP = 9.0
_SCHEME_GAP = 14.0
_SCHEME_CAPTION = 3.5
_SCALES = (1.0, 1.1, 1.2, 1.3, 1.4, 1.6, 1.8)
_LARGEST_SCHEME = 1.5
_LARGEST_TABLE = 1.4
_SYMBOL_SCALES = (1.0, 0.95, 0.9, 0.85, 0.8)
_LOWER_SCHEMES = (1.0, 0.9, 0.8, 0.7)
"""Parts of their own height, to which the schemes' bare wires are shortened in turn."""


class Band(NamedTuple):
    """Blocks across the whole sheet. Their y is measured from the band's top."""

    laid: list[Laid]
    height: float


def scheme_sheet(
    schemes: Sequence[Exhibit], diagrams: Sequence[Sequence[Exhibit]], table: Exhibit | None, area: Box, foot: Box
) -> list[Laid] | None:
    """``diagrams`` has a list for each substation, and ``foot`` is the room left of the title block.

    None if they do not fit one sheet.
    """
    options = [list(_diagram_bands(diagrams, area, scale)) for scale in _SCALES]
    tables = [_table_at_foot(table, foot, min(scale, _LARGEST_TABLE)) if table else [] for scale in _SCALES]
    for top in _scheme_bands(schemes, area):
        for scale, ways, at_foot in reversed(list(zip(_SCALES, options, tables, strict=True))):
            if at_foot is None or scale < _scale_of(top) - 0.15:
                continue
            bottom = min([area.bottom, *(one.y - _GAP for one in at_foot)])
            for bands in ways:
                if laid := _stacked([top, *bands], area.top, bottom):
                    return [*laid, *at_foot]
    return None


def _scale_of(band: Band) -> float:
    return band.laid[0].scale if band.laid else 1.0


def _stacked(bands: Sequence[Band], top: float, bottom: float) -> list[Laid] | None:
    """The spare height is shared among the gaps."""
    bands = [band for band in bands if band.laid]
    spare = bottom - top - sum(band.height for band in bands) - _GAP * (len(bands) - 1)
    if spare < 0:
        return None
    extra = spare / (len(bands) + 0.5)
    laid = []
    y = top + extra / 2
    for band in bands:
        laid += [one._replace(y=y + one.y) for one in band.laid]
        y += band.height + _GAP + extra
    return laid


def _table_at_foot(exhibit: Exhibit, foot: Box, scale: float) -> list[Laid] | None:
    assert isinstance(exhibit.item, Table)
    tables = ruled(exhibit.item, exhibit.number, foot.width / scale, fills=True)
    parts = [part for table in tables for part in table.parts(10_000)]
    if len(parts) > 1:
        return None
    block = block_of(exhibit, parts[0])
    return [Laid(block, foot.left, foot.bottom - block.height * scale, scale)]


def _with_smaller_symbols(shapes: list[Shape], scale: float) -> list[Shape]:
    """The lettering keeps its size."""
    if scale == 1:
        return shapes
    return [
        shape._replace(height=max(shape.height, LETTER)) if isinstance(shape, Text) else shape
        for shape in moved(shapes, 0, 0, scale)
    ]


def _side_by_side(pictures: Sequence[list[Shape]], width: float) -> list[list[Shape]] | None:
    """First bare wires are shortened, in each picture by the same part of what it can spare; then symbols shrink."""
    if sum(bounds(shapes).width for shapes in pictures) <= width:
        return list(pictures)
    for scale in _SYMBOL_SCALES:
        smaller = [_with_smaller_symbols(shapes, scale) for shapes in pictures]
        least = [least_size(shapes, 0) for shapes in smaller]
        if sum(least) > width:
            continue
        boxes = [bounds(shapes) for shapes in smaller]
        spare = sum(box.width for box in boxes) - sum(least)
        kept = min(1.0, (width - sum(least)) / spare) if spare > 0 else 1.0
        return [
            tightened(shapes, own + kept * (box.width - own), box.height + 1)
            for shapes, own, box in zip(smaller, least, boxes, strict=True)
        ]
    return None


def _scheme_bands(schemes: Sequence[Exhibit], area: Box) -> Iterator[Band]:
    """Both schemes at one scale, from the largest to the lowest."""
    if not schemes:
        yield Band([], 0.0)
        return
    width = area.width - _SCHEME_GAP * (len(schemes) - 1)
    pictures = _side_by_side([one.item.shapes for one in schemes if isinstance(one.item, Figure)], width)
    if pictures is None:
        return

    tallest = max(bounds(shapes).height for shapes in pictures)
    for part in _LOWER_SCHEMES:
        blocks = []
        for exhibit, shapes in zip(schemes, pictures, strict=True):
            if part < 1:
                shapes = tightened(shapes, area.width, max(part * tallest, least_size(shapes, 1)))
            blocks.append(block_of(exhibit, with_caption(shapes, caption_of(exhibit), letter=_SCHEME_CAPTION)))
        largest = min(_LARGEST_SCHEME if part == 1 else 1.0, (width + 0.1) / sum(block.width for block in blocks))
        for scale in reversed(_SCALES):
            if scale <= largest:
                yield _scheme_band(blocks, area, scale)


def _scheme_band(blocks: Sequence[Block], area: Box, scale: float) -> Band:
    """Their captions are level."""
    height = max(block.height for block in blocks) * scale
    spare = area.width - _SCHEME_GAP * (len(blocks) - 1) - sum(block.width for block in blocks) * scale
    extra = max(0.0, spare) / (len(blocks) + 1)
    laid = []
    x = area.left + extra
    for block in blocks:
        laid.append(Laid(block, x, height - block.height * scale, scale))
        x += block.width * scale + _SCHEME_GAP + extra
    return Band(laid, height)


def _diagram_bands(diagrams: Sequence[Sequence[Exhibit]], area: Box, scale: float) -> Iterator[list[Band]]:
    """A column for each substation; or, where the chains are too long for that, a band for each."""
    if not diagrams:
        yield []
        return
    in_columns = list(zip(*diagrams, strict=True))
    for rows in (diagrams,) if len(diagrams) == 1 else (in_columns, diagrams):
        bands = [_diagram_band(row, area, scale) for row in rows]
        if all(band.laid for band in bands):
            yield bands


def _diagram_band(row: Sequence[Exhibit], area: Box, scale: float) -> Band:
    """Each in the middle of its column, with their captions level. Empty if one is too wide."""
    column = (area.width - _GAP * (len(row) - 1)) / len(row)
    blocks = []
    for exhibit in row:
        assert isinstance(exhibit.item, Drawing)
        figures = exhibit.item.parts((column / scale, area.height))
        if len(figures) > 1 or bounds(figures[0].shapes).width > column / scale:
            return Band([], 0.0)
        blocks.append(block_of(exhibit, with_caption(figures[0].shapes, caption_of(exhibit), column / scale)))

    height = max(block.height for block in blocks) * scale
    laid = []
    for place, block in enumerate(blocks):
        middle = area.left + place * (column + _GAP) + column / 2
        laid.append(Laid(block, middle - block.width * scale / 2, height - block.height * scale, scale))
    return Band(laid, height)
