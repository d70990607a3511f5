"""What each load lacks in one state, at every load level."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.states.flow import SLACK, Allocation, MaximumFlow, Needs
from reldesk.model.project import Project

Numbers = NDArray[np.float64]
_USUAL_CATEGORY = 2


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
        ranks = [load.category or _USUAL_CATEGORY for load in loads]
        self._categories = [[place for place, own in enumerate(ranks) if own == rank] for rank in sorted(set(ranks))]
        place = {load.id: column for column, load in enumerate(loads)}
        self.criteria = [([place[label] for label in one.loads], one.lost) for one in project.criteria]

    def needs(self, level: int, reached: bytearray) -> list[Needs]:
        power, tiny = self.power_mw[level].tolist(), SLACK * self.whole_mw
        return [{p + 1: power[p] for p in own if reached[p + 1] and power[p] > tiny} for own in self._categories]


@dataclass(frozen=True, eq=False)
class Outcome:
    demand: Demand
    deficit_mw: Numbers
    """By level and load."""
    dark: NDArray[np.bool_]
    """The loads that no path reaches."""
    met: NDArray[np.bool_] | None = None
    """By level, the criteria that are met, where the loads above do not show it; see ``beyond``."""

    @cached_property
    def key(self) -> bytes:
        key = np.rint(self.deficit_mw * (1e9 / (self.demand.whole_mw or 1.0))).tobytes() + self.dark.tobytes()
        return key if self.met is None else key + self.met.tobytes()

    @cached_property
    def flags(self) -> NDArray[np.bool_]:
        """By level: the loads that have nothing, the criteria met, the loads that lack anything, and any of those."""
        power = self.demand.power_mw
        nothing = self.dark | ((self.deficit_mw >= power * (1 - 1e-7)) & (power > 0))
        met = [nothing[:, members].sum(axis=1, keepdims=True) >= lost for members, lost in self.demand.criteria]
        if self.met is not None:
            met = [self.met]
        lacking = nothing | (self.deficit_mw > SLACK * self.demand.whole_mw)
        return np.concatenate([nothing, *met, lacking, lacking.any(axis=1, keepdims=True)], axis=1)

    @property
    def _criteria_met(self) -> NDArray[np.bool_]:
        first = len(self.dark)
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
        own = np.clip(self.deficit_mw - planned.deficit_mw + normal.deficit_mw, 0, self.demand.power_mw)
        unplanned = Outcome(self.demand, own, self.dark & ~planned.dark)
        if not self.demand.criteria:
            return unplanned

        # One section is out for work and the other fails: the substation is dark, and not by plan.
        met_by_plan = planned._criteria_met & ~normal._criteria_met
        met = self._criteria_met & ~met_by_plan
        return unplanned if np.array_equal(met, unplanned._criteria_met) else replace(unplanned, met=met)


def solve(flow: MaximumFlow, demand: Demand, dead: frozenset[int]) -> tuple[Outcome, Allocation]:
    """With the allocation at the highest level; its ``used`` covers all levels."""
    reached, top = flow.reached(dead), len(demand.shares) - 1
    dark = np.frombuffer(reached, np.uint8)[1 : demand.power_mw.shape[1] + 1] == 0
    deficit, found = demand.power_mw * dark, dict[int, Allocation]()

    def at(level: int) -> Allocation:
        if level not in found:
            found[level] = flow.allocate(dead, demand.needs(level, reached))
            for vertex, power in found[level].shed.items():
                deficit[level, vertex - 1] = power
        return found[level]

    stack = [(0, top)] if at(top).shed and top else []
    while stack:
        low, high = stack.pop()
        if at(low).shape == at(high).shape:
            way = (demand.shares[low + 1 : high, None] - demand.shares[low]) / (
                demand.shares[high] - demand.shares[low]
            )
            deficit[low + 1 : high] = deficit[low] + way * (deficit[high] - deficit[low])
        elif high - low > 1:
            stack += [(low, (low + high) // 2), ((low + high) // 2, high)]
    peak = found[top]
    # A load with no power draws no flow, so the flows do not show which arcs it hangs on.
    if peak.used is None or demand.has_idle_loads:
        return Outcome(demand, deficit, dark), peak._replace(used=None)
    is_starved = any(power >= demand.power_mw[top, vertex - 1] * (1 - 1e-7) for vertex, power in peak.shed.items())
    used = None if is_starved else peak.used.union(*(one.used or () for one in found.values() if one is not peak))
    return Outcome(demand, deficit, dark), peak._replace(used=used)
