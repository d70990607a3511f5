"""What the calculators of a time to failure share."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy

from reldesk.drawing.plots import Plot, Series
from reldesk.formulas import Expr, Var
from reldesk.handbook.calculator import Answer, exactly
from reldesk.i18n import tr

Curve = Callable[[Any], Any]
"""Of an array of times."""


def over_time(title: str, y_title: str, curves: Mapping[str, Curve], end: float, unit: object) -> list[Plot]:
    """No plot if a curve is beyond the range of numbers."""
    times = numpy.linspace(end / 400, end, 200)
    series = [Series(name, times.tolist(), curve(times).tolist()) for name, curve in curves.items()]
    is_drawable = 1e-100 < end < 1e100 and all(abs(y) < 1e100 for line in series for y in line.ys)
    return [Plot(title, tr("Time, {unit}", unit=unit), y_title, series)] if is_drawable else []


def reliability_plot(curves: Mapping[str, Curve], time: Var, mean: float) -> list[Plot]:
    end = max(1.2 * time.value, 2.5 * mean)
    return over_time(tr("Probability of no failure"), "p(t)", curves, end, time.unit)


def give_both(answer: Answer, reliability: Expr, failure: float) -> Var:
    """``failure`` is found apart, so that a small one keeps its digits."""
    p = answer.chance("reliability", tr("Probability of no failure"), "p(t)", reliability)
    answer.chance("failure_probability", tr("Probability of failure"), "q(t)", exactly(1 - p, failure))
    return p


def give_mean(answer: Answer, formula: Expr, unit: object) -> Var:
    return answer.give("mean_time", tr("Mean time to failure"), "T", formula, unit)
