"""What belongs together on a drawing: a bay, a substation, or whatever is connected."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from reldesk.drawing.scheme.geometry import distance, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.moving import Move
from reldesk.editing.selection import Selection
from reldesk.model.project import Element, Project
from reldesk.switching.substations import Grid, Site
from reldesk.switching.switchgear import Bay

_NEAR = 6
"""What is no further from a bay, in steps of the grid, is drawn as a part of it."""


def linked(elements: Sequence[Element], start: Iterable[str], barriers: Collection[str] = ()) -> list[Element]:
    """Those of the elements that are reached from the ``start`` nodes, without passing the ``barriers`` nodes."""
    on_node = defaultdict(list)
    for element in elements:
        for node in element.nodes:
            on_node[node].append(element)

    reached = set()
    waiting = list(start)
    while waiting:
        node = waiting.pop()
        if node not in barriers:
            for element in on_node.pop(node, ()):
                reached.add(element.id)
                waiting += element.nodes
    return [element for element in elements if element.id in reached]


def connected_groups(elements: Sequence[Element], barriers: Collection[str] = ()) -> list[list[Element]]:
    """The elements in groups that share nodes. The ``barriers`` nodes join nothing."""
    groups = []
    while elements:
        group = linked(elements, elements[0].nodes, barriers) or [elements[0]]
        groups.append(group)
        members = {element.id for element in group}
        elements = [element for element in elements if element.id not in members]
    return groups


def busbar_nodes(elements: Iterable[Element]) -> set[str]:
    return {element.nodes[0] for element in elements if element.kind == "bus"}


def with_own_wires(project: Project, selection: Selection) -> Selection:
    """The selection with the wires between its elements, and with those that lead from them to a busbar."""
    move = Move(project, selection)
    wiring = Wiring(project.elements, project.wires)
    busbar_nets = {wiring.net_at[point] for point in wiring.on_busbar}
    own_nodes = busbar_nodes(selection.chosen(project))
    for element, nets in zip(project.elements, wiring.nets, strict=True):
        if element.kind == "bus" and element.nodes[0] in own_nodes:
            busbar_nets.discard(nets[0])
    leads = {wire for wire in move.dropped if wiring.net_at[wire[:2]] in busbar_nets}

    # A long level wire is more a rail for several bays than the lead of one.
    leads = {wire for wire in leads if wire[2] - wire[0] <= _NEAR}
    return selection.joined(Selection(wires=frozenset(move.carried | leads)))


def whole_bays(project: Project, selection: Selection) -> Selection:
    """The bay, coupler or bridge of each selected element. A busbar brings all that stands on it."""
    grid = Grid(project)
    bays = [bay for switchgear in grid.switchgears for bay in switchgear.bays]
    links = [link for switchgear in grid.switchgears for link in switchgear.links]
    hubs = busbar_nodes(selection.chosen(project))

    def is_selected(elements: Iterable[Element]) -> bool:
        return any(element.id in selection.elements for element in elements)

    chosen = [bay for bay in bays if is_selected(_drawn_members(bay)) or bay.hub in hubs]

    # A transformer's bay runs from busbar to busbar. A line that stands apart brings the bays of both its ends.
    circuits = {bay.circuit.id for bay in chosen if bay.circuit.kind == "transformer"}
    circuits |= selection.elements.difference(bay.circuit.id for bay in chosen)
    chosen += [bay for bay in bays if bay.circuit.id in circuits]

    members = [element for bay in chosen for element in _drawn_members(bay)]
    members += [element for link in links if is_selected(link.members) for element in link.members]
    return with_own_wires(project, selection.joined(Selection.of(*(element.id for element in members))))


def _drawn_members(bay: Bay) -> list[Element]:
    """The bay's devices, and its circuit unless that is a line whose symbol stands somewhere else."""
    if bay.circuit.kind == "line":
        end = terminals(bay.circuit)[bay.terminal.place]
        if not any(distance(end, point) <= _NEAR for device in bay.devices for point in terminals(device)):
            return bay.members
    return [*bay.members, bay.circuit]


def whole_substations(project: Project, selection: Selection) -> Selection:
    """The substation or supply point of each selected element, with its feeders and its caption."""
    grid = Grid(project)
    chosen = selection.chosen(project)
    captions = {project.notes[place].text for place in selection.notes}

    # A line belongs to neither end, so it counts only when nothing else is selected.
    seeds = [element for element in chosen if element.kind != "line"]
    touched = {element.nodes[0] for element in seeds} or {_receiving_node(grid, line) for line in chosen}
    nodes = {node for start in touched for node in grid.site_of[start].nodes}

    names = set()
    for substation in grid.substations:
        own = _nodes_of(grid, substation.sites, substation.loads)
        if substation.name in captions or not own.isdisjoint(touched):
            nodes |= own
            names.add(substation.name)

    found = Selection(
        frozenset(element.id for element in project.elements if nodes.issuperset(element.nodes)),
        notes=frozenset(place for place, note in enumerate(project.notes) if note.text in names),
    )
    return with_own_wires(project, selection.joined(found))


def _receiving_node(grid: Grid, line: Element) -> str:
    """The end that is at a substation, if either is."""
    return max(reversed(line.nodes), key=lambda node: bool(grid.site_of[node].transformers))


def _nodes_of(grid: Grid, sites: Iterable[Site], loads: Collection[str]) -> set[str]:
    """The nodes of a substation's sites, and those along the feeders that lead to its other loads."""
    nodes = {node for site in sites for node in site.nodes}
    remote = [load for load in grid.project.loads if load.id in loads and not nodes.issuperset(load.nodes)]
    feeders = linked(grid.project.elements, (node for load in remote for node in load.nodes), nodes)
    if any(element.kind in ("source", "transformer") for element in feeders):
        return nodes
    return nodes.union(node for element in feeders for node in element.nodes)
