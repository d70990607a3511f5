"""Types of equipment. Devices with the same reference data are one type, and a formula writes them as n·ω."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reldesk.formulas import Expr, Var, ln, total
from reldesk.i18n import Phrase, tr, tr_context
from reldesk.model.fields import HOURS, PER_YEAR
from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key
from reldesk.model.project import HOURS_PER_YEAR, CommonCause, Element, Planned, Project
from reldesk.model.voltages import element_voltages
from reldesk.switching.events import schedule_of_group

COMMON_CAUSE = "common-cause"
GROUP = "maintenance-group"

_MOST_LENGTHS = 8
"""More lines than these are written with their summed length."""
_PER_KM = Phrase("1/(yr·km)")
_KM = Phrase("km")
_HOURS_A_YEAR = Phrase("h/yr")


class Data(NamedTuple):
    """What like devices have in common. A length is each line's own."""

    kind: str
    """An element's, or ``COMMON_CAUSE``, or ``GROUP`` for the planned work of a maintenance group."""
    planned: tuple[Planned, ...]
    catalog: str | None = None
    failure_rate: float | None = None
    failure_rate_per_km: float | None = None
    repair_h: float | None = None
    unavailability: float | None = None
    ageing_factor: float | None = None
    health: float = 1.0
    operation_failure_probability: float | None = None
    operations_per_year: float | None = None
    fault_share: float = 1.0
    transient_rate: float | None = None
    transient_rate_per_km: float | None = None


class Item(NamedTuple):
    """Something that goes out: a device, a common cause or a maintenance group."""

    id: str
    data: Data
    length_km: float | None
    voltage_kv: float | None


class Work(NamedTuple):
    """One kind of planned outage: routine repair, or overhaul."""

    rate: Var
    duration_h: Var


class EquipmentType:
    """Its figures are those of one device. Each is one variable, so that a derivation defines it once."""

    def __init__(self, symbol: str, data: Data, ids: Sequence[str]) -> None:
        self.symbol = symbol
        self.data = data
        self.ids = ids
        self.repair_h = Var("T", symbol, data.repair_h or float("nan"), HOURS)
        self.fault_share = Var("k", tr("s/c.{label}", label=symbol), data.fault_share)
        self.rate_per_km = self._rate_per_km()
        self.rate = self._rate()

        self.transient_rate: Var | None = None
        self.transient_rate_per_km: Var | None = None
        if data.transient_rate:
            self.transient_rate = Var("ω", tr("tr.{label}", label=symbol), data.transient_rate, PER_YEAR)
        if data.transient_rate_per_km:
            index = tr("tr.{label}", label=f"0.{symbol}")
            self.transient_rate_per_km = Var("ω", index, data.transient_rate_per_km, _PER_KM)

        self.unavailability: Var | None = None
        """Set only where it stands in for the rate."""
        if data.unavailability and not (self.rate or self.rate_per_km):
            self.unavailability = Var("q", symbol, data.unavailability)
            self.rate = Var("ω", symbol, HOURS_PER_YEAR * self.unavailability / self.repair_h, PER_YEAR)

        self.works: list[Work] = []
        for number, entry in enumerate(data.planned, 1):
            index = f"{symbol}.{number}" if len(data.planned) > 1 else symbol
            self.works.append(Work(Var("ν", index, entry.rate, PER_YEAR), Var("t", index, entry.duration_h, HOURS)))
        self.planned_rate = total(work.rate for work in self.works)
        self.planned_hours = total(work.rate * work.duration_h for work in self.works)
        if len(self.works) > 1:
            self.planned_hours = Var("τ", symbol, self.planned_hours, _HOURS_A_YEAR)

    def _aged(self, name: str, value: float, unit: object) -> Expr:
        """Savina (4.36): worn insulation raises the rate."""
        given = Var("ω", tr("st.{label}", label=name), value, unit)
        if self.data.ageing_factor in (None, 1):
            return given
        return given * Var("k", tr("age.{label}", label=self.symbol), self.data.ageing_factor or 1.0)

    def _rate_per_km(self) -> Var | None:
        if not self.data.failure_rate_per_km:
            return None
        index = f"0.{self.symbol}"
        rate = self._aged(index, self.data.failure_rate_per_km, _PER_KM)
        return Var("ω", index, rate.value if isinstance(rate, Var) else rate, _PER_KM)

    def _rate(self) -> Var | None:
        """Of what does not grow with the length."""
        data = self.data
        terms: list[Expr] = []
        if data.failure_rate:
            terms.append(self._aged(self.symbol, data.failure_rate, PER_YEAR))
        if data.operation_failure_probability and data.operations_per_year:
            # Savina, section 4.9: failures in operations.
            chance = Var("a", self.symbol, data.operation_failure_probability)
            terms.append(chance * Var("N", self.symbol, data.operations_per_year, PER_YEAR))
        rate = total(terms) if terms else None
        if data.health != 1:
            health = ln(Var("J", self.symbol, data.health))
            rate = rate - health if rate else -health
        if rate is None:
            return None
        return Var("ω", self.symbol, rate.value if isinstance(rate, Var) else rate, PER_YEAR)

    def rate_of(self, items: Sequence[Item]) -> Expr | None:
        """n·ω for devices, and ω₀·Σl for lines."""
        return self._summed(items, self.rate, self.rate_per_km)

    def transient_rate_of(self, items: Sequence[Item]) -> Expr | None:
        """The same for the faults that need no repair."""
        return self._summed(items, self.transient_rate, self.transient_rate_per_km)

    def _summed(self, items: Sequence[Item], rate: Var | None, rate_per_km: Var | None) -> Expr | None:
        terms = []
        if rate:
            terms.append(times(len(items), rate))
        if rate_per_km:
            if len(items) > _MOST_LENGTHS:
                lengths = [Var("l", f"Σ{self.symbol}", sum(item.length_km or 0.0 for item in items), _KM)]
            else:
                lengths = [Var("l", item.id, item.length_km or 0.0, _KM) for item in items]
            terms.append(rate_per_km * total(lengths))
        return total(terms) if terms else None

    def repair_hours_of(self, items: Sequence[Item]) -> Expr | None:
        """ωT: their hours of repair in a year."""
        if self.unavailability:
            return times(len(items), HOURS_PER_YEAR * self.unavailability)
        rate = self.rate_of(items)
        return rate * self.repair_h if rate else None


