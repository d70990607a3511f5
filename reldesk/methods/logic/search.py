"""Finds the minimal combinations of states that interrupt each target, a batch at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Enum, auto
from functools import partial
from itertools import combinations, product

import numpy as np

from reldesk.methods.logic.batches import (
    Batch,
    Columns,
    Table,
    by_wait,
    columns_of,
    compacted,
    lost_in_rows,
    masks_of,
    no_columns,
    repairs_after,
    with_demands_and_origins,
)
from reldesk.methods.logic.branches import Branches
from reldesk.methods.logic.candidates import MOST_IN_BATCH, Candidates
from reldesk.methods.logic.findings import recalled_or_found
from reldesk.methods.logic.momentary import momentary_cuts
from reldesk.methods.logic.parts import SchemePart
from reldesk.methods.logic.stand_ins import StandIns
from reldesk.methods.logic.tabled import TabledSearch, small_parts
from reldesk.methods.logic.ties import Choices, PrescribedRestoration, Ties
from reldesk.methods.logic.triples import up_to_triples
from reldesk.progress import Progress, part, silent
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.masks import Masks
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import Transfers


class Search:
    """Tries the candidate combinations on the switching model, and keeps the minimal ones.

    Repairs alone give a long interruption if the staff cannot restore supply. A combination with a fault gives a
    short one if the automation cannot, but the staff can. Either is minimal if no part of it does the same.
    """

    def __init__(
        self, events: Events, targets: Targets, order: int, prescribed: Mapping[int, Choices] | None = None
    ) -> None:
        """For the repairs in ``prescribed``, the ties stand as it says."""
        self._events = events
        self._targets = targets
        self._order = order
        self._prescribed = prescribed or {}
        self.restoration = PrescribedRestoration(events, self._prescribed)
        self._ties = Ties(self.restoration)
        self._transfers = Transfers(events, targets)
        self._tick: Callable[[], None] = partial(silent, 0)
        self._repair_of = np.array([state.repair for state in events.states], np.intp)
        self._stand_ins: StandIns | None = None
        self._momentary: list[tuple[Batch, Lost]] | None = None

    def run(self, progress: Progress) -> Iterator[tuple[Batch, Lost]]:
        """Batches, each with the targets for which its rows are minimal."""
        progress(0)
        question = (self._order, self._transfers.quick_times_h, tuple(self._prescribed.items()))
        return recalled_or_found(self._events, self.restoration, question, self._interrupting(progress))

    def momentary(self, progress: Progress) -> Iterator[tuple[Batch, Lost]]:
        """The momentary interruptions. After ``run`` they may be known already."""
        for batch, lost in momentary_cuts(self._events, self._targets, progress, self._momentary):
            if any(lost.masks):
                yield compacted(batch, lost)

    def _interrupting(self, progress: Progress) -> Iterator[tuple[Batch, Lost]]:
        parts = small_parts(self._events, self._targets, self.restoration, progress) if self._order == 2 else []
        for batch, lost in self._tabled(parts, progress) if parts else self._tried(progress):
            if any(lost.masks):
                yield compacted(batch, lost)

    def _tabled(self, parts: list[SchemePart], progress: Progress) -> Iterator[tuple[Batch, Lost]]:
        momentary = []
        for place, scheme_part in enumerate(parts):
            search = TabledSearch(self._events, self._targets, self.restoration, scheme_part)
            for batch, lost in search.run(part(progress, place / len(parts), (place + 1) / len(parts))):
                if batch.faults.size:
                    yield from by_wait(self._events, self._transfers, batch, lost)
                else:
                    yield batch, lost
            momentary += search.momentary
        self._momentary = momentary

    def _tried(self, progress: Progress) -> Iterator[tuple[Batch, Lost]]:
        def remembering(share: float) -> None:
            self._tick = partial(progress, share)
            progress(share)

        for outages in self._candidates(remembering):
            for batch in self._by_fault_count(outages):
                if not batch.faults.size:
                    yield batch, self._long(batch)
                    continue
                for short, lost in self._short(batch, self._most_demands(outages.shape[1])):
                    for waiting in by_wait(self._events, self._transfers, short, lost):
                        yield from self._stand_ins.written_out(*waiting) if self._stand_ins else [waiting]

    def _most_demands(self, outage_count: int) -> int:
        """How many devices may fail on demand. No cut set has more than three members."""
        if outage_count == 1:
            return min(self._order, 2)
        return 3 - outage_count

    def _by_fault_count(self, outages: Table) -> Iterator[Batch]:
        """The rows with no fault, then those with one, and so on."""
        is_fault = self._repair_of[outages] != NOTHING
        fault_counts = np.zeros(len(outages), np.intp)
        for column in is_fault.T:
            fault_counts += column.astype(np.intp)

        for fault_count in range(outages.shape[1] + 1):
            chosen = np.flatnonzero(fault_counts == fault_count)
            if len(chosen):
                rows = outages.take(chosen, axis=0)
                is_faulty = is_fault.take(chosen, axis=0)
                faults = rows[is_faulty].reshape(len(rows), -1)
                repairs = rows[~is_faulty].reshape(len(rows), -1)
                yield self._with_ties(faults, repairs)

    def _candidates(self, progress: Progress) -> Iterator[Table]:
        if self._order == 3:
            yield from up_to_triples(self._events, self._targets, self._ties, progress)
            return

        states = {cause.state for cause in self._events.causes}
        singles = part(progress, 0, 1 if self._order == 1 else 0.1)
        if self._order == 2 and (branches := Branches(self._events.network)):
            yield from self._with_stand_ins(StandIns(self._events, branches, states), states, progress)
            return

        candidates = Candidates(self._events, self.restoration, states, 2, lambda _: singles(1))
        yield from candidates.singles(singles)
        if self._order == 2:
            yield from candidates.pairs(part(progress, 0.1, 1))

    def _with_stand_ins(self, stand_ins: StandIns, states: set[int], progress: Progress) -> Iterator[Table]:
        """The singles and the pairs of a scheme with branches."""
        self._stand_ins = stand_ins
        self._repair_of = np.array([state.repair for state in self._events.states], np.intp)

        def candidates(among: Iterable[int]) -> Candidates:
            return Candidates(self._events, self.restoration, among, 2, lambda _: progress(0.1), stand_ins.branch_of)

        yield from candidates(states).singles(part(progress, 0, 0.1))
        pairs = candidates([*states, *stand_ins.states]).pairs(part(progress, 0.1, 0.9))
        yield from filter(len, stand_ins.needed(pairs))

    def _with_ties(self, faults: Table, repairs: Table) -> Batch:
        """A row for each way in which the ties may stand during the repairs."""
        if not (faults.size and repairs.size and self._events.has_switching):
            return Batch.of_outages(faults, repairs)

        # The ways are equally likely.
        choices = self._ties.choices(repairs)
        rows, ties = choices.written_out()
        share = 1 / choices.counts[rows]
        return Batch(faults[rows], repairs[rows], no_columns(len(rows)), ties, share)

    def _lost(self, count: int, columns: Iterable[Masks], level: int) -> Lost:
        self._tick()
        return self._targets.lost(Scenarios(self._events, count, columns).de_energised(level))

    def _long(self, batch: Batch) -> Lost:
        """The targets that the repairs cut off together, and do not with any one of them left out."""
        repairs = [masks_of(column) for column in batch.repairs.T]
        lost = self._lost(len(batch), repairs, MANUAL)
        if len(repairs) > 1:
            for fewer in combinations(repairs, len(repairs) - 1):
                lost = lost.without(self._lost(len(batch), fewer, MANUAL))
        return lost

    def _short(self, batch: Batch, most_demands: int) -> Iterator[tuple[Batch, Lost]]:
        """The batch, and then its rows with each further device that they call on failing, up to ``most_demands``."""
        columns = columns_of(batch)
        scenarios = Scenarios(self._events, len(batch), [*columns.faults, *columns.repairs, columns.ties])
        lost = self._targets.lost(scenarios.de_energised(AUTOMATIC))
        long = self._lost(len(batch), [repairs_after(self._events, columns.faults), *columns.repairs], MANUAL)
        yield batch, self._minimal(batch, lost.without(long), columns)

        if most_demands:
            yield from self._with_one_more_demand(batch, scenarios, lost, long, most_demands)

    def _with_one_more_demand(
        self, batch: Batch, scenarios: Scenarios, lost: Lost, long: Lost, most_demands: int
    ) -> Iterator[tuple[Batch, Lost]]:
        """The rows with each device that they call on failing. They have ``lost`` some targets, some for ``long``.

        A stuck breaker or a failed transfer counts only for the targets that would keep supply if it worked, and it
        changes no repair. So a new row takes over both answers from the row that it comes from.
        """
        demands = scenarios.demands()
        if self._stand_ins:
            demands = self._stand_ins.useful(batch, demands)
        grown, origins = with_demands_and_origins(batch, demands)
        ruled_out = lost.joined(long)

        step = 2 * MOST_IN_BATCH
        for start in range(0, len(grown), step):
            further = grown if len(grown) <= step else grown.rows(slice(start, start + step))
            rows = origins[start : start + step]
            columns = columns_of(further)
            outages = [*columns.faults, *columns.repairs, columns.ties]
            worse = Scenarios(self._events, len(further), [*outages, *columns.demands])
            self._tick()
            all_lost = self._targets.lost(worse.de_energised(AUTOMATIC))
            newly_lost = all_lost.without(lost_in_rows(ruled_out, len(batch), rows))
            if len(columns.demands) == 2:
                # The first device must matter too.
                newly_lost = newly_lost.without(self._lost(len(further), [*outages, columns.demands[1]], AUTOMATIC))

            # Few failures on demand change anything, and the other tests need only those.
            if any(newly_lost.masks):
                interrupting, newly_lost = compacted(further, newly_lost)
                yield interrupting, self._minimal(interrupting, newly_lost, columns_of(interrupting))

            if most_demands > 1:
                still_long = lost_in_rows(long, len(batch), rows)
                yield from self._with_one_more_demand(further, worse, all_lost, still_long, most_demands - 1)

    def _minimal(self, batch: Batch, lost: Lost, columns: Columns) -> Lost:
        """Less the targets that have a short interruption from a part of the outages."""
        for smaller in self._parts(batch, columns):
            if not any(lost.masks):
                break
            lost = lost.without(self._lost(len(batch), smaller, AUTOMATIC))
        return lost

    def _parts(self, batch: Batch, columns: Columns) -> Iterator[list[Masks]]:
        """The parts of a combination that must not interrupt the target by themselves."""
        repairs_of_faults = self._repair_of[batch.faults].T
        for roles in product(_Role, repeat=len(columns.faults)):
            faults = [masks for masks, role in zip(columns.faults, roles, strict=True) if role is _Role.FAULT]
            isolated = [column for column, role in zip(repairs_of_faults, roles, strict=True) if role is _Role.REPAIR]
            if not faults:
                continue

            for size in range(len(columns.repairs) + 1):
                for kept in combinations(batch.repairs.T, size):
                    if size < len(columns.repairs) or isolated:
                        # Other repairs have other ties closed for them.
                        for base in self._bases([*kept, *isolated]):
                            yield [*faults, *base, *columns.demands]
                    elif len(faults) < len(columns.faults):
                        yield [*faults, *columns.repairs, columns.ties, *columns.demands]

    def _bases(self, repairs: list[Table]) -> Iterator[list[Masks]]:
        """These repairs, with each way in which the ties may stand."""
        masks = [masks_of(column) for column in repairs]
        if not repairs or not self._events.has_switching:
            yield masks
            return

        for ties in self._ties.choices(np.column_stack(repairs)).in_turns():
            yield [*masks, masks_of(ties)]


class _Role(Enum):
    """What a failure is in a part of its combination. Its repair lasts from the failure, so it is a part too."""

    ABSENT = auto()
    REPAIR = auto()
    FAULT = auto()
