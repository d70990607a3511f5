"""The gestures that add something: placing a fragment, and drawing a wire; and what the palette begins."""

from PySide6.QtGui import QPainter

from reldesk.drawing.scheme.geometry import busbar, distance, placement
from reldesk.editing import placing
from reldesk.editing.connections import wired
from reldesk.editing.moving import carried_wire, quarter_turn, shift
from reldesk.editing.parts import NOTE, fragment_of, scheme_voltage, with_joined_voltages
from reldesk.editing.selection import Selection, element_at, on_wire, wire_at
from reldesk.editing.touching import Joint
from reldesk.gui.canvas.bays import PlacingBay, continues_chain
from reldesk.gui.canvas.gesture import (
    MOST_MAGNETIC_ENDS,
    Gesture,
    Ghost,
    Surface,
    paint_contact,
    paint_lead,
    snapped,
    steps_apart,
)
from reldesk.gui.canvas.scene import XY
from reldesk.i18n import tr
from reldesk.model.project import Element, Point, Project, Segment
from reldesk.planning.drawn_bays import BAYS


def _grip(fragment: Project) -> Point:
    """Where the pointer holds a fragment: by the middle of its axis, so that a device stands where the pointer is."""
    left, top, right, bottom = placing.area_of(fragment)
    x = (left + right) // 2
    y = (top + bottom) // 2
    if len(fragment.elements) != 1:
        return x, y

    # A third winding stands out to one side, so the middle of the area is off the axis.
    element = fragment.elements[0]
    if len(element.nodes) != 3 or element.at is None:
        return x, y
    is_horizontal = element.at.turn % 2 == 1
    return (x, element.at.y) if is_horizontal else (element.at.x, y)


class Placing(Gesture):
    """Carries a part of the palette, or a pasted fragment, to its place. One that ``repeats`` goes on after a click."""

    def __init__(self, canvas: Surface, fragment: Project, *, repeats: bool) -> None:
        super().__init__(canvas)
        self.hint = tr("Click to place. R turns; Esc or the right button ends. A device dropped on a wire splices in.")
        self._repeats = repeats
        self._at: XY | None = None
        self._hold(fragment)

    def _hold(self, fragment: Project) -> None:
        x, y = _grip(fragment)
        self._fragment = placing.carried(fragment, shift(-x, -y))
        # A part of the palette gets its labels only when it is placed.
        is_palette_part = len(fragment.elements) in (1, 2)
        self._ghost = Ghost(self._fragment, labelled=not is_palette_part)
        self._ends = placing.contacts(self._fragment)[:MOST_MAGNETIC_ENDS]
        self._magnet = placing.Magnet(self.canvas.scheme.diagram.wiring, Selection())

    def turn(self) -> bool:
        self._hold(placing.carried(self._fragment, quarter_turn((0, 0)), 1))
        return True

    def move(self, at: XY) -> None:
        self._at = at

    def _single_element(self) -> Element | None:
        elements = self._fragment.elements
        return elements[0] if len(elements) == 1 else None

    def _wire_to_splice(self, at: XY) -> Segment | None:
        """The wire that a single device would be cut into."""
        device = self._single_element()
        if device is None or not placing.is_device(device) or self._fragment.wires:
            return None
        return wire_at(self.session.project, *at, self.canvas.reach)

    def _joint_to_part(self, landing: Point) -> Joint | None:
        """The place where two parts touch, between which a single device would go."""
        if self._single_element() is None or self._fragment.wires or self._fragment.notes:
            return None
        (device,) = placing.carried(self._fragment, shift(*landing)).elements
        return placing.joint_under(self.session.project, device)

    def _busbar_to_section(self, at: XY) -> Element | None:
        """The busbar that a switch lying along it would cut in two."""
        switch = self._single_element()
        if switch is None or not switch.is_switch:
            return None
        bus = element_at(self.session.project, *at, self.canvas.reach)
        if bus is None or bus.kind != "bus":
            return None
        # Unturned, a busbar is horizontal and a switch is vertical.
        lies_along = (placement(bus).turn + placement(switch).turn) % 2 == 1
        return bus if lies_along else None

    def _landing(self, at: XY) -> Point:
        """The pointer's point of the grid, and the magnet's pull on top of it."""
        x, y = snapped(at)
        pull_x, pull_y = self._magnet.pull([carried_wire(end, shift(x, y)) for end in self._ends])
        return x + pull_x, y + pull_y

    def _placed(self, project: Project, at: XY) -> Project:
        if bus := self._busbar_to_section(at):
            return placing.sectioned(project, bus, self._fragment.elements[0], snapped(at))
        if wire := self._wire_to_splice(at):
            return placing.spliced(project, self._fragment.elements[0], wire, snapped(at))
        return placing.added(project, placing.carried(self._fragment, shift(*self._landing(at))))

    def release(self, at: XY) -> bool:
        is_placed = self.session.edit(
            tr("Add"), lambda project: with_joined_voltages(project, self._placed(project, at))
        )
        is_note = self._fragment.notes and not self._fragment.elements
        if is_placed and is_note:
            self.canvas.activate_selection()

        # The scheme has new ends for the magnet. A fragment that was refused stays in hand.
        goes_on = self._repeats or not is_placed
        if goes_on:
            self._hold(self._fragment)
        self._at = None if is_placed else at
        return goes_on

    def paint(self, painter: QPainter) -> None:
        if self._at is None:
            return
        if wire := self._wire_to_splice(self._at):
            device = placing.aligned(self._fragment.elements[0], wire, snapped(self._at))
            Ghost(Project(elements=(device,)), labelled=False).paint(painter)
            return

        dx, dy = self._landing(self._at)
        if joint := self._joint_to_part((dx, dy)):
            device = self._fragment.elements[0]
            device = placing.aligned(device, joint.outline(device), joint.point)
            Ghost(Project(elements=(device,)), labelled=False).paint(painter)
            paint_contact(painter, joint.point)
            return

        self._ghost.paint(painter, (dx, dy))
        for x, y, *_ in self._ends:
            end = (x + dx, y + dy)
            if contact_at(self.canvas, end, reach=0):
                paint_contact(painter, end)


