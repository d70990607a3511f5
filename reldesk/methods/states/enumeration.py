"""Goes through the states with up to so many aggregates out."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reldesk.i18n import CountPhrase
from reldesk.methods.states.chances import Chances, by_count_out
from reldesk.methods.states.combinations import after_each_repair
from reldesk.methods.states.durations import Durations
from reldesk.methods.states.feeder_sums import Feeder, FeederSums
from reldesk.methods.states.feeders import feeders_of
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.islands import Island, Solver, as_one_island, islands_of
from reldesk.methods.states.memory import check_room
from reldesk.methods.states.outcomes import Demand, Numbers, Outcome, Totals
from reldesk.methods.states.pairs import PairsApart, Singles
from reldesk.methods.states.rows import Ranking, StateRow
from reldesk.methods.states.sums import Books, IslandSums
from reldesk.methods.states.table import (
    MOST_DURING_WORK,
    NORMAL,
    OutcomeTable,
    SolvedStates,
    SolvedWithInterplay,
    count_of_states,
    outages_of,
)
from reldesk.methods.states.tally import Tally
from reldesk.model.problems import refusal
from reldesk.progress import Progress, part

_MOST_STATES = 3_000_000
_SOLVING = 0.6
"""Its share of an island's time."""


def state_count(graph: CapacityGraph, order: int) -> int:
    return count_of_states(len(graph.aggregates), len({work.arcs for work in graph.works}), order)


