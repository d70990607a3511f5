"""Momentary interruptions: a target is dark only until an automatic transfer or a reclosing.

They come from single failures, with at most one device failing on demand.
"""

from collections.abc import Iterator

import numpy as np

from reldesk.methods.logic.batches import Batch, columns_of, repairs_after, with_demands
from reldesk.methods.logic.candidates import Candidates
from reldesk.progress import Progress
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets


def momentary_cuts(events: Events, targets: Targets, progress: Progress) -> Iterator[tuple[Batch, Lost]]:
    """Batches, each with the targets that its rows darken for a moment."""
    if not events.has_automation:
        return
    faults = {cause.state for cause in events.causes if events.states[cause.state].repair != NOTHING}
    for table in Candidates(events, Restoration(events), faults, 1, progress).singles(progress):
        none = table[:, :0]
        batch = Batch(table, none, none, np.zeros(len(table), np.intp), np.ones(len(table)))
        yield from _played(events, targets, batch)


def _played(events: Events, targets: Targets, batch: Batch) -> Iterator[tuple[Batch, Lost]]:
    faults, _, demands, _ = columns_of(batch)
    scenarios = Scenarios(events, len(batch), [*faults, *demands])
    lost = targets.lost(scenarios.de_energised_in_dead_time()).without(targets.lost(scenarios.de_energised(AUTOMATIC)))
    if demands:
        lost = lost.without(targets.lost(Scenarios(events, len(batch), faults).de_energised_in_dead_time()))
    if any(lost.masks):
        under_repair = Scenarios(events, len(batch), [repairs_after(events, faults)])
        yield batch, lost.without(targets.lost(under_repair.de_energised(MANUAL)))

    if not demands:
        further = with_demands(batch, scenarios.demands())
        if len(further):
            yield from _played(events, targets, further)
