"""Calculation elements (расчётные элементы): outages that play the same part for a target, taken as one (Guide 6.2)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import Generic, NamedTuple

from reldesk.formulas import Expr, Var, total
from reldesk.i18n import tr
from reldesk.methods.analytical.equipment import Equipment, EquipmentType, Item, Work, times
from reldesk.methods.overlap import Figure, Repairs, Works
from reldesk.model.fields import HOURS, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR

_REPAIR_BOUNDS_H = (40.0,)
_WORK_BOUNDS_H = (10.0, 100.0)


class Split(IntEnum):
    """How finely an element's outages are sorted by duration, for the hours of their overlaps."""

    NONE = 0
    WORKS = 1
    """Overhauls apart from routine work."""
    BOTH = 2
    """And a transformer's repairs apart from those of its switchgear."""
    EXACT = 3
    """Each duration apart."""


class Name(NamedTuple):
    """What an element is called."""

    short: str
    title: str = ""
    kind: str = ""
    """``supply``, ``node``, or the kind of the device that it is named after."""


class Members(NamedTuple):
    """What an element is made of."""

    repaired: tuple[Item, ...]
    maintained: tuple[Item, ...]
    labels: tuple[str, ...]
    """For the reader: devices, and common causes by their own names."""
    devices: tuple[str, ...]
    """To light on the diagram."""


class SplitOutages(NamedTuple, Generic[Figure]):
    """An element's repairs as a whole, and its repairs and planned outages in parts by duration."""

    repairs: Repairs[Figure] | None
    repair_parts: list[Repairs[Figure]]
    work_parts: list[Works[Figure]]


class _LikeWorks(NamedTuple):
    """One kind of planned outage of so many like devices."""

    pieces: int
    work: Work


