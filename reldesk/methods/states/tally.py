"""Sums over states, and the indices that follow from them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from msgspec.structs import replace

from reldesk.methods.indices import Part, Result, summarise
from reldesk.methods.states.outcomes import Demand, Numbers, Outcome
from reldesk.model.problems import Problem
from reldesk.model.project import HOURS_PER_YEAR, Project

_MOST_WAITING = 4000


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
        self.examined = 0.0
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
        levels = self._demand.chances
        for outcome, probability in self._chances.items():
            self.examined += probability
            self.probability += probability * (levels @ outcome.flags)
            self.mean_mw += probability * outcome.mean_mw
            self._charged_mw += probability * (outcome.charged_mw if self._has_minimum else outcome.mean_mw)
            totals = outcome.deficit_mw.sum(axis=1)
            lacking = np.flatnonzero(outcome.flags[:, -1])
            self._by_total[0.0] += probability * float(levels[~outcome.flags[:, -1]].sum())
            for total, chance in zip(totals[lacking].round(9).tolist(), levels[lacking].tolist(), strict=True):
                self._by_total[total] += probability * chance
        for (outcome, *before), frequency in self._entries.items():
            flags = outcome.flags
            for other in before:
                flags = flags & ~other.flags
            share = levels @ flags
            self.frequency += np.where(share > 0, frequency * share, 0.0)
            if self._has_minimum:
                share = levels @ np.logical_and.reduce([outcome.cuts, *(~other.cuts for other in before)])
            self._cuts += np.where(share[: self._loads] > 0, frequency * share[: self._loads], 0.0)
        self._chances.clear()
        self._entries.clear()

    def deficits(self) -> dict[str, float]:
        """By the whole deficit in MW, as ``%g`` writes it."""
        found: dict[str, float] = defaultdict(float)
        for total in sorted(self._by_total):
            if self._by_total[total] > 0:
                found[f"{total:g}"] += self._by_total[total]
        return dict(found)

    def result(self, project: Project, order: int | str, unexamined: float, remarks: Iterable[Problem]) -> Result:
        """A long interruption is one with no power at all; the energy counts partial deficits too."""
        ids = [load.id for load in project.loads] + [criterion.id for criterion in project.criteria]
        chance, frequency = np.clip(self.probability, 0, None), np.clip(self.frequency, 0, None)
        parts: list[Numbers] = [frequency, chance * HOURS_PER_YEAR, self.planned_frequency]
        table = np.column_stack([0 * chance, 0 * chance, *parts, self.planned_probability * HOURS_PER_YEAR])
        whole_mw = chance[: self._loads] * (self._demand.chances @ self._demand.power_mw)
        more, charged = ((own - whole_mw) * HOURS_PER_YEAR for own in (self.mean_mw, self._charged_mw))
        cuts = np.where(self._demand.has_minimum, self._cuts - frequency[: self._loads], 0.0)
        partial = list(zip(more.tolist(), cuts.tolist(), charged.tolist(), strict=True))
        result = summarise(project, "states", order, ids, table.tolist(), [{} for _ in ids], remarks, partial)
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
        system = {
            "deficit_probability": float(chance[-1]),
            "deficit_frequency": _known(frequency[-1]),
            "unexamined_probability": unexamined,
        }
        unknown: dict[str, Any] = {"short": Part(None, None)}
        unknown |= {"planned": Part(None, None), "damage_planned": None} if order == "all" else {}
        loads, criteria = (
            {k: replace(v, **unknown) for k, v in own.items()} for own in (result.loads, result.criteria)
        )
        return replace(result, loads=loads, criteria=criteria, details=details, further={"system": system})


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
