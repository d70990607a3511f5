"""What is laid over the diagram: the selection, loose terminals and results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from reldesk.drawing.scheme.geometry import GRID_MM, body, placement
from reldesk.drawing.scheme.labels import is_upturned_load
from reldesk.drawing.shapes import CENTRE, LEFT, LINE_SPACING, RIGHT, Text
from reldesk.editing.moving import handles
from reldesk.editing.selection import Selection, extent
from reldesk.gui.canvas.badges import Badges
from reldesk.gui.canvas.scene import SchemeScene, label_area, note_area, rectangle_of
from reldesk.gui.widgets.painting import paint
from reldesk.gui.widgets.theme import ALARM, CHOSEN, GOOD, LIT, faint, on_screen
from reldesk.i18n import number, tr
from reldesk.methods.indices import Result
from reldesk.model.project import Element
from reldesk.switching.story import Scene

_LETTER_MM = 2.2
_TEXT_WIDTH_MM = 12
"""Of a share or a flag, roughly."""
_LEGIBLE_ZOOM = 1.4
_LOAD_FIGURES_ZOOM = 3.0
"""Below this zoom the figures of each load are too small, and each substation has a badge instead."""
_LEAST_LIT_PX = 12
_LEAST_SHARE = 0.005
_CHANGED = "#e0a000"
_DE_ENERGISED = "#808080"
_YELLOW_HUE = 0.15
_CROSS_MM = 3.5


@dataclass
class Marks:
    """What the panels ask to have shown on the diagram. Elements are given by their ids."""

    lit: Sequence[str] = ()
    """What the user points at in a table or a figure."""
    result: Result | None = None
    shares: dict[str, float] = field(default_factory=dict)
    """Each element's share of the outage."""
    story: Scene | None = None
    """A step of a failure, shown in place of the indices."""
    new: Sequence[str] = ()
    """This and the next are a variant's differences from the base."""
    changed: Sequence[str] = ()


