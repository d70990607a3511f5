"""Turns shapes into Qt's own graphics items, which paint without calling back into Python."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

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
    if face.family not in QFontDatabase.families():
        QFontDatabase.addApplicationFont(str(face.path))
    font = QFont(face.family)
    font.setPixelSize(_EM)
    font.setKerning(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font, QFontMetricsF(font).ascent()


@cache
def pen(colour: str, width: float, dark: bool) -> QPen:
    return QPen(
        on_screen(colour, dark), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
    )


def _add(path: QPainterPath, shape: Path | Circle) -> None:
    if isinstance(shape, Circle):
        path.addEllipse(QPointF(shape.x, shape.y), shape.radius, shape.radius)
    else:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in shape.points]))
        if shape.closed:
            path.closeSubpath()


Outline = tuple[QPainterPath, QPen, QBrush]


def outlines(shapes: Iterable[Path | Circle], dark: bool) -> list[Outline]:
    """One path for each way of painting."""
    paths: dict[tuple[str, float, str | None], QPainterPath] = {}
    for shape in shapes:
        style = shape.colour, shape.width, shape.fill
        if style not in paths:
            paths[style] = QPainterPath()
            paths[style].setFillRule(Qt.FillRule.WindingFill)
        _add(paths[style], shape)
    return [
        (path, pen(colour, width, dark), QBrush(on_screen(fill, dark)) if fill else QBrush())
        for (colour, width, fill), path in paths.items()
    ]


def outline_item(outline: Outline, parent: QGraphicsItem | None) -> QGraphicsPathItem:
    item = QGraphicsPathItem(outline[0], parent)
    item.setPen(outline[1])
    if outline[2].style() != Qt.BrushStyle.NoBrush:
        item.setBrush(outline[2])
    return item


def _placed_runs(shape: Text) -> Iterator[tuple[str, QFont, float, QTransform]]:
    """Each run with its font, the font's ascent, and what takes its top left corner to its place."""
    start, squeeze = -text_width(shape.text, shape.height, shape.style) * shape.anchor, shape.squeeze
    for run in runs(shape.text, shape.height, shape.style):
        font, ascent = _font(run.face)
        scale = run.size / _EM
        place = QTransform(scale * squeeze, 0, 0, scale, (start + run.x) * squeeze, -run.rise - ascent * scale)
        yield run.text, font, ascent, place * QTransform().rotate(90 * shape.turn) if shape.turn else place


def text_items(shape: Text, dark: bool, parent: QGraphicsItem | None) -> list[QGraphicsItem]:
    found: list[QGraphicsItem] = []
    for text, font, _, place in _placed_runs(shape):
        item = QGraphicsSimpleTextItem(text, parent)
        item.setFont(font)
        item.setBrush(on_screen(shape.colour, dark))
        item.setTransform(place)
        item.setPos(shape.x, shape.y)
        found.append(item)
    return found


def paint(painter: QPainter, shapes: Sequence[Shape], dark: bool) -> None:
    """For an image or a printer, whose painter is already scaled to millimetres."""
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    for path, stroke, brush in outlines((s for s in shapes if not isinstance(s, Text)), dark):
        painter.setPen(stroke)
        painter.setBrush(brush)
        painter.drawPath(path)
    whole = painter.transform()
    for shape in shapes:
        if isinstance(shape, Text):
            painter.setPen(on_screen(shape.colour, dark))
            for text, font, ascent, place in _placed_runs(shape):
                painter.setTransform(place * QTransform.fromTranslate(shape.x, shape.y) * whole)
                painter.setFont(font)
                painter.drawText(QPointF(0, ascent), text)
    painter.setTransform(whole)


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
    shapes = list(shapes)
    found: list[QGraphicsItem] = []
    found += [outline_item(one, parent) for one in outlines((s for s in shapes if not isinstance(s, Text)), dark)]
    return found + [item for shape in shapes if isinstance(shape, Text) for item in text_items(shape, dark, parent)]
