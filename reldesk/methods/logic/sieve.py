"""Throws out the triples that cannot be minimal, at the cost of one walk over the scheme.

Nearly every triple interrupts only targets that one or two of its states interrupt already. The full test of
minimality walks over the scheme for each part of a triple. But there are few pairs, and each is a part of hundreds
of triples, so the sieve settles each pair once and then looks it up. What it lets through gets the full test.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Table, bit_matrix, mask_of, masks_of, renumbered, rows_of, spread_out
from reldesk.methods.logic.ties import tie_choices
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.masks import without
from reldesk.switching.network import AUTOMATIC, MANUAL, ROOT, Partition
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets

_RUNS_AT_ONCE = 32
"""Each is a bit of one word."""
_ROWS_LET_THROUGH_AT_ONCE = 32_768
_MOST_WAITING = 16
"""Tables from far apart would make the full test walk over too much of the scheme."""


class Sieve:
    """Learns which targets each state and each pair *settles*: no triple that holds it is minimal for them.

    Those are the targets that its repairs cut off for long, and those that its faults interrupt however the ties
    stand. To know too few of them costs only time.
    """

    def __init__(self, events: Events, targets: Targets, restoration: Restoration) -> None:
        self._events = events
        self._targets = targets
        self._restoration = restoration
        repair_of = np.array([state.repair for state in events.states], np.intp)
        self._is_fault = repair_of != NOTHING
        self._as_repair = np.where(self._is_fault, repair_of, np.arange(len(repair_of)))

        self._sets = [0]
        """The distinct sets of settled targets, which are few. In a set, bit n stands for target n."""
        self._number_of_set = {0: 0}
        self._set_of_state = np.zeros(len(repair_of), np.intp)
        self._pairs = [np.empty((0, 3), np.intp)]
        """A row has the two states, and the number of their set."""

    def learn(self, table: Table) -> None:
        """Takes single states or pairs. All must come before the first triple."""
        numbers = self._numbered(self._settled(table), len(table))
        if table.shape[1] == 1:
            self._set_of_state[table[:, 0]] = numbers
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
        for ties in tie_choices(self._restoration, repairs).in_turns():
            lost = lost.shared_with(self._lost(table, AUTOMATIC, ties))
        return lost

    def _lost(self, table: Table, level: int, *ties: Table) -> Lost:
        columns = [masks_of(table), *map(masks_of, ties)]
        return self._targets.lost(Scenarios(self._events, len(table), columns).de_energised(level))

    def _numbered(self, lost: Lost, count: int) -> Table:
        """For each row, the number of the set of targets that it has lost."""
        packed = np.ascontiguousarray(np.packbits(bit_matrix(lost.masks, count), axis=0).T)
        _, first, distinct_of_row = np.unique(packed.view(f"V{packed.shape[1]}"), True, True)

        runs = _target_sets(lost)
        numbers = []
        for row in packed[first]:
            targets = sum(runs[run] for run in np.flatnonzero(np.unpackbits(row)).tolist())
            if targets not in self._number_of_set:
                self._number_of_set[targets] = len(self._sets)
                self._sets.append(targets)
            numbers.append(self._number_of_set[targets])
        return np.array(numbers, np.intp)[distinct_of_row.ravel()]

    def undecided(self, states: Iterable[int]) -> list[int]:
        """Leaves out a state that settles every target of its part of the scheme, as a fault on the only busbar does.

        It is the neighbour of everything there, and in no minimal triple.
        """
        network = self._events.network
        vertices_of = {state: self._vertices(state) for state in states}
        load_vertices = [network.load_vertex[load] for load in network.loads]
        watched = [[vertex] for vertex in load_vertices]
        watched += [[load_vertices[load] for load in rule.loads] for rule in self._targets.criteria]

        # Parts meet only behind their sources, and share no outage and no criterion.
        parts = Partition(len(network.parent))
        ends = [[edge.tail, edge.head] for edge in network.edges if ROOT not in (edge.tail, edge.head)]
        for together in (*ends, *vertices_of.values(), *watched):
            for vertex in together[1:]:
                parts.join(together[0], vertex)
        part_of = parts.labels()

        targets_of: dict[int, int] = {}
        for target, vertices in enumerate(watched):
            part = part_of[vertices[0]]
            targets_of[part] = targets_of.get(part, 0) | 1 << target

        def is_undecided(state: int) -> bool:
            settled = self._sets[self._set_of_state[state]]
            return any(without(targets_of.get(part_of[vertex], 0), settled) for vertex in vertices_of[state][:1])

        return list(filter(is_undecided, vertices_of))

    def _vertices(self, place: int) -> list[int]:
        """Where a state and its repair change anything."""
        vertices = []
        for state in (self._events.states[place], self._events.states[self._as_repair[place]]):
            vertices += [vertex for vertex, _ in state.faults]
            vertices += state.zones
            for element in state.opened + state.removed + state.to_close + state.to_open:
                vertices += [edge.head for edge in self._events.network.edges_of.get(element, ())]
        return vertices

    def sifted(self, tables: Iterable[Table]) -> Iterator[Table]:
        """The triples that interrupt a target which none of their pairs settles. They are few, and wait for others."""
        waiting: list[Table] = []
        for table in tables:
            waiting.append(self._unsettled(table))
            if sum(map(len, waiting)) >= _ROWS_LET_THROUGH_AT_ONCE or len(waiting) >= _MOST_WAITING:
                yield from _together(waiting)
                waiting = []
        yield from _together(waiting)

    def _unsettled(self, table: Table) -> Table:
        is_fault = self._is_fault[table]
        has_fault = is_fault[:, 0] | is_fault[:, 1] | is_fault[:, 2]
        kept = [table[:0]]

        long = table.compress(~has_fault, axis=0)
        if len(long):
            kept.append(long[self._new_rows(long, self._lost(long, MANUAL))])

        short = table.compress(has_fault, axis=0)
        if len(short) and self._events.has_switching:
            # A row has at most two repairs: the greatest, and what is left of the sum.
            first, second, third = np.where(self._is_fault[short], NOTHING, short).T
            greatest = np.maximum(np.maximum(first, second), third)
            repairs = np.column_stack([first + second + third - greatest, greatest])
            rows, ties = tie_choices(self._restoration, repairs).written_out()
            with_ties = short.take(rows, axis=0)
            new_rows = self._new_rows(with_ties, self._lost(with_ties, AUTOMATIC, ties))
            kept.append(short[np.unique(rows[new_rows])])
        elif len(short):
            kept.append(short[self._new_rows(short, self._lost(short, AUTOMATIC))])
        return np.concatenate(kept)

    def _new_rows(self, table: Table, lost: Lost) -> Table:
        """Those that have lost a run of targets which no state or pair of theirs settles whole."""
        states, places = renumbered(table)
        numbers, set_of_state, set_of_pair = self._sets_among(states)
        columns = list(places.T)
        of_parts = [set_of_state[column] for column in columns]
        of_parts += [set_of_pair[one * len(states) + other] for one, other in combinations(columns, 2)]

        sets = [self._sets[number] for number in numbers.tolist()]
        runs = [(targets, mask) for targets, mask in zip(_target_sets(lost), lost.masks, strict=True) if mask]
        new = 0
        for start in range(0, len(runs), _RUNS_AT_ONCE):
            some_runs = runs[start : start + _RUNS_AT_ONCE]
            words = _runs_within(sets, [targets for targets, _ in some_runs])
            settled = reduce(np.bitwise_or, (words.take(of_part) for of_part in of_parts))
            for bit, (_, mask) in enumerate(some_runs):
                new |= without(mask, mask_of(settled & np.uint32(1 << bit) != 0))
        return rows_of(new, len(table))

    def _sets_among(self, states: Table) -> tuple[Table, Table, NDArray[np.int32]]:
        """The numbers of the sets that these states have; and the place among them for each state and each pair."""
        pairs = self._sorted_pairs
        starts = np.searchsorted(pairs[0], states)
        ones, found = spread_out(starts, np.searchsorted(pairs[0], states, "right") - starts)
        place_of = np.full(len(self._set_of_state), -1)
        place_of[states] = np.arange(len(states))
        others = place_of[pairs[1][found]]
        is_among = others >= 0
        ones = ones[is_among]
        others = others[is_among]

        # The empty set comes first, so a pair that is not known has it.
        numbers, places = renumbered(np.concatenate([[0], self._set_of_state[states], pairs[2][found[is_among]]]))
        set_of_pair = np.zeros(len(states) ** 2, np.int32)
        set_of_pair[ones * len(states) + others] = places[1 + len(states) :]
        set_of_pair[others * len(states) + ones] = places[1 + len(states) :]
        return numbers, places[1 : 1 + len(states)], set_of_pair

    @cached_property
    def _sorted_pairs(self) -> Table:
        """The columns of ``_pairs``, in the order of the first state."""
        pairs = np.concatenate(self._pairs)
        return np.ascontiguousarray(pairs[np.argsort(pairs[:, 0])].T)


def _target_sets(lost: Lost) -> list[int]:
    """The targets of each run."""
    return [(1 << end) - (1 << start) for start, end in zip(lost.starts, lost.starts[1:], strict=False)]


def _runs_within(sets: list[int], runs: list[int]) -> NDArray[np.uint32]:
    """For each set of targets, a word with a bit for each run that lies wholly within it."""
    words = [sum(1 << bit for bit, run in enumerate(runs) if run & targets == run) for targets in sets]
    return np.array(words, np.uint32)


def _together(tables: list[Table]) -> Iterator[Table]:
    if any(map(len, tables)):
        yield np.concatenate(tables)
