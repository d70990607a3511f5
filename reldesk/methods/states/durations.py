"""How long the interruptions of each state last, for damage that is not linear in time."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from reldesk.methods import overlap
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
        """Of the time that these outages overlap, the part before each bound."""
        if outages not in self._known:
            weights = _weights_by_duration(outages)
            durations_h = np.array(list(weights))
            with np.errstate(divide="ignore"):
                parts = np.minimum(1.0, np.outer(1 / durations_h, self.bounds_h))
            self._known[outages] = np.array(list(weights.values())) @ parts
        return self._known[outages]

    def hours_up_to(self, row: int, hours: float, frequency: float) -> list[float]:
        """Where no listed state has such an interruption, all are taken to last the mean time."""
        if not self._probability[row]:
            return [min(hours, frequency * bound_h) for bound_h in self.bounds_h]
        return [float(hours * part / self._probability[row]) for part in self._before_bound[row]]


def _weights_by_duration(outages: Sequence[Repairs]) -> dict[float, float]:
    """How long the overlap lasts for each choice of one member from every outage, and that duration's share of time."""
    # Before the first outage is taken, nothing ends the overlap.
    weights = {math.inf: 1.0}
    for repairs in outages:
        whole = sum(chance for chance, _ in repairs)
        combined: dict[float, float] = defaultdict(float)
        for so_far_h, weight in weights.items():
            for chance, duration_h in repairs:
                # NumPy's numbers bear a duration of zero.
                with np.errstate(divide="ignore"):
                    together_h = overlap.duration_together(np.array([so_far_h, duration_h]))
                combined[together_h] += weight * chance / whole
        weights = combined
    return weights
