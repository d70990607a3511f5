"""The indices that every method reports. An unknown value is None."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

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


class Part(Struct, frozen=True, gc=False):
    frequency: float | None
    """Interruptions a year."""
    hours: float | None
    """Hours without supply a year."""

    @staticmethod
    def of(frequency: float, hours: float) -> "Part":
        """From figures in which the unknown is NaN."""
        return Part(frequency if frequency == frequency else None, hours if hours == hours else None)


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
    saifi: float | None
    saidi: float | None
    caidi: float | None
    asai: float | None
    eens_mwh: float | None
    damage: float | None
    maifi: float | None = None


class Result(Struct, frozen=True):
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
        groups = {"loads": self.loads, "criteria": self.criteria, "transits": self.transits}
        return {
            "method": self.method,
            "order": self.order,
            **{
                key: {label: indices.as_json() | self.details.get(label, {}) for label, indices in group.items()}
                for key, group in groups.items()
            },
            "fault_trees": {tree.id: self.details[tree.id] for tree in self.project.fault_trees},
            **self.further,
            "system": msgspec.to_builtins(self.system) | self.further.get("system", {}),
        }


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
    bounds_h = price_bounds_h(project)

    def indices(label: str, dark: Sequence[Element]) -> Indices:
        row = place[label]
        short_rate, short_h, long_rate, long_h, planned_rate, planned_h = figures[row]
        capped = dict(zip(bounds_h, hours_up_to[row], strict=True)) if hours_up_to else {}
        interruptions = Interruptions(short_rate + long_rate, short_h + long_h, capped)
        shortfall = Shortfall(*partial[row]) if row < len(partial) else Shortfall()
        momentary_rate = momentary[row] if momentary else math.nan

        energy = main = suddenness = planned = of_moments = 0.0 if dark else math.nan
        for load in dark:
            mean_mw = math.nan if load.power_mw is None else load.power_mw * levels.mean
            energy += mean_mw * interruptions.hours + shortfall.energy_mwh
            if is_priced(load):
                own = damage_of(load, levels, interruptions, planned_h, shortfall)
                main += own.main
                suddenness += own.suddenness
                planned += own.planned
                of_moments += momentary_damage(load, levels.peak, momentary_rate)

        return Indices(
            short=Part.of(short_rate, short_h),
            long=Part.of(long_rate, long_h),
            planned=Part.of(planned_rate, planned_h),
            frequency=_known(interruptions.frequency),
            hours=_known(interruptions.hours),
            energy_mwh=_known(energy),
            damage=_known(main + suddenness + (of_moments if momentary else 0.0)),
            classes=classes[row],
            damage_main=_known(main),
            damage_suddenness=_known(suddenness),
            damage_planned=_known(planned),
            momentary=Momentary(_known(momentary_rate)),
            damage_momentary=_known(of_moments),
        )

    by_id = {load.id: load for load in project.loads}
    loads = {label: indices(label, (load,)) for label, load in by_id.items()}
    # Which loads a criterion leaves dark is known only where it needs them all.
    criteria = {
        c.id: indices(c.id, [by_id[load] for load in c.loads] if c.lost == len(c.loads) else ())
        for c in project.criteria
    }
    customers = [1 if load.customers is None else load.customers for load in by_id.values()]
    saifi = _ratio(_total([one.frequency for one in loads.values()], customers), sum(customers))
    saidi = _ratio(_total([one.hours for one in loads.values()], customers), sum(customers))
    system = SystemIndices(
        saifi,
        saidi,
        _ratio(saidi, saifi),
        None if saidi is None else 1 - saidi / HOURS_PER_YEAR,
        _total([one.energy_mwh for one in loads.values()], [1] * len(loads)),
        _total([one.damage for one in loads.values()], [1] * len(loads)),
        _ratio(_total([one.momentary.frequency for one in loads.values()], customers), sum(customers)),
    )
    return Result(project, method, order, loads, criteria, system, tuple(remarks))


def _known(value: float) -> float | None:
    return value if value == value else None


def _ratio(top: float | None, bottom: float | None) -> float | None:
    quotient = top / bottom if top is not None and bottom else math.inf
    return quotient if math.isfinite(quotient) else None


def _total(values: list[float | None], weights: list[int]) -> float | None:
    terms = [
        math.nan if value is None else value * weight for value, weight in zip(values, weights, strict=True) if weight
    ]
    return _known(math.fsum(terms))
