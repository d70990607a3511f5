"""Gives a part of a drawing a new look. What is connected stays connected, and nothing else becomes so."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, cells, collide, doorsteps, segment, terminals
from reldesk.editing.connections import no_room
from reldesk.editing.moving import Move, with_elements
from reldesk.editing.room import Landing
from reldesk.editing.selection import Selection
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Point, Project, Segment


def part_of(project: Project, selection: Selection) -> Project:
    """The selection with the wires inside it. Its nodes keep the names that they have in the project."""
    return Project(
        elements=tuple(selection.chosen(project)),
        wires=tuple(sorted(Move(project, selection).carried)),
        notes=tuple(project.notes[place] for place in sorted(selection.notes)),
    )


def with_part(project: Project, selection: Selection, part: Project, *, may_push: bool = True) -> Project:
    """The project with ``part`` in place of ``part_of`` the selection, and with the wires to it laid again.

    With ``may_push``, neighbours that are in its way give way.
    """
    move = Move(project, selection)
    former = {element.id: element for element in selection.chosen(project)}
    if all(former[element.id] == element for element in part.elements) and move.carried == set(part.wires):
        return _with_notes(project, selection, part)
    _refuse_heaps(project, part)

    kept = tuple(wire for wire in project.wires if wire not in move.carried and wire not in move.dropped)
    whole = _with_notes(replace(with_elements(project, list(part.elements)), wires=kept), selection, part)
    stale = [end for _, end in move.leads]
    if elbows := _elbows(move, former, part):
        with suppress(ProjectError):
            return _as_it_stands(whole, replace(part, wires=(*part.wires, *elbows)), stale)
    if may_push:
        return checked(whole, Landing(whole, part, (), stale).done(may_step_aside=False))
    return _as_it_stands(whole, part, stale)


def _as_it_stands(whole: Project, part: Project, stale: list[Point]) -> Project:
    """Nothing gives way."""
    return checked(whole, Landing(whole, part, (), stale).as_it_stands())


def _elbows(move: Move, former: Mapping[str, Element], part: Project) -> list[Segment]:
    """A wire that ran across and then straight down to a terminal keeps that shape, and so does one that ran up."""
    new_place: dict[Point, tuple[Point, Point]] = {}
    for element in part.elements:
        if element.kind != "bus":
            ways_in = zip(terminals(element), doorsteps(element), strict=True)
            new_place.update(zip(terminals(former[element.id]), ways_in, strict=True))

    wires = []
    for old, fixed in move.leads:
        if old in new_place and segment(fixed, (old[0], fixed[1])) in move.dropped:
            (x, y), doorstep = new_place[old]
            is_straight_in = (doorstep[1] - y) * (fixed[1] - y) > 0
            is_same_side = (x - fixed[0]) * (old[0] - fixed[0]) > 0
            if is_straight_in and is_same_side:
                wires += [segment(fixed, (x, fixed[1])), segment((x, fixed[1]), (x, y))]
    return wires


def checked(before: Project, after: Project) -> Project:
    """``after``, if the terminals of ``before`` share nodes in it as they did, whatever the nodes are called."""
    nodes_after = {element.id: element.nodes for element in after.elements}
    pairs = {pair for element in before.elements for pair in zip(element.nodes, nodes_after[element.id], strict=True)}
    if not len(pairs) == len({old for old, _ in pairs}) == len({new for _, new in pairs}):
        raise no_room()
    return after


def _with_notes(project: Project, selection: Selection, part: Project) -> Project:
    new = dict(zip(sorted(selection.notes), part.notes, strict=True))
    return replace(project, notes=tuple(new.get(place, note) for place, note in enumerate(project.notes)))


def _refuse_heaps(project: Project, part: Project) -> None:
    """Symbols of the part that were apart may not come to lie on each other."""
    former = {element.id: element for element in project.elements}
    symbols_at: dict[Point, list[Element]] = defaultdict(list)
    for element in part.elements:
        for point in {*cells(body(element)), *terminals(element)}:
            for other in symbols_at[point]:
                if collide(element, other) and not collide(former[element.id], former[other.id]):
                    raise refusal("overlap", Phrase("would lie on top of {other}", other=other.id), element.id)
            symbols_at[point].append(element)
