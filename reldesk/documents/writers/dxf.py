"""Paints a page as DXF, in millimetres, with its text as text."""

import io
from typing import Any

from ezdxf.filemanagement import new

from reldesk.drawing.fonts import runs, text_width
from reldesk.drawing.shapes import INK, Circle, Page, Path, Shape, Text, arc, turned
from reldesk.progress import Progress
from reldesk.richtext import printable

_WEIGHTS = (13, 18, 25, 30, 35, 40, 50, 60, 70, 80, 100)
"""In hundredths of a millimetre. Anything thicker is a polyline with a width."""
_THICKEST_WEIGHT_MM = 1.1
_INK_COLOUR = 7
"""The number of the colour that is black on white, and white on black."""
_MILLIMETRES = 4


def _looks(shape: Shape) -> dict[str, Any]:
    """Ink takes the colour that the program shows against its own background."""
    looks: dict[str, Any] = {"layer": "TEXT" if isinstance(shape, Text) else "LINES"}
    return looks if shape.colour == INK else looks | {"true_color": int(shape.colour[1:], 16)}


def _literal(text: str) -> str:
    """Without the sequences that CAD programs read as codes."""
    text = printable(text).replace("^", "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


def _add_text(drawing: Any, shape: Text, top: float) -> None:
    start = -text_width(shape.text, shape.height, shape.style) * shape.anchor
    for run in runs(shape.text, shape.height, shape.style):
        is_arial = run.face.family in ("Arial", "Liberation Sans")  # the two have the same widths
        name = "Arial" if is_arial else run.face.path.stem
        file = "arial.ttf" if is_arial else run.face.path.name
        if name not in drawing.styles:
            drawing.styles.add(name, font=file)

        dx, dy = turned((start + run.x) * shape.squeeze, -run.rise, shape.turn)
        place = {
            "insert": (shape.x + dx, top - shape.y - dy),
            "rotation": -90 * shape.turn % 360,
            "width": shape.squeeze,
        }
        drawing.modelspace().add_text(
            _literal(run.text), height=run.size * run.face.capital, dxfattribs=_looks(shape) | place | {"style": name}
        )


def _add_outline(space: Any, shape: Path | Circle, top: float) -> None:
    looks = _looks(shape)
    looks["lineweight"] = min(_WEIGHTS, key=lambda weight: abs(weight - 100 * shape.width))
    outline = arc(shape.x, shape.y, shape.radius, 0, 360) if isinstance(shape, Circle) else shape.points
    points = [(x, top - y) for x, y in outline]

    if shape.fill:
        rgb = None if shape.fill == INK else tuple(bytes.fromhex(shape.fill.removeprefix("#")))
        hatch = space.add_hatch(dxfattribs={"layer": "LINES"})
        hatch.set_solid_fill(_INK_COLOUR, rgb=rgb)
        hatch.paths.add_polyline_path(points)

    if isinstance(shape, Circle):
        space.add_circle((shape.x, top - shape.y), shape.radius, dxfattribs=looks)
    else:
        looks["const_width"] = shape.width if shape.width > _THICKEST_WEIGHT_MM else 0.0
        space.add_lwpolyline(points, close=shape.closed, dxfattribs=looks)


def dxf_bytes(page: Page, progress: Progress) -> bytes:
    drawing: Any = new("R2010", units=_MILLIMETRES)
    drawing.header["$LWDISPLAY"] = 1
    for layer in ("LINES", "TEXT"):
        drawing.layers.add(layer)

    for place, shape in enumerate(page.shapes):
        if place % 200 == 0:
            progress(place / len(page.shapes))
        if isinstance(shape, Text):
            _add_text(drawing, shape, page.height)
        else:
            _add_outline(drawing.modelspace(), shape, page.height)

    drawing.set_modelspace_vport(page.height * 1.05, (page.width / 2, page.height / 2))
    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue().encode()
