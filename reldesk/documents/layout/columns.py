"""Stands blocks in columns of about equal height: in reading order, down one column and then down the next."""

from itertools import combinations, pairwise

from reldesk.documents.layout.blocks import Block, Laid
from reldesk.drawing.shapes import Box

GAP_MM = 9.0
_WIDEST_GAP_MM = 40.0
"""Between the blocks of a column that is stretched to the sheet's height."""
_SCALES = (1.6, 1.5, 1.4, 1.3, 1.2, 1.15, 1.1, 1.05, 1.0)
_MOST_COLUMNS = 6

_Column = list[Block]


def _width(column: _Column) -> float:
    return max(block.width for block in column)


def _height(column: _Column) -> float:
    return sum(block.height for block in column) + GAP_MM * (len(column) - 1)


def _whole_width(columns: list[_Column]) -> float:
    return sum(map(_width, columns)) + GAP_MM * (len(columns) - 1)


def _evenest(blocks: list[Block], width: float, height: float) -> list[_Column]:
    """Of all the ways to break the blocks into columns that fit, that with the least sum of squared heights."""
    fitting = []
    for break_count in range(_MOST_COLUMNS):
        for breaks in combinations(range(1, len(blocks)), break_count):
            columns = [blocks[start:end] for start, end in pairwise((0, *breaks, len(blocks)))]
            if max(map(_height, columns)) <= height and _whole_width(columns) <= width:
                fitting.append(columns)
    return min(fitting, key=lambda columns: sum(_height(column) ** 2 for column in columns), default=[])


def _laid_down(column: _Column, left: float, area: Box, scale: float) -> list[Laid]:
    """The spare height widens the gaps. A block that has a column to itself stands halfway down."""
    spare = area.height - _height(column) * scale
    top = area.top + spare / 2 if len(column) == 1 else area.top
    gap = min(_WIDEST_GAP_MM, GAP_MM * scale + spare / len(column))
    laid = []
    for block in column:
        laid.append(Laid(block, left, top, scale))
        top += block.height * scale + gap
    return laid


def in_columns(blocks: list[Block], area: Box) -> list[Laid]:
    """As large as they fit. Empty if they do not fit."""
    covered = sum(block.width * block.height for block in blocks)
    for scale in _SCALES:
        if covered * scale**2 > area.width * area.height:
            continue
        if columns := _evenest(blocks, area.width / scale, area.height / scale):
            # The spare width is shared out evenly round the columns.
            spare = (area.width - _whole_width(columns) * scale) / (len(columns) + 1)
            left = area.left + spare
            laid = []
            for column in columns:
                laid += _laid_down(column, left, area, scale)
                left += (_width(column) + GAP_MM) * scale + spare
            return laid
    return []
