"""The two-step equivalent of a day's curve, after GOST 14209-85."""

import math
from typing import NamedTuple

from reldesk.model.curves import DAY_H, Curve


class TwoSteps(NamedTuple):
    """The loads are shares of the rating."""

    low: float
    high: float
    start_h: float
    duration_h: float

    def curve(self, rated_mva: float) -> Curve:
        if self.duration_h >= DAY_H:
            return Curve((0.0,), (self.high * rated_mva,))
        return Curve((self.start_h, self.start_h + self.duration_h), (self.high * rated_mva, self.low * rated_mva))


def _rms(rows: list[tuple[float, float, float]]) -> float:
    return math.sqrt(sum(load**2 * step for _, load, step in rows) / sum(step for _, _, step in rows))


def two_steps(curve: Curve, rated_mva: float, most: float = math.inf) -> TwoSteps:
    """The high step is the time above the rating; where the curve does not cross the rating, above its own mean."""
    loads = [min(load / rated_mva, most) for load in curve.load]
    rows = [row for row in zip(curve.hours, loads, curve.steps_h, strict=True) if row[2] > 0]
    least, peak = min(row[1] for row in rows), max(row[1] for row in rows)
    if peak - least < 1e-9:
        return TwoSteps(peak, peak, 0.0, DAY_H)
    threshold = 1.0 if least <= 1 < peak else sum(load * step for _, load, step in rows) / DAY_H
    above = [row for row in rows if row[1] > threshold]
    high, duration_h = _rms(above), sum(step for _, _, step in above)
    if high < 0.9 * peak:
        high, duration_h = 0.9 * peak, duration_h * (high / (0.9 * peak)) ** 2
    first = max(range(len(rows)), key=lambda place: rows[place][1])
    while rows[first - 1][1] > threshold:
        first -= 1
    return TwoSteps(_rms([row for row in rows if row[1] <= threshold]), high, rows[first][0] % DAY_H, duration_h)
