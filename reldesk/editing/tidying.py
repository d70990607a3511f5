"""Lays out only what is selected, where it stands. The rest stays, or steps aside."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import overlap, terminals
from reldesk.drawing.scheme.layout import laid_out
from reldesk.editing import moving, placing
from reldesk.editing.copying import CLEARANCE, covered
from reldesk.editing.groups import busbar_nodes, connected_groups
from reldesk.editing.rearranging import part_of, with_part
from reldesk.editing.selection import Selection, around, everything, extent
from reldesk.editing.straightening import chain_of, straightened
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import Criterion, Element, Point, Project, Segment
from reldesk.switching.substations import Grid


def tidied(project: Project, selection: Selection) -> Project:
    """Each selected bay becomes straight and even, and anything larger looks as the automatic layout draws it."""
    loads_of = {substation.name: substation.loads for substation in Grid(project).substations}
    for group in _groups(project, selection):
        labels = frozenset(element.id for element in group)
        captions = (
            place
            for place in selection.notes
            if (loads := loads_of.get(project.notes[place].text)) and labels.issuperset(loads)
        )
        project = _group_tidied(project, Selection(labels, notes=frozenset(captions)))
    return project


def _groups(project: Project, selection: Selection) -> Iterator[list[Element]]:
    """What is laid out as one, from the top down: a group with a busbar whole, and a bay from fork to fork."""
    others = [element for element in project.elements if element.id not in selection.elements]
    terminals_on = Counter(node for element in project.elements for node in element.nodes)
    forks = {node for node, count in terminals_on.items() if count > 2} | busbar_nodes(others)
    chosen = sorted(selection.chosen(project), key=lambda element: extent(element)[1])
    for group in connected_groups(chosen, busbar_nodes(others)):
        pieces = connected_groups(group, forks)
        if sum(element.kind == "transformer" for element in group) > 1 or busbar_nodes(group):
            yield group
        else:
            yield from (piece for whole in pieces for piece in _runs(whole))


def _runs(piece: list[Element]) -> list[list[Element]]:
    """What hangs on a third winding, or leads to a load with two inputs, is a run of its own."""
    third_leads = [element.nodes[2] for element in piece if len(element.nodes) == 3]
    in_series = [element for element in piece if element.kind != "load" or len(element.nodes) == 1]
    return connected_groups(in_series, third_leads)


def _group_tidied(project: Project, group: Selection) -> Project:
    old = part_of(project, group)
    if len(old.elements) == 1 and not placing.is_device(old.elements[0]):
        return project
    if chain := chain_of(old.elements):
        placed = straightened(project, chain)
        return _chain_tidied(project, group, placed) if placed else project

    new = _laid_out_in_place(project, old)
    for roomy, part in _with_room_for(project, group, old, new):
        with suppress(ProjectError):
            return with_part(roomy, group, part, may_push=False)
    return with_part(project, group, new)


def _chain_tidied(project: Project, group: Selection, placed: list[Element]) -> Project:
    """A chain stays as it is if straightening it would only bend the wires that lead to it."""
    old = part_of(project, group)
    if all(element in old.elements for element in placed) and not _bends(old):
        return project
    is_free_ended = any(len(element.nodes) == 1 for element in placed)
    with suppress(ProjectError):
        tidy = with_part(project, group, replace(old, elements=tuple(placed), wires=()), may_push=is_free_ended)
        if _bends(tidy) <= _bends(project):
            return tidy
    return project


def _bends(project: Project) -> int:
    """The number of points at which a level wire meets an upright one."""
    level = {end for wire in project.wires if wire[1] == wire[3] for end in (wire[:2], wire[2:])}
    upright = {end for wire in project.wires if wire[0] == wire[2] for end in (wire[:2], wire[2:])}
    return len(level & upright)


def _laid_out_in_place(project: Project, old: Project) -> Project:
    """The part as the automatic layout draws it, with the same top edge. Its first inlet stays in line."""
    stand_ins = _stand_ins(project, old)
    # The layout puts a caption under the loads of the substation that it names.
    captions = {note.text for note in old.notes}
    named = (substation for substation in Grid(project).substations if substation.name in captions)
    criteria = tuple(Criterion(one.name, one.loads, len(one.loads), substation=True) for one in named)
    alone = replace(old, elements=(*old.elements, *stand_ins), criteria=criteria, wires=())
    new = part_of(laid_out(alone), everything(old)._replace(wires=frozenset()))

    old_left, old_top, old_right, _ = _symbols_area(old)
    new_left, new_top, new_right, _ = _symbols_area(new)
    dx = (old_left + old_right - new_left - new_right) // 2
    if inlets := [stand_in.nodes[1] for stand_in in stand_ins if stand_in.kind == "line"]:
        dx = _contact(old, inlets[0])[0] - _contact(new, inlets[0])[0]
    return placing.carried(new, moving.shift(dx, old_top - new_top))


def _contact(part: Project, node: str) -> Point:
    """The leftmost terminal on the node."""
    return min(point for point, other in _contacts(part) if other == node)


def _contacts(part: Project) -> Iterator[tuple[Point, str]]:
    for element in part.elements:
        yield from zip(terminals(element), element.nodes, strict=True)


def _symbols_area(part: Project) -> Segment:
    return around([*map(extent, part.elements), *part.wires])


def _stand_ins(project: Project, part: Project) -> list[Element]:
    """For what is joined to the part: a source with its line where that is at the top, and elsewhere a load."""
    own = {element.id for element in part.elements}
    outer_nodes = {node for element in project.elements if element.id not in own for node in element.nodes}
    inner_nodes = [node for element in part.elements for node in element.nodes]
    loose_nodes = {node for node in inner_nodes if inner_nodes.count(node) == 1} - busbar_nodes(part.elements)

    _, top, _, bottom = _symbols_area(part)
    grid = Grid(part)
    low_sides = {
        low_node
        for element in part.elements
        if element.kind == "transformer"
        for winding in element.nodes[1:]
        for low_node in grid.switchgear_of[winding].nodes
    }

    labels = fresh_labels("#", {*project.ids, *inner_nodes})
    stand_ins = []
    done = set()
    for (_, y), node in sorted(_contacts(part)):
        if node in done or not (node in outer_nodes or node in loose_nodes):
            continue
        done.add(node)
        if node in low_sides or 2 * y > top + bottom:
            stand_ins.append(Element(next(labels), "load", (node,)))
        else:
            far_node = next(labels)
            stand_ins.append(Element(next(labels), "source", (far_node,)))
            stand_ins.append(Element(next(labels), "line", (far_node, node)))
    return stand_ins


def _with_room_for(project: Project, group: Selection, old: Project, new: Project) -> Iterator[tuple[Project, Project]]:
    """Places to try: where the part is, if that is free, and then with its neighbours moved right and down."""
    rest = [element for element in project.elements if element.id not in group.elements]
    own_nodes = {node for element in old.elements for node in element.nodes}
    strangers = Project(elements=tuple(element for element in rest if own_nodes.isdisjoint(element.nodes)))
    was = around(covered(old))
    place = around(covered(new))
    is_free = not any(overlap(area, place) and not overlap(area, was) for area in covered(strangers))
    if is_free:
        yield project, new

    old_left, _, old_right, old_bottom = _symbols_area(old)
    new_left, _, _, _ = _symbols_area(new)
    moved_on = placing.carried(new, moving.shift(max(old_left - new_left, 0), 0))
    _, _, new_right, new_bottom = _symbols_area(moved_on)
    roomy = project
    with suppress(ProjectError):
        if new_right > old_right:
            roomy = moving.with_room(roomy, 0, old_right + 1, new_right - old_right + CLEARANCE)
        if new_bottom > old_bottom:
            roomy = moving.with_room(roomy, 1, old_bottom + 1, new_bottom - old_bottom + CLEARANCE)
        yield roomy, _with_nodes_of(roomy, moved_on)


def _with_nodes_of(project: Project, part: Project) -> Project:
    """Making room may have renamed the nodes."""
    nodes = {element.id: element.nodes for element in project.elements}
    return replace(part, elements=tuple(replace(element, nodes=nodes[element.id]) for element in part.elements))
