"""Carries the parts of a drawing to other places, with no regard to what they are joined to or land on."""

from collections.abc import Callable

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import placement, segment
from reldesk.model.project import Element, Note, Placement, Point, Project, Segment

Transform = Callable[[Point], Point]


def shift(dx: int, dy: int) -> Transform:
    return lambda point: (point[0] + dx, point[1] + dy)


def quarter_turn(about: Point) -> Transform:
    return lambda point: (about[0] - point[1] + about[1], about[1] + point[0] - about[0])


def carried_wire(wire: Segment, to: Transform) -> Segment:
    return segment(to(wire[:2]), to(wire[2:]))


def carried_element(element: Element, to: Transform, turns: int = 0) -> Element:
    at = placement(element)
    x, y = to((at.x, at.y))
    return replace(element, at=Placement(x, y, (at.turn + turns) % 4, at.span, None if turns else at.label))


def carried_note(note: Note, to: Transform) -> Note:
    x, y = to((note.x, note.y))
    return replace(note, x=x, y=y)


def with_elements(project: Project, changed: list[Element]) -> Project:
    by_id = {element.id: element for element in changed}
    return replace(project, elements=tuple(by_id.get(element.id, element) for element in project.elements))


def carried(fragment: Project, to: Transform, turns: int = 0) -> Project:
    return replace(
        fragment,
        elements=tuple(carried_element(element, to, turns) for element in fragment.elements),
        wires=tuple(carried_wire(wire, to) for wire in fragment.wires),
        notes=tuple(carried_note(note, to) for note in fragment.notes),
    )
