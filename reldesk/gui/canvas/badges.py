"""The indices of each substation, in a badge that keeps its size on the screen however small the diagram is."""

from collections.abc import Iterator
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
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
_STEPS_AWAY = 8
_STEP_PX = 10
_LONGEST_NAME_PX = 160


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
        areas[substation.name] = rectangle_of(around([extent(element) for element in equipment]))

    covered = {load for substation in substations for load in substation.loads}
    for load in project.loads:
        if load.id not in covered:
            areas[load.id] = rectangle_of(extent(load), 10)
    return areas


def _places(area: QRectF, size: QSizeF, screen: QRectF) -> Iterator[QRectF]:
    """Round an area of the screen, the nearest first: under it, beside it and over it."""
    middle = area.center().x() - size.width() / 2
    if screen.left() <= area.center().x() <= screen.right():
        middle = min(max(middle, screen.left() + _GAP_PX), screen.right() - size.width() - _GAP_PX)
    for step in range(_STEPS_AWAY):
        away = _GAP_PX + step * _STEP_PX
        yield QRectF(QPointF(middle, area.bottom() + away), size)
    for step in range(_STEPS_AWAY // 2):
        away = _GAP_PX + step * _STEP_PX
        for top in (area.bottom() - size.height(), area.center().y() - size.height() / 2, area.top()):
            yield QRectF(QPointF(area.right() + away, top), size)
            yield QRectF(QPointF(area.left() - away - size.width(), top), size)
        yield QRectF(QPointF(middle, area.top() - away - size.height()), size)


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
        """By target, in pixels. One for which there is no free place is left out."""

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
                self._add(target, area, name, [frequency, hours])
        self._painter.restore()

    def _add(self, target: str, area: QRectF, name: str, figures: list[str]) -> None:
        metrics = QFontMetricsF(self._font)
        width = max(QFontMetricsF(self._bold).horizontalAdvance(name), *map(metrics.horizontalAdvance, figures))
        height = metrics.height() * (1 + len(figures))
        size = QSizeF(width + 2 * _PADDING_PX, height + _PADDING_PX)
        place = next(filter(self._is_free, _places(area, size, self._screen)), None)
        if place is not None:
            self.placed[target] = place
            self._draw(place, name, figures)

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
