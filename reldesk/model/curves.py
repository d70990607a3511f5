"""A load curve: each row's load holds until the next row."""

from itertools import pairwise
from typing import NamedTuple

from reldesk.model.values import LoadLevel, Value

DAY_H = 24.0
COLDEST = -80
HOTTEST = 80
"""The range of believable ambient temperatures, °C."""
_MOST_LEVELS = 24


class _Step(NamedTuple):
    """A load, and the share of the time for which it holds."""

    load: float
    probability: float


class Curve(Value, frozen=True):
    """A table of times, with the load and perhaps the ambient temperature at each."""

    hours: tuple[float, ...]
    load: tuple[float, ...]
    ambient_c: tuple[float, ...] = ()

    @property
    def is_daily(self) -> bool:
        """A table within 24 h is a day that repeats."""
        return self.hours[-1] - self.hours[0] <= DAY_H + 1e-9

    @property
    def last_step_h(self) -> float:
        """A day's last row holds until the first comes round; a longer table's, as long as the row before."""
        if self.is_daily:
            return max(0.0, self.hours[0] + DAY_H - self.hours[-1])
        return self.hours[-1] - self.hours[-2]

    @property
    def steps_h(self) -> list[float]:
        return [*(after - before for before, after in pairwise(self.hours)), self.last_step_h]

    def levels(self) -> tuple[LoadLevel, ...]:
        """As shares of the mean load. Many different loads are grouped; the peak keeps a level of its own."""
        whole_h = sum(self.steps_h)
        steps = [_Step(load, step_h / whole_h) for load, step_h in zip(self.load, self.steps_h, strict=True) if step_h]
        mean_load = sum(step.load * step.probability for step in steps)

        # Each level has the mean load of its steps, so the energy is kept.
        levels = []
        for group in _grouped_by_load(steps):
            energy = sum(step.load * step.probability for step in group)
            probability = sum(step.probability for step in group)
            share = round(energy / probability / mean_load, 9) if mean_load else 1.0
            levels.append(LoadLevel(share, round(probability, 12)))
        return tuple(levels)


def _grouped_by_load(steps: list[_Step]) -> list[list[_Step]]:
    """Equal loads together, the highest first. If that makes too many groups, equal bands of load."""
    loads = {step.load for step in steps}
    peak = max(loads)

    groups: dict[float, list[_Step]] = {}
    for step in sorted(steps, reverse=True):
        band = step.load
        if len(loads) > _MOST_LEVELS:
            band = step.load / peak * (_MOST_LEVELS - 1) // 1
        groups.setdefault(band, []).append(step)
    return list(groups.values())
