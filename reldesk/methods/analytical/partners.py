"""Finds the states that have the same partners in the minimal cut sets.

A long feeder has thousands of cut sets for each load, and they fold into a few. So they stay in arrays until then.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from reldesk.methods.logic.batches import Table


class Partners:
    """States in groups. Each diagram is the cut sets of one mode, in tables with a cut set in each row."""

    def __init__(self, diagrams: Sequence[Sequence[Table]]) -> None:
        tables = [table for diagram in diagrams for table in _by_order(diagram)]
        self.groups = _groups(tables) if tables else []
        """In the order of their first states."""

        leaders = [group[0] for group in self.groups]
        state_count = 1 + max((group[-1] for group in self.groups), default=0)
        self._group_led_by = np.full(state_count, -1)
        self._group_led_by[leaders] = range(len(leaders))

    def cuts_of(self, diagram: Iterable[Table]) -> set[frozenset[int]]:
        """The cut sets in groups. Any state of a group can stand for another, so those of the first states are all."""
        cuts: set[frozenset[int]] = set()
        for table in diagram:
            groups = self._group_led_by[table]
            is_of_leaders = np.logical_and.reduce([column >= 0 for column in groups.T])
            cuts.update(map(frozenset, groups[is_of_leaders].tolist()))
        return cuts


def _by_order(tables: Iterable[Table]) -> list[Table]:
    """One table for each size of cut set."""
    of_order: dict[int, list[Table]] = defaultdict(list)
    for table in tables:
        if len(table):
            of_order[table.shape[1]].append(table)
    return [np.concatenate(alike) for alike in of_order.values()]


def _groups(tables: Sequence[Table]) -> list[list[int]]:
    # The rest of a cut set is a partner. Each has a number, and no two tables share one.
    members = []
    partners = []
    partner_count = 0
    for table in tables:
        rests = _numbered_rests(table)
        members.append(table.T.ravel())
        partners.append(rests + partner_count)
        partner_count += int(rests.max()) + 1

    # Sorted by the state and then by the partner, so that each state's partners are one stretch.
    keys = np.sort(np.concatenate(members).astype(np.int64) * partner_count + np.concatenate(partners))
    states = keys // partner_count
    in_order = keys - states * partner_count
    starts = [0, *(np.flatnonzero(np.diff(states)) + 1).tolist()]
    ends = [*starts[1:], len(keys)]

    groups: dict[bytes, list[int]] = defaultdict(list)
    for state, start, end in zip(states[starts].tolist(), starts, ends, strict=True):
        groups[in_order[start:end].tobytes()].append(state)
    return list(groups.values())


def _numbered_rests(table: Table) -> Table:
    """For each member, column by column, a number that stands for the other members of its cut set."""
    order = table.shape[1]
    rests = np.concatenate([np.delete(table, column, axis=1) for column in range(order)])
    if order > 2:
        rests.sort(axis=1)

    numbers = rests[:, 0]
    for column in rests.T[1:]:
        _, numbers = np.unique(numbers.astype(np.int64) * (int(column.max()) + 1) + column, return_inverse=True)
    return numbers
