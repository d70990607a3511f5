"""A titled picture, whose parts know the elements that they stand for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reldesk.drawing.fonts import wrapped
from reldesk.drawing.shapes import LETTER, LINE_SPACING, Box, Shape, Text, bounds, moved

Area = tuple[Box, tuple[str, ...]]


class Figure(NamedTuple):
    """A picture for a document or the window. Each of its ``areas`` is a box and the elements shown in it."""

    title: str
    shapes: list[Shape]
    areas: Sequence[Area] = ()
    note: str = ""
    """What the window says under it."""


def moved_areas(areas: Iterable[Area], dx: float, dy: float) -> list[Area]:
    return [(Box(box.left + dx, box.top + dy, box.right + dx, box.bottom + dy), ids) for box, ids in areas]


def stacked(figures: Sequence[Figure]) -> Figure:
    """One picture of them all, each under its title."""
    shapes: list[Shape] = []
    areas: list[Area] = []
    y = 0.0
    for figure in figures:
        box = bounds(figure.shapes)
        for text in wrapped(figure.title, LETTER * 1.2, max(box.width, 160)):
            y += LETTER * 1.2 * LINE_SPACING
            shapes.append(Text(0, y, text, LETTER * 1.2))
        shapes += moved(figure.shapes, -box.left, y + 5 - box.top)
        areas += moved_areas(figure.areas, -box.left, y + 5 - box.top)
        y += box.height + 13
    return Figure(figures[0].title if figures else "", shapes, areas)
