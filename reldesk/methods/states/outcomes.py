"""What each load lacks in one state, at every load level."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.states.flow import SLACK, Allocation, MaximumFlow, Needs
from reldesk.model.project import Project

Numbers = NDArray[np.float64]
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]
_USUAL_CATEGORY = 2
_WHOLE = 1 - 1e-7
"""A load that lacks this share of its power has nothing."""


class Demand:
    """The load levels, lowest first, and each load's power at them. ``at_peak``, there is one level: the peak."""

    def __init__(self, project: Project, *, at_peak: bool = False) -> None:
        chances: dict[float, float] = {}
        for level in project.settings.load_levels:
            if level.probability:
                chances[level.share] = chances.get(level.share, 0.0) + level.probability
        self.shares = np.array(sorted(chances))
        self.chances = np.array([chances[share] for share in sorted(chances)])
        self.chances /= self.chances.sum()

        loads = project.loads
        self.power_mw = np.outer(self.shares, [load.power_mw or 0.0 for load in loads])
        if at_peak:
            self.shares = self.shares[-1:]
            self.chances = np.ones(1)
            self.power_mw = np.maximum(self.power_mw[-1:], [load.peak_mw or 0.0 for load in loads])
        self.whole_mw = float(self.power_mw[-1].sum())
        self.has_idle_loads = bool(self.power_mw[-1].min() <= SLACK * self.whole_mw)

        self.spare_mw = np.maximum(0, self.power_mw - [load.minimum_mw or 0.0 for load in loads])
        """What each load can lose without cutting into its technological minimum."""
        self.has_minimum = np.array([load.minimum_mw is not None for load in loads])

        members: dict[int, list[int]] = {}
        for place, load in enumerate(loads):
            members.setdefault(load.category or _USUAL_CATEGORY, []).append(place)
        self.categories = [members[category] for category in sorted(members)]

        place_of = {load.id: place for place, load in enumerate(loads)}
        self.criteria = [
            ([place_of[label] for label in criterion.loads], criterion.lost) for criterion in project.criteria
        ]
        """For each, the places of its loads, and how many of them must be lost."""

        self.loads_at = np.arange(self.load_count)
        self.flags_at = np.arange(self.flag_count - 1)
        self.criteria_at = list(range(len(self.criteria)))
        """Where its loads, its targets' flags and its criteria stand among those of the whole scheme."""

    @property
    def load_count(self) -> int:
        return int(self.power_mw.shape[1])

    @property
    def flag_count(self) -> int:
        """See ``Outcome.flags``."""
        return 2 * self.load_count + len(self.criteria) + 1

    def part(self, loads: list[int], criteria: list[int]) -> "Demand":
        """That of some loads and their criteria. ``whole_mw``, the measure of what is negligible, stays."""
        place_of = {load: place for place, load in enumerate(loads)}
        part = copy(self)
        part.power_mw = self.power_mw.take(loads, axis=1)
        part.spare_mw = self.spare_mw.take(loads, axis=1)
        part.has_minimum = self.has_minimum[loads]

        categories = ([place_of[load] for load in members if load in place_of] for members in self.categories)
        part.categories = [members for members in categories if members]
        chosen = (self.criteria[criterion] for criterion in criteria)
        part.criteria = [([place_of[load] for load in members], lost) for members, lost in chosen]

        part.loads_at = np.array(loads)
        part.criteria_at = criteria
        met_at = self.load_count + np.array(criteria, np.intp)
        lacking_at = self.load_count + len(self.criteria) + part.loads_at
        part.flags_at = np.concatenate([part.loads_at, met_at, lacking_at])
        return part

    def needs(self, level: int, reached: bytearray) -> list[Needs]:
        """For each category, the first one first, the power of its loads that can be reached."""
        power_mw = self.power_mw[level].tolist()
        tiny = SLACK * self.whole_mw
        # The vertex of a load is one more than its place.
        return [
            {place + 1: power_mw[place] for place in category if reached[place + 1] and power_mw[place] > tiny}
            for category in self.categories
        ]


