"""Keeps the nodes and the drawing in step. In the editor the drawing decides what is joined."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, overlap
from reldesk.drawing.scheme.router import Router
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.selection import around
from reldesk.i18n import Phrase
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Point, Project, Segment, Transit


def settled(project: Project, stale: Iterable[Point] = ()) -> Project:
    """The project with the nodes that its drawing shows, and without wires that lead nowhere from ``stale`` points."""
    wiring = Wiring(project.elements, project.wires)
    wiring.prune(stale)
    name_of: dict[int, str] = {}
    net_of: dict[str, int] = {}
    kept = {node for transit in project.transits for node in transit.nodes}
    pairs = [p for e, nets in zip(project.elements, wiring.nets, strict=True) for p in zip(e.nodes, nets, strict=True)]
    # A new element's nodes have no names of their own, and a transit's names are the last to go.
    for node, net in sorted(pairs, key=lambda pair: pair[0] not in kept):
        if not node.startswith("\0") and node not in net_of:
            net_of[node] = net
            name_of.setdefault(net, node)
    fresh = fresh_labels("n", {*net_of, *kept})
    elements = []
    for element, nets in zip(project.elements, wiring.nets, strict=True):
        nodes = tuple(name_of[net] if net in name_of else name_of.setdefault(net, next(fresh)) for net in nets)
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
    pairs = zip(project.elements, wiring.nets, strict=True)
    return {node for element, nets in pairs for node, net in zip(element.nodes, nets, strict=True) if net in loose}


def no_room(element: str | None = None) -> ProjectError:
    return refusal("no-room", Phrase("there is no room for the wires here"), element)


def rejoined(
    project: Project, changed: Sequence[Element], before: Sequence[Project] = (), stale: Iterable[Point] = ()
) -> Project:
    """Lays the wires that the nodes need, now that the ``changed`` elements stand in new places.

    Only the nodes that had a loose end in the drawings ``before`` may be joined to others.
    """
    stale, wires = list(stale), []
    bodies = [body(element) for element in changed if element.kind != "bus"]
    _refuse_overlaps(project, changed)
    whole = around(bodies)
    for wire in project.wires:
        if overlap(wire, whole) and any(overlap(wire, area) for area in bodies):
            stale += (wire[:2], wire[2:])
        else:
            wires.append(wire)
    wiring = Wiring(project.elements, wires)
    wiring.prune(stale)
    wires = list(wiring.wires())
    nets_of: dict[str, dict[int, None]] = defaultdict(dict)
    nodes_on: dict[int, set[str]] = defaultdict(set)
    is_shorted = False
    for element, nets in zip(project.elements, wiring.nets, strict=True):
        for node, net in zip(element.nodes, nets, strict=True):
            nets_of[node][net] = None
            nodes_on[net].add(node)
        is_shorted |= len(set(nets)) < len(set(element.nodes)) and element.kind != "load"
    met = [nodes for nodes in nodes_on.values() if len(nodes) > 1]
    may_join = {node for drawing in before for node in _open_nodes(drawing)} if met else set()
    if is_shorted or any(len(nodes - may_join) > 1 for nodes in met):
        message = Phrase("here it would join circuits that are apart; draw a wire if that is meant")
        raise refusal("short", message, changed[0].id if len(changed) == 1 else None)
    if parted := [list(nets) for nets in nets_of.values() if len(nets) > 1]:
        wires += _links(wiring, wires, parted)
    return settled(replace(project, wires=tuple(wires)))


def _refuse_overlaps(project: Project, changed: Sequence[Element]) -> None:
    ids, areas = {element.id for element in changed}, [(element, body(element)) for element in changed]
    whole = around([area for _, area in areas])
    for other in project.elements:
        if other.id not in ids and overlap(own := body(other), whole):
            for element, area in areas:
                if overlap(area, own):
                    raise refusal("overlap", Phrase("would lie on top of {other}", other=other.id), element.id)


def _links(wiring: Wiring, wires: list[Segment], parted: list[list[int]]) -> list[Segment]:
    pieces: dict[int, list[Segment]] = defaultdict(list)
    for wire in wires:
        pieces[wiring.net_at[wire[:2]]].append(wire)
    for element, points in zip(wiring.elements, wiring.terminals, strict=True):
        for point in points:
            pieces[wiring.net_at[point]].append(busbar(element) if element.kind == "bus" else (*point, *point))
    router = Router(wiring.elements, wires)
    laid: list[Segment] = []
    awkward = []
    for nets in parted:
        whole, *rest = sorted((pieces[net] for net in nets), key=lambda p: -sum(s[2] + s[3] - s[0] - s[1] for s in p))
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
