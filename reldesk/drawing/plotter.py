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
from reldesk.drawing.plot_contents import COLOURS, PlotContents
from reldesk.drawing.shapes import LETTER, PAPER, THIN, XY, Circle, Path, Shape, Text, line
from reldesk.i18n import money, number

_INCH_MM = 25.4
_POINT_MM = _INCH_MM / 72
_DASH_MM = 3.0
_DASH_PITCH_MM = 5.0
_NAME_LINE_MM = 4.2
_NAME_MM = 75.0
_DOT_RADIUS_MM = 1.2
_TICK_GAP_MM = 3.0
"""Between figures side by side: more than a space between thousands."""
_TICK_PITCH_MM = 1.6 * LETTER
"""Of figures one over another."""


def _dashes(points: list[XY]) -> Iterator[tuple[XY, ...]]:
    """The dashes of a broken line. A dash follows the corners that fall within it."""
    xs, ys = zip(*points, strict=True)
    along = np.append(0, np.cumsum([math.dist(*pair) for pair in pairwise(points)]))
    for start in np.arange(0, along[-1], _DASH_PITCH_MM):
        end = start + _DASH_MM
        corners = along[(along > start) & (along < end)]
        stops = [start, *corners, min(end, along[-1])]
        yield tuple(zip(np.interp(stops, along, xs).tolist(), np.interp(stops, along, ys).tolist(), strict=True))


class _Renderer(RendererBase):
    """Collects what matplotlib draws as shapes, with y turned downwards."""

    def __init__(self, size: tuple[float, float]) -> None:
        super().__init__()
        self._size = size
        self.shapes: list[Shape] = []

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        clip = gc.get_clip_rectangle()
        is_filled = rgbFace is not None and bool(rgbFace[-1])
        is_dashed = gc.get_dashes()[1] is not None
        fill = to_hex(rgbFace) if is_filled else None
        width = max(0.18, gc.get_linewidth() * _POINT_MM)

        for corners in path.to_polygons(transform, closed_only=False):
            if clip is not None:
                corners = np.clip(corners, clip.min, clip.max)
            points = [(x, self._size[1] - y) for x, y in corners.tolist()]
            pieces = _dashes(points) if is_dashed else [tuple(points)]
            for piece in pieces:
                if len(set(piece)) > 1:
                    self.shapes.append(Path(piece, width, fill or to_hex(gc.get_rgb()), fill, closed=is_filled))

    def draw_text(self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, *_: Any, **__: Any) -> None:
        self.shapes.append(Text(float(x), float(y), s, turn=3 if angle else 0))

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        return text_width(s, LETTER), LETTER * 1.35, LETTER * 0.3

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def points_to_pixels(self, points: Any) -> Any:
        return points * _POINT_MM


def _colour(plot: PlotContents, place: int) -> str:
    chosen = plot.series[place].colour
    index = place if chosen is None else chosen
    return COLOURS[index % len(COLOURS)]


def _add_series(plot: PlotContents, axes: Any) -> None:
    # Positive bars are stacked upwards from the base, and negative ones downwards.
    longest = max(len(series.xs) for series in plot.series)
    above = np.zeros(longest) + plot.base
    below = np.zeros(longest) + plot.base
    draw_bars = axes.barh if plot.lying else axes.bar

    for place, series in enumerate(plot.series):
        colour = _colour(plot, place)
        ys = np.array(series.ys)
        if series.style == "bars":
            draw_bars(series.xs, ys, 0.6, np.where(ys < 0, below, above), color=colour)
            above = above + np.maximum(ys, 0)
            below = below + np.minimum(ys, 0)
        else:
            steps = "steps-post" if series.style == "steps" else "default"
            dashes = "--" if series.style == "dashed" else "-"
            axes.plot(series.xs, ys, dashes, color=colour, linewidth=1.2, drawstyle=steps)


def _legend(plot: PlotContents, left: float, top: float) -> list[Shape]:
    """A sample stroke and a title for each series, in as many lines as they need."""
    shapes: list[Shape] = []
    x = left
    for place, series in enumerate(plot.series):
        if not series.title:
            continue
        width = text_width(series.title, LETTER)
        if x > left and x + width + 10 > plot.size[0]:
            x = left
            top += 5

        strokes = ((0, 3), (5, 8)) if series.style == "dashed" else ((0, 8),)
        thickness = 2.0 if series.style == "bars" else 0.42
        for start, end in strokes:
            shapes.append(line((x + start, top - 1), (x + end, top - 1), width=thickness, colour=_colour(plot, place)))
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


