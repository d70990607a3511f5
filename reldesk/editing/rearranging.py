"""Gives a part of a drawing a new look. What is connected stays connected, and nothing else becomes so."""

from collections import defaultdict
from contextlib import suppress

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, cells, collide, terminals
from reldesk.editing.connections import no_room
from reldesk.editing.elbows import elbows
from reldesk.editing.moving import Move, with_elements
from reldesk.editing.room import Landing
from reldesk.editing.selection import Selection
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Point, Project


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
    if bent := elbows(project, part.elements, move.leads, move.dropped):
        with suppress(ProjectError):
            return _as_it_stands(whole, replace(part, wires=(*part.wires, *bent)), stale)
    if may_push:
        return checked(whole, Landing(whole, part, (), stale).done(may_step_aside=False))
    return _as_it_stands(whole, part, stale)


def _as_it_stands(whole: Project, part: Project, stale: list[Point]) -> Project:
    """Nothing gives way."""
    return checked(whole, Landing(whole, part, (), stale).as_it_stands())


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
