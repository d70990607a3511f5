"""Paints pages into a vector PDF, with the fonts embedded."""

import io
from collections.abc import Sequence
from typing import Any

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas

from reldesk.drawing.fonts import main_face, runs, text_width
from reldesk.drawing.shapes import Circle, Page, Path, Text
from reldesk.progress import Progress, silent

_LARGEST_PAGE_MM = 5000
"""PDF viewers refuse pages over 200 inches."""


def pdf_bytes(pages: Sequence[Page], title: str, progress: Progress = silent) -> bytes:
    stream = io.BytesIO()
    pdfmetrics.registerFont(main_face().font)
    canvas = Canvas(stream, initialFontName=main_face().font.fontName)
    canvas.setTitle(title)
    canvas.setCreator("RelDesk")
    canvas.setAuthor("")
    canvas.setSubject("")
    for done, page in enumerate(pages):
        scale = mm * min(1, _LARGEST_PAGE_MM / max(page.width, page.height))
        canvas.setPageSize((page.width * scale, page.height * scale))
        canvas.scale(scale, scale)
        canvas.setLineJoin(1)
        canvas.setLineCap(1)
        for place, shape in enumerate(page.shapes):
            if place % 500 == 0:
                progress((done + place / len(page.shapes)) / len(pages))
            if isinstance(shape, Text):
                _text(canvas, shape, page.height)
            else:
                _outline(canvas, shape, page.height)
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def _outline(canvas: Any, shape: Path | Circle, top: float) -> None:
    canvas.setLineWidth(shape.width)
    canvas.setStrokeColor(shape.colour)
    if shape.fill:
        canvas.setFillColor(shape.fill)
    if isinstance(shape, Circle):
        canvas.circle(shape.x, top - shape.y, shape.radius, fill=bool(shape.fill))
        return
    path = canvas.beginPath()
    path.moveTo(shape.points[0][0], top - shape.points[0][1])
    for x, y in shape.points[1:]:
        path.lineTo(x, top - y)
    if shape.closed:
        path.close()
    canvas.drawPath(path, fill=bool(shape.fill))


def _text(canvas: Any, shape: Text, top: float) -> None:
    canvas.saveState()
    canvas.setFillColor(shape.colour)
    canvas.translate(shape.x, top - shape.y)
    canvas.rotate(-90 * shape.turn)
    canvas.scale(shape.squeeze, 1)
    start = -text_width(shape.text, shape.height) * shape.anchor
    for run in runs(shape.text, shape.height):
        pdfmetrics.registerFont(run.face.font)
        canvas.setFont(run.face.font.fontName, run.size)
        canvas.drawString(start + run.x, run.rise, run.text)
    canvas.restoreState()
