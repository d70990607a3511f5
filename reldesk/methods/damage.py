"""What a load's interruptions cost in a year. An unknown figure is NaN."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.model.project import Element, Project

Outages = tuple[float, float]
"""Interruptions a year, and their hours."""


class Damage(NamedTuple):
    main: float
    suddenness: float
    planned: float


def is_priced(load: Element) -> bool:
    sudden = load.damage_per_mw or load.damage_by_duration or load.momentary_damage_per_mw
    return bool(energy_price(load) or sudden or load.planned_damage_per_mwh)


def lacks_damage_rate(document: Project) -> bool:
    """Whether it has loads of a known power, and none of them has a specific damage, in the base or in a variant."""
    schemes = [document.elements, *(variant.elements for variant in document.variants)]
    loads = [element for elements in schemes for element in elements if element.kind == "load"]
    return any(load.power_mw for load in loads) and not any(map(is_priced, loads))


def energy_price(load: Element) -> float:
    """Of one MWh, with the output that it would have made."""
    return (load.damage_per_mwh or 0.0) + 1000 * (load.output_per_kwh or 0.0) * (load.output_price or 0.0)


def idle_hours(load: Element, outages: Sequence[Outages]) -> float:
    """A standby generator ends each interruption once it has started."""
    if load.standby_start_h is None:
        return sum(hours for _, hours in outages)
    return sum(math.nan if math.isnan(rate) else min(hours, rate * load.standby_start_h) for rate, hours in outages)


def sudden_price(load: Element, outages: Outages) -> float:
    """For one MW, at the mean duration of these interruptions."""
    points = sorted((point.duration_h, point.per_mw) for point in load.damage_by_duration or ())
    if not points or not outages[0] > 0:
        return load.damage_per_mw or (points[0][1] if points else 0.0)
    hours = idle_hours(load, [outages]) / outages[0]
    for (early_h, low), (late_h, high) in pairwise(points):
        if early_h < hours <= late_h:
            return low + (high - low) * (hours - early_h) / (late_h - early_h)
    return points[0][1] if hours <= points[0][0] else points[-1][1]


def sudden_mw(load: Element, peak_share: float) -> float:
    """The power whose sudden loss does harm: the technological minimum if there is one, or else the peak."""
    given = (load.minimum_mw, load.peak_mw, None if load.power_mw is None else load.power_mw * peak_share)
    return next((power for power in given if power is not None), math.nan)


def momentary_damage(load: Element, peak_share: float, frequency: float) -> float:
    """Each momentary interruption costs its price for the same power as a sudden one."""
    if not load.momentary_damage_per_mw:
        return 0.0
    return load.momentary_damage_per_mw * sudden_mw(load, peak_share) * frequency


def damage_of(
    load: Element, shares: tuple[float, float], forced: Sequence[Outages], planned_h: float, partial: Outages = (0, 0)
) -> Damage:
    """``shares`` are the mean and the peak load level. ``partial`` is what limited capacities add: cuts into the
    technological minimum a year, and the MWh that are charged for."""
    if not is_priced(load):
        return Damage(0.0, 0.0, 0.0)
    mean_mw, price = math.nan if load.power_mw is None else load.power_mw * shares[0], energy_price(load)
    has_standby, harmed = load.standby_start_h is not None, sudden_mw(load, shares[1]) ** (load.damage_exponent or 1.0)
    main = price and price * (mean_mw * idle_hours(load, forced) + partial[1] * (not has_standby))
    cuts = [*forced, (partial[0], partial[0] * forced[-1][1] / (forced[-1][0] or math.inf))]
    suddenness = sum(
        own * harmed * outages[0] for outages in cuts if outages[0] != 0 and (own := sudden_price(load, outages))
    )
    planned_price = price if load.planned_damage_per_mwh is None else load.planned_damage_per_mwh
    return Damage(main, suddenness, planned_price * mean_mw * planned_h if planned_price and not has_standby else 0.0)