class CalculationElement:
    """A figure that it does not have is None, and one that is not known is NaN."""

    def __init__(self, name: Name, members: Members, equipment: Equipment) -> None:
        self.name = name.short
        self.title = name.title
        self.kind = name.kind
        self.members = members
        self._repaired = equipment.by_type(members.repaired)
        self._maintained = equipment.by_type(members.maintained)
        self._repair_parts: dict[bool, list[Repairs[Expr]]] = {}
        self._work_parts: dict[bool, list[Works[Expr]]] = {}
        self._plain: dict[Split, SplitOutages[float]] = {}

    @cached_property
    def signature(self) -> frozenset[tuple[str, str, int, float]]:
        """The same for elements of like devices, whose figures need be calculated only once."""
        found = set()
        for outage, by_type in (("repair", self._repaired), ("work", self._maintained)):
            for of_type, items in by_type.items():
                length_km = sum(item.length_km or 0.0 for item in items) if of_type.rate_per_km else 0.0
                found.add((outage, of_type.symbol, len(items), length_km))
        return frozenset(found)

    @cached_property
    def repairs(self) -> Repairs[Expr] | None:
        return self._summed_repairs(list(self._repaired), self.name) if self._repaired else None

    @property
    def rate(self) -> Var | None:
        return _variable(self.repairs.rate) if self.repairs else None

    @property
    def forced_share(self) -> Var | None:
        return _variable(self.repairs.share) if self.repairs else None

    @cached_property
    def planned_rate(self) -> Var | None:
        terms = [times(len(items), of_type.planned_rate) for of_type, items in self._maintained.items()]
        return Var("ν", self.name, total(terms), PER_YEAR) if terms else None

    @cached_property
    def planned_share(self) -> Var | None:
        """q = Σνt/8760."""
        hours = [times(len(items), of_type.planned_hours) for of_type, items in self._maintained.items()]
        if not hours:
            return None
        return Var("q", tr("pl.{label}", label=self.name), total(hours) / HOURS_PER_YEAR)

    @cached_property
    def share(self) -> Var:
        """Of the time for which it is out, in repair or in planned work."""
        parts = [part for part in (self.forced_share, self.planned_share) if part]
        return parts[0] if len(parts) == 1 else Var("q", self.name, total(parts))

    def time_out(self) -> Expr:
        """The same share in one formula: (ΣωT + Σνt)/8760."""
        repairs = [of_type.repair_hours_of(items) for of_type, items in self._repaired.items()]
        works = [times(len(items), of_type.planned_hours) for of_type, items in self._maintained.items()]
        return total([*filter(None, repairs), *works]) / HOURS_PER_YEAR

    @cached_property
    def works(self) -> Works[Expr] | None:
        if not (self.planned_share and self.planned_rate):
            return None
        durations = [entry.work.duration_h for entry in self._every_work]
        return Works(self.planned_share, _mean_h("t", self.name, durations, self.planned_share, self.planned_rate))

    def outages(self, split: Split) -> SplitOutages[Expr]:
        return SplitOutages(self.repairs, self.repair_parts(split), self.work_parts(split))

    def plain_outages(self, split: Split) -> SplitOutages[float]:
        """The same as bare numbers."""
        if split not in self._plain:
            self._plain[split] = SplitOutages(
                _plain_repairs(self.repairs) if self.repairs else None,
                [_plain_repairs(part) for part in self.repair_parts(split)],
                [Works(part.share.value, part.duration_h.value) for part in self.work_parts(split)],
            )
        return self._plain[split]

    def repair_parts(self, split: Split) -> list[Repairs[Expr]]:
        if split < Split.BOTH or not self.repairs:
            return [self.repairs] if self.repairs else []
        is_exact = split == Split.EXACT
        if is_exact not in self._repair_parts:
            groups: dict[float, list[EquipmentType]] = defaultdict(list)
            for of_type in self._repaired:
                duration_h = of_type.data.repair_h or 0.0
                groups[duration_h if is_exact else bisect_left(_REPAIR_BOUNDS_H, duration_h)].append(of_type)
            parts = [self._summed_repairs(groups[key], f"{self.name}.{n}") for n, key in enumerate(sorted(groups), 1)]
            self._repair_parts[is_exact] = parts if len(parts) > 1 else [self.repairs]
        return self._repair_parts[is_exact]

    def work_parts(self, split: Split) -> list[Works[Expr]]:
        if split == Split.NONE or not self.works:
            return [self.works] if self.works else []
        is_exact = split == Split.EXACT
        if is_exact not in self._work_parts:
            groups: dict[float, list[_LikeWorks]] = defaultdict(list)
            for entry in self._every_work:
                duration_h = entry.work.duration_h.value
                groups[duration_h if is_exact else bisect_left(_WORK_BOUNDS_H, duration_h)].append(entry)
            parts = [_summed_works(groups[key], f"{self.name}.{n}") for n, key in enumerate(sorted(groups), 1)]
            self._work_parts[is_exact] = parts if len(parts) > 1 else [self.works]
        return self._work_parts[is_exact]

    @cached_property
    def _every_work(self) -> list[_LikeWorks]:
        return [_LikeWorks(len(items), work) for of_type, items in self._maintained.items() for work in of_type.works]

    @cached_property
    def _rates(self) -> dict[EquipmentType, Expr | None]:
        return {of_type: of_type.rate_of(items) for of_type, items in self._repaired.items()}

    @cached_property
    def _repair_hours(self) -> dict[EquipmentType, Expr | None]:
        return {of_type: of_type.repair_hours_of(items) for of_type, items in self._repaired.items()}

    def _summed_repairs(self, types: Sequence[EquipmentType], index: str) -> Repairs[Expr]:
        """In series ω = Σω and q = ΣωT/8760 (Savina, table 6.1)."""
        rates = [self._rates[of_type] for of_type in types]
        hours = [self._repair_hours[of_type] for of_type in types]
        rate = Var("ω", index, total(filter(None, rates)), PER_YEAR)
        share = Var("q", tr("fo.{label}", label=index), total(filter(None, hours)) / HOURS_PER_YEAR)
        return Repairs(rate, share, _mean_h("T", index, [of_type.repair_h for of_type in types], share, rate))


def _plain_repairs(repairs: Repairs[Expr]) -> Repairs[float]:
    return Repairs(repairs.rate.value, repairs.share.value, repairs.duration_h.value)


def _summed_works(entries: Sequence[_LikeWorks], index: str) -> Works[Expr]:
    rate = total(times(entry.pieces, entry.work.rate) for entry in entries)
    hours = total(times(entry.pieces, entry.work.rate * entry.work.duration_h) for entry in entries)
    share = Var("q", tr("pl.{label}", label=index), hours / HOURS_PER_YEAR)
    return Works(share, _mean_h("t", index, [entry.work.duration_h for entry in entries], share, rate))


def _mean_h(letter: str, index: str, durations: Sequence[Var], share: Expr, rate: Expr) -> Var:
    """T = 8760·q/ω, unless all the durations are the same."""
    if len({duration.value for duration in durations}) == 1:
        return durations[0]
    return Var(letter, index, HOURS_PER_YEAR * share / rate, HOURS)


def _variable(quantity: Expr) -> Var:
    assert isinstance(quantity, Var)
    return quantity
