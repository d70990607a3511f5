"""Plots, laid out by matplotlib and turned into shapes, so that every painter draws them in the drawings' font."""

import threading
from collections.abc import Sequence
from typing import Any

from reldesk.drawing.figures import Figure
from reldesk.drawing.plot_contents import COLOURS, PlotContents, Series

__all__ = ["COLOURS", "Plot", "Series", "level", "thinned"]

_LOCK = threading.Lock()
"""matplotlib is not thread-safe."""


class Plot(PlotContents):
    """A plot that can be drawn. matplotlib is slow to import, so it is loaded only then."""

    def figure(self) -> Figure:
        from reldesk.drawing.plotter import plotted

        with _LOCK:
            return Figure(self.title, plotted(self))


def level(title: str, xs: Sequence[float], value: float, colour: int) -> Series:
    """A dashed horizontal line, such as a limit."""
    return Series(title, (xs[0], xs[-1]), (value, value), "dashed", colour)


def thinned(xs: Any, ys: Any, most: int = 600) -> tuple[list[float], list[float]]:
    """A long series with the lowest and the highest point of each stretch; both are arrays."""
    if len(xs) <= most:
        return xs.tolist(), ys.tolist()

    step = 2 * len(xs) // most + 1
    kept = {0, len(xs) - 1}
    for start in range(0, len(xs), step):
        stretch = ys[start : start + step]
        kept.add(start + int(stretch.argmin()))
        kept.add(start + int(stretch.argmax()))
    places = sorted(kept)
    return xs[places].tolist(), ys[places].tolist()
