"""Adds the states of an island that is solved feeder by feeder, at order 2.

Each feeder counts its own loads and criteria. But one outage may act on many feeders, so the system's figures are
counted here, once for each state: what it lacks is the sum of what the feeders lack.
"""

from typing import NamedTuple

import numpy as np

from reldesk.methods.states.combinations import all_of, distinct, sums_by
from reldesk.methods.states.islands import Island
from reldesk.methods.states.outcomes import Flags, Numbers, Places, Totals
from reldesk.methods.states.pairs import Singles
from reldesk.methods.states.rows import NO_WORK, Candidates
from reldesk.methods.states.sums import Books, DuringWork, IslandSums
from reldesk.methods.states.table import NORMAL, SolvedStates
from reldesk.progress import Progress, part


class Feeder(NamedTuple):
    """A feeder with its solved states."""

    island: Island
    solved: SolvedStates

    def added(self, numbers: Places) -> Totals:
        """What these outcomes add to the totals of the normal state."""
        totals = self.solved.outcomes.totals
        return totals.rows(numbers).minus(totals.rows(NORMAL))

    def pairs_with_interplay(self) -> tuple[Places, Totals]:
        """The *interplay* of two outages is what they add together, less what each adds by itself."""
        pairs = all_of(len(self.island.aggregates), 2)
        both = self.added(self.solved.numbers(pairs) if len(pairs) else pairs[:, 0])
        alone = self.added(self.solved.singles())
        interplay = both.minus(alone.rows(pairs[:, 0])).minus(alone.rows(pairs[:, 1]))
        rows = np.flatnonzero(interplay.deficit_mw.any(axis=1) | interplay.lacking.any(axis=1))
        return pairs[rows], interplay.rows(rows)


