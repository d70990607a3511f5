"""Turns shapes into Qt's own graphics items, which paint without calling back into Python."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QBrush,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem, QGraphicsSimpleTextItem

from reldesk.drawing.fonts import Face, runs, text_width
from reldesk.drawing.shapes import Circle, Path, Shape, Text, bounds
from reldesk.gui.widgets.theme import on_screen

IMAGE_MARGIN_MM = 1.0
_LARGEST_IMAGE = 6000
_EM = 64
"""Text is set at this size in pixels, unhinted, and then scaled."""


@cache
def _font(face: Face) -> tuple[QFont, float]:
    """The font, and its ascent in pixels."""
    if face.family not in QFontDatabase.families():
        QFontDatabase.addApplicationFont(str(face.path))
    font = QFont(face.family)
    font.setPixelSize(_EM)
    font.setKerning(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font, QFontMetricsF(font).ascent()


@cache
def _pen(colour: str, width: float, dark: bool) -> QPen:
    return QPen(
        on_screen(colour, dark), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    )


def _add_to_path(path: QPainterPath, shape: Path | Circle) -> None:
    if isinstance(shape, Circle):
        path.addEllipse(QPointF(shape.x, shape.y), shape.radius, shape.radius)
    else:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in shape.points]))
        if shape.closed:
            path.closeSubpath()


class _Outline(NamedTuple):
    """Shapes that are painted alike, as one path."""

    path: QPainterPath
    pen: QPen
    brush: QBrush


def _outlines(shapes: Iterable[Shape], dark: bool) -> list[_Outline]:
    """All the shapes but the texts, in one path for each way of painting."""
    outlines: dict[tuple[str, float, str | None], _Outline] = {}
    for shape in shapes:
        if isinstance(shape, Text):
            continue
        style = (shape.colour, shape.width, shape.fill)
        if style not in outlines:
            path = QPainterPath()
            # By Qt's usual rule, the overlap of two filled shapes would be a hole.
            path.setFillRule(Qt.FillRule.WindingFill)
            brush = QBrush(on_screen(shape.fill, dark)) if shape.fill else QBrush()
            outlines[style] = _Outline(path, _pen(shape.colour, shape.width, dark), brush)
        _add_to_path(outlines[style].path, shape)
    return list(outlines.values())


def _outline_item(outline: _Outline, parent: QGraphicsItem | None) -> QGraphicsPathItem:
    item = QGraphicsPathItem(outline.path, parent)
    item.setPen(outline.pen)
    if outline.brush.style() != Qt.BrushStyle.NoBrush:
        item.setBrush(outline.brush)
    return item


class _PlacedRun(NamedTuple):
    """A piece of a text that is set in one font and size."""

    text: str
    font: QFont
    ascent: float
    transform: QTransform
    """Takes its top left corner to its place, measured from the text's own point."""


def _placed_runs(shape: Text) -> Iterator[_PlacedRun]:
    start = -text_width(shape.text, shape.height, shape.style) * shape.anchor
    for run in runs(shape.text, shape.height, shape.style):
        font, ascent = _font(run.face)
        scale = run.size / _EM
        left = (start + run.x) * shape.squeeze
        top = -run.rise - ascent * scale
        transform = QTransform(scale * shape.squeeze, 0, 0, scale, left, top)
        if shape.turn:
            transform = transform * QTransform().rotate(90 * shape.turn)
        yield _PlacedRun(run.text, font, ascent, transform)


def _text_items(shape: Text, dark: bool, parent: QGraphicsItem | None) -> Iterator[QGraphicsItem]:
    for run in _placed_runs(shape):
        item = QGraphicsSimpleTextItem(run.text, parent)
        item.setFont(run.font)
        item.setBrush(on_screen(shape.colour, dark))
        item.setTransform(run.transform)
        item.setPos(shape.x, shape.y)
        yield item


def paint(painter: QPainter, shapes: Sequence[Shape], dark: bool) -> None:
    """For an image or a printer, whose painter is already scaled to millimetres."""
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    for outline in _outlines(shapes, dark):
        painter.setPen(outline.pen)
        painter.setBrush(outline.brush)
        painter.drawPath(outline.path)

    to_device = painter.transform()
    for shape in shapes:
        if isinstance(shape, Text):
            painter.setPen(on_screen(shape.colour, dark))
            for run in _placed_runs(shape):
                painter.setTransform(run.transform * QTransform.fromTranslate(shape.x, shape.y) * to_device)
                painter.setFont(run.font)
                painter.drawText(QPointF(0, run.ascent), run.text)
    painter.setTransform(to_device)


def image_of(shapes: Sequence[Shape], dark: bool, pixels_per_mm: float) -> QImage:
    box = bounds(shapes).grown(IMAGE_MARGIN_MM)
    scale = min(pixels_per_mm, _LARGEST_IMAGE / max(box.width, box.height))
    image = QImage(round(box.width * scale), round(box.height * scale), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        painter.translate(-box.left, -box.top)
        paint(painter, shapes, dark)
    return image


def items(shapes: Iterable[Shape], dark: bool, parent: QGraphicsItem | None = None) -> list[QGraphicsItem]:
    """The shapes for a scene, with the texts on top."""
    shapes = list(shapes)
    found: list[QGraphicsItem] = [_outline_item(outline, parent) for outline in _outlines(shapes, dark)]
    for shape in shapes:
        if isinstance(shape, Text):
            found.extend(_text_items(shape, dark, parent))
    return found
