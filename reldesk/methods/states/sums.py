"""Adds an island's solved states to the sums. States with the same effect are summed first, and added as one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.states.chances import Chances
from reldesk.methods.states.combinations import after_each_repair, batches, distinct, sums_by
from reldesk.methods.states.durations import Durations, Ending
from reldesk.methods.states.islands import Island
from reldesk.methods.states.outcomes import Flags, Numbers, Outcome, Places, Totals
from reldesk.methods.states.rows import NO_WORK, Candidates, Ranking
from reldesk.methods.states.stored import StoredOutcomes
from reldesk.methods.states.table import NORMAL, SolvedStates, SolvedWithInterplay
from reldesk.methods.states.tally import Tally
from reldesk.progress import Progress, part

_MOST_AT_ONCE = 10_000
"""States, as plain numbers with no figure for each load."""


class Books(NamedTuple):
    """What all the islands of a scheme share."""

    chances: Chances
    tally: Tally
    durations: Durations
    ranking: Ranking


class DuringWork(NamedTuple):
    """Single repairs during planned work, and what they do to one feeder's totals."""

    states: Places
    """Rows of an aggregate and a work of the graph."""
    is_worse: Flags
    further: Totals
    """What is lacking and not by plan, less what the repair takes by itself."""
    interplay: Totals
    """What the repair and the work add together, less what each adds by itself."""


