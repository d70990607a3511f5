"""Short interruptions of one target: a series chain of the faults that trip it (Guide 6.2, assumption 3)."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from reldesk.formulas import Expr, Var, total
from reldesk.i18n import tr, tr_context
from reldesk.methods.analytical.equipment import EquipmentType, Item, times
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.analytical.outages import Outages
from reldesk.methods.structure.trips import Trip
from reldesk.methods.trees.derived import demand_event
from reldesk.model.fields import HOURS, PER_YEAR
from reldesk.model.labels import in_ranges
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent
from reldesk.switching.events import NOTHING
from reldesk.switching.events import Mode as Failing

_Signature = tuple[str, int, float, float, bool]


class Faults(NamedTuple):
    """Like devices whose failures trip the target for the same time."""

    type: EquipmentType
    items: tuple[Item, ...]
    part: float
    """Of their failures, those that do: all, the short circuits, or the rest."""
    duration_h: float
    is_transient: bool = False

    @property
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

    @property
    def signature(self) -> _Signature:
        return self.type.symbol, len(self.items), self.rate.value, self.duration_h, self.is_transient


class ShortBlock(NamedTuple):
    """Like devices; or a device that fails on demand, with the faults that call on it."""

    faults: tuple[Faults, ...]
    demand: BasicEvent | None
    devices: tuple[str, ...]
    """To light on the diagram."""

    @property
    def labels(self) -> list[str]:
        """Of what fails first."""
        return in_ranges({item.id for faults in self.faults for item in faults.items})

    @property
    def name(self) -> str:
        if self.demand:
            return self.demand.id
        labels = ", ".join(self.labels)
        return tr("{id} transient", id=labels) if self.faults[0].is_transient else labels

    @property
    def stuck(self) -> str | None:
        """The device that fails to clear the faults, if that is what fails on demand."""
        if self.demand and self.demand.id == tr("{id} stuck", id=self.demand.elements[0]):
            return self.demand.elements[0]
        return None

    def rate_lasting(self, duration_h: float | None = None) -> Expr:
        """Of all its interruptions, or of those that last so long."""
        rate = total(faults.rate for faults in self.faults if duration_h in (None, faults.duration_h))
        if self.demand:
            return Var("p", self.demand.elements[0], self.demand.probability or 0.0) * rate
        return rate

    @property
    def rate(self) -> Expr:
        return self.rate_lasting()

    @property
    def hours(self) -> float:
        """A year."""
        durations = {faults.duration_h for faults in self.faults}
        return sum(self.rate_lasting(duration_h).value * duration_h for duration_h in durations)

    @property
    def signature(self) -> tuple[float, tuple[_Signature, ...]]:
        """The same for blocks of like devices."""
        probability = self.demand.probability or 0.0 if self.demand else 1.0
        return probability, tuple(sorted(faults.signature for faults in self.faults))


class ShortChain(NamedTuple):
    """The chain of the normal mode, or of repair modes that are alike; then it has the labels of the first."""

    modes: tuple[Mode, ...]
    blocks: list[ShortBlock]
    weight: Expr | None
    """Its share of the time; None if it is the only chain."""
    rate: Var
    share: Var


class ShortInterruptions(NamedTuple):
    """The normal chain is first."""

    chains: list[ShortChain]
    unchanged: list[Mode]
    """Modes whose chain is like the normal one."""
    rate: Var
    share: Var


def short_interruptions(
    outages: Outages, modes: Sequence[Mode], trips_in: Callable[[Mode | None], list[Trip]]
) -> ShortInterruptions:
    normal = _blocks(outages, trips_in(None))
    blocks_of = {_signature(normal): normal}
    alike: dict[object, list[Mode]] = defaultdict(list)
    for mode in modes:
        blocks = _blocks(outages, trips_in(mode))
        blocks_of.setdefault(_signature(blocks), blocks)
        alike[_signature(blocks)].append(mode)

    unchanged = alike.pop(_signature(normal), [])
    if not alike:
        chain = _chain((), normal, None, tr_context("subscript: short interruption", "sh"))
        return ShortInterruptions([chain], unchanged, chain.rate, chain.share)

    in_repair = []
    for signature, like_modes in alike.items():
        weight = _summed([mode.share for mode in like_modes])
        in_repair.append(_chain(tuple(like_modes), blocks_of[signature], weight, f"{tr('sh')}.{like_modes[0].id}"))
    normal_share = Var("w", "0", 1 - total(chain.weight or 0.0 for chain in in_repair), digits=5)
    chains = [_chain((), normal, normal_share, f"{tr('sh')}.0"), *in_repair]

    # Total probability over the modes (Guide 6.5.2).
    rate = Var(
        "ω",
        tr_context("subscript: short interruption", "sh"),
        total(chain.weight * chain.rate for chain in chains if chain.weight),
        PER_YEAR,
    )
    durations = {faults.duration_h for chain in chains for block in chain.blocks for faults in block.faults}
    if len(durations) == 1:
        share = rate * Var("T", tr_context("subscript: switching", "sw"), durations.pop(), HOURS) / HOURS_PER_YEAR
    else:
        share = total(chain.weight * chain.share for chain in chains if chain.weight)
    return ShortInterruptions(
        chains, unchanged, rate, Var("q", tr_context("subscript: short interruption", "sh"), share)
    )


class MomentaryInterruptions(NamedTuple):
    """The chain of the faults after which a transfer or a reclosing brings the supply back. It is not in the totals."""

    blocks: list[ShortBlock]
    rate: Var


def momentary_interruptions(outages: Outages, trips: Sequence[Trip]) -> MomentaryInterruptions:
    blocks = _blocks(outages, trips)
    return MomentaryInterruptions(
        blocks, Var("ω", tr_context("subscript: momentary", "mom"), _chain_rate(blocks, None), PER_YEAR)
    )


def _summed(shares: Sequence[Var]) -> Expr:
    return times(len(shares), shares[0]) if len({share.value for share in shares}) == 1 else total(shares)


def _signature(blocks: Sequence[ShortBlock]) -> object:
    return tuple(sorted(block.signature for block in blocks))


def _blocks(outages: Outages, trips: Sequence[Trip]) -> list[ShortBlock]:
    """Faults that trip the target by themselves come first."""
    structure = outages.structure
    by_demand: dict[int, list[Trip]] = defaultdict(list)
    for trip in trips:
        by_demand[trip.demand].append(trip)

    blocks = []
    for faults, devices in _like_faults(outages, by_demand.pop(NOTHING, [])):
        blocks.append(ShortBlock((faults,), None, devices))
    for demand, like_trips in by_demand.items():
        device = demand_event(structure, demand)
        calling = tuple(faults for faults, _ in _like_faults(outages, like_trips))
        blocks.append(
            ShortBlock(calling, device, device.elements + structure.element_ids(trip.cause for trip in like_trips))
        )
    return blocks


def _like_faults(outages: Outages, trips: Sequence[Trip]) -> list[tuple[Faults, tuple[str, ...]]]:
    """Each with the labels of its devices."""
    ways: dict[tuple[int, float, bool], list[Trip]] = defaultdict(list)
    for trip in trips:
        ways[trip.cause.outage, trip.cause.duration_h, trip.cause.mode == Failing.TRANSIENT].append(trip)

    alike: dict[tuple[EquipmentType, float, float, bool], list[Trip]] = defaultdict(list)
    for (_, duration_h, is_transient), like_trips in ways.items():
        item = outages.item(like_trips[0].cause)
        equipment = outages.equipment.type_of(item)
        whole = equipment.transient_rate_of([item]) if is_transient else equipment.rate_of([item])
        assert whole
        part = sum(trip.cause.rate * trip.share for trip in like_trips) / whole.value
        alike[equipment, 1.0 if math.isnan(part) else round(part, 12), duration_h, is_transient].append(like_trips[0])

    found = []
    for (equipment, part, duration_h, is_transient), like_trips in alike.items():
        faults = Faults(
            equipment, tuple(outages.item(trip.cause) for trip in like_trips), part, duration_h, is_transient
        )
        found.append((faults, outages.structure.element_ids(trip.cause for trip in like_trips)))
    return found


def _chain(modes: tuple[Mode, ...], blocks: list[ShortBlock], weight: Expr | None, index: str) -> ShortChain:
    """In series ω = Σω, and q = ωT/8760 with T the time of switching."""
    rate = Var("ω", index, _chain_rate(blocks, None), PER_YEAR)
    durations = sorted({faults.duration_h for block in blocks for faults in block.faults})
    if len(durations) == 1:
        hours = [rate * Var("T", tr_context("subscript: switching", "sw"), durations[0], HOURS)]
    else:
        hours = []
        for number, duration_h in enumerate(durations, 1):
            hours.append(_chain_rate(blocks, duration_h) * Var("T", f"{tr('sw')}{number}", duration_h, HOURS))
    share = total(hours) / HOURS_PER_YEAR if hours else total([])
    return ShortChain(modes, blocks, weight, rate, Var("q", index, share))


def _chain_rate(blocks: Sequence[ShortBlock], duration_h: float | None) -> Expr:
    """Like stuck devices are written once, with their number."""
    alike: dict[object, list[ShortBlock]] = defaultdict(list)
    for block in blocks:
        if any(duration_h in (None, faults.duration_h) for faults in block.faults):
            alike[block.signature].append(block)
    return total(times(len(like), like[0].rate_lasting(duration_h)) for like in alike.values())
