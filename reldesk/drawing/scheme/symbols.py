"""The ESKD symbols, upright, with the first terminal at the origin."""

import math
from collections.abc import Callable, Sequence

from reldesk.drawing.scheme.geometry import GRID_MM, local_terminals, placement
from reldesk.drawing.shapes import INK, NORMAL, THIN, XY, Box, Circle, Path, Shape, arc, line, moved, rectangle
from reldesk.model.project import Element

BUSBAR_WIDTH = 4 * NORMAL

VOLTAGE_COLOURS = (
    (1000, "#cd8aff"),
    (650, "#0000a8"),
    (450, "#d50000"),
    (300, "#00aa00"),
    (200, "#b5b500"),
    (140, "#aa9600"),
    (60, "#0099ff"),
    (27, "#663300"),
    (13, "#a020f0"),
    (9, "#6600cc"),
    (3, "#006600"),
    (0, "#7f7f7f"),
)
"""After GOST R 56303-2014: each colour with the least voltage, in kV, that takes it."""


def voltage_colour(voltage_kv: float | None) -> str:
    return next((colour for least, colour in VOLTAGE_COLOURS if voltage_kv and voltage_kv >= least), INK)


def symbol(element: Element, colours: Sequence[str]) -> list[Shape]:
    """The turned symbol; ``colours`` has one for each terminal."""
    if element.kind == "transformer":
        shapes = _transformer(element, colours)
    else:
        shapes = _coloured(_SYMBOLS[element.kind](element), colours[0])
    return moved(shapes, 0, 0, turn=placement(element).turn)


def _coloured(shapes: Sequence[Path | Circle], colour: str) -> list[Shape]:
    return [shape._replace(colour=colour, fill=colour if shape.fill else None) for shape in shapes]


def _leads(top: float, bottom: float, end: float) -> list[Path | Circle]:
    return [line((0, 0), (0, top)), line((0, bottom), (0, end))]


def _arrowhead(tip: XY, direction: XY, size: float = 1.6) -> Path:
    dx, dy = direction
    back_x = tip[0] - dx * size
    back_y = tip[1] - dy * size
    half = size * 0.3
    corners = (tip, (back_x - dy * half, back_y + dx * half), (back_x + dy * half, back_y - dx * half))
    return Path(corners, THIN, INK, INK, closed=True)


def _breaker(element: Element) -> list[Path | Circle]:
    """A closed breaker has a stroke along its wire, an open one across it."""
    stroke = line((-1.5, 5), (1.5, 5)) if element.normally_open else line((0, 3.5), (0, 6.5))
    return [*_leads(2.5, 7.5, 10), rectangle(Box(-2.5, 2.5, 2.5, 7.5)), stroke]


def _disconnector(element: Element) -> list[Path | Circle]:
    """A closed blade rests on the fixed contact; an open one stands clear of it."""
    tip = (-2.9, 3.3) if element.normally_open else (-1.0, 2.0)
    return [*_leads(2.5, 7.5, 10), line((-1.25, 2.5), (1.25, 2.5)), line((0, 7.5), tip)]


def _sectionalizer(element: Element) -> list[Path | Circle]:
    x = -1.45 if element.normally_open else -0.4
    return [
        *_disconnector(element),
        line((x, 5.4), (x - 2, 5.9), width=THIN),
        _arrowhead((x - 3.1, 6.2), (-0.97, 0.25)),
    ]


def _short_circuiter(_: Element) -> list[Path | Circle]:
    earth = [line((-half, y), (half, y)) for half, y in ((2.5, 12), (1.5, 13.25), (0.5, 14.5))]
    blade = [
        line((0, 8), (-2.7, 3.3)),
        line((-4.2, 7.3), (-2.3, 6.2), width=THIN),
        _arrowhead((-1.35, 5.65), (0.87, -0.5)),
    ]
    return [*_leads(3, 8, 12), line((-1.25, 3), (1.25, 3)), *blade, *earth]


