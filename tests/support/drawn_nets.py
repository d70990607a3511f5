"""What a drawing joins, found by comparing every pair of its parts."""

from reldesk.drawing.scheme.geometry import body, busbar, cells, terminals


def _touches(one, other):
    return any(other[0] <= x <= other[2] and other[1] <= y <= other[3] for x, y in (one[:2], one[2:]))


def drawn_groups(project):
    """The sets of (element, terminal) that look connected."""
    parts = [(wire, None) for wire in project.wires]
    for element in project.elements:
        for place, point in enumerate(terminals(element)):
            parts.append((busbar(element) if element.kind == "bus" else point * 2, (element.id, place)))
    groups = set()
    while parts:
        group = [parts.pop()]
        for piece, _ in group:
            touching = [part for part in parts if _touches(piece, part[0]) or _touches(part[0], piece)]
            parts = [part for part in parts if part not in touching]
            group += touching
        groups.add(frozenset(terminal for _, terminal in group if terminal))
    return groups - {frozenset()}


def model_groups(project):
    at_node = {}
    for element in project.elements:
        for place, node in enumerate(element.nodes):
            at_node.setdefault(node, set()).add((element.id, place))
    return set(map(frozenset, at_node.values()))


def overlapping(project):
    """The pairs of elements that share a point of the grid, and the symbols that a wire runs through."""
    found = []
    owner = {}
    for element in project.elements:
        for point in cells(body(element)):
            if owner.setdefault(point, element) is not element:
                found.append((owner[point].id, element.id))
    for wire in project.wires:
        found += [(owner[point].id, wire) for point in cells(wire) if point in owner and owner[point].kind != "bus"]
    return found