def times(count: int, quantity: Expr) -> Expr:
    return quantity if count == 1 else count * quantity


def items_of(project: Project) -> list[Item]:
    """Devices, then common causes, then maintenance groups."""
    voltages = element_voltages(project)
    by_id = {element.id: element for element in project.elements}
    items = []
    groups: dict[str, list[Element]] = defaultdict(list)
    for element in project.elements:
        if KINDS[element.kind].equipment:
            items.append(Item(element.id, _data_of(element), element.length_km, voltages.get(element.id)))
            if element.maintenance_group:
                groups[element.maintenance_group].append(element)

    for cause in project.common_causes:
        length_km = min(by_id[member].length_km or 0.0 for member in cause.elements)
        items.append(Item(cause.id, _data_of_cause(cause), length_km, voltages.get(cause.elements[0])))

    for name, members in groups.items():
        schedule = _done(schedule_of_group(members))
        # The group follows one member's schedule, and its work is known by that member.
        leader = next(member for member in members if _done(member.planned) == schedule)
        items.append(Item(name, Data(GROUP, schedule, leader.catalog), None, voltages.get(leader.id)))
    return items


def _done(schedule: Iterable[Planned] | None) -> tuple[Planned, ...]:
    return tuple(entry for entry in schedule or () if entry.rate)


def _data_of(element: Element) -> Data:
    return Data(
        kind=element.kind,
        planned=_done(element.planned),
        catalog=element.catalog,
        failure_rate=element.failure_rate,
        failure_rate_per_km=element.failure_rate_per_km if element.length_km else None,
        repair_h=element.repair_h,
        unavailability=element.unavailability,
        ageing_factor=element.ageing_factor,
        health=element.health,
        operation_failure_probability=element.operation_failure_probability,
        operations_per_year=element.operations_per_year,
        fault_share=element.fault_share,
        transient_rate=element.transient_rate,
        transient_rate_per_km=element.transient_rate_per_km if element.length_km else None,
    )


def _data_of_cause(cause: CommonCause) -> Data:
    planned = _done(cause.planned)
    return Data(COMMON_CAUSE, planned, cause.catalog, cause.failure_rate, cause.failure_rate_per_km, cause.repair_h)


class Equipment:
    """The types of one scheme, or of several that a document treats together and that so share their symbols."""

    def __init__(self, projects: Iterable[Project]) -> None:
        alike: dict[Data, list[Item]] = defaultdict(list)
        groups = []
        for project in projects:
            for item in items_of(project):
                if item.data.kind == GROUP:
                    groups.append(item)
                else:
                    alike[item.data].append(item)

        self._types: dict[Data, EquipmentType] = {}
        for (data, items), symbol in zip(alike.items(), _symbols(list(alike.values())), strict=True):
            ids = sorted({item.id for item in items}, key=natural_key)
            self._types[data] = EquipmentType(symbol, data, ids)
        self.types = list(self._types.values())

        by_schedule = {(of_type.data.planned, of_type.data.catalog): of_type for of_type in reversed(self.types)}
        for group in groups:
            self._types[group.data] = by_schedule[group.data.planned, group.data.catalog]

    def type_of(self, item: Item) -> EquipmentType:
        """A maintenance group has the type of the member whose schedule it follows."""
        return self._types[item.data]

    def by_type(self, items: Iterable[Item]) -> dict[EquipmentType, list[Item]]:
        found: dict[EquipmentType, list[Item]] = defaultdict(list)
        for item in items:
            found[self.type_of(item)].append(item)
        return found


def _symbols(types: list[list[Item]]) -> list[str]:
    """The letters of a type's labels; with its voltage if other types have them too, and then with a number."""
    letters = [_letters(items) for items in types]
    sharing = Counter(letters)
    voltages: dict[str, set[float | None]] = defaultdict(set)
    for letter, items in zip(letters, types, strict=True):
        voltages[letter].add(items[0].voltage_kv)

    symbols = []
    seen: Counter[str] = Counter()
    for letter, items in zip(letters, types, strict=True):
        symbol = letter
        if sharing[letter] > 1 and len(voltages[letter]) > 1 and items[0].voltage_kv:
            symbol = f"{letter}.{items[0].voltage_kv:.0f}"
        seen[symbol] += 1
        symbols.append(symbol + _mark(seen[symbol]))
    return symbols


def _mark(number: int) -> str:
    return "′" * (number - 1) if number <= 3 else f"({number})"


def _letters(items: list[Item]) -> str:
    if items[0].data.kind == COMMON_CAUSE:
        return tr_context("subscript: common cause", "cc")
    starts = Counter(re.split(r"[0-9]", item.id, maxsplit=1)[0].strip(" ._-") for item in items)
    return starts.most_common(1)[0][0][:8] or items[0].id[:8]
