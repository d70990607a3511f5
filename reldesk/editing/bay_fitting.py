"""How a bay or a part meets the scheme: at a free end, or on a busbar.

What is joined comes as a fragment that has its joint at the origin, and hangs downwards from it.
"""

from string import digits
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, doorsteps, overlap, segment, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing import placing
from reldesk.editing.connections import settled
from reldesk.editing.moving import handles, quarter_turn, shift, stretched_element, with_elements, with_room
from reldesk.editing.naming import renamed
from reldesk.editing.selection import Selection, around
from reldesk.model.labels import fresh_labels
from reldesk.model.project import Element, Point, Project, Segment

DOWN = (0, 1)
UP = (0, -1)
WAYS = (DOWN, (-1, 0), UP, (1, 0))
"""Where a hanging fragment points after each quarter turn."""
OVERHANG = 3
"""Of a busbar beyond its last circuit."""
_LABEL_ROOM = 6
"""Between the symbols of neighbouring bays."""
_FURTHEST_SHIFT = 45
"""How far along a busbar a clear place is looked for."""
_NEAR_BUSBAR = 4
_PAST_BUSBAR = 14
"""From how far beyond its end a busbar is stretched to the pointer."""
_BUSBAR_PITCH = 8
"""Busbars that lie closer than this are a double busbar, and a bay's lead crosses the other one."""


class Outlet(NamedTuple):
    """A point that something can be joined to, with its node and the way in which there is room."""

    point: Point
    way: Point
    node: str
    bus: Element | None = None


class Room(NamedTuple):
    """All that lies at or beyond ``start`` on the axis moves further along it."""

    axis: int
    start: int
    amount: int


class Fit(NamedTuple):
    """A fragment in its place, and what the scheme does to take it. Places are those after the room is made."""

    fragment: Project
    contacts: tuple[Point, ...] = ()
    busbars: tuple[Element, ...] = ()
    """Those that are stretched or cut, and new sections."""
    room: Room | None = None


def fitted(project: Project, fit: Fit) -> Project:
    if fit.room:
        project = with_room(project, *fit.room)
    if fit.busbars:
        sections = [bus for bus in fit.busbars if bus.id not in project.ids]
        project = with_elements(project, list(fit.busbars))
        project = settled(replace(project, elements=(*project.elements, *sections)))
    return placing.added(project, _numbered_on(project, fit.fragment))


def _numbered_on(project: Project, fragment: Project) -> Project:
    """With free labels, which keep the order of the devices in the bay."""
    taken = set(project.ids)
    names = {}
    for element in fragment.elements:
        names[element.id] = next(fresh_labels(element.id.rstrip(digits), taken))
        taken.add(names[element.id])
    return renamed(fragment, names)


def along(axis: int, distance: int, level: int) -> Point:
    """The point at a distance along the axis, and at a level across it."""
    return (distance, level) if axis == 0 else (level, distance)


def axis_of(bus: Element) -> int:
    bar = busbar(bus)
    return 0 if bar[1] == bar[3] else 1


def pointing(fragment: Project, way: Point, point: Point = (0, 0)) -> Project:
    """The hanging fragment turned to point this way, with its joint at the point."""
    for _ in range(WAYS.index(way)):
        fragment = placing.carried(fragment, quarter_turn((0, 0)), 1)
    return placing.carried(fragment, shift(*point))


def with_lead(fragment: Project, steps: int) -> Project:
    """The hanging fragment lowered on a wire from each of its joints."""
    leads = [(x, 0, x, steps) for x, _ in _heads(fragment)]
    lowered = placing.carried(fragment, shift(0, steps))
    return replace(lowered, wires=(*lowered.wires, *leads))


def _heads(fragment: Project) -> list[Point]:
    """The joints of a hanging fragment: one for each of its circuits."""
    return [end for end in Wiring(fragment.elements, fragment.wires).loose_ends() if end[1] == 0] or [(0, 0)]


