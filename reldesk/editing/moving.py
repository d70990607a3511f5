"""Moving, turning and stretching. Wires stay attached."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import (
    LOAD_SPAN,
    body,
    busbar,
    cells,
    distance,
    overlap,
    placement,
    segment,
    terminals,
    to_sheet,
)
from reldesk.drawing.scheme.outlines import all_terminals
from reldesk.editing.carrying import (
    Transform,
    carried_element,
    carried_note,
    carried_wire,
    quarter_turn,
    shift,
    with_elements,
)
from reldesk.editing.connections import rejoined
from reldesk.editing.elbows import elbows
from reldesk.editing.hanging import with_circuits
from reldesk.editing.room import Landing
from reldesk.editing.selection import Selection, around, extent
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Placement, Point, Project, Segment

__all__ = [
    "Move",
    "Transform",
    "carried_element",
    "carried_note",
    "carried_wire",
    "flipped",
    "handles",
    "label_moved",
    "moved",
    "quarter_turn",
    "shift",
    "stretched",
    "stretched_element",
    "turned",
    "with_elements",
    "with_room",
]

_SHORT_LEAD = 4
"""A load or a source that is no further than this from its busbar turns about its tap."""


class Move:
    """Sorts the wires into those that go with a selection, those that must be laid again, and the rest."""

    def __init__(self, project: Project, selection: Selection) -> None:
        self.project = project
        self.selection = selection
        self._at: dict[Point, list[Segment]] = defaultdict(list)
        for wire in project.wires:
            self._at[wire[:2]].append(wire)
            self._at[wire[2:]].append(wire)

        self._terminals = all_terminals(project.elements)
        staying: set[Point] = set()
        moving: set[Point] = set()
        for element, points in zip(project.elements, self._terminals, strict=True):
            contacts = moving if element.id in selection.elements else staying
            contacts.update(self._contacts_of_busbar(element) if element.kind == "bus" else points)
        self._stops = staying | moving
        leaving = moving - staying

        self.carried = self._carried_wires(leaving)
        self.dropped: set[Segment] = set()
        self.leads: list[tuple[Point, Point]] = [(point, point) for point in moving & staying]
        """Each connection that will be laid again: its moving end, and its fixed end."""

        # Any other wire from a moving contact is taken up as far as its first fork.
        for point in leaving:
            for wire in self._at.get(point, ()):
                if wire not in self.carried:
                    wires, ends = self._reach(wire, through_forks=False)
                    self.dropped |= wires
                    self.leads += [(point, end) for end in ends - leaving]

    def _carried_wires(self, leaving: set[Point]) -> set[Segment]:
        """The wires that touch nothing that stays."""
        attached = [wire for point in leaving for wire in self._at.get(point, ())]
        carried: set[Segment] = set()
        seen: set[Segment] = set()
        for wire in (*attached, *self.selection.wires):
            if wire not in seen:
                wires, ends = self._reach(wire, through_forks=True)
                seen |= wires
                if (ends & self._stops).issubset(leaving):
                    carried |= wires
        return carried

    def _contacts_of_busbar(self, bus: Element) -> Iterator[Point]:
        """The points at which a wire may touch it."""
        # Whichever are fewer are tried: the busbar's points, or all the terminals and ends of wires.
        bar = busbar(bus)
        x1, y1, x2, y2 = bar
        if x2 - x1 + y2 - y1 < len(self._terminals) + len(self._at):
            return cells(bar)
        return (point for point in chain(*self._terminals, self._at) if overlap(bar, (*point, *point)))

    def _reach(self, first: Segment, through_forks: bool) -> tuple[set[Segment], set[Point]]:
        """The wires that continue the first one, and the contacts or forks at which they stop.

        By hand, as networkx needs a graph of all the wires first. On the examples ring-110 and oil-field it takes
        11 to 23 times as long to follow two wires, and 1.1 to 4 times as long to follow them all.
        """
        wires = {first}
        ends = set()
        stack = [first]
        while stack:
            wire = stack.pop()
            for point in (wire[:2], wire[2:]):
                if point in self._stops or (len(self._at[point]) != 2 and not through_forks):
                    ends.add(point)
                else:
                    stack += [other for other in self._at[point] if other not in wires]
                    wires.update(self._at[point])
        return wires, ends

    def done(self, to: Transform, turns: int = 0) -> Project:
        """The project after the move, with room made for it and the dropped wires laid again."""
        project = self.project
        changed = [carried_element(element, to, turns) for element in self.selection.chosen(project)]
        kept = tuple(wire for wire in project.wires if wire not in self.dropped and wire not in self.carried)
        wires = tuple(carried_wire(wire, to) for wire in sorted(self.carried))
        notes = [
            carried_note(note, to) if place in self.selection.notes else note
            for place, note in enumerate(project.notes)
        ]
        whole = replace(with_elements(project, changed), wires=kept, notes=tuple(notes))
        newcomer = Project(elements=tuple(changed), wires=wires)
        stale = [end for _, end in self.leads]
        if bent := elbows(project, changed, self.leads, self.dropped):
            with suppress(ProjectError):
                return Landing(whole, replace(newcomer, wires=(*wires, *bent)), (), stale).as_it_stands()
        landing = Landing(whole, newcomer, [project], stale)
        return landing.done((0, 0) if turns else to((0, 0)))


def moved(project: Project, selection: Selection, dx: int, dy: int) -> Project:
    """A busbar takes its circuits along."""
    if not selection.elements and len(selection.wires) == 1:
        return _slid(project, next(iter(selection.wires)), dx, dy)
    return Move(project, with_circuits(project, selection)).done(shift(dx, dy))


def _slid(project: Project, wire: Segment, dx: int, dy: int) -> Project:
    """A single wire moves sideways, to the free line that is nearest to the one asked for."""
    asked = dx if wire[0] == wire[2] else dy
    onward = 1 if asked > 0 else -1
    for miss in (0, 1, -1, 2, -2, 3, -3, 4, -4):
        steps = asked + miss * onward
        if steps * asked > 0:
            with suppress(ProjectError):
                return _slid_by(project, wire, steps)
    return _slid_by(project, wire, asked)


def _slid_by(project: Project, wire: Segment, steps: int) -> Project:
    """The wire's neighbours stretch."""
    to = shift(steps, 0) if wire[0] == wire[2] else shift(0, steps)
    ends = (wire[:2], wire[2:])
    laid = [carried_wire(wire, to), *(segment(end, to(end)) for end in ends)]
    wires = [other for other in project.wires if other != wire] + laid
    near = [element for element in project.elements if any(overlap(body(element), piece) for piece in laid)]
    return rejoined(replace(project, wires=tuple(wires)), near, [project], ends)