def _line(element: Element) -> list[Path | Circle]:
    if element.subtype == "cable":
        ends = [Path(((-1.5, base), (1.5, base), (0, tip)), closed=True) for base, tip in ((2.5, 5.5), (17.5, 14.5))]
        return [line((0, 0), (0, 20)), *ends]
    return [line((0, 0), (0, 20)), *(line((-1.6, y + 0.9), (1.6, y - 0.9)) for y in (8.5, 10, 11.5))]


def _source(element: Element) -> list[Path | Circle]:
    wave = Path(tuple((step / 4 - 3, -10 - 1.3 * math.sin(step * math.pi / 12)) for step in range(25)))
    outline = Circle(0, -10, 5) if element.subtype == "generator" else rectangle(Box(-5, -15, 5, -5))
    return [line((0, 0), (0, -5)), outline, wave]


def _load(element: Element) -> list[Path | Circle]:
    xs = [x * GRID_MM for x, _ in local_terminals(element)]
    shapes: list[Path | Circle] = []
    for x in xs:
        shapes += [line((x, 0), (x, 5)), _arrowhead((x, 7.5), (0, 1), 3.5)]
    if len(xs) > 1:
        shapes.append(rectangle(Box(min(xs) - 2.5, 7.5, max(xs) + 2.5, 10), THIN))
    return shapes


def _winding(x: float, y: float, delta: bool) -> list[Path | Circle]:
    tips = [(x + 1.7 * math.cos(a), y + 1.7 * math.sin(a)) for a in (math.radians(d) for d in (90, 210, 330))]
    if delta:
        return [Path(tuple((tx, 2 * y - ty) for tx, ty in tips), THIN, closed=True)]
    return [line((x, y), tip, width=THIN) for tip in tips]


def _transformer(element: Element, colours: Sequence[str]) -> list[Shape]:
    """A circle for each winding, in the colour of its voltage."""
    has_third = len(element.nodes) == 3
    # Both halves of a split winding are in delta; a middle winding is in star.
    is_split = has_third and len(set((element.winding_kv or ())[1:])) == 1
    # The signs of star and delta step aside from the third circle.
    sign_x = -0.8 if has_third else 0.0

    parts: list[list[Path | Circle]]
    if element.subtype == "auto":
        parts = [
            [line((0, 0), (0, 2.5)), Path(((0, 2.5), *arc(1.5, 10, 6.5, 255, 180)))],
            [Circle(0, 10, 5), *_winding(sign_x, 10, delta=False), line((0, 15), (0, 20))],
        ]
    else:
        parts = [
            [line((0, 0), (0, 1.75)), Circle(0, 6.75, 5), *_winding(sign_x, 5.2, delta=False)],
            [line((0, 18.25), (0, 20)), Circle(0, 13.25, 5), *_winding(sign_x, 15, delta=is_split or not has_third)],
        ]
    if has_third:
        parts.append([Circle(6, 10, 5), *_winding(7.8, 10.3, delta=True), line((11, 10), (15, 10))])
    return [shape for part, colour in zip(parts, colours, strict=True) for shape in _coloured(part, colour)]


_SYMBOLS: dict[str, Callable[[Element], list[Path | Circle]]] = {
    "source": _source,
    "bus": lambda element: [line((0, 0), (placement(element).span * GRID_MM, 0), width=BUSBAR_WIDTH)],
    "line": _line,
    "breaker": _breaker,
    "disconnector": _disconnector,
    "sectionalizer": _sectionalizer,
    "short_circuiter": _short_circuiter,
    "fuse": lambda _: [line((0, 0), (0, 15)), rectangle(Box(-2, 2.5, 2, 12.5))],
    "reactor": lambda _: [Path(((0, 0), *arc(0, 7.5, 5, -90, 180), (0, 7.5), (0, 15)))],
    "block": lambda _: [*_leads(2.5, 12.5, 15), rectangle(Box(-2.5, 2.5, 2.5, 12.5))],
    "load": _load,
}
