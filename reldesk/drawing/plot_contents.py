"""What a plot shows, apart from how it is laid out."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

COLOURS = ("#1a66d9", "#d81b1b", "#0b7a43", "#b36b00", "#7a3db8", "#555555")


class Series(NamedTuple):
    """One curve or one set of bars. With a title, it has an entry in the legend."""

    title: str
    xs: Sequence[float]
    ys: Sequence[float]
    style: Literal["line", "steps", "dashed", "bars"] = "line"
    colour: int | None = None
    """A place in ``COLOURS``. By default, the series' own place in the plot."""


class Dot(NamedTuple):
    """A point that is drawn as a circle, with a short label beside it."""

    x: float
    y: float
    label: str
    is_filled: bool = False


class PlotContents(NamedTuple):
    """The series of a plot, with its titles, axes and size."""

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
    """Width and height, in mm."""
    is_money: bool = False
    """Whether the series' values are."""
    is_x_money: bool = False
    dots: Sequence[Dot] = ()
    """They must lie among the series' points. Their circles are the plot's only ones, and keep this order."""
