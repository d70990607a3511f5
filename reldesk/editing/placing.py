"""Adding and removing. What is added is a *fragment*: a small project of its own."""

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import (
    body,
    busbar,
    distance,
    grown,
    length,
    nearest,
    overlap,
    placement,
    segment,
    terminals,
)
from reldesk.drawing.scheme.outlines import elements_in
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.carrying import carried, shift, with_elements
from reldesk.editing.connections import UNNAMED, no_room, settled
from reldesk.editing.magnet import Magnet, contacts
from reldesk.editing.moving import Move, handles, stretched_element
from reldesk.editing.naming import next_labels, renamed, without_references
from reldesk.editing.pushing import Push
from reldesk.editing.room import Landing
from reldesk.editing.selection import Selection, around, extent
from reldesk.editing.touching import Joint, joint_at, parted
from reldesk.model.project import Element, Placement, Point, Project, Segment

__all__ = [
    "Magnet",
    "added",
    "aligned",
    "area_of",
    "carried",
    "contacts",
    "copied",
    "is_device",
    "joint_under",
    "moved_into",
    "removed",
    "sectioned",
    "spliced",
]

_SECTION_END = 2
"""How far a section of a busbar reaches beyond its last tap, in steps of the grid."""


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


def _with_fragment(project: Project, fragment: Project) -> Project:
    """All of the fragment but its wires."""
    return replace(
        project,
        elements=project.elements + fragment.elements,
        common_causes=project.common_causes + fragment.common_causes,
        criteria=project.criteria + fragment.criteria,
        notes=project.notes + fragment.notes,
        repair_modes=project.repair_modes + fragment.repair_modes,
    )


def added(project: Project, fragment: Project) -> Project:
    """Loose ends join what they land on, and neighbours make room. A device on a joint goes between its two parts."""
    if len(fragment.elements) == 1 and not fragment.wires and not fragment.notes:
        device = fragment.elements[0]
        if joint := joint_under(project, device):
            project, wire = parted(project, joint, length(device))
            return spliced(project, device, wire, wire[:2])

    fragment = _as_new(project, fragment)
    return Landing(_with_fragment(project, fragment), fragment, [project, fragment]).done()


def joint_under(project: Project, device: Element) -> Joint | None:
    """The joint of two touching parts on which the middle of a device lies."""
    if not is_device(device):
        return None
    x1, y1, x2, y2 = body(device)
    near = grown(body(device), 2, 2)
    others = [other for other in elements_in(project.elements, near) if other is not device]
    return joint_at(Wiring(others, ()), ((x1 + x2) // 2, (y1 + y2) // 2))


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
    """Puts a device into a wire. If the wire is too short, what lies beyond it gives way."""
    axis = _axis_of(wire)
    if (lack := length(element) - wire[axis + 2] + wire[axis]) > 0:
        push = Push(project, (1 - axis, axis))
        push.push_point(wire[2:], lack)
        project = push.done()
        wire = (*push.to(wire[:2]), *push.to(wire[2:]))
    if wire not in project.wires or wire[axis + 2] - wire[axis] < length(element):
        raise no_room(element.id)

    # The two new nodes are read before the device comes, as a crossing wire may lie under one of its terminals.
    device = aligned(element, wire, point)
    (device,) = _as_new(project, Project(elements=(device,))).elements
    others = tuple(other for other in project.wires if other != wire)
    cut = settled(replace(project, elements=(*project.elements, *_probes(device, wire)), wires=others))
    *elements, near, far = cut.elements
    first, second = sorted(terminals(device))
    nodes = near.nodes + far.nodes
    device = replace(device, nodes=nodes if terminals(device)[0] == first else nodes[::-1])

    # Wires that cross where the device will stand are laid again.
    crossing = [other for other in cut.wires if _axis_of(other) != axis and overlap(other, (*first, *second))]
    crossing = [other for other in crossing if other[axis] not in (wire[axis], wire[axis + 2])]
    stale = [end for other in crossing for end in (other[:2], other[2:])]
    wires = (*(other for other in cut.wires if other not in crossing), (*wire[:2], *first), (*second, *wire[2:]))
    whole = replace(cut, elements=(*elements, device), wires=wires)
    return Landing(whole, Project(elements=(device,)), [], stale).done()


def _probes(device: Element, wire: Segment) -> list[Element]:
    """Stand-ins with one terminal each, which learn the nodes at the two ends of a wire."""
    ends = zip(device.nodes, (wire[:2], wire[2:]), strict=True)
    return [Element(node, "load", (node,), at=Placement(*end)) for node, end in ends]


def sectioned(project: Project, bus: Element, switch: Element, point: Point) -> Project:
    """Cuts a busbar into two sections, with the switch between them. Taps that are in its way move along."""
    project, bus, switch = _with_gap(project, bus, switch, point)
    (switch,) = _as_new(project, Project(elements=(switch,))).elements
    start, _ = handles(bus)
    near, far = sorted(terminals(switch), key=lambda terminal: distance(terminal, start))

    second = replace(stretched_element(bus, 0, far), id=next_labels([bus.id], project.ids)[bus.id])
    rest = with_elements(project, [stretched_element(bus, 1, near)])
    whole = settled(replace(rest, elements=(*rest.elements, second, switch)))
    return Landing(whole, Project(elements=whole.elements[-1:]), []).done()


def _with_gap(project: Project, bus: Element, switch: Element, point: Point) -> tuple[Project, Element, Element]:
    """The project with a free stretch of the busbar at the point, the busbar in it, and the switch on that stretch."""
    bar = busbar(bus)
    axis = _axis_of(bar)
    wiring = Wiring(project.elements, project.wires)
    taps = {tap for tap in wiring.on_busbar if overlap(bar, (*tap, *tap))}
    taps |= {nearest(bar, wire[:2]) for wire in project.wires if overlap(bar, wire)}
    cut = min(max(point[axis], bar[axis]), bar[axis + 2] - 1)
    behind = max(tap for tap in taps if tap[axis] <= cut)
    ahead = min(tap for tap in taps if tap[axis] > cut)

    heading = (1 - axis, axis)
    if (lack := length(switch) + 2 * _SECTION_END - distance(behind, ahead)) > 0:
        push = Push(project, heading)
        push.push_taps(segment(ahead, bar[2:]), lack)
        project = push.done()
        bus = next(element for element in project.elements if element.id == bus.id)
        behind = push.to(behind)
        ahead = shift(heading[0] * lack, heading[1] * lack)(ahead)
    first = shift(heading[0] * _SECTION_END, heading[1] * _SECTION_END)(behind)
    last = shift(-heading[0] * _SECTION_END, -heading[1] * _SECTION_END)(ahead)
    if last[axis] - first[axis] < length(switch):
        raise no_room(bus.id)
    return project, bus, aligned(switch, (*first, *last), point)


def moved_into(project: Project, element: Element, wire: Segment | Joint, point: Point) -> Project:
    """Puts a device that is in the project already, but joined to nothing, into a wire or a joint."""
    rest = replace(project, elements=tuple(other for other in project.elements if other.id != element.id))
    if isinstance(wire, Joint):
        rest, wire = parted(rest, wire, length(element))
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
