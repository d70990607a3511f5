"""The first sheet (Guide 5.3): the schemes, each substation's block diagrams below, and the table at the foot."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from reldesk.documents.content.exhibits import Exhibit
from reldesk.documents.content.report import Drawing
from reldesk.documents.content.tables import Table
from reldesk.documents.layout.blocks import Block, Laid, block_of, caption_of, with_caption
from reldesk.documents.layout.ruled import ruled
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import CENTRE, LETTER, Box, Shape, Text, bounds, lines_height, moved, text_lines
from reldesk.drawing.tightening import least_size, tightened

_GAP = 9.0
_SCHEME_GAP = 14.0
_SCHEME_CAPTION = 3.5
_SCALES = (1.0, 1.1, 1.2, 1.3, 1.4, 1.6, 1.8)
_MOST_UNEVEN = 0.15
"""By which the schemes' scale may exceed that of the rest."""
_UNDER_FIGURE = 3.5
_LARGEST_SCHEME = 1.5
_LARGEST_TABLE = 1.4
_SYMBOL_SCALES = (1.0, 0.95, 0.9, 0.85, 0.8)
_LOWER_SCHEMES = ((1.0, 1.0), (1.0, 0.93), (1.0, 0.0), (0.9, 0.0), (0.8, 0.0))
"""Tried in turn: the largest scale of symbols, and the part of the height that is kept as bare wires are shortened."""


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

    @cache
    def at_foot(scale: float) -> list[Laid] | None:
        return _table_at_foot(table, foot, min(scale, _LARGEST_TABLE)) if table else []

    @cache
    def ways(scale: float) -> list[list[Band]]:
        return list(_diagram_bands(diagrams, area, scale))

    for top in _scheme_bands(schemes, area):
        for scale in reversed(_SCALES):
            last = at_foot(scale)
            if last is None or scale < _scale_of(top) - _MOST_UNEVEN:
                continue
            bottom = min([area.bottom, *(one.y - _GAP for one in last)])
            for bands in ways(scale):
                if laid := _stacked([top, *bands], area.top, bottom):
                    return [*laid, *last]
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
    """The lettering keeps its height, and narrows with the symbols so as to stay clear of the wires."""
    if scale == 1:
        return shapes
    return [
        shape._replace(height=max(shape.height, LETTER), squeezed_to=shape.width) if isinstance(shape, Text) else shape
        for shape in moved(shapes, 0, 0, scale)
    ]


def _side_by_side(pictures: Sequence[list[Shape]], width: float, largest: float) -> list[list[Shape]] | None:
    """First bare wires are shortened, in each picture by the same part of what it can spare; then symbols shrink."""
    for scale in (one for one in _SYMBOL_SCALES if one <= largest):
        smaller = [_with_smaller_symbols(shapes, scale) for shapes in pictures]
        if sum(bounds(shapes).width for shapes in smaller) <= width:
            return smaller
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


def _is_hopeless(pictures: Sequence[list[Shape]], area: Box) -> bool:
    """True if they are too large even with the shortest wires and the smallest symbols. Trying each way is slow."""
    smallest = min(_SYMBOL_SCALES)
    boxes = [bounds(shapes) for shapes in pictures]
    for shapes, box in zip(pictures, boxes, strict=True):
        if box.height > area.height and smallest * least_size(shapes, 1) > area.height:
            return True
    is_wide = smallest * sum(box.width for box in boxes) > area.width
    return is_wide and smallest * sum(least_size(shapes, 0) for shapes in pictures) > area.width + 1


def _scheme_bands(schemes: Sequence[Exhibit], area: Box) -> Iterator[Band]:
    """Both schemes at one scale, from the largest to the lowest."""
    if not schemes:
        yield Band([], 0.0)
        return
    width = area.width - _SCHEME_GAP * (len(schemes) - 1)
    as_drawn = [one.item.shapes for one in schemes if isinstance(one.item, Figure)]
    if _is_hopeless(as_drawn, area):
        return
    for symbol_scale, part in _LOWER_SCHEMES:
        pictures = _side_by_side(as_drawn, width, symbol_scale)
        if pictures is None:
            return
        tallest = max(bounds(shapes).height for shapes in pictures)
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
        if bands := _grid(rows, area, scale):
            yield bands
    if scale == 1 and (bands := _grid(in_columns, area, scale, is_level=False)):
        yield [_closed_up(bands)]


def _closed_up(bands: Sequence[Band]) -> Band:
    """Where level rows are too high, each figure goes straight under the one above it."""
    laid = []
    for column in zip(*(band.laid for band in bands), strict=True):
        y = 0.0
        for one in column:
            laid.append(one._replace(y=y))
            y += one.block.height * one.scale + _GAP / 2
    return Band(laid, max(one.y + one.block.height * one.scale for one in laid))


def _whole(exhibit: Exhibit, width: float, height: float) -> list[Shape] | None:
    """With its top left corner at the origin. None if it does not fit."""
    assert isinstance(exhibit.item, Drawing)
    figures = exhibit.item.parts((width, height))
    box = bounds(figures[0].shapes)
    if len(figures) > 1 or box.width > width:
        return None
    return moved(figures[0].shapes, -box.left, -box.top)


def _grid(rows: Sequence[Sequence[Exhibit]], area: Box, scale: float, is_level: bool = True) -> list[Band] | None:
    """The figures of a column have one left edge, and those of a row are level at the top and at their captions."""
    count = len(rows[0])
    width = (area.width - _GAP * (count - 1)) / count / scale
    pictures: dict[str, list[Shape]] = {}
    for row in rows:
        for exhibit in row:
            shapes = _whole(exhibit, width, area.height / scale)
            if shapes is None:
                return None
            pictures[exhibit.key] = shapes
    boxes = {key: bounds(shapes) for key, shapes in pictures.items()}
    indents = [(width - max(boxes[one.key].width for one in column)) / 2 for column in zip(*rows, strict=True)]

    bands = []
    for row in rows:
        highest = max(boxes[exhibit.key].height for exhibit in row)
        laid = []
        for place, exhibit in enumerate(row):
            lines = wrapped(caption_of(exhibit), LETTER, width)
            bottom = highest if is_level else boxes[exhibit.key].height
            middle = bottom + _UNDER_FIGURE + lines_height(len(lines), LETTER) / 2
            shapes = moved(pictures[exhibit.key], indents[place], 0)
            shapes += text_lines(width / 2, middle, lines, LETTER, CENTRE)
            x = area.left + place * (width * scale + _GAP) + bounds(shapes).left * scale
            laid.append(Laid(block_of(exhibit, shapes), x, 0.0, scale))
        bands.append(Band(laid, max(one.block.height for one in laid) * scale))
    return bands
