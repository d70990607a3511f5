"""The canvas: it paints the diagram, and hands the mouse to a gesture."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QCursor,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
)

from reldesk.drawing.scheme.geometry import GRID_MM
from reldesk.drawing.shapes import PAPER
from reldesk.editing.moving import handles, moved
from reldesk.editing.parts import fragment_of
from reldesk.editing.selection import Selection, around, element_at, extent, wire_at
from reldesk.gui.canvas.adding import Placing, Wiring
from reldesk.gui.canvas.dragging import Moving, MovingLabel, RubberBand, Stretching
from reldesk.gui.canvas.gesture import Gesture
from reldesk.gui.canvas.marks import Marks, MarksPainter
from reldesk.gui.canvas.scene import XY, SchemeScene, rectangle_of
from reldesk.gui.session import Session
from reldesk.gui.widgets.theme import is_dark, on_screen
from reldesk.gui.widgets.zooming import ZoomingView
from reldesk.i18n import tr
from reldesk.model.project import Point

PART_MIME = "application/x-reldesk-part"
_ARROWS: dict[int, Point] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_EMPTY_SHEET = QRectF(0, 0, 200, 130)
_MARGIN_MM = 3000.0


class Canvas(ZoomingView):
    """The diagram and its marks are kept as pictures, so a gesture costs the same in a scheme of any size."""

    gesture_changed = Signal()
    activated = Signal()
    """The selection has been double-clicked."""
    menu_asked = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        self.session, self.scheme = session, SchemeScene()
        self.marks = Marks()
        self.gesture: Gesture | None = None
        self.shows_grid = True
        self._plain: tuple[object, QPixmap] | None = None
        self._marked: QPixmap | None = None
        self._is_ending = False
        super().__init__(self.scheme)
        self.scheme.setParent(self)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setMouseTracking(True)
        self.setAcceptDrops(True)
        session.changed.connect(self._refresh)
        session.selected.connect(self.mark)
        session.opened.connect(self.fit_all)
        self._refresh()

    @property
    def reach(self) -> float:
        """How far from a thing, in grid steps, the pointer still means it."""
        return max(0.6, 5 / self.zoom / GRID_MM)

    def begin(self, gesture: Gesture | None) -> None:
        self.gesture = gesture
        self.viewport().setCursor(
            Qt.CursorShape.CrossCursor if gesture and gesture.hint else Qt.CursorShape.ArrowCursor
        )
        self.viewport().update()
        self.gesture_changed.emit()

    def follow_pointer(self) -> None:
        if self.gesture and self.viewport().underMouse():
            self.gesture.move(self._grid_point(QPointF(self.viewport().mapFromGlobal(QCursor.pos()))))

    def mark(self, **changes: Any) -> None:
        self.marks, self._marked = replace(self.marks, **changes), None
        self.viewport().update()

    def show_grid(self, shown: bool) -> None:
        self.shows_grid, self._plain = shown, None
        self.viewport().update()

    def fit_all(self) -> None:
        area = self.scheme.itemsBoundingRect()
        self.fit(_EMPTY_SHEET if area.isEmpty() else area.adjusted(-4, 0, 4, 8))

    def reveal(self, ids: Collection[str]) -> None:
        if chosen := [self.scheme.elements[label] for label in ids if label in self.scheme.elements]:
            area = rectangle_of(around([extent(element) for element in chosen]), 6)
            if self.zoom < 1.5 or not self._seen().contains(area):
                self.fit(area.adjusted(-40, -30, 40, 30))

    def _refresh(self) -> None:
        if self.gesture and not self._is_ending:  # such as an undo in the middle of a drag
            self.begin(None)
        self.scheme.show(self.session.project, is_dark())
        margin = _MARGIN_MM
        self.setSceneRect(self.sceneRect() | self.scheme.itemsBoundingRect().adjusted(-margin, -margin, margin, margin))
        self._plain = None
        self.viewport().update()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()

    def _seen(self) -> QRectF:
        return self.mapToScene(self.viewport().rect()).boundingRect()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        step = 2 * GRID_MM * 2 ** max(0, math.ceil(math.log2(12 / (2 * GRID_MM * self.zoom))))
        xs = [place * step for place in range(int(rect.left() // step), int(rect.right() // step) + 2)]
        ys = [place * step for place in range(int(rect.top() // step), int(rect.bottom() // step) + 2)]
        if self.shows_grid:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(QPen(QColor("#2a2c30" if is_dark() else "#f0f1f4"), 0))
            painter.drawLines([QLineF(x, ys[0], x, ys[-1]) for x in xs] + [QLineF(xs[0], y, xs[-1], y) for y in ys])
            painter.restore()

    def paintEvent(self, event: QPaintEvent) -> None:
        room, ratio = self.viewport().rect(), self.devicePixelRatioF()
        view = self.viewportTransform(), room, ratio
        if self._plain is None or self._plain[0] != view:
            self._plain, self._marked = (view, QPixmap(room.size() * ratio)), None
            self._plain[1].setDevicePixelRatio(ratio)
            self._plain[1].fill(on_screen(PAPER, is_dark()))
            with QPainter(self._plain[1]) as painter:
                painter.setRenderHints(self.renderHints())
                self.render(painter, QRectF(room), room)
        if self._marked is None:
            self._marked = self._plain[1].copy()
            with QPainter(self._marked) as painter:
                self._scale(painter)
                MarksPainter(painter, self.scheme, self._seen(), is_dark()).paint(self.marks, self.session.selection)
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._marked)
            if self.gesture:
                self._scale(painter)
                self.gesture.paint(painter)

    def _scale(self, painter: QPainter) -> None:
        painter.setRenderHints(self.renderHints())
        painter.setTransform(self.viewportTransform())

    def _grid_point(self, position: QPointF) -> XY:
        point = self.viewportTransform().inverted()[0].map(position)
        return point.x() / GRID_MM, point.y() / GRID_MM

    def _is_at(self, point: Point, at: XY) -> bool:
        return self.zoom > 1.2 and max(abs(point[0] - at[0]), abs(point[1] - at[1])) <= self.reach

    def _loose_end(self, at: XY) -> Point | None:
        return next((end for end in self.scheme.loose_ends if self._is_at(end, at)), None)

    def _hit(self, at: XY) -> Selection | None:
        project = self.session.project
        if element := element_at(project, *at, self.reach):
            return Selection.of(element.id)
        wire = wire_at(project, *at, self.reach)
        return Selection(wires=frozenset([wire])) if wire else self.scheme.note_at(at)

    def _gesture_at(self, at: XY, adding: bool) -> Gesture | None:
        session, selection = self.session, self.session.selection
        for element in selection.chosen(session.project) if len(selection.elements) == 1 else ():
            for handle, point in enumerate(handles(element)):
                if self._is_at(point, at):
                    return Stretching(self, at, element, handle)
        if end := self._loose_end(at):
            return Wiring(self, end)
        hit = self._hit(at)
        labelled = None if hit else self.scheme.label_at(at)
        hit = Selection.of(labelled.id) if labelled else hit
        if hit is None:
            session.select(selection if adding else Selection())
            return RubberBand(self, at)
        if adding:
            session.select(selection.toggled(hit))
            return None
        session.select(selection if selection.holds(hit) and not labelled else hit)
        return MovingLabel(self, at, labelled) if labelled else Moving(self, at, hit)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._fitted = None
        at = self._grid_point(event.position())
        if event.button() == Qt.MouseButton.LeftButton:
            if self.gesture:
                self.gesture.press(at)
            else:
                self.begin(self._gesture_at(at, bool(event.modifiers() & _ADDING)))
        elif event.button() == Qt.MouseButton.RightButton:
            if self.gesture:
                self.begin(None)
            else:
                if (hit := self._hit(at)) and not self.session.selection.holds(hit):
                    self.session.select(hit)
                self.menu_asked.emit(event.globalPosition().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.gesture or event.button() != Qt.MouseButton.LeftButton or self.session.selection.is_empty:
            self.mousePressEvent(event)
        else:
            self.activated.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at, room, position = self._grid_point(event.position()), self.viewport().rect(), event.position().toPoint()
        if self.gesture:
            if not room.contains(position):
                within = QPoint(min(max(position.x(), 0), room.right()), min(max(position.y(), 0), room.bottom()))
                self.pan((within - position) / 3)
            self.gesture.move(at)
            self.viewport().update()
        else:
            self.viewport().setCursor(Qt.CursorShape.CrossCursor if self._loose_end(at) else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._release(event.position())

    def _release(self, position: QPointF) -> None:
        gesture, goes_on = self.gesture, False
        self._is_ending = True
        try:
            goes_on = bool(gesture and gesture.release(self._grid_point(position)))
        finally:
            self._is_ending = False
            if not goes_on:
                self.begin(None)
            self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        selection = self.session.selection
        if event.key() == Qt.Key.Key_Escape:
            self.session.select(selection if self.gesture else Selection())
            self.begin(None)
        elif event.key() in _ARROWS and not selection.is_empty:
            self.session.edit(tr("Move"), lambda project: moved(project, selection, *_ARROWS[event.key()]))
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(PART_MIME))
        if event.isAccepted():
            self.begin(
                Placing(self, fragment_of(bytes(event.mimeData().data(PART_MIME).data()).decode()), repeats=False)
            )

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if self.gesture:
            self.gesture.move(self._grid_point(event.position()))
            self.viewport().update()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.begin(None)

    def dropEvent(self, event: QDropEvent) -> None:
        self._fitted = None
        self._release(event.position())
        self.setFocus()
        event.accept()
