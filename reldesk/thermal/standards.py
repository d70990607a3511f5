"""The tables of the two loading guides: GOST 14209-85 as Savina 4.5 gives it, and IEC 60076-7."""

from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem
from reldesk.model.thermal import Cooling, Transformer

LARGE_ABOVE_MVA = 100
"""GOST 14209-85 covers units up to this rating (Savina 4.5), and IEC 60076-7 calls those above it large."""
LARGE_UNIT_LOAD = 1.3
"""IEC 60076-7, table 4: a large unit's stray flux heats its steel parts, which no model of the winding shows."""
_HIGHEST_OF_110_KV = 126


class GostCooling(NamedTuple):
    """The figures of Savina (4.57), (4.59) and table 4.4 for one kind of cooling."""

    oil_rise_k: float
    gradient_k: float
    m: float
    n: float
    slow_from_mva: float
    """From this rating on, the mass of oil gives the longer time constant."""

    def time_constant_h(self, rated_mva: float) -> float:
        return 3.5 if rated_mva >= self.slow_from_mva else 2.5


class IecCooling(NamedTuple):
    """The thermal characteristics of IEC 60076-7 for one kind of cooling, under the standard's letters."""

    oil_rise_k: float
    gradient_k: float
    x: float
    y: float
    oil_min: float
    """This and the next are time constants, in minutes."""
    winding_min: float
    k11: float
    k21: float
    k22: float


class Limits(NamedTuple):
    """The most that a regime allows. The load is a share of the rating."""

    oil_c: float
    hot_spot_c: float
    load: float


_GOST_FORCED_OIL = GostCooling(oil_rise_k=40, gradient_k=38, m=1.0, n=0.9, slow_from_mva=125)
GOST: dict[Cooling, GostCooling] = {
    "ONAN": GostCooling(oil_rise_k=55, gradient_k=23, m=0.9, n=0.8, slow_from_mva=1.6),
    "ONAF": GostCooling(oil_rise_k=55, gradient_k=23, m=0.9, n=0.8, slow_from_mva=40),
    "OFAF": _GOST_FORCED_OIL,
    "OFWF": _GOST_FORCED_OIL,
}

_IEC_FORCED_OIL = IecCooling(
    oil_rise_k=56, gradient_k=22, x=1.0, y=1.3, oil_min=90, winding_min=7, k11=1.0, k21=1.3, k22=1.0
)
IEC: dict[Cooling, IecCooling] = {
    "ONAN": IecCooling(oil_rise_k=52, gradient_k=26, x=0.8, y=1.3, oil_min=210, winding_min=10, k11=0.5, k21=2, k22=2),
    "ONAF": IecCooling(oil_rise_k=52, gradient_k=26, x=0.8, y=1.3, oil_min=150, winding_min=7, k11=0.5, k21=2, k22=2),
    "OFAF": _IEC_FORCED_OIL,
    "OFWF": _IEC_FORCED_OIL,
}


def is_large(transformer: Transformer) -> bool:
    return transformer.rated_mva > LARGE_ABOVE_MVA


def _for_size(transformer: Transformer, limits: Limits) -> Limits:
    """GOST 14209-85 has no limit for a large unit, so that of IEC 60076-7 holds in both models."""
    return limits._replace(load=LARGE_UNIT_LOAD) if is_large(transformer) else limits


def normal_limits(transformer: Transformer) -> Limits:
    if transformer.model == "iec":
        return _for_size(transformer, Limits(oil_c=105, hot_spot_c=120, load=1.5))
    return _for_size(transformer, Limits(oil_c=95, hot_spot_c=140, load=1.5))


def emergency_limits(transformer: Transformer) -> Limits:
    if transformer.model == "iec":
        return _for_size(transformer, Limits(oil_c=115, hot_spot_c=140, load=1.5))

    # Savina 4.5 has the temperatures, but no limit of the load.
    # Hot paper gives off gas bubbles, which the stronger field above 110 kV cannot bear.
    hot_spot_c = 160 if transformer.voltage_kv <= _HIGHEST_OF_110_KV else 140
    return _for_size(transformer, Limits(oil_c=115, hot_spot_c=hot_spot_c, load=2))


def scope_warnings(transformer: Transformer, owner: str | None = None) -> list[Problem]:
    if transformer.model == "iec" or not is_large(transformer):
        return []
    message = Phrase(
        "GOST 14209-85 covers units up to {most} MVA. For this larger one its temperatures are only a guide, and the "
        "load is limited to K = {load}, as in IEC 60076-7",
        most=LARGE_ABOVE_MVA,
        load=LARGE_UNIT_LOAD,
    )
    return [Problem("beyond-standard", message, owner, severity="warning")]