def hairline(colour: str, dark: bool, width: float = 1.5, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """A pen whose width is in pixels, whatever the zoom."""
    pen = QPen(on_screen(colour, dark), width, style)
    pen.setCosmetic(True)
    return pen


class _TextPlace(NamedTuple):
    """Where a first line of text stands, in millimetres, and by which part it is held."""

    x: float
    y: float
    anchor: float
    grows_up: bool = False
    """Then it is the last line that stands there."""


def _text_place(element: Element) -> _TextPlace:
    """Past a load's label, or else on the side that has no label. The label may have left its usual side."""
    written = label_area(element)
    if is_upturned_load(element):
        return _TextPlace(written.center().x(), written.top() - 0.4, CENTRE, grows_up=True)
    if element.kind == "load":
        return _under(written)

    area = rectangle_of(body(element), 1.6)
    if element.kind == "bus":
        is_label_over = written.top() < area.top() and written.right() > area.right() - _TEXT_WIDTH_MM
        return _TextPlace(area.right(), (written if is_label_over else area).top() - 0.4, RIGHT, grows_up=True)
    if placement(element).turn % 2 == 1:
        return _under(area.united(written) if written.bottom() > area.bottom() else area)
    level = area.center().y() + _LETTER_MM / 2
    if written.center().x() < area.left():
        return _TextPlace(area.right() + 0.4, level, LEFT)
    return _TextPlace(area.left() - 0.4, level, RIGHT)


def _frame(element: Element) -> QRectF:
    """Round a selected element. A load's label stands right under its arrow, and is not to be struck through."""
    frame = rectangle_of(body(element), 1)
    if element.kind == "load" and placement(element).turn % 4 == 0:
        frame.setBottom(rectangle_of(body(element)).bottom() - 0.5)
    return frame


def _under(area: QRectF) -> _TextPlace:
    return _TextPlace(area.center().x(), area.bottom() + _LETTER_MM + 0.4, CENTRE)


class MarksPainter:
    """Paints the marks of the part of the diagram that is ``seen``. The painter is scaled to millimetres."""

    def __init__(self, painter: QPainter, scene: SchemeScene, seen: QRectF, dark: bool) -> None:
        self._painter = painter
        self._scene = scene
        # The text of an element just outside the view may reach into it.
        self._view = seen
        self._seen = seen.adjusted(-40, -40, 40, 40)
        self._dark = dark
        self._zoom = painter.transform().m11()
        self._lines: dict[str, list[tuple[str, str]]] = {}
        """What is to be written at each element, with its colours."""

    def paint(self, marks: Marks, selection: Selection) -> None:
        self._tint(marks.new, faint(GOOD, 60))
        self._tint(marks.changed, faint(_CHANGED, 70))
        self._paint_shares(marks.shares)
        if marks.story:
            self._paint_story(marks.story)
        elif marks.result:
            self._paint_indices(marks.result)

        self._paint_lit(marks.lit)
        self._paint_lines()
        self._paint_selection(selection)
        self._paint_loose_ends()

    def _visible(self, ids: Iterable[str]) -> list[Element]:
        known = (self._scene.elements[label] for label in ids if label in self._scene.elements)
        return [element for element in known if self._seen.intersects(rectangle_of(extent(element), 1))]

    def _fill(self, areas: list[QRectF], colour: QColor, pen: QPen | None = None) -> None:
        self._painter.setPen(pen or QPen(Qt.PenStyle.NoPen))
        self._painter.setBrush(colour)
        if areas:
            self._painter.drawRects(areas)

    def _tint(self, ids: Iterable[str], colour: QColor) -> None:
        self._fill([rectangle_of(body(element), 1.5) for element in self._visible(ids)], colour)

    def _write(self, element: Element, lines: Sequence[str], colour: str) -> None:
        if self._zoom >= _LEGIBLE_ZOOM:
            self._lines.setdefault(element.id, []).extend((line, colour) for line in lines)

    def _paint_lines(self) -> None:
        """All that is said of one element stands in one column, so that nothing is overprinted."""
        line_step = _LETTER_MM * LINE_SPACING
        texts = []
        for label, lines in self._lines.items():
            element = self._scene.elements[label]
            place = _text_place(element)
            first_row = 1 - len(lines) if place.grows_up else 0
            for row, (line, colour) in enumerate(lines, first_row):
                texts.append(Text(place.x, place.y + row * line_step, line, _LETTER_MM, place.anchor, colour))
        paint(self._painter, texts, self._dark)

    def _paint_lit(self, ids: Iterable[str]) -> None:
        """However small the diagram, the mark is large enough to be found."""
        margin_mm = max(1.5, _LEAST_LIT_PX / 2 / self._zoom)
        self._fill([rectangle_of(body(element), margin_mm) for element in self._visible(ids)], LIT)

    def _paint_indices(self, result: Result) -> None:
        if self._zoom < _LOAD_FIGURES_ZOOM:
            Badges(self._painter, self._scene, self._view, self._dark).paint(result)
            return
        for load in self._visible(result.loads):
            indices = result.loads[load.id]
            frequency = tr("ω = {value} 1/yr", value=number(indices.frequency))
            hours = tr("{value} h/yr", value=number(indices.hours))
            self._write(load, [frequency, hours], GOOD)

    def _paint_shares(self, shares: dict[str, float]) -> None:
        """From faint yellow to strong red, which the greatest share gets."""
        greatest = max(shares.values(), default=1.0)
        notable = [label for label, share in shares.items() if share >= _LEAST_SHARE]
        for element in self._visible(notable):
            share = shares[element.id]
            # The root keeps small shares apart beside one that dominates.
            heat = (share / greatest) ** 0.5
            hue = _YELLOW_HUE * (1 - heat)
            opacity = 0.25 + 0.3 * heat
            self._fill([rectangle_of(body(element), 1.2)], QColor.fromHsvF(hue, 1, 1, opacity))
            self._write(element, [f"{number(100 * share, 2)} %"], ALARM)

    def _paint_story(self, story: Scene) -> None:
        # Red is the zone of the fault or the repair; grey is healthy, but without supply.
        self._shade_nodes(story.dark_nodes - story.dead_nodes, story.opened, _DE_ENERGISED)
        self._shade_nodes(story.dead_nodes, story.opened, ALARM)

        self._flag(story.dark_loads, tr("no supply"), ALARM)
        self._flag(story.opened, tr("open"), ALARM)
        self._flag(story.closed, tr("closed"), GOOD)
        for label, remark in story.remarks:
            self._flag([label], remark, ALARM)
        self._cross_out(story.failed)

    def _shade_nodes(self, nodes: frozenset[str], open_switches: Sequence[str], colour: str) -> None:
        """The wires of these nodes, and the elements that lie wholly among them."""
        diagram = self._scene.diagram
        areas = [rectangle_of(wire, 1) for wire in diagram.project.wires if diagram.node_at(wire[:2]) in nodes]
        for element in diagram.project.elements:
            if nodes.issuperset(element.nodes) and element.id not in open_switches:
                areas.append(rectangle_of(extent(element), 0.6))
        self._fill(areas, faint(colour, 80))

    def _flag(self, ids: Iterable[str], text: str, colour: str) -> None:
        for element in self._visible(ids):
            self._fill([rectangle_of(body(element), 1)], faint(colour, 45), hairline(colour, self._dark, 2))
            self._write(element, [text], colour)

    def _cross_out(self, ids: Iterable[str]) -> None:
        rising = QLineF(-_CROSS_MM, _CROSS_MM, _CROSS_MM, -_CROSS_MM)
        falling = QLineF(-_CROSS_MM, -_CROSS_MM, _CROSS_MM, _CROSS_MM)
        self._painter.setPen(hairline(ALARM, self._dark, 3))
        for element in self._visible(ids):
            middle = rectangle_of(body(element)).center()
            self._painter.drawLines([falling.translated(middle), rising.translated(middle)])

    def _paint_selection(self, selection: Selection) -> None:
        elements = self._visible(selection.elements)
        notes = self._scene.diagram.project.notes
        areas = [_frame(element) for element in elements]
        areas += [rectangle_of(wire, 0.7) for wire in selection.wires]
        areas += [note_area(notes[place]) for place in selection.notes]
        self._fill(areas, faint(CHOSEN, 45), hairline(CHOSEN, self._dark, 1))

        # An element can be stretched only when it is selected alone.
        if len(selection.elements) == 1:
            points = [point for element in elements for point in handles(element)]
            squares = [rectangle_of((x, y, x, y), 4 / self._zoom) for x, y in points]
            self._fill(squares, QColor("white"), hairline(CHOSEN, self._dark))

    def _paint_loose_ends(self) -> None:
        ends = list(self._scene.loose_ends)
        for bus in self._scene.lone_busbars:
            ends += handles(bus)

        radius = max(0.9, 3 / self._zoom)
        self._painter.setPen(hairline(ALARM, self._dark))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        for x, y in ends:
            self._painter.drawEllipse(QPointF(x * GRID_MM, y * GRID_MM), radius, radius)
