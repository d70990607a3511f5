"""Goes through the states with up to so many aggregates out."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reldesk.i18n import CountPhrase
from reldesk.methods.states.chances import Chances, by_count_out
from reldesk.methods.states.combinations import after_each_repair, batches
from reldesk.methods.states.durations import Durations
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.islands import Island, Solver, as_one_island, islands_of
from reldesk.methods.states.memory import check_room
from reldesk.methods.states.outcomes import Demand, Numbers, Outcome, Places, Totals
from reldesk.methods.states.rows import NO_WORK, Candidates, Ranking, StateRow
from reldesk.methods.states.sums import Books, IslandSums
from reldesk.methods.states.table import (
    MOST_DURING_WORK,
    NORMAL,
    OutcomeTable,
    SolvedStates,
    count_of_states,
    outages_of,
)
from reldesk.methods.states.tally import Tally
from reldesk.model.problems import refusal
from reldesk.progress import Progress, part

_MOST_STATES = 3_000_000
_MOST_PAIRS_AT_ONCE = 100_000
_SOLVING = 0.6
"""Its share of an island's time."""


class _Singles(NamedTuple):
    """Aggregates of the graph, and what the outage of each adds to the totals of the normal state."""

    aggregates: Places
    added: Totals


def state_count(graph: CapacityGraph, order: int) -> int:
    return count_of_states(len(graph.aggregates), len({work.arcs for work in graph.works}), order)


