"""The check of one transformer: may it carry the emergency load, and what does that cost in life?"""

import math
from functools import cached_property
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.catalog.nameplates import standard_types
from reldesk.model.curves import DAY_H, Curve
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.thermal import ThermalStudy, Transformer, study_errors
from reldesk.progress import Progress, silent
from reldesk.thermal.course import Course
from reldesk.thermal.duty import Duty, duty_of
from reldesk.thermal.heating import Heating, highest
from reldesk.thermal.two_steps import TwoSteps, two_steps

DAYS = 365.0
_DURATIONS_H = (0.5, 1.0, 2.0, 4.0, 6.0, 8.0, 12.0, 24.0)


class Regime(NamedTuple):
    name: str
    course: Course
    days: float
    """In the whole service period."""


def _scaled(curve: Curve, factor: float) -> Curve:
    return Curve(curve.hours, tuple(load * factor for load in curve.load))


def _mean(curve: Curve) -> float:
    return sum(load * step for load, step in zip(curve.load, curve.steps_h, strict=True)) / DAY_H


def _rounded_down(load: float) -> float:
    return math.floor(load * 100 + 1e-6) / 100


class Assessment:
    """Emergencies fall in winter, and planned work in summer. Load beyond the permissible is shed in both."""

    def __init__(self, study: ThermalStudy, duty: Duty | None = None) -> None:
        self.study, self.duty, self.heating = study, duty, Heating(study.transformer, study.distortion)
        self.rated_mva, years = study.transformer.rated_mva, study.service_years
        winter_days, summer_days = years * study.winter_days, years * (DAYS - study.winter_days)
        scale, self.normal_share, planned_days = 1.0, study.normal_share, 0.0
        self.emergency_h = study.emergencies * study.emergency_h
        """In the whole service period."""
        if duty:
            mean_mva = (_mean(study.winter) * winter_days + _mean(study.summer) * summer_days) / years / DAYS
            scale, self.normal_share = duty.emergency_mva / (mean_mva or 1.0), duty.normal_mva / duty.emergency_mva
            self.emergency_h, planned_days = years * duty.hours, min(summer_days, years * duty.planned_hours / DAY_H)
        self.winter, self.summer = _scaled(study.winter, scale), _scaled(study.summer, scale)
        self.unshed = Course(self.heating, self.winter, study.winter_c)
        self.peak = float(self.unshed.load.max())
        self.permissible = self._permissible(self.winter, study.winter_c)
        emergency_days = self.emergency_h / DAY_H
        in_summer = _scaled(self.summer, 1.0 if study.alone_in_summer else self.normal_share)
        self.regimes = [
            Regime("emergency", Course(self.heating, self.winter, study.winter_c, self.permissible), emergency_days),
            Regime(
                "winter",
                Course(self.heating, _scaled(self.winter, self.normal_share), study.winter_c),
                max(0.0, winter_days - emergency_days),
            ),
            Regime(
                "summer",
                Course(self.heating, in_summer, study.summer_c),
                (summer_days - planned_days) / (1 + study.alone_in_summer),
            ),
        ]
        self.summer_shed_mva = 0.0
        if planned_days:
            most = self._permissible(self.summer, study.summer_c)
            self.regimes.append(
                Regime("planned", Course(self.heating, self.summer, study.summer_c, most), planned_days)
            )
            self.summer_shed_mva = max(0.0, max(self.summer.load) - most * self.rated_mva)

    def _permissible(self, curve: Curve, ambient_c: float) -> float:
        """Where the curve must be cut off; or, if it needs no cut, how far its peak could grow."""
        limits, peak = self.heating.emergency, max(curve.load) / self.rated_mva

        def is_allowed(most: float) -> bool:
            raised = _scaled(curve, most / peak) if most > peak > 0 else curve
            return Course(self.heating, raised, ambient_c, most).keeps(limits)

        found = _rounded_down(highest(is_allowed, limits.load))
        return max(found, peak) if is_allowed(peak) else found

    @property
    def shed_mva(self) -> float:
        return max(0.0, self.peak - self.permissible) * self.rated_mva

    @property
    def life_used_years(self) -> float:
        return sum(regime.course.mean_ageing * regime.days for regime in self.regimes) / DAYS

    @property
    def ageing_factor(self) -> float:
        """By how much the failure rate grows: as the life shortens, and never below 1."""
        return max(1.0, self.life_used_years / self.study.service_years)

    @property
    def is_normally_cool(self) -> bool:
        return all(regime.course.keeps(self.heating.normal) for regime in self.regimes[1:3])

    @property
    def passes(self) -> bool:
        needs_shedding = self.shed_mva > 0 or self.summer_shed_mva > 1e-9
        return not needs_shedding and self.is_normally_cool and self.life_used_years <= self.study.service_years

    def equivalent(self, regime: Regime) -> TwoSteps:
        return two_steps(regime.course.curve, self.rated_mva, float(regime.course.load.max()))

    @cached_property
    def overloads(self) -> dict[float, float]:
        """By its duration in hours, the permissible daily overload after the low step of the winter curve."""
        low, study = min(two_steps(self.winter, self.rated_mva).low, self.permissible), self.study

        def permissible(duration_h: float) -> float:
            def is_allowed(high: float) -> bool:
                curve = TwoSteps(min(low, high), high, 0.0, duration_h).curve(self.rated_mva)
                return Course(self.heating, curve, study.winter_c).keeps(self.heating.emergency)

            return _rounded_down(highest(is_allowed, self.heating.emergency.load))

        return {hours: permissible(hours) for hours in sorted({*_DURATIONS_H, study.overload_h or DAY_H})}

    @cached_property
    def smallest(self) -> Transformer | None:
        """The smallest standard type that passes with no shedding."""
        own = self.study.transformer
        for standard in standard_types(own.voltage_kv):
            other = replace(standard, model=own.model, paper=own.paper)
            is_near = max(self.winter.load) <= self.heating.emergency.load * other.rated_mva
            if is_near and Assessment(replace(self.study, transformer=other), self.duty).passes:
                return other
        return None

    @cached_property
    def measured(self) -> Course | None:
        """With no temperatures of its own, the series takes the summer's."""
        curve = self.study.measured
        return Course(self.heating, curve, curve.ambient_c or self.study.summer_c) if curve else None

    def as_json(self) -> dict[str, Any]:
        return {
            "title": self.study.title,
            "passes": self.passes,
            "peak_load": self.peak,
            "permissible_load": self.permissible,
            "shed_mva": self.shed_mva,
            "life_used_years": self.life_used_years,
            "smallest_type": self.smallest and self.smallest.name,
            "overloads": {f"{hours:g}": load for hours, load in self.overloads.items()},
            "regimes": {regime.name: regime.course.as_json() | {"days": regime.days} for regime in self.regimes},
            "measured": self.measured and self.measured.as_json(),
        }


def assess(project: Project, study: ThermalStudy, progress: Progress = silent) -> Assessment:
    if problems := list(study_errors(study)):
        raise ProjectError(problems)
    return Assessment(study, duty_of(project, study.element, progress) if study.from_scheme else None)
