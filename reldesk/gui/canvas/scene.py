"""The diagram as graphics items. An edit replaces only the items that it changes."""

from collections import Counter, deque
from collections.abc import Callable, Hashable
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

from msgspec.structs import replace
from PySide6.QtCore import QRectF, Qt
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
_AREAS_COUNTED = 16
"""The four corners of the view, for cards of a few sizes."""
_LABEL_SEARCH_STEPS = 40
"""No label reaches further than this from its element, so the others need not be measured."""


class _Layer(IntEnum):
    """What is painted over what."""

    WIRES = 0
    SYMBOLS = 1
    DOTS = 2


_Piece = TypeVar("_Piece", bound=Hashable)
"""A wire, an element, the point of a junction dot, or a note."""
_Look = TypeVar("_Look", bound=Hashable)
"""All else that the picture of a piece depends on, such as its colour."""


class _Picture(NamedTuple):
    """Shapes, and the point of the grid from which they are measured."""

    shapes: list[Shape]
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


def _wire_picture(wire: Segment, colour: str) -> _Picture:
    return _Picture([wire_shape(wire, colour)])


def _symbol_picture(element: Element, colours: tuple[str, ...]) -> _Picture:
    at = placement(element)
    return _Picture([*symbol(element, colours), *label(element)], (at.x, at.y))


def _dot_picture(point: Point, look: tuple[str, bool]) -> _Picture:
    colour, is_on_busbar = look
    return _Picture([dot_shape(point, colour, is_on_busbar)])


def _note_picture(note: Note, _look: None) -> _Picture:
    return _Picture(note_shapes(note), (note.x, note.y))


class _Pieces(Generic[_Piece, _Look]):
    """The items of one kind of piece. Making items is the slow part, so those of an unchanged piece stay."""

    def __init__(self, picture_of: Callable[[_Piece, _Look], _Picture], layer: _Layer) -> None:
        self._picture_of = picture_of
        self._layer = layer
        self._looks: dict[_Piece, _Look] = {}
        self._items: dict[_Piece, list[QGraphicsItem]] = {}
        self._dark = False

    def show(self, looks: dict[_Piece, _Look], scene: QGraphicsScene, dark: bool) -> QRectF:
        """Returns the area in which anything has come or gone."""
        if dark == self._dark:
            differing = {piece for piece, _ in looks.items() ^ self._looks.items()}
        else:
            differing = {*looks, *self._looks}
        self._looks = looks
        self._dark = dark

        changed = QRectF()
        for piece in differing:
            for item in self._items.pop(piece, ()):
                changed |= item.sceneBoundingRect()
                scene.removeItem(item)

        for piece in filter(differing.__contains__, looks):
            self._items[piece] = self._new_items(piece)
            for item in self._items[piece]:
                changed |= item.sceneBoundingRect()
                scene.addItem(item)
        return changed

    def _new_items(self, piece: _Piece) -> list[QGraphicsItem]:
        picture = self._picture_of(piece, self._looks[piece])
        x, y = picture.origin
        new_items = items(picture.shapes, self._dark)
        for item in new_items:
            item.moveBy(x * GRID_MM, y * GRID_MM)
            item.setZValue(self._layer)
        return new_items


def _bare(element: Element) -> Element:
    """Without what an edit of the circuit changes in its neighbours too. None of that is seen, so their items stay."""
    return replace(element, nodes=("",) * len(element.nodes), maintenance_group=None, while_out=None)


def _placed_as(drawn: Element, element: Element) -> Element:
    return element if element.at == drawn.at else replace(element, at=drawn.at)


def _lone_busbars(project: Project) -> list[Element]:
    """Busbars that nothing is joined to."""
    busbars = [element for element in project.elements if element.kind == "bus"]
    nodes = {bus.nodes[0] for bus in busbars}
    terminals_at = Counter([node for element in project.elements for node in element.nodes if node in nodes])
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
        self._counted: deque[tuple[QRectF, int]] = deque(maxlen=_AREAS_COUNTED)
        self._bare: dict[Element, Element] = {}
        self._label_places = LabelPlaces()
        self._wires = _Pieces(_wire_picture, _Layer.WIRES)
        self._symbols = _Pieces(_symbol_picture, _Layer.SYMBOLS)
        self._dots = _Pieces(_dot_picture, _Layer.DOTS)
        self._notes = _Pieces(_note_picture, _Layer.SYMBOLS)

    def show(self, project: Project, dark: bool) -> QRectF:
        """Returns the area whose picture has changed."""
        diagram = Diagram(project)
        self.diagram = diagram
        self._bare = {element: self._bare.get(element) or _bare(element) for element in project.elements}
        bare_elements = tuple([self._bare[element] for element in project.elements])
        labelled = self._label_places.labelled(replace(project, elements=bare_elements))
        pairs = list(zip(project.elements, labelled, strict=True))
        self.elements = {element.id: _placed_as(drawn, element) for element, drawn in pairs}
        self.loose_ends = diagram.wiring.loose_ends()
        self.lone_busbars = _lone_busbars(project)

        wires = {wire: diagram.colour_at(wire[:2]) for wire in project.wires}
        symbols = {drawn: diagram.colours(element) for element, drawn in pairs}
        dots = {point: (diagram.colour_at(point), point in diagram.wiring.on_busbar) for point in diagram.wiring.dots()}
        changed = self._wires.show(wires, self, dark)
        changed |= self._symbols.show(symbols, self, dark)
        changed |= self._dots.show(dots, self, dark)
        changed |= self._notes.show(dict.fromkeys(project.notes), self, dark)
        for area, count in list(self._counted):
            if area.intersects(changed):
                self._counted.remove((area, count))
        return changed

    def count_in(self, area: QRectF) -> int:
        """How many items reach into the area. Listing them is slow, so a count is kept until the area changes."""
        for known, count in self._counted:
            if known == area:
                return count
        count = len(self.items(area, Qt.ItemSelectionMode.IntersectsItemBoundingRect))
        self._counted.append((area, count))
        return count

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
