"""Paints pages into a vector PDF, with the fonts embedded."""

import io
import math
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from reportlab import rl_config
from reportlab.lib.colors import toColor
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from reldesk.drawing.fonts import Face, main_face, runs, text_width
from reldesk.drawing.shapes import Box, Circle, Page, Path, Shape, Text, rectangle, turned
from reldesk.i18n import tr
from reldesk.progress import Progress, part, silent

_MARGIN_MM = 8.0
_LARGEST_PAGE_MM = 5000
"""PDF viewers refuse pages over 200 inches."""
_TEXTS_KEPT = 8192


def pdf_bytes(pages: Sequence[Page], title: str, progress: Progress = silent, *, tiled: bool = False) -> bytes:
    """With ``tiled``, each page is cut into A4 pieces to be glued together."""
    rl_config.useA85 = False  # streams in ASCII are larger, and slow to write
    stream = io.BytesIO()
    pdfmetrics.registerFont(main_face().font)
    canvas = Canvas(stream, initialFontName=main_face().font.fontName)
    canvas.setTitle(title)
    canvas.setCreator("RelDesk")
    canvas.setAuthor("")
    canvas.setSubject("")
    painter = _Painter(canvas)

    for done, page in enumerate(pages):
        painting = part(progress, done / len(pages), (done + 1) / len(pages))
        if tiled:
            canvas.beginForm(f"sheet{done}", 0, 0, page.width, page.height)
            painter.paint(page, painting)
            canvas.endForm()
            _add_tiles(canvas, painter, page, done)
        else:
            scale = mm * min(1, _LARGEST_PAGE_MM / max(page.width, page.height))
            canvas.setPageSize((page.width * scale, page.height * scale))
            canvas.scale(scale, scale)
            painter.paint(page, painting)
            canvas.showPage()
    canvas.save()
    return stream.getvalue()


class _Painter:
    """Paints shapes on the pages of one file.

    Lines are written in PDF's own operators, as the library's calls take several times as long. Pages repeat their
    words and circles, so each is made once, at the origin, and is then only moved to its places.
    """

    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self._typeset = lru_cache(_TEXTS_KEPT)(self._newly_typeset)

    def paint(self, page: Page, progress: Progress) -> None:
        self._canvas.setLineJoin(1)
        self._canvas.setLineCap(1)
        pen = None
        for place, shape in enumerate(page.shapes):
            if place % 500 == 0:
                progress(place / len(page.shapes))
            if isinstance(shape, Text):
                self._text(shape, page.height)
                continue
            if pen != (shape.width, shape.colour, shape.fill):
                pen = (shape.width, shape.colour, shape.fill)
                self._take_pen(shape)
            if isinstance(shape, Circle):
                self._circle(shape, page.height)
            else:
                self._path(shape, page.height)

    def _take_pen(self, shape: Path | Circle) -> None:
        self._canvas.setLineWidth(shape.width)
        self._canvas.setStrokeColor(_colour(shape.colour))
        if shape.fill:
            self._canvas.setFillColor(_colour(shape.fill))

    def _path(self, shape: Path, top: float) -> None:
        """The operators: m moves, l draws a line, h closes the path, S strokes it, and B* fills and strokes it."""
        first, *others = [f"{x:.4f} {top - y:.4f}" for x, y in shape.points]
        operators = [f"{first} m", *(f"{point} l" for point in others)]
        if shape.closed:
            operators.append("h")
        operators.append("B*" if shape.fill else "S")
        self._canvas.addLiteral(" ".join(operators))

    def _place(self, operators: str, x: float, y: float) -> None:
        """The operators: q saves the origin and the colour, cm moves the origin, and Q brings both back."""
        self._canvas.addLiteral(f"q 1 0 0 1 {x:.4f} {y:.4f} cm {operators} Q")

    def _circle(self, shape: Circle, top: float) -> None:
        painting = "B*" if shape.fill else "S"
        self._place(f"{_circle_at_origin(shape.radius)} {painting}", shape.x, top - shape.y)

    def _text(self, shape: Text, top: float) -> None:
        self._place(self._typeset(shape._replace(x=0, y=0, owner="")), shape.x, top - shape.y)

    def _newly_typeset(self, shape: Text) -> str:
        """One text object, whose matrix turns and narrows the letters."""
        cosine, sine = turned(1, 0, -shape.turn)
        squeeze = shape.squeeze
        start = -text_width(shape.text, shape.height, shape.style) * shape.anchor
        letters = self._canvas.beginText()
        letters.setFillColor(_colour(shape.colour))
        for run in runs(shape.text, shape.height, shape.style):
            _register(run.face)
            dx, dy = turned((start + run.x) * squeeze, run.rise, -shape.turn)
            letters.setFont(run.face.font.fontName, run.size)
            letters.setTextTransform(cosine * squeeze, sine * squeeze, -sine, cosine, dx, dy)
            letters.textLine(run.text)
        return str(letters.getCode())


class _Tiling(NamedTuple):
    """The paper that a sheet is printed on in pieces, and how many pieces it takes."""

    paper: Box
    rows: int
    columns: int


def _tiling(page: Page, paper_width: float, paper_height: float) -> _Tiling:
    rows = math.ceil(page.height / (paper_height - 2 * _MARGIN_MM))
    columns = math.ceil(page.width / (paper_width - 2 * _MARGIN_MM))
    return _Tiling(Box(0, 0, paper_width, paper_height), rows, columns)


def _add_tiles(canvas: Any, painter: _Painter, page: Page, number: int) -> None:
    portrait = _tiling(page, 210.0, 297.0)
    landscape = _tiling(page, 297.0, 210.0)
    tiling = min(portrait, landscape, key=lambda choice: choice.rows * choice.columns)
    paper = tiling.paper
    window = paper.grown(-_MARGIN_MM)
    cutting_line = rectangle(window.grown(0.1), 0.1, "#999999")

    for row, column in product(range(tiling.rows), range(tiling.columns)):
        canvas.setPageSize((paper.width * mm, paper.height * mm))
        canvas.scale(mm, mm)
        caption = tr("Sheet {sheet}: row {row}, column {column}", sheet=number + 1, row=row + 1, column=column + 1)
        marks: list[Shape] = [cutting_line, Text(_MARGIN_MM, _MARGIN_MM - 1.2, caption, 2)]
        painter.paint(Page(paper.width, paper.height, marks), silent)

        # The whole sheet is stored once, and each piece shows it through the window.
        clip = canvas.beginPath()
        clip.rect(window.left, window.top, window.width, window.height)
        canvas.clipPath(clip, stroke=0)
        canvas.translate(window.left - column * window.width, window.bottom - page.height + row * window.height)
        canvas.doForm(f"sheet{number}")
        canvas.showPage()


@lru_cache(maxsize=64)
def _circle_at_origin(radius: float) -> str:
    path = PDFPathObject()
    path.circle(0, 0, radius)
    return str(path.getCode())


@cache
def _register(face: Face) -> None:
    pdfmetrics.registerFont(face.font)


@cache
def _colour(name: str) -> Any:
    return toColor(name)
