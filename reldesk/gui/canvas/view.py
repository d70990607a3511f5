"""The canvas: it paints the diagram, and hands the mouse to a gesture."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QCursor,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)

from reldesk.drawing.scheme.geometry import GRID_MM
from reldesk.editing.moving import moved
from reldesk.editing.selection import Selection, around, extent
from reldesk.gui.canvas.adding import part_gesture
from reldesk.gui.canvas.gesture import Gesture
from reldesk.gui.canvas.grid import paint_grid
from reldesk.gui.canvas.in_place import InPlace
from reldesk.gui.canvas.layers import Layers, scale_to_millimetres
from reldesk.gui.canvas.marks import Marks, MarksPainter
from reldesk.gui.canvas.pointer import gesture_at, loose_end_at, thing_at
from reldesk.gui.canvas.scene import XY, SchemeScene, rectangle_of
from reldesk.gui.session import Session
from reldesk.gui.widgets.theme import is_dark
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
"""The room to scroll to on each side of the diagram."""
_LEAST_REACH_STEPS = 0.6
_LEAST_REACH_PX = 5
_READABLE_ZOOM = 1.5


class Canvas(ZoomingView):
    """Where the scheme is drawn and edited."""

    gesture_changed = Signal()
    activated = Signal()
    """The selection has been double-clicked, and is nothing that is edited in place."""
    menu_asked = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        self.session = session
        self.scheme = SchemeScene()
        self.marks = Marks()
        self.gesture: Gesture | None = None
        self.shows_grid = True
        self._layers = Layers()
        self._was_press_for_gesture = False
        self._is_gesture_ending = False

        super().__init__(self.scheme)
        self.scheme.setParent(self)
        self.in_place = InPlace(self, self.scheme, session)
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
        return max(_LEAST_REACH_STEPS, _LEAST_REACH_PX / self.zoom / GRID_MM)

    def activate_selection(self) -> None:
        self.activated.emit()

    def begin(self, gesture: Gesture | None) -> None:
        """Drops the present gesture, if any, for this one."""
        self.gesture = gesture
        self._show_cross(gesture is not None and gesture.hint != "")
        # The palette clears the status bar as the pointer leaves it, so the canvas says the hint again.
        self.setStatusTip(gesture.hint if gesture else "")
        self.viewport().update()
        self.gesture_changed.emit()

    def _show_cross(self, shown: bool) -> None:
        self.viewport().setCursor(Qt.CursorShape.CrossCursor if shown else Qt.CursorShape.ArrowCursor)

    def follow_pointer(self) -> None:
        """Brings a gesture that a key has begun to the pointer, before the mouse moves."""
        if self.gesture and self.viewport().underMouse():
            pointer = self.viewport().mapFromGlobal(QCursor.pos())
            self.gesture.move(self._grid_point(QPointF(pointer)))

    def mark(self, **changes: Any) -> None:
        """Replaces the named fields of ``marks``."""
        self.marks = replace(self.marks, **changes)
        self._layers.outdate_marks()
        self.viewport().update()

    def show_grid(self, shown: bool) -> None:
        self.shows_grid = shown
        self._layers.outdate_diagram()
        self.viewport().update()

    def fit_all(self) -> None:
        area = self.scheme.itemsBoundingRect()
        self.fit(_EMPTY_SHEET if area.isEmpty() else area.adjusted(-4, 0, 4, 8))

    def reveal(self, ids: Collection[str]) -> None:
        """Brings these elements into view, unless they can be read there already."""
        elements = [self.scheme.elements[label] for label in ids if label in self.scheme.elements]
        if not elements:
            return
        area = rectangle_of(around([extent(element) for element in elements]), 6)
        if self.zoom < _READABLE_ZOOM or not self._seen().contains(area):
            self.fit(area.adjusted(-40, -30, 40, 30))

    def _refresh(self) -> None:
        # A change from elsewhere, such as an undo in the middle of a drag, outdates the gesture.
        if self.gesture and not self._is_gesture_ending:
            self.begin(None)
        changed = self.scheme.show(self.session.project, is_dark())

        # The scrolled area only grows, so that the view does not jump after an edit.
        needed = changed.adjusted(-_MARGIN_MM, -_MARGIN_MM, _MARGIN_MM, _MARGIN_MM)
        self.setSceneRect(self.sceneRect().united(needed))
        self._layers.outdate_part(changed)
        self.viewport().update()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._layers.outdate_diagram()
            self._refresh()

    def _seen(self) -> QRectF:
        return self.mapToScene(self.viewport().rect()).boundingRect()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self.shows_grid:
            paint_grid(painter, rect, self.zoom, is_dark())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Three layers: the diagram, the marks, the gesture."""
        picture = self._layers.picture(self, self._paint_marks)
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, picture)
            if self.gesture:
                scale_to_millimetres(painter, self)
                self.gesture.paint(painter)

    def _paint_marks(self, painter: QPainter) -> None:
        MarksPainter(painter, self.scheme, self._seen(), is_dark()).paint(self.marks, self.session.selection)

    def _set_zoom(self, zoom: float) -> None:
        super()._set_zoom(zoom)
        self.in_place.follow_view()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.in_place.follow_view()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.in_place.follow_view()

    def _grid_point(self, position: QPointF) -> XY:
        point = self.to_millimetres(position)
        return point.x() / GRID_MM, point.y() / GRID_MM

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self.stop_fitting()
        at = self._grid_point(event.position())
        self._was_press_for_gesture = self.gesture is not None
        if not self.in_place.keep():
            # What has been typed is refused, and waits to be put right or dropped.
            self.in_place.box.field.setFocus()
        elif event.button() == Qt.MouseButton.LeftButton:
            if self.gesture:
                self.gesture.press(at)
            else:
                self.begin(gesture_at(self, at, adding=bool(event.modifiers() & _ADDING)))
        elif event.button() == Qt.MouseButton.RightButton:
            if self.gesture:
                self.begin(None)
            else:
                self._ask_menu(at, event.globalPosition().toPoint())

    def _ask_menu(self, at: XY, screen_point: QPoint) -> None:
        clicked = thing_at(self, at)
        if clicked and not self.session.selection.holds(clicked):
            self.session.select(clicked)
        self.menu_asked.emit(screen_point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers() & _ADDING
        # A part that is put down with a double click must not be opened by the second half of it.
        if self.gesture or self._was_press_for_gesture or self.in_place.entry or not is_plain:
            self.mousePressEvent(event)
        elif self.in_place.double_click(self._grid_point(event.position()), self.reach):
            self.stop_fitting()
        elif self.session.selection.is_empty:
            self.mousePressEvent(event)
        else:
            self.activate_selection()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at = self._grid_point(event.position())
        if self.gesture:
            self._scroll_towards(event.position().toPoint())
            self.gesture.move(at)
            self.viewport().update()
        else:
            self._show_cross(loose_end_at(self, at) is not None)

    def _scroll_towards(self, pointer: QPoint) -> None:
        """A drag beyond the edge scrolls the view: the further, the faster."""
        viewport = self.viewport().rect()
        if viewport.contains(pointer):
            return
        edge_x = min(max(pointer.x(), 0), viewport.right())
        edge_y = min(max(pointer.y(), 0), viewport.bottom())
        self.pan((QPoint(edge_x, edge_y) - pointer) / 3)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._release(event.position())

    def _release(self, position: QPointF) -> None:
        goes_on = False
        self._is_gesture_ending = True
        try:
            if self.gesture:
                goes_on = self.gesture.release(self._grid_point(position))
        finally:
            self._is_gesture_ending = False
            if not goes_on:
                self.begin(None)
            self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        selection = self.session.selection
        if event.key() == Qt.Key.Key_Escape:
            # The first Esc drops the gesture, and the next one the selection.
            if self.gesture is None:
                self.session.select(Selection())
            self.begin(None)
        elif event.key() in _ARROWS and not selection.is_empty:
            dx, dy = _ARROWS[event.key()]
            self.session.edit(tr("Move"), lambda project: moved(project, selection, dx, dy))
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(PART_MIME))
        if event.isAccepted():
            part_name = bytes(event.mimeData().data(PART_MIME).data()).decode()
            self.begin(part_gesture(self, part_name, repeats=False))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        if self.gesture:
            self.gesture.move(self._grid_point(event.position()))
            self.viewport().update()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.begin(None)

    def dropEvent(self, event: QDropEvent) -> None:
        self.stop_fitting()
        self._release(event.position())
        self.setFocus()
        event.accept()
