"""Icons, drawn in the colour of the palette's text. Their outlines are in ``resources/icons.json``."""

import json
from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from reldesk.drawing.shapes import Circle, Path, bounds
from reldesk.gui.widgets.painting import paint
from reldesk.gui.widgets.theme import CHOSEN, is_dark
from reldesk.resources import RESOURCES

_SIZE = 64


@cache
def _outlines() -> dict[str, str]:
    found: dict[str, str] = json.loads((RESOURCES / "icons.json").read_bytes())
    return found


def _blank() -> QPixmap:
    picture = QPixmap(_SIZE, _SIZE)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


def icon(name: str) -> QIcon:
    """Empty for a command that has none."""
    if name not in _outlines():
        return QIcon()

    colour = CHOSEN if name == "program" else QGuiApplication.palette().text().color().name()
    style = f'fill="none" stroke="{colour}" stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round"'
    svg = f'<svg viewBox="0 0 24 24"><path {style} d="{_outlines()[name]}"/></svg>'
    picture = _blank()
    with QPainter(picture) as painter:
        QSvgRenderer(svg.encode()).render(painter)

    command_icon = QIcon(picture)
    command_icon.addPixmap(_paled(picture), QIcon.Mode.Disabled)
    return command_icon


def _paled(picture: QPixmap) -> QPixmap:
    pale = _blank()
    with QPainter(pale) as painter:
        painter.setOpacity(0.3)
        painter.drawPixmap(0, 0, picture)
    return pale


def icon_of_shapes(shapes: Sequence[Path | Circle]) -> QIcon:
    """A symbol of the diagram, scaled to fill an icon."""
    box = bounds(shapes)
    scale = (_SIZE - 6) / max(box.width, box.height, 10)

    # The lines are as thick in every icon, whatever its scale. A busbar's stay the thicker.
    redrawn = []
    for shape in shapes:
        width_px = 7 if shape.width > 1 else 3
        redrawn.append(shape._replace(width=width_px / scale))

    picture = _blank()
    with QPainter(picture) as painter:
        painter.translate(_SIZE / 2, _SIZE / 2)
        painter.scale(scale, scale)
        painter.translate(-box.centre[0], -box.centre[1])
        paint(painter, redrawn, is_dark())
    return QIcon(picture)
