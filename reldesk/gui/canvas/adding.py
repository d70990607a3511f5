"""The gestures that add something: placing a fragment, and drawing a wire."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QPainter

from reldesk.drawing.scheme.geometry import busbar, distance, placement
from reldesk.editing import placing
from reldesk.editing.connections import wired
from reldesk.editing.moving import carried_wire, quarter_turn, shift
from reldesk.editing.selection import Selection, element_at, on_wire, wire_at
from reldesk.gui.canvas.gesture import Gesture, Ghost, paint_contact, paint_lead, snapped
from reldesk.gui.canvas.scene import XY
from reldesk.i18n import tr
from reldesk.model.project import Element, Point, Project, Segment

if TYPE_CHECKING:
    from reldesk.gui.canvas.view import Canvas


class Placing(Gesture):
    def __init__(self, canvas: "Canvas", fragment: Project, *, repeats: bool) -> None:
        super().__init__(canvas)
        self.hint = tr("Click to place. R turns; Esc or the right button ends. A device dropped on a wire splices in.")
        self._repeats = repeats
        self._at: XY | None = None
        self._hold(fragment)

    def _hold(self, fragment: Project) -> None:
        """By the middle of its axis, so that a device stands where the pointer is."""
        left, top, right, bottom = placing.area_of(fragment)
        x, y = (left + right) // 2, (top + bottom) // 2
        if len(fragment.elements) == 1 and len(fragment.elements[0].nodes) == 3 and (at := fragment.elements[0].at):
            x, y = (x, at.y) if at.turn % 2 else (at.x, y)
        self._fragment = placing.carried(fragment, shift(-x, -y))
        self._ghost = Ghost(self._fragment, labelled=len(fragment.elements) not in (1, 2))
        self._ends = placing.contacts(self._fragment)[:24]
        self._magnet = placing.Magnet(self.canvas.scheme.diagram.wiring, Selection())

    def turn(self) -> bool:
        self._hold(placing.carried(self._fragment, quarter_turn((0, 0)), 1))
        return True

    def move(self, at: XY) -> None:
        self._at = at

    def _wire(self, at: XY) -> Segment | None:
        elements = self._fragment.elements
        is_device = len(elements) == 1 and placing.is_device(elements[0]) and not self._fragment.wires
        return wire_at(self.session.project, *at, self.canvas.reach) if is_device else None

    def _bus(self, at: XY) -> Element | None:
        """The busbar that a switch lying along it would cut in two."""
        bus, (first, *others) = (
            element_at(self.session.project, *at, self.canvas.reach),
            self._fragment.elements or (None,),
        )
        is_along = bus and first and (placement(bus).turn + placement(first).turn) % 2
        return bus if is_along and bus and bus.kind == "bus" and first and first.is_switch and not others else None

    def _place(self, at: XY) -> Point:
        x, y = snapped(at)
        dx, dy = self._magnet.pull([carried_wire(end, shift(x, y)) for end in self._ends])
        return x + dx, y + dy

    def release(self, at: XY) -> bool:
        fragment, title = self._fragment, tr("Add")
        if bus := self._bus(at):
            done = self.session.edit(title, lambda p: placing.sectioned(p, bus, fragment.elements[0], snapped(at)))
        elif wire := self._wire(at):
            done = self.session.edit(title, lambda p: placing.spliced(p, fragment.elements[0], wire, snapped(at)))
        else:
            done = self.session.edit(
                title, lambda p: placing.added(p, placing.carried(fragment, shift(*self._place(at))))
            )
        if done and fragment.notes and not fragment.elements:
            self.canvas.activated.emit()
        self._hold(fragment)
        self._at = None if done else at
        return self._repeats or not done

    def paint(self, painter: QPainter) -> None:
        if self._at is None:
            return
        if wire := self._wire(self._at):
            element = placing.aligned(self._fragment.elements[0], wire, snapped(self._at))
            Ghost(Project(elements=(element,)), labelled=False).paint(painter, (0, 0))
            return
        dx, dy = self._place(self._at)
        self._ghost.paint(painter, (dx, dy))
        for x, y, *_ in self._ends:
            if contact_at(self.canvas, (x + dx, y + dy), 0):
                paint_contact(painter, (x + dx, y + dy))


def contact_at(canvas: "Canvas", at: XY, reach: float) -> Point | None:
    """The terminal, or the point of a busbar or wire, that a wire would join here."""
    project, point = canvas.session.project, snapped(at)
    ends = [*canvas.scheme.diagram.wiring.leads, *canvas.scheme.loose_ends]
    near = min(ends, key=lambda end: distance(end, point), default=None)
    if near and max(abs(near[0] - at[0]), abs(near[1] - at[1])) <= 1.5 * reach:
        return near
    if (element := element_at(project, *at, reach)) and element.kind == "bus":
        return on_wire(busbar(element), *at)
    wire = wire_at(project, *at, reach)
    return on_wire(wire, *at) if wire else None


class Wiring(Gesture):
    """Either a drag from end to end, or a click at each end and corner."""

    def __init__(self, canvas: "Canvas", start: Point | None = None) -> None:
        super().__init__(canvas)
        self.hint = tr("Click a terminal, busbar or wire, and then the other end. Esc or the right button ends.")
        self._start, self._repeats = start, start is None
        self._end, self._touches = start, False

    def move(self, at: XY) -> None:
        contact = contact_at(self.canvas, at, self.canvas.reach)
        self._end, self._touches = contact or snapped(at), contact is not None

    def press(self, at: XY) -> None:
        self.move(at)
        self._start = self._start or self._end

    def release(self, at: XY) -> bool:
        self.move(at)
        start, end = self._start, self._end
        if not start or not end or start == end or not self.session.edit(tr("Wire"), lambda p: wired(p, start, end)):
            return True
        self._start = None if self._touches else end
        return self._repeats or not self._touches

    def paint(self, painter: QPainter) -> None:
        if self._start and self._end:
            paint_lead(painter, [self._start, (self._start[0], self._end[1]), self._end])
        if self._end and self._touches:
            paint_contact(painter, self._end)