class IslandSums:
    """Counts the states of one island. ``rest`` is what the other islands lack in their normal state.

    A state is a row with the places of its aggregates in the island's list. An outcome is known by its number.
    A feeder's states are not counted ``to_system``, nor listed: see ``feeder_sums``, which reads ``during_work``.
    """

    def __init__(
        self, island: Island, outcomes: StoredOutcomes, books: Books, rest: Totals | None, *, to_system: bool = True
    ) -> None:
        self._island = island
        self._outcomes = outcomes
        self._books = books
        self._rest = rest
        self._to_system = to_system
        self.during_work: list[DuringWork] = []

        totals = outcomes.totals.plus(rest)
        self._has_deficit = totals.lacking[:, -1] > 0
        self._whole_mw = totals.deficit_mw @ island.demand.chances
        self._peak_mw = totals.deficit_mw[:, -1]

    def add_repairs(
        self, states: Places, numbers: Places, repaired: Sequence[Places], chance: Numbers, left: Numbers
    ) -> None:
        """``repaired`` are the outcomes after each repair, and ``left`` is the probability without planned work."""
        self._add_probabilities(numbers, left)
        self._add_entries(states, numbers, repaired, chance)
        self._add_durations(states, numbers, repaired, left)

    def add_with_outages_elsewhere(self, solved: SolvedStates, order: int) -> None:
        """Outages that are not the island's leave its targets as they are."""
        chances = self._books.chances
        odds = np.delete(chances.odds, self._island.aggregates)
        # The odds of exactly one such outage, and of exactly two.
        elsewhere = [float(odds.sum()), float(odds[1:] @ np.cumsum(odds)[:-1])]
        for size, states in enumerate(solved.states[:order] if len(odds) else []):
            chance = chances.probability(self._island.aggregates[states]) * sum(elsewhere[: order - size])
            repaired = [solved.numbers(fewer) for fewer in after_each_repair(states)]
            self._add_to_targets(states, solved.numbers(states), repaired, chance)

    def add_with_outages_apart(self, solved: SolvedWithInterplay) -> None:
        """So do those of the island's own that are apart from the one at hand."""
        chances = self._books.chances
        odds = chances.odds[self._island.aggregates]
        singles = solved.states[1]
        chance = chances.all_up * odds * np.einsum("ab,b->a", solved.is_apart, odds)
        self._add_to_targets(singles, solved.singles(), [np.full(len(singles), NORMAL)], chance)

    def _add_to_targets(self, states: Places, numbers: Places, repaired: Sequence[Places], chance: Numbers) -> None:
        """For states that the islands share, such as those with outages elsewhere too. The system counts them once."""
        self._add_probabilities(numbers, chance, to_system=False)
        self._add_entries(states, numbers, repaired, chance, to_system=False)
        self._add_durations(states, numbers, repaired, chance)

    def _add_probabilities(self, numbers: Places, probability: Numbers, *, to_system: bool = True) -> None:
        summed = sums_by(numbers, probability)
        present = np.flatnonzero(summed)
        for batch in batches(len(present), self._island.batch):
            outcomes = self._outcomes.rows(present[batch])
            self._books.tally.add_to_targets(outcomes, summed[present[batch]])
            if to_system and self._to_system:
                self._books.tally.add_to_system(outcomes.totals.plus(self._rest), summed[present[batch]])

    def _add_entries(
        self, states: Places, numbers: Places, repaired: Sequence[Places], chance: Numbers, *, to_system: bool = True
    ) -> None:
        """In the steady state, a failure leads into a state as often as its repair leads out of it."""
        repair_rate = self._books.chances.repair_rate[self._island.aggregates]
        for members, before in zip(states.T, repaired, strict=True):
            changes = np.flatnonzero(numbers != before)
            examples, kind_of = distinct(numbers[changes], before[changes])
            frequency = sums_by(kind_of, chance[changes] * repair_rate[members[changes]])
            for batch in batches(len(examples), self._island.batch):
                rows = changes[examples[batch]]
                with_it = self._outcomes.marks(numbers[rows])
                without_it = self._outcomes.marks(before[rows])
                self._enter(frequency[batch], with_it, without_it, to_system)
                if self._island.graph.is_dc:
                    # A line that comes back may close a loop, and so begin an overload.
                    self._enter(frequency[batch], without_it, with_it, to_system)

    def _enter(self, frequency: Numbers, after: Flags, before: Flags, to_system: bool = True) -> None:
        begun = after & ~before
        self._books.tally.enter_targets(self._island.demand, frequency, begun)
        if to_system and self._to_system:
            deficit_begins = begun[:, :, self._island.demand.flag_count - 1]
            if self._rest:
                deficit_begins = deficit_begins & (self._rest.lacking == 0)
            self._books.tally.enter_system(frequency, deficit_begins)

    def _add_durations(self, states: Places, numbers: Places, repaired: Sequence[Places], chance: Numbers) -> None:
        """Notes how long the interruptions last, if some load's damage depends on that."""
        if not self._books.durations.bounds_h:
            return
        flags = self._outcomes.flags
        repairs = self._books.chances.repairs_of_aggregate[self._island.aggregates][states]
        lacking = np.flatnonzero(self._outcomes.has_deficit(numbers))
        for batch in batches(len(lacking), self._island.batch):
            rows = lacking[batch]
            endings = [Ending(repairs[rows, place], flags(after[rows])) for place, after in enumerate(repaired)]
            self._books.durations.add(self._island.demand, flags(numbers[rows]), chance[rows], endings)

    def add_all(self, solved: SolvedStates, progress: Progress, tells: Flags | None = None) -> None:
        """Every state of the island, while nothing is out in the others.

        A feeder must be told, by aggregate and work, whether the work changes that repair's outcome in any feeder.
        """
        chances = self._books.chances
        costs = [1 + solved.telling_works(size) for size in range(len(solved.states))]
        whole = sum(len(states) * cost for states, cost in zip(solved.states, costs, strict=True))
        done = 0
        for size, of_size in enumerate(solved.states):
            for batch in batches(len(of_size), 1 + _MOST_AT_ONCE // costs[size]):
                states = of_size[batch]
                within = part(progress, done / whole, (done + len(states) * costs[size]) / whole)
                within(0)
                done += len(states) * costs[size]

                out = self._island.aggregates[states]
                numbers = solved.numbers(states)
                chance = chances.probability(out)

                # The time in which planned work makes the state worse is counted there, and not here.
                left = chance
                if solved.has_works(size) and size:
                    left = chance - self._add_during_works(solved, states, tells, within)
                elif solved.has_works(size):
                    self._add_planned(solved)

                repaired = [solved.numbers(fewer) for fewer in after_each_repair(states)]
                if not size:
                    self._add_to_targets(states, numbers, repaired, chance)
                else:
                    self.add_repairs(states, numbers, repaired, chance, left)
                    no_work = np.full(len(states), NO_WORK)
                    self._list(numbers, out, no_work, np.maximum(0.0, left), chance * chances.leaving(out))

    def _list(self, numbers: Places, out: Places, works: Places, probability: Numbers, frequency: Numbers) -> None:
        if not self._to_system:
            return
        rows = np.flatnonzero(self._has_deficit[numbers])
        whole_mw = self._whole_mw[numbers[rows]]
        peak_mw = self._peak_mw[numbers[rows]]
        listed = Candidates(out[rows], works[rows], probability[rows], frequency[rows], whole_mw, peak_mw)
        self._books.ranking.add(listed)

    def _add_planned(self, solved: SolvedStates) -> None:
        """Planned work by itself."""
        numbers = solved.planned()
        works = self._island.works[numbers != NORMAL]
        numbers = numbers[numbers != NORMAL]
        probability = self._books.chances.work_probability[works]
        rate = self._books.chances.work_rate[works]
        normal = self._outcomes.one(NORMAL)
        for batch in batches(len(works), self._island.batch):
            self._books.tally.add_planned(self._outcomes.rows(numbers[batch]), normal, probability[batch], rate[batch])
        self._list(numbers, np.zeros((len(works), 0), np.intp), works, probability, rate)

    def _add_during_works(
        self, solved: SolvedStates, states: Places, tells: Flags | None, progress: Progress
    ) -> Numbers:
        """Repairs during work count only if they then do more harm than alone. Gives each state's time in those."""
        chances = self._books.chances
        by_kind = solved.numbers_during_work(states)[:, solved.kind_of_work]
        planned = solved.planned()
        alone = solved.numbers(states)

        # Each row is a state with a work that changes its outcome.
        state, work = np.nonzero(by_kind != alone[:, None] if tells is None else tells[states[:, 0]])
        numbers = by_kind[state, work]
        kind = solved.kind_of_work[work]
        earlier = [solved.numbers_during_work(fewer)[state, kind] for fewer in after_each_repair(states)]
        alone = alone[state]
        planned = planned[work]
        out = self._island.aggregates[states[state]]
        works = self._island.works[work]
        probability, frequency = chances.during_work(out, works)

        examples, effect_of = distinct(planned, numbers, alone, *earlier)
        summed_probability = sums_by(effect_of, probability)
        summed_frequency = sums_by(effect_of, frequency)
        is_worse = np.zeros(len(examples), bool)
        marks = self._outcomes.marks
        totals = self._outcomes.totals
        unplanned_totals = totals.rows(numbers[examples])
        for batch in batches(len(examples), self._island.batch):
            progress(batch.start / len(examples))
            rows = examples[batch]
            unplanned = self._unplanned(numbers[rows], planned[rows])
            is_worse[batch] = unplanned.differs_from(self._outcomes.rows(alone[rows]))
            weights = np.where(is_worse[batch], summed_probability[batch], 0.0)
            self._books.tally.add_to_targets(unplanned, weights)
            unplanned_totals.deficit_mw[batch], unplanned_totals.lacking[batch] = unplanned.totals

            before = marks(alone[rows])
            for after_repair in earlier:
                before |= marks(after_repair[rows])
            self._enter(np.where(is_worse[batch], summed_frequency[batch], 0.0), unplanned.marks, before)

        if self._to_system:
            weights = np.where(is_worse, summed_probability, 0.0)
            self._books.tally.add_to_system(unplanned_totals.plus(self._rest), weights)
        else:
            further = unplanned_totals.rows(effect_of).minus(totals.rows(alone))
            by_each = totals.rows(alone).plus(totals.rows(planned)).minus(totals.rows(NORMAL))
            interplay = totals.rows(numbers).minus(by_each)
            self.during_work.append(DuringWork(np.column_stack([out, works]), is_worse[effect_of], further, interplay))

        counted = np.flatnonzero(is_worse[effect_of])
        for batch in batches(len(counted), self._island.batch) if self._books.durations.bounds_h else ():
            progress(1.0)
            rows = counted[batch]
            flags = self._outcomes.flags
            repairs = chances.repairs_of_aggregate[out[rows]]
            endings = [Ending(repairs[:, place], flags(after[rows])) for place, after in enumerate(earlier)]
            endings.append(Ending(chances.repairs_of_work[works[rows]], flags(alone[rows])))
            unplanned = self._unplanned(numbers[rows], planned[rows])
            self._books.durations.add(self._island.demand, unplanned.flags, probability[rows], endings)

        self._list(numbers[counted], out[counted], works[counted], probability[counted], frequency[counted])
        return sums_by(state[counted], probability[counted], len(states))

    def _unplanned(self, numbers: Places, planned: Places) -> Outcome:
        outcomes = self._outcomes.rows(numbers)
        if (planned == NORMAL).all():
            return outcomes
        return outcomes.beyond(self._outcomes.rows(planned), self._outcomes.one(NORMAL))
