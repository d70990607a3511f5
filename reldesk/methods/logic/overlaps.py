"""How often, and for how long, the outages of a combination overlap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import astuple
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Batch, Table, spread_out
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
    frequency: Numbers
    hours: Numbers


class Weigher:
    def __init__(self, events: Events, causes: Sequence[Cause] | None = None) -> None:
        self._events = events
        self.causes = sorted(events.causes if causes is None else causes, key=lambda cause: cause.state)
        table = np.array([astuple(cause) for cause in self.causes], float).reshape(-1, 6).T
        self._outage, self._planned = table[1], table[2] == Mode.PLANNED
        self._rate, self._duration_h, self._hours = table[3:]
        self._sizes = np.bincount(table[0].astype(np.intp), minlength=len(events.states))
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._exponential = events.network.project.settings.planned_overlap == "exponential"
        self._fault_h: dict[Wait, Numbers] = {}

    def overlaps(self, batch: Batch) -> Iterator[Overlaps]:
        rows = np.arange(len(batch))
        causes: list[Table] = []
        for column in (*batch.faults.T, *batch.repairs.T):
            kept, added = spread_out(self._starts[column[rows]], self._sizes[column[rows]])
            rows, causes = rows[kept], [*(earlier[kept] for earlier in causes), added]
        possible = np.ones(len(rows), bool)
        fault_count = batch.faults.shape[1]
        for place, later in enumerate(causes[:fault_count]):
            for earlier in causes[:place]:
                possible &= self._outage[earlier] != self._outage[later]
        planned = [self._planned[column] for column in causes]
        planned_count = np.sum(planned, axis=0)
        factor, transfers = self._demand_factors(batch)

        for failed_transfers in np.flatnonzero(np.bincount(transfers)).tolist():
            suffix = "Q" * (batch.demands.shape[1] - failed_transfers) + "A" * failed_transfers
            alike = possible & (transfers[rows] == failed_transfers)
            for work in (None, *range(fault_count, len(causes))):
                fits = planned_count == 0 if work is None else planned[work] & (planned_count == 1)
                chosen = np.flatnonzero(alike & fits)
                if not len(chosen):
                    continue
                forced = [column[chosen] for place, column in enumerate(causes) if place != work]
                if work is None:
                    members, (frequency, hours) = forced, self._forced(forced)
                else:
                    members = [*forced, causes[work][chosen]]
                    frequency, hours = self._during_planned(forced, members[-1], fault_count)
                if batch.wait != NO_WAIT:
                    hours = frequency * self._waited_h(forced, batch.wait, fault_count, members[len(forced) :])
                code = "S" * fault_count + "R" * (len(forced) - fault_count) + "P" * (work is not None) + suffix
                weight = factor[rows[chosen]]
                yield Overlaps(code, rows[chosen], members, frequency * weight, hours * weight)

    def _waited_h(self, forced: list[Table], wait: Wait, fault_count: int, work: list[Table]) -> Numbers:
        """How long the outages overlap, 1/Σ(1/T), where each fault lasts until the ties bring supply."""
        if wait not in self._fault_h:
            durations = [wait.duration_h(one.duration_h, self._events.longest_h(one)) for one in self.causes]
            self._fault_h[wait] = np.array(durations)
        faults_h = [self._fault_h[wait][column] for column in forced[:fault_count]]
        others_h = [self._duration_h[column] for column in (*forced[fault_count:], *work)]
        with np.errstate(divide="ignore"):
            return np.asarray(1 / sum(1 / duration_h for duration_h in (*faults_h, *others_h)))

    def _demand_factors(self, batch: Batch) -> tuple[Numbers, Table]:
        """For each row, the chance of its failures on demand and its ties, and how many transfers fail."""
        factor, transfers = batch.share, np.zeros(len(batch), np.intp)
        for column in batch.demands.T:
            places, inverse = np.unique(column, return_inverse=True)
            states = places.tolist()
            factor = factor * np.array([self._events.demand_probability(place) for place in states])[inverse]
            transfers += np.array([self._events.states[place].stuck == NO_ELEMENT for place in states])[inverse]
        return factor, transfers

    def _forced(self, causes: list[Table]) -> tuple[Numbers, Numbers]:
        frequency, hours = self._rate[causes[0]], self._hours[causes[0]]
        for other in causes[1:]:
            frequency = (frequency * self._hours[other] + self._rate[other] * hours) / HOURS_PER_YEAR
            hours = hours * self._hours[other] / HOURS_PER_YEAR
        return frequency, hours

    def _during_planned(self, forced: list[Table], work: Table, fault_count: int) -> tuple[Numbers, Numbers]:
        """Planned work never begins during a repair, so every forced outage begins within it."""
        if not forced:
            return self._rate[work], self._hours[work]
        work_h = self._duration_h[work]
        members = range(len(forced))

        def overlap_h(some: Sequence[int]) -> Numbers:
            """How long these last together, with the end of the work as one more way out."""
            with np.errstate(divide="ignore", invalid="ignore"):
                together_h = 1 / sum(1 / self._duration_h[forced[member]] for member in some)
                if self._exponential and min(some) >= fault_count:
                    return np.asarray(together_h * -np.expm1(-work_h / together_h))
            return np.asarray(together_h * work_h / (together_h + work_h))

        def entries(some: Sequence[int]) -> Numbers:
            """How often, in a year of such work, the last of these begins."""
            if len(some) == 1:
                return np.asarray(self._rate[forced[some[0]]])
            frequency = np.zeros(len(work))
            for last in some:
                earlier = [member for member in some if member != last]
                frequency += self._rate[forced[last]] * entries(earlier) * overlap_h(earlier) / HOURS_PER_YEAR
            return frequency

        frequency = self._hours[work] / HOURS_PER_YEAR * entries(members)
        return frequency, frequency * overlap_h(members)
