"""The indices that every method reports. An unknown value is None."""

import math
import operator
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import msgspec
from msgspec import Struct

from reldesk.methods.damage import (
    Interruptions,
    Levels,
    Shortfall,
    damage_of,
    is_priced,
    momentary_damage,
    price_bounds_h,
)
from reldesk.model.problems import Problem
from reldesk.model.project import HOURS_PER_YEAR, Element, Project

_DESIGN_TIME = -math.log(0.9)
"""Savina, table 6.1: the design time is −ln(1 − α)/ω, which is 0.105/ω at α = 0.1."""
_NO_SHORTFALL = Shortfall()


class Part(Struct, frozen=True, gc=False):
    """The interruptions of one kind, or of one class of cut sets."""

    frequency: float | None
    """Interruptions a year."""
    hours: float | None
    """Hours without supply a year."""

    @staticmethod
    def of(frequency: float, hours: float) -> "Part":
        """From figures in which the unknown is NaN."""
        return Part(None if math.isnan(frequency) else frequency, None if math.isnan(hours) else hours)


class Momentary(Struct, frozen=True, gc=False):
    """Breaks that end with an automatic transfer or a reclosing."""

    frequency: float | None
    """None where the method does not look at them."""


class Indices(Struct, frozen=True, gc=False):
    """Of a load or a criterion. The totals are short plus long; planned and momentary ones stand apart."""

    short: Part
    long: Part
    planned: Part
    frequency: float | None
    hours: float | None
    energy_mwh: float | None
    damage: float | None
    classes: dict[str, Part]
    damage_main: float | None = None
    damage_suddenness: float | None = None
    damage_planned: float | None = None
    momentary: Momentary = Momentary(None)
    damage_momentary: float | None = None
    """A part of the damage, where a load has a price for it."""

    @property
    def mean_duration_h(self) -> float | None:
        return _ratio(self.hours, self.frequency)

    @property
    def downtime_coefficient(self) -> float | None:
        return _ratio(self.hours, HOURS_PER_YEAR)

    @property
    def availability(self) -> float | None:
        return None if self.hours is None else 1 - self.hours / HOURS_PER_YEAR

    @property
    def mtbf_years(self) -> float | None:
        return _ratio(1.0, self.frequency)

    @property
    def design_time_years(self) -> float | None:
        """The time that passes without an interruption with probability 0.9."""
        return _ratio(_DESIGN_TIME, self.frequency)

    def reliability(self, years: float = 1.0) -> float | None:
        """The probability of no interruption in that time."""
        return None if self.frequency is None else math.exp(-self.frequency * years)

    def as_json(self) -> dict[str, Any]:
        derived = ("mean_duration_h", "downtime_coefficient", "availability", "mtbf_years", "design_time_years")
        data: dict[str, Any] = msgspec.to_builtins(self)
        return data | {name: getattr(self, name) for name in derived} | {"reliability_1_year": self.reliability()}


class SystemIndices(Struct, frozen=True):
    """Of all the loads together. The averages are per customer, and a load with no count is one customer."""

    saifi: float | None
    """Interruptions a year."""
    saidi: float | None
    """Hours without supply a year."""
    caidi: float | None
    """Hours of one interruption: SAIDI/SAIFI."""
    asai: float | None
    """The share of the time with supply."""
    eens_mwh: float | None
    """Energy not supplied a year."""
    damage: float | None
    maifi: float | None = None
    """Momentary interruptions a year."""


