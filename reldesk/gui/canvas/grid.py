"""The faint grid behind the diagram."""

import math

from PySide6.QtCore import QLineF, QRect, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from reldesk.drawing.scheme.geometry import GRID_MM

_FINEST_CELL_MM = 2 * GRID_MM
_LEAST_CELL_PX = 12


def paint_grid(painter: QPainter, area: QRectF | QRect, zoom: float, dark: bool) -> None:
    # The cell is doubled until it is wide enough on the screen.
    doublings = math.ceil(math.log2(_LEAST_CELL_PX / (_FINEST_CELL_MM * zoom)))
    cell_mm = _FINEST_CELL_MM * 2 ** max(0, doublings)

    xs = _lines_covering(area.left(), area.right(), cell_mm)
    ys = _lines_covering(area.top(), area.bottom(), cell_mm)
    verticals = [QLineF(x, ys[0], x, ys[-1]) for x in xs]
    horizontals = [QLineF(xs[0], y, xs[-1], y) for y in ys]

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor("#2a2c30" if dark else "#f0f1f4"), 0))
    painter.drawLines(verticals + horizontals)
    painter.restore()


def _lines_covering(start_mm: float, end_mm: float, cell_mm: float) -> list[float]:
    first = int(start_mm // cell_mm)
    last = int(end_mm // cell_mm) + 1
    return [line * cell_mm for line in range(first, last + 1)]
