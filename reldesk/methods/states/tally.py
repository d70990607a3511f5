"""Sums over states, and the indices that follow from them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import Any

import numpy as np
from msgspec.structs import replace

from reldesk.methods.indices import Part, Result, summarise
from reldesk.methods.states.durations import Durations
from reldesk.methods.states.outcomes import Demand, Numbers, Outcome
from reldesk.model.problems import Problem
from reldesk.model.project import HOURS_PER_YEAR, Project

_MOST_WAITING = 4000
_BATCH_FIGURES = 100_000


class Tally:
    """The probabilities, frequencies and deficits of the states so far.

    Its arrays have a figure for each of ``Outcome.flags``.
    """

    def __init__(self, demand: Demand) -> None:
        self._demand = demand
        self._loads = demand.power_mw.shape[1]

        size = 2 * self._loads + len(demand.criteria) + 1
        self.probability = np.zeros(size)
        self.frequency = np.zeros(size)
        self.planned_probability = np.zeros(size)
        self.planned_frequency = np.zeros(size)
        self.mean_mw = np.zeros(self._loads)
        self.planned_mw = np.zeros(self._loads)
        self._charged_mw = np.zeros(self._loads)
        self._cuts = np.zeros(self._loads)
        self._has_minimum = bool(demand.has_minimum.any())
        self.examined = 0.0
        self._batch = 1 + _BATCH_FIGURES // demand.power_mw.size

        self._by_total: dict[float, float] = defaultdict(float)
        self._chances: dict[Outcome, float] = defaultdict(float)
        self._entries: dict[tuple[Outcome, ...], float] = defaultdict(float)

    def add(self, outcome: Outcome, probability: float) -> None:
        self._chances[outcome] += probability
        if len(self._chances) + len(self._entries) > _MOST_WAITING:
            self.flush()

    def enter(self, frequency: float, outcome: Outcome, *before: Outcome) -> None:
        """Counts the interruptions that the outcome has and none of the others has."""
        if outcome not in before:
            self._entries[outcome, *before] += frequency

    def add_planned(self, outcome: Outcome, normal: Outcome, probability: float, frequency: float) -> None:
        share = self._demand.chances @ (outcome.flags & ~normal.flags)
        self.planned_probability += probability * share
        self.planned_frequency += frequency * share
        self.planned_mw += probability * np.clip(outcome.mean_mw - normal.mean_mw, 0, None)

    def flush(self) -> None:
        """The waiting outcomes are stacked, and summed at once."""
        chances = list(self._chances.items())
        for start in range(0, len(chances), self._batch):
            self._sum_chances(chances[start : start + self._batch])

        # Only entries with equally many outcomes can be stacked.
        entries = sorted(self._entries.items(), key=lambda entry: len(entry[0]))
        for _, group in groupby(entries, lambda entry: len(entry[0])):
            alike = list(group)
            for start in range(0, len(alike), self._batch):
                self._sum_entries(alike[start : start + self._batch])
        self._chances.clear()
        self._entries.clear()

    def _sum_chances(self, chances: list[tuple[Outcome, float]]) -> None:
        outcomes = [outcome for outcome, _ in chances]
        weights = np.array([weight for _, weight in chances])
        flags = np.array([examined.flags for examined in outcomes])
        deficits = np.array([examined.deficit_mw for examined in outcomes])
        by_level = np.outer(weights, self._demand.chances)
        lacking = flags[:, :, -1]

        # The axes: o is the outcome, l the load level, and v the load or the flag.
        mean_mw = np.einsum("ol,olv->v", by_level, deficits)
        self.examined += float(weights.sum())
        self.probability += np.einsum("ol,olv->v", by_level, flags)
        self.mean_mw += mean_mw
        if self._has_minimum:
            self._charged_mw += weights @ [outcome.charged_mw for outcome in outcomes]
        else:
            self._charged_mw += mean_mw

        self._by_total[0.0] += float(by_level[~lacking].sum())
        totals = deficits.sum(axis=2)[lacking].round(9)
        for total, chance in zip(totals.tolist(), by_level[lacking].tolist(), strict=True):
            self._by_total[total] += chance

    def _sum_entries(self, entries: list[tuple[tuple[Outcome, ...], float]]) -> None:
        frequencies = np.array([frequency for _, frequency in entries])[:, None]

        def begun(flags: list[list[Any]]) -> Numbers:
            """An unknown frequency spoils only the sums that it enters."""
            stacked = np.array(flags)
            share = self._demand.chances @ (stacked[:, 0] & ~stacked[:, 1:].any(axis=1))
            return np.asarray(np.where(share > 0, frequencies * share, 0.0).sum(axis=0))

        rates = begun([[outcome.flags for outcome in outcomes] for outcomes, _ in entries])
        self.frequency += rates
        if self._has_minimum:
            rates = begun([[outcome.cuts for outcome in outcomes] for outcomes, _ in entries])
        self._cuts += rates[: self._loads]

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