class Result(Struct, frozen=True):
    """What one method gives for one project: the indices of each target, by its label, and of the system."""

    project: Project
    """The snapshot that was calculated."""
    method: str
    order: int | str | None
    loads: dict[str, Indices]
    criteria: dict[str, Indices]
    system: SystemIndices
    remarks: tuple[Problem, ...] = ()
    transits: dict[str, Indices] = msgspec.field(default_factory=dict)
    details: dict[str, dict[str, Any]] = msgspec.field(default_factory=dict)
    """Further JSON keys of each target, and of each of the project's own fault trees."""
    further: dict[str, Any] = msgspec.field(default_factory=dict)
    """Further JSON keys of the whole; those under ``system`` join the system's."""

    @property
    def targets(self) -> dict[str, Indices]:
        return self.loads | self.criteria | self.transits

    def as_json(self) -> dict[str, Any]:
        """What ``reldesk calc --json`` prints, but for the warnings."""
        data: dict[str, Any] = {"method": self.method, "order": self.order}
        for key, group in (("loads", self.loads), ("criteria", self.criteria), ("transits", self.transits)):
            data[key] = {label: indices.as_json() | self.details.get(label, {}) for label, indices in group.items()}
        data["fault_trees"] = {tree.id: self.details[tree.id] for tree in self.project.fault_trees}

        data |= self.further
        data["system"] = msgspec.to_builtins(self.system) | self.further.get("system", {})
        return data


class _Figures(NamedTuple):
    """A row of the ``figures`` that a method hands in."""

    short_rate: float
    short_h: float
    long_rate: float
    long_h: float
    planned_rate: float
    planned_h: float


class _Supply(Struct, frozen=True, gc=False):
    """What a row of figures says of the supply, whatever the load. Neighbouring loads mostly have the same."""

    short: Part
    long: Part
    planned: Part
    frequency: float | None
    hours: float | None
    momentary: Momentary

    @staticmethod
    def of(row: Sequence[float], momentary_rate: float) -> "_Supply":
        short_rate, short_h, long_rate, long_h, planned_rate, planned_h = row
        return _Supply(
            Part.of(short_rate, short_h),
            Part.of(long_rate, long_h),
            Part.of(planned_rate, planned_h),
            _known(short_rate + long_rate),
            _known(short_h + long_h),
            Momentary(_known(momentary_rate)),
        )


def _supplies(figures: Sequence[Sequence[float]], momentary: Sequence[float]) -> list[_Supply]:
    """One for each row. A row that repeats the one before it shares its supply."""
    supplies: list[_Supply] = []
    previous = None
    for row, momentary_rate in zip(figures, momentary or repeat(math.nan), strict=False):
        given = (*row, momentary_rate)
        if given != previous:
            supply = _Supply.of(row, momentary_rate)
            previous = given
        supplies.append(supply)
    return supplies


