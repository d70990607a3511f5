"""The diagram as graphics items. An edit replaces only the items that it changes."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.drawing.scheme.label_places import LabelPlaces
from reldesk.drawing.scheme.labels import field_boxes, label, note_shapes
from reldesk.drawing.scheme.picture import Diagram, dot_shape, wire_shape
from reldesk.drawing.scheme.symbols import symbol
from reldesk.drawing.shapes import Box, Shape, bounds
from reldesk.editing.selection import Selection
from reldesk.gui.widgets.painting import items
from reldesk.model.project import Element, Note, Point, Project, Segment

XY = tuple[float, float]
"""A place in grid steps."""

_TEXT_MARGIN_MM = 0.45
"""With this, the lines of a label leave no gap between them for a click to fall through."""
_LABEL_SEARCH_STEPS = 40
"""No label reaches further than this from its element, so the others need not be measured."""


class _Layer(IntEnum):
    """What is painted over what."""

    WIRES = 0
    SYMBOLS = 1
    DOTS = 2


class _Piece(NamedTuple):
    """A wire, an element, a junction dot or a note, as the scene keeps it."""

    key: Hashable
    """Equal keys look the same."""
    shapes: Callable[[], list[Shape]]
    """Called only for a piece that is not on the scene yet."""
    layer: _Layer
    origin: Point = (0, 0)


def rectangle_of(area: Segment, margin_mm: float = 0.0) -> QRectF:
    """An area of the grid, in millimetres."""
    left, top, right, bottom = (value * GRID_MM for value in area)
    return QRectF(left - margin_mm, top - margin_mm, right - left + 2 * margin_mm, bottom - top + 2 * margin_mm)


def _around(box: Box, x: int, y: int) -> QRectF:
    box = box.grown(_TEXT_MARGIN_MM)
    return QRectF(box.left + x * GRID_MM, box.top + y * GRID_MM, box.width, box.height)


def label_area(element: Element) -> QRectF:
    at = placement(element)
    return _around(bounds(label(element)), at.x, at.y)


def field_areas(element: Element) -> list[tuple[str, QRectF]]:
    """Each field that the label shows, and where."""
    at = placement(element)
    return [(field, _around(box, at.x, at.y)) for field, box in field_boxes(element)]


def note_area(note: Note) -> QRectF:
    return _around(bounds(note_shapes(note)), note.x, note.y).adjusted(0, 0, 1, 0)


def _element_shapes(element: Element, colours: tuple[str, ...]) -> list[Shape]:
    return [*symbol(element, colours), *label(element)]


def _pieces(diagram: Diagram, elements: Iterable[Element]) -> Iterator[_Piece]:
    for wire in diagram.project.wires:
        shape = wire_shape(wire, diagram.colour_at(wire[:2]))
        yield _Piece(shape, partial(list, (shape,)), _Layer.WIRES)

    for element in elements:
        at = placement(element)
        colours = diagram.colours(element)
        yield _Piece((element, colours), partial(_element_shapes, element, colours), _Layer.SYMBOLS, (at.x, at.y))

    for point in diagram.wiring.dots():
        dot = dot_shape(point, diagram.colour_at(point), point in diagram.wiring.on_busbar)
        yield _Piece(dot, partial(list, (dot,)), _Layer.DOTS)

    for note in diagram.project.notes:
        yield _Piece(note, partial(note_shapes, note), _Layer.SYMBOLS, (note.x, note.y))


def _lone_busbars(project: Project) -> list[Element]:
    """Busbars that nothing is joined to."""
    terminals_at = Counter(node for element in project.elements for node in element.nodes)
    busbars = [element for element in project.elements if element.kind == "bus"]
    return [bus for bus in busbars if terminals_at[bus.nodes[0]] == 1]


def _may_have_label_at(element: Element, at: XY) -> bool:
    place = placement(element)
    label_dx, label_dy = place.label or (0, 0)
    steps = abs(place.x + label_dx - at[0]) + abs(place.y + label_dy - at[1])
    return steps < _LABEL_SEARCH_STEPS + place.span


class SchemeScene(QGraphicsScene):
    """The diagram of the project in view, in millimetres, and what the pointer can find on it."""

    def __init__(self) -> None:
        super().__init__()
        self.diagram = Diagram(Project())
        self.elements: dict[str, Element] = {}
        """As they are drawn: a label that has stepped aside has its shift, which the project's element has not."""
        self.loose_ends: list[Point] = []
        self.lone_busbars: list[Element] = []
        self._label_places = LabelPlaces()
        self._items: dict[Hashable, list[QGraphicsItem]] = {}

    def show(self, project: Project, dark: bool) -> None:
        self.diagram = Diagram(project)
        self.elements = {element.id: element for element in self._label_places.labelled(project)}
        self.loose_ends = self.diagram.wiring.loose_ends()
        self.lone_busbars = _lone_busbars(project)

        # Making items is the slow part, so those of an unchanged piece stay.
        old_items = self._items
        self._items = {}
        for piece in _pieces(self.diagram, self.elements.values()):
            key = (piece.key, dark)
            if key in old_items:
                self._items[key] = old_items.pop(key)
            elif key not in self._items:
                self._items[key] = self._add_piece(piece, dark)

        for outdated in old_items.values():
            for item in outdated:
                self.removeItem(item)

    def _add_piece(self, piece: _Piece, dark: bool) -> list[QGraphicsItem]:
        x, y = piece.origin
        new_items = items(piece.shapes(), dark)
        for item in new_items:
            item.moveBy(x * GRID_MM, y * GRID_MM)
            item.setZValue(piece.layer)
            self.addItem(item)
        return new_items

    def label_at(self, at: XY) -> Element | None:
        """The element whose label is on top here."""
        x, y = at
        for element in reversed(self.elements.values()):
            if _may_have_label_at(element, at) and label_area(element).contains(x * GRID_MM, y * GRID_MM):
                return element
        return None

    def note_at(self, at: XY) -> Selection | None:
        for place, note in enumerate(self.diagram.project.notes):
            if note_area(note).contains(at[0] * GRID_MM, at[1] * GRID_MM):
                return Selection(notes=frozenset([place]))
        return None