class FeederSums:
    """Counts the states of one island while nothing is out in the others. ``normal`` is of the whole scheme."""

    def __init__(self, island: Island, feeders: list[Feeder], normal: Totals, books: Books) -> None:
        self._island = island
        self._feeders = feeders
        self._normal = normal
        self._books = books

        graph = island.graph
        self._by_repair = _zeros(len(graph.aggregates), normal)
        self._by_work = _zeros(len(graph.works), normal)
        """What each aggregate and each work of the graph adds to the normal totals by itself."""
        self._changed_by_work = np.zeros(len(graph.works), np.intp)
        """How many feeders' outcomes each work changes by itself."""
        for feeder in feeders:
            _add_at(self._by_repair, feeder.island.aggregates, feeder.added(feeder.solved.singles()))
            if feeder.solved.has_works(0):
                _add_at(self._by_work, feeder.island.works, feeder.added(feeder.solved.planned()))
                self._changed_by_work[feeder.island.works] += feeder.solved.planned() != NORMAL

    def add_all(self, progress: Progress) -> Singles:
        """All but the pairs of outages whose deficits merely add up."""
        during_work = []
        for turn, (feeder, tells) in enumerate(zip(self._feeders, self._telling_works(), strict=True)):
            sums = IslandSums(feeder.island, feeder.solved.outcomes, self._books, None, to_system=False)
            count = len(self._feeders)
            sums.add_all(feeder.solved, part(progress, turn / count, (turn + 1) / count), tells)
            sums.add_with_outages_elsewhere(feeder.solved, 2)
            during_work += sums.during_work

        self._add_planned()
        self._add_singles(during_work)
        pairs = self._add_pairs()
        aggregates = self._island.aggregates
        return Singles(aggregates, self._by_repair.rows(aggregates), np.searchsorted(aggregates, pairs))

    def _telling_works(self) -> list[Flags]:
        """For each feeder, by aggregate and work: whether the work changes that repair's outcome in any feeder.

        Where the aggregate is not part of a feeder, the work changes there what it would by itself.
        """
        shapes = [(len(feeder.island.aggregates), len(feeder.island.works)) for feeder in self._feeders]
        states = []
        further = []
        for feeder, shape in zip(self._feeders, shapes, strict=True):
            aggregates, works = np.meshgrid(feeder.island.aggregates, feeder.island.works, indexing="ij")
            states.append(np.column_stack([aggregates.ravel(), works.ravel()]))
            changes = np.zeros(shape, np.intp)
            if feeder.solved.has_works(1):
                solved = feeder.solved
                during_work = solved.numbers_during_work(solved.states[1])[:, solved.kind_of_work]
                changes += during_work != solved.singles()[:, None]
                changes -= solved.planned() != NORMAL
            further.append(changes.ravel())

        aggregates, works = np.concatenate(states).T
        _, state_of = distinct(aggregates, works)
        changed = self._changed_by_work[works] + sums_by(state_of, np.concatenate(further).astype(float))[state_of]
        by_feeder = np.split(changed > 0, np.cumsum([len(own) for own in states])[:-1])
        return [tells.reshape(shape) for tells, shape in zip(by_feeder, shapes, strict=True)]

    def _add_planned(self) -> None:
        """Planned work by itself is listed, but is no part of the system's figures."""
        chances = self._books.chances
        works = np.flatnonzero(self._changed_by_work)
        nothing_out = np.zeros((len(works), 0), np.intp)
        totals = self._by_work.rows(works).plus(self._normal)
        self._list(totals, nothing_out, works, chances.work_probability[works], chances.work_rate[works])

    def _add_singles(self, during_work: list[DuringWork]) -> None:
        """The time in which planned work makes an outage worse is counted there, and not here."""
        chances = self._books.chances
        aggregates = self._island.aggregates
        out = aggregates[:, None]
        chance = chances.probability(out)
        left = chance - self._add_during_work(during_work)[aggregates] if during_work else chance

        totals = self._with_one_out(aggregates)
        self._books.tally.add_to_system(totals, left)
        self._enter(chance * chances.repair_rate[aggregates], totals, self._normal)
        self._list(totals, out, np.full(len(out), NO_WORK), np.maximum(0.0, left), chance * chances.leaving(out))

    def _add_during_work(self, found: list[DuringWork]) -> Numbers:
        """The repairs that do more harm during a work than alone. Gives each aggregate's time in those."""
        states = np.concatenate([own.states for own in found])
        examples, state_of = distinct(*states.T)
        is_worse = sums_by(state_of, np.concatenate([own.is_worse for own in found]).astype(float)) > 0
        further = _sums_by(state_of, [own.further for own in found]).rows(np.flatnonzero(is_worse))
        interplay = _sums_by(state_of, [own.interplay for own in found]).rows(np.flatnonzero(is_worse))

        aggregates, works = states[examples[is_worse]].T
        out = aggregates[:, None]
        probability, frequency = self._books.chances.during_work(out, works)
        alone = self._with_one_out(aggregates)
        by_work = self._by_work.rows(works)
        unplanned = alone.plus(further)
        self._books.tally.add_to_system(unplanned, probability)
        self._enter(frequency, unplanned, alone, by_work.plus(self._normal))
        self._list(alone.plus(by_work).plus(interplay), out, works, probability, frequency)
        return sums_by(aggregates, probability, len(self._island.graph.aggregates))

    def _add_pairs(self) -> Places:
        """Those whose effects do not merely add up in some feeder. Gives them, as rows of two aggregates."""
        states = []
        interplays = []
        for feeder in self._feeders:
            pairs, interplay = feeder.pairs_with_interplay()
            states.append(feeder.island.aggregates[pairs])
            interplays.append(interplay)
        examples, state_of = distinct(*np.concatenate(states).T)
        out: Places = np.concatenate(states)[examples]

        chances = self._books.chances
        chance = chances.probability(out)
        first, second = out.T
        totals = self._with_one_out(first).plus(self._by_repair.rows(second)).plus(_sums_by(state_of, interplays))
        self._books.tally.add_to_system(totals, chance)
        self._enter(chance * chances.repair_rate[first], totals, self._with_one_out(second))
        self._enter(chance * chances.repair_rate[second], totals, self._with_one_out(first))
        self._list(totals, out, np.full(len(out), NO_WORK), chance, chance * chances.leaving(out))
        return out

    def _with_one_out(self, aggregates: Places) -> Totals:
        return self._by_repair.rows(aggregates).plus(self._normal)

    def _enter(self, frequency: Numbers, after: Totals, *before: Totals) -> None:
        """A deficit begins if none of the states that lead to this one has any."""
        begun = after.lacking > 0
        for earlier in before:
            begun &= earlier.lacking == 0
        self._books.tally.enter_system(frequency, begun)

    def _list(self, totals: Totals, out: Places, works: Places, probability: Numbers, frequency: Numbers) -> None:
        rows = np.flatnonzero(totals.lacking[:, -1] > 0)
        whole_mw = totals.deficit_mw[rows] @ self._island.demand.chances
        peak_mw = totals.deficit_mw[rows, -1]
        listed = Candidates(out[rows], works[rows], probability[rows], frequency[rows], whole_mw, peak_mw)
        self._books.ranking.add(listed)


def _zeros(count: int, like: Totals) -> Totals:
    levels = like.deficit_mw.shape[-1]
    return Totals(np.zeros((count, levels)), np.zeros((count, levels), np.intp))


def _add_at(sums: Totals, places: Places, totals: Totals) -> None:
    np.add.at(sums.deficit_mw, places, totals.deficit_mw)
    np.add.at(sums.lacking, places, totals.lacking)


def _sums_by(state_of: Places, by_feeder: list[Totals]) -> Totals:
    """The feeders' rows stand end to end, and ``state_of`` tells which state each belongs to."""
    sums = _zeros(state_of.max(initial=-1) + 1, by_feeder[0])
    _add_at(sums, state_of, Totals(*map(np.concatenate, zip(*by_feeder, strict=True))))
    return sums
