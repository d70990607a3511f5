"""The indices of each substation, in a badge that keeps its size on the screen however small the diagram is."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QGuiApplication, QPainter, QPen

from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import INK, PAPER
from reldesk.editing.selection import around, extent
from reldesk.gui.canvas.scene import SchemeScene, rectangle_of
from reldesk.gui.widgets.theme import GOOD, on_screen
from reldesk.i18n import number, tr
from reldesk.methods.indices import Result
from reldesk.model.project import Element, Project
from reldesk.switching.substations import Grid, Substation

_DIGITS = 3
_PADDING_PX = 4
_GAP_PX = 3
_LEAST_SUBSTATION_PX = 24
"""Beside a substation that is smaller on the screen, a badge would seem to belong to its neighbour."""
_MOST_BADGES = 30
_STEPS_AWAY = 16
_STEPS_ASIDE = 4
_STEP_PX = 8
_LINES = 3
_LONGEST_NAME_PX = 160

_extent = lru_cache(maxsize=4096)(extent)
"""An edit leaves most elements as they were."""


def equipment_of(project: Project, substations: list[Substation]) -> list[list[Element]]:
    """For each substation, all that stands on its sites."""
    at_node: dict[str, list[Element]] = {}
    for element in project.elements:
        if element.kind != "line":
            at_node.setdefault(element.nodes[0], []).append(element)

    equipment = []
    for substation in substations:
        nodes = [node for site in substation.sites for node in site.nodes]
        equipment.append([element for node in nodes for element in at_node.get(node, ())])
    return equipment


@lru_cache(maxsize=2)
def _areas(diagram: Diagram) -> dict[str, QRectF]:
    """In millimetres, by target: the substations, and the loads that none of them speaks for."""
    project = diagram.project
    substations = [substation for substation in Grid(project).substations if substation.target]
    areas = {}
    for substation, equipment in zip(substations, equipment_of(project, substations), strict=True):
        areas[substation.name] = rectangle_of(around([_extent(element) for element in equipment]))

    covered = {load for substation in substations for load in substation.loads}
    for load in project.loads:
        if load.id not in covered:
            areas[load.id] = rectangle_of(extent(load), 10)
    return areas


def room_for_badges() -> int:
    """The height, in pixels, that a row of badges takes under a diagram."""
    return round(_LINES * QFontMetricsF(QGuiApplication.font()).height()) + _PADDING_PX


def _nearest_point(area: QRectF, point: QPointF) -> QPointF:
    x = min(max(point.x(), area.left()), area.right())
    y = min(max(point.y(), area.top()), area.bottom())
    return QPointF(x, y)


def _places(area: QRectF, size: QSizeF, screen: QRectF, neighbours: Sequence[QRectF]) -> Iterator[QRectF]:
    """Round an area of the screen, where a badge cannot be taken for a neighbour's: under it, over it, beside it."""
    middle = area.center().x() - size.width() / 2
    if screen.left() <= area.center().x() <= screen.right():
        middle = min(max(middle, screen.left() + _GAP_PX), screen.right() - size.width() - _GAP_PX)

    distances = [_GAP_PX + step * _STEP_PX for step in range(_STEPS_AWAY)]
    under = [area.bottom() + away for away in distances]
    over = [area.top() - away - size.height() for away in distances]
    for top in (*under, *over):
        place = QRectF(QPointF(middle, top), size)
        way = QRectF(area.center(), QPointF(area.center().x() + 1, place.center().y())).normalized()
        if not any(way.intersects(other) and not area.intersects(other) for other in neighbours):
            yield place

    # A badge between two substations would seem to belong to either.
    clearance = QMarginsF(size.width(), 0, size.width(), 0)
    for away in distances[:_STEPS_ASIDE]:
        for top in (area.bottom() - size.height(), area.center().y() - size.height() / 2, area.top()):
            for left in (area.right() + away, area.left() - away - size.width()):
                place = QRectF(QPointF(left, top), size)
                if not any(place.marginsAdded(clearance).intersects(other) for other in neighbours):
                    yield place