def free_ends(project: Project, selection: Selection | None = None) -> list[Outlet]:
    """The loose ends of the selected elements, or of all, past any wire that leads on from them."""
    wiring = Wiring(project.elements, project.wires)
    node_on: dict[int, str] = {}
    doorstep_of: dict[Point, Point] = {}
    for element, nets in zip(project.elements, wiring.nets, strict=True):
        if selection is None or element.id in selection.elements:
            node_on.update(zip(nets, element.nodes, strict=True))
            doorstep_of.update(zip(terminals(element), doorsteps(element), strict=True))

    found = []
    for end in wiring.loose_ends():
        if wiring.net_at[end] not in node_on:
            continue
        behind = wiring.beside.get(end)
        way = _way(min(behind), end) if behind else _way(end, doorstep_of[end])
        found.append(Outlet(end, way, node_on[wiring.net_at[end]]))
    return found


def _way(start: Point, end: Point) -> Point:
    return (end[0] > start[0]) - (end[0] < start[0]), (end[1] > start[1]) - (end[1] < start[1])


def busbar_outlet(project: Project, pointer: Point, usual_side: int) -> Outlet | None:
    """On the busbar by the pointer, or in line with it past its end. The bay goes to the pointer's side."""
    found = []
    for bus in project.elements:
        if bus.kind != "bus":
            continue
        axis = axis_of(bus)
        bar = busbar(bus)
        across = pointer[1 - axis] - bar[1 - axis]
        past = max(bar[axis] - pointer[axis], pointer[axis] - bar[axis + 2], 0)
        if abs(across) <= _NEAR_BUSBAR and past <= _PAST_BUSBAR:
            side = usual_side if abs(across) <= 1 else across // abs(across)
            outlet = Outlet(along(axis, pointer[axis], bar[1 - axis]), along(axis, 0, side), bus.nodes[0], bus)
            found.append((abs(across) + past, outlet))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _widened(area: Segment, dx: int, dy: int) -> Segment:
    return area[0] - dx, area[1] - dy, area[2] + dx, area[3] + dy


def at_free_end(project: Project, fragment: Project, end: Outlet) -> Fit | None:
    """None if something stands in the way."""
    placed = pointing(fragment, end.way, end.point)
    own = [*map(body, placed.elements), *placed.wires]
    others = [wire for wire in project.wires if end.point not in (wire[:2], wire[2:])]
    others += map(body, project.elements)
    whole = around(own)
    if any(overlap(area, other) for other in others if overlap(whole, other) for area in own):
        return None
    return Fit(placed, (end.point,))


def _reaching(bus: Element, contacts: list[Point]) -> Element:
    """The busbar, stretched past any of the contacts that it does not reach."""
    axis = axis_of(bus)
    bar = busbar(bus)
    for contact in sorted(contacts, key=lambda point: abs(point[axis] - bar[axis])):
        if overlap(bar, (*contact, *contact)):
            continue
        is_after = contact[axis] > bar[axis + 2]
        handle = handles(bus).index(max(handles(bus)) if is_after else min(handles(bus)))
        beyond = OVERHANG if is_after else -OVERHANG
        bus = stretched_element(bus, handle, along(axis, contact[axis] + beyond, contact[1 - axis]))
    return bus


def _other_busbar(project: Project, bus: Element, outlet: Outlet) -> tuple[Element | None, int]:
    """The second busbar of a double busbar, if the bay must cross it, and how far off it lies."""
    x, y = outlet.point
    axis = axis_of(bus)
    lead = segment(outlet.point, (x + _BUSBAR_PITCH * outlet.way[0], y + _BUSBAR_PITCH * outlet.way[1]))
    reach = _widened(lead, *along(axis, _PAST_BUSBAR, 0))
    for other in project.elements:
        if other.kind == "bus" and axis_of(other) == axis and overlap(busbar(other), reach):
            steps = abs(busbar(other)[1 - axis] - outlet.point[1 - axis])
            if steps:
                return other, steps
    return None, 0


