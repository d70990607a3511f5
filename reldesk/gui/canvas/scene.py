"""The diagram as graphics items. An edit replaces only the items that it changes."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.drawing.scheme.labels import label
from reldesk.drawing.scheme.picture import Diagram, dot_shape, note_shapes, wire_shape
from reldesk.drawing.scheme.symbols import symbol
from reldesk.drawing.shapes import Shape, bounds
from reldesk.editing.selection import Selection
from reldesk.gui.widgets.painting import items
from reldesk.model.project import Element, Note, Point, Project, Segment

XY = tuple[float, float]
"""A place in grid steps."""


def rectangle_of(area: Segment, margin_mm: float = 0.0) -> QRectF:
    left, top, right, bottom = (value * GRID_MM for value in area)
    return QRectF(left - margin_mm, top - margin_mm, right - left + 2 * margin_mm, bottom - top + 2 * margin_mm)


def _around(shapes: list[Shape], x: int, y: int) -> QRectF:
    box = bounds(shapes).grown(0.4)
    return QRectF(box.left + x * GRID_MM, box.top + y * GRID_MM, box.width, box.height)


def label_area(element: Element) -> QRectF:
    return _around([*label(element)], placement(element).x, placement(element).y)


def note_area(note: Note) -> QRectF:
    return _around(note_shapes(note), note.x, note.y).adjusted(0, 0, 1, 0)


def _element_shapes(element: Element, colours: tuple[str, ...]) -> list[Shape]:
    return [*symbol(element, colours), *label(element)]


class SchemeScene(QGraphicsScene):
    def __init__(self) -> None:
        super().__init__()
        self.diagram = Diagram(Project())
        self.elements: dict[str, Element] = {}
        self.loose_ends: list[Point] = []
        self.lone_busbars: list[Element] = []
        self._items: dict[Hashable, list[QGraphicsItem]] = {}

    def show(self, project: Project, dark: bool) -> None:
        self.diagram = diagram = Diagram(project)
        self.elements = {element.id: element for element in project.elements}
        self.loose_ends = diagram.wiring.loose_ends()
        uses = Counter(node for element in project.elements for node in element.nodes)
        self.lone_busbars = [e for e in project.elements if e.kind == "bus" and uses[e.nodes[0]] == 1]
        old, self._items = self._items, {}

        def keep(key: Hashable, shapes: Callable[[], list[Shape]], x: int = 0, y: int = 0, level: int = 0) -> None:
            key = key, dark
            if key in old:
                self._items[key] = old.pop(key)
            elif key not in self._items:
                self._items[key] = items(shapes(), dark)
                for item in self._items[key]:
                    item.moveBy(x * GRID_MM, y * GRID_MM)
                    item.setZValue(level)
                    self.addItem(item)

        for wire in project.wires:
            shape = wire_shape(wire, diagram.colour_at(wire[:2]))
            keep(shape, partial(list, (shape,)))
        for element in project.elements:
            at, colours = placement(element), diagram.colours(element)
            keep((element, colours), partial(_element_shapes, element, colours), at.x, at.y, 1)
        for point in diagram.wiring.dots():
            dot = dot_shape(point, diagram.colour_at(point), point in diagram.wiring.on_busbar)
            keep(dot, partial(list, (dot,)), level=2)
        for note in project.notes:
            keep(note, partial(note_shapes, note), note.x, note.y, 1)
        for gone in old.values():
            for item in gone:
                self.removeItem(item)

    def label_at(self, at: XY) -> Element | None:
        x, y = at

        def is_near(element: Element) -> bool:
            own = placement(element)
            dx, dy = own.label or (0, 0)
            return abs(own.x + dx - x) + abs(own.y + dy - y) < 40 + own.span

        near = filter(is_near, reversed(self.elements.values()))
        return next((element for element in near if label_area(element).contains(x * GRID_MM, y * GRID_MM)), None)

    def note_at(self, at: XY) -> Selection | None:
        for place, note in enumerate(self.diagram.project.notes):
            if note_area(note).contains(at[0] * GRID_MM, at[1] * GRID_MM):
                return Selection(notes=frozenset([place]))
        return None
