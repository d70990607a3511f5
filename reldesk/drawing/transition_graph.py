"""The transition graph of a Markov model: a column for each number of outages."""

import math
from collections.abc import Sequence

from reldesk.drawing.shapes import CENTRE, INK, LETTER, THIN, XY, Circle, Path, Shape, line, text_lines

_RADIUS = 6.0
_COLUMN = 38.0
_ROW = 27.0


def _arrow(start: XY, end: XY, text: str) -> list[Shape]:
    length = math.dist(start, end)
    dx = (end[0] - start[0]) / length
    dy = (end[1] - start[1]) / length

    def at(along: float, aside: float) -> XY:
        return start[0] + dx * along + dy * aside, start[1] + dy * along - dx * aside

    tip = length - _RADIUS
    head = Path((at(tip, 1.2), at(tip - 2.6, 1.9), at(tip - 2.6, 0.5)), THIN, INK, INK, True)
    words = text_lines(*at(length / 2, 5), [text], LETTER, CENTRE)
    return [line(at(_RADIUS, 1.2), at(tip, 1.2), width=THIN), head, *words]


def transition_graph(
    depths: Sequence[int], failed: Sequence[bool], steps: Sequence[tuple[int, int, str, str]]
) -> list[Shape]:
    """Each step is two states and the rates there and back. States with a deficit have a double ring."""
    scale = 1.5 if len(depths) == 4 else 1.0
    rows = [depths[:state].count(depth) - (depths.count(depth) - 1) / 2 for state, depth in enumerate(depths)]
    places = [(depth * _COLUMN * scale, row * _ROW * scale) for depth, row in zip(depths, rows, strict=True)]
    shapes: list[Shape] = []
    for before, after, there, back in steps:
        shapes += [*_arrow(places[before], places[after], there), *_arrow(places[after], places[before], back)]
    for state, (x, y) in enumerate(places):
        shapes.append(Circle(x, y, _RADIUS))
        if failed[state]:
            shapes.append(Circle(x, y, _RADIUS - 1))
        shapes += text_lines(x, y, [str(state)], 3.5, CENTRE)
    return shapes
