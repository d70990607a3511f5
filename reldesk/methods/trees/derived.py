"""The fault trees of a scheme's target: one of long interruptions, and one of short."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache

from reldesk.i18n import tr
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.methods.structure.trips import Trip
from reldesk.methods.trees.builder import Input, Node, all_of, any_of, failure_of, finished
from reldesk.methods.trees.titles import GateTitles, listed, prominent_ids
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent, FaultTree
from reldesk.progress import Progress, part
from reldesk.switching.events import NO_ELEMENT, NOTHING, Cause, Mode


def _unavailability(hours: float) -> float | None:
    """q = ωT / (8760 + ωT), for ``hours`` = ωT: an element cannot fail while it is out. None if it is not known."""
    return None if math.isnan(hours) else hours / (HOURS_PER_YEAR + hours)


def _top(inner: Input, title: str) -> Node:
    """The event as a gate with this title."""
    return Node(inner.least, inner.inputs, title) if isinstance(inner, Node) else any_of([inner], title)


def _in_mode(title: str, mode: RepairMode | None) -> str:
    return tr("{event}, with {element} out", event=title, element=mode.id) if mode else title


def long_tree(structure: Structure, target: str, mode: RepairMode | None, progress: Progress) -> FaultTree:
    """Its basic events are repairs: of elements, and after common causes."""

    @cache
    def of_leaf(leaf: int) -> Input:
        repairs = structure.aggregates[leaf].repairs
        events = [_repair_event(structure, cause) for cause in repairs]
        if len(events) == 1:
            return events[0]
        names = listed(prominent_ids(structure, structure.element_ids(repairs)))
        return Node(1, list(events), tr("Repair in the zone of {names}", names=names), frozenset([leaf]))

    criterion = structure.criterion(target)
    leaf_out = mode.leaf if mode else None
    losses: list[Input] = []
    for done, load in enumerate(criterion.loads):
        of_load = part(progress, done / len(criterion.loads), (done + 1) / len(criterion.loads))
        diagram = structure.diagram(load, structure.never_repaired, leaf_out, of_load)
        loss = failure_of(diagram, of_leaf, of_load)
        losses.append(_top(loss, tr("{load} is without supply", load=load)))

    title = _in_mode(tr("Long interruption of {target}", target=target), mode)
    top = _top(losses[0] if len(losses) == 1 else Node(criterion.lost, losses), title)
    GateTitles(structure, top).give()
    return finished(target, top, structure.network.index_of)


def _repair_event(structure: Structure, cause: Cause) -> BasicEvent:
    outage = structure.events.outages[cause.outage]
    network = structure.network
    given = network.elements[network.index_of[outage.id]].unavailability if outage.id in network.index_of else None
    probability = _unavailability(cause.hours) if given is None else given
    return BasicEvent(outage.id, probability, tr("Repair of {id}", id=outage.id), structure.element_ids([cause]))


def fault_label(structure: Structure, cause: Cause) -> str:
    """An outage's id, and the way in which it fails where it has several."""
    label = structure.events.outages[cause.outage].id
    network = structure.network
    element = network.elements[network.index_of[label]] if label in network.index_of else None
    if cause.mode == Mode.TRANSIENT:
        return tr("{id} transient", id=label)
    if not element:
        return label
    fails_in_one_way = element.fault_share in (0, 1) and not element.one_sided_share and not element.operation_rate
    if fails_in_one_way:
        return label

    ways = {
        Mode.SHORT_CIRCUIT: tr("{id} s/c", id=label),
        Mode.OPEN_CIRCUIT: tr("{id} open", id=label),
        Mode.FIRST_SIDE: tr("{id} side 1", id=label),
        Mode.SECOND_SIDE: tr("{id} side 2", id=label),
    }
    return ways[cause.mode]


def demand_event(structure: Structure, demand: int) -> BasicEvent:
    """A breaker fails to trip, or a transfer fails to close."""
    state = structure.events.states[demand]
    probability = structure.events.demand_probability(demand)
    if state.stuck != NO_ELEMENT:
        label = structure.network.elements[state.stuck].id
        return BasicEvent(tr("{id} stuck", id=label), probability, tr("{id} fails to trip", id=label), (label,))
    label = structure.network.elements[state.no_transfer].id
    return BasicEvent(tr("{id} ATS", id=label), probability, tr("{id} fails to close", id=label), (label,))


def fault_event(structure: Structure, cause: Cause) -> BasicEvent:
    """A fault that has not been switched out yet."""
    owner = structure.events.outages[cause.outage].id
    is_open = cause.mode == Mode.OPEN_CIRCUIT
    title = tr("Open circuit in {id}", id=owner) if is_open else tr("Short circuit in {id}", id=owner)
    return BasicEvent(
        fault_label(structure, cause), _unavailability(cause.hours), title, structure.element_ids([cause])
    )


def short_tree(
    structure: Structure,
    target: str,
    mode: RepairMode | None,
    trips: list[Trip],
    event_of: Callable[[Structure, Cause], BasicEvent],
) -> FaultTree:
    """Its basic events are faults, which ``event_of`` gives, and devices that fail on demand."""
    events = structure.events
    elements = structure.network.elements
    taken: dict[str, object] = {}

    def unique(event: BasicEvent, meaning: object) -> BasicEvent:
        """Two events that mean different things must not share an id."""
        label = event.id
        while taken.setdefault(label, meaning) != meaning:
            label += "′"
        return event if label == event.id else BasicEvent(label, event.probability, event.title, event.elements)

    def fault(trip: Trip) -> Input:
        given = event_of(structure, trip.cause)
        meaning = (trip.cause.outage, trip.cause.mode)
        event = unique(given, meaning)
        if trip.share == 1:
            return event
        ties = BasicEvent(tr("ties"), trip.share, tr("The ties stand so that {id} matters", id=given.id))
        return all_of([event, unique(ties, (meaning, trip.demand))], given.title)

    def grouped(inputs: list[Input], title: str) -> list[Input]:
        return [any_of(inputs, title)] if len(inputs) > 1 else inputs

    by_title: dict[str, list[Input]] = defaultdict(list)
    by_device: dict[int, list[Input]] = defaultdict(list)
    for trip in trips:
        if trip.demand != NOTHING:
            by_device[trip.demand].append(fault(trip))
        elif trip.cause.mode == Mode.OPEN_CIRCUIT:
            by_title[tr("The supply circuit opens")].append(fault(trip))
        elif elements[events.outages[trip.cause.outage].elements[0]].is_switch:
            by_title[tr("A fault in a switch trips the supply")].append(fault(trip))
        else:
            by_title[tr("A fault on a line or other equipment trips the supply")].append(fault(trip))

    # A failure on demand matters only together with a fault that calls on the device.
    for demand, faults in by_device.items():
        device = unique(demand_event(structure, demand), demand)
        calls = grouped(faults, tr("A fault calls on {id}", id=device.elements[0]))
        both = all_of([device, *calls], device.title)
        if events.states[demand].stuck != NO_ELEMENT:
            by_title[tr("A fault spreads past a stuck device")].append(both)
        else:
            by_title[tr("Automatic transfer fails")].append(both)

    inputs = [event for title, members in by_title.items() for event in grouped(members, title)]
    title = _in_mode(tr("Short interruption of {target}", target=target), mode)
    return finished(target, any_of(inputs, title), structure.network.index_of)
