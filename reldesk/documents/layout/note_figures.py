"""Fits a figure to the note's page, never with letters too small to read."""

from collections import defaultdict
from typing import NamedTuple

from reldesk.documents.content.report import Drawing, Room
from reldesk.documents.layout.captions import captioned_parts
from reldesk.documents.layout.note_format import WIDTH_MM
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import LETTER, Shape, Text, bounds, moved
from reldesk.drawing.tightening import least_size, tightened
from reldesk.i18n import tr

LEAST_LETTER_MM = 2.0
_LEAST_PITCH_MM = 2.6
_USUAL_LEAST_SCALE = LEAST_LETTER_MM / LETTER
_SCHEME_SCALES = (0.8, 0.72, 0.65, 0.6, 0.55)
_NARROW_SCALE = 0.6
"""Down to this, a long and low diagram gets narrow lettering, since turned it would take a page."""
_LAST_SCALES = (0.52, 0.49)
"""Only to keep a scheme on one page. Its lettering keeps the least height, and is narrow."""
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


def _shrunk(shapes: list[Shape], scale: float) -> list[Shape]:
    """Lettering that would be too low keeps the least height, and narrows so as to stay clear of the wires."""
    smaller = [
        shape._replace(height=LEAST_LETTER_MM, squeezed_to=shape.width)
        if isinstance(shape, Text) and shape.height < LEAST_LETTER_MM - 0.01
        else shape
        for shape in moved(shapes, 0, 0, scale)
    ]
    return _with_lines_apart(smaller)


def _with_lines_apart(shapes: list[Shape]) -> list[Shape]:
    """The lines of a label that have come too close move apart, away from their symbol."""
    symbols: dict[str, list[Shape]] = defaultdict(list)
    labels: dict[tuple[str, float], dict[int, Text]] = defaultdict(dict)
    for place, shape in enumerate(shapes):
        if shape.owner and isinstance(shape, Text):
            labels[shape.owner, round(shape.x, 2)][place] = shape
        elif shape.owner:
            symbols[shape.owner].append(shape)

    spaced = list(shapes)
    for (owner, _), lines in labels.items():
        top = min(text.y for text in lines.values())
        bottom = max(text.y for text in lines.values())
        lacking = (len(lines) - 1) * _LEAST_PITCH_MM - (bottom - top)
        if lacking <= 0 or top == bottom or not symbols[owner]:
            continue
        symbol = bounds(symbols[owner])
        if bottom <= symbol.top:
            top -= lacking
        elif top - LEAST_LETTER_MM / 2 < symbol.bottom:
            top -= lacking / 2
        for row, (place, text) in enumerate(sorted(lines.items(), key=lambda line: line[1].y)):
            spaced[place] = text._replace(y=top + row * _LEAST_PITCH_MM)
    return spaced


def _whole(shapes: list[Shape], page: Room) -> list[Shape] | None:
    """The picture on one page. It is shrunk, then its bare lines are shortened, then it is turned."""
    box = bounds(shapes)
    scale = min(1.0, page[0] / (box.width or 1), page[1] / (box.height or 1))
    if scale >= _USUAL_LEAST_SCALE:
        return moved(shapes, 0, 0, scale * 0.9999)
    scales = _scales(shapes)
    if scales != _SCHEME_SCALES and scale >= _NARROW_SCALE and box.height * scale < page[1] / 2:
        return _shrunk(shapes, scale * 0.9999)
    if scales == _SCHEME_SCALES:
        scales += _LAST_SCALES
    for scale in scales:
        smaller = _shrunk(shapes, scale)
        least = (least_size(smaller, 0), least_size(smaller, 1))
        for turn, (width, height) in ((0, page), (3, page[::-1])):
            if least[0] <= width and least[1] <= height:
                return moved(tightened(smaller, width, height), 0, 0, turn=turn)
    return None


def _scales(shapes: list[Shape]) -> tuple[float, ...]:
    """Only a scheme, whose symbols have owners, has room round its lettering."""
    return _SCHEME_SCALES if any(shape.owner for shape in shapes) else (_USUAL_LEAST_SCALE,)


def _cut(figure: Figure, number: str, scale: float, page: Room) -> list[tuple[list[Shape], str]]:
    """Upright, unless turning it saves a part."""
    smaller = _shrunk(figure.shapes, scale)
    compact = figure._replace(shapes=tightened(smaller, least_size(smaller, 0), least_size(smaller, 1)))
    upright = list(captioned_parts(compact, number, page))
    lying = list(captioned_parts(compact, number, page[::-1]))
    if len(upright) <= len(lying):
        return upright
    return [(moved(shapes, 0, 0, turn=3), caption) for shapes, caption in lying]


def _in_parts(figure: Figure, number: str, page: Room) -> list[tuple[list[Shape], str]]:
    """In as few as can be, and then as large as can be."""
    *larger, smallest = _scales(figure.shapes)
    fewest = _cut(figure, number, smallest, page)
    ways = (_cut(figure, number, scale, page) for scale in larger)
    return next((parts for parts in ways if len(parts) <= len(fewest)), fewest)


def pictures_of(item: Figure | Drawing, number: str, most_height: float = _ROOM[1]) -> list[Picture]:
    """``number`` is what the captions have in the number's place."""
    page = (_ROOM[0], min(_ROOM[1], most_height))
    room = (page[0] / _USUAL_LEAST_SCALE, page[1] / _USUAL_LEAST_SCALE)
    found: list[Picture] = []
    for figure in item.parts(room) if isinstance(item, Drawing) else [item]:
        whole = _whole(figure.shapes, page)
        title = tr("Figure {number} — {title}", number=number, title=figure.title)
        for shapes, caption in _in_parts(figure, number, page) if whole is None else [(whole, title)]:
            box = bounds(shapes)
            picture = Picture(moved(shapes, -box.left, -box.top), box.width, box.height, caption, not found)
            # A shape that no cut can divide may still stick out of its part.
            fit = min(page[0] / (box.width or 1), page[1] / (box.height or 1))
            found.append(picture if fit >= 1 else picture.scaled(fit))
    return found
