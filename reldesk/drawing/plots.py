"""Plots, laid out by matplotlib and turned into shapes, so that every painter draws them in the drawings' font."""

import threading
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from reldesk.drawing.figures import Figure

COLOURS = ("#1a66d9", "#d81b1b", "#0b7a43", "#b36b00", "#7a3db8", "#555555")
_LOCK = threading.Lock()
"""matplotlib is not thread-safe."""


class Series(NamedTuple):
    title: str
    xs: Sequence[float]
    ys: Sequence[float]
    style: Literal["line", "steps", "dashed", "bars"] = "line"
    colour: int | None = None


class Plot(NamedTuple):
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    names: Sequence[str] = ()
    """Of the places 0, 1, 2…, for bars. Series of bars are stacked."""
    log_y: bool = False
    lying: bool = False
    """Named bars that run to the right, from ``base``."""
    base: float = 0.0
    x_ticks: Sequence[float] = ()
    size: tuple[float, float] = (165.0, 80.0)
    is_money: bool = False
    """Whether the series' values are."""

    def figure(self) -> Figure:
        from reldesk.drawing.plotter import plotted

        with _LOCK:
            return Figure(self.title, plotted(self))


def level(title: str, xs: Sequence[float], value: float, colour: int) -> Series:
    return Series(title, (xs[0], xs[-1]), (value, value), "dashed", colour)


def thinned(xs: Any, ys: Any, most: int = 600) -> tuple[list[float], list[float]]:
    """A long series with the lowest and the highest point of each stretch; both are arrays."""
    kept, step = set(range(len(xs))), 2 * len(xs) // most + 1
    if len(xs) > most:
        stretches = ((start, ys[start : start + step]) for start in range(0, len(xs), step))
        kept = {0, len(xs) - 1} | {start + int(p) for start, own in stretches for p in (own.argmin(), own.argmax())}
    return xs[sorted(kept)].tolist(), ys[sorted(kept)].tolist()