class Enumeration:
    """The states of up to ``order`` outages, each solved and added to the sums.

    One kind of planned work at a time is laid over the states of repairs, and is a state only where it tells.

    Up to order 2 the islands are solved apart. A state that spans two of them is a single outage in each, so its
    effect is known already. At order 2, so are the feeders of a large island; or else only those of its pairs of
    outages are solved that may act on each other.
    """

    def __init__(self, graph: CapacityGraph, demand: Demand, order: int, *, with_works: bool = True) -> None:
        self._graph = graph
        self._demand = demand
        self._with_works = with_works
        self.order = order
        self.islands = islands_of(graph, demand) if order <= 2 else [as_one_island(graph, demand)]
        self._solver = Solver(self.islands, demand)

        self._chances = Chances(graph)
        self.tally = Tally(demand)
        self.durations = Durations(graph.project, self._chances.repairs)
        self._ranking = Ranking(graph, self._solver)
        self._books = Books(self._chances, self.tally, self.durations, self._ranking)

        self._exactly, self.beyond_order = by_count_out(graph.aggregates, order)
        """The probability of each number of outages, and of more than the order."""

    def _size(self, island: Island) -> int:
        works = self._graph.works
        kinds_of_work = len({works[work].arcs for work in island.works}) if self._with_works else 0
        return count_of_states(len(island.aggregates), kinds_of_work, self.order)

    def _check_size(self, pieces: list[Island], tick: Progress) -> None:
        """Of the islands and the feeders that are to be solved."""
        sizes = [self._size(piece) for piece in pieces]
        if max(sizes) > _MOST_STATES:
            message = CountPhrase(
                "order {order} has {count} state here; choose a lower order",
                "order {order} has {count} states here; choose a lower order",
                sum(sizes),
                order=self.order,
            )
            raise refusal("limit", message)

        for piece in pieces:
            # Only work that is unlike every repair brings states of its own to solve.
            unlike_repairs = len(outages_of(piece)) - len(piece.aggregates) if self._with_works else 0
            check_room(piece, self.order, count_of_states(len(piece.aggregates), unlike_repairs, self.order), tick)

    @cached_property
    def _normal(self) -> StateRow:
        nothing_out = np.zeros((1, 0), np.intp)
        all_up = self._chances.all_up
        frequency = all_up * self._chances.leaving(nothing_out).item()
        peak_mw = round(float(self._solver.solved(frozenset()).outcome.deficit_mw[-1].sum()), 9)
        return StateRow((), None, all_up, frequency, peak_mw, self._solver)

    @property
    def rows(self) -> list[StateRow]:
        """The normal state, and then those with the most energy lost."""
        return [self._normal, *self._ranking.rows]

    @property
    def breaches(self) -> list[StateRow]:
        """The states of one outage or none that have a deficit."""
        return [self._normal] * self._normal.outcome.has_deficit + self._ranking.singles

    @property
    def with_deficit(self) -> int:
        return self._ranking.with_deficit

    def run(self, progress: Progress) -> float:
        """Gives a bound on the probability that is left unexamined."""
        tick = part(progress, 0, 0)
        feeders = [feeders_of(island, self._demand, tick) if self.order == 2 else [] for island in self.islands]
        pieces = [own or [island] for island, own in zip(self.islands, feeders, strict=True)]
        self._check_size([piece for own in pieces for piece in own], tick)

        normals = [island.solved(frozenset()).outcome.totals for island in self.islands]
        normal = Totals(*(np.sum(column, axis=0) for column in zip(*normals, strict=True)))
        self.tally.add_to_system(
            Totals(normal.deficit_mw[None], normal.lacking[None]), np.array([self._chances.all_up])
        )

        sizes = [sum(map(self._size, own)) for own in pieces]
        ends = np.cumsum([0, *sizes]) / sum(sizes)
        singles = []
        for turn, island in enumerate(self.islands):
            within = part(progress, *ends[turn : turn + 2].tolist())
            if feeders[turn]:
                singles.append(self._add_feeders(island, feeders[turn], normal, within))
            else:
                singles.append(self._add_island(island, normal.minus(normals[turn]), within))
        if self.order == 2:
            PairsApart(singles, normal, self._demand.chances, self._books).add_all(part(progress, 1, 1))

        planned = min(1.0, float(self._chances.work_probability.sum())) if self._with_works else 0.0
        without_works = sum(self._exactly[min(self.order, MOST_DURING_WORK + 1) :])
        return min(1.0, self.beyond_order + without_works * planned)

    def _add_island(self, island: Island, rest: Totals, progress: Progress) -> Singles:
        kind = SolvedWithInterplay if SolvedWithInterplay.suits(island, self.order) else SolvedStates
        solved = kind(island, self.order, self._with_works, part(progress, 0, _SOLVING))
        sums = IslandSums(island, solved.outcomes, self._books, rest)
        sums.add_all(solved, part(progress, _SOLVING, 1))
        sums.add_with_outages_elsewhere(solved, self.order)

        totals = solved.outcomes.totals
        added = totals.rows(solved.singles()).minus(totals.rows(NORMAL))
        if isinstance(solved, SolvedWithInterplay):
            sums.add_with_outages_apart(solved)
            return Singles(island.aggregates, added, counted_pairs=solved.states[2])
        return Singles(island.aggregates, added)

    def _add_feeders(self, island: Island, feeders: list[Island], normal: Totals, progress: Progress) -> Singles:
        ends = np.linspace(0, _SOLVING, len(feeders) + 1).tolist()
        solved = []
        for turn, feeder in enumerate(feeders):
            within = part(progress, *ends[turn : turn + 2])
            solved.append(Feeder(feeder, SolvedStates(feeder, self.order, self._with_works, within)))
        return FeederSums(island, solved, normal, self._books).add_all(part(progress, _SOLVING, 1))

    @cached_property
    def all_out(self) -> Outcome:
        """The outcome with every aggregate out."""
        return self._solver.solved(frozenset().union(*(aggregate.arcs for aggregate in self._graph.aggregates))).outcome

    @cached_property
    def _whole(self) -> Island:
        return self.islands[0] if len(self.islands) == 1 else as_one_island(self._graph, self._demand)

    def add_samples(self, samples: Sequence[Sequence[int]], weight: float, progress: Progress) -> Numbers:
        """Counts states beyond the order, each of which stands for that much probability. Gives their deficits."""
        by_size = defaultdict(list)
        for out in samples:
            by_size[len(out)].append(out)

        deficits_mw: list[float] = []
        for alike in by_size.values():
            within = part(progress, len(deficits_mw) / len(samples), (len(deficits_mw) + len(alike)) / len(samples))
            size = len(alike[0])
            check_room(self._whole, size, len(alike) * (size + 1), part(within, 0, 0))
            table = OutcomeTable(self._whole, [aggregate.arcs for aggregate in self._graph.aggregates])
            states = np.array(alike, np.intp)
            numbers = table.numbers(states, part(within, 0, 0.3))

            # A state with no deficit begins no interruption, so its repairs need no solving.
            lacking = np.flatnonzero(table.outcomes().has_deficit(numbers))
            repaired = np.tile(numbers, (states.shape[1], 1))
            fewer = np.concatenate(after_each_repair(states[lacking]))
            repaired[:, lacking] = table.numbers(fewer, part(within, 0.3, 1)).reshape(len(repaired), len(lacking))

            outcomes = table.outcomes()
            weights = np.full(len(states), weight)
            sums = IslandSums(self._whole, outcomes, self._books, None)
            sums.add_repairs(states, numbers, list(repaired), weights, weights)
            deficits_mw += (outcomes.totals.deficit_mw[numbers] @ self._demand.chances).tolist()
        return np.array(deficits_mw)
