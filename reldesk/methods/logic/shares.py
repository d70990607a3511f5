"""Each element's share of the outage: of the hours without supply, the part in whose cut sets it stands."""

from collections import defaultdict

import numpy as np

from reldesk.methods.logic.batches import Batch, bits, failing_device
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.overlaps import Numbers, Weigher
from reldesk.methods.logic.search import Search
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.targets import Lost, Targets


def outage_shares(events: Events, order: int, progress: Progress) -> dict[str, float]:
    """Loads count by their power, or all alike if some power is unknown."""
    network = events.network
    targets = Targets(network)
    weigher = Weigher(events)
    weight_before = _weight_before(network, len(targets.criteria))

    all_hours = 0.0
    by_outage = np.zeros(len(events.outages))
    by_element: dict[int, float] = defaultdict(float)
    for batch, lost in Search(events, targets, order).run(progress):
        lost_weight = _lost_weight(batch, lost, weight_before)
        rows = np.flatnonzero(lost_weight)
        if not len(rows):
            continue

        interrupting = batch.rows(rows)
        for found in weigher.overlaps(interrupting):
            if interruption_of(found.code) == "planned":
                continue
            hours = np.nan_to_num(found.hours) * lost_weight[rows[found.rows]]
            all_hours += float(hours.sum())

            # Every member of a cut set answers for all its hours.
            for column in found.causes:
                by_outage += np.bincount(weigher.outage_of[column], hours, len(by_outage))
            for demands in interrupting.demands[found.rows].T:
                for demand in np.unique(demands).tolist():
                    device = failing_device(events.states[demand])
                    by_element[device] += float(hours[demands == demand].sum())

    for outage, outage_hours in zip(events.outages, by_outage.tolist(), strict=True):
        for member in outage.elements:
            by_element[member] += outage_hours
    return {network.elements[place].id: min(1.0, hours / all_hours) for place, hours in by_element.items() if hours}


def _weight_before(network: Network, criterion_count: int) -> Numbers:
    """For each place among the targets, the weight of those before it. The criteria come last, and weigh nothing."""
    powers = [network.elements[load].power_mw for load in network.loads]
    weights = np.array(powers, float) if all(powers) else np.ones(len(powers))
    return np.concatenate([[0], np.cumsum(weights), np.full(criterion_count, weights.sum())])


def _lost_weight(batch: Batch, lost: Lost, weight_before: Numbers) -> Numbers:
    """For each row, the weight of the loads that it interrupts."""
    lost_weight = np.zeros(len(batch))
    run_weights = np.diff(weight_before[lost.starts])
    for weight, mask in zip(run_weights, lost.masks, strict=True):
        if mask and weight:
            lost_weight += weight * bits(mask, len(batch))
    return lost_weight