def summarise(
    project: Project,
    method: str,
    order: int | str | None,
    ids: Sequence[str],
    figures: Sequence[Sequence[float]],
    classes: Sequence[dict[str, Part]],
    remarks: Iterable[Problem] = (),
    partial: Sequence[tuple[float, float, float]] = (),
    momentary: Sequence[float] = (),
    hours_up_to: Sequence[Sequence[float]] = (),
) -> Result:
    """``figures`` has a row for each id: frequency and hours of short, long and planned outages; NaN is unknown.

    A method that knows of partial supply gives, for each load in the same order, what that adds: the MWh, the cuts
    into the technological minimum, and the MWh that are charged for. ``hours_up_to`` has for each id the hours
    of its short and long interruptions up to each of ``price_bounds_h``.
    """
    place = {label: row for row, label in enumerate(ids)}
    levels = Levels.of(project)
    bounds_h = price_bounds_h(project) if hours_up_to else []
    supplies = _supplies(figures, momentary)

    def unpriced_indices(load: Element) -> Indices:
        """With no price there is no damage, and only the energy is the load's own."""
        row = place[load.id]
        supply = supplies[row]
        energy_mwh = None
        if load.power_mw is not None and supply.hours is not None:
            energy_mwh = load.power_mw * levels.mean * supply.hours
            if partial:
                energy_mwh = _known(energy_mwh + shortfall_of(row).energy_mwh)
        return Indices(
            short=supply.short,
            long=supply.long,
            planned=supply.planned,
            frequency=supply.frequency,
            hours=supply.hours,
            energy_mwh=energy_mwh,
            damage=0.0,
            classes=classes[row],
            damage_main=0.0,
            damage_suddenness=0.0,
            damage_planned=0.0,
            momentary=supply.momentary,
            damage_momentary=0.0,
        )

    def shortfall_of(row: int) -> Shortfall:
        return Shortfall(*partial[row]) if row < len(partial) else _NO_SHORTFALL

    def indices(label: str, lost_loads: Sequence[Element]) -> Indices:
        row = place[label]
        given = _Figures(*figures[row])
        capped = dict(zip(bounds_h, hours_up_to[row], strict=True)) if hours_up_to else {}
        interruptions = Interruptions(given.short_rate + given.long_rate, given.short_h + given.long_h, capped)
        shortfall = shortfall_of(row)
        momentary_rate = momentary[row] if momentary else math.nan

        # With no loads named, the energy and the damage are unknown.
        energy_mwh = main = suddenness = planned = of_momentary = 0.0 if lost_loads else math.nan
        for load in lost_loads:
            mean_mw = math.nan if load.power_mw is None else load.power_mw * levels.mean
            energy_mwh += mean_mw * interruptions.hours + shortfall.energy_mwh
            if is_priced(load):
                of_load = damage_of(load, levels, interruptions, given.planned_h, shortfall)
                main += of_load.main
                suddenness += of_load.suddenness
                planned += of_load.planned
                of_momentary += momentary_damage(load, levels.peak, momentary_rate)

        # Savina (6.4): the main damage and that of suddenness.
        damage = main + suddenness
        if momentary:
            damage += of_momentary

        supply = supplies[row]
        return Indices(
            short=supply.short,
            long=supply.long,
            planned=supply.planned,
            frequency=supply.frequency,
            hours=supply.hours,
            energy_mwh=_known(energy_mwh),
            damage=_known(damage),
            classes=classes[row],
            damage_main=_known(main),
            damage_suddenness=_known(suddenness),
            damage_planned=_known(planned),
            momentary=supply.momentary,
            damage_momentary=_known(of_momentary),
        )

    by_id = {load.id: load for load in project.loads}
    loads = {
        label: indices(label, (load,)) if is_priced(load) else unpriced_indices(load) for label, load in by_id.items()
    }

    criteria = {}
    for criterion in project.criteria:
        # Which loads are without supply is known only where the criterion needs them all.
        needs_all = criterion.lost == len(criterion.loads)
        lost_loads = [by_id[load] for load in criterion.loads] if needs_all else []
        criteria[criterion.id] = indices(criterion.id, lost_loads)

    customers = [1 if load.customers is None else load.customers for load in by_id.values()]
    system = _system_indices(list(loads.values()), customers)
    return Result(project, method, order, loads, criteria, system, tuple(remarks))


def _system_indices(loads: list[Indices], customers: list[int]) -> SystemIndices:
    def per_customer(values: list[float | None]) -> float | None:
        return _ratio(_total(values, customers), sum(customers))

    saifi = per_customer([load.frequency for load in loads])
    saidi = per_customer([load.hours for load in loads])
    once_each = [1] * len(loads)
    return SystemIndices(
        saifi=saifi,
        saidi=saidi,
        caidi=_ratio(saidi, saifi),
        asai=None if saidi is None else 1 - saidi / HOURS_PER_YEAR,
        eens_mwh=_total([load.energy_mwh for load in loads], once_each),
        damage=_total([load.damage for load in loads], once_each),
        maifi=per_customer([load.momentary.frequency for load in loads]),
    )


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _ratio(top: float | None, bottom: float | None) -> float | None:
    quotient = top / bottom if top is not None and bottom else math.inf
    return quotient if math.isfinite(quotient) else None


def _total(values: list[float | None], weights: list[int]) -> float | None:
    """Unknown if any value is, unless its weight is nil."""
    if None not in values:
        return _known(math.fsum(map(operator.mul, values, weights)))
    terms = [
        math.nan if value is None else value * weight for value, weight in zip(values, weights, strict=True) if weight
    ]
    return _known(math.fsum(terms))
