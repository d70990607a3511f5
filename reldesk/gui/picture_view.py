"""Shows any list of shapes."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGraphicsScene

from reldesk.drawing.shapes import PAPER, Shape
from reldesk.gui.painting import items
from reldesk.gui.theme import is_dark, on_screen
from reldesk.gui.zooming import ZoomingView


class PictureView(ZoomingView):
    def __init__(self) -> None:
        self._scene = QGraphicsScene()
        self.shapes: list[Shape] = []
        super().__init__(self._scene)
        self._scene.setParent(self)

    def show_shapes(self, shapes: list[Shape]) -> None:
        self.shapes = shapes
        self._paint()
        self.fit(self._scene.itemsBoundingRect())

    def _paint(self) -> None:
        self._scene.clear()
        self._scene.setBackgroundBrush(on_screen(PAPER, is_dark()))
        for item in items(self.shapes, is_dark()):
            self._scene.addItem(item)
        self._scene.setSceneRect(self._scene.itemsBoundingRect().adjusted(-10, -10, 10, 10))

    def _pans(self, event: QMouseEvent) -> bool:
        return event.button() != Qt.MouseButton.RightButton

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._paint()
