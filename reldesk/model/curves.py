"""A load curve: each row's load holds until the next row."""

from itertools import pairwise

from reldesk.model.values import LoadLevel, Value

DAY_H = 24.0
COLDEST, HOTTEST = -80, 80
_MOST_LEVELS = 24


class Curve(Value, frozen=True):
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
        return max(0.0, self.hours[0] + DAY_H - self.hours[-1]) if self.is_daily else self.hours[-1] - self.hours[-2]

    @property
    def steps_h(self) -> list[float]:
        return [*(after - before for before, after in pairwise(self.hours)), self.last_step_h]

    def levels(self) -> tuple[LoadLevel, ...]:
        """As shares of the mean load. Many different loads are grouped; the peak keeps a level of its own."""
        whole = sum(self.steps_h)
        rows = [(load, step / whole) for load, step in zip(self.load, self.steps_h, strict=True) if step]
        mean, peak = sum(load * share for load, share in rows), max(load for load, _ in rows)
        is_rich = len({load for load, _ in rows}) > _MOST_LEVELS
        groups: dict[float, list[tuple[float, float]]] = {}
        for load, share in sorted(rows, reverse=True):
            groups.setdefault(load / peak * (_MOST_LEVELS - 1) // 1 if is_rich else load, []).append((load, share))
        sums = [(sum(load * share for load, share in own), sum(share for _, share in own)) for own in groups.values()]
        return tuple(
            LoadLevel(round(energy / share / mean, 9) if mean else 1.0, round(share, 12)) for energy, share in sums
        )
