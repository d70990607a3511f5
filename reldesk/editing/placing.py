"""Adding and removing. What is added is a *fragment*: a small project of its own."""

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import busbar, distance, length, overlap, placement, segment, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.connections import no_room, rejoined, settled
from reldesk.editing.moving import (
    Move,
    Transform,
    carried_element,
    carried_wire,
    handles,
    shift,
    stretched_element,
    with_elements,
    with_room,
)
from reldesk.editing.naming import next_labels, renamed, without_references
from reldesk.editing.selection import Selection, around, extent
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Placement, Point, Project, Segment

_SNAP = 2


def carried(fragment: Project, to: Transform, turns: int = 0) -> Project:
    return replace(
        fragment,
        elements=tuple(carried_element(element, to, turns) for element in fragment.elements),
        wires=tuple(carried_wire(wire, to) for wire in fragment.wires),
        notes=tuple(replace(n, x=to((n.x, n.y))[0], y=to((n.x, n.y))[1]) for n in fragment.notes),
    )


def area_of(fragment: Project) -> Segment:
    notes = ((note.x, note.y, note.x, note.y) for note in fragment.notes)
    return around([*map(extent, fragment.elements), *fragment.wires, *notes])


def _copy_of(element: Element, selection: Selection) -> Element:
    """Half of a switching order would be a wrong one, so it is copied whole or not at all."""
    switching = element.while_out
    if switching and not selection.elements.issuperset(switching.close + switching.open):
        return replace(element, while_out=None)
    return element


def copied(project: Project, selection: Selection) -> Project:
    """The selection with the wires inside it, and the common causes, criteria and switching that lie wholly in it."""
    wires = Move(project, selection).carried | selection.wires
    return settled(
        Project(
            elements=tuple(_copy_of(element, selection) for element in selection.chosen(project)),
            common_causes=tuple(c for c in project.common_causes if selection.elements.issuperset(c.elements)),
            criteria=tuple(c for c in project.criteria if selection.elements.issuperset(c.loads)),
            wires=tuple(wires),
            notes=tuple(project.notes[place] for place in sorted(selection.notes)),
        )
    )


def _as_new(project: Project, fragment: Project) -> Project:
    """With labels, groups and nodes that the project does not use."""
    fragment = renamed(fragment, next_labels(fragment.ids, project.ids))
    taken = [e.maintenance_group for e in project.elements if e.maintenance_group]
    groups = next_labels([e.maintenance_group for e in fragment.elements if e.maintenance_group], taken)
    elements = (
        replace(
            e, nodes=tuple(f"\0{node}" for node in e.nodes), maintenance_group=groups.get(e.maintenance_group or "")
        )
        for e in fragment.elements
    )
    return replace(fragment, elements=tuple(elements))


def added(project: Project, fragment: Project) -> Project:
    """Loose ends join what they land on."""
    fragment = _as_new(project, fragment)
    whole = replace(
        project,
        elements=project.elements + fragment.elements,
        common_causes=project.common_causes + fragment.common_causes,
        criteria=project.criteria + fragment.criteria,
        wires=project.wires + fragment.wires,
        notes=project.notes + fragment.notes,
    )
    return rejoined(whole, fragment.elements, [project, fragment])


def duplicated(project: Project, selection: Selection) -> Project:
    """A copy in the first free place to the right."""
    fragment = copied(project, selection)
    left, _, right, _ = area_of(fragment)
    for tries in range(1, 9):
        try:
            return added(project, carried(fragment, shift(tries * (right - left + 10), 0)))
        except ProjectError:
            continue
    return added(project, carried(fragment, shift(area_of(project)[2] - left + 10, 0)))


def is_device(element: Element) -> bool:
    return len(element.nodes) == 2 and element.kind != "load"


