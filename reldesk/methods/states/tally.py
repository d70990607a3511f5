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

_MOST_WAITING, _BATCH_FIGURES = 4000, 100_000


class Tally:
    """Its arrays have a figure for each of ``Outcome.flags``."""

    def __init__(self, demand: Demand) -> None:
        self._demand, self._loads = demand, demand.power_mw.shape[1]
        size = 2 * self._loads + len(demand.criteria) + 1
        self.probability, self.frequency = np.zeros(size), np.zeros(size)
        self.planned_probability, self.planned_frequency = np.zeros(size), np.zeros(size)
        self.mean_mw, self.planned_mw = np.zeros(self._loads), np.zeros(self._loads)
        self._charged_mw, self._cuts = np.zeros(self._loads), np.zeros(self._loads)
        self._has_minimum = bool(demand.has_minimum.any())
        self.examined, self._batch = 0.0, 1 + _BATCH_FIGURES // demand.power_mw.size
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
        for start in range(0, len(chances := list(self._chances.items())), self._batch):
            self._sum_chances(chances[start : start + self._batch])
        entries = sorted(self._entries.items(), key=lambda entry: len(entry[0]))
        for _, group in groupby(entries, lambda entry: len(entry[0])):
            for start in range(0, len(alike := list(group)), self._batch):
                self._sum_entries(alike[start : start + self._batch])
        self._chances.clear()
        self._entries.clear()

    def _sum_chances(self, chances: list[tuple[Outcome, float]]) -> None:
        outcomes, weights = [outcome for outcome, _ in chances], np.array([weight for _, weight in chances])
        flags, deficits = np.array([o.flags for o in outcomes]), np.array([o.deficit_mw for o in outcomes])
        by_level, lacking = np.outer(weights, self._demand.chances), flags[:, :, -1]
        mean_mw = np.einsum("ol,olv->v", by_level, deficits)
        self.examined += float(weights.sum())
        self.probability += np.einsum("ol,olv->v", by_level, flags)
        self.mean_mw += mean_mw
        self._charged_mw += weights @ [outcome.charged_mw for outcome in outcomes] if self._has_minimum else mean_mw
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

        self.frequency += (rates := begun([[one.flags for one in outcomes] for outcomes, _ in entries]))
        if self._has_minimum:
            rates = begun([[one.cuts for one in outcomes] for outcomes, _ in entries])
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
        chance, frequency = np.clip(self.probability, 0, None), np.clip(self.frequency, 0, None)
        parts: list[Numbers] = [frequency, chance * HOURS_PER_YEAR, self.planned_frequency]
        table = np.column_stack([0 * chance, 0 * chance, *parts, self.planned_probability * HOURS_PER_YEAR])
        whole_mw = chance[: self._loads] * (self._demand.chances @ self._demand.power_mw)
        more, charged = ((own - whole_mw) * HOURS_PER_YEAR for own in (self.mean_mw, self._charged_mw))
        cuts = np.where(self._demand.has_minimum, self._cuts - frequency[: self._loads], 0.0)

        # A standby generator ends a partial deficit, too, once it has started.
        hours = chance * HOURS_PER_YEAR
        for place, load in enumerate(project.loads):
            row = len(ids) + place
            partial_h = hours[row] - hours[place]
            if load.standby_start_h is not None and partial_h > 0:
                until = durations.hours_up_to(row, partial_h, frequency[row])
                charged[place] *= until[durations.bounds_h.index(load.standby_start_h)] / partial_h

        hours_up_to = [durations.hours_up_to(row, float(hours[row]), float(frequency[row])) for row in range(len(ids))]
        partial = list(zip(more.tolist(), cuts.tolist(), charged.tolist(), strict=True))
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
        unknown: dict[str, Any] = {"short": Part(None, None)}
        unknown |= {"planned": Part(None, None), "damage_planned": None} if order == "all" else {}
        loads, criteria = (
            {k: replace(v, **unknown) for k, v in own.items()} for own in (result.loads, result.criteria)
        )
        return replace(result, loads=loads, criteria=criteria, details=details, further={"system": system})


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
