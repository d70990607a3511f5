"""What a load's interruptions cost in a year. An unknown figure is NaN.

A standby generator, and a price by duration, make the damage other than linear in time. Both are piecewise linear,
so the damage of all the interruptions, each at its own duration, follows from their hours up to each break point.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from reldesk.model.project import Element, Project


class Interruptions(NamedTuple):
    """The short and the long ones of a year together."""

    frequency: float
    hours: float
    hours_up_to: Mapping[float, float]
    """For each of ``price_bounds_h``: their hours, if each ended at that duration at the latest."""

    def ended_at(self, bound_h: float) -> float:
        """Where a method knows only the mean duration, all are taken to last that long."""
        if bound_h == math.inf or math.isnan(self.hours):
            return self.hours
        if math.isnan(self.frequency):
            return math.nan
        return self.hours_up_to.get(bound_h, min(self.hours, self.frequency * bound_h))


class Shortfall(NamedTuple):
    """What limited capacities add to a load's interruptions in a year."""

    energy_mwh: float = 0.0
    cuts_into_minimum: float = 0.0
    charged_mwh: float = 0.0
    """The part of the energy that is charged for (Savina (7.5), (7.11)), until a standby generator starts."""


class Levels(NamedTuple):
    """Of the load, as shares of ``power_mw``."""

    mean: float
    peak: float

    @staticmethod
    def of(project: Project) -> "Levels":
        levels = project.settings.load_levels
        mean = sum(level.share * level.probability for level in levels)
        peak = max(level.share for level in levels)
        return Levels(mean, peak)


class Damage(NamedTuple):
    """A year's damage in its parts."""

    main: float
    suddenness: float
    planned: float


def is_priced(load: Element) -> bool:
    for_energy = load.damage_per_mwh or (load.output_per_kwh and load.output_price) or load.planned_damage_per_mwh
    return bool(for_energy or load.damage_per_mw or load.damage_by_duration or load.momentary_damage_per_mw)


def lacks_damage_rate(document: Project) -> bool:
    """Whether it has loads of a known power, and none of them has a specific damage, in the base or in a variant."""
    schemes = [document.elements, *(variant.elements for variant in document.variants)]
    loads = [element for elements in schemes for element in elements if element.kind == "load"]
    return any(load.power_mw for load in loads) and not any(map(is_priced, loads))


def price_bounds_h(project: Project) -> list[float]:
    """The durations at which the damage of some load changes its slope."""
    bounds: set[float] = set()
    for load in project.loads:
        if load.damage_by_duration:
            bounds.update(point.duration_h for point in load.damage_by_duration)
        if load.standby_start_h is not None:
            bounds.add(load.standby_start_h)
    return sorted(bounds)


def energy_price(load: Element) -> float:
    """Of one MWh, with the output that it would have made."""
    output_per_mwh = 1000 * (load.output_per_kwh or 0.0)
    return (load.damage_per_mwh or 0.0) + output_per_mwh * (load.output_price or 0.0)


def _longest_h(load: Element) -> float:
    """A standby generator ends each interruption once it has started."""
    return math.inf if load.standby_start_h is None else load.standby_start_h


def idle_hours(load: Element, interruptions: Interruptions) -> float:
    return interruptions.ended_at(_longest_h(load))


def sudden_cost_per_mw(load: Element, interruptions: Interruptions) -> float:
    """Σω·y(T): the price at the first point for each interruption, and each slope for the hours spent on it."""
    if not load.damage_by_duration:
        return load.damage_per_mw * interruptions.frequency if load.damage_per_mw else 0.0

    points = sorted(load.damage_by_duration, key=lambda point: point.duration_h)
    cost = points[0].per_mw * interruptions.frequency
    for early, late in pairwise(points):
        if late.duration_h > early.duration_h:
            slope = (late.per_mw - early.per_mw) / (late.duration_h - early.duration_h)
            until_late = interruptions.ended_at(min(late.duration_h, _longest_h(load)))
            until_early = interruptions.ended_at(min(early.duration_h, _longest_h(load)))
            cost += slope * (until_late - until_early)
    return cost


def sudden_mw(load: Element, peak_share: float) -> float:
    """The power whose sudden loss does harm: the technological minimum if there is one, or else the peak.

    Savina (7.18) charges for suddenness on the minimum, and (7.16) on the peak.
    """
    if load.minimum_mw is not None:
        return load.minimum_mw
    if load.peak_mw is not None:
        return load.peak_mw
    return math.nan if load.power_mw is None else load.power_mw * peak_share


def momentary_damage(load: Element, peak_share: float, frequency: float) -> float:
    """Each momentary interruption costs its price for the same power as a sudden one."""
    if not load.momentary_damage_per_mw:
        return 0.0
    return load.momentary_damage_per_mw * sudden_mw(load, peak_share) * frequency


def damage_of(
    load: Element, levels: Levels, interruptions: Interruptions, planned_h: float, shortfall: Shortfall
) -> Damage:
    mean_mw = math.nan if load.power_mw is None else load.power_mw * levels.mean
    has_standby = load.standby_start_h is not None

    # Guide (6.8), (6.10): the energy that is not supplied, at its price.
    main = 0.0
    if energy_price(load):
        lost_mwh = mean_mw * idle_hours(load, interruptions) + shortfall.charged_mwh
        main = energy_price(load) * lost_mwh

    # Savina (7.16), (7.17): suddenness costs y(T)·P^α for each interruption.
    # A cut into the minimum is taken to last as long as an interruption does on average.
    cost_per_mw = sudden_cost_per_mw(load, interruptions)
    if shortfall.cuts_into_minimum:
        mean_h = interruptions.hours / interruptions.frequency if interruptions.frequency else 0.0
        cuts = Interruptions(shortfall.cuts_into_minimum, shortfall.cuts_into_minimum * mean_h, {})
        cost_per_mw += sudden_cost_per_mw(load, cuts)
    suddenness = 0.0
    if cost_per_mw:
        suddenness = cost_per_mw * sudden_mw(load, levels.peak) ** (load.damage_exponent or 1.0)

    # Planned outages are known in advance, so a standby generator covers them whole.
    planned_price = energy_price(load) if load.planned_damage_per_mwh is None else load.planned_damage_per_mwh
    planned = planned_price * mean_mw * planned_h if planned_price and not has_standby else 0.0
    return Damage(main, suddenness, planned)
