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

_MOST_PIXELS, _LONGEST_SIDE = 80e6, 32_000
_GLYPH_EM = 100


@cache
def _glyph(face: Face, character: str) -> tuple[Any, Any, float]:
    """Its points in ems, their codes, and its advance."""
    points, codes = TextToPath().get_text_path(FontProperties(fname=face.path), character)
    return np.reshape(points, (-1, 2)) / _GLYPH_EM, np.array(codes, np.uint8), face.font.stringWidth(character, 1)


def _letters(shape: Text) -> Outline | None:
    points, codes = [], []
    for run in runs(shape.text, shape.height, shape.style):
        x = run.x - text_width(shape.text, shape.height, shape.style) * shape.anchor
        for character in run.text:
            own, own_codes, advance = _glyph(run.face, character)
            points.append(own * run.size + (x, run.rise))
            codes.append(own_codes)
            x += advance * run.size
    if not sum(map(len, points)):
        return None
    place = Affine2D().scale(shape.squeeze, -1).rotate_deg(90 * shape.turn).translate(shape.x, shape.y)
    return Outline(place.transform(np.concatenate(points)), np.concatenate(codes))


def _outline(shape: Path | Circle) -> Outline:
    if isinstance(shape, Circle):
        return Outline.circle((shape.x, shape.y), shape.radius)
    return Outline([*shape.points, shape.points[0]], closed=True) if shape.closed else Outline(shape.points)


def png_bytes(page: Page, dpi: float = 200, progress: Progress = silent, *, transparent: bool = False) -> bytes:
    """A very large page gets fewer dots to the inch."""
    scale = min(
        dpi / 25.4, math.sqrt(_MOST_PIXELS / (page.width * page.height)), _LONGEST_SIDE / max(page.width, page.height)
    )
    width, height = math.ceil(page.width * scale), math.ceil(page.height * scale)
    renderer: Any = RendererAgg(width, height, 72)  # type: ignore[no-untyped-call]
    pen, view = renderer.new_gc(), Affine2D().scale(scale, -scale).translate(0, height)
    pen.set_capstyle("round")
    pen.set_joinstyle("round")
    pen.set_snap(False)
    if not transparent:
        np.asarray(renderer.buffer_rgba())[:] = 255
    for place, shape in enumerate(page.shapes):
        if place % 200 == 0:
            progress(place / len(page.shapes))
        pen.set_foreground(shape.colour)
        pen.set_linewidth(0 if isinstance(shape, Text) else shape.width * scale)
        outline, fill = (_letters(shape), shape.colour) if isinstance(shape, Text) else (_outline(shape), shape.fill)
        if outline is not None:
            renderer.draw_path(pen, outline, view, to_rgba(fill) if fill else None)
    image, stream = Image.fromarray(np.asarray(renderer.buffer_rgba())), io.BytesIO()
    (image if transparent else image.convert("RGB")).save(stream, "PNG", dpi=(scale * 25.4,) * 2, compress_level=3)
    return stream.getvalue()
