"""Gives each cut set of the logic method its class, and its frequency and hours by the overlap formulas."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reldesk.methods import overlap
from reldesk.methods.logic.batches import Batch, Table, each_choice
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.switching.events import NO_ELEMENT, Cause, Events, Mode
from reldesk.switching.transfers import NO_WAIT, Wait

Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Overlaps:
    """Cut sets of one class. An unknown figure is NaN."""

    code: str
    """A letter for each member: S fault, R repair, P planned outage, Q stuck device, A failed transfer."""
    rows: Table
    """The row of the batch that each comes from."""
    causes: list[Table]
    """A column for each S, R and P of the code, with places in ``Weigher.causes``."""
    frequency: Numbers
    hours: Numbers


@dataclass(frozen=True)
class _Members:
    """The outages of like cut sets, by the part that they play. Each column has places in ``Weigher.causes``."""

    faults: list[Table]
    repairs: list[Table]
    works: list[Table]
    """One column or none: planned outages never overlap each other."""

    @property
    def columns(self) -> list[Table]:
        return self.faults + self.repairs + self.works

    @property
    def code(self) -> str:
        return "S" * len(self.faults) + "R" * len(self.repairs) + "P" * len(self.works)


class Weigher:
    """Turns combinations of states into cut sets with their figures.

    A state has several causes (the repair and the planned outage of a line give the same one), and each choice of
    a cause for every state is a cut set.
    """

    def __init__(self, events: Events, causes: Sequence[Cause] | None = None) -> None:
        self._events = events
        self._is_exponential = events.network.project.settings.planned_overlap == "exponential"
        self._fault_h: dict[Wait, Numbers] = {}

        self.causes = sorted(events.causes if causes is None else causes, key=attrgetter("state"))
        self.outage_of: Table = self._column("outage", np.intp)
        self.mode_of: Table = self._column("mode", np.intp)
        self._is_planned: NDArray[np.bool_] = self.mode_of == Mode.PLANNED.value
        self._rate: Numbers = self._column("rate", float)
        self._duration_h: Numbers = self._column("duration_h", float)
        self._hours: Numbers = self._column("hours", float)
        self._share = self._hours / HOURS_PER_YEAR

        # The causes of one state stand together.
        states = self._column("state", np.intp)
        self._cause_count = np.bincount(states, minlength=len(events.states))
        self._first_cause = np.cumsum(self._cause_count) - self._cause_count

    def _column(self, field: str, kind: type) -> NDArray[Any]:
        """This field of every cause."""
        return np.fromiter(map(attrgetter(field), self.causes), kind, len(self.causes))

    def overlaps(self, batch: Batch) -> Iterator[Overlaps]:
        """The cut sets of the batch, a class at a time."""
        rows, causes = each_choice([*batch.faults.T, *batch.repairs.T], self._first_cause, self._cause_count)
        fault_count = batch.faults.shape[1]
        is_possible = self._are_of_different_outages(causes[:fault_count], len(rows))
        chances, failed_transfers = self._demand_chances(batch)

        for transfer_count in np.flatnonzero(np.bincount(failed_transfers)).tolist():
            stuck_count = batch.demands.shape[1] - transfer_count
            demand_code = "Q" * stuck_count + "A" * transfer_count
            is_taken = is_possible & (failed_transfers[rows] == transfer_count)

            for chosen, members in self._by_planned_member(causes, fault_count, is_taken):
                code = members.code + demand_code
                frequency, hours = self.figures(code, members.columns, batch.wait)

                # A device fails only when a fault calls on it, so its probability multiplies the fault's figures.
                chance = chances[rows[chosen]]
                yield Overlaps(code, rows[chosen], members.columns, frequency * chance, hours * chance)

    def figures(self, code: str, causes: list[Table], wait: Wait) -> tuple[Numbers, Numbers]:
        """Of cut sets of this class, if its devices were sure to fail. The columns need only broadcast."""
        fault_count = code.count("S")
        forced_count = fault_count + code.count("R")
        members = _Members(causes[:fault_count], causes[fault_count:forced_count], causes[forced_count:])
        frequency, hours = self._figures(members)
        if wait != NO_WAIT:
            hours = frequency * self._waited_h(members, wait)
        return frequency, hours

    def _are_of_different_outages(self, faults: list[Table], count: int) -> NDArray[np.bool_]:
        """An element cannot fail in two ways at once."""
        are_different = np.ones(count, bool)
        for place, later in enumerate(faults):
            for earlier in faults[:place]:
                are_different &= self.outage_of[earlier] != self.outage_of[later]
        return are_different

    def _demand_chances(self, batch: Batch) -> tuple[Numbers, Table]:
        """For each row, the chance of its failures on demand and its ties, and how many transfers fail."""
        chances = batch.share
        failed_transfers = np.zeros(len(batch), np.intp)
        for column in batch.demands.T:
            distinct, places = np.unique(column, return_inverse=True)
            states = distinct.tolist()
            probabilities = np.array([self._events.demand_probability(state) for state in states])
            is_transfer = np.array([self._events.states[state].stuck == NO_ELEMENT for state in states], bool)
            chances = chances * probabilities[places]
            failed_transfers[is_transfer[places]] += 1
        return chances, failed_transfers

    def _by_planned_member(
        self, causes: list[Table], fault_count: int, is_taken: NDArray[np.bool_]
    ) -> Iterator[tuple[Table, _Members]]:
        """The cut sets with no planned outage, then those with one in each column. Two are never planned together."""
        is_planned = [self._is_planned[column] for column in causes]
        planned_count = np.count_nonzero(is_planned, axis=0)

        chosen = np.flatnonzero(is_taken & (planned_count == 0))
        if len(chosen):
            columns = [column[chosen] for column in causes]
            yield chosen, _Members(columns[:fault_count], columns[fault_count:], works=[])

        for place in range(fault_count, len(causes)):
            chosen = np.flatnonzero(is_taken & is_planned[place] & (planned_count == 1))
            if len(chosen):
                columns = [column[chosen] for column in causes]
                work = columns.pop(place)
                yield chosen, _Members(columns[:fault_count], columns[fault_count:], works=[work])

    def _figures(self, members: _Members) -> tuple[Numbers, Numbers]:
        """The overlaps a year, and their hours."""
        if len(members.columns) == 1:
            (alone,) = members.columns
            return self._rate[alone], self._hours[alone]

        forced = [self._forced(column, ends_by_switching=True) for column in members.faults]
        forced += [self._forced(column, ends_by_switching=False) for column in members.repairs]
        if not members.works:
            return overlap.rate_of_repairs(forced), overlap.share_of_repairs(forced) * HOURS_PER_YEAR

        (planned,) = members.works
        work = overlap.Works(self._share[planned], self._duration_h[planned])
        with np.errstate(divide="ignore", invalid="ignore"):
            frequency = overlap.rate_during_work(forced, work, self._is_exponential)
            share = overlap.share_during_work(forced, work, self._is_exponential)
        return frequency, share * HOURS_PER_YEAR

    def _forced(self, causes: Table, ends_by_switching: bool) -> overlap.Repairs[Numbers]:
        return overlap.Repairs(self._rate[causes], self._share[causes], self._duration_h[causes], ends_by_switching)

    def _waited_h(self, members: _Members, wait: Wait) -> Numbers:
        """How long the outages overlap, where each fault lasts until the ties bring supply."""
        if wait not in self._fault_h:
            waits_h = [wait.duration_h(cause.duration_h, self._events.longest_h(cause)) for cause in self.causes]
            self._fault_h[wait] = np.array(waits_h)

        durations_h = [self._fault_h[wait][column] for column in members.faults]
        durations_h += [self._duration_h[column] for column in members.repairs + members.works]
        with np.errstate(divide="ignore"):
            return overlap.duration_together(durations_h)
