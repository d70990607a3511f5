"""The year as a winter day and a summer day, and their curves fitted to the loads of a scheme."""

from typing import Literal, NamedTuple

from reldesk.model.curves import DAY_H, Curve
from reldesk.model.thermal import ThermalStudy
from reldesk.thermal.duty import Demand

DAYS = 365.0


def scaled(curve: Curve, factor: float, added_mva: float = 0.0) -> Curve:
    return Curve(curve.hours, tuple(load * factor + added_mva for load in curve.load))


class Season(NamedTuple):
    """A day that repeats for a part of the year."""

    name: Literal["winter", "summer"]
    curve: Curve
    ambient_c: float
    days: float
    """In a year."""

    def scaled(self, factor: float, added_mva: float = 0.0) -> "Season":
        return self._replace(curve=scaled(self.curve, factor, added_mva))

    @property
    def energy_mvah(self) -> float:
        return self.days * sum(load * step for load, step in zip(self.curve.load, self.curve.steps_h, strict=True))


class Year(NamedTuple):
    """Both seasons of a study."""

    winter: Season
    summer: Season

    @staticmethod
    def of(study: ThermalStudy) -> "Year":
        return Year(
            Season("winter", study.winter, study.winter_c, study.winter_days),
            Season("summer", study.summer, study.summer_c, DAYS - study.winter_days),
        )

    @property
    def seasons(self) -> list[Season]:
        """Those that last at all."""
        return [season for season in self if season.days]

    @property
    def demand(self) -> Demand:
        return Demand(
            mean_mva=sum(season.energy_mvah for season in self) / (DAYS * DAY_H),
            peak_mva=max(max(season.curve.load) for season in self.seasons),
        )

    @property
    def peak_factor(self) -> float:
        """The peak over the mean."""
        demand = self.demand
        return demand.peak_mva / demand.mean_mva if demand.mean_mva else 1.0

    def scaled(self, factor: float, added_mva: float = 0.0) -> "Year":
        return Year(self.winter.scaled(factor, added_mva), self.summer.scaled(factor, added_mva))

    def fitted(self, wanted: Demand) -> "Year":
        """Scaled to the wanted peak. If the mean then falls short, the valleys are filled, for they age paper too."""
        drawn = self.demand
        if not drawn.peak_mva:
            return self.scaled(0.0, wanted.peak_mva)

        factor = wanted.peak_mva / drawn.peak_mva
        drawn_swing_mva = drawn.peak_mva - drawn.mean_mva
        wanted_swing_mva = wanted.peak_mva - wanted.mean_mva
        if wanted_swing_mva >= factor * drawn_swing_mva - 1e-9:
            return self.scaled(factor)

        factor = wanted_swing_mva / drawn_swing_mva
        return self.scaled(factor, wanted.peak_mva - factor * drawn.peak_mva)
