"""A transformer's thermal study, as the project saves it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from reldesk.i18n import Phrase
from reldesk.model.curves import COLDEST, HOTTEST, Curve
from reldesk.model.problems import Problem
from reldesk.model.values import Value

Cooling = Literal["ONAN", "ONAF", "OFAF", "OFWF"]
COOLINGS: dict[Cooling, Phrase] = {
    "ONAN": Phrase("ONAN"),
    "ONAF": Phrase("ONAF"),
    "OFAF": Phrase("OFAF"),
    "OFWF": Phrase("OFWF"),
}


class Harmonic(Value, frozen=True):
    """One harmonic of the current and the voltage, in per cent of the fundamental."""

    order: int
    current_pct: float = 0.0
    voltage_pct: float = 0.0


class Distortion(Value, frozen=True):
    """The unbalance and the harmonics that add to the losses of a transformer (Savina 4.41, 4.42)."""

    negative_current_pct: float = 0.0
    zero_current_pct: float = 0.0
    negative_voltage_pct: float = 0.0
    zero_voltage_pct: float = 0.0
    harmonics: tuple[Harmonic, ...] = ()


class Transformer(Value, frozen=True):
    """The nameplate of an oil transformer, and the standard by which its heating is calculated."""

    cooling: Cooling
    rated_mva: float
    no_load_kw: float
    load_loss_kw: float
    voltage_kv: float
    name: str = ""
    model: Literal["gost", "iec"] = "gost"
    paper: Literal["normal", "upgraded"] = "normal"
    oil_rise_k: float | None = None
    """This and the next two replace the standard's figures."""
    gradient_k: float | None = None
    time_constant_h: float | None = None


class ThermalStudy(Value, frozen=True):
    """The curves are of the load, in MVA, that the transformer carries alone in the emergency."""

    title: str
    transformer: Transformer
    winter: Curve
    summer: Curve
    element: str | None = None
    from_scheme: bool = False
    """The scheme sets the curves' scale, the normal share and the emergencies."""
    winter_c: float = 0.0
    summer_c: float = 20.0
    winter_days: float = 200.0
    normal_share: float = 0.5
    alone_in_summer: bool = False
    """To cut losses, the transformers take turns to carry the whole summer load."""
    service_years: float = 25.0
    emergencies: float = 1.0
    """In the whole service period."""
    emergency_h: float = 100.0
    overload_h: float | None = None
    """A duration for which the permissible overload is wanted."""
    distortion: Distortion = Distortion()
    measured: Curve | None = None


_RANGES = {
    "rated_mva": (0.001, 1e4),
    "no_load_kw": (0.001, 1e5),
    "load_loss_kw": (0.001, 1e5),
    "voltage_kv": (0.1, 2000),
    "oil_rise_k": (1, 100),
    "gradient_k": (1, 100),
    "time_constant_h": (0.05, 50),
    "winter_c": (COLDEST, HOTTEST),
    "summer_c": (COLDEST, HOTTEST),
    "winter_days": (0, 365),
    "normal_share": (0, 1),
    "service_years": (1, 100),
    "emergencies": (0, 1e4),
    "emergency_h": (0, 8760),
    "overload_h": (0.01, 24),
    "order": (2, 50),
}
"""The least and the most that each field may be."""
_PER_CENT = (0, 100)
_MOST_LOAD = 10
"""In units of the rating."""


def _between(owner: str | None, name: str, value: float, least: float, most: float) -> Iterator[Problem]:
    if not least <= value <= most:
        yield Problem("range", Phrase("must be from {least} to {most}", least=least, most=most), owner, name)


def figure_errors(owner: str | None, *parts: Value) -> Iterator[Problem]:
    for part in parts:
        for name in part.__struct_fields__:
            if (name in _RANGES or name.endswith("_pct")) and getattr(part, name) is not None:
                least, most = _RANGES.get(name, _PER_CENT)
                yield from _between(owner, name, getattr(part, name), least, most)


def curve_errors(owner: str | None, name: str, curve: Curve, rated_mva: float) -> Iterator[Problem]:
    hours = curve.hours
    if not hours or len(curve.load) != len(hours) or len(curve.ambient_c) not in (0, len(hours)):
        yield Problem("range", Phrase("needs a load for each time, and at least one"), owner, name)
    elif not all(map(math.isfinite, (*hours, *curve.load, *curve.ambient_c))) or hours[-1] - hours[0] > 1e7:
        yield Problem("range", Phrase("must be a finite number"), owner, name)
    elif any(before >= after for before, after in pairwise(hours)):
        yield Problem("range", Phrase("the times must rise from row to row"), owner, name)
    elif min(curve.load) < 0 or max(curve.load) > _MOST_LOAD * rated_mva:
        yield Problem("range", Phrase("the load must be from 0 to ten times the rating; is it in MVA?"), owner, name)
    else:
        for value in {min(curve.ambient_c, default=0), max(curve.ambient_c, default=0)}:
            yield from _between(owner, name, value, COLDEST, HOTTEST)


def study_errors(study: ThermalStudy) -> Iterator[Problem]:
    owner = study.title
    rated_mva = study.transformer.rated_mva
    yield from figure_errors(owner, study, study.transformer, study.distortion, *study.distortion.harmonics)
    for name, curve in (("winter", study.winter), ("summer", study.summer)):
        problems = list(curve_errors(owner, name, curve, math.inf if study.from_scheme else rated_mva))
        if not problems and not curve.is_daily:
            problems.append(Problem("range", Phrase("must lie within 24 hours"), owner, name))
        yield from problems
    if study.measured:
        yield from curve_errors(owner, "measured", study.measured, rated_mva)
