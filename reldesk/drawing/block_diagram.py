"""Draws a block diagram in one line from left to right: stages in series, each of chains in parallel."""

from collections.abc import Sequence
from typing import NamedTuple

from reldesk.drawing.figures import Area, Figure
from reldesk.drawing.fonts import text_width, wrapped
from reldesk.drawing.shapes import CENTRE, LETTER, Box, Circle, Shape, line, lines_height, rectangle, text_lines
from reldesk.i18n import tr
from reldesk.methods.analytical.diagrams import Block, BlockDiagram

_LEAD = 3.0
_GAP = 3.0
_MARGIN = 1.5
_NARROWEST = 12.0
_WIDEST_TEXT = 30.0
_TERMINAL = 1.0


class _Sized(NamedTuple):
    """A block with its text in lines."""

    block: Block
    lines: list[str]
    width: float


def _sized(block: Block) -> _Sized:
    lines = wrapped(block.label, LETTER, _WIDEST_TEXT)
    if block.remark:
        lines += wrapped(f"({block.remark})", LETTER, _WIDEST_TEXT)
    return _Sized(block, lines, max(_NARROWEST, *(text_width(text, LETTER) + 2 * _MARGIN for text in lines)))


def _length(chain: Sequence[_Sized]) -> float:
    return sum(one.width + _LEAD for one in chain) + _LEAD


def block_figure(diagram: BlockDiagram) -> Figure:
    if not diagram.stages:
        return Figure(diagram.title, list(text_lines(0, 0, [tr("No outage interrupts the supply.")])))

    stages = [[[_sized(block) for block in chain] for chain in stage] for stage in diagram.stages]
    most_lines = max(len(one.lines) for stage in stages for chain in stage for one in chain)
    height = lines_height(most_lines, LETTER) + 4
    shapes: list[Shape] = [Circle(-_TERMINAL, 0, _TERMINAL)]
    areas: list[Area] = []

    def add_chain(chain: Sequence[_Sized], start: float, end: float, y: float) -> None:
        """Its blocks stand in the middle of the wire."""
        x = (start + end - _length(chain)) / 2
        for one in chain:
            box = Box(x + _LEAD, y - height / 2, x + _LEAD + one.width, y + height / 2)
            shapes.extend([line((start, y), (box.left, y)), rectangle(box)])
            shapes.extend(text_lines(box.centre[0], y, one.lines, LETTER, CENTRE))
            areas.append((box, one.block.devices))
            start = x = box.right
        shapes.append(line((start, y), (end, y)))

    x = 0.0
    for stage in stages:
        length = max(map(_length, stage))
        if len(stage) == 1:
            add_chain(stage[0], x, x + length, 0)
            x += length - _LEAD
            continue
        left = x + 2 * _LEAD
        right = left + length
        top = -(len(stage) - 1) * (height + _GAP) / 2
        shapes += [line((x, 0), (left, 0)), line((left, top), (left, -top)), line((right, top), (right, -top))]
        for row, chain in enumerate(stage):
            add_chain(chain, left, right, top + row * (height + _GAP))
        x = right
    shapes += [line((x, 0), (x + 2 * _LEAD, 0)), Circle(x + 2 * _LEAD + _TERMINAL, 0, _TERMINAL)]
    return Figure(diagram.title, shapes, areas)
