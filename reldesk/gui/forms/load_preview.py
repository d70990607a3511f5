"""What the dialog for load tables has read and drawn on the worker's thread."""

from collections.abc import Callable
from typing import NamedTuple

from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series, level, thinned
from reldesk.exchange.loads.reader import read_loads
from reldesk.exchange.loads.reading import Choices, LoadReading, Purpose
from reldesk.exchange.tables import Sheet
from reldesk.gui.files.load_choices import layout_key, recalled
from reldesk.i18n import tr
from reldesk.model.curves import DAY_H, Curve
from reldesk.progress import Progress

_PLOT_SIZE_MM = (165.0, 62.0)
_LONGEST_IN_HOURS = 3 * DAY_H


class Preview(NamedTuple):
    """A table as it is read with some choices."""

    reading: LoadReading
    plot: Figure


class Opened(NamedTuple):
    """A table that has just been opened, with the choices that were remembered for its layout."""

    sheets: list[Sheet]
    key: str | None
    choices: Choices
    preview: Preview


def _plot(curve: Curve, purpose: Purpose) -> Figure:
    import numpy as np

    # The last load holds for its step too.
    hours = np.array([*curve.hours, curve.hours[-1] + curve.last_step_h])
    loads = np.array([*curve.load, curve.load[-1]])
    is_long = hours[-1] - hours[0] > _LONGEST_IN_HOURS
    times, values = thinned(hours / DAY_H if is_long else hours, loads)

    series = [Series(tr("Load"), times, values, "steps")]
    if purpose.rated_mva:
        series.append(level(tr("Rated power"), times, purpose.rated_mva, 1))
    time_title = tr("Time, days") if is_long else tr("Time, h")
    load_title = tr("MVA") if purpose.apparent else tr("Load")
    ticks = [hour for hour in range(0, 49, 4) if hours[0] <= hour <= hours[-1]] if curve.is_daily else []
    return Plot("", time_title, load_title, series, x_ticks=ticks, size=_PLOT_SIZE_MM).figure()


def _drawn(reading: LoadReading, purpose: Purpose, progress: Progress) -> Preview:
    progress(0.8)
    return Preview(reading, _plot(reading.curve, purpose) if reading.curve else Figure("", []))


def preview(sheets: list[Sheet], purpose: Purpose, choices: Choices, progress: Progress) -> Preview:
    return _drawn(read_loads(sheets, purpose, choices), purpose, progress)


def opened(source: Callable[[], list[Sheet]], purpose: Purpose, use: str, progress: Progress) -> Opened:
    sheets = source()
    progress(0.4)
    choices = Choices()
    reading = read_loads(sheets, purpose, choices)

    key = layout_key(use, reading)
    if key and (earlier := recalled(key)):
        as_before = read_loads(sheets, purpose, earlier.choices)
        if as_before.layout == earlier.layout:
            choices = earlier.choices
            reading = as_before
    return Opened(sheets, key, choices, _drawn(reading, purpose, progress))