class Enumeration:
    """The states of up to ``order`` outages, each solved and added to the sums.

    One kind of planned work at a time is laid over the states of repairs, and is a state only where it tells.

    Up to order 2 the islands are solved apart. A state that spans two of them is a single outage in each, so its
    effect is known already.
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

        self._sizes = []
        for island in self.islands:
            kinds_of_work = len({graph.works[work].arcs for work in island.works}) if with_works else 0
            self._sizes.append(count_of_states(len(island.aggregates), kinds_of_work, order))
        if max(self._sizes) > _MOST_STATES:
            message = CountPhrase(
                "order {order} has {count} state here; choose a lower order",
                "order {order} has {count} states here; choose a lower order",
                sum(self._sizes),
                order=order,
            )
            raise refusal("limit", message)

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
        for island in self.islands:
            # Only work that is unlike every repair brings states of its own to solve.
            unlike_repairs = len(outages_of(island)) - len(island.aggregates) if self._with_works else 0
            to_solve = count_of_states(len(island.aggregates), unlike_repairs, self.order)
            check_room(island, self.order, to_solve, lambda _: progress(0.0))

        normals = [island.solved(frozenset()).outcome.totals for island in self.islands]
        normal = Totals(*(np.sum(column, axis=0) for column in zip(*normals, strict=True)))
        self.tally.add_to_system(
            Totals(normal.deficit_mw[None], normal.lacking[None]), np.array([self._chances.all_up])
        )

        ends = np.cumsum([0, *self._sizes]) / sum(self._sizes)
        singles = []
        for turn, island in enumerate(self.islands):
            within = part(progress, *ends[turn : turn + 2].tolist())
            singles.append(self._add_island(island, normal.minus(normals[turn]), within))
        if self.order == 2:
            self._add_pairs_across(singles, normal, lambda _: progress(1.0))

        planned = min(1.0, float(self._chances.work_probability.sum())) if self._with_works else 0.0
        without_works = sum(self._exactly[min(self.order, MOST_DURING_WORK + 1) :])
        return min(1.0, self.beyond_order + without_works * planned)

    def _add_island(self, island: Island, rest: Totals, progress: Progress) -> _Singles:
        solved = SolvedStates(island, self.order, self._with_works, part(progress, 0, _SOLVING))
        sums = IslandSums(island, solved.outcomes, self._books, rest)
        sums.add_all(solved, part(progress, _SOLVING, 1))

        # The odds of exactly one outage in the other islands, and of exactly two.
        odds = np.delete(self._chances.odds, island.aggregates)
        elsewhere = [float(odds.sum()), float(odds[1:] @ np.cumsum(odds)[:-1])]
        for size, states in enumerate(solved.states[: self.order] if len(odds) else []):
            chance = self._chances.probability(island.aggregates[states]) * sum(elsewhere[: self.order - size])
            repaired = [solved.numbers(fewer) for fewer in after_each_repair(states)]
            sums.add_to_own_targets(states, solved.numbers(states), repaired, chance)

        numbers = solved.numbers(solved.states[1]) if len(solved.states) > 1 else np.zeros(0, np.intp)
        added = solved.outcomes.totals.rows(numbers).minus(solved.outcomes.totals.rows(NORMAL))
        return _Singles(island.aggregates, added)

    def _add_pairs_across(self, singles: list[_Singles], normal: Totals, tick: Progress) -> None:
        """The system's figures in the states with an outage in each of two islands. Their deficits add up."""
        chances = self._chances
        aggregates = np.concatenate([island.aggregates for island in singles])
        added = Totals(*map(np.concatenate, zip(*(island.added for island in singles), strict=True)))

        # Outages with the same totals are alike to the system, whatever their island.
        _, examples, kind_of = np.unique(np.hstack(added), axis=0, return_index=True, return_inverse=True)
        kinds = added.rows(examples)
        odds = chances.odds[aggregates]
        end = 0
        for island in singles[:-1]:
            own = slice(end, end + len(island.aggregates))
            end = own.stop
            later_odds = np.bincount(kind_of[end:], odds[end:], len(examples))
            later_rate = np.bincount(kind_of[end:], (odds * chances.repair_rate[aggregates])[end:], len(examples))
            for kind in np.unique(kind_of[own]).tolist():
                tick(0.0)
                alike = island.aggregates[kind_of[own] == kind]
                probability = chances.all_up * chances.odds[alike].sum()
                rate = chances.all_up * chances.odds[alike] @ chances.repair_rate[alike]
                first = normal.plus(kinds.rows(kind))
                both = kinds.plus(first)
                self.tally.add_to_system(both, probability * later_odds)

                lacks = (both.lacking > 0) & (later_odds > 0)[:, None]
                self.tally.enter_system(rate * later_odds, lacks & (kinds.plus(normal).lacking == 0))
                self.tally.enter_system(probability * later_rate, lacks & (first.lacking == 0))
            self._list_pairs(island, _Singles(aggregates[end:], added.rows(slice(end, None))), normal)

    def _list_pairs(self, first: _Singles, second: _Singles, normal: Totals) -> None:
        """Each outage of the first with each of the second. Only the likeliest to be listed are made into rows."""
        chances = self._chances
        first_totals = first.added.plus(normal)
        first_mw = first_totals.deficit_mw @ self._demand.chances
        second_mw = second.added.deficit_mw @ self._demand.chances
        for batch in batches(len(first_mw), 1 + _MOST_PAIRS_AT_ONCE // (1 + len(second_mw))):
            has_deficit = np.add.outer(first_totals.lacking[batch, -1], second.added.lacking[:, -1]) > 0
            whole_mw = np.add.outer(first_mw[batch], second_mw)
            probability = chances.all_up * np.outer(
                chances.odds[first.aggregates[batch]], chances.odds[second.aggregates]
            )
            row, column = np.nonzero(has_deficit & self._ranking.could_list(probability, whole_mw))
            self._ranking.with_deficit += int(np.count_nonzero(has_deficit)) - len(row)

            out = np.sort(np.column_stack([first.aggregates[batch][row], second.aggregates[column]]), axis=1)
            chance = probability[row, column]
            no_work = np.full(len(out), NO_WORK)
            frequency = chance * chances.leaving(out)
            peak_mw = first_totals.deficit_mw[batch, -1][row] + second.added.deficit_mw[column, -1]
            self._ranking.add(Candidates(out, no_work, chance, frequency, whole_mw[row, column], peak_mw))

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
