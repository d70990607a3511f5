"""Keeps the nodes and the drawing in step. In the editor the drawing decides what is joined."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, collide, distance, grown, overlap, terminals
from reldesk.drawing.scheme.outlines import elements_in, wires_in
from reldesk.drawing.scheme.router import Router
from reldesk.drawing.scheme.wiring import Part, Wiring, shared_wiring
from reldesk.editing.selection import around, extent
from reldesk.i18n import Phrase
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Point, Project, Segment, Transit

UNNAMED = "\0"
"""Begins the name of a node of a new element, until the drawing shows what it is joined to."""


def settled(project: Project, stale: Iterable[Point] = ()) -> Project:
    """The project with the nodes that its drawing shows, and without wires that lead nowhere from ``stale`` points."""
    wiring = Wiring(project.elements, project.wires)
    wiring.prune(stale)
    return _with_nodes_of(wiring, project)


def _with_nodes_of(wiring: Wiring, project: Project) -> Project:
    # A net takes the name of the first node on it, and a transit's names are the last to go.
    name_of: dict[int, str] = {}
    net_of: dict[str, int] = {}
    transit_nodes = {node for transit in project.transits for node in transit.nodes}
    of_transits = [(node, net) for node, net in wiring.nodes_and_nets if node in transit_nodes]
    for node, net in (*of_transits, *wiring.nodes_and_nets):
        if not node.startswith(UNNAMED) and node not in net_of:
            net_of[node] = net
            name_of.setdefault(net, node)

    # The other nets are new.
    fresh = fresh_labels("n", {*net_of, *transit_nodes})
    for _, net in wiring.nodes_and_nets:
        if net not in name_of:
            name_of[net] = next(fresh)

    renamed = {node for node, net in wiring.nodes_and_nets if node != name_of[net]}
    elements = list(project.elements)
    for place, element in enumerate(elements):
        if not renamed.isdisjoint(element.nodes):
            nodes = tuple(name_of[wiring.net_at[point]] for point in wiring.terminals[place])
            elements[place] = replace(element, nodes=nodes)

    transits = tuple(
        Transit(transit.id, tuple(name_of[net_of[node]] if node in net_of else node for node in transit.nodes))
        for transit in project.transits
    )
    return replace(project, elements=tuple(elements), wires=wiring.wires(), transits=transits)


def _open_nodes(project: Project) -> set[str]:
    """The nodes that have a loose end."""
    wiring = shared_wiring(project.elements, project.wires)
    loose = {wiring.net_at[point] for point in wiring.loose_ends()}
    return {node for node, net in wiring.nodes_and_nets if net in loose}


def no_room(element: str | None = None) -> ProjectError:
    return refusal("no-room", Phrase("there is no room for the wires here"), element)


def rejoined(
    project: Project,
    changed: Sequence[Element],
    before: Sequence[Project] = (),
    stale: Iterable[Point] = (),
    meant: Sequence[set[str]] | None = None,
) -> Project:
    """Lays the wires that the nodes need, now that the ``changed`` elements stand in new places.

    Only the nodes that had a loose end in the drawings ``before`` may be joined to others. If ``meant`` is
    given, then only within one of its sets. This refuses what does not fit; ``room.Landing`` makes room for it.
    """
    _refuse_overlaps(project, changed)

    # Wires that now run through a symbol are taken up.
    stale = list(stale)
    bodies = [body(element) for element in changed if element.kind != "bus"]
    crossing = [wire for wire in wires_in(project.wires, around(bodies)) if any(overlap(wire, area) for area in bodies)]
    stale += [end for wire in crossing for end in (wire[:2], wire[2:])]
    wiring = Wiring(project.elements, set(project.wires).difference(crossing))
    wiring.prune(stale)

    if _joins_what_was_apart(wiring, before, meant):
        message = Phrase("here it would join circuits that are apart; draw a wire if that is meant")
        raise refusal("short", message, changed[0].id if len(changed) == 1 else None)

    # A node that now lies on several nets needs wires between them.
    nets_of: dict[str, list[int]] = defaultdict(list)
    for node, net in wiring.nodes_and_nets:
        nets_of[node].append(net)
    parted = [nets for nets in nets_of.values() if len(nets) > 1]
    if not parted:
        return _with_nodes_of(wiring, project)
    wires = wiring.wires()
    touched = wiring.part({net for nets in parted for net in nets})
    links = _links(wiring, touched, parted)
    if meetings(wiring) or any(node.startswith(UNNAMED) for node in nets_of):
        return settled(replace(project, wires=(*wires, *links)))

    # The links touch only these nets, so the others are not read again.
    replaced = set(touched.wires)
    others = [wire for wire in wires if wire not in replaced]
    simplest = Wiring(touched.elements, (*touched.wires, *links)).wires()
    return replace(project, wires=tuple(sorted((*others, *simplest))))


def meetings(wiring: Wiring) -> list[set[str]]:
    """The sets of different nodes that the drawing joins."""
    if len(wiring.node_of_net) == len(wiring.nodes_and_nets):
        return []
    first_on: dict[int, str] = {}
    nodes_on: dict[int, set[str]] = {}
    for node, net in wiring.nodes_and_nets:
        if first_on.setdefault(net, node) != node:
            nodes_on.setdefault(net, {first_on[net]}).add(node)
    return list(nodes_on.values())


def _joins_what_was_apart(wiring: Wiring, before: Sequence[Project], meant: Sequence[set[str]] | None) -> bool:
    """True if a device is bridged, or if a net holds two nodes of which neither had a loose end."""
    met = meetings(wiring)
    if not met:
        return False
    if meant is not None and not all(any(nodes <= allowed for allowed in meant) for nodes in met):
        return True
    for element, nets in zip(wiring.elements, wiring.nets, strict=True):
        if len(set(nets)) < len(set(element.nodes)) and element.kind != "load":
            return True

    may_join = {node for drawing in before for node in _open_nodes(drawing)}
    return any(len(nodes - may_join) > 1 for nodes in met)


def _refuse_overlaps(project: Project, changed: Sequence[Element]) -> None:
    ids = {element.id for element in changed}
    whole = around([extent(element) for element in changed])
    for other in elements_in(project.elements, grown(whole, 1, 1)):
        if other.id not in ids:
            for element in changed:
                if collide(element, other):
                    raise refusal("overlap", Phrase("would lie on top of {other}", other=other.id), element.id)


def _length_of(piece: list[Segment]) -> int:
    return sum(x2 - x1 + y2 - y1 for x1, y1, x2, y2 in piece)


def _links(wiring: Wiring, touched: Part, parted: list[list[int]]) -> list[Segment]:
    """New wires that join the nets of each list in ``parted``. ``touched`` is all that lies on these nets."""
    pieces: dict[int, list[Segment]] = defaultdict(list)
    for wire in touched.wires:
        pieces[wiring.net_at[wire[:2]]].append(wire)
    for element in touched.elements:
        for point in terminals(element):
            pieces[wiring.net_at[point]].append(busbar(element) if element.kind == "bus" else (*point, *point))

    # Each piece is joined to the longest. Straight wires are laid first, so that no detour takes their place.
    router = Router(wiring.elements, wiring.wires())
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


def _outside_symbols(project: Project, point: Point) -> Point:
    """A point in a symbol stands for the nearest of its terminals."""
    for element in project.elements:
        if element.kind != "bus" and overlap(body(element), (*point, *point)):
            return min(terminals(element), key=lambda terminal: distance(terminal, point))
    return point


def wired(project: Project, start: Point, end: Point) -> Project:
    """Adds a wire that touches nothing but its two ends."""
    start = _outside_symbols(project, start)
    end = _outside_symbols(project, end)
    router = Router(project.elements, project.wires)
    found = router.straight(start, [(*end, *end)]) if router.can_join(start) else None
    if found is None and (found := router.route([(*start, *start)], [(*end, *end)])) is None:
        raise no_room()
    return settled(replace(project, wires=(*project.wires, *found)))
