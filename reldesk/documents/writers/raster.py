"""Paints a page as PNG, with matplotlib's rasteriser."""

import io
import math
from functools import cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D
from PIL import Image

from reldesk.drawing.fonts import Face, runs, text_width
from reldesk.drawing.shapes import Circle, Page, Path, Text
from reldesk.progress import Progress, silent

_MOST_PIXELS = 80e6
_LONGEST_SIDE = 32_000
_MM_PER_INCH = 25.4
_GLYPH_EM = 100


@cache
def _glyph(face: Face, character: str) -> tuple[Any, Any, float]:
    """Its points in ems, their codes, and its advance."""
    points, codes = TextToPath().get_text_path(FontProperties(fname=face.path), character)
    return np.reshape(points, (-1, 2)) / _GLYPH_EM, np.array(codes, np.uint8), face.font.stringWidth(character, 1)


def _letters(shape: Text) -> Outline | None:
    points = []
    codes = []
    for run in runs(shape.text, shape.height, shape.style):
        x = run.x - text_width(shape.text, shape.height, shape.style) * shape.anchor
        for character in run.text:
            glyph_points, glyph_codes, advance = _glyph(run.face, character)
            points.append(glyph_points * run.size + (x, run.rise))
            codes.append(glyph_codes)
            x += advance * run.size

    if not sum(map(len, points)):
        return None
    place = Affine2D().scale(shape.squeeze, -1).rotate_deg(90 * shape.turn).translate(shape.x, shape.y)
    return Outline(place.transform(np.concatenate(points)), np.concatenate(codes))


def _outline(shape: Path | Circle) -> Outline:
    if isinstance(shape, Circle):
        return Outline.circle((shape.x, shape.y), shape.radius)
    return Outline([*shape.points, shape.points[0]], closed=True) if shape.closed else Outline(shape.points)


def _paint(renderer: Any, page: Page, pixels_per_mm: float, progress: Progress) -> None:
    # A page's y grows downwards, and the renderer's upwards.
    view = Affine2D().scale(pixels_per_mm, -pixels_per_mm).translate(0, renderer.height)
    pen = renderer.new_gc()
    pen.set_capstyle("round")
    pen.set_joinstyle("round")
    pen.set_snap(False)

    for place, shape in enumerate(page.shapes):
        if place % 200 == 0:
            progress(place / len(page.shapes))
        pen.set_foreground(shape.colour)
        if not isinstance(shape, Text):
            pen.set_linewidth(shape.width * pixels_per_mm)
            fill = to_rgba(shape.fill) if shape.fill else None
            renderer.draw_path(pen, _outline(shape), view, fill)
        elif (letters := _letters(shape)) is not None:
            pen.set_linewidth(0)
            renderer.draw_path(pen, letters, view, to_rgba(shape.colour))


def png_bytes(page: Page, dpi: float = 200, progress: Progress = silent, *, transparent: bool = False) -> bytes:
    """A very large page gets fewer dots to the inch."""
    pixels_per_mm = min(
        dpi / _MM_PER_INCH,
        math.sqrt(_MOST_PIXELS / (page.width * page.height)),
        _LONGEST_SIDE / max(page.width, page.height),
    )
    width = math.ceil(page.width * pixels_per_mm)
    height = math.ceil(page.height * pixels_per_mm)

    renderer: Any = RendererAgg(width, height, 72)  # type: ignore[no-untyped-call]
    if not transparent:
        np.asarray(renderer.buffer_rgba())[:] = 255
    _paint(renderer, page, pixels_per_mm, progress)

    image = Image.fromarray(np.asarray(renderer.buffer_rgba()))
    if not transparent:
        image = image.convert("RGB")
    real_dpi = pixels_per_mm * _MM_PER_INCH
    stream = io.BytesIO()
    image.save(stream, "PNG", dpi=(real_dpi, real_dpi), compress_level=3)
    return stream.getvalue()
