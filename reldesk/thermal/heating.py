"""The two standards' models. In both, each temperature is a sum of parts that move exponentially to steady values."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reldesk.model.thermal import Distortion, Transformer

_GOST = {"ONAN": (55, 23, 0.9, 0.8, 1.6), "ONAF": (55, 23, 0.9, 0.8, 40), "OFAF": (40, 38, 1.0, 0.9, 125)}
"""The oil's rise, the gradient, m, n, and the rating in MVA from which the time constant is the longer one."""
_IEC = {
    "ONAN": (52, 26, 0.8, 1.3, 210, 10, 0.5, 2.0, 2.0),
    "ONAF": (52, 26, 0.8, 1.3, 150, 7, 0.5, 2.0, 2.0),
    "OFAF": (56, 22, 1.0, 1.3, 90, 7, 1.0, 1.3, 1.0),
}
"""The oil's rise, the gradient, x, y, the time constants of oil and winding in minutes, k11, k21 and k22."""


class Limits(NamedTuple):
    oil_c: float
    hot_spot_c: float
    load: float


def extra_losses(distortion: Distortion) -> tuple[float, float]:
    """Of the load losses and of the no-load losses, as shares of them."""
    load = distortion.negative_current_pct**2 + distortion.zero_current_pct**2
    no_load = distortion.negative_voltage_pct**2 + distortion.zero_voltage_pct**2
    load += sum(one.current_pct**2 * math.sqrt(one.order) for one in distortion.harmonics)
    no_load += sum(one.voltage_pct**2 * one.order**0.65 for one in distortion.harmonics)
    return load / 1e4, no_load / 1e4


def highest(is_allowed: Callable[[float], bool], most: float) -> float:
    """The largest load up to ``most`` that is allowed, by bisection; 0 if none is."""
    low, high = 0.0, most
    if is_allowed(high):
        return high
    for _ in range(30):
        low, high = (middle, high) if is_allowed(middle := (low + high) / 2) else (low, middle)
    return low


class Heating:
    """Loads are shares of the rating, as numbers or arrays."""

    def __init__(self, transformer: Transformer, distortion: Distortion | None = None) -> None:
        self.transformer, self.is_iec = transformer, transformer.model == "iec"
        cooling = "OFAF" if transformer.cooling == "OFWF" else transformer.cooling
        self.loss_ratio = transformer.load_loss_kw / transformer.no_load_kw
        self.extra_load, self.extra_no_load = extra_losses(distortion or Distortion())
        self.gradient_lags: list[tuple[float, float]] = []
        """Each a time constant and its weight. With none, the gradient follows the load at once."""
        if self.is_iec:
            rise, gradient, self.m, y, oil_min, winding_min, k11, k21, k22 = _IEC[cooling]
            oil_h, self.n = transformer.time_constant_h or oil_min / 60, y / 2
            self.lag_h, self.gradient_lags = k11 * oil_h, [(k22 * winding_min / 60, k21), (oil_h / k22, 1 - k21)]
            self.normal, self.emergency = Limits(105, 120, 1.5), Limits(115, 140, 1.5)
        else:
            rise, gradient, self.m, self.n, large_mva = _GOST[cooling]
            self.lag_h = transformer.time_constant_h or (3.5 if transformer.rated_mva >= large_mva else 2.5)
            self.normal, self.emergency = (
                Limits(95, 140, 1.5),
                Limits(115, 160 if transformer.voltage_kv <= 126 else 140, 2),
            )
        self.rise_k, self.gradient_k = transformer.oil_rise_k or rise, transformer.gradient_k or gradient

    def oil_rise(self, load: Any) -> Any:
        losses = 1 + self.extra_no_load + self.loss_ratio * (1 + self.extra_load) * load**2
        return self.rise_k * (losses / (1 + self.loss_ratio)) ** self.m

    def gradient(self, load: Any) -> Any:
        return self.gradient_k * ((1 + self.extra_load) * load**2) ** self.n

    def ageing(self, hot_spot_c: Any) -> Any:
        """Against the normal rate. It is capped far beyond any temperature that a transformer survives."""
        if self.transformer.paper == "upgraded":
            return np.exp(15000 / 383 - 15000 / (hot_spot_c + 273))
        return np.exp2(np.minimum(hot_spot_c * (1 / 6) - 98 / 6, 480))

    def steady_overload(self, ambient_c: float) -> float:
        """The steady load at which the first emergency limit of temperature is reached."""

        def is_allowed(load: float) -> bool:
            oil_c = ambient_c + self.oil_rise(load)
            return bool(oil_c <= self.emergency.oil_c and oil_c + self.gradient(load) <= self.emergency.hot_spot_c)

        return highest(is_allowed, 20.0)
