"""The search at order 2 where the scheme is small, or is made of small separate parts.

There most states are neighbours, and every part of a combination is itself among the combinations. So all pairs are
tried at once, and the tests of minimality look their answers up. The rules are those of ``search.Search``.
Every load must have supply in the normal state, as the check of a scheme demands.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import (
    Batch,
    Table,
    columns_of,
    masks_of,
    masks_of_pairs,
    no_columns,
    with_demands_and_origins,
)
from reldesk.methods.logic.fault_table import ALONE, Backgrounds, FaultTable, Written
from reldesk.methods.logic.parts import SchemePart, separate_parts
from reldesk.methods.logic.target_sets import MOST_TARGETS, Sets, TargetSets, with_targets
from reldesk.progress import Progress
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.flooding import DeEnergised
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets

MOST_STATES = 500
"""In one part. A table grows as their square, and the search among neighbours need not."""
_MOST_STATES_TOGETHER = 300
"""Smaller parts share a table, as each walk costs something however few its rows."""
_NO_REPAIR = 0
"""The place of ``NOTHING`` among the repairs."""

Found = Iterator[tuple[Batch, Lost]]


def small_parts(events: Events, targets: Targets, restoration: Restoration, tick: Progress) -> list[SchemePart]:
    """The whole scheme, in parts that each fit a table; or none."""
    parts = _parts_with_few_states(events, targets)

    # A repair is in the table once for each way in which the ties may stand.
    for part in parts if events.has_switching else ():
        tick(0)
        repairs = [place for place in part.states if events.states[place].repair == NOTHING]
        if sum(len(restoration.choices(repair)) for repair in repairs) > MOST_STATES:
            return []
    return parts


def _parts_with_few_states(events: Events, targets: Targets) -> list[SchemePart]:
    whole = SchemePart(sorted({cause.state for cause in events.causes}), list(range(len(targets.ids))))
    if whole.states and _fits(whole, min(MOST_STATES, _MOST_STATES_TOGETHER)):
        return [whole]

    parts: list[SchemePart] = []
    for part in separate_parts(events, targets, whole.states):
        if not _fits(part, MOST_STATES):
            return []
        if parts and _fits(both := _joined(parts[-1], part), _MOST_STATES_TOGETHER):
            parts[-1] = both
        else:
            parts.append(part)
    return parts


def _fits(part: SchemePart, most_states: int) -> bool:
    return len(part.states) <= most_states and len(part.targets) <= MOST_TARGETS


def _joined(one: SchemePart, other: SchemePart) -> SchemePart:
    return SchemePart(one.states + other.states, sorted(one.targets + other.targets))


class _Ways(NamedTuple):
    """Each repair with each way in which the ties may stand for it. These are the first backgrounds of the table."""

    repairs: Table
    ties: Table
    starts: Table
    counts: Table
    """Both are by repair."""


class TabledSearch:
    """Finds the minimal cut sets of one part. Repairs and failures are known by their places in its own lists."""

    def __init__(self, events: Events, targets: Targets, restoration: Restoration, part: SchemePart) -> None:
        self._events = events
        self._targets = targets
        self._restoration = restoration
        self._sets = TargetSets(part.targets, len(targets.ids))

        self._failures = np.array([place for place in part.states if events.states[place].repair != NOTHING], np.intp)
        following = [events.states[place].repair for place in self._failures.tolist()]
        repairs = [place for place in part.states if events.states[place].repair == NOTHING]

        # What follows a transient fault is no outage of its own.
        self._repairs = np.array(list(dict.fromkeys([NOTHING, *repairs, *following])), np.intp)
        self._outage_count = 1 + len(repairs)
        """So many of ``_repairs`` are ``NOTHING`` and the outages."""
        place_of = {state: place for place, state in enumerate(self._repairs.tolist())}
        self._repair_of = np.array([place_of[state] for state in following], np.intp)
        """By failure."""
        self.momentary: list[tuple[Batch, Lost]] = []
        """What ``momentary.momentary_cuts`` would find. It is known once the search has run."""

    def run(self, progress: Progress) -> Found:
        """Batches, each with the targets for which its rows are minimal."""
        progress(0)
        yield from self._long_interruptions()
        if not len(self._failures):
            return

        progress(0.1)
        ways = self._ways
        backgrounds = Backgrounds(
            outages=np.concatenate([self._repairs[ways.repairs], self._failures]),
            ties=np.concatenate([ways.ties, np.full(len(self._failures), NOTHING)]),
            first_failure=len(ways.ties),
        )
        table = FaultTable(self._events, self._targets, self._sets, backgrounds, lambda: progress(0.4))

        progress(0.7)
        # Two failures are taken in one order only.
        is_outage = np.broadcast_to(ways.repairs < self._outage_count, (len(self._failures), len(ways.repairs)))
        is_wanted = np.hstack([is_outage, np.tri(len(self._failures), k=-1, dtype=bool)])
        for trials in table.interrupting():
            found = table.written_out(trials, is_wanted)
            is_alone = found.backgrounds == ALONE
            has_two_failures = found.backgrounds >= backgrounds.first_failure
            yield from self._single_failures(found.rows(np.flatnonzero(is_alone)))
            yield from self._during_repairs(found.rows(np.flatnonzero(~is_alone & ~has_two_failures)))
            yield from self._two_failures(found.rows(np.flatnonzero(has_two_failures)), table)
        progress(0.9)
        yield from self._following_single_failures(table)

    @cached_property
    def _long(self) -> Sets:
        """For each two repairs, the targets to which the staff cannot restore supply."""
        count = len(self._repairs)
        columns = masks_of_pairs(self._repairs.tolist())
        de_energised = Scenarios(self._events, count**2, columns).de_energised(MANUAL)
        return self._by_row(de_energised).reshape(count, count)

    def _by_row(self, de_energised: DeEnergised) -> Sets:
        return self._sets.by_row(self._targets.lost(de_energised), de_energised.every.bit_length())

    @cached_property
    def _ways(self) -> _Ways:
        choices = [[NOTHING]]
        for repair in self._repairs[1:].tolist():
            choices.append(self._restoration.choices(repair) if self._events.has_switching else [NOTHING])
        counts = np.array([len(of_repair) for of_repair in choices])
        ties = np.array([state for of_repair in choices for state in of_repair], np.intp)
        return _Ways(np.arange(len(counts)).repeat(counts), ties, np.cumsum(counts) - counts, counts)

    def _found(self, batch: Batch, sets: Sets) -> Found:
        rows = with_targets(sets)
        if len(rows):
            yield batch.rows(rows), self._sets.as_lost(sets[rows])

    def _long_interruptions(self) -> Found:
        outages = self._repairs[1 : self._outage_count]
        alone = self._long[_NO_REPAIR, 1 : self._outage_count]
        yield from self._found(Batch.of_outages(no_columns(len(outages)), outages[:, None]), alone)

        together = self._long[1 : self._outage_count, 1 : self._outage_count] & ~alone & ~alone[:, None]
        pairs = np.argwhere(np.triu(together != 0))
        batch = Batch.of_outages(no_columns(len(pairs)), outages[pairs])
        yield from self._found(batch, together[pairs[:, 0], pairs[:, 1]])

    def _single_failures(self, found: Written) -> Found:
        sets = found.sets & ~self._long[self._repair_of[found.failures], _NO_REPAIR]
        yield from self._found(self._batch([found.failures], found.demands), sets)

    def _during_repairs(self, found: Written) -> Found:
        ways = self._ways
        repairs = ways.repairs[found.backgrounds]
        sets = found.sets & ~self._long[self._repair_of[found.failures], repairs]

        # The ways in which the ties may stand are equally likely.
        batch = replace(
            self._batch([found.failures], found.demands),
            repairs=self._repairs[repairs, None],
            ties=ways.ties[found.backgrounds],
            share=1 / ways.counts[repairs],
        )
        yield from self._found(batch, sets)

    def _two_failures(self, found: Written, table: FaultTable) -> Found:
        ways = self._ways
        ones = found.failures
        others = found.backgrounds - len(ways.ties)
        sets = found.sets & ~self._long[self._repair_of[ones], self._repair_of[others]]

        # A repair lasts from the failure, so one fault during the repair of the other is a part of the pair too.
        for faults, repairs in ((ones, self._repair_of[others]), (others, self._repair_of[ones])):
            counts = ways.counts[repairs]
            for turn in range(counts.max(initial=0)):
                backgrounds = ways.starts[repairs] + turn % counts
                sets &= ~table.lost(table.cell_of[faults, backgrounds], found.demands)
        yield from self._found(self._batch([ones, others], found.demands), sets)

    def _following_single_failures(self, table: FaultTable) -> Found:
        """One walk tells whom a single failure interrupts for a moment, and which second device it calls on."""
        count = len(self._failures)
        failing = table.written_out(table.failing_alone(), np.ones((count, 1), bool))
        with_device = self._batch([failing.failures], failing.demands)

        # The first rows have each failure with every device working. The rest are those of the batch.
        failures = np.concatenate([np.arange(count), failing.failures])
        demands = np.concatenate([np.full(count, NOTHING), failing.demands])
        scenarios = Scenarios(self._events, len(failures), map(masks_of, (self._failures[failures], demands)))
        short = table.lost(table.cell_of[failures, ALONE], demands)
        ruled_out = short | self._long[self._repair_of[failures], _NO_REPAIR]

        if self._events.has_automation:
            in_dead_time = self._by_row(scenarios.de_energised_in_dead_time())
            momentary = in_dead_time & ~ruled_out
            self.momentary += self._found(self._batch([failures[:count]], demands[:count]), momentary[:count])
            self.momentary += self._found(with_device, momentary[count:] & ~in_dead_time[failing.failures])

        called = [(demand, mask >> count) for demand, mask in scenarios.demands()]
        with_two, origins = with_demands_and_origins(with_device, called)
        if len(with_two):
            columns = columns_of(with_two)
            worse = Scenarios(self._events, len(with_two), [*columns.faults, *columns.demands])
            sets = self._by_row(worse.de_energised(AUTOMATIC)) & ~ruled_out[count + origins]
            # The first device must matter too.
            yield from self._found(with_two, sets & ~table.lost(failing.cells[origins], with_two.demands[:, 1]))

    def _batch(self, failures: list[Table], demands: Table) -> Batch:
        """With no repair. Either every row has a failing device, or none has."""
        faults = self._failures[np.column_stack(failures)]
        batch = Batch.of_outages(faults, no_columns(len(faults)))
        return replace(batch, demands=demands[:, None]) if demands.any() else batch
