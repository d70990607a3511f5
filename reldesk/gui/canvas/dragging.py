"""The gestures that begin on something: selecting, moving and stretching."""

from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from reldesk.drawing.scheme.geometry import GRID_MM, terminals
from reldesk.editing import moving, placing
from reldesk.editing.hanging import with_circuits
from reldesk.editing.parts import with_joined_voltages
from reldesk.editing.selection import Selection, inside, wire_at
from reldesk.editing.touching import Joint, joint_at
from reldesk.gui.canvas.gesture import MOST_MAGNETIC_ENDS, Gesture, Ghost, Surface, paint_lead, snapped
from reldesk.gui.canvas.marks import hairline
from reldesk.gui.canvas.scene import XY, label_area
from reldesk.gui.widgets.theme import CHOSEN, faint, is_dark
from reldesk.i18n import tr
from reldesk.model.project import Element, Point, Project, Segment

_SLACK_PX = 4
"""A hand that shakes by no more than this has only clicked."""
_MOST_LEADS = 100


class Drag(Gesture):
    """A gesture that lasts from the press of the button to its release."""

    def __init__(self, canvas: Surface, at: XY) -> None:
        super().__init__(canvas)
        self.start = at
        self.at = at
        self.has_begun = False

    @property
    def by(self) -> Point:
        """How far the pointer has been dragged, in whole grid steps."""
        return snapped(self._offset()) if self.has_begun else (0, 0)

    def _offset(self) -> XY:
        return self.at[0] - self.start[0], self.at[1] - self.start[1]

    def move(self, at: XY) -> None:
        self.at = at
        dx, dy = self._offset()
        pixels = (abs(dx) + abs(dy)) * GRID_MM * self.canvas.zoom
        if pixels > _SLACK_PX:
            self.has_begun = True

    def release(self, at: XY) -> bool:
        self.move(at)
        self.finish()
        return False

    def finish(self) -> None:
        raise NotImplementedError


class RubberBand(Drag):
    """Adds what lies inside a rectangle to the selection."""

    def finish(self) -> None:
        if not self.has_begun:
            return
        x1, y1 = snapped(self.start)
        x2, y2 = snapped(self.at)
        area = (min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))
        enclosed = inside(self.session.project, area)
        self.session.select(self.session.selection.joined(enclosed))

    def paint(self, painter: QPainter) -> None:
        painter.setPen(hairline(CHOSEN, is_dark(), 1))
        painter.setBrush(faint(CHOSEN, 30))
        painter.drawRect(QRectF(QPointF(*self.start) * GRID_MM, QPointF(*self.at) * GRID_MM))


class _Splice(NamedTuple):
    """A device, and the wire or the joint that it would be cut into."""

    device: Element
    wire: Segment | Joint


class Moving(Drag):
    """Moves the selection, with its wires following. A mere click selects only what was clicked."""

    def __init__(self, canvas: Surface, at: XY, clicked: Selection) -> None:
        super().__init__(canvas, at)
        self._clicked = clicked
        self._project = self.session.project
        self._selection = self.session.selection

    # These are worked out at first need, because most presses are only clicks.

    @cached_property
    def _move(self) -> moving.Move:
        return moving.Move(self._project, with_circuits(self._project, self._selection))

    @cached_property
    def _fragment(self) -> Project:
        return Project(
            elements=tuple(self._move.selection.chosen(self._project)),
            wires=(*self._move.carried, *self._selection.wires),
            notes=tuple(self._project.notes[place] for place in self._selection.notes),
        )

    @cached_property
    def _ghost(self) -> Ghost:
        return Ghost(self._fragment)

    @cached_property
    def _magnet(self) -> placing.Magnet:
        return placing.Magnet(self.canvas.scheme.diagram.wiring, self._move.selection)

    @cached_property
    def _magnetic_ends(self) -> list[Segment]:
        """Only what is joined to nothing is drawn to other ends."""
        if self._move.leads:
            return []
        return placing.contacts(self._fragment)[:MOST_MAGNETIC_ENDS]

    def _shift(self) -> Point:
        """The drag, and the magnet's pull on top of it."""
        dx, dy = self.by
        dragged_ends = [moving.carried_wire(end, moving.shift(dx, dy)) for end in self._magnetic_ends]
        pull_x, pull_y = self._magnet.pull(dragged_ends)
        return dx + pull_x, dy + pull_y

    def _splice(self) -> _Splice | None:
        """A single device that is joined to nothing goes into the wire or the joint under the pointer."""
        if len(self._fragment.elements) != 1:
            return None
        device = self._fragment.elements[0]
        if not placing.is_device(device):
            return None
        if not set(terminals(device)).issubset(self.canvas.scheme.loose_ends):
            return None
        wire = wire_at(self._project, *self.at, self.canvas.reach)
        if wire:
            return _Splice(device, wire)
        joint = joint_at(self.canvas.scheme.diagram.wiring, snapped(self.at))
        return _Splice(device, joint) if joint else None

    def finish(self) -> None:
        if self.by == (0, 0):
            self.session.select(self._selection if self.has_begun else self._clicked)
        else:
            self.session.edit(tr("Move"), lambda project: with_joined_voltages(project, self._moved(project)))

    def _moved(self, project: Project) -> Project:
        if splice := self._splice():
            return placing.moved_into(project, splice.device, splice.wire, snapped(self.at))
        return moving.moved(project, self._selection, *self._shift())

    def paint(self, painter: QPainter) -> None:
        if self.by == (0, 0):
            return
        if splice := self._splice():
            wire = splice.wire.outline(splice.device) if isinstance(splice.wire, Joint) else splice.wire
            device = placing.aligned(splice.device, wire, snapped(self.at))
            Ghost(Project(elements=(device,))).paint(painter)
            return

        dx, dy = self._shift()
        self._ghost.paint(painter, (dx, dy))
        for (x, y), fixed_end in self._move.leads[:_MOST_LEADS]:
            moved_end = (x + dx, y + dy)
            corner = (x + dx, fixed_end[1])
            paint_lead(painter, [moved_end, corner, fixed_end])


class MovingLabel(Drag):
    """Moves an element's label, and leaves the element where it is."""

    def __init__(self, canvas: Surface, at: XY, element: Element) -> None:
        super().__init__(canvas, at)
        self._element = element

    def finish(self) -> None:
        # A mere click on a label that has stepped aside must not fix it there.
        if self.by != (0, 0):
            self.session.edit(tr("Move label"), lambda project: moving.label_moved(project, self._element, *self.by))

    def paint(self, painter: QPainter) -> None:
        painter.setPen(hairline(CHOSEN, is_dark(), 1, Qt.PenStyle.DashLine))
        painter.setBrush(faint(CHOSEN, 30))
        painter.drawRect(label_area(self._element).translated(QPointF(*self.by) * GRID_MM))


class Stretching(Drag):
    """Changes an element's length by one of its handles."""

    def __init__(self, canvas: Surface, at: XY, element: Element, handle: int) -> None:
        super().__init__(canvas, at)
        self._element = element
        self._handle = handle

    def finish(self) -> None:
        if self.has_begun:
            end = snapped(self.at)
            self.session.edit(
                tr("Stretch"), lambda project: moving.stretched(project, self._element, self._handle, end)
            )

    def paint(self, painter: QPainter) -> None:
        element = moving.stretched_element(self._element, self._handle, snapped(self.at))
        Ghost(Project(elements=(element,)), labelled=False).paint(painter)
