"""The temperatures of a transformer's oil and hot spot under a steady load, by GOST 14209-85 or IEC 60076-7.

At a load K, a share of the rating, Savina (4.57) and (4.59) give::

    oil      = ambient + θ_м.ном · ((1 + d·K²)/(1 + d))^m      the second term is ``Heating.oil_rise``
    hot spot = oil + Δθ_об.ном · K^(2n)                        the second term is ``Heating.gradient``

In ``Heating``, θ_м.ном is ``rise_k`` and Δθ_об.ном is ``gradient_k``, both in kelvins, and d is ``loss_ratio``.
When the load changes, each part moves exponentially to its new steady value, (4.60): ``thermal.course`` follows that.
The oil's time constant T_пн is ``lag_h``. We do not skip an overload that is shorter than it, as (4.56) would allow.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reldesk.model.thermal import Distortion, Transformer
from reldesk.thermal.standards import GOST, IEC, emergency_limits, normal_limits

NORMAL_HOT_SPOT_C = 98
"""Ordinary paper ages at the normal rate at this temperature, and twice as fast with each ``DOUBLING_K`` more."""
DOUBLING_K = 6
_MOST_DOUBLINGS = 480
"""Far beyond any temperature that a transformer survives; it only keeps the number finite."""
_BISECTIONS = 30


class Lag(NamedTuple):
    """A part of the hot spot's gradient that follows the load with its own time constant."""

    hours: float
    weight: float


class ExtraLosses(NamedTuple):
    """What unbalance and harmonics add, as shares of the load losses and of the no-load losses."""

    load: float
    no_load: float


def extra_losses(distortion: Distortion) -> ExtraLosses:
    # Savina (4.41): by the skin effect, the winding's resistance grows as the root of the frequency.
    load = distortion.negative_current_pct**2 + distortion.zero_current_pct**2
    load += sum(harmonic.current_pct**2 * math.sqrt(harmonic.order) for harmonic in distortion.harmonics)

    # Savina (4.42): the losses in the core grow with the frequency too.
    no_load = distortion.negative_voltage_pct**2 + distortion.zero_voltage_pct**2
    no_load += sum(harmonic.voltage_pct**2 * harmonic.order**0.65 for harmonic in distortion.harmonics)
    return ExtraLosses(load / 100**2, no_load / 100**2)


def highest(is_allowed: Callable[[float], bool], most: float) -> float:
    """The largest load up to ``most`` that is allowed, by bisection; 0 if none is."""
    if is_allowed(most):
        return most

    allowed = 0.0
    refused = most
    for _ in range(_BISECTIONS):
        middle = (allowed + refused) / 2
        if is_allowed(middle):
            allowed = middle
        else:
            refused = middle
    return allowed


class Heating:
    """One transformer's steady temperatures, lags and limits. Loads are shares of the rating, as numbers or arrays."""

    def __init__(self, transformer: Transformer, distortion: Distortion | None = None) -> None:
        self.transformer = transformer
        self.is_iec = transformer.model == "iec"
        self.normal = normal_limits(transformer)
        self.emergency = emergency_limits(transformer)
        self.loss_ratio = transformer.load_loss_kw / transformer.no_load_kw
        self.extra = extra_losses(distortion or Distortion())

        table = IEC[transformer.cooling] if self.is_iec else GOST[transformer.cooling]
        self.rise_k = transformer.oil_rise_k or table.oil_rise_k
        self.gradient_k = transformer.gradient_k or table.gradient_k

        self.gradient_lags: list[Lag] = []
        """With none, the gradient follows the load at once: the copper is light beside the oil."""
        if self.is_iec:
            iec = IEC[transformer.cooling]
            oil_h = transformer.time_constant_h or iec.oil_min / 60
            # The standard's exponents are x for the oil and y for the winding: Savina's m and 2n.
            self.m = iec.x
            self.n = iec.y / 2
            self.lag_h = iec.k11 * oil_h
            # The winding heats before the oil's flow has picked up, so the gradient overshoots and then falls back.
            self.gradient_lags = [Lag(iec.k22 * iec.winding_min / 60, iec.k21), Lag(oil_h / iec.k22, 1 - iec.k21)]
        else:
            gost = GOST[transformer.cooling]
            self.m = gost.m
            self.n = gost.n
            self.lag_h = transformer.time_constant_h or gost.time_constant_h(transformer.rated_mva)

    def oil_rise(self, load: Any) -> Any:
        """Savina (4.57), with the losses of (4.40): the oil carries off the heat of both core and winding."""
        losses = 1 + self.extra.no_load + self.loss_ratio * (1 + self.extra.load) * load**2
        return self.rise_k * (losses / (1 + self.loss_ratio)) ** self.m

    def gradient(self, load: Any) -> Any:
        """Savina (4.59): only the winding's own losses lift the hot spot above the oil.

        The book has plain K^(2n). We raise K² by the extra load losses of (4.41), as (4.40) does for the oil.
        """
        return self.gradient_k * ((1 + self.extra.load) * load**2) ** self.n

    def ageing(self, hot_spot_c: Any) -> Any:
        """Against the normal rate. Paper decays by a chemical reaction, which heat speeds up exponentially."""
        if self.transformer.paper == "upgraded":
            # IEC 60076-7: Arrhenius's law, with the normal rate at 110 °C, or 383 K.
            return np.exp(15000 / 383 - 15000 / (hot_spot_c + 273))

        # Savina (4.62), the six-degree rule.
        return np.exp2(np.minimum((hot_spot_c - NORMAL_HOT_SPOT_C) * (1 / DOUBLING_K), _MOST_DOUBLINGS))

    def steady_overload(self, ambient_c: float) -> float:
        """The steady load that reaches the first emergency limit: of the oil (4.58), the hot spot or the current."""

        def is_allowed(load: float) -> bool:
            oil_c = ambient_c + self.oil_rise(load)
            hot_spot_c = oil_c + self.gradient(load)
            return bool(oil_c <= self.emergency.oil_c and hot_spot_c <= self.emergency.hot_spot_c)

        return highest(is_allowed, float(self.emergency.load))
