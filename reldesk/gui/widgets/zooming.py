"""A view of a drawing that zooms with the wheel and pans with the middle button."""

from typing import NamedTuple

from PySide6.QtCore import QMargins, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

# A zoom is in pixels to the millimetre.
_LEAST_ZOOM = 0.02
_MOST_ZOOM = 40.0
_MOST_FITTED_ZOOM = 4.5

_FITTED_MARGINS_PX = 24
_ZOOM_PER_NOTCH = 1.2
_ANGLE_PER_NOTCH = 120
"""Qt counts the wheel's turn in eighths of a degree."""


class _Fitted(NamedTuple):
    """What stays fitted to the view as that is resized, until the user moves it."""

    area: QRectF
    least_zoom: float


class ZoomingView(QGraphicsView):
    """The base of the canvas, the figures and the preview of the sheets. Its scene is in millimetres."""

    def __init__(self, scene: QGraphicsScene) -> None:
        super().__init__(scene)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._panned_from: QPoint | None = None
        self._fitted: _Fitted | None = None
        self.kept_free = QMargins()
        """In pixels: the strips at the edges that a fitted drawing leaves to what is laid over the view."""

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def fit(self, area: QRectF, least_zoom: float = 0.0) -> None:
        """What would be too small to read is shown from its top."""
        free = self.kept_free
        room = self.viewport().size().shrunkBy(free)
        width_px = room.width() - _FITTED_MARGINS_PX
        height_px = room.height() - _FITTED_MARGINS_PX
        zoom = min(width_px / max(area.width(), 1), height_px / max(area.height(), 1), _MOST_FITTED_ZOOM)
        self._set_zoom(max(zoom, least_zoom))

        middle_of_first_screen = area.top() + height_px / 2 / self.zoom
        middle = QPointF(area.center().x(), min(area.center().y(), middle_of_first_screen))
        shift_px = QPointF(free.right() - free.left(), free.bottom() - free.top()) / 2
        self.centerOn(middle + shift_px / self.zoom)
        self._fitted = _Fitted(area, least_zoom)

    def refit(self) -> None:
        """Does nothing once the user has moved the view."""
        if self._fitted:
            self.fit(self._fitted.area, self._fitted.least_zoom)

    def stop_fitting(self) -> None:
        self._fitted = None

    def zoom_by(self, factor: float, about: QPoint | None = None) -> None:
        about = self.viewport().rect().center() if about is None else about
        # The point of the drawing that is under ``about`` stays there.
        held = self.mapToScene(about)
        self._set_zoom(self.zoom * factor)
        self.pan(about - self.mapFromScene(held))

    def pan(self, by: QPoint) -> None:
        self.stop_fitting()
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - by.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - by.y())

    def scene_point(self, event: QMouseEvent) -> QPointF:
        return self.to_millimetres(event.position())

    def to_millimetres(self, position: QPointF) -> QPointF:
        """As ``mapToScene``, which would round the position to whole pixels."""
        to_scene, _ = self.viewportTransform().inverted()
        return to_scene.map(position)

    def _set_zoom(self, zoom: float) -> None:
        zoom = min(max(zoom, _LEAST_ZOOM), _MOST_ZOOM)
        self.setTransform(QTransform.fromScale(zoom, zoom))

    def _pans(self, event: QMouseEvent) -> bool:
        return event.button() == Qt.MouseButton.MiddleButton

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.refit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        angle = event.angleDelta()
        is_sideways = angle.x() != 0 or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if is_sideways:
            self.pan(QPoint((angle.x() or angle.y()) // 2, 0))
        else:
            notches = angle.y() / _ANGLE_PER_NOTCH
            self.zoom_by(_ZOOM_PER_NOTCH**notches, event.position().toPoint())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._pans(event):
            self._panned_from = event.position().toPoint()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None:
            self.pan(event.position().toPoint() - self._panned_from)
            self._panned_from = event.position().toPoint()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned_from = None
