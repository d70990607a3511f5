"""The sheets as they will be printed. A block is moved by dragging it, and resized by its bottom right corner."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QGraphicsRectItem, QGraphicsScene

from reldesk.documents.layout.inks import in_black_and_white
from reldesk.documents.layout.sheets import Placed
from reldesk.drawing.shapes import Page, Shape
from reldesk.gui.canvas.marks import hairline
from reldesk.gui.widgets.painting import items
from reldesk.gui.widgets.theme import ALARM, CHOSEN
from reldesk.gui.widgets.zooming import ZoomingView

_BETWEEN_MM = 25.0
_CORNER_PX = 10
_MOST_SCALE = 6.0


class _Grip(NamedTuple):
    """Where the mouse takes hold of a block."""

    block_number: int
    point: QPointF
    is_corner: bool


class Preview(ZoomingView):
    """The sheets, one below another. It shows a block being dragged, and announces where it was dropped."""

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
        """From the top of one sheet to the top of the next, in mm."""
        self._drag: _Grip | None = None
        self._paper = QRectF()
        self.sheet_count = 0

    def area_of(self, placed: Placed) -> QRectF:
        box = placed.box
        return QRectF(box.left, box.top + placed.sheet * self._pitch, box.width, box.height)

    def show_sheets(
        self, frames: Sequence[Page], placed: Sequence[Placed], clashing: Collection[str], colour: bool
    ) -> None:
        pitch = frames[0].height + _BETWEEN_MM
        is_new_size = pitch != self._pitch
        self._pitch = pitch
        self._paper = QRectF(0, 0, frames[0].width, frames[0].height)
        self.sheet_count = len(frames)
        self.placed = placed
        self._drag = None

        # Blocks that have only moved are not drawn anew.
        drawn = (frames, [placement.block for placement in placed], colour)
        if drawn != self._drawn:
            self._drawn = drawn
            self._draw(frames, colour)

        for holder, placement in zip(self._holders, placed, strict=True):
            is_clashing = placement.block.key in clashing
            holder.setPen(hairline(ALARM, False, 2) if is_clashing else QPen(Qt.PenStyle.NoPen))
            self._put(holder, placement)
        if is_new_size:
            self.show_sheet(0)

    def _paper_of(self, sheet: int) -> QRectF:
        return self._paper.translated(0, sheet * self._pitch)

    def show_sheet(self, sheet: int) -> None:
        self.fit(self._paper_of(max(0, sheet)))

    def picture_of(self, sheet: int, most: QSize) -> QPixmap:
        paper = self._paper_of(sheet)
        picture = QPixmap(paper.size().toSize().scaled(most, Qt.AspectRatioMode.KeepAspectRatio))
        picture.fill(QColor("white"))
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._scene.render(painter, QRectF(picture.rect()), paper)
        return picture

    def _draw(self, frames: Sequence[Page], colour: bool) -> None:
        self._scene.clear()
        for sheet, page in enumerate(frames):
            paper = self._holder(page.width, page.height, page.shapes)
            paper.setBrush(QColor("white"))
            paper.setY(sheet * self._pitch)

        self._holders = []
        for placement in self.placed:
            block = placement.block
            shapes = block.shapes if colour else in_black_and_white(block.shapes)
            self._holders.append(self._holder(block.width, block.height, shapes))
        self._scene.setSceneRect(-40, -40, frames[0].width + 80, len(frames) * self._pitch + 120)

    def _holder(self, width: float, height: float, shapes: list[Shape]) -> QGraphicsRectItem:
        holder = self._scene.addRect(0, 0, width, height, QPen(Qt.PenStyle.NoPen))
        items(shapes, False, holder)
        return holder

    def _put(self, holder: QGraphicsRectItem, placed: Placed) -> None:
        holder.setPos(self.area_of(placed).topLeft())
        holder.setScale(placed.place.scale)

    def _under(self, point: QPointF) -> _Grip | None:
        """The topmost block at this point."""
        reach = _CORNER_PX / self.zoom
        for number in reversed(range(len(self.placed))):
            area = self.area_of(self.placed[number])
            is_corner = (area.bottomRight() - point).manhattanLength() < 2 * reach
            if is_corner or area.contains(point):
                return _Grip(number, point, is_corner)
        return None

    def _dragged(self, point: QPointF) -> Placed:
        """The gripped block, as it stands with the mouse at this point."""
        assert self._drag
        placed = self.placed[self._drag.block_number]
        shift = point - self._drag.point
        if self._drag.is_corner:
            return self._resized(placed, shift)
        return self._moved(placed, shift)

    def _resized(self, placed: Placed, shift: QPointF) -> Placed:
        growth = (shift.x() + shift.y()) / (placed.block.width + placed.block.height)
        scale = min(_MOST_SCALE, max(1.0, placed.place.scale + growth))
        return placed._replace(place=replace(placed.place, scale=round(scale, 2)))

    def _moved(self, placed: Placed, shift: QPointF) -> Placed:
        area = self.area_of(placed).translated(shift)

        # A block stays on the sheets of its topic, or begins one more after them.
        topic_sheets = [other.sheet for other in self.placed if other.topic == placed.topic]
        sheet = int(area.center().y() // self._pitch)
        sheet = max(sheet, min(topic_sheets))
        sheet = min(sheet, max(topic_sheets) + 1)

        top = area.top() - sheet * self._pitch
        place = replace(placed.place, x=round(area.left(), 1), y=round(top, 1))
        return placed._replace(place=place, sheet=sheet)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = self._under(self.scene_point(event)) if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)
        if self._drag:
            self._holders[self._drag.block_number].setPen(hairline(CHOSEN, False))

    def _pans(self, event: QMouseEvent) -> bool:
        return self._drag is None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        point = self.scene_point(event)
        if self._drag:
            self._put(self._holders[self._drag.block_number], self._dragged(point))
            return

        grip = self._under(point)
        if grip is None:
            cursor = Qt.CursorShape.ArrowCursor
        elif grip.is_corner:
            cursor = Qt.CursorShape.SizeFDiagCursor
        else:
            cursor = Qt.CursorShape.SizeAllCursor
        self.viewport().setCursor(cursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._drag:
            moved = self._dragged(self.scene_point(event))
            self._drag = None
            self.rearranged.emit(moved)
