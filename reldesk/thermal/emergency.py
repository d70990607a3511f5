"""An emergency in one season: how much the transformer may carry, and how much must be shed."""

import math
from functools import cached_property
from typing import Any

from reldesk.thermal.course import Course
from reldesk.thermal.heating import Heating, highest
from reldesk.thermal.seasons import Season, scaled
from reldesk.thermal.two_steps import TwoSteps, two_steps


def _rounded_down(load: float) -> float:
    return math.floor(load * 100 + 1e-6) / 100


class Emergency:
    """The transformer under a season's emergency curve, day after day. Loads are shares of the rating."""

    def __init__(self, heating: Heating, season: Season) -> None:
        self.heating = heating
        self.season = season
        self.rated_mva = heating.transformer.rated_mva
        self.unshed = Course(heating, season.curve, season.ambient_c)
        self.peak = float(self.unshed.load.max())
        self.is_borne = self.unshed.keeps(heating.emergency)

    def _allows(self, peak: float) -> bool:
        """Whether the limits hold with the curve cut off at this peak, or raised to it."""
        curve = self.season.curve
        if peak > self.peak > 0:
            curve = scaled(curve, peak / self.peak)
        return Course(self.heating, curve, self.season.ambient_c, peak).keeps(self.heating.emergency)

    @cached_property
    def permissible(self) -> float:
        """Where the curve must be cut off; or, if it needs no cut, how far its peak could grow."""
        found = _rounded_down(highest(self._allows, self.heating.emergency.load))
        return max(found, self.peak) if self.is_borne else found

    @property
    def shed_mva(self) -> float:
        return 0.0 if self.is_borne else (self.peak - self.permissible) * self.rated_mva

    @cached_property
    def course(self) -> Course:
        """With the load beyond the permissible shed."""
        if self.is_borne:
            return self.unshed
        return Course(self.heating, self.season.curve, self.season.ambient_c, self.permissible)

    def overload(self, duration_h: float) -> float:
        """The permissible daily overload of this duration, after the low step of the season's curve."""
        low = min(two_steps(self.season.curve, self.rated_mva).low, self.permissible)

        def is_allowed(high: float) -> bool:
            curve = TwoSteps(min(low, high), high, 0.0, duration_h).curve(self.rated_mva)
            return Course(self.heating, curve, self.season.ambient_c).keeps(self.heating.emergency)

        return _rounded_down(highest(is_allowed, self.heating.emergency.load))

    def as_json(self) -> dict[str, Any]:
        """The temperatures are those before shedding."""
        return self.unshed.as_json() | {"permissible_load": self.permissible, "shed_mva": self.shed_mva}
