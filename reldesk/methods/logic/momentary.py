"""Momentary interruptions: a target is without supply only until an automatic transfer or a reclosing.

They come from single failures, with at most one device failing on demand.
"""

from collections.abc import Iterator

from reldesk.methods.logic.batches import Batch, columns_of, no_columns, repairs_after, with_demands
from reldesk.methods.logic.candidates import Candidates
from reldesk.methods.logic.findings import recalled_or_found
from reldesk.progress import Progress
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets


def momentary_cuts(
    events: Events, targets: Targets, progress: Progress, known: list[tuple[Batch, Lost]] | None = None
) -> Iterator[tuple[Batch, Lost]]:
    """Batches, each with the targets that its rows interrupt for a moment. ``known`` ones need no search."""
    if events.has_automation:
        restoration = Restoration(events)
        search = _search(events, restoration, targets, progress) if known is None else iter(known)
        yield from recalled_or_found(events, restoration, "momentary", search)


def _search(
    events: Events, restoration: Restoration, targets: Targets, progress: Progress
) -> Iterator[tuple[Batch, Lost]]:
    faults = {cause.state for cause in events.causes if events.states[cause.state].repair != NOTHING}
    for table in Candidates(events, restoration, faults, 1, progress).singles(progress):
        batch = Batch.of_outages(faults=table, repairs=no_columns(len(table)))
        yield from _momentary(events, targets, batch)


def _momentary(events: Events, targets: Targets, batch: Batch) -> Iterator[tuple[Batch, Lost]]:
    """The batch itself, and then its faults with one device failing on demand."""
    columns = columns_of(batch)
    scenarios = Scenarios(events, len(batch), [*columns.faults, *columns.demands])

    # A target that the automation does not bring back has a short interruption instead.
    lost = targets.lost(scenarios.de_energised_in_dead_time())
    lost = lost.without(targets.lost(scenarios.de_energised(AUTOMATIC)))

    # The cut set is not minimal if the fault does the same with every device working.
    if columns.demands:
        fault_alone = Scenarios(events, len(batch), columns.faults)
        lost = lost.without(targets.lost(fault_alone.de_energised_in_dead_time()))

    # A target that the repair cuts off has a long interruption instead.
    if any(lost.masks):
        under_repair = Scenarios(events, len(batch), [repairs_after(events, columns.faults)])
        yield batch, lost.without(targets.lost(under_repair.de_energised(MANUAL)))

    if not columns.demands:
        further = with_demands(batch, scenarios.demands())
        if len(further):
            yield from _momentary(events, targets, further)
