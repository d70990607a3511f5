"""The check of one transformer: may it carry the emergency load, and what does that cost in life?"""

from functools import cached_property
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from reldesk.catalog.nameplates import standard_types
from reldesk.i18n import Phrase
from reldesk.model.curves import DAY_H
from reldesk.model.problems import Problem, ProjectError
from reldesk.model.project import Project
from reldesk.model.thermal import ThermalStudy, Transformer, study_errors
from reldesk.progress import Progress, silent
from reldesk.thermal.course import Course
from reldesk.thermal.duty import Duty, duty_of
from reldesk.thermal.emergency import Emergency
from reldesk.thermal.heating import Heating
from reldesk.thermal.seasons import DAYS, Season, Year
from reldesk.thermal.standards import scope_warnings
from reldesk.thermal.two_steps import TwoSteps, two_steps

_DURATIONS_H = (0.5, 1.0, 2.0, 4.0, 6.0, 8.0, 12.0, 24.0)


class Regime(NamedTuple):
    """One kind of day in the transformer's life."""

    name: Literal["emergency", "winter", "summer", "planned"]
    season: Season
    course: Course
    days: float
    """In the whole service period."""


class Assessment:
    """A study's result. An emergency can fall in any season, so the worse one decides; planned work is in summer."""

    def __init__(self, study: ThermalStudy, duty: Duty | None = None) -> None:
        self.study = study
        self.duty = duty
        self.heating = Heating(study.transformer, study.distortion)
        self.rated_mva = study.transformer.rated_mva

        # The hours of emergencies and the days of planned work are those of the whole service period.
        drawn = Year.of(study)
        if duty:
            self._emergency_year = drawn.fitted(duty.emergency)
            self._normal_year = drawn.fitted(duty.normal)
            self.emergency_h = study.service_years * duty.hours
            self._planned_days = study.service_years * min(DAYS, duty.planned_hours / DAY_H)
        else:
            self._emergency_year = drawn
            self._normal_year = drawn.scaled(study.normal_share)
            self.emergency_h = study.emergencies * study.emergency_h
            self._planned_days = 0.0

        self.emergencies = [Emergency(self.heating, season) for season in self._emergency_year.seasons]
        """Winter's first."""

    @cached_property
    def worst(self) -> Emergency:
        """The emergency that sheds more; if neither sheds, the one that ages the insulation faster."""
        return max(self.emergencies, key=lambda emergency: (emergency.shed_mva, emergency.course.mean_ageing))

    @property
    def peak(self) -> float:
        return self.worst.peak

    @property
    def permissible(self) -> float:
        return self.worst.permissible

    @property
    def shed_mva(self) -> float:
        return self.worst.shed_mva

    @cached_property
    def _overloaded_regimes(self) -> list[Regime]:
        regimes = [Regime("emergency", self.worst.season, self.worst.course, self.emergency_h / DAY_H)]
        if self._planned_days:
            summer = self.emergencies[-1]  # winter, in a year that has no summer
            days = min(self._planned_days, self.study.service_years * summer.season.days)
            regimes.append(Regime("planned", summer.season, summer.course, days))
        return regimes

    def _normal_regime(self, season: Season) -> Regime:
        overloaded_days = sum(regime.days for regime in self._overloaded_regimes if regime.season.name == season.name)
        days = max(0.0, self.study.service_years * season.days - overloaded_days)
        if season.name == "summer" and self.study.alone_in_summer:
            # The two units take turns: each carries the whole load for half the summer, and rests for the other half.
            season = self._emergency_year.summer
            days /= 2
        return Regime(season.name, season, Course(self.heating, season.curve, season.ambient_c), days)

    @cached_property
    def normal_regimes(self) -> list[Regime]:
        return [self._normal_regime(season) for season in self._normal_year]

    @property
    def regimes(self) -> list[Regime]:
        """The emergency, the normal winter and summer, and planned work if there is any."""
        emergency, *planned = self._overloaded_regimes
        return [emergency, *self.normal_regimes, *planned]

    @property
    def life_used_years(self) -> float:
        """Savina (4.65): ageing is not undone by cooling, so the regimes' shares add up."""
        return sum(regime.course.mean_ageing * regime.days for regime in self.regimes) / DAYS

    @property
    def ageing_factor(self) -> float:
        """Savina (4.36): the failure rate grows as the life shortens. A light load does not lower it."""
        return max(1.0, self.life_used_years / self.study.service_years)

    @property
    def is_normally_cool(self) -> bool:
        return all(regime.course.keeps(self.heating.normal) for regime in self.normal_regimes if regime.season.days)

    @property
    def lasts(self) -> bool:
        return self.life_used_years <= self.study.service_years

    @property
    def passes(self) -> bool:
        return all(emergency.is_borne for emergency in self.emergencies) and self.is_normally_cool and self.lasts

    @property
    def warnings(self) -> list[Problem]:
        found = scope_warnings(self.study.transformer, self.study.title)
        if self.duty and self.duty.is_sampled:
            message = Phrase("there are too many ways to close the ties to try them all, so the load may be higher")
            found.append(Problem("sampled", message, self.study.title, severity="warning"))
        return found

    def equivalent(self, regime: Regime) -> TwoSteps:
        return two_steps(regime.course.curve, self.rated_mva, float(regime.course.load.max()))

    @cached_property
    def overloads(self) -> dict[float, float]:
        """By its duration in hours, the permissible daily overload in the worse season."""
        durations_h = sorted({*_DURATIONS_H, self.study.overload_h or DAY_H})
        return {hours: self.worst.overload(hours) for hours in durations_h}

    @cached_property
    def smallest(self) -> Transformer | None:
        """The smallest standard type that passes with no shedding."""
        studied = self.study.transformer
        for standard in standard_types(studied.voltage_kv, studied.name):
            candidate = replace(standard, model=studied.model, paper=studied.paper)
            if Assessment(replace(self.study, transformer=candidate), self.duty).passes:
                return candidate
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
            "season": self.worst.season.name,
            "peak_load": self.peak,
            "permissible_load": self.permissible,
            "shed_mva": self.shed_mva,
            "life_used_years": self.life_used_years,
            "smallest_type": self.smallest and self.smallest.name,
            "overloads": {f"{hours:g}": load for hours, load in self.overloads.items()},
            "emergencies": {emergency.season.name: emergency.as_json() for emergency in self.emergencies},
            "regimes": {regime.name: regime.course.as_json() | {"days": regime.days} for regime in self.regimes},
            "measured": self.measured and self.measured.as_json(),
        }


def assess(project: Project, study: ThermalStudy, progress: Progress = silent) -> Assessment:
    """The study need not be one of the project's: ``defaults.new_study`` makes one for any transformer."""
    if problems := list(study_errors(study)):
        raise ProjectError(problems)
    if not study.from_scheme:
        return Assessment(study)
    return Assessment(study, duty_of(project, study.element, progress, Year.of(study).peak_factor))