def aligned(element: Element, wire: Segment, point: Point) -> Element:
    """The device as it would lie on the wire, with its middle near the point."""
    axis, size = int(wire[0] == wire[2]), length(element)
    start = max(wire[axis], min(point[axis] - size // 2, wire[axis + 2] - size))
    turn = placement(element).turn if placement(element).turn % 2 != axis else (3, 0)[axis]
    start += size * (turn in (1, 2))
    return replace(element, at=Placement(wire[0], start, turn) if axis else Placement(start, wire[1], turn))


def spliced(project: Project, element: Element, wire: Segment, point: Point) -> Project:
    """Puts a device into a wire. If the wire is too short, the drawing beyond it makes room."""
    axis = int(wire[0] == wire[2])
    if (lack := length(element) - wire[axis + 2] + wire[axis]) > 0:
        project = with_room(project, axis, wire[axis + 2], lack)
        wire = (wire[0], wire[1], wire[2] + lack * (1 - axis), wire[3] + lack * axis)
    if wire not in project.wires:
        raise no_room(element.id)
    (element,) = _as_new(project, Project(elements=(aligned(element, wire, point),))).elements
    first, second = sorted(terminals(element))
    wires = (*(other for other in project.wires if other != wire), (*wire[:2], *first), (*second, *wire[2:]))
    project = settled(replace(project, elements=(*project.elements, element), wires=wires))
    return rejoined(project, project.elements[-1:])


def sectioned(project: Project, bus: Element, switch: Element, point: Point) -> Project:
    """Cuts a busbar into two sections, with the switch between them."""
    (switch,) = _as_new(project, Project(elements=(aligned(switch, busbar(bus), point),))).elements
    start, end = handles(bus)
    near, far = sorted(terminals(switch), key=lambda terminal: distance(terminal, start))
    gap = segment(near, far)
    taps = [
        *(p for e in project.elements if e is not bus for p in terminals(e)),
        *(end for w in project.wires for end in (w[:2], w[2:])),
    ]
    if min(distance(start, near), distance(far, end)) < 2 or any(overlap(gap, (*tap, *tap)) for tap in taps):
        raise no_room(bus.id)
    second = replace(stretched_element(bus, 0, far), id=next_labels([bus.id], project.ids)[bus.id])
    rest = with_elements(project, [stretched_element(bus, 1, near)])
    return rejoined(settled(replace(rest, elements=(*rest.elements, second, switch))), [])


def moved_into(project: Project, element: Element, wire: Segment, point: Point) -> Project:
    """Splices in a device that is in the project already, but joined to nothing."""
    rest = replace(project, elements=tuple(other for other in project.elements if other.id != element.id))
    return spliced(rest, element, wire, point)


def removed(project: Project, selection: Selection) -> Project:
    """A wire takes the place of each closed switch. Any other device leaves loose ends, as a wire would never fail.

    What then leads nowhere goes too.
    """
    chosen = selection.chosen(project)
    heals = (e for e in chosen if e.is_switch and not e.normally_open)
    wires = [wire for wire in project.wires if wire not in selection.wires] + [segment(*terminals(e)) for e in heals]
    areas = [*map(extent, chosen), *selection.wires]
    whole = around(areas)
    ends = (end for wire in wires if overlap(wire, whole) for end in (wire[:2], wire[2:]))
    stale = [end for end in ends if any(overlap(area, (*end, *end)) for area in areas)]
    rest = replace(
        project,
        elements=tuple(element for element in project.elements if element.id not in selection.elements),
        wires=tuple(wires),
        notes=tuple(note for place, note in enumerate(project.notes) if place not in selection.notes),
    )
    return without_references(settled(rest, stale), selection.elements)


class Magnet:
    """Draws a fragment's loose ends to the loose ends and busbars near them."""

    def __init__(self, wiring: Wiring, without: Selection) -> None:
        own = {
            p
            for e, points in zip(wiring.elements, wiring.terminals, strict=True)
            if e.id in without.elements
            for p in points
        }
        self._ends = set(wiring.loose_ends()) - own
        self._bars = [extent(e) for e in wiring.elements if e.kind == "bus" and e.id not in without.elements]

    def pull(self, ends: list[Segment]) -> Point:
        """The smallest shift that makes a contact, or none. A fragment's ends are points or busbars."""
        shifts = []
        for own in ends[:24]:
            near = (own[0] - _SNAP, own[1] - _SNAP, own[2] + _SNAP, own[3] + _SNAP)
            others = [(*end, *end) for end in self._ends] + self._bars * (own[:2] == own[2:])
            for other in others:
                if overlap(near, other):
                    dx, dy = (max(other[a] - own[a + 2], 0) + min(other[a + 2] - own[a], 0) for a in (0, 1))
                    shifts.append((dx, dy))
        return min(shifts, key=lambda one: (abs(one[0]) + abs(one[1]), one), default=(0, 0))


def contacts(fragment: Project) -> list[Segment]:
    loose = Wiring(fragment.elements, fragment.wires).loose_ends()
    return [(*end, *end) for end in loose] + [extent(e) for e in fragment.elements if e.kind == "bus"]
