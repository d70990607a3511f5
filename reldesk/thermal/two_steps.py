"""The two-step equivalent of a day's curve, after GOST 14209-85 (step 1 of Savina 4.5)."""

import math
from typing import NamedTuple

from reldesk.model.curves import DAY_H, Curve

_LEAST_OF_PEAK = 0.9
"""The winding follows a short peak at once, so the high step may not be averaged below this share of it."""


class TwoSteps(NamedTuple):
    """A day of a low load and one overload. The loads are shares of the rating."""

    low: float
    high: float
    start_h: float
    duration_h: float

    def curve(self, rated_mva: float) -> Curve:
        if self.duration_h >= DAY_H:
            return Curve((0.0,), (self.high * rated_mva,))
        return Curve((self.start_h, self.start_h + self.duration_h), (self.high * rated_mva, self.low * rated_mva))


class _Step(NamedTuple):
    start_h: float
    load: float
    duration_h: float


def _root_mean_square(steps: list[_Step]) -> float:
    """The steady load that gives the same heat, as the losses go with the square of the current."""
    heat = sum(step.load**2 * step.duration_h for step in steps)
    return math.sqrt(heat / sum(step.duration_h for step in steps))


def two_steps(curve: Curve, rated_mva: float, most: float = math.inf) -> TwoSteps:
    """The high step is the time above the rating; where the curve does not cross the rating, above its own mean."""
    loads = [min(load / rated_mva, most) for load in curve.load]
    steps = [step for step in map(_Step, curve.hours, loads, curve.steps_h) if step.duration_h > 0]
    least = min(step.load for step in steps)
    peak = max(step.load for step in steps)
    if peak - least < 1e-9:
        return TwoSteps(peak, peak, 0.0, DAY_H)

    threshold = 1.0 if least <= 1 < peak else sum(step.load * step.duration_h for step in steps) / DAY_H
    above = [step for step in steps if step.load > threshold]
    below = [step for step in steps if step.load <= threshold]
    high = _root_mean_square(above)
    duration_h = sum(step.duration_h for step in above)

    # A step that is raised is shortened, so that its heat stays the same.
    if high < _LEAST_OF_PEAK * peak:
        duration_h *= (high / (_LEAST_OF_PEAK * peak)) ** 2
        high = _LEAST_OF_PEAK * peak

    # The overload begins with the run of high steps that holds the peak, which may be before midnight.
    first = max(range(len(steps)), key=lambda place: steps[place].load)
    while steps[first - 1].load > threshold:
        first -= 1
    return TwoSteps(_root_mean_square(below), high, steps[first].start_h % DAY_H, duration_h)
