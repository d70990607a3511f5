"""Adding and removing. What is added is a *fragment*: a small project of its own."""

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import busbar, distance, length, overlap, placement, segment, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.connections import UNNAMED, no_room, rejoined, settled
from reldesk.editing.moving import (
    Move,
    Transform,
    carried_element,
    carried_note,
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
"""From how far a loose end is drawn to a contact, in steps of the grid."""


def carried(fragment: Project, to: Transform, turns: int = 0) -> Project:
    return replace(
        fragment,
        elements=tuple(carried_element(element, to, turns) for element in fragment.elements),
        wires=tuple(carried_wire(wire, to) for wire in fragment.wires),
        notes=tuple(carried_note(note, to) for note in fragment.notes),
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
            common_causes=tuple(
                cause for cause in project.common_causes if selection.elements.issuperset(cause.elements)
            ),
            criteria=tuple(
                criterion for criterion in project.criteria if selection.elements.issuperset(criterion.loads)
            ),
            wires=tuple(wires),
            notes=tuple(project.notes[place] for place in sorted(selection.notes)),
        )
    )


def _as_new(project: Project, fragment: Project) -> Project:
    """With labels, groups and nodes that the project does not use."""
    fragment = renamed(fragment, next_labels(fragment.ids, project.ids))
    groups = next_labels(_group_names(fragment), _group_names(project))
    elements = []
    for element in fragment.elements:
        nodes = tuple(UNNAMED + node for node in element.nodes)
        elements.append(replace(element, nodes=nodes, maintenance_group=groups.get(element.maintenance_group or "")))
    return replace(fragment, elements=tuple(elements))


def _group_names(project: Project) -> list[str]:
    return [element.maintenance_group for element in project.elements if element.maintenance_group]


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
    """True if it has two ends, and so can stand in a wire."""
    return len(element.nodes) == 2 and element.kind != "load"


def _axis_of(wire: Segment) -> int:
    """0 for a wire along x, and 1 for one along y."""
    return 1 if wire[0] == wire[2] else 0


def aligned(element: Element, wire: Segment, point: Point) -> Element:
    """The device as it would lie on the wire, with its middle near the point."""
    axis = _axis_of(wire)
    is_upright = axis == 1
    size = length(element)
    start = max(wire[axis], min(point[axis] - size // 2, wire[axis + 2] - size))

    # Turns 0 and 2 are upright, 1 and 3 lying. A device that is along the wire already keeps its turn.
    turn = placement(element).turn
    if (turn % 2 == 0) != is_upright:
        turn = 0 if is_upright else 3
    if turn in (1, 2):
        start += size  # it points left or up, so its first terminal is at the far end

    at = Placement(wire[0], start, turn) if is_upright else Placement(start, wire[1], turn)
    return replace(element, at=at)


def spliced(project: Project, element: Element, wire: Segment, point: Point) -> Project:
    """Puts a device into a wire. If the wire is too short, the drawing beyond it makes room."""
    axis = _axis_of(wire)
    if (lack := length(element) - wire[axis + 2] + wire[axis]) > 0:
        project = with_room(project, axis, wire[axis + 2], lack)
        x1, y1, x2, y2 = wire
        wire = (x1, y1, x2 + lack, y2) if axis == 0 else (x1, y1, x2, y2 + lack)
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

    # Each section keeps some length, and nothing may be joined where the switch will stand.
    gap = segment(near, far)
    taps = [terminal for element in project.elements if element is not bus for terminal in terminals(element)]
    taps += [tap for wire in project.wires for tap in (wire[:2], wire[2:])]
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
    wires = [wire for wire in project.wires if wire not in selection.wires]
    for element in chosen:
        if element.is_switch and not element.normally_open:
            wires.append(segment(*terminals(element)))

    # The ends of wires that touched what is removed.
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
        self._ends = set(wiring.loose_ends())
        self._bars = []
        for element, points in zip(wiring.elements, wiring.terminals, strict=True):
            if element.id in without.elements:
                self._ends.difference_update(points)
            elif element.kind == "bus":
                self._bars.append(extent(element))

    def pull(self, ends: list[Segment]) -> Point:
        """The smallest shift that makes a contact, or none. A fragment's ends are points or busbars."""
        shifts = []
        for end in ends[:24]:
            left, top, right, bottom = end
            near = (left - _SNAP, top - _SNAP, right + _SNAP, bottom + _SNAP)
            targets = [(*point, *point) for point in self._ends]
            if end[:2] == end[2:]:  # one busbar is not drawn to another
                targets += self._bars
            shifts += [_shift_to_touch(end, target) for target in targets if overlap(near, target)]
        return min(shifts, key=lambda step: (distance(step, (0, 0)), step), default=(0, 0))


def _shift_to_touch(moving: Segment, fixed: Segment) -> Point:
    dx = max(fixed[0] - moving[2], 0) + min(fixed[2] - moving[0], 0)
    dy = max(fixed[1] - moving[3], 0) + min(fixed[3] - moving[1], 0)
    return dx, dy


def contacts(fragment: Project) -> list[Segment]:
    """What a fragment can be joined by: its loose ends and its busbars."""
    loose = Wiring(fragment.elements, fragment.wires).loose_ends()
    bars = [extent(element) for element in fragment.elements if element.kind == "bus"]
    return [(*end, *end) for end in loose] + bars
