"""The canvas's kept pictures. With them, a gesture costs the same in a scheme of any size."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QMargins, QRect, QRectF
from PySide6.QtGui import QPainter, QPixmap, QTransform
from PySide6.QtWidgets import QGraphicsView

from reldesk.drawing.shapes import PAPER
from reldesk.gui.widgets.theme import is_dark, on_screen

_SMOOTHED_EDGE_PX = QMargins(3, 3, 3, 3)
_PATCH_MARGIN_PX = QMargins(16, 16, 16, 16)


class _Outlook(NamedTuple):
    """How the diagram is looked at. Its kept pictures are good while this stays the same."""

    transform: QTransform
    viewport: QRect
    pixel_ratio: float


def scale_to_millimetres(painter: QPainter, view: QGraphicsView) -> None:
    painter.setRenderHints(view.renderHints())
    painter.setTransform(view.viewportTransform())


class Layers:
    """The diagram, and the diagram with its marks. Each is painted anew only when it has changed."""

    def __init__(self) -> None:
        self._outlook: _Outlook | None = None
        self._diagram: QPixmap | None = None
        self._marked: QPixmap | None = None
        self._outdated = QRectF()
        """The part of the diagram that has changed since it was painted, in millimetres."""

    def outdate_diagram(self) -> None:
        self._diagram = None

    def outdate_part(self, area: QRectF) -> None:
        self._outdated |= area
        self._marked = None

    def outdate_marks(self) -> None:
        self._marked = None

    def picture(self, view: QGraphicsView, paint_marks: Callable[[QPainter], None]) -> QPixmap:
        """What the view shows. ``paint_marks`` is given a painter that is scaled to millimetres."""
        outlook = _Outlook(view.viewportTransform(), view.viewport().rect(), view.devicePixelRatioF())
        if self._diagram is None or outlook != self._outlook:
            self._outlook = outlook
            self._diagram = _picture_of_diagram(view, outlook, outlook.viewport)
            self._marked = None
        elif not self._outdated.isNull():
            _mend(self._diagram, view, outlook, self._outdated)
        self._outdated = QRectF()

        if self._marked is None:
            self._marked = self._diagram.copy()
            with QPainter(self._marked) as painter:
                scale_to_millimetres(painter, view)
                paint_marks(painter)
        return self._marked


def _picture_of_diagram(view: QGraphicsView, outlook: _Outlook, area: QRect) -> QPixmap:
    """Of the viewport's size, but blank outside the area. Only the items that lie in the area are painted."""
    picture = QPixmap(outlook.viewport.size() * outlook.pixel_ratio)
    picture.setDevicePixelRatio(outlook.pixel_ratio)
    picture.fill(on_screen(PAPER, is_dark()))
    with QPainter(picture) as painter:
        painter.setRenderHints(view.renderHints())
        view.render(painter, QRectF(area), area)
    return picture


def _mend(picture: QPixmap, view: QGraphicsView, outlook: _Outlook, area_mm: QRectF) -> None:
    """Qt smooths a line differently near the edge of what it paints, so the patch is cut from a wider one."""
    area = view.mapFromScene(area_mm).boundingRect().marginsAdded(_SMOOTHED_EDGE_PX) & outlook.viewport
    if not area.isEmpty():
        patch = _picture_of_diagram(view, outlook, area.marginsAdded(_PATCH_MARGIN_PX))
        with QPainter(picture) as painter:
            painter.setClipRect(area)
            painter.drawPixmap(0, 0, patch)
