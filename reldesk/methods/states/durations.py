"""How long the interruptions of each state last, for damage that is not linear in time."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from reldesk.methods.damage import price_bounds_h
from reldesk.methods.states.outcomes import Demand, Numbers, Outcome
from reldesk.model.project import Project

Repairs = tuple[tuple[float, float], ...]
"""The probability and the duration of each member of an aggregate."""


class Durations:
    """The part of the time without power that falls before each of ``price_bounds_h``.

    Its rows are the loads with no power, the criteria, and the loads with a partial deficit.
    """

    def __init__(self, project: Project, demand: Demand) -> None:
        self.bounds_h = price_bounds_h(project)
        self._demand = demand
        self._loads = len(project.loads)
        rows = 2 * self._loads + len(project.criteria)
        self._probability = np.zeros(rows)
        self._before_bound = np.zeros((rows, len(self.bounds_h)))
        self._known: dict[tuple[Repairs, ...], Numbers] = {}

    def add(self, outcome: Outcome, probability: float, endings: Sequence[tuple[Repairs, Outcome]]) -> None:
        """Each ending is an outage of the state, and the outcome once it is over."""
        lost = outcome.flags[:, :-1].copy()
        lost[:, -self._loads :] &= ~lost[:, : self._loads]
        self._probability += probability * (self._demand.chances @ lost)

        # An interruption ends with the first of the repairs that bring the power back.
        # For each level and row, the set of those repairs is kept as one bit for each.
        restoring = np.zeros(lost.shape, dtype=object)
        for place, (_, after) in enumerate(endings):
            restoring[lost & ~after.flags[:, :-1]] += 1 << place
        for chosen in set(restoring.flat) - {0}:
            outages = tuple(repairs for place, (repairs, _) in enumerate(endings) if chosen >> place & 1)
            share = self._demand.chances @ (restoring == chosen)
            rows = share > 0
            self._before_bound[rows] += probability * np.outer(share[rows], self._parts(outages))

    def _parts(self, outages: tuple[Repairs, ...]) -> Numbers:
        """Outages that overlap last 1/Σ(1/T), each combination of their members by itself."""
        if outages not in self._known:
            by_rate = {0.0: 1.0}
            for repairs in outages:
                whole = sum(chance for chance, _ in repairs)
                combined: dict[float, float] = defaultdict(float)
                for rate, weight in by_rate.items():
                    for chance, duration_h in repairs:
                        combined[rate + (1 / duration_h if duration_h else math.inf)] += weight * chance / whole
                by_rate = combined
            parts = np.minimum(1.0, np.outer(list(by_rate), self.bounds_h))
            self._known[outages] = np.array(list(by_rate.values())) @ parts
        return self._known[outages]

    def hours_up_to(self, row: int, hours: float, frequency: float) -> list[float]:
        """Where no listed state has such an interruption, all are taken to last the mean time."""
        if not self._probability[row]:
            return [min(hours, frequency * bound_h) for bound_h in self.bounds_h]
        return [float(hours * part / self._probability[row]) for part in self._before_bound[row]]
