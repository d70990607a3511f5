"""How the ties stand during the repairs of each row of a table."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, renumbered, spread_out
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.restoration import Restoration

_KEY_STEP = 2**31
"""Two repairs make one key: the lesser times this, plus the greater."""
_MOST_KEYS = 100_000

Choices = tuple[int, ...]
"""The equally likely states of the switches during one repair."""


class PrescribedRestoration(Restoration):
    """The switching for some repairs is given, as it was found on a larger scheme of which this one is a part."""

    def __init__(self, events: Events, prescribed: Mapping[int, Choices]) -> None:
        super().__init__(events)
        self._known = {(repair,): list(choices) for repair, choices in prescribed.items()}


class TieChoices(NamedTuple):
    """The equally likely ways in which the ties may stand, for each row of a table of repairs."""

    states: Table
    starts: Table
    """Where the row's ways begin in ``states``."""
    counts: Table

    def written_out(self) -> tuple[Table, Table]:
        """For each way of each row: the row, and the state of the ties."""
        rows, picked = spread_out(self.starts, self.counts)
        return rows, self.states[picked]

    def in_turns(self) -> Iterator[Table]:
        """One way for every row at a time. A row with fewer ways than others goes round its own again."""
        for turn in range(self.counts.max()):
            yield self.states[self.starts + turn % self.counts]


class Ties:
    """The answers of ``Restoration`` in arrays. Millions of rows have only thousands of distinct repairs."""

    def __init__(self, restoration: Restoration) -> None:
        self.restoration = restoration
        self._start_afresh()

    def _start_afresh(self) -> None:
        """With no repair, no tie closes."""
        self._keys = np.zeros(1, np.int64)
        """In rising order. ``_known`` has a row for each."""
        self._known = TieChoices(np.array([NOTHING]), np.zeros(1, np.intp), np.ones(1, np.intp))

    def choices(self, repairs: Table) -> TieChoices:
        """A row has one repair or two, or ``NOTHING`` in place of either."""
        states, places = renumbered(repairs)
        lesser = np.minimum(places[:, 0], places[:, -1])
        greater = np.maximum(places[:, 0], places[:, -1])
        distinct, distinct_of_row = renumbered(lesser * len(states) + greater)
        lesser, greater = np.divmod(distinct, len(states))
        keys = states[lesser] * _KEY_STEP + states[greater]

        # In a large scheme the search has moved on, and the old keys only slow the adding of new ones.
        if len(self._keys) > _MOST_KEYS:
            self._start_afresh()
        self._add(keys[self._keys.take(np.searchsorted(self._keys, keys), mode="clip") != keys])

        found = np.searchsorted(self._keys, keys)
        known = self._known
        return TieChoices(known.states, known.starts[found][distinct_of_row], known.counts[found][distinct_of_row])

    def _add(self, keys: Table) -> None:
        if not len(keys):
            return
        ways = []
        for key in keys.tolist():
            repairs = set(divmod(key, _KEY_STEP)) - {NOTHING}
            ways.append(self.restoration.choices(*sorted(repairs)))

        known = self._known
        counts = np.array([len(of_key) for of_key in ways])
        starts = len(known.states) + np.cumsum(counts) - counts
        places = np.searchsorted(self._keys, keys)
        self._keys = np.insert(self._keys, places, keys)
        self._known = TieChoices(
            states=np.concatenate([known.states, [state for of_key in ways for state in of_key]]),
            starts=np.insert(known.starts, places, starts),
            counts=np.insert(known.counts, places, counts),
        )
