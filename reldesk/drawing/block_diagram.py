"""Draws a block diagram in one line from left to right: stages in series, each of chains in parallel."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from reldesk.drawing.figures import Area, Figure, moved_areas
from reldesk.drawing.fonts import Face, main_face, text_width, wrapped
from reldesk.drawing.shapes import (
    CENTRE,
    LETTER,
    Box,
    Circle,
    Shape,
    bounds,
    line,
    lines_height,
    moved,
    rectangle,
    text_lines,
)
from reldesk.i18n import current_language, number, tr
from reldesk.methods.analytical.diagrams import Block, BlockDiagram

_LEAD = 3.0
_GAP = 3.0
_MARGIN = 1.5
_NARROWEST = 12.0
_WIDEST_TEXT = 30.0
_MOST_LINES = 3
"""A block whose text takes more is made wider, since the highest block sets the height of its row."""
_TERMINAL = 1.0
_NARROW_TEXT = 14.0
_LABEL_WIDTH = 52.0
_NARROWEST_LABEL = 34.0
_ROW_GAP = 3.0


class _Sized(NamedTuple):
    """A block with its text in lines."""

    block: Block
    lines: list[str]
    width: float


def _lines(texts: Sequence[str], width: float) -> list[str]:
    """A label, or a range of labels, is not broken unless it is wider than any block."""
    longest = max(text_width(word, LETTER) for text in texts for word in text.split(" "))
    width = max(width, min(longest, _WIDEST_TEXT) + 0.01)
    return [one for text in texts for one in wrapped(text, LETTER, width)]


@lru_cache(maxsize=1024)
def _sized(block: Block, widest_text: float, has_remark: bool, _setting: tuple[Face, str]) -> _Sized:
    """The targets of one busbar have most blocks in common. Each font and language has its own."""
    label = block.label
    if block.is_stuck:
        label = tr("{id} fails to clear a fault", id=label) if has_remark else f"{label}*"
    texts = [label, f"({block.remark})"] if block.remark and has_remark else [label]
    lines = _lines(texts, widest_text)
    if len(lines) > _MOST_LINES and widest_text > _NARROW_TEXT:
        lines = _lines(texts, 2 * widest_text)
    if block.rate is not None:
        lines.append(number(block.rate, 3))
    return _Sized(block, lines, max(_NARROWEST, *(text_width(text, LETTER) + 2 * _MARGIN for text in lines)))


def _length(chain: Sequence[_Sized]) -> float:
    return sum(one.width + _LEAD for one in chain) + _LEAD


def block_figure(diagram: BlockDiagram, widest_text: float = _WIDEST_TEXT, *, remarks: bool = True) -> Figure:
    if not diagram.stages:
        return Figure(diagram.title, list(text_lines(0, 0, [tr("No outage interrupts the supply.")])))

    setting = (main_face(), current_language())
    stages = []
    for chains in diagram.stages:
        stages.append([[_sized(block, widest_text, remarks, setting) for block in chain] for chain in chains])
    most_lines = max(len(one.lines) for stage in stages for chain in stage for one in chain)
    height = lines_height(most_lines, LETTER) + 3.4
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


def _labelled(label: str, row: Figure, label_width: float) -> Figure:
    """A mode's diagram with its name on the left; or above, if ``label_width`` leaves the name no room."""
    box = bounds(row.shapes)
    label = label[:1].upper() + label[1:]
    if label_width < _NARROWEST_LABEL:
        lines = wrapped(label, LETTER, max(box.width, 2 * _LABEL_WIDTH))
        middle = box.top - 2 - lines_height(len(lines), LETTER) / 2
        return row._replace(shapes=[*text_lines(box.left, middle, lines), *row.shapes])

    lines = wrapped(label, LETTER, label_width)
    name, bracket, rest = label.partition(" (")
    if bracket and len(lines) > 1:
        lines = [*wrapped(name, LETTER, label_width), *wrapped(f"({rest}", LETTER, label_width)]
    return row._replace(shapes=[*text_lines(box.left - _GAP - label_width, box.centre[1], lines), *row.shapes])


def _rows(diagrams: Sequence[BlockDiagram], width: float) -> list[Figure]:
    """Blocks get narrower and higher until the longest chain fits the width, if it ever does."""
    tried = []
    for widest_text in (_WIDEST_TEXT, 21.0, _NARROW_TEXT):
        rows = [block_figure(diagram, widest_text, remarks=False) for diagram in diagrams]
        tried.append(rows)
        longest = max((bounds(row.shapes).width for row in rows), default=0.0)
        if longest <= width:
            break

    # The shorter chains keep their wide blocks.
    rows = [next(row for row in ways if bounds(row.shapes).width <= longest) for ways in zip(*tried, strict=True)]
    label_width = min(_LABEL_WIDTH, width - longest - _GAP - 0.1)
    return [_labelled(one.mode, row, label_width) for one, row in zip(diagrams, rows, strict=True)]


def _legend(diagrams: Sequence[BlockDiagram]) -> list[str]:
    blocks = [block for diagram in diagrams for stage in diagram.stages for chain in stage for block in chain]
    sentences = [tr("The figures are ω, 1/yr.")] if blocks else []
    if any(block.is_stuck for block in blocks):
        sentences.append(tr("* The device fails to clear a fault elsewhere."))
    if any(map(_repeats_an_element, diagrams)):
        sentences.append(tr("Blocks of one name are one element."))
    return sentences


def _repeats_an_element(diagram: BlockDiagram) -> bool:
    """As a bridge does, when it is shown in stages."""
    parallel = [stage for stage in diagram.stages if len(stage) > 1]
    labels = [block.label for stage in parallel for chain in stage for block in chain]
    return len(set(labels)) < len(labels)


def mode_figures(
    title: str, diagrams: Sequence[BlockDiagram], remarks: Sequence[str], room: tuple[float, float]
) -> list[Figure]:
    """One figure with a row for each mode and the remarks under them; several if it is higher than the room."""
    width, height = room
    rows = _rows(diagrams, width)
    sentences = [*_legend(diagrams), *remarks]
    if sentences:
        lines = wrapped(" ".join(sentences), LETTER, width)
        rows.append(Figure(title, list(text_lines(0, 0, lines))))

    figures = []
    shapes: list[Shape] = []
    areas: list[Area] = []
    y = 0.0
    for row in rows:
        box = bounds(row.shapes)
        if shapes and row.areas and y + box.height > height - 2 * _ROW_GAP:
            figures.append(Figure(title, shapes, areas))
            shapes = []
            areas = []
            y = 0.0
        shapes += moved(row.shapes, -box.left, y - box.top)
        areas += moved_areas(row.areas, -box.left, y - box.top)
        y += box.height + _ROW_GAP
    return [*figures, Figure(title, shapes, areas)]
