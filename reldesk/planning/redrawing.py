"""Fits a change into the drawing. Where it will not fit, the scheme is laid out afresh."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import length, placement, terminals, to_sheet
from reldesk.drawing.scheme.layout import laid_out
from reldesk.drawing.scheme.wiring import is_drawn
from reldesk.editing.connections import rejoined
from reldesk.editing.moving import with_room
from reldesk.editing.placing import area_of, removed
from reldesk.editing.selection import Selection
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Placement, Project

_GAP, _ASIDE = 2, 10


def _has_drawing(project: Project) -> bool:
    return all(element.at for element in project.elements)


def _row(after: Project, ids: Sequence[str], start: Placement) -> dict[str, Placement]:
    by_id, places, along = {element.id: element for element in after.elements}, {}, 0
    for label in ids:
        places[label] = Placement(*to_sheet(start, 0, along), start.turn)
        along += length(by_id[label]) + _GAP
    return places


def _fitted(after: Project, roomy: Project, new: dict[str, Placement]) -> Project:
    places = {element.id: element.at for element in roomy.elements} | new
    elements = tuple(replace(element, at=places[element.id]) for element in after.elements)
    placed = replace(after, elements=elements, wires=roomy.wires, notes=roomy.notes)
    made = rejoined(placed, [element for element in elements if element.id in new])
    return made if is_drawn(replace(made, elements=elements)) else _afresh(after)


def _afresh(project: Project) -> Project:
    return laid_out(replace(project, wires=()))


def _has_room_beside(project: Project, line: Element, axis: int) -> bool:
    """Whether the second circuit of another line in the same row has made it already."""
    own = terminals(line)[0]
    points = [
        (e.kind, p[axis] - own[axis], p[1 - axis] - own[1 - axis]) for e in project.elements for p in terminals(e)
    ]
    near = [(kind, along, aside) for kind, along, aside in points if 0 < aside <= _ASIDE]
    is_free = all(aside == _ASIDE and abs(along) > 2 * _ASIDE for _, along, aside in near)
    return is_free and any(kind == "line" for kind, _, _ in near)


def with_two_rows(before: Project, after: Project, line: Element, old: list[str], rows: list[list[str]]) -> Project:
    """The first row takes the place of a line and its ``old`` switches, and the second lies beside it."""
    if not _has_drawing(before):
        return after
    at, by_id = placement(line), {element.id: element for element in after.elements}
    axis, more = int(at.turn % 2 == 0), sum(length(by_id[label]) + _GAP for label in rows[0]) - _GAP - length(line)
    try:
        roomy = removed(before, Selection.of(*(e.id for e in before.elements if e.id in old and not e.normally_open)))
        if len(roomy.elements) + len(old) != len(before.elements):
            return _afresh(after)
        roomy = with_room(roomy, axis, max(point[axis] for point in terminals(line)), more)
        if not _has_room_beside(before, line, axis):
            roomy = with_room(roomy, 1 - axis, (at.x, at.y)[1 - axis] + 1, _ASIDE)
        shift = more * (at.turn in (1, 2))
        start = Placement(at.x + shift * (1 - axis), at.y + shift * axis, at.turn)
        beside = Placement(start.x + _ASIDE * axis, start.y + _ASIDE * (1 - axis), at.turn)
        return _fitted(after, roomy, _row(after, rows[0], start) | _row(after, rows[1], beside))
    except ProjectError:
        return _afresh(after)


def with_new_row(before: Project, after: Project, ids: list[str]) -> Project:
    """Above the drawing, or below it if that is nearer, between the two places that it joins."""
    if not _has_drawing(before):
        return after
    by_id = {element.id: element for element in after.elements}
    ends = [
        next(point for e in before.elements for own, point in zip(e.nodes, terminals(e), strict=True) if own == node)
        for node in (by_id[ids[0]].nodes[0], by_id[ids[-1]].nodes[1])
    ]
    (_, top, _, bottom), way = area_of(before), 1 if ends[0][0] <= ends[1][0] else -1
    y = top - 5 if ends[0][1] + ends[1][1] <= top + bottom else bottom + 12
    try:
        return _fitted(
            after, before, _row(after, ids, Placement((ends[0][0] + ends[1][0]) // 2 - 10 * way, y, 2 + way))
        )
    except ProjectError:
        return _afresh(after)


def without_symbols(project: Project, ids: Collection[str]) -> Project:
    if _has_drawing(project):
        return removed(project, Selection.of(*ids))
    return replace(project, elements=tuple(element for element in project.elements if element.id not in ids))
