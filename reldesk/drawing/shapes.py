"""Plain shapes in millimetres; y grows downwards."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reldesk.drawing.fonts import SANS, text_width, wrapped

XY = tuple[float, float]

INK = "#000000"
PAPER = "#ffffff"

# Widths of lines.
THIN = 0.25
NORMAL = 0.4
THICK = 0.6

LETTER = 2.5
"""The least height of capitals on a sheet."""
LINE_SPACING = 1.65
"""From one baseline to the next, in heights of a capital."""

# Anchors of text: the share of its width that lies to the left of its x.
LEFT = 0.0
CENTRE = 0.5
RIGHT = 1.0


class Path(NamedTuple):
    """A broken line or, if it is closed, a polygon."""

    points: tuple[XY, ...]
    width: float = NORMAL
    colour: str = INK
    fill: str | None = None
    closed: bool = False
    owner: str = ""
    """Shapes of one owner, such as a symbol and its label, stay together when a picture is cut."""


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    width: float = NORMAL
    colour: str = INK
    fill: str | None = None
    owner: str = ""


class Text(NamedTuple):
    """One line of lettering. Its height is that of the capitals."""

    x: float
    y: float
    """The baseline."""
    text: str
    height: float = LETTER
    anchor: float = LEFT
    colour: str = INK
    turn: int = 0
    """Quarter turns clockwise."""
    squeezed_to: float = math.inf
    """A width. Text that is wider gets narrower letters of the same height."""
    style: str = SANS
    owner: str = ""

    @property
    def width(self) -> float:
        return min(self.squeezed_to, text_width(self.text, self.height, self.style))

    @property
    def squeeze(self) -> float:
        return self.width / (text_width(self.text, self.height, self.style) or 1) or 1


Shape = Path | Circle | Text


class Box(NamedTuple):
    """An upright rectangle, such as the bounds of some shapes."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> XY:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def holds(self, other: "Box") -> bool:
        return (
            self.left <= other.left
            and self.top <= other.top
            and other.right <= self.right
            and other.bottom <= self.bottom
        )

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)


def owned_by(owner: str, shapes: Iterable[Shape]) -> list[Shape]:
    return [shape._replace(owner=owner) for shape in shapes]


def line(*points: XY, width: float = NORMAL, colour: str = INK) -> Path:
    return Path(points, width, colour)


def rectangle(box: Box, width: float = NORMAL, colour: str = INK, fill: str | None = None) -> Path:
    corners = ((box.left, box.top), (box.right, box.top), (box.right, box.bottom), (box.left, box.bottom))
    return Path(corners, width, colour, fill, True)


def arc(x: float, y: float, radius: float, start_deg: float, end_deg: float) -> tuple[XY, ...]:
    """Points along an arc; angles run clockwise from the right."""
    steps = max(2, round(abs(end_deg - start_deg) / 7.5))
    angles = (math.radians(start_deg + (end_deg - start_deg) * step / steps) for step in range(steps + 1))
    return tuple((x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles)


def lines_height(count: int, height: float) -> float:
    return height * (1 + LINE_SPACING * (count - 1))


def text_lines(
    x: float, middle: float, lines: Sequence[str], height: float = LETTER, anchor: float = LEFT, style: str = SANS
) -> list[Text]:
    """Lines of text, centred on a level."""
    first = middle - lines_height(len(lines), height) / 2 + height
    return [
        Text(x, first + row * LINE_SPACING * height, text, height, anchor, style=style)
        for row, text in enumerate(lines)
        if text
    ]


def fitted_text(box: Box, text: str, height: float, anchor: float = CENTRE) -> list[Text]:
    """Text wrapped into a box, and made smaller until all of it fits."""
    inner = box.grown(-0.6)
    while lines_height(len(lines := wrapped(text, height, inner.width)), height) > inner.height and height > 0.1:
        height *= 0.93
    return text_lines(inner.left + inner.width * anchor, box.centre[1], lines, height, anchor)


def turned(x: float, y: float, turn: int) -> XY:
    return ((x, y), (-y, x), (-x, -y), (y, -x))[turn % 4]


def moved(shapes: Iterable[Shape], dx: float, dy: float, scale: float = 1.0, turn: int = 0) -> list[Shape]:
    """The shapes turned and scaled about the origin, and then shifted."""
    # Where the unit steps along x and along y go.
    a, b = turned(scale, 0, turn)
    c, d = turned(0, scale, turn)

    def to(x: float, y: float) -> XY:
        return a * x + c * y + dx, b * x + d * y + dy

    # Every shape of every sheet passes here, so the records are built directly, without ``_replace``.
    result: list[Shape] = []
    for shape in shapes:
        if isinstance(shape, Path):
            points = tuple([(a * x + c * y + dx, b * x + d * y + dy) for x, y in shape.points])
            result.append(Path(points, shape.width * scale, shape.colour, shape.fill, shape.closed, shape.owner))
        elif isinstance(shape, Circle):
            x, y = to(shape.x, shape.y)
            circle = Circle(x, y, shape.radius * scale, shape.width * scale, shape.colour, shape.fill, shape.owner)
            result.append(circle)
        else:
            x, y = to(shape.x, shape.y)
            text = Text(
                x,
                y,
                shape.text,
                shape.height * scale,
                shape.anchor,
                shape.colour,
                (shape.turn + turn) % 4,
                shape.squeezed_to * scale,
                shape.style,
                shape.owner,
            )
            result.append(text)
    return result


def bounds(shapes: Iterable[Shape]) -> Box:
    points: list[XY] = []
    for shape in shapes:
        points += shape.points if isinstance(shape, Path) else _corners(shape)
    xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def box_of(shape: Shape) -> Box:
    """The bounds of one shape. Most have just two points to look at, and a large scheme has many thousands."""
    points = shape.points if isinstance(shape, Path) else _corners(shape)
    if len(points) != 2:
        return bounds([shape])
    (x1, y1), (x2, y2) = points
    return Box(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))


def _corners(shape: Circle | Text) -> tuple[XY, XY]:
    """Two opposite corners of its box."""
    if isinstance(shape, Circle):
        return (shape.x - shape.radius, shape.y - shape.radius), (shape.x + shape.radius, shape.y + shape.radius)

    width = shape.width
    left = -width * shape.anchor
    right = width * (1 - shape.anchor)
    top = -shape.height
    bottom = shape.height * 0.3
    if shape.turn:
        left, top = turned(left, top, shape.turn)
        right, bottom = turned(right, bottom, shape.turn)
    return (shape.x + left, shape.y + top), (shape.x + right, shape.y + bottom)


class Page(NamedTuple):
    """A sheet of paper with all that is drawn on it, measured from its top left corner."""

    width: float
    height: float
    shapes: list[Shape]


def page_around(shapes: list[Shape], margin: float = 10.0) -> Page:
    box = bounds(shapes).grown(margin)
    return Page(box.width, box.height, moved(shapes, -box.left, -box.top))
