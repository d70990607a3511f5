"""A matplotlib renderer that makes shapes. One dot is a millimetre."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count, pairwise
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from reldesk.drawing.fonts import text_width, wrapped
from reldesk.drawing.plots import COLOURS, Plot
from reldesk.drawing.shapes import LETTER, THIN, XY, Path, Shape, Text, line
from reldesk.i18n import money, number

_POINT_MM = 25.4 / 72
_NAME_MM = 75.0
_TICK_GAP_MM = 3.0
"""Between figures side by side: more than a space between thousands."""
_TICK_PITCH_MM = 1.6 * LETTER
"""Of figures one over another."""


def _dashes(points: list[XY]) -> Iterator[tuple[XY, ...]]:
    """Three millimetres drawn, and two left out."""
    way = np.append(0, np.cumsum([math.dist(*pair) for pair in pairwise(points)]))
    for start in np.arange(0, way[-1], 5.0):
        stops = [start, *way[(way > start) & (way < start + 3)], min(start + 3, way[-1])]
        yield tuple(zip(*(np.interp(stops, way, axis).tolist() for axis in zip(*points, strict=True)), strict=True))


class _Renderer(RendererBase):
    def __init__(self, size: tuple[float, float]) -> None:
        super().__init__()
        self._size = size
        self.shapes: list[Shape] = []

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        box, fill = gc.get_clip_rectangle(), None if rgbFace is None or not rgbFace[-1] else to_hex(rgbFace)
        width = max(0.18, gc.get_linewidth() * _POINT_MM)
        for corners in path.to_polygons(transform, closed_only=False):
            corners = np.clip(corners, box.min, box.max) if box is not None else corners
            points = [(x, self._size[1] - y) for x, y in corners.tolist()]
            for piece in _dashes(points) if gc.get_dashes()[1] is not None else [tuple(points)]:
                if len(set(piece)) > 1:
                    self.shapes.append(Path(piece, width, fill or to_hex(gc.get_rgb()), fill, bool(fill)))

    def draw_text(self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, *_: Any, **__: Any) -> None:
        self.shapes.append(Text(float(x), float(y), s, turn=3 if angle else 0))

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        return text_width(s, LETTER), LETTER * 1.35, LETTER * 0.3

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def points_to_pixels(self, points: Any) -> Any:
        return points * _POINT_MM


def _add_series(plot: Plot, axes: Any) -> None:
    above, below = np.zeros((2, max(len(series.xs) for series in plot.series))) + plot.base
    for place, series in enumerate(plot.series):
        colour, ys = COLOURS[(place if series.colour is None else series.colour) % len(COLOURS)], np.array(series.ys)
        if series.style == "bars":
            start = np.where(ys < 0, below, above)
            (axes.barh if plot.lying else axes.bar)(series.xs, ys, 0.6, start, color=colour)
            above, below = above + np.maximum(ys, 0), below + np.minimum(ys, 0)
        else:
            steps, dashes = (
                "steps-post" if series.style == "steps" else "default",
                "--" if series.style == "dashed" else "-",
            )
            axes.plot(series.xs, ys, dashes, color=colour, linewidth=1.2, drawstyle=steps)


def _legend(plot: Plot, left: float, top: float) -> list[Shape]:
    shapes: list[Shape] = []
    x = left
    for place, series in enumerate(plot.series):
        if series.title:
            colour, width = (
                COLOURS[(place if series.colour is None else series.colour) % len(COLOURS)],
                text_width(series.title, LETTER),
            )
            if x > left and x + width + 10 > plot.size[0]:
                x, top = left, top + 5
            pieces = ((0, 3), (5, 8)) if series.style == "dashed" else ((0, 8),)
            thickness = 2.0 if series.style == "bars" else 0.42
            shapes += [line((x + a, top - 1), (x + b, top - 1), width=thickness, colour=colour) for a, b in pieces]
            shapes.append(Text(x + 10, top, series.title))
            x += width + 16
    return shapes


def _tick_text(is_money: bool, value: float, _place: int | None) -> str:
    rounded = 0.0 if abs(value) < 1e-300 else float(f"{value:.11g}")
    return money(rounded, 11) if is_money else number(rounded, 11)


def _thin_ticks(axis: Any) -> None:
    """Keeps every second tick, or every third and so on, until their figures stand apart. Zero stays."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    ticks = sorted(float(tick) for tick in axis.get_majorticklocs() if low - slack <= tick <= high + slack)
    zero = ticks.index(0.0) if 0.0 in ticks else 0
    for step in count(1):
        kept = ticks[zero % step :: step]
        if all(_are_apart(axis, first, second) for first, second in pairwise(kept)):
            if step > 1:
                axis.set_major_locator(FixedLocator(kept))
            return


def _are_apart(axis: Any, first: float, second: float) -> bool:
    if axis.axis_name == "y":
        (_, start), (_, end) = axis.axes.get_yaxis_transform().transform([(0, first), (0, second)])
        return bool(abs(end - start) >= _TICK_PITCH_MM)
    (start, _), (end, _) = axis.axes.get_xaxis_transform().transform([(first, 0), (second, 0)])
    widths = [text_width(axis.get_major_formatter()(tick), LETTER) for tick in (first, second)]
    return bool(abs(end - start) >= sum(widths) / 2 + _TICK_GAP_MM)


def plotted(plot: Plot) -> list[Shape]:
    width, height = plot.size
    names = [
        "\n".join(wrapped(n, LETTER, _NAME_MM if plot.lying else (width - 30) / len(plot.names) - 1.5))
        for n in plot.names
    ]
    deepest = max((name.count("\n") + 1 for name in names), default=1)
    left, bottom = (_NAME_MM + 5, 12.0) if plot.lying else (24.0, 8.0 + 4.2 * deepest)
    height = max(30.0, bottom + len(names) * (3.0 + 4.2 * deepest)) if plot.lying else height
    figure, renderer = Figure((width / 25.4, height / 25.4), 25.4, frameon=False), _Renderer((width, height))
    FigureCanvasBase(figure).get_renderer = lambda: renderer  # type: ignore[attr-defined]
    axes: Any = figure.add_axes((left / width, bottom / height, 1 - (left + 5) / width, 1 - (bottom + 2) / height))
    axes.patch.set_visible(False)
    _add_series(plot, axes)
    axes.set_yscale("log" if plot.log_y else "linear")
    for axis, title in ((axes.xaxis, plot.x_title), (axes.yaxis, plot.y_title)):
        has_values = axis is (axes.xaxis if plot.lying else axes.yaxis)
        axis.set_major_formatter(FuncFormatter(partial(_tick_text, plot.is_money and has_values)))
        axis.set_minor_locator(NullLocator())
        axis.set_label_text(title, parse_math=False)
    if names:
        (axes.yaxis if plot.lying else axes.xaxis).set_ticks(range(len(names)), names, parse_math=False)
        axes.yaxis.set_inverted(plot.lying)
    else:
        axes.margins(x=0)
        if plot.x_ticks:
            axes.set_xticks(plot.x_ticks)
    if plot.lying or not names:
        _thin_ticks(axes.xaxis)
    if not plot.lying:
        _thin_ticks(axes.yaxis)
    axes.set_axisbelow(True)
    axes.grid(True, axis="x" if plot.lying else "y" if names else "both", color="#d4d4d4", linewidth=THIN)
    figure.draw(renderer)
    return renderer.shapes + _legend(plot, left, height + 5)
