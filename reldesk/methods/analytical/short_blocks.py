"""The blocks of a chain of short interruptions: like devices, and devices that fail on demand."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from reldesk.formulas import Expr, Var, total
from reldesk.i18n import tr
from reldesk.methods.analytical.equipment import EquipmentType, Item
from reldesk.methods.analytical.outages import Outages
from reldesk.methods.label_runs import in_runs
from reldesk.methods.structure.trips import Trip
from reldesk.methods.trees.derived import demand_event
from reldesk.model.labels import in_ranges
from reldesk.model.project import BasicEvent
from reldesk.switching.events import NOTHING, Cause
from reldesk.switching.events import Mode as Failing

_Signature = tuple[str, int, float, float, bool]


@dataclass(frozen=True)
class Faults:
    """Like devices whose failures trip the target for the same time."""

    type: EquipmentType
    items: tuple[Item, ...]
    part: float
    """Of their failures, those that do: all, the short circuits, or the rest."""
    duration_h: float
    is_transient: bool = False

    @cached_property
    def rate(self) -> Expr:
        """n·ω, or n·ω·k."""
        rate = self.type.transient_rate_of(self.items) if self.is_transient else self.type.rate_of(self.items)
        assert rate
        fault_share = self.type.fault_share
        if self.part == 1:
            return rate
        if math.isclose(self.part, fault_share.value) and not self.is_transient:
            return rate * fault_share
        if math.isclose(self.part, 1 - fault_share.value) and not self.is_transient:
            return rate * (1 - fault_share)
        return rate * Var("k", tr("trip.{label}", label=self.items[0].id), self.part).as_rounded()

    @cached_property
    def signature(self) -> _Signature:
        return self.type.symbol, len(self.items), self.rate.value, self.duration_h, self.is_transient


@dataclass(frozen=True)
class ShortBlock:
    """Like devices; or a device that fails on demand, with the faults that call on it."""

    faults: tuple[Faults, ...]
    demand: BasicEvent | None
    devices: tuple[str, ...]
    """To light on the diagram."""

    @cached_property
    def labels(self) -> list[str]:
        """Of what fails first."""
        return in_ranges({item.id for faults in self.faults for item in faults.items})

    @cached_property
    def brief_labels(self) -> list[str]:
        """The same for a picture, with those of many like feeders as a run."""
        return in_runs({item.id for faults in self.faults for item in faults.items})

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """Of what fails first."""
        return tuple(sorted({item.data.kind for faults in self.faults for item in faults.items}))

    @property
    def name(self) -> str:
        return self.named_by(self.labels)

    def named_by(self, labels: Sequence[str]) -> str:
        if self.demand:
            return self.demand.id
        text = ", ".join(labels)
        return tr("{id} transient", id=text) if self.faults[0].is_transient else text

    @cached_property
    def stuck(self) -> str | None:
        """The device that fails to clear the faults, if that is what fails on demand."""
        if self.demand and self.demand.id == tr("{id} stuck", id=self.demand.elements[0]):
            return self.demand.elements[0]
        return None

    def rate_lasting(self, duration_h: float | None = None) -> Expr:
        """Of all its interruptions, or of those that last so long."""
        lasting = [faults for faults in self.faults if duration_h in (None, faults.duration_h)]
        return self.rate if len(lasting) == len(self.faults) else self._rate_of(lasting)

    @cached_property
    def rate(self) -> Expr:
        return self._rate_of(self.faults)

    def _rate_of(self, some: Sequence[Faults]) -> Expr:
        rate = total(faults.rate for faults in some)
        if self.demand:
            return Var("p", self.demand.elements[0], self.demand.probability or 0.0) * rate
        return rate

    @cached_property
    def hours(self) -> float:
        """A year."""
        durations = {faults.duration_h for faults in self.faults}
        return sum(self.rate_lasting(duration_h).value * duration_h for duration_h in durations)

    @cached_property
    def signature(self) -> tuple[float, tuple[_Signature, ...]]:
        """The same for blocks of like devices."""
        probability = self.demand.probability or 0.0 if self.demand else 1.0
        return probability, tuple(sorted(faults.signature for faults in self.faults))


class _Way(NamedTuple):
    """What the faults of one block have in common."""

    type: EquipmentType
    part: float
    duration_h: float
    is_transient: bool


class ShortBlocks:
    """Makes blocks of trips. The targets of one busbar or feeder share most of theirs, and each is made once."""

    def __init__(self, outages: Outages) -> None:
        self._outages = outages
        self._structure = outages.structure
        self._on_demand = cache(self._new_on_demand)
        self._way_of = cache(self._find_way)

    def of(self, trips: Sequence[Trip]) -> list[ShortBlock]:
        """Faults that trip the target by themselves come first."""
        by_demand: dict[int, list[Trip]] = defaultdict(list)
        for trip in trips:
            by_demand[trip.demand].append(trip)

        blocks = []
        for faults, causes in self._like_faults(by_demand.pop(NOTHING, [])):
            blocks.append(ShortBlock((faults,), None, self._structure.element_ids(causes)))
        return blocks + [self._on_demand(tuple(like_trips)) for like_trips in by_demand.values()]

    def _new_on_demand(self, trips: tuple[Trip, ...]) -> ShortBlock:
        device = demand_event(self._structure, trips[0].demand)
        calling = tuple(faults for faults, _ in self._like_faults(trips))
        devices = device.elements + self._structure.element_ids(trip.cause for trip in trips)
        return ShortBlock(calling, device, devices)

    def _like_faults(self, trips: Sequence[Trip]) -> list[tuple[Faults, list[Cause]]]:
        """Each with a cause for each of its devices."""
        of_device: dict[tuple[int, float, bool], list[Trip]] = defaultdict(list)
        for trip in trips:
            of_device[trip.cause.outage, trip.cause.duration_h, trip.cause.mode == Failing.TRANSIENT].append(trip)

        alike: dict[_Way, list[Cause]] = defaultdict(list)
        for like_trips in of_device.values():
            alike[self._way_of(*like_trips)].append(like_trips[0].cause)

        found = []
        for way, causes in alike.items():
            items = tuple(map(self._outages.item, causes))
            found.append((Faults(way.type, items, way.part, way.duration_h, way.is_transient), causes))
        return found

    def _find_way(self, *trips: Trip) -> _Way:
        """Of the trips of one device that last equally long."""
        cause = trips[0].cause
        is_transient = cause.mode == Failing.TRANSIENT
        item = self._outages.item(cause)
        equipment = self._outages.equipment.type_of(item)
        whole = equipment.transient_rate_of([item]) if is_transient else equipment.rate_of([item])
        assert whole
        part = sum(trip.cause.rate * trip.share for trip in trips) / whole.value
        return _Way(equipment, 1.0 if math.isnan(part) else round(part, 12), cause.duration_h, is_transient)
