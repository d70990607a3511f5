"""What is selected, and what lies at a place on the drawing."""

from math import ceil, floor
from typing import NamedTuple

from reldesk.drawing.scheme.geometry import body, nearest, terminals
from reldesk.drawing.scheme.outlines import elements_in, wires_in
from reldesk.model.project import Element, Project, Segment


class Selection(NamedTuple):
    """The selected parts of a drawing: elements by their labels, wires by their ends, and notes by their places."""

    elements: frozenset[str] = frozenset()
    wires: frozenset[Segment] = frozenset()
    notes: frozenset[int] = frozenset()

    @staticmethod
    def of(*ids: str) -> "Selection":
        return Selection(frozenset(ids))

    @property
    def is_empty(self) -> bool:
        return not any(self)

    def holds(self, other: "Selection") -> bool:
        return other.elements <= self.elements and other.wires <= self.wires and other.notes <= self.notes

    def joined(self, other: "Selection") -> "Selection":
        return Selection(self.elements | other.elements, self.wires | other.wires, self.notes | other.notes)

    def toggled(self, other: "Selection") -> "Selection":
        return Selection(self.elements ^ other.elements, self.wires ^ other.wires, self.notes ^ other.notes)

    def within(self, project: Project) -> "Selection":
        elements = self.elements.intersection([element.id for element in project.elements])
        wires = self.wires.intersection(project.wires)
        return Selection(elements, wires, self.notes.intersection(range(len(project.notes))))

    def chosen(self, project: Project) -> list[Element]:
        return [element for element in project.elements if element.id in self.elements]


def everything(project: Project) -> Selection:
    ids = frozenset(element.id for element in project.elements)
    return Selection(ids, frozenset(project.wires), frozenset(range(len(project.notes))))


def around(areas: list[Segment]) -> Segment:
    """The smallest area that holds them all."""
    left, top, right, bottom = zip(*areas or [(0, 0, 0, 0)], strict=True)
    return min(left), min(top), max(right), max(bottom)


def extent(element: Element) -> Segment:
    """The symbol with its terminals."""
    return around([body(element), *((x, y, x, y) for x, y in terminals(element))])


def inside(project: Project, area: Segment) -> Selection:
    def holds(part: Segment) -> bool:
        return area[0] <= part[0] and area[1] <= part[1] and part[2] <= area[2] and part[3] <= area[3]

    return Selection(
        frozenset(element.id for element in project.elements if holds(body(element))),
        frozenset(filter(holds, project.wires)),
        frozenset(place for place, note in enumerate(project.notes) if holds((note.x, note.y, note.x, note.y))),
    )


def _gap(area: Segment, x: float, y: float) -> float:
    return max(area[0] - x, x - area[2], area[1] - y, y - area[3], 0.0)


def _area_round(x: float, y: float, reach: float) -> Segment:
    return floor(x - reach), floor(y - reach), ceil(x + reach), ceil(y + reach)


def element_at(project: Project, x: float, y: float, reach: float) -> Element | None:
    candidates = elements_in(project.elements, _area_round(x, y, reach))
    near = [element for element in candidates if _gap(body(element), x, y) <= reach]
    return min(reversed(near), key=lambda element: _gap(body(element), x, y), default=None)


def wire_at(project: Project, x: float, y: float, reach: float) -> Segment | None:
    near = [wire for wire in wires_in(project.wires, _area_round(x, y, reach)) if _gap(wire, x, y) <= reach]
    return min(near, key=lambda wire: _gap(wire, x, y), default=None)


def on_wire(wire: Segment, x: float, y: float) -> tuple[int, int]:
    return nearest(wire, (round(x), round(y)))
