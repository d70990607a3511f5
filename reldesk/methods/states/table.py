"""The outcomes of an island's states. Many states have the same effect, so each outcome is kept once, by number."""

import math
from collections.abc import Sequence
from functools import cached_property
from hashlib import blake2b

import numpy as np

from reldesk.methods.states.bypasses import Bypasses
from reldesk.methods.states.combinations import all_of, batches, rank_of
from reldesk.methods.states.interplay import interplay_of
from reldesk.methods.states.islands import Island
from reldesk.methods.states.outcomes import Outcome, Places
from reldesk.methods.states.stored import Packed, StoredOutcomes, joined, packed
from reldesk.progress import Progress, part

NORMAL = 0
"""The number of the normal state's outcome."""
MOST_DURING_WORK = 2
"""Repairs that overlap planned work."""
_MOST_AT_ONCE = 20_000
_MANY_AGGREGATES = 60
"""With fewer, it is as quick to solve all the pairs."""


class OutcomeTable:
    """Solves states, and numbers their outcomes."""

    def __init__(self, island: Island, outages: Sequence[frozenset[int]]) -> None:
        self.island = island
        self._outages = outages
        self._number_of: dict[bytes, int] = {}
        """By the digest of its key. The keys themselves would take more room than the outcomes."""
        self._stacks: list[Packed] = []

    def __len__(self) -> int:
        return len(self._number_of)

    def numbers(self, states: Places, progress: Progress) -> Places:
        """Each row of ``states`` has the places of its outages."""
        if states.shape[1] < 2 or len(states) <= len(self._outages):
            return self._solved(self._outages, states, progress)
        simpler, kind_of = self.bypasses.to_solve(states)
        return self._solved(self.bypasses.outages, simpler, progress)[kind_of]

    @cached_property
    def bypasses(self) -> Bypasses:
        """They are worth finding only for more states than there are outages."""
        return self.island.bypasses(self._outages)

    def _solved(self, outages: Sequence[frozenset[int]], states: Places, progress: Progress) -> Places:
        numbers = np.zeros(len(states), np.intp)
        order = self.island.order_of(outages, states)
        for batch in batches(len(states), self.island.batch):
            within = part(progress, batch.start / len(states), min(1, batch.stop / len(states)))
            within(0)
            outcomes = self.island.outcomes(outages, states[order[batch]], within)

            known = len(self)
            numbers[order[batch]] = self._numbered(outcomes.each_key())
            found, first_rows = np.unique(numbers[order[batch]], return_index=True)
            new = first_rows[found >= known]
            self._stacks.append(packed(Outcome(outcomes.demand, outcomes.deficit_mw[new], outcomes.cut_off[new])))
        return numbers

    def _numbered(self, keys: list[bytes]) -> list[int]:
        number_of = {}
        for key in dict.fromkeys(keys):
            number_of[key] = self._number_of.setdefault(blake2b(key, digest_size=16).digest(), len(self))
        return [number_of[key] for key in keys]

    def outcomes(self) -> StoredOutcomes:
        self._stacks = [joined(self._stacks)]
        return StoredOutcomes(self.island.demand, self._stacks[0])


def outages_of(island: Island) -> list[frozenset[int]]:
    """The sets of arcs that go out together: that of each aggregate, and then the works' others."""
    graph = island.graph
    of_repairs = [island.own(graph.aggregates[place].arcs) for place in island.aggregates]
    of_works = dict.fromkeys(island.own(graph.works[place].arcs) for place in island.works)
    like_repairs = set(of_repairs)
    return of_repairs + [outage for outage in of_works if outage not in like_repairs]


