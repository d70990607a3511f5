"""What is laid over the diagram: the selection, loose terminals and results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from reldesk.drawing.scheme.geometry import GRID_MM, body, placement
from reldesk.drawing.shapes import CENTRE, LINE_SPACING, RIGHT, Text
from reldesk.editing.moving import handles
from reldesk.editing.selection import Selection, extent
from reldesk.gui.canvas.scene import SchemeScene, label_area, note_area, rectangle_of
from reldesk.gui.widgets.painting import paint
from reldesk.gui.widgets.theme import ALARM, CHOSEN, GOOD, LIT, faint, on_screen
from reldesk.i18n import number, tr
from reldesk.methods.indices import Result
from reldesk.model.project import Element
from reldesk.switching.story import Scene

_LETTER = 2.2
_LEGIBLE_ZOOM = 1.4
_LEAST_SHARE = 0.005


@dataclass
class Marks:
    lit: Sequence[str] = ()
    result: Result | None = None
    shares: dict[str, float] = field(default_factory=dict)
    story: Scene | None = None
    new: Sequence[str] = ()
    """This and the next are a variant's differences from the base."""
    changed: Sequence[str] = ()


def hairline(colour: str, dark: bool, width: float = 1.5, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    pen = QPen(on_screen(colour, dark), width, style)
    pen.setCosmetic(True)
    return pen


class MarksPainter:
    """The painter is scaled to millimetres."""

    def __init__(self, painter: QPainter, scene: SchemeScene, seen: QRectF, dark: bool) -> None:
        self._painter, self._scene, self._seen, self._dark = painter, scene, seen.adjusted(-40, -40, 40, 40), dark
        self._zoom = painter.transform().m11()

    def paint(self, marks: Marks, selection: Selection) -> None:
        for ids, colour in ((marks.new, faint(GOOD, 60)), (marks.changed, faint("#e0a000", 70))):
            self._fill([rectangle_of(body(element), 1.5) for element in self._visible(ids)], colour)
        self._shares(marks.shares)
        if marks.story:
            self._story(marks.story)
        elif marks.result:
            self._indices(marks.result)
        self._fill([rectangle_of(body(e), 1.5) for e in self._visible(marks.lit)], LIT)
        self._selection(selection)
        self._painter.setPen(hairline(ALARM, self._dark))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        radius = max(0.9, 3 / self._zoom)
        for x, y in (*self._scene.loose_ends, *(end for bus in self._scene.lone_busbars for end in handles(bus))):
            self._painter.drawEllipse(QPointF(x * GRID_MM, y * GRID_MM), radius, radius)

    def _visible(self, ids: Iterable[str]) -> list[Element]:
        known = (self._scene.elements[label] for label in ids if label in self._scene.elements)
        return [element for element in known if self._seen.intersects(rectangle_of(extent(element), 1))]

    def _fill(self, areas: list[QRectF], colour: QColor, pen: QPen | None = None) -> None:
        self._painter.setPen(pen or QPen(Qt.PenStyle.NoPen))
        self._painter.setBrush(colour)
        if areas:
            self._painter.drawRects(areas)

    def _write(self, element: Element, lines: Sequence[str], colour: str) -> None:
        """Under a load's label, or else on the side that has no label."""
        if self._zoom >= _LEGIBLE_ZOOM:
            area = label_area(element) if element.kind == "load" else rectangle_of(body(element), 1.6)
            x, y, anchor = area.center().x(), area.bottom() + _LETTER + 0.4, CENTRE
            if element.kind == "bus":
                x, y, anchor = area.right(), area.top() - 0.4, RIGHT
            elif element.kind != "load" and placement(element).turn % 2 == 0:
                x, y, anchor = area.left() - 0.4, area.center().y() + _LETTER / 2, RIGHT
            step = _LETTER * LINE_SPACING
            texts = [Text(x, y + row * step, text, _LETTER, anchor, colour) for row, text in enumerate(lines)]
            paint(self._painter, texts, self._dark)

    def _indices(self, result: Result) -> None:
        for load in self._visible(result.loads):
            own = result.loads[load.id]
            lines = [tr("ω = {value} 1/yr", value=number(own.frequency)), tr("{value} h/yr", value=number(own.hours))]
            self._write(load, lines, GOOD)

    def _shares(self, shares: dict[str, float]) -> None:
        most = max(shares.values(), default=1.0)
        for element in self._visible(label for label, share in shares.items() if share >= _LEAST_SHARE):
            heat = (shares[element.id] / most) ** 0.5
            self._fill([rectangle_of(body(element), 1.2)], QColor.fromHsvF(0.15 * (1 - heat), 1, 1, 0.25 + 0.3 * heat))
            self._write(element, [f"{number(100 * shares[element.id], 2)} %"], ALARM)

    def _story(self, story: Scene) -> None:
        diagram = self._scene.diagram
        for nodes, colour in ((story.dark_nodes - story.dead_nodes, "#808080"), (story.dead_nodes, ALARM)):
            areas = [rectangle_of(wire, 1) for wire in diagram.project.wires if diagram.node_at(wire[:2]) in nodes]
            whole = (e for e in diagram.project.elements if nodes.issuperset(e.nodes) and e.id not in story.opened)
            self._fill(areas + [rectangle_of(extent(element), 0.6) for element in whole], faint(colour, 80))
        for ids, word, colour in (
            (story.dark_loads, tr("no supply"), ALARM),
            (story.opened, tr("open"), ALARM),
            (story.closed, tr("closed"), GOOD),
            *(((label,), text, ALARM) for label, text in story.remarks),
        ):
            for element in self._visible(ids):
                self._fill([rectangle_of(body(element), 1)], faint(colour, 45), hairline(colour, self._dark, 2))
                self._write(element, [word], colour)
        self._painter.setPen(hairline(ALARM, self._dark, 3))
        for element in self._visible(story.failed):
            middle = rectangle_of(body(element)).center()
            self._painter.drawLines([QLineF(-3.5, side, 3.5, -side).translated(middle) for side in (-3.5, 3.5)])

    def _selection(self, selection: Selection) -> None:
        chosen, notes = self._visible(selection.elements), self._scene.diagram.project.notes
        areas = [rectangle_of(body(element), 1) for element in chosen]
        areas += [rectangle_of(wire, 0.7) for wire in selection.wires]
        areas += [note_area(notes[place]) for place in selection.notes]
        self._fill(areas, faint(CHOSEN, 45), hairline(CHOSEN, self._dark, 1))
        if len(selection.elements) == 1:
            grips = [rectangle_of((*p, *p), 4 / self._zoom) for element in chosen for p in handles(element)]
            self._fill(grips, QColor("white"), hairline(CHOSEN, self._dark))
