"""Typical daily load curves. All are assumptions: they follow the working hours, and no measurement."""

from typing import NamedTuple

from reldesk.i18n import Phrase

STEP_H = 2
HOURS = tuple(float(hour) for hour in range(0, 24, STEP_H))
"""When each step of a curve begins."""


class DailyCurve(NamedTuple):
    """The shape of a consumer's working day."""

    title: Phrase
    winter: tuple[float, ...]
    """The load in each step from midnight, as a share of the year's peak."""
    summer_share: float
    """The summer's load over the winter's."""

    @property
    def summer(self) -> tuple[float, ...]:
        return tuple(share * self.summer_share for share in self.winter)


DAILY_CURVES = {
    "continuous": DailyCurve(
        Phrase("Continuous process"),
        winter=(0.9, 0.9, 0.9, 0.92, 1.0, 1.0, 0.96, 1.0, 0.96, 0.94, 0.92, 0.9),
        summer_share=0.92,
    ),
    "three-shift": DailyCurve(
        Phrase("Plant, three shifts"),
        winter=(0.7, 0.7, 0.65, 0.75, 1.0, 1.0, 0.85, 0.95, 0.9, 0.9, 0.85, 0.75),
        summer_share=0.85,
    ),
    "two-shift": DailyCurve(
        Phrase("Plant, two shifts"),
        winter=(0.35, 0.35, 0.35, 0.55, 1.0, 1.0, 0.8, 0.95, 0.9, 0.9, 0.8, 0.55),
        summer_share=0.85,
    ),
    "one-shift": DailyCurve(
        Phrase("Plant, one shift"),
        winter=(0.25, 0.25, 0.25, 0.45, 1.0, 1.0, 0.8, 0.95, 0.55, 0.3, 0.25, 0.25),
        summer_share=0.85,
    ),
    "town": DailyCurve(
        Phrase("Town"),
        winter=(0.45, 0.35, 0.35, 0.6, 0.8, 0.7, 0.65, 0.65, 0.8, 1.0, 0.95, 0.7),
        summer_share=0.7,
    ),
}
USUAL_CURVE = "three-shift"
"""For a load that names none."""
