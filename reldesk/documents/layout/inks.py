"""Black and white."""

from reldesk.drawing.plots import COLOURS
from reldesk.drawing.scheme.changes import CHANGED_TINT, NEW_TINT
from reldesk.drawing.shapes import INK, Shape, Text

_GREYS = dict(zip(COLOURS, ("#808080", INK, "#b8b8b8", "#505050", "#a0a0a0", "#303030"), strict=True))
"""The series of a plot stay apart."""
_GREYS |= {NEW_TINT: "#d0d0d0", CHANGED_TINT: "#f0f0f0"}


def _ink(colour: str) -> str:
    return colour if colour[1:3] == colour[3:5] == colour[5:] != "7f" else _GREYS.get(colour, INK)


def in_black_and_white(shapes: list[Shape]) -> list[Shape]:
    return [
        shape._replace(colour=INK)
        if isinstance(shape, Text)
        else shape._replace(colour=_ink(shape.colour), fill=shape.fill and _ink(shape.fill))
        for shape in shapes
    ]
