"""How long the interruptions of each state last, for damage that is not linear in time."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods import overlap
from reldesk.methods.damage import price_bounds_h
from reldesk.methods.states.combinations import distinct
from reldesk.methods.states.outcomes import Demand, Flags, Numbers, Places
from reldesk.model.project import Project

Repairs = tuple[tuple[float, float], ...]
"""The probability and the duration of each member of an aggregate."""


class Ending(NamedTuple):
    """One outage of each of many states: the number of its ``Repairs``, and the flags once it is over."""

    repairs: Places
    flags: Flags


class Durations:
    """The part of the time without power that falls before each of ``price_bounds_h``.

    Its rows are the loads with no power, the criteria, and the loads with a partial deficit.
    """

    def __init__(self, project: Project, repairs: Sequence[Repairs]) -> None:
        self.bounds_h = price_bounds_h(project)
        self._repairs = repairs
        rows = 2 * len(project.loads) + len(project.criteria)
        self._probability = np.zeros(rows)
        self._before_bound = np.zeros((rows, len(self.bounds_h)))
        self._known: dict[tuple[int, ...], Numbers] = {}

    def add(self, demand: Demand, flags: Flags, probability: Numbers, endings: Sequence[Ending]) -> None:
        """Many states of one island."""
        lost = flags[:, :, :-1].copy()
        lost[:, :, -demand.load_count :] &= ~lost[:, :, : demand.load_count]
        self._probability[demand.flags_at] += probability @ (demand.chances @ lost)

        # An interruption ends with the first of the repairs that bring the power back.
        # The states are sorted by which of their repairs do so, for each level and row.
        groups: list[tuple[list[Ending], Flags]] = [([], lost)]
        for ending in endings:
            still_lost = ending.flags[:, :, :-1]
            restored = [([*restoring, ending], members & ~still_lost) for restoring, members in groups]
            not_restored = [(restoring, members & still_lost) for restoring, members in groups]
            groups = [group for group in restored + not_restored if group[1].any()]

        for restoring, members in groups:
            if restoring:
                states = np.flatnonzero(members.any(axis=(1, 2)))
                repairs = np.array([ending.repairs[states] for ending in restoring])
                examples, kind_of = distinct(*repairs)
                parts = np.array([self._parts(tuple(outages)) for outages in repairs.T[examples].tolist()])
                share = probability[states, None] * (demand.chances @ members[states])

                # An unknown duration spoils only the rows that it enters.
                before_bound = share.T @ np.nan_to_num(parts)[kind_of]
                before_bound[share[np.isnan(parts).any(axis=1)[kind_of]].any(axis=0)] = math.nan
                self._before_bound[demand.flags_at] += before_bound

    def _parts(self, outages: tuple[int, ...]) -> Numbers:
        """Of the time that these outages overlap, the part before each bound."""
        if outages not in self._known:
            weights = _weights_by_duration([self._repairs[outage] for outage in outages])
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
