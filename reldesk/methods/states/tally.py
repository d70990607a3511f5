"""Sums over states, and the indices that follow from them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from msgspec.structs import replace

from reldesk.methods.indices import Part, Result, summarise
from reldesk.methods.states.durations import Durations
from reldesk.methods.states.outcomes import Demand, Flags, Numbers, Outcome, Totals
from reldesk.model.problems import Problem
from reldesk.model.project import HOURS_PER_YEAR, Project


class Tally:
    """The probabilities, frequencies and deficits of the states so far.

    Its arrays have a figure for each of ``Outcome.flags``.
    """

    def __init__(self, demand: Demand) -> None:
        self._demand = demand
        self._loads = demand.load_count

        size = demand.flag_count
        self.probability = np.zeros(size)
        self.frequency = np.zeros(size)
        self.planned_probability = np.zeros(size)
        self.planned_frequency = np.zeros(size)
        self.mean_mw = np.zeros(self._loads)
        self.planned_mw = np.zeros(self._loads)
        self._charged_mw = np.zeros(self._loads)
        self._cuts = np.zeros(self._loads)
        self.examined = 0.0
        self._by_total: dict[float, float] = defaultdict(float)

    def add(self, outcomes: Outcome, probability: Numbers, frequency: Numbers) -> None:
        """A stack of the whole scheme's outcomes, with the net frequency of entering each."""
        self.add_to_targets(outcomes, probability)
        self.add_to_system(outcomes.totals, probability)
        self.enter_targets(outcomes.demand, frequency, outcomes.marks)
        self.enter_system(frequency, outcomes.flags[:, :, -1])

    def add_to_targets(self, outcomes: Outcome, probability: Numbers) -> None:
        """A stack of an island's outcomes."""
        demand = outcomes.demand
        mean_mw = self._mean(probability, outcomes.deficit_mw)
        self.probability[demand.flags_at] += self._mean(probability, outcomes.flags)[:-1]
        self.mean_mw[demand.loads_at] += mean_mw
        if demand.has_minimum.any():
            mean_mw = self._mean(probability, outcomes.charged_mw)
        self._charged_mw[demand.loads_at] += mean_mw

    def add_to_system(self, totals: Totals, probability: Numbers) -> None:
        by_level = np.outer(probability, self._demand.chances)
        lacking = totals.lacking > 0
        self.examined += float(probability.sum())
        self.probability[-1] += by_level[lacking].sum()

        self._by_total[0.0] += float(by_level[~lacking].sum())
        totals_mw, kind_of = np.unique(totals.deficit_mw[lacking].round(9), return_inverse=True)
        for total_mw, chance in zip(totals_mw.tolist(), np.bincount(kind_of, by_level[lacking]).tolist(), strict=True):
            self._by_total[total_mw] += chance

    def enter_targets(self, demand: Demand, frequency: Numbers, begun: Flags) -> None:
        """Changes of state in an island. ``begun`` are the ``Outcome.marks`` that each of them raises."""
        rates = self._rates(frequency, begun)
        self.frequency[demand.flags_at] += rates[: demand.flag_count - 1]
        if demand.has_minimum.any():
            self._cuts[demand.loads_at] += rates[demand.flag_count :]

    def enter_system(self, frequency: Numbers, begun: Flags) -> None:
        """``begun`` tells, by change of state and level, whether the system had no deficit before and has one now."""
        self.frequency[-1] += self._rates(frequency, begun[:, :, None]).item()

    def add_planned(self, outcomes: Outcome, normal: Outcome, probability: Numbers, frequency: Numbers) -> None:
        """A stack of an island's outcomes during planned work alone."""
        demand = outcomes.demand
        by_plan = (outcomes.flags & ~normal.flags)[:, :, :-1]
        self.planned_probability[demand.flags_at] += self._mean(probability, by_plan)
        self.planned_frequency[demand.flags_at] += self._mean(frequency, by_plan)
        self.planned_mw[demand.loads_at] += probability @ np.clip(outcomes.mean_mw - normal.mean_mw, 0, None)

    def _mean(self, weights: Numbers, figures: Numbers | Flags) -> Numbers:
        """The axes: o is the outcome, l the load level, and v the load or the flag."""
        return np.asarray(np.einsum("ol,olv->v", np.outer(weights, self._demand.chances), figures))

    def _rates(self, frequency: Numbers, begun: Flags) -> Numbers:
        """An unknown frequency spoils only the sums that it enters."""
        is_unknown = np.isnan(frequency)
        rates = self._mean(np.where(is_unknown, 0.0, frequency), begun)
        rates[begun[is_unknown].any(axis=(0, 1))] = math.nan
        return rates

    def deficits(self) -> dict[str, float]:
        """By the whole deficit in MW, as ``%g`` writes it."""
        found: dict[str, float] = defaultdict(float)
        for total in sorted(self._by_total):
            if self._by_total[total] > 0:
                found[f"{total:g}"] += self._by_total[total]
        return dict(found)

    def result(
        self, project: Project, order: int | str, unexamined: float, remarks: Iterable[Problem], durations: Durations
    ) -> Result:
        """A long interruption is one with no power at all; the energy counts partial deficits too."""
        ids = [load.id for load in project.loads] + [criterion.id for criterion in project.criteria]
        chance = np.clip(self.probability, 0, None)
        frequency = np.clip(self.frequency, 0, None)
        hours = chance * HOURS_PER_YEAR

        # The frequency and the hours of short, long and planned interruptions. This method sees no short ones.
        no_short = 0 * chance
        planned_h = self.planned_probability * HOURS_PER_YEAR
        table = np.column_stack([no_short, no_short, frequency, hours, self.planned_frequency, planned_h])

        # What partial deficits add to the interruptions: energy, energy that is charged for, and sudden cuts.
        whole_mw = chance[: self._loads] * (self._demand.chances @ self._demand.power_mw)
        partial_mwh = (self.mean_mw - whole_mw) * HOURS_PER_YEAR
        charged = (self._charged_mw - whole_mw) * HOURS_PER_YEAR
        cuts = np.where(self._demand.has_minimum, self._cuts - frequency[: self._loads], 0.0)

        # A standby generator ends a partial deficit, too, once it has started.
        for place, load in enumerate(project.loads):
            row = len(ids) + place
            partial_h = hours[row] - hours[place]
            if load.standby_start_h is not None and partial_h > 0:
                until = durations.hours_up_to(row, partial_h, frequency[row])
                charged[place] *= until[durations.bounds_h.index(load.standby_start_h)] / partial_h

        hours_up_to = [durations.hours_up_to(row, float(hours[row]), float(frequency[row])) for row in range(len(ids))]
        partial = list(zip(partial_mwh.tolist(), cuts.tolist(), charged.tolist(), strict=True))
        result = summarise(
            project, "states", order, ids, table.tolist(), [{} for _ in ids], remarks, partial, hours_up_to=hours_up_to
        )

        details: dict[str, dict[str, Any]] = {
            label: {
                "full_probability": max(0.0, self.examined - float(chance[len(ids) + place])),
                "partial_probability": max(0.0, float(chance[len(ids) + place] - chance[place])),
                "none_probability": float(chance[place]),
                "deficit_frequency": _known(frequency[len(ids) + place]),
                "planned_energy_mwh": None if order == "all" else float(self.planned_mw[place]) * HOURS_PER_YEAR,
            }
            for place, label in enumerate(ids[: self._loads])
        }
        demand_mw = float(self._demand.chances @ self._demand.power_mw.sum(axis=1))
        system = {
            "deficit_probability": float(chance[-1]),
            "deficit_frequency": _known(frequency[-1]),
            "unexamined_probability": unexamined,
            "unexamined_energy_mwh": unexamined * HOURS_PER_YEAR * demand_mw,
        }

        # What the method does not find is unknown, and not zero.
        unknown: dict[str, Any] = {"short": Part(None, None)}
        if order == "all":
            unknown |= {"planned": Part(None, None), "damage_planned": None}
        loads = {label: replace(indices, **unknown) for label, indices in result.loads.items()}
        criteria = {label: replace(indices, **unknown) for label, indices in result.criteria.items()}
        return replace(result, loads=loads, criteria=criteria, details=details, further={"system": system})


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