class _Neighbours:
    """What stands round a busbar, and must not be touched by a new bay or by the stretched busbar."""

    def __init__(self, project: Project, bus: Element, crossed: Element | None, area: Segment) -> None:
        self._bar = busbar(bus)
        self._axis = axis_of(bus)
        symbols = [body(other) for other in project.elements if other.id != bus.id and other is not crossed]
        crossed_ends = [(*end, *end) for end in handles(crossed)] if crossed else []
        self._others = [other for other in (*symbols, *project.wires, *crossed_ends) if overlap(other, area)]

    def let_in(self, fragment: Project, stretched: Element) -> bool:
        label_room = along(self._axis, _LABEL_ROOM, 0)
        symbols = [_widened(body(element), *label_room) for element in fragment.elements]
        if any(overlap(area, other) for area in (*symbols, *self._new_pieces(stretched)) for other in self._others):
            return False

        # A circuit on the other side of the busbar may have the same tap.
        touching = ((wire, other) for wire in fragment.wires for other in self._others if overlap(wire, other))
        return all(self._only_share_tap(wire, other) for wire, other in touching)

    def gap_at(self, place: int, area: Segment, past_ends: int) -> tuple[int, int]:
        """The stretch round a place that is free at the levels of the area. It ends a little past the busbar."""
        axis = self._axis
        across = 1 - axis
        before = self._bar[axis] - past_ends
        after = self._bar[axis + 2] + past_ends
        for other in self._others:
            low = max(other[across], area[across])
            high = min(other[across + 2], area[across + 2])
            if low > high or low == high == self._bar[across]:
                continue
            if other[axis] < place:
                before = max(before, min(other[axis + 2], place))
            if other[axis + 2] >= place:
                after = min(after, max(other[axis], place))
        return before, after

    def _only_share_tap(self, wire: Segment, other: Segment) -> bool:
        across = 1 - self._axis
        return max(wire[across], other[across]) == min(wire[across + 2], other[across + 2]) == self._bar[across]

    def _new_pieces(self, stretched: Element) -> list[Segment]:
        """What the busbar gains at either end, with a step to spare."""
        axis = self._axis
        level = self._bar[1 - axis]
        longer = busbar(stretched)
        pieces = []
        if longer[axis] < self._bar[axis]:
            pieces.append(segment(along(axis, longer[axis] - 1, level), along(axis, self._bar[axis] - 1, level)))
        if longer[axis + 2] > self._bar[axis + 2]:
            start = along(axis, self._bar[axis + 2] + 1, level)
            pieces.append(segment(start, along(axis, longer[axis + 2] + 1, level)))
        return pieces


def on_busbar(project: Project, fragment: Project, outlet: Outlet, *, fills: bool = False) -> Fit:
    """At the clear place nearest to the outlet. If there is none, the neighbours move apart.

    A bay that ``fills`` the busbar stretches it only when no place on it is clear.
    """
    bus = outlet.bus
    assert bus is not None
    axis = axis_of(bus)
    crossed, steps = _other_busbar(project, bus, outlet)
    if crossed:
        fragment = with_lead(fragment, steps)
    heads = Project(wires=tuple((*head, *head) for head in _heads(fragment)))
    heads = pointing(heads, outlet.way, outlet.point)
    fragment = pointing(fragment, outlet.way, outlet.point)

    def shifted(distance: int, taker: Element) -> Fit:
        to = shift(*along(axis, distance, 0))
        contacts = [to(head[:2]) for head in heads.wires]
        return Fit(placing.carried(fragment, to), tuple(contacts), (_reaching(taker, contacts),))

    area = placing.area_of(fragment)
    reach = _FURTHEST_SHIFT + 2 * _LABEL_ROOM
    neighbours = _Neighbours(project, bus, crossed, _widened(around([area, busbar(bus)]), *along(axis, reach, 0)))
    bar = busbar(bus)
    distances = sorted(range(-_FURTHEST_SHIFT, _FURTHEST_SHIFT + 1), key=lambda step: (abs(step), -step))
    if fills:
        distances.sort(key=lambda step: not bar[axis] < outlet.point[axis] + step < bar[axis + 2])
    for distance in distances:
        fit = shifted(distance, bus)
        if neighbours.let_in(fit.fragment, fit.busbars[0]):
            return fit

    # The room opens inside the busbar, which grows by as much as the gap there lacks.
    start = min(max(outlet.point[axis], bar[axis] + 1), bar[axis + 2])
    margin = _LABEL_ROOM + 2
    before, after = neighbours.gap_at(start, area, margin - OVERHANG)
    lack = area[axis + 2] - area[axis] + 2 * margin - (after - before)
    room = Room(axis, start, max(lack, OVERHANG + 1))
    longer = _reaching(bus, [along(axis, bar[axis + 2] + room.amount - OVERHANG, bar[1 - axis])])
    return shifted(before + margin - area[axis], longer)._replace(room=room)
