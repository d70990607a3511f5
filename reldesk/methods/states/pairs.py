"""The system's figures in the states of two outages that cannot affect each other. Their deficits add up."""

from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import spread_out
from reldesk.methods.states.combinations import batches, sums_by
from reldesk.methods.states.outcomes import Flags, Numbers, Places, Totals
from reldesk.methods.states.rows import NO_WORK, Candidates
from reldesk.methods.states.sums import Books
from reldesk.progress import Progress

_MOST_AT_ONCE = 100_000


class Singles(NamedTuple):
    """The aggregates of an island, and what the outage of each adds to the totals of the normal state."""

    aggregates: Places
    added: Totals
    counted_pairs: Places | None = None
    """Their pairs that are in the sums already, as sorted rows of two places in ``aggregates``. None if all are."""


class PairsApart:
    """Each pair that no island has counted. An aggregate is known by its place in the islands' lists, end to end."""

    def __init__(self, singles: list[Singles], normal: Totals, level_chances: Numbers, books: Books) -> None:
        self._normal = normal
        self._level_chances = level_chances
        self._books = books
        self._aggregates = np.concatenate([island.aggregates for island in singles])
        self._odds = books.chances.odds[self._aggregates]
        self._odds_by_rate = self._odds * books.chances.repair_rate[self._aggregates]

        # Outages with the same totals are alike to the system, whatever their island.
        added = Totals(*map(np.concatenate, zip(*(island.added for island in singles), strict=True)))
        _, examples, self._kind_of = np.unique(np.hstack(added), axis=0, return_index=True, return_inverse=True)
        self._kinds = added.rows(examples)

        # An aggregate is paired with those from its first partner on, but for the pairs that are counted.
        self._first_partner = np.arange(len(self._aggregates)) + 1
        counted = [np.zeros((0, 2), np.intp)]
        start = 0
        for island in singles:
            end = start + len(island.aggregates)
            if island.counted_pairs is None:
                self._first_partner[start:end] = end
            else:
                counted.append(start + island.counted_pairs)
            start = end
        self._counted = np.concatenate(counted).T.copy()

    def add_all(self, tick: Progress) -> None:
        count = len(self._aggregates)
        has_partners = self._first_partner < count
        for kind in np.unique(self._kind_of[has_partners]).tolist():
            alike = np.flatnonzero((self._kind_of == kind) & has_partners)
            first = self._normal.plus(self._kinds.rows(kind))
            both = self._kinds.plus(first)

            # By the second outage: the odds of the first ones that it is paired with, and those times their rates.
            sums = np.zeros((2, count))
            for batch in batches(len(alike), 1 + _MOST_AT_ONCE // count):
                tick(0.0)
                rows = alike[batch]
                is_pair = self._partners(rows)
                sums += np.array([self._odds[rows], self._odds_by_rate[rows]]) @ is_pair
                self._list(rows, is_pair, both)
            self._add(first, both, *(self._books.chances.all_up * sums))

    def _partners(self, rows: Places) -> Flags:
        """For each of these aggregates, which others it is paired with."""
        is_pair = np.arange(len(self._aggregates)) >= self._first_partner[rows, None]
        earlier, later = self._counted
        first = np.searchsorted(earlier, rows)
        row, counted = spread_out(first, np.searchsorted(earlier, rows, "right") - first)
        is_pair[row, later[counted]] = False
        return is_pair

    def _add(self, first: Totals, both: Totals, first_chance: Numbers, first_frequency: Numbers) -> None:
        """``both`` is by the kind of the second outage, and the first one's figures are by the second outage."""
        tally = self._books.tally
        probability = sums_by(self._kind_of, first_chance * self._odds)
        tally.add_to_system(both, probability)

        lacks = (both.lacking > 0) & (probability > 0)[:, None]
        second = self._kinds.plus(self._normal)
        tally.enter_system(sums_by(self._kind_of, first_frequency * self._odds), lacks & (second.lacking == 0))
        tally.enter_system(sums_by(self._kind_of, first_chance * self._odds_by_rate), lacks & (first.lacking == 0))

    def _list(self, rows: Places, is_pair: Flags, both: Totals) -> None:
        """Only the pairs that may be among the listed states are made into candidates."""
        chances = self._books.chances
        ranking = self._books.ranking
        has_deficit = both.lacking[self._kind_of, -1] > 0
        whole_mw = (both.deficit_mw @ self._level_chances)[self._kind_of]
        at_most = chances.all_up * (self._odds[rows].max() * self._odds)
        columns = np.flatnonzero(has_deficit & ranking.could_list(at_most, whole_mw))
        row, column = np.nonzero(is_pair[:, columns])
        ranking.with_deficit += int(np.count_nonzero(is_pair & has_deficit)) - len(row)
        if not len(row):
            return

        second = columns[column]
        out = np.sort(self._aggregates[np.column_stack([rows[row], second])], axis=1)
        chance = chances.probability(out)
        no_work = np.full(len(out), NO_WORK)
        peak_mw = both.deficit_mw[self._kind_of[second], -1]
        ranking.add(Candidates(out, no_work, chance, chance * chances.leaving(out), whole_mw[second], peak_mw))
