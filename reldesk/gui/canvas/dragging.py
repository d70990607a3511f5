"""The gestures that begin on something: selecting, moving and stretching."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from reldesk.drawing.scheme.geometry import GRID_MM, terminals
from reldesk.editing import moving, placing
from reldesk.editing.selection import Selection, inside, wire_at
from reldesk.gui.canvas.gesture import Gesture, Ghost, paint_lead, snapped
from reldesk.gui.canvas.marks import hairline
from reldesk.gui.canvas.scene import XY, label_area
from reldesk.gui.widgets.theme import CHOSEN, faint, is_dark
from reldesk.i18n import tr
from reldesk.model.project import Element, Point, Project, Segment

if TYPE_CHECKING:
    from reldesk.gui.canvas.view import Canvas

_SLACK_PX = 4
_MOST_LEADS = 100


class Drag(Gesture):
    def __init__(self, canvas: "Canvas", at: XY) -> None:
        super().__init__(canvas)
        self.start = self.at = at
        self.has_begun = False

    @property
    def by(self) -> Point:
        return snapped((self.at[0] - self.start[0], self.at[1] - self.start[1])) if self.has_begun else (0, 0)

    def move(self, at: XY) -> None:
        self.at = at
        way = abs(at[0] - self.start[0]) + abs(at[1] - self.start[1])
        self.has_begun |= way * GRID_MM * self.canvas.zoom > _SLACK_PX

    def release(self, at: XY) -> bool:
        self.move(at)
        self.finish()
        return False

    def finish(self) -> None:
        raise NotImplementedError


class RubberBand(Drag):
    def finish(self) -> None:
        (left, right), (top, bottom) = (
            sorted(pair) for pair in zip(snapped(self.start), snapped(self.at), strict=True)
        )
        if self.has_begun:
            self.session.select(self.session.selection.joined(inside(self.session.project, (left, top, right, bottom))))

    def paint(self, painter: QPainter) -> None:
        painter.setPen(hairline(CHOSEN, is_dark(), 1))
        painter.setBrush(faint(CHOSEN, 30))
        painter.drawRect(QRectF(QPointF(*self.start) * GRID_MM, QPointF(*self.at) * GRID_MM))


class Moving(Drag):
    def __init__(self, canvas: "Canvas", at: XY, hit: Selection) -> None:
        super().__init__(canvas, at)
        self._hit, self._project, self._selection = hit, self.session.project, self.session.selection

    @cached_property
    def _move(self) -> moving.Move:
        return moving.Move(self._project, self._selection)

    @cached_property
    def _fragment(self) -> Project:
        chosen = self._selection
        notes = tuple(self._project.notes[place] for place in chosen.notes)
        return Project(
            elements=tuple(chosen.chosen(self._project)), wires=(*self._move.carried, *chosen.wires), notes=notes
        )

    @cached_property
    def _ghost(self) -> Ghost:
        return Ghost(self._fragment)

    @cached_property
    def _magnet(self) -> tuple[placing.Magnet, list[Segment]]:
        """Only what is joined to nothing is drawn to other ends."""
        free = [] if self._move.leads else placing.contacts(self._fragment)
        return placing.Magnet(self.canvas.scheme.diagram.wiring, self._selection), free

    def _shift(self) -> Point:
        (dx, dy), (magnet, ends) = self.by, self._magnet
        px, py = magnet.pull([moving.carried_wire(end, moving.shift(dx, dy)) for end in ends[:24]])
        return dx + px, dy + py

    def _splice(self) -> tuple[Element, Segment] | None:
        first, *others = self._fragment.elements or (None,)
        if not first or others or not placing.is_device(first):
            return None
        is_free = set(terminals(first)) <= set(self.canvas.scheme.loose_ends)
        wire = wire_at(self._project, *self.at, self.canvas.reach) if is_free else None
        return (first, wire) if wire else None

    def finish(self) -> None:
        if self.by == (0, 0):
            self.session.select(self._selection if self.has_begun else self._hit)
        elif splice := self._splice():
            self.session.edit(tr("Move"), lambda project: placing.moved_into(project, *splice, snapped(self.at)))
        else:
            self.session.edit(tr("Move"), lambda project: moving.moved(project, self._selection, *self._shift()))

    def paint(self, painter: QPainter) -> None:
        if self.by == (0, 0):
            return
        if splice := self._splice():
            Ghost(Project(elements=(placing.aligned(*splice, snapped(self.at)),))).paint(painter, (0, 0))
            return
        dx, dy = self._shift()
        self._ghost.paint(painter, (dx, dy))
        for (x, y), fixed in self._move.leads[:_MOST_LEADS]:
            paint_lead(painter, [(x + dx, y + dy), (x + dx, fixed[1]), fixed])


class MovingLabel(Drag):
    def __init__(self, canvas: "Canvas", at: XY, element: Element) -> None:
        super().__init__(canvas, at)
        self._element = element

    def finish(self) -> None:
        self.session.edit(tr("Move label"), lambda project: moving.label_moved(project, self._element, *self.by))

    def paint(self, painter: QPainter) -> None:
        painter.setPen(hairline(CHOSEN, is_dark(), 1, Qt.PenStyle.DashLine))
        painter.setBrush(faint(CHOSEN, 30))
        painter.drawRect(label_area(self._element).translated(QPointF(*self.by) * GRID_MM))


class Stretching(Drag):
    def __init__(self, canvas: "Canvas", at: XY, element: Element, handle: int) -> None:
        super().__init__(canvas, at)
        self._held = element, handle

    def finish(self) -> None:
        if self.has_begun:
            self.session.edit(tr("Stretch"), lambda project: moving.stretched(project, *self._held, snapped(self.at)))

    def paint(self, painter: QPainter) -> None:
        element = moving.stretched_element(*self._held, snapped(self.at))
        Ghost(Project(elements=(element,)), labelled=False).paint(painter, (0, 0))
