"""The targets that a state or a pair *settles*: no triple that holds it is minimal for them.

Those are the targets that its repairs cut off for long, and those that its faults interrupt however the ties stand.
To know too few of them costs only time. In a set of targets, bit n stands for target n.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property, reduce
from itertools import pairwise
from operator import and_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Table, bit_matrix, mask_of, masks_of, renumbered, spread_out
from reldesk.methods.logic.parts import separate_parts
from reldesk.methods.logic.ties import Ties
from reldesk.methods.logic.twins import Twins
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.masks import without
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets


class Among(NamedTuple):
    """What a few states, and their pairs, settle."""

    sets: list[int]
    of_state: Table
    """Places in ``sets``."""
    of_pair: NDArray[np.int32]
    """The same: a square table, row after row."""


class Settled:
    """Learns what the single states settle, then the pairs, then the groups of twins; and after that tells it."""

    def __init__(self, events: Events, targets: Targets, ties: Ties) -> None:
        self._events = events
        self._targets = targets
        self._ties = ties
        repair_of = np.array([state.repair for state in events.states], np.intp)
        self._is_fault = repair_of != NOTHING
        self._as_repair = np.where(self._is_fault, repair_of, np.arange(len(repair_of)))

        self._sets = [0]
        """The distinct sets, which are few. Each is known by its number here."""
        self._number_of_set = {0: 0}
        self._of_state: dict[int, int] = {}
        self._pairs = [np.empty((0, 3), np.intp)]
        """A row has the two states, and the number of their set."""

    def learn(self, table: Table) -> None:
        """Takes a table of single states, or of pairs."""
        numbers = self._numbered(self._settled(table), len(table))
        if table.shape[1] == 1:
            self._of_state.update(zip(table[:, 0].tolist(), numbers.tolist(), strict=True))
        else:
            self._pairs.append(np.column_stack([table, numbers])[numbers != 0])

    def _settled(self, table: Table) -> Lost:
        repairs = self._as_repair[table]
        settled = self._lost(repairs, MANUAL).joined(self._short(table))
        if table.shape[1] == 2:
            # A repair lasts from the failure, so one fault during the repair of the other is a part of the pair too.
            settled = settled.joined(self._short(np.column_stack([table[:, 0], repairs[:, 1]])))
            settled = settled.joined(self._short(np.column_stack([repairs[:, 0], table[:, 1]])))
        return settled

    def _short(self, table: Table) -> Lost:
        """What the rows with a fault interrupt, however the ties stand."""
        is_fault = self._is_fault[table]
        has_fault = is_fault.any(axis=1)
        lost = Lost([0, len(self._targets.ids)], [mask_of(has_fault)])
        if not self._events.has_switching:
            return lost.shared_with(self._lost(table, AUTOMATIC))

        repairs = np.where(is_fault | ~has_fault[:, None], NOTHING, table)
        for ties in self._ties.choices(repairs).in_turns():
            lost = lost.shared_with(self._lost(np.column_stack([table, ties]), AUTOMATIC))
        return lost

    def _lost(self, table: Table, level: int) -> Lost:
        scenarios = Scenarios(self._events, len(table), [masks_of(column) for column in table.T])
        return self._targets.lost(scenarios.de_energised(level))

    def _numbered(self, lost: Lost, count: int) -> Table:
        """For each row, the number of the set of targets that it has lost."""
        packed = np.ascontiguousarray(np.packbits(bit_matrix(lost.masks, count), axis=0).T)
        _, first, distinct_of_row = np.unique(packed.view(f"V{packed.shape[1]}"), True, True)

        runs = [(1 << end) - (1 << start) for start, end in pairwise(lost.starts)]
        sets = [sum(runs[run] for run in np.flatnonzero(np.unpackbits(row)).tolist()) for row in packed[first]]
        return np.array([self._number(targets) for targets in sets], np.intp)[distinct_of_row.ravel()]

    def _number(self, targets: int) -> int:
        if targets not in self._number_of_set:
            self._number_of_set[targets] = len(self._sets)
            self._sets.append(targets)
        return self._number_of_set[targets]

    def _by_state(self, state: int) -> int:
        return self._sets[self._of_state[state]]

    def learn_groups(self, twins: Twins) -> None:
        """A group settles what each of its members does, and two groups what each pair of their members does."""
        group_of = twins.group_of.tolist()
        shared: dict[tuple[int, int], int] = {}
        seen: Counter[tuple[int, int]] = Counter()
        for table in self._pairs:
            for one, other, number in table.tolist():
                groups = (min(group_of[one], group_of[other]), max(group_of[one], group_of[other]))
                targets = self._sets[number] | self._by_state(one) | self._by_state(other)
                shared[groups] = shared.get(groups, targets) & targets
                seen[groups] += 1

        size_of = {group: len(members) for group, members in twins.members.items()}
        rows = [
            (one, other, self._number(targets))
            for (one, other), targets in shared.items()
            if one != other and 1 < seen[one, other] == size_of.get(one, 0) * size_of.get(other, 0)
        ]
        self._pairs.append(np.array(rows, np.intp).reshape(-1, 3))
        for group, members in twins.members.items():
            self._of_state[group] = self._number(reduce(and_, map(self._by_state, members)))

    def among(self, states: Table) -> Among:
        """The states are in rising order."""
        firsts, seconds, numbers = self._sorted_pairs
        starts = np.searchsorted(firsts, states)
        ones, found = spread_out(starts, np.searchsorted(firsts, states, "right") - starts)
        place_of = np.full(len(self._events.states), -1)
        place_of[states] = np.arange(len(states))
        others = place_of[seconds[found]]
        known = np.flatnonzero(others >= 0)

        # The empty set comes first, so a pair that is not known has it.
        of_states = [self._of_state[state] for state in states.tolist()]
        distinct, places = renumbered(np.concatenate([[0], of_states, numbers[found[known]]]))
        of_pair = np.zeros(len(states) ** 2, np.int32)
        of_pair[ones[known] * len(states) + others[known]] = places[1 + len(states) :]
        of_pair[others[known] * len(states) + ones[known]] = places[1 + len(states) :]
        return Among([self._sets[number] for number in distinct.tolist()], places[1 : 1 + len(states)], of_pair)

    @cached_property
    def _sorted_pairs(self) -> Table:
        """The columns of ``_pairs``, in the order of the first state."""
        pairs = np.concatenate(self._pairs)
        return np.ascontiguousarray(pairs[np.argsort(pairs[:, 0])].T)

    def undecided(self, states: Iterable[int]) -> list[int]:
        """Leaves out a state that settles every target of its part of the scheme, as a fault on the only busbar does.

        It is the neighbour of everything there, and in no minimal triple.
        """
        undecided = []
        for part in separate_parts(self._events, self._targets, states):
            targets = sum(1 << target for target in part.targets)
            undecided += [state for state in part.states if without(targets, self._by_state(state))]
        return undecided
