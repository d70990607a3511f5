"""Each element's share of the outage: of the hours without supply, the part in whose cut sets it stands."""

import numpy as np

from reldesk.methods.logic.batches import Batch, bits
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.overlaps import Numbers
from reldesk.methods.logic.searches import SchemeSearch, in_turn, searches_of
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.targets import Lost


def outage_shares(events: Events, order: int, progress: Progress) -> dict[str, float]:
    """Loads count by their power, or all alike if some power is unknown."""
    network = events.network
    weights = _weights(network)

    all_hours = 0.0
    by_outage = np.zeros(len(events.outages))
    by_element = np.zeros(len(network.elements))
    for search, of_search in in_turn(searches_of(events, order, progress), progress):
        weight_before = _weight_before(search, weights)
        for batch, lost in search.run(of_search):
            lost_weight = _lost_weight(batch, lost, weight_before)
            rows = np.flatnonzero(lost_weight)
            if not len(rows):
                continue

            for found in search.cut_sets(batch.rows(rows)):
                if interruption_of(found.code) == "planned":
                    continue
                hours = np.nan_to_num(found.hours) * lost_weight[rows[found.rows]]
                all_hours += float(hours.sum())

                # Every member of a cut set answers for all its hours.
                for column in found.outages:
                    by_outage += np.bincount(column, hours, len(by_outage))
                for column in found.devices:
                    by_element += np.bincount(column, hours, len(by_element))

    for outage, outage_hours in zip(events.outages, by_outage.tolist(), strict=True):
        for member in outage.elements:
            by_element[member] += outage_hours
    of_elements = zip(network.elements, by_element.tolist(), strict=True)
    return {element.id: min(1.0, hours / all_hours) for element, hours in of_elements if hours}


def _weights(network: Network) -> dict[str, float]:
    """By load."""
    loads = [network.elements[load] for load in network.loads]
    are_known = all(load.power_mw for load in loads)
    return {load.id: load.power_mw if are_known and load.power_mw else 1.0 for load in loads}


def _weight_before(search: SchemeSearch, weights: dict[str, float]) -> Numbers:
    """For each place among the targets of a search, the weight of those before it. A criterion weighs nothing."""
    of_targets = np.zeros(search.target_count)
    for label, place in search.places.items():
        of_targets[place] = weights.get(label, 0.0)
    return np.concatenate([[0], np.cumsum(of_targets)])


def _lost_weight(batch: Batch, lost: Lost, weight_before: Numbers) -> Numbers:
    """For each row, the weight of the loads that it interrupts."""
    lost_weight = np.zeros(len(batch))
    run_weights = np.diff(weight_before[lost.starts])
    for weight, mask in zip(run_weights, lost.masks, strict=True):
        if mask and weight:
            lost_weight += weight * bits(mask, len(batch))
    return lost_weight