class Totals(NamedTuple):
    """What the system lacks at each load level, in one state or in each of many."""

    deficit_mw: Numbers
    lacking: Places
    """In how many islands some load lacks power."""

    def plus(self, other: "Totals | None") -> "Totals":
        return Totals(self.deficit_mw + other.deficit_mw, self.lacking + other.lacking) if other else self

    def minus(self, other: "Totals") -> "Totals":
        return Totals(self.deficit_mw - other.deficit_mw, self.lacking - other.lacking)

    def rows(self, chosen: Places | slice | int) -> "Totals":
        return Totals(self.deficit_mw[chosen], self.lacking[chosen])


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the loads lack in one state. A *stack* of outcomes has one more axis, the first, in all its arrays."""

    demand: Demand
    deficit_mw: Numbers
    """By level and load."""
    cut_off: Flags
    """The loads that no path reaches."""
    known_flags: Flags | None = None
    """The flags, where they are found already or the figures above do not show them; see ``beyond``."""

    def rows(self, chosen: Places | int) -> "Outcome":
        """Some outcomes of a stack."""
        return Outcome(self.demand, self.deficit_mw[chosen], self.cut_off[chosen], self.flags[chosen])

    def _rounded(self) -> NDArray[np.int32]:
        """The deficits in billionths of the whole demand, with all the bits inverted for a load that is cut off."""
        scaled = self.deficit_mw * (1e9 / (self.demand.whole_mw or 1.0))
        rounded = np.rint(scaled, out=scaled).astype(np.int32)
        rounded ^= -self.cut_off[..., None, :].view(np.int8)
        return rounded

    @cached_property
    def key(self) -> bytes:
        """Many states have the same outcome, which this tells."""
        return self._rounded().tobytes()

    def each_key(self) -> list[bytes]:
        """Of a stack."""
        rows = np.ascontiguousarray(self._rounded()).reshape(len(self.cut_off), -1)
        keys: list[bytes] = rows.view(f"V{rows[0].nbytes}").ravel().tolist()
        return keys

    def differs_from(self, other: "Outcome") -> Flags:
        """For each outcome of two stacks."""
        in_deficits = (self._rounded() != other._rounded()).any(axis=(1, 2))
        return np.asarray(in_deficits | (self._criteria_met != other._criteria_met).any(axis=(1, 2)))

    @cached_property
    def flags(self) -> Flags:
        """By level: the loads that have nothing, the criteria met, the loads that lack anything, and any of those."""
        if self.known_flags is not None:
            return self.known_flags
        power = self.demand.power_mw
        nothing = self.cut_off[..., None, :] | (self.deficit_mw >= np.where(power > 0, power * _WHOLE, np.inf))
        met = _criteria_met_by(nothing, self.demand.criteria) if self.demand.criteria else nothing[..., :0]
        lacking = nothing | (self.deficit_mw > SLACK * self.demand.whole_mw)
        return np.concatenate([nothing, met, lacking, lacking.any(axis=-1, keepdims=True)], axis=-1)

    @cached_property
    def marks(self) -> Flags:
        """All whose beginnings are counted: the flags and, if some load has a technological minimum, the deep cuts.

        A cut is deep if it leaves a load nothing, or less than that minimum.
        """
        demand = self.demand
        if not demand.has_minimum.any():
            return self.flags
        is_deep = demand.has_minimum & (self.deficit_mw > demand.spare_mw + SLACK * demand.whole_mw)
        return np.concatenate([self.flags, is_deep | self.flags[..., : demand.load_count]], axis=-1)

    @property
    def _criteria_met(self) -> Flags:
        first = self.demand.load_count
        return self.flags[..., first : first + len(self.demand.criteria)]

    @property
    def has_deficit(self) -> bool:
        return bool(self.flags[-1, -1])

    @property
    def totals(self) -> Totals:
        return Totals(self.deficit_mw.sum(axis=-1), self.flags[..., -1].astype(np.intp))

    @property
    def mean_mw(self) -> Numbers:
        return np.asarray(np.einsum("l,...lv->...v", self.demand.chances, self.deficit_mw))

    @property
    def charged_mw(self) -> Numbers:
        """By level. Above the technological minimum, a MWh costs in proportion to the depth of the cut (Savina 7.5)."""
        depth = np.minimum(1, self.deficit_mw / np.maximum(self.demand.spare_mw, 1e-12))
        return np.asarray(self.deficit_mw * np.where(self.demand.has_minimum, depth, 1))

    def beyond(self, planned: "Outcome", normal: "Outcome") -> "Outcome":
        """Less what the planned work takes away by itself."""
        deficit_mw = self.deficit_mw - planned.deficit_mw
        deficit_mw += normal.deficit_mw
        np.maximum(deficit_mw, 0.0, out=deficit_mw)
        np.minimum(deficit_mw, self.demand.power_mw, out=deficit_mw)
        cut_by_plan = planned.cut_off & ~normal.cut_off
        unplanned = Outcome(self.demand, deficit_mw, self.cut_off & ~cut_by_plan)

        # One section is out for work and the other fails: the substation has no supply, and not by plan.
        met_by_plan = planned._criteria_met & ~normal._criteria_met
        unplanned._criteria_met[...] = self._criteria_met & ~met_by_plan
        return unplanned


def _criteria_met_by(nothing: Flags, criteria: Sequence[tuple[list[int], int]]) -> Flags:
    """The criteria's loads stand in one row, so each count of lost loads is a difference of two running sums."""
    members = np.array([load for loads, _ in criteria for load in loads], np.intp)
    ends = np.cumsum([0, *(len(loads) for loads, _ in criteria)])
    running = np.zeros((*nothing.shape[:-1], len(members) + 1), np.int32)
    np.cumsum(nothing[..., members], axis=-1, dtype=np.int32, out=running[..., 1:])
    return np.asarray(np.diff(running[..., ends], axis=-1) >= np.array([lost for _, lost in criteria], np.int32))


