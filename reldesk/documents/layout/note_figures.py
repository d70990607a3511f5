"""Fits a figure to the note's page, never with letters too small to read."""

from typing import NamedTuple

from reldesk.documents.captions import captioned_parts
from reldesk.documents.layout.note_format import WIDTH_MM
from reldesk.documents.report import Drawing
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import LETTER, Shape, Text, bounds, moved

LEAST_LETTER_MM = 2.0
_ROOM = (WIDTH_MM, 234.0)
"""A page, less a caption of two lines."""


class Picture(NamedTuple):
    """A figure, or one part of it, with its top left corner at the origin."""

    shapes: list[Shape]
    width: float
    height: float
    caption: str
    is_first: bool

    @property
    def least_scale(self) -> float:
        return _least_scale(self.shapes)

    def scaled(self, scale: float) -> "Picture":
        return self._replace(
            shapes=moved(self.shapes, 0, 0, scale), width=self.width * scale, height=self.height * scale
        )


def _least_scale(shapes: list[Shape]) -> float:
    letter = min((shape.height for shape in shapes if isinstance(shape, Text)), default=LETTER)
    return min(1.0, LEAST_LETTER_MM / letter)


def pictures_of(item: Figure | Drawing, number: str) -> list[Picture]:
    """``number`` is what the captions have in the number's place."""
    least = LEAST_LETTER_MM / LETTER
    figures = item.parts((_ROOM[0] / least, _ROOM[1] / least)) if isinstance(item, Drawing) else [item]
    found: list[Picture] = []
    for figure in figures:
        for shapes, caption in captioned_parts(figure, number, _ROOM, min(least, _least_scale(figure.shapes))):
            box = bounds(shapes)
            found.append(Picture(moved(shapes, -box.left, -box.top), box.width, box.height, caption, not found))
    return found
