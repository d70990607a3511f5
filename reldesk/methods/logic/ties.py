"""How the ties stand during the repairs of each row of a table."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, renumbered, spread_out
from reldesk.switching.events import NOTHING
from reldesk.switching.restoration import Restoration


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


def tie_choices(restoration: Restoration, repairs: Table) -> TieChoices:
    """A row has one repair or two, or ``NOTHING`` in place of one. Each distinct row is looked up only once."""
    states, places = renumbered(repairs)
    lesser = np.minimum(places[:, 0], places[:, -1])
    greater = np.maximum(places[:, 0], places[:, -1])
    keys, distinct_of_row = renumbered(lesser * len(states) + greater)

    firsts = states[keys // len(states)].tolist()
    seconds = states[keys % len(states)].tolist()
    choices = []
    for first, second in zip(firsts, seconds, strict=True):
        if second == NOTHING:
            choices.append([NOTHING])
        elif first in (NOTHING, second):
            choices.append(restoration.choices(second))
        else:
            choices.append(restoration.choices(first, second))

    ways = np.array([state for choice in choices for state in choice])
    counts = np.array([len(choice) for choice in choices])
    starts = np.cumsum(counts) - counts
    return TieChoices(ways, starts[distinct_of_row], counts[distinct_of_row])
