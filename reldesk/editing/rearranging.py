"""Gives a part of a drawing a new look. What is connected stays connected, and nothing else becomes so."""

from itertools import combinations

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, overlap
from reldesk.editing.connections import no_room, rejoined
from reldesk.editing.moving import Move, with_elements
from reldesk.editing.selection import Selection
from reldesk.i18n import Phrase
from reldesk.model.problems import refusal
from reldesk.model.project import Project


def part_of(project: Project, selection: Selection) -> Project:
    """The selection with the wires inside it. Its nodes keep the names that they have in the project."""
    return Project(
        elements=tuple(selection.chosen(project)),
        wires=tuple(sorted(Move(project, selection).carried)),
        notes=tuple(project.notes[place] for place in sorted(selection.notes)),
    )


def with_part(project: Project, selection: Selection, part: Project) -> Project:
    """The project with ``part`` in place of ``part_of`` the selection, and with the wires to it laid again."""
    move = Move(project, selection)
    former = {element.id: element for element in selection.chosen(project)}
    if all(former[element.id] == element for element in part.elements) and move.carried == set(part.wires):
        return _with_notes(project, selection, part)
    _refuse_heaps(project, part)

    kept = (wire for wire in project.wires if wire not in move.carried and wire not in move.dropped)
    wanted = replace(with_elements(project, list(part.elements)), wires=(*kept, *part.wires))
    wanted = _with_notes(wanted, selection, part)
    after = rejoined(wanted, part.elements, stale=[end for _, end in move.leads])
    if not has_same_connections(wanted, after):
        raise no_room()
    return after


def has_same_connections(before: Project, after: Project) -> bool:
    """The same terminals share a node in both, whatever the nodes are called."""
    nodes_after = {element.id: element.nodes for element in after.elements}
    pairs = {pair for element in before.elements for pair in zip(element.nodes, nodes_after[element.id], strict=True)}
    return len(pairs) == len({old for old, _ in pairs}) == len({new for _, new in pairs})


def _with_notes(project: Project, selection: Selection, part: Project) -> Project:
    new = dict(zip(sorted(selection.notes), part.notes, strict=True))
    return replace(project, notes=tuple(new.get(place, note) for place, note in enumerate(project.notes)))


def _refuse_heaps(project: Project, part: Project) -> None:
    """Symbols of the part that were apart may not come to lie on each other."""
    former = {element.id: body(element) for element in project.elements}
    bodies = {element.id: body(element) for element in part.elements}
    for first, second in combinations(bodies, 2):
        if overlap(bodies[first], bodies[second]) and not overlap(former[first], former[second]):
            raise refusal("overlap", Phrase("would lie on top of {other}", other=first), second)
