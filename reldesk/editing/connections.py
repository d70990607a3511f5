"""Keeps the nodes and the drawing in step. In the editor the drawing decides what is joined."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, overlap
from reldesk.drawing.scheme.router import Router
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.selection import around
from reldesk.i18n import Phrase
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Point, Project, Segment, Transit

UNNAMED = "\0"
"""Begins the name of a node of a new element, until the drawing shows what it is joined to."""


def _nodes_and_nets(wiring: Wiring) -> Iterator[tuple[str, int]]:
    """For each terminal, its node in the project and its net in the drawing."""
    for element, nets in zip(wiring.elements, wiring.nets, strict=True):
        yield from zip(element.nodes, nets, strict=True)


def settled(project: Project, stale: Iterable[Point] = ()) -> Project:
    """The project with the nodes that its drawing shows, and without wires that lead nowhere from ``stale`` points."""
    wiring = Wiring(project.elements, project.wires)
    wiring.prune(stale)

    # A net takes the name of the first node on it, and a transit's names are the last to go.
    name_of: dict[int, str] = {}
    net_of: dict[str, int] = {}
    transit_nodes = {node for transit in project.transits for node in transit.nodes}
    for node, net in sorted(_nodes_and_nets(wiring), key=lambda pair: pair[0] not in transit_nodes):
        if not node.startswith(UNNAMED) and node not in net_of:
            net_of[node] = net
            name_of.setdefault(net, node)

    # The other nets are new.
    fresh = fresh_labels("n", {*net_of, *transit_nodes})
    elements = []
    for element, nets in zip(project.elements, wiring.nets, strict=True):
        for net in nets:
            if net not in name_of:
                name_of[net] = next(fresh)
        nodes = tuple(name_of[net] for net in nets)
        elements.append(element if nodes == element.nodes else replace(element, nodes=nodes))

    transits = tuple(
        Transit(transit.id, tuple(name_of[net_of[node]] if node in net_of else node for node in transit.nodes))
        for transit in project.transits
    )
    return replace(project, elements=tuple(elements), wires=wiring.wires(), transits=transits)


def _open_nodes(project: Project) -> set[str]:
    """The nodes that have a loose end."""
    wiring = Wiring(project.elements, project.wires)
    loose = {wiring.net_at[point] for point in wiring.loose_ends()}
    return {node for node, net in _nodes_and_nets(wiring) if net in loose}


def no_room(element: str | None = None) -> ProjectError:
    return refusal("no-room", Phrase("there is no room for the wires here"), element)


def rejoined(
    project: Project, changed: Sequence[Element], before: Sequence[Project] = (), stale: Iterable[Point] = ()
) -> Project:
    """Lays the wires that the nodes need, now that the ``changed`` elements stand in new places.

    Only the nodes that had a loose end in the drawings ``before`` may be joined to others.
    """
    _refuse_overlaps(project, changed)

    # Wires that now run through a symbol are taken up.
    stale = list(stale)
    wires = []
    bodies = [body(element) for element in changed if element.kind != "bus"]
    whole = around(bodies)
    for wire in project.wires:
        if overlap(wire, whole) and any(overlap(wire, area) for area in bodies):
            stale += (wire[:2], wire[2:])
        else:
            wires.append(wire)
    wiring = Wiring(project.elements, wires)
    wiring.prune(stale)
    wires = list(wiring.wires())

    if _joins_what_was_apart(wiring, before):
        message = Phrase("here it would join circuits that are apart; draw a wire if that is meant")
        raise refusal("short", message, changed[0].id if len(changed) == 1 else None)

    # A node that now lies on several nets needs wires between them.
    nets_of: dict[str, dict[int, None]] = defaultdict(dict)
    for node, net in _nodes_and_nets(wiring):
        nets_of[node][net] = None
    if parted := [list(nets) for nets in nets_of.values() if len(nets) > 1]:
        wires += _links(wiring, wires, parted)
    return settled(replace(project, wires=tuple(wires)))


def _joins_what_was_apart(wiring: Wiring, before: Sequence[Project]) -> bool:
    """True if a device is bridged, or if a net holds two nodes of which neither had a loose end."""
    for element, nets in zip(wiring.elements, wiring.nets, strict=True):
        if len(set(nets)) < len(set(element.nodes)) and element.kind != "load":
            return True

    nodes_on: dict[int, set[str]] = defaultdict(set)
    for node, net in _nodes_and_nets(wiring):
        nodes_on[net].add(node)
    meetings = [nodes for nodes in nodes_on.values() if len(nodes) > 1]
    if not meetings:
        return False
    may_join = {node for drawing in before for node in _open_nodes(drawing)}
    return any(len(nodes - may_join) > 1 for nodes in meetings)


def _refuse_overlaps(project: Project, changed: Sequence[Element]) -> None:
    ids = {element.id for element in changed}
    areas = [(element, body(element)) for element in changed]
    whole = around([area for _, area in areas])
    for other in project.elements:
        if other.id not in ids and overlap(other_area := body(other), whole):
            for element, area in areas:
                if overlap(area, other_area):
                    raise refusal("overlap", Phrase("would lie on top of {other}", other=other.id), element.id)


def _length_of(piece: list[Segment]) -> int:
    return sum(x2 - x1 + y2 - y1 for x1, y1, x2, y2 in piece)


def _links(wiring: Wiring, wires: list[Segment], parted: list[list[int]]) -> list[Segment]:
    """New wires that join the nets of each list in ``parted``."""
    pieces: dict[int, list[Segment]] = defaultdict(list)
    for wire in wires:
        pieces[wiring.net_at[wire[:2]]].append(wire)
    for element, points in zip(wiring.elements, wiring.terminals, strict=True):
        for point in points:
            pieces[wiring.net_at[point]].append(busbar(element) if element.kind == "bus" else (*point, *point))

    # Each piece is joined to the longest. Straight wires are laid first, so that no detour takes their place.
    router = Router(wiring.elements, wires)
    laid: list[Segment] = []
    awkward = []
    for nets in parted:
        whole, *rest = sorted((pieces[net] for net in nets), key=_length_of, reverse=True)
        for piece in rest:
            found = router.straight(piece[0][:2], whole) if len(piece) == 1 else None
            if found is None:
                awkward.append((piece, whole))
            else:
                whole += [*piece, *found]
                laid += found

    for piece, whole in awkward:
        if (found := router.route(piece, whole)) is None:
            raise no_room()
        whole += [*piece, *found]
        laid += found
    return laid


def wired(project: Project, start: Point, end: Point) -> Project:
    """Adds a wire that touches nothing but its two ends."""
    router = Router(project.elements, project.wires)
    found = router.straight(start, [(*end, *end)]) if router.can_join(start) else None
    if found is None and (found := router.route([(*start, *start)], [(*end, *end)])) is None:
        raise no_room()
    return settled(replace(project, wires=(*project.wires, *found)))
