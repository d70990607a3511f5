"""A view of a drawing that zooms with the wheel and pans with the middle button."""

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

_LEAST_ZOOM, _MOST_ZOOM, _MOST_FITTED = 0.02, 40.0, 4.5
"""Pixels to the millimetre."""


class ZoomingView(QGraphicsView):
    def __init__(self, scene: QGraphicsScene) -> None:
        super().__init__(scene)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._panned_from: QPoint | None = None
        self._fitted: tuple[QRectF, float] | None = None
        """What stays fitted to the view as that is resized, until the user moves it."""

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def fit(self, area: QRectF, least_zoom: float = 0.0) -> None:
        """What would be too small to read is shown from its top."""
        room = self.viewport().rect()
        zoom = min((room.width() - 24) / max(area.width(), 1), (room.height() - 24) / max(area.height(), 1))
        self._set_zoom(max(min(zoom, _MOST_FITTED), least_zoom))
        self.centerOn(area.center().x(), min(area.center().y(), area.top() + (room.height() - 24) / 2 / self.zoom))
        self._fitted = area, least_zoom

    def zoom_by(self, factor: float, about: QPoint | None = None) -> None:
        about = self.viewport().rect().center() if about is None else about
        held = self.mapToScene(about)
        self._set_zoom(self.zoom * factor)
        self.pan(about - self.mapFromScene(held))

    def pan(self, by: QPoint) -> None:
        self._fitted = None
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - by.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - by.y())

    def scene_point(self, event: QMouseEvent) -> QPointF:
        return self.viewportTransform().inverted()[0].map(event.position())

    def _set_zoom(self, zoom: float) -> None:
        zoom = min(max(zoom, _LEAST_ZOOM), _MOST_ZOOM)
        self.setTransform(QTransform.fromScale(zoom, zoom))

    def _pans(self, event: QMouseEvent) -> bool:
        return event.button() == Qt.MouseButton.MiddleButton

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitted:
            self.fit(*self._fitted)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or event.angleDelta().x():
            self.pan(QPoint((event.angleDelta().x() or event.angleDelta().y()) // 2, 0))
        else:
            self.zoom_by(1.2 ** (event.angleDelta().y() / 120), event.position().toPoint())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._pans(event):
            self._panned_from = event.position().toPoint()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None:
            self.pan(event.position().toPoint() - self._panned_from)
            self._panned_from = event.position().toPoint()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned_from = None