def turned(project: Project, selection: Selection) -> Project:
    """A quarter turn clockwise about the middle. A busbar takes its circuits along."""
    chosen = selection.chosen(project)
    if not chosen:
        return project
    move = Move(project, with_circuits(project, selection))
    if len(chosen) > 1:
        left, top, right, bottom = around([extent(element) for element in chosen])
        return move.done(quarter_turn(((left + right) // 2, (top + bottom) // 2)), 1)
    if tap := _tap_of(chosen[0], move):
        return move.done(_turn_on_busbar(chosen[0], *tap), 1)
    return move.done(quarter_turn(_pivot(chosen[0])), 1)


def _tap_of(element: Element, move: Move) -> tuple[Element, Point] | None:
    """The busbar on which a part with one terminal stands, and the point of it."""
    if element.kind == "bus" or len(element.nodes) != 1:
        return None
    for terminal, tap in move.leads:
        if distance(terminal, tap) <= _SHORT_LEAD:
            for bus in move.project.elements:
                if bus.kind == "bus" and overlap(busbar(bus), (*tap, *tap)):
                    return bus, tap
    return None


def _turn_on_busbar(element: Element, bus: Element, tap: Point) -> Transform:
    """A part that comes to lie along its busbar stands off from it, on its own side. Across it, it stands on it."""
    at = placement(element)
    x, y = tap
    if (at.turn + placement(bus).turn) % 2 == 0:
        # The way in which the part points now.
        away_x, away_y = to_sheet(Placement(0, 0, at.turn), 0, -1 if element.kind == "source" else 1)
        x += away_x * _SHORT_LEAD
        y += away_y * _SHORT_LEAD
    return shift(x - at.x, y - at.y)


def _pivot(element: Element) -> Point:
    """A point that is fixed in the symbol, so that four turns bring it back."""
    at = placement(element)
    if element.kind == "bus":
        return to_sheet(at, at.span // 2, 0)
    if len(element.nodes) > 1 and element.kind != "load":
        left, top, right, bottom = extent(element)
        return to_sheet(at, 0, max(bottom - top, right - left) // 2)
    return at.x, at.y


def _reversed_point(ends: list[Point], point: Point) -> Point:
    return ends[0][0] + ends[1][0] - point[0], ends[0][1] + ends[1][1] - point[1]


def flipped(project: Project, selection: Selection) -> Project:
    """Each two-terminal element changes ends where it stands."""
    changed = []
    for element in selection.chosen(project):
        if len(element.nodes) != 2 or element.kind == "load":
            continue
        half_turned = carried_element(element, partial(_reversed_point, terminals(element)), 2)
        changed.append(replace(half_turned, nodes=element.nodes[::-1]))
    return with_elements(project, changed)


def handles(element: Element) -> list[Point]:
    """The points by which a busbar, or a load with two terminals, is stretched."""
    at = placement(element)
    if element.kind == "bus":
        return [(at.x, at.y), to_sheet(at, at.span, 0)]
    if element.kind == "load" and len(element.nodes) == 2:
        return [to_sheet(at, at.span or LOAD_SPAN, 3)]
    return []


def stretched_element(element: Element, handle: int, point: Point) -> Element:
    """The element with one of its ``handles`` drawn along it, as far as the point."""
    at = placement(element)
    ux, uy = to_sheet(Placement(0, 0, at.turn), 1, 0)
    along = (point[0] - at.x) * ux + (point[1] - at.y) * uy
    if element.kind == "load" or handle:
        return replace(element, at=replace(at, span=max(2, along)))

    # The start of a busbar moves, and its far end stays.
    along = min(along, at.span - 2)
    return replace(element, at=replace(at, x=at.x + along * ux, y=at.y + along * uy, span=at.span - along))


def stretched(project: Project, element: Element, handle: int, point: Point) -> Project:
    """What lies in the way is pushed on. An end that would fall on another circuit's wire goes a step further."""
    at = placement(element)
    ux, uy = to_sheet(Placement(0, 0, at.turn), 1 if handle or element.kind == "load" else -1, 0)
    for further in (0, 1, 2):
        with suppress(ProjectError):
            return _stretched_to(project, element, handle, shift(further * ux, further * uy)(point))
    return _stretched_to(project, element, handle, point)


def _stretched_to(project: Project, element: Element, handle: int, point: Point) -> Project:
    changed = stretched_element(element, handle, point)
    stale = [end for wire in project.wires if overlap(wire, extent(element)) for end in (wire[:2], wire[2:])]
    landing = Landing(with_elements(project, [changed]), Project(elements=(changed,)), [project], stale)
    old_x, old_y = handles(element)[-1 if handle else 0]
    new_x, new_y = handles(changed)[-1 if handle else 0]
    return landing.done((new_x - old_x, new_y - old_y), may_step_aside=False)


def with_room(project: Project, axis: int, start: int, amount: int) -> Project:
    """Moves all that lies at or beyond ``start`` further along the axis: 0 is x, and 1 is y."""
    further = shift(amount, 0) if axis == 0 else shift(0, amount)

    def to(point: Point) -> Point:
        return further(point) if point[axis] >= start else point

    elements = []
    stale: list[Point] = []
    for element in project.elements:
        points = terminals(element)
        if min(point[axis] for point in points) >= start:
            element = carried_element(element, further)
        elif element.kind == "bus" and (far := handles(element)[1])[axis] >= start:
            element = stretched_element(element, 1, further(far))
        else:
            stale += map(to, points)
        elements.append(element)

    notes = tuple(carried_note(note, to) for note in project.notes)
    wires = tuple(carried_wire(wire, to) for wire in project.wires)
    return rejoined(replace(project, elements=tuple(elements), wires=wires, notes=notes), [], stale=stale)


def label_moved(project: Project, element: Element, dx: int, dy: int) -> Project:
    x, y = placement(element).label or (0, 0)
    offset = (x + dx, y + dy) if (x + dx, y + dy) != (0, 0) else None
    return with_elements(project, [replace(element, at=replace(placement(element), label=offset))])