def part_gesture(canvas: Surface, name: str, *, repeats: bool) -> Gesture | None:
    """What a choice in the palette begins: a click ``repeats``, a drag does not. None if it has continued a chain."""
    if repeats and continues_chain(canvas, name):
        return None
    if name in BAYS:
        return PlacingBay(canvas, name, repeats=repeats)
    fragment = fragment_of(name, scheme_voltage(canvas.session.project))
    return Placing(canvas, fragment, repeats=repeats and name != NOTE)


def contact_at(canvas: Surface, at: XY, reach: float) -> Point | None:
    """The terminal, or the point of a busbar or wire, that a wire would join here."""
    # A terminal catches the pointer from further away than a busbar or a wire does.
    point = snapped(at)
    ends = [*canvas.scheme.diagram.wiring.leads, *canvas.scheme.loose_ends]
    nearest = min(ends, key=lambda end: distance(end, point), default=None)
    if nearest and steps_apart(nearest, at) <= 1.5 * reach:
        return nearest

    project = canvas.session.project
    element = element_at(project, *at, reach)
    if element and element.kind == "bus":
        return on_wire(busbar(element), *at)
    wire = wire_at(project, *at, reach)
    return on_wire(wire, *at) if wire else None


class Wiring(Gesture):
    """Draws a wire: either a drag from end to end, or a click at each end and corner."""

    def __init__(self, canvas: Surface, start: Point | None = None) -> None:
        super().__init__(canvas)
        self.hint = tr("Click a terminal, busbar or wire, and then the other end. Esc or the right button ends.")
        self._repeats = start is None
        self._start = start
        self._end = start
        self._touches = False
        """Whether the end is on something that it would join."""

    def move(self, at: XY) -> None:
        contact = contact_at(self.canvas, at, self.canvas.reach)
        self._end = contact or snapped(at)
        self._touches = contact is not None

    def press(self, at: XY) -> None:
        self.move(at)
        self._start = self._start or self._end

    def release(self, at: XY) -> bool:
        self.move(at)
        start = self._start
        end = self._end
        if start is None or end is None or start == end:
            return True
        if not self.session.edit(tr("Wire"), lambda project: with_joined_voltages(project, wired(project, start, end))):
            return True

        # An end in empty space is a corner, and the wire goes on from it.
        self._start = None if self._touches else end
        return self._repeats or not self._touches

    def paint(self, painter: QPainter) -> None:
        if self._start and self._end:
            corner = (self._start[0], self._end[1])
            paint_lead(painter, [self._start, corner, self._end])
        if self._end and self._touches:
            paint_contact(painter, self._end)
