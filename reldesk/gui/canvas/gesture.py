"""What every mouse gesture has in common."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPixmap, QTransform

from reldesk.drawing.scheme.geometry import GRID_MM
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Text
from reldesk.gui.canvas.marks import hairline
from reldesk.gui.canvas.scene import XY
from reldesk.gui.widgets.painting import paint
from reldesk.gui.widgets.theme import CHOSEN, GOOD, is_dark
from reldesk.model.project import Point, Project

if TYPE_CHECKING:
    from reldesk.gui.canvas.view import Canvas

_MOST_REPAINTED = 150


class Gesture:
    """Nothing is changed until a gesture ends, so it can be dropped at any time."""

    hint = ""

    def __init__(self, canvas: "Canvas") -> None:
        self.canvas, self.session = canvas, canvas.session

    def press(self, at: XY) -> None:
        self.move(at)

    def move(self, at: XY) -> None:
        raise NotImplementedError

    def release(self, at: XY) -> bool:
        """True if the gesture goes on."""
        raise NotImplementedError

    def turn(self) -> bool:
        """True if the gesture has something of its own to turn."""
        return False

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError


def snapped(at: XY) -> Point:
    return round(at[0]), round(at[1])


def paint_lead(painter: QPainter, points: Sequence[Point]) -> None:
    painter.setPen(hairline(CHOSEN, is_dark(), 1.5, Qt.PenStyle.DashLine))
    painter.drawPolyline([QPointF(x * GRID_MM, y * GRID_MM) for x, y in points])


def paint_contact(painter: QPainter, point: Point) -> None:
    painter.setPen(hairline(GOOD, is_dark(), 2.5))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(QPointF(point[0] * GRID_MM, point[1] * GRID_MM), 1.5, 1.5)


class Ghost:
    """A fragment that follows the mouse. A large one is painted once, and then only shifted."""

    def __init__(self, fragment: Project, *, labelled: bool = True) -> None:
        self._shapes = [shape for shape in Diagram(fragment).shapes() if labelled or not isinstance(shape, Text)]
        self._still: tuple[QTransform, Point, QPixmap] | None = None

    def paint(self, painter: QPainter, by: Point) -> None:
        painter.save()
        painter.setOpacity(0.7)
        view = painter.transform()
        painter.translate(by[0] * GRID_MM, by[1] * GRID_MM)
        if len(self._shapes) <= _MOST_REPAINTED:
            paint(painter, self._shapes, is_dark())
        else:
            if self._still is None or self._still[0] != view:
                picture = QPixmap(painter.viewport().size())
                picture.fill(Qt.GlobalColor.transparent)
                with QPainter(picture) as own:
                    own.setTransform(painter.transform())
                    paint(own, self._shapes, is_dark())
                self._still = view, by, picture
            _, (x, y), picture = self._still
            step = view.m11() * GRID_MM
            painter.resetTransform()
            painter.drawPixmap(round((by[0] - x) * step), round((by[1] - y) * step), picture)
        painter.restore()
