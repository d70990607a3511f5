"""The sheets as they will be printed. A block is moved by dragging it, and resized by its bottom right corner."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPen
from PySide6.QtWidgets import QGraphicsRectItem, QGraphicsScene

from reldesk.documents.layout.inks import in_black_and_white
from reldesk.documents.layout.sheets import Placed
from reldesk.drawing.shapes import Page, Shape
from reldesk.gui.canvas.marks import hairline
from reldesk.gui.widgets.painting import items
from reldesk.gui.widgets.theme import ALARM, CHOSEN
from reldesk.gui.widgets.zooming import ZoomingView

_BETWEEN_MM, _CORNER_PX, _MOST_SCALE = 25.0, 10, 6.0


class Preview(ZoomingView):
    rearranged = Signal(object)
    """The block that was dragged, in its new place; its ``sheet`` may be one past the last."""

    def __init__(self) -> None:
        self._scene = QGraphicsScene()
        super().__init__(self._scene)
        self._scene.setParent(self)
        self._scene.setBackgroundBrush(QColor("#8d9096"))
        self.placed: Sequence[Placed] = ()
        self._holders: list[QGraphicsRectItem] = []
        self._drawn: object = None
        self._pitch = 1.0
        self._drag: tuple[int, QPointF, bool] | None = None

    def area_of(self, one: Placed) -> QRectF:
        return QRectF(one.box.left, one.box.top + one.sheet * self._pitch, one.box.width, one.box.height)

    def show_sheets(
        self, frames: Sequence[Page], placed: Sequence[Placed], clashing: Collection[str], colour: bool
    ) -> None:
        is_new_size, self._pitch = self._pitch != frames[0].height + _BETWEEN_MM, frames[0].height + _BETWEEN_MM
        self.placed, self._drag = placed, None
        if (drawn := (frames, [one.block for one in placed], colour)) != self._drawn:
            self._drawn = drawn
            self._scene.clear()
            for sheet, page in enumerate(frames):
                paper = self._holder(page.width, page.height, page.shapes)
                paper.setBrush(QColor("white"))
                paper.setY(sheet * self._pitch)
            inked = (
                (one.block, one.block.shapes if colour else in_black_and_white(one.block.shapes)) for one in placed
            )
            self._holders = [self._holder(block.width, block.height, shapes) for block, shapes in inked]
            self._scene.setSceneRect(-40, -40, frames[0].width + 80, len(frames) * self._pitch + 120)
        for holder, one in zip(self._holders, placed, strict=True):
            holder.setPen(hairline(ALARM, False, 2) if one.block.key in clashing else QPen(Qt.PenStyle.NoPen))
            self._put(holder, one)
        if is_new_size:
            self.fit(QRectF(0, 0, frames[0].width, frames[0].height))

    def _holder(self, width: float, height: float, shapes: list[Shape]) -> QGraphicsRectItem:
        holder = self._scene.addRect(0, 0, width, height, QPen(Qt.PenStyle.NoPen))
        items(shapes, False, holder)
        return holder

    def _put(self, holder: QGraphicsRectItem, one: Placed) -> None:
        holder.setPos(self.area_of(one).topLeft())
        holder.setScale(one.place.scale)

    def _under(self, point: QPointF) -> tuple[int, QPointF, bool] | None:
        reach = _CORNER_PX / self.zoom
        for number in reversed(range(len(self.placed))):
            area = self.area_of(self.placed[number])
            if (is_corner := (area.bottomRight() - point).manhattanLength() < 2 * reach) or area.contains(point):
                return number, point, is_corner
        return None

    def _dragged(self, point: QPointF) -> Placed:
        assert self._drag
        one, way = self.placed[self._drag[0]], point - self._drag[1]
        if self._drag[2]:
            scale = one.place.scale + (way.x() + way.y()) / (one.block.width + one.block.height)
            return one._replace(place=replace(one.place, scale=round(min(_MOST_SCALE, max(1.0, scale)), 2)))
        area = self.area_of(one).translated(way)
        own = [other.sheet for other in self.placed if other.topic == one.topic]
        sheet = min(max(int(area.center().y() // self._pitch), min(own)), max(own) + 1)
        return one._replace(
            place=replace(one.place, x=round(area.left(), 1), y=round(area.top() - sheet * self._pitch, 1)), sheet=sheet
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = self._under(self.scene_point(event)) if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)
        if self._drag:
            self._holders[self._drag[0]].setPen(hairline(CHOSEN, False))

    def _pans(self, event: QMouseEvent) -> bool:
        return self._drag is None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._drag:
            self._put(self._holders[self._drag[0]], self._dragged(self.scene_point(event)))
        else:
            under, shapes = self._under(self.scene_point(event)), Qt.CursorShape
            self.viewport().setCursor(
                shapes.ArrowCursor if not under else shapes.SizeFDiagCursor if under[2] else shapes.SizeAllCursor
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._drag:
            moved, self._drag = self._dragged(self.scene_point(event)), None
            self.rearranged.emit(moved)
