"""Each element's share of the outage: of the hours without supply, the part in whose cut sets it stands."""

from collections import defaultdict

import numpy as np

from reldesk.methods.logic.batches import bits
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.overlaps import Weigher
from reldesk.methods.logic.search import Search
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.targets import Targets


def outage_shares(events: Events, order: int, progress: Progress) -> dict[str, float]:
    """Loads count by their power, or all alike if some power is unknown."""
    network = events.network
    targets, weigher = Targets(network), Weigher(events)
    powers = [network.elements[load].power_mw for load in network.loads]
    weights = np.array(powers if all(powers) else [1.0] * len(powers), float)
    before = np.concatenate([[0], np.cumsum(weights), np.full(len(targets.criteria), weights.sum())])
    outage_of = np.array([cause.outage for cause in weigher.causes], np.intp)
    by_outage, whole = np.zeros(len(events.outages)), 0.0
    found: dict[int, float] = defaultdict(float)
    for batch, lost in Search(events, targets, order).run(progress):
        dark = np.zeros(len(batch))
        for weight, mask in zip(np.diff(before[lost.starts]), lost.masks, strict=True):
            if mask and weight:
                dark += weight * bits(mask, len(batch))
        batch, dark = batch.rows(np.flatnonzero(dark)), dark[dark > 0]
        for overlap in weigher.overlaps(batch) if len(dark) else ():
            if interruption_of(overlap.code) != "planned":
                hours = np.nan_to_num(overlap.hours) * dark[overlap.rows]
                whole += float(hours.sum())
                for column in overlap.causes:
                    by_outage += np.bincount(outage_of[column], hours, len(by_outage))
                for demands in batch.demands[overlap.rows].T:
                    for demand in np.unique(demands).tolist():
                        state = events.states[demand]
                        found[max(state.stuck, state.no_transfer)] += float(hours[demands == demand].sum())
    for outage, own in zip(events.outages, by_outage.tolist(), strict=True):
        for member in outage.elements:
            found[member] += own
    return {network.elements[place].id: min(1.0, own / whole) for place, own in found.items() if own}
