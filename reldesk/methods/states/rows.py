"""The table of states: those with the most energy lost."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reldesk.methods.states.graph import Aggregate, CapacityGraph, Work
from reldesk.methods.states.islands import Solved, Solver
from reldesk.methods.states.outcomes import Flags, Numbers, Outcome, Places
from reldesk.model.project import HOURS_PER_YEAR

MOST_LISTED = 300
NO_WORK = -1


@dataclass(frozen=True)
class StateRow:
    """One state in the table of states. An unknown figure is NaN. Its flows are found only if they are asked for."""

    out: tuple[Aggregate, ...]
    work: Work | None
    probability: float
    frequency: float
    peak_deficit_mw: float
    """Of all the loads, at the highest load level."""
    solver: Solver = field(repr=False, compare=False)

    @cached_property
    def _solved(self) -> Solved:
        arcs_out = self.work.arcs if self.work else frozenset()
        return self.solver.solved(arcs_out.union(*(aggregate.arcs for aggregate in self.out)))

    @property
    def outcome(self) -> Outcome:
        return self._solved.outcome

    @property
    def limiters(self) -> tuple[str, ...]:
        return self._solved.limiters

    @property
    def duration_h(self) -> float:
        return HOURS_PER_YEAR * self.probability / self.frequency if self.frequency else math.nan

    @property
    def elements(self) -> tuple[str, ...]:
        return (
            *(label for aggregate in self.out for label in aggregate.elements),
            *(self.work.elements if self.work else ()),
        )


class Candidates(NamedTuple):
    """States with a deficit, as columns. Aggregates and works are places in the graph's lists."""

    out: Places
    work: Places
    probability: Numbers
    frequency: Numbers
    whole_mw: Numbers
    """The deficit of all the loads, as a mean over the load levels."""
    peak_mw: Numbers


class _Listed(NamedTuple):
    """A state with its rank. Of those that lose the same energy, the ones with fewer and earlier outages lead."""

    less_energy: float
    size: int
    out: list[int]
    turn_of_work: int
    row: StateRow


class Ranking:
    """Keeps the states that lose the most energy, and every single repair that leaves a deficit."""

    def __init__(self, graph: CapacityGraph, solver: Solver) -> None:
        self._graph = graph
        self._solver = solver
        self._listed: list[_Listed] = []
        self._singles: dict[int, StateRow] = {}
        self.with_deficit = 0
        """How many states have one, beside the normal state."""

        # Works on the same arcs stand together, and the state without work, at NO_WORK, comes last.
        first_alike: dict[frozenset[int], int] = {}
        firsts = [first_alike.setdefault(work.arcs, place) for place, work in enumerate(graph.works)]
        self._turn_of_work = np.argsort(np.argsort([*firsts, len(firsts)], kind="stable"))

    @property
    def _least_energy(self) -> float:
        return -self._listed[-1].less_energy if len(self._listed) == MOST_LISTED - 1 else 0.0

    def could_list(self, probability: Numbers, whole_mw: Numbers) -> Flags:
        return _energy(probability, whole_mw) >= self._least_energy

    def add(self, states: Candidates) -> None:
        self.with_deficit += len(states.out)
        size = states.out.shape[1]
        if size == 1:
            for place in np.flatnonzero(states.work == NO_WORK).tolist():
                self._singles[int(states.out[place, 0])] = self._row(states, place)

        energy = _energy(states.probability, states.whole_mw)
        least = self._least_energy
        if len(energy) > MOST_LISTED:
            least = max(least, np.partition(energy, -MOST_LISTED)[-MOST_LISTED])
        chosen = np.flatnonzero(energy >= least)
        turns = self._turn_of_work[states.work]
        chosen = chosen[np.lexsort([turns[chosen], *states.out[chosen].T[::-1], -energy[chosen]])]

        for place in chosen[:MOST_LISTED].tolist():
            out = states.out[place].tolist()
            self._listed.append(_Listed(-energy.item(place), size, out, turns.item(place), self._row(states, place)))
        self._listed = sorted(self._listed)[: MOST_LISTED - 1]

    def _row(self, states: Candidates, place: int) -> StateRow:
        out = tuple(self._graph.aggregates[member] for member in states.out[place].tolist())
        work = None if states.work[place] == NO_WORK else self._graph.works[states.work[place]]
        peak_mw = round(states.peak_mw.item(place), 9)
        return StateRow(out, work, states.probability.item(place), states.frequency.item(place), peak_mw, self._solver)

    @property
    def rows(self) -> list[StateRow]:
        """One place is left for the normal state."""
        return [listed.row for listed in self._listed]

    @property
    def singles(self) -> list[StateRow]:
        return [self._singles[aggregate] for aggregate in sorted(self._singles)]


def _energy(probability: Numbers, whole_mw: Numbers) -> Numbers:
    """In MW, as a mean over the year. Loads with no power rank by the probability alone."""
    return probability * (whole_mw + 1e-12)
