"""Throws out the triples that cannot be minimal, at the cost of one walk over the scheme.

Nearly every triple interrupts only targets that one or two of its states interrupt already. The full test of
minimality walks over the scheme for each part of a triple. But there are few pairs, and each is a part of hundreds
of triples, so the sieve looks up what they have settled. What it lets through gets the full test.
"""

from functools import reduce
from itertools import combinations

import numpy as np

from reldesk.methods.logic.batches import Table, bit_matrix, mask_of, masks_of, renumbered, rows_of, spread_out
from reldesk.methods.logic.settled import Settled
from reldesk.methods.logic.ties import Ties
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.masks import without
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets

_RUNS_AT_ONCE = 32
"""Each is a bit of one word."""


class Sieve:
    """Takes triples of states, or of groups of twins."""

    def __init__(self, events: Events, targets: Targets, ties: Ties, settled: Settled) -> None:
        self._events = events
        self._targets = targets
        self._ties = ties
        self._settled = settled
        self._is_fault = np.array([bool(state.faults) or state.repair != NOTHING for state in events.states])
        self._if_repair = np.where(self._is_fault, NOTHING, np.arange(len(events.states)))

    def prepare_ties(self, pairs: Table) -> None:
        """Finding the ties for two repairs is slow. Done beforehand, it lets the triples go at an even pace."""
        if self._events.has_switching:
            self._ties.choices(self._if_repair[pairs])

    def unsettled(self, table: Table) -> Table:
        """The triples that interrupt a target which none of their states and pairs settles."""
        is_fault = self._is_fault[table]
        has_fault = is_fault[:, 0] | is_fault[:, 1] | is_fault[:, 2]
        kept = [table[:0]]

        long = table.compress(~has_fault, axis=0)
        if len(long):
            kept.append(long[self._new_rows(long, self._lost(long, MANUAL))])

        short = table.compress(has_fault, axis=0)
        if len(short):
            kept.append(short[self._new_short_rows(short)])
        return np.concatenate(kept)

    def _new_short_rows(self, table: Table) -> Table:
        if not self._events.has_switching:
            return self._new_rows(table, self._lost(table, AUTOMATIC))

        # A row has at most two repairs: the greatest, and what is left of the sum.
        first, second, third = self._if_repair[table].T
        greatest = np.maximum(np.maximum(first, second), third)
        choices = self._ties.choices(np.array([first + second + third - greatest, greatest]).T)

        # Few rows have more than one way for the ties, and their further ways are added at the end.
        several = np.flatnonzero(choices.counts > 1)
        which, further = spread_out(choices.starts[several] + 1, choices.counts[several] - 1)
        rows = np.concatenate([np.arange(len(table)), several[which]])
        with_ties = np.concatenate([table, table[several[which]]])
        ties = choices.states[np.concatenate([choices.starts, further])]
        return np.unique(rows[self._new_rows(with_ties, self._lost(with_ties, AUTOMATIC, ties))])

    def _lost(self, table: Table, level: int, *ties: Table) -> Lost:
        scenarios = Scenarios(self._events, len(table), map(masks_of, (table, *ties)))
        return self._targets.lost(scenarios.de_energised(level))

    def _new_rows(self, table: Table, lost: Lost) -> Table:
        """Those that have lost a run of targets which no state or pair of theirs settles whole."""
        states, places = renumbered(table)
        among = self._settled.among(states)
        of_parts = [among.of_state[column] for column in places.T]
        of_parts += [among.of_pair[one * len(states) + other] for one, other in combinations(places.T, 2)]

        # For each set of targets and each run, whether the run lies wholly within the set.
        is_within = np.logical_and.reduceat(bit_matrix(among.sets, lost.starts[-1]), lost.starts[:-1], axis=1)
        runs = [run for run, mask in enumerate(lost.masks) if mask]
        new = 0
        for start in range(0, len(runs), _RUNS_AT_ONCE):
            some_runs = runs[start : start + _RUNS_AT_ONCE]
            run_bits = np.uint32(1) << np.arange(len(some_runs), dtype=np.uint32)
            words = is_within[:, some_runs] @ run_bits
            settled = reduce(np.bitwise_or, (words.take(of_part) for of_part in of_parts))
            for run, bit in zip(some_runs, run_bits, strict=True):
                new |= without(lost.masks[run], mask_of(settled & bit != 0))
        return rows_of(new, len(table))