class Badges:
    """Places and paints the badges of what is ``seen``. The painter is scaled to millimetres."""

    def __init__(self, painter: QPainter, scene: SchemeScene, seen: QRectF, dark: bool) -> None:
        self._painter = painter
        self._scene = scene
        self._dark = dark
        self._to_screen = painter.transform()
        self._to_scene = self._to_screen.inverted()[0]
        self._screen = self._to_screen.mapRect(seen)
        self._font = QGuiApplication.font()
        self._bold = QFont(self._font)
        self._bold.setBold(True)
        self.placed: dict[str, QRectF] = {}
        """By target, in pixels."""
        self.left_out: list[str] = []
        """The targets in view that have no free place of their own. A line at the foot names them."""

    def paint(self, result: Result) -> None:
        in_view = {}
        for target, area_mm in _areas(self._scene.diagram).items():
            area = self._to_screen.mapRect(area_mm)
            if area.intersects(self._screen) and max(area.width(), area.height()) >= _LEAST_SUBSTATION_PX:
                in_view[target] = area
        if len(in_view) > _MOST_BADGES:
            return

        self._painter.save()
        self._painter.resetTransform()
        for target, area in in_view.items():
            if indices := result.criteria.get(target) or result.loads.get(target):
                name = QFontMetricsF(self._bold).elidedText(target, Qt.TextElideMode.ElideRight, _LONGEST_NAME_PX)
                frequency = tr("ω = {value} 1/yr", value=number(indices.frequency, _DIGITS))
                hours = tr("{value} h/yr", value=number(indices.hours, _DIGITS))
                neighbours = [other for label, other in in_view.items() if label != target]
                self._add(target, area, neighbours, name, [frequency, hours])
        if self.left_out:
            self._name_left_out()
        self._painter.restore()

    def _add(self, target: str, area: QRectF, neighbours: list[QRectF], name: str, figures: list[str]) -> None:
        metrics = QFontMetricsF(self._font)
        width = max(QFontMetricsF(self._bold).horizontalAdvance(name), *map(metrics.horizontalAdvance, figures))
        height = metrics.height() * (1 + len(figures))
        size = QSizeF(width + 2 * _PADDING_PX, height + _PADDING_PX)
        place = next(filter(self._is_free, _places(area, size, self._screen, neighbours)), None)
        if place is not None:
            self.placed[target] = place
            self._draw_leader(place, area)
            self._draw(place, name, figures)
        elif self._screen.contains(area.center()):
            self.left_out.append(target)

    def _name_left_out(self) -> None:
        metrics = QFontMetricsF(self._font)
        text = tr("No room here for the indices of {names}", names=", ".join(self.left_out))
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, self._screen.width() - 4 * _PADDING_PX)
        line = QRectF(0, 0, metrics.horizontalAdvance(text) + 2 * _PADDING_PX, metrics.height())
        line.moveBottomLeft(self._screen.bottomLeft())
        self._painter.fillRect(line, on_screen(PAPER, self._dark))
        self._painter.setFont(self._font)
        self._painter.setPen(on_screen(GOOD, self._dark))
        self._painter.drawText(line, Qt.AlignmentFlag.AlignCenter, text)

    def _draw_leader(self, place: QRectF, area: QRectF) -> None:
        """A badge that does not stand close under its substation is tied to it with a dotted line."""
        # The substation's caption may stand between them, and a line would strike it out.
        if 0 <= place.top() - area.bottom() < 2 * place.height():
            return
        end = _nearest_point(area, place.center())
        self._painter.setPen(QPen(on_screen(GOOD, self._dark), 1, Qt.PenStyle.DotLine))
        self._painter.drawLine(_nearest_point(place, end), end)

    def _is_free(self, place: QRectF) -> bool:
        room = place.adjusted(-_GAP_PX / 2, -_GAP_PX / 2, _GAP_PX / 2, _GAP_PX / 2)
        if not self._screen.contains(place) or any(room.intersects(other) for other in self.placed.values()):
            return False
        return not self._scene.items(self._to_scene.mapRect(room), Qt.ItemSelectionMode.IntersectsItemBoundingRect)

    def _draw(self, place: QRectF, name: str, figures: list[str]) -> None:
        painter = self._painter
        painter.setPen(QPen(on_screen(GOOD, self._dark), 1))
        painter.setBrush(on_screen(PAPER, self._dark))
        painter.drawRoundedRect(place, _PADDING_PX, _PADDING_PX)

        inside = place.adjusted(0, _PADDING_PX / 2, 0, -_PADDING_PX / 2)
        painter.setFont(self._font)
        painter.drawText(inside, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, "\n".join(figures))
        painter.setFont(self._bold)
        painter.setPen(on_screen(INK, self._dark))
        painter.drawText(inside, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, name)