class SolvedStates:
    """The outcome of every state of an island with up to ``order`` aggregates out, or fewer during planned work."""

    def __init__(self, island: Island, order: int, with_works: bool, progress: Progress) -> None:
        outages = outages_of(island)
        place_of = {outage: place for place, outage in enumerate(outages)}
        self._count = len(island.aggregates)
        works = [place_of[island.own(island.graph.works[work].arcs)] for work in island.works if with_works]
        work_outages, self.kind_of_work = np.unique(np.array(works, np.intp), return_inverse=True)
        """Works that take the same arcs away are of one kind."""

        self.states: list[Places] = []
        """By the number of aggregates out."""
        self._numbers: list[Places] = []
        self._during_work: list[Places] = []
        table = OutcomeTable(island, outages)
        self._solve(table, order, work_outages, progress)
        self.outcomes = table.outcomes()

    def _solve(self, table: OutcomeTable, order: int, work_outages: Places, progress: Progress) -> None:
        self.states = [all_of(self._count, size) for size in range(min(order, self._count) + 1)]
        during_work = self.states[: min(order, MOST_DURING_WORK + 1)] if len(work_outages) else []

        # Work that takes the arcs of an aggregate away leaves a state that is solved anyway.
        like_repairs = work_outages[work_outages < self._count]
        unlike_repairs = work_outages[work_outages >= self._count]
        to_solve = [*self.states, *(_with_each(states, unlike_repairs) for states in during_work)]
        ends = np.cumsum([0, *map(len, to_solve)]) / sum(map(len, to_solve))
        solved = [table.numbers(states, part(progress, *ends[turn : turn + 2])) for turn, states in enumerate(to_solve)]
        self._numbers = solved[: len(self.states)]

        for states, numbers in zip(during_work, solved[len(self.states) :], strict=True):
            of_unlike = numbers.reshape(len(states), len(unlike_repairs))
            self._during_work.append(np.hstack([self._with_one_more(states, like_repairs), of_unlike]))

    def _with_one_more(self, states: Places, aggregates: Places) -> Places:
        """By state and aggregate, the outcome with that one out too."""
        numbers = np.zeros((len(states), len(aggregates)), np.intp)
        for batch in batches(len(states), 1 + _MOST_AT_ONCE // (1 + len(aggregates))):
            numbers[batch] = self._some_with_one_more(states[batch], aggregates)
        return numbers

    def _some_with_one_more(self, states: Places, aggregates: Places) -> Places:
        numbers = np.repeat(self.numbers(states), len(aggregates))
        larger = _with_each(states, aggregates)
        is_new = (larger[:, :-1] != larger[:, -1:]).all(axis=1)
        if is_new.any():
            numbers[is_new] = self.numbers(np.sort(larger[is_new], axis=1))
        return numbers.reshape(len(states), len(aggregates))

    def numbers(self, states: Places) -> Places:
        return self._numbers[states.shape[1]][rank_of(states, self._count)]

    def singles(self) -> Places:
        """By aggregate, the outcome with that one out."""
        return self._numbers[1] if len(self._numbers) > 1 else np.zeros(0, np.intp)

    def planned(self) -> Places:
        """By work, the outcome with no repair going on."""
        return np.asarray(self._during_work[0][0, self.kind_of_work])

    def has_works(self, size: int) -> bool:
        """Whether planned work is laid over the states with so many aggregates out."""
        return size < len(self._during_work)

    def telling_works(self, size: int) -> int:
        """How many works change the outcome of a state with so many aggregates out, on average."""
        if not self.has_works(size):
            return 0
        tells = self._during_work[size] != self._numbers[size][:, None]
        return math.ceil(float(tells.mean(axis=0) @ np.bincount(self.kind_of_work)))

    def numbers_during_work(self, states: Places) -> Places:
        """By state and kind of work."""
        return self._during_work[states.shape[1]][rank_of(states, self._count)]


class SolvedWithInterplay(SolvedStates):
    """At order 2, without the pairs of outages that are apart (see ``interplay``).

    Work that is apart from a repair does not make it worse, so that state is given the repair's own outcome.
    """

    @staticmethod
    def suits(island: Island, order: int) -> bool:
        if order != 2 or len(island.aggregates) < _MANY_AGGREGATES or island.graph.is_dc:
            return False
        return not island.solved(frozenset()).outcome.flags.any()

    def _solve(self, table: OutcomeTable, order: int, work_outages: Places, progress: Progress) -> None:
        count = self._count
        interplay = interplay_of(table.island, table.bypasses, part(progress, 0, 0.5))
        nothing_out = all_of(count, 0)
        normal = table.numbers(nothing_out, part(progress, 0.5, 0.5))
        alone = table.numbers(all_of(len(interplay), 1), part(progress, 0.5, 0.5))
        pairs = np.argwhere(np.triu(interplay[:count], 1))
        numbers = table.numbers(pairs, part(progress, 0.5, 1))

        of_repairs = pairs[:, 1] < count
        self.states = [nothing_out, all_of(count, 1), pairs[of_repairs]]
        self._numbers = [normal, alone[:count], numbers[of_repairs]]
        self._pair_ranks = rank_of(self.states[2], count)
        self.is_apart = ~(interplay[:count, :count] | np.eye(count, dtype=bool))
        """By aggregate and aggregate."""

        if len(work_outages):
            with_other = np.repeat(alone[:, None], len(alone), axis=1)
            with_other[pairs[:, 0], pairs[:, 1]] = numbers
            with_other[pairs[:, 1], pairs[:, 0]] = numbers
            self._during_work = [alone[None, work_outages], with_other[:count, work_outages]]

    def numbers(self, states: Places) -> Places:
        if states.shape[1] < 2:
            return super().numbers(states)
        return self._numbers[2][np.searchsorted(self._pair_ranks, rank_of(states, self._count))]


def count_of_states(aggregates: int, kinds_of_work: int, order: int) -> int:
    counts = [math.comb(aggregates, size) for size in range(order + 1)]
    return sum(counts) + kinds_of_work * sum(counts[: min(order, MOST_DURING_WORK + 1)])


def _with_each(states: Places, outages: Places) -> Places:
    """Each state with each of the outages added, as a last column."""
    return np.column_stack([np.repeat(states, len(outages), axis=0), np.tile(outages, len(states))])