def _wrapped_names(plot: PlotContents) -> list[str]:
    """The names of the bars, in lines that fit beside or under them."""
    if not plot.names:
        return []
    room = _NAME_MM if plot.lying else (plot.size[0] - 30) / len(plot.names) - 1.5
    return ["\n".join(wrapped(name, LETTER, room)) for name in plot.names]


def _label_axes(plot: PlotContents, axes: Any, names: list[str]) -> None:
    value_axis = axes.xaxis if plot.lying else axes.yaxis
    name_axis = axes.yaxis if plot.lying else axes.xaxis
    axes.set_yscale("log" if plot.log_y else "linear")
    for axis, title in ((axes.xaxis, plot.x_title), (axes.yaxis, plot.y_title)):
        is_money = plot.is_money if axis is value_axis else plot.is_x_money
        axis.set_major_formatter(FuncFormatter(partial(_tick_text, is_money)))
        axis.set_minor_locator(NullLocator())
        axis.set_label_text(title, parse_math=False)

    if names:
        name_axis.set_ticks(range(len(names)), names, parse_math=False)
        axes.yaxis.set_inverted(plot.lying)
    else:
        axes.margins(x=0.04 if plot.dots else 0, y=0.1 if plot.dots else None)
        if plot.x_ticks:
            axes.set_xticks(plot.x_ticks)

    if plot.lying or not names:
        _thin_ticks(axes.xaxis)
    if not plot.lying:
        _thin_ticks(axes.yaxis)


def _add_grid(plot: PlotContents, axes: Any) -> None:
    """Bars have grid lines only across them."""
    if plot.lying:
        ruled_axis = "x"
    elif plot.names:
        ruled_axis = "y"
    else:
        ruled_axis = "both"
    axes.set_axisbelow(True)
    axes.grid(True, axis=ruled_axis, color="#d4d4d4", linewidth=THIN)


def _dots(plot: PlotContents, axes: Any, height: float) -> list[Shape]:
    """A label that would run into the one before it is left out, unless its dot is filled."""
    shapes: list[Shape] = []
    labelled: list[XY] = []
    for dot in sorted(plot.dots, key=lambda dot: not dot.is_filled):
        x, y = axes.transData.transform((dot.x, dot.y)).tolist()
        if all(math.dist((x, y), other) > 1.6 * LETTER for other in labelled):
            labelled.append((x, y))
            shapes.append(Text(x + _DOT_RADIUS_MM, height - y - 1.5 * _DOT_RADIUS_MM, dot.label))
    for dot in plot.dots:
        x, y = axes.transData.transform((dot.x, dot.y)).tolist()
        shapes.append(Circle(x, height - y, _DOT_RADIUS_MM, fill=COLOURS[1] if dot.is_filled else PAPER))
    return shapes


def plotted(plot: PlotContents) -> list[Shape]:
    """The plot with its legend under it."""
    # The margins hold the names of the bars, and lying bars set the height themselves.
    width, height = plot.size
    names = _wrapped_names(plot)
    name_height = _NAME_LINE_MM * max((name.count("\n") + 1 for name in names), default=1)
    if plot.lying:
        left = _NAME_MM + 5
        bottom = 12.0
        height = max(30.0, bottom + len(names) * (3.0 + name_height))
    else:
        left = 24.0
        bottom = 8.0 + name_height

    figure = Figure((width / _INCH_MM, height / _INCH_MM), dpi=_INCH_MM, frameon=False)
    renderer = _Renderer((width, height))
    FigureCanvasBase(figure).get_renderer = lambda: renderer  # type: ignore[attr-defined]
    axes: Any = figure.add_axes((left / width, bottom / height, 1 - (left + 5) / width, 1 - (bottom + 2) / height))
    axes.patch.set_visible(False)

    _add_series(plot, axes)
    _label_axes(plot, axes, names)
    _add_grid(plot, axes)
    figure.draw(renderer)
    return renderer.shapes + _dots(plot, axes, height) + _legend(plot, left, height + 5)
