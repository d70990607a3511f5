"""The canvas: it paints the diagram, and hands the mouse to a gesture."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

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
    QPixmap,
    QTransform,
)

from reldesk.drawing.scheme.geometry import GRID_MM
from reldesk.drawing.shapes import PAPER
from reldesk.editing.moving import handles, moved
from reldesk.editing.selection import Selection, around, element_at, extent, wire_at
from reldesk.gui.canvas.adding import Wiring, part_gesture
from reldesk.gui.canvas.dragging import Moving, MovingLabel, RubberBand, Stretching
from reldesk.gui.canvas.gesture import Gesture, steps_apart
from reldesk.gui.canvas.grid import paint_grid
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
"""The room to scroll to on each side of the diagram."""
_LEAST_REACH_STEPS = 0.6
_LEAST_REACH_PX = 5
_POINTING_ZOOM = 1.2
"""Up to this zoom, handles and terminals are too small to be meant."""
_READABLE_ZOOM = 1.5


class _Outlook(NamedTuple):
    """How the diagram is looked at. Its kept pictures are good while this stays the same."""

    transform: QTransform
    viewport: QRect
    pixel_ratio: float


class Canvas(ZoomingView):
    """Where the scheme is drawn and edited.

    The diagram and its marks are kept as pictures, so a gesture costs the same in a scheme of any size.
    """

    gesture_changed = Signal()
    activated = Signal()
    """The selection has been double-clicked."""
    menu_asked = Signal(QPoint)

    def __init__(self, session: Session) -> None:
        self.session = session
        self.scheme = SchemeScene()
        self.marks = Marks()
        self.gesture: Gesture | None = None
        self.shows_grid = True
        self._outlook: _Outlook | None = None
        self._diagram_picture: QPixmap | None = None
        self._marked_picture: QPixmap | None = None
        self._is_gesture_ending = False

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
        return max(_LEAST_REACH_STEPS, _LEAST_REACH_PX / self.zoom / GRID_MM)

    def activate_selection(self) -> None:
        self.activated.emit()

    def begin(self, gesture: Gesture | None) -> None:
        """Drops the present gesture, if any, for this one."""
        self.gesture = gesture
        self._show_cross(gesture is not None and gesture.hint != "")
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
        self._marked_picture = None
        self.viewport().update()

    def show_grid(self, shown: bool) -> None:
        self.shows_grid = shown
        self._diagram_picture = None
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
        self.scheme.show(self.session.project, is_dark())

        # The scrolled area only grows, so that the view does not jump after an edit.
        needed = self.scheme.itemsBoundingRect().adjusted(-_MARGIN_MM, -_MARGIN_MM, _MARGIN_MM, _MARGIN_MM)
        self.setSceneRect(self.sceneRect().united(needed))
        self._diagram_picture = None
        self.viewport().update()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()

    def _seen(self) -> QRectF:
        return self.mapToScene(self.viewport().rect()).boundingRect()

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self.shows_grid:
            paint_grid(painter, rect, self.zoom, is_dark())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Three layers, each painted anew only when it has changed: the diagram, the marks, the gesture."""
        outlook = _Outlook(self.viewportTransform(), self.viewport().rect(), self.devicePixelRatioF())
        if self._diagram_picture is None or outlook != self._outlook:
            self._outlook = outlook
            self._diagram_picture = self._picture_of_diagram(outlook)
            self._marked_picture = None
        if self._marked_picture is None:
            self._marked_picture = self._with_marks(self._diagram_picture)

        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._marked_picture)
            if self.gesture:
                self._scale_to_millimetres(painter)
                self.gesture.paint(painter)

    def _picture_of_diagram(self, outlook: _Outlook) -> QPixmap:
        picture = QPixmap(outlook.viewport.size() * outlook.pixel_ratio)
        picture.setDevicePixelRatio(outlook.pixel_ratio)
        picture.fill(on_screen(PAPER, is_dark()))
        with QPainter(picture) as painter:
            painter.setRenderHints(self.renderHints())
            self.render(painter, QRectF(outlook.viewport), outlook.viewport)
        return picture

    def _with_marks(self, diagram_picture: QPixmap) -> QPixmap:
        picture = diagram_picture.copy()
        with QPainter(picture) as painter:
            self._scale_to_millimetres(painter)
            MarksPainter(painter, self.scheme, self._seen(), is_dark()).paint(self.marks, self.session.selection)
        return picture

    def _scale_to_millimetres(self, painter: QPainter) -> None:
        painter.setRenderHints(self.renderHints())
        painter.setTransform(self.viewportTransform())

    def _grid_point(self, position: QPointF) -> XY:
        point = self.to_millimetres(position)
        return point.x() / GRID_MM, point.y() / GRID_MM

    def _is_pointed_at(self, point: Point, at: XY) -> bool:
        return self.zoom > _POINTING_ZOOM and steps_apart(point, at) <= self.reach

    def _loose_end_at(self, at: XY) -> Point | None:
        return next((end for end in self.scheme.loose_ends if self._is_pointed_at(end, at)), None)

    def _thing_at(self, at: XY) -> Selection | None:
        """An element, or else a wire, or else a note."""
        project = self.session.project
        if element := element_at(project, *at, self.reach):
            return Selection.of(element.id)
        if wire := wire_at(project, *at, self.reach):
            return Selection(wires=frozenset([wire]))
        return self.scheme.note_at(at)

    def _stretching_at(self, at: XY) -> Stretching | None:
        """If the pointer is on a handle of the one selected element."""
        selection = self.session.selection
        if len(selection.elements) != 1:
            return None
        for element in selection.chosen(self.session.project):
            for handle, point in enumerate(handles(element)):
                if self._is_pointed_at(point, at):
                    return Stretching(self, at, element, handle)
        return None

    def _gesture_at(self, at: XY, adding: bool) -> Gesture | None:
        """What a press of the left button selects and begins. ``adding`` is with Shift or Ctrl held."""
        # The smallest targets come first.
        if stretching := self._stretching_at(at):
            return stretching
        if end := self._loose_end_at(at):
            return Wiring(self, end)

        clicked = self._thing_at(at)
        label_owner = self.scheme.label_at(at) if clicked is None else None
        if label_owner:
            clicked = Selection.of(label_owner.id)

        selection = self.session.selection
        if clicked is None:
            if not adding:
                self.session.select(Selection())
            return RubberBand(self, at)
        if adding:
            self.session.select(selection.toggled(clicked))
            return None
        if label_owner:
            self.session.select(clicked)
            return MovingLabel(self, at, label_owner)

        # A press on a part of the selection drags the whole of it.
        if not selection.holds(clicked):
            self.session.select(clicked)
        return Moving(self, at, clicked)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self.stop_fitting()
        at = self._grid_point(event.position())
        if event.button() == Qt.MouseButton.LeftButton:
            if self.gesture:
                self.gesture.press(at)
            else:
                self.begin(self._gesture_at(at, adding=bool(event.modifiers() & _ADDING)))
        elif event.button() == Qt.MouseButton.RightButton:
            if self.gesture:
                self.begin(None)
            else:
                self._ask_menu(at, event.globalPosition().toPoint())

    def _ask_menu(self, at: XY, screen_point: QPoint) -> None:
        clicked = self._thing_at(at)
        if clicked and not self.session.selection.holds(clicked):
            self.session.select(clicked)
        self.menu_asked.emit(screen_point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.gesture or event.button() != Qt.MouseButton.LeftButton or self.session.selection.is_empty:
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
            self._show_cross(self._loose_end_at(at) is not None)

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
