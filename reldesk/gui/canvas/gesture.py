"""What every mouse gesture has in common."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPixmap, QTransform

from reldesk.drawing.scheme.geometry import GRID_MM
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Shape, Text
from reldesk.gui.canvas.marks import hairline
from reldesk.gui.canvas.scene import XY, SchemeScene
from reldesk.gui.session import Session
from reldesk.gui.widgets.painting import paint
from reldesk.gui.widgets.theme import CHOSEN, GOOD, is_dark
from reldesk.model.project import Point, Project

MOST_MAGNETIC_ENDS = 24
"""Only so many ends of a fragment are drawn to the scheme's, so that a large one follows the mouse as fast."""
_MOST_REPAINTED = 150


class Surface(Protocol):
    """What a gesture needs of the canvas."""

    session: Session
    scheme: SchemeScene

    @property
    def zoom(self) -> float:
        """Pixels to the millimetre."""

    @property
    def reach(self) -> float:
        """How far from a thing, in grid steps, the pointer still means it."""

    def activate_selection(self) -> None:
        """Offers the selection for editing, as a double click does."""


class Gesture:
    """One use of the mouse. Nothing is changed until it ends, so it can be dropped at any time."""

    hint = ""
    """What the status bar says while it lasts."""

    def __init__(self, canvas: Surface) -> None:
        self.canvas = canvas
        self.session = canvas.session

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
    """The nearest point of the grid."""
    x, y = at
    return round(x), round(y)


def steps_apart(point: Point, at: XY) -> float:
    """The greater of the distances across and down: the pointer catches things in a square."""
    return max(abs(point[0] - at[0]), abs(point[1] - at[1]))


def paint_lead(painter: QPainter, points: Sequence[Point]) -> None:
    """A wire that the gesture would make."""
    painter.setPen(hairline(CHOSEN, is_dark(), 1.5, Qt.PenStyle.DashLine))
    painter.drawPolyline([QPointF(x * GRID_MM, y * GRID_MM) for x, y in points])


def paint_contact(painter: QPainter, point: Point) -> None:
    """A ring where the gesture would join the scheme."""
    painter.setPen(hairline(GOOD, is_dark(), 2.5))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(QPointF(*point) * GRID_MM, 1.5, 1.5)


class _Snapshot(NamedTuple):
    """A ghost's picture, with the view and the shift at which it was painted."""

    picture: QPixmap
    view: QTransform
    shift: Point


class Ghost:
    """A fragment that follows the mouse. A large one is painted once, and then only shifted."""

    def __init__(self, fragment: Project, *, labelled: bool = True) -> None:
        self._fragment = fragment
        self._is_labelled = labelled
        self._snapshot: _Snapshot | None = None

    @cached_property
    def _shapes(self) -> list[Shape]:
        shapes = Diagram(self._fragment).shapes()
        return [shape for shape in shapes if self._is_labelled or not isinstance(shape, Text)]

    def paint(self, painter: QPainter, shift: Point = (0, 0)) -> None:
        painter.save()
        painter.setOpacity(0.7)
        view = painter.transform()
        painter.translate(QPointF(*shift) * GRID_MM)
        if len(self._shapes) <= _MOST_REPAINTED:
            paint(painter, self._shapes, is_dark())
        else:
            self._paint_snapshot(painter, view, shift)
        painter.restore()

    def _paint_snapshot(self, painter: QPainter, view: QTransform, shift: Point) -> None:
        if self._snapshot is None or self._snapshot.view != view:
            picture = QPixmap(painter.viewport().size())
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as picture_painter:
                picture_painter.setTransform(painter.transform())
                paint(picture_painter, self._shapes, is_dark())
            self._snapshot = _Snapshot(picture, view, shift)

        pixels_per_step = view.m11() * GRID_MM
        left = (shift[0] - self._snapshot.shift[0]) * pixels_per_step
        top = (shift[1] - self._snapshot.shift[1]) * pixels_per_step
        painter.resetTransform()
        painter.drawPixmap(round(left), round(top), self._snapshot.picture)