def stacked(outcomes: Sequence[Outcome]) -> Outcome:
    deficit_mw = np.array([outcome.deficit_mw for outcome in outcomes])
    return Outcome(outcomes[0].demand, deficit_mw, np.array([outcome.cut_off for outcome in outcomes]))


def solve(flow: MaximumFlow, demand: Demand, arcs_out: frozenset[int]) -> tuple[Outcome, Allocation]:
    """The outcome of a state, with the allocation at the highest level; its ``used`` covers all levels."""
    reached = flow.reached(arcs_out)
    load_count = demand.power_mw.shape[1]
    cut_off = np.frombuffer(reached, np.uint8)[1 : load_count + 1] == 0
    deficit_mw = np.where(cut_off, demand.power_mw, 0.0)
    allocations: dict[int, Allocation] = {}

    def allocation_at(level: int) -> Allocation:
        if level not in allocations:
            allocations[level] = flow.allocate(arcs_out, demand.needs(level, reached))
            for vertex, power_mw in allocations[level].shed.items():
                deficit_mw[level, vertex - 1] = power_mw
        return allocations[level]

    # The lower levels matter only if the highest sheds load. Their range is halved until the deficit is linear in it.
    top = len(demand.shares) - 1
    peak = allocation_at(top)
    ranges = [(0, top)] if peak.shed and top > 0 else []
    while ranges:
        low, high = ranges.pop()
        if allocation_at(low).shape == allocation_at(high).shape:
            shares = demand.shares
            fractions = (shares[low + 1 : high, None] - shares[low]) / (shares[high] - shares[low])
            deficit_mw[low + 1 : high] = deficit_mw[low] + fractions * (deficit_mw[high] - deficit_mw[low])
        elif high - low > 1:
            middle = (low + high) // 2
            ranges += [(low, middle), (middle, high)]
    outcome = Outcome(demand, deficit_mw, cut_off)

    # A load with no power draws no flow, so the flows do not show which arcs it hangs on.
    if peak.used is None or demand.has_idle_loads:
        return outcome, peak._replace(used=None)
    if any(shed_mw >= demand.power_mw[top, vertex - 1] * _WHOLE for vertex, shed_mw in peak.shed.items()):
        return outcome, peak._replace(used=None)
    used_below = (allocation.used or () for allocation in allocations.values() if allocation is not peak)
    return outcome, peak._replace(used=peak.used.union(*used_below))
