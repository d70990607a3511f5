"""Shows any list of shapes."""

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QGraphicsScene, QPushButton

from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import PAPER
from reldesk.gui.widgets.painting import items
from reldesk.gui.widgets.theme import LIT, is_dark, on_screen
from reldesk.gui.widgets.zooming import ZoomingView
from reldesk.i18n import tr

_READABLE_ZOOM = 2.9
_CORNER_PX = 6


class PictureView(ZoomingView):
    """A figure, such as a block diagram or a fault tree, whose parts can be clicked."""

    pointed = Signal(object)
    """The ids of the elements behind the part that was clicked."""

    def __init__(self) -> None:
        self._scene = QGraphicsScene()
        self.figure = Figure("", [])
        super().__init__(self._scene)
        self._scene.setParent(self)
        self._is_always_whole = True
        self.whole_button = QPushButton(tr("Whole figure"), self)
        """It is there only for a figure that is too large to be read when it is all in view."""
        self.whole_button.setCheckable(True)
        self.whole_button.hide()
        self.whole_button.toggled.connect(self._fit_figure)
        self._paint()

    def show_figure(self, figure: Figure, *, whole: bool = False) -> None:
        self.figure = figure
        self._is_always_whole = whole
        bars = Qt.ScrollBarPolicy.ScrollBarAlwaysOff if whole else Qt.ScrollBarPolicy.ScrollBarAlwaysOn
        self.setHorizontalScrollBarPolicy(bars)
        self.setVerticalScrollBarPolicy(bars)
        self._paint()
        self._fit_figure()

    def _fit_figure(self) -> None:
        is_whole = self._is_always_whole or self.whole_button.isChecked()
        self.fit(self._scene.itemsBoundingRect(), 0 if is_whole else _READABLE_ZOOM)
        self._place_button()

    def _place_button(self) -> None:
        room = self.viewport().geometry()
        readable = self._scene.itemsBoundingRect().size() * _READABLE_ZOOM
        is_too_large = readable.width() > room.width() or readable.height() > room.height()
        self.whole_button.setVisible(is_too_large and not self._is_always_whole)
        self.whole_button.adjustSize()
        self.whole_button.move(room.right() - self.whole_button.width() - _CORNER_PX, room.top() + _CORNER_PX)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_button()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        point = self.scene_point(event)
        for box, ids in self.figure.areas:
            area = QRectF(box.left, box.top, box.width, box.height)
            if area.contains(point):
                self._point_out(area, ids)
                return
        self._point_out(QRectF(), ())

    def _point_out(self, area: QRectF, ids: tuple[str, ...]) -> None:
        self._mark.setRect(area)
        self.pointed.emit(ids)

    def _paint(self) -> None:
        self._scene.clear()
        self._scene.setBackgroundBrush(on_screen(PAPER, is_dark()))
        for item in items(self.figure.shapes, is_dark()):
            self._scene.addItem(item)
        self._scene.setSceneRect(self._scene.itemsBoundingRect().adjusted(-10, -10, 10, 10))
        self._mark = self._scene.addRect(QRectF(), QPen(Qt.PenStyle.NoPen), LIT)

    def _pans(self, event: QMouseEvent) -> bool:
        return event.button() != Qt.MouseButton.RightButton

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._paint()
