"""What each load lacks in one state, at every load level."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.states.flow import SLACK, Allocation, MaximumFlow, Needs
from reldesk.model.project import Project

Numbers = NDArray[np.float64]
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
        self._categories = [members[category] for category in sorted(members)]

        place_of = {load.id: place for place, load in enumerate(loads)}
        self.criteria = [
            ([place_of[label] for label in criterion.loads], criterion.lost) for criterion in project.criteria
        ]
        """For each, the places of its loads, and how many of them must be lost."""

    def needs(self, level: int, reached: bytearray) -> list[Needs]:
        """For each category, the first one first, the power of its loads that can be reached."""
        power_mw = self.power_mw[level].tolist()
        tiny = SLACK * self.whole_mw
        # The vertex of a load is one more than its place.
        return [
            {place + 1: power_mw[place] for place in category if reached[place + 1] and power_mw[place] > tiny}
            for category in self._categories
        ]


@dataclass(frozen=True, eq=False)
class Outcome:
    """What the loads lack in one state. Many states have the same outcome, which ``key`` tells."""

    demand: Demand
    deficit_mw: Numbers
    """By level and load."""
    cut_off: NDArray[np.bool_]
    """The loads that no path reaches."""
    met: NDArray[np.bool_] | None = None
    """By level, the criteria that are met, where the loads above do not show it; see ``beyond``."""

    @cached_property
    def key(self) -> bytes:
        key = np.rint(self.deficit_mw * (1e9 / (self.demand.whole_mw or 1.0))).tobytes() + self.cut_off.tobytes()
        return key if self.met is None else key + self.met.tobytes()

    @cached_property
    def flags(self) -> NDArray[np.bool_]:
        """By level: the loads that have nothing, the criteria met, the loads that lack anything, and any of those."""
        power = self.demand.power_mw
        nothing = self.cut_off | ((self.deficit_mw >= power * _WHOLE) & (power > 0))
        met = [nothing[:, members].sum(axis=1, keepdims=True) >= lost for members, lost in self.demand.criteria]
        if self.met is not None:
            met = [self.met]
        lacking = nothing | (self.deficit_mw > SLACK * self.demand.whole_mw)
        return np.concatenate([nothing, *met, lacking, lacking.any(axis=1, keepdims=True)], axis=1)

    @property
    def _criteria_met(self) -> NDArray[np.bool_]:
        first = len(self.cut_off)
        return self.flags[:, first : first + len(self.demand.criteria)]

    @cached_property
    def has_deficit(self) -> bool:
        return bool(self.flags[-1, -1])

    @cached_property
    def mean_mw(self) -> Numbers:
        return np.asarray(self.demand.chances @ self.deficit_mw)

    @cached_property
    def cuts(self) -> NDArray[np.bool_]:
        """By level, the loads that have nothing, or less than their technological minimum."""
        demand = self.demand
        is_deep = demand.has_minimum & (self.deficit_mw > demand.spare_mw + SLACK * demand.whole_mw)
        return np.asarray(is_deep | self.flags[:, : len(demand.has_minimum)])

    @property
    def charged_mw(self) -> Numbers:
        """Above the technological minimum, each MWh costs in proportion to the depth of the cut (Savina 7.5)."""
        depth = np.minimum(1, self.deficit_mw / np.maximum(self.demand.spare_mw, 1e-12))
        return np.asarray(self.demand.chances @ (self.deficit_mw * np.where(self.demand.has_minimum, depth, 1)))

    @cached_property
    def short(self) -> frozenset[int]:
        """The vertices of the loads that lack power at the highest level."""
        return frozenset((np.flatnonzero(self.deficit_mw[-1]) + 1).tolist())

    @cached_property
    def whole_mw(self) -> float:
        return float(self.mean_mw.sum())

    def beyond(self, planned: "Outcome", normal: "Outcome") -> "Outcome":
        """Less what the planned work takes away by itself."""
        if planned is normal:
            return self
        deficit_mw = np.clip(self.deficit_mw - planned.deficit_mw + normal.deficit_mw, 0, self.demand.power_mw)
        unplanned = Outcome(self.demand, deficit_mw, self.cut_off & ~planned.cut_off)
        if not self.demand.criteria:
            return unplanned

        # One section is out for work and the other fails: the substation has no supply, and not by plan.
        met_by_plan = planned._criteria_met & ~normal._criteria_met
        met = self._criteria_met & ~met_by_plan
        return unplanned if np.array_equal(met, unplanned._criteria_met) else replace(unplanned, met=met)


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
