"""The fault trees of a scheme's target, with intermediate events named as an engineer would name them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache

from reldesk.i18n import tr
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.methods.structure.trips import Trip
from reldesk.methods.trees.builder import Input, Node, all_of, any_of, failure_of, finished, is_or, nodes_under
from reldesk.model.labels import natural_key
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent, FaultTree
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, NOTHING, Cause, Mode

_PROMINENCE = ("transformer", "line", "reactor", "bus", "source", "block", "breaker")
_MOST_NAMED = 3
_MOST_INLINE = 7


def listed(names: Iterable[str]) -> str:
    names = sorted(set(names), key=natural_key)
    return ", ".join(names[:_MOST_NAMED]) + ("…" if len(names) > _MOST_NAMED else "")


def _exact(hours: float) -> float | None:
    return None if math.isnan(hours) else hours / (HOURS_PER_YEAR + hours)


def _top(inner: Input, title: str) -> Node:
    return Node(inner.least, inner.inputs, title) if isinstance(inner, Node) else any_of([inner], title)


def _in_mode(title: str, mode: RepairMode | None) -> str:
    return tr("{event}, with {element} out", event=title, element=mode.id) if mode else title


def long_tree(structure: Structure, target: str, mode: RepairMode | None, progress: Progress) -> FaultTree:
    """Its basic events are repairs: of elements, and after common causes."""
    repairs = [[cause for cause in one.causes if cause.mode == Mode.REPAIR] for one in structure.aggregates]
    working = frozenset(leaf for leaf, causes in enumerate(repairs) if not causes)

    @cache
    def of_leaf(leaf: int) -> Input:
        events = [_repair_event(structure, cause) for cause in repairs[leaf]]
        if len(events) == 1:
            return events[0]
        names = listed(_prominent(structure, structure.element_ids(repairs[leaf])))
        return Node(1, list(events), tr("Repair in the zone of {names}", names=names), frozenset([leaf]))

    criterion, dark = structure.criterion(target), []
    for load in criterion.loads:
        inner = failure_of(structure.diagram(load, working, mode and mode.leaf, progress), of_leaf, progress)
        dark.append(_top(inner, tr("{load} is without supply", load=load)))
    title = _in_mode(tr("Long interruption of {target}", target=target), mode)
    top = _top(dark[0] if len(dark) == 1 else Node(criterion.lost, list(dark)), title)
    _name_gates(structure, top)
    return finished(target, top, structure.network.index_of)


def _repair_event(structure: Structure, cause: Cause) -> BasicEvent:
    outage, network = structure.events.outages[cause.outage], structure.network
    given = network.elements[network.index_of[outage.id]].unavailability if outage.id in network.index_of else None
    probability = _exact(cause.hours) if given is None else given
    return BasicEvent(outage.id, probability, tr("Repair of {id}", id=outage.id), structure.element_ids([cause]))


def _prominent(structure: Structure, ids: Iterable[str]) -> list[str]:
    """The elements by which a circuit is known: its transformers, or else its lines, and so on."""
    by_kind = defaultdict(list)
    for label in ids:
        by_kind[structure.network.elements[structure.network.index_of[label]].kind].append(label)
    return next((by_kind[kind] for kind in _PROMINENCE if kind in by_kind), next(iter(by_kind.values()), []))


def _name_gates(structure: Structure, top: Node) -> None:
    nodes = nodes_under(top)
    zones = {node for node in nodes if len(node.leaves) == 1 and is_or(node)}

    def spread(node: Node) -> list[Input]:
        return [e for one in node.inputs for e in (one.inputs if isinstance(one, Node) and one in zones else [one])]

    for node in nodes:
        if is_or(node) and len(spread(node)) <= _MOST_INLINE:
            node.inputs = spread(node)
    leaf_of = {label: leaf for leaf in range(len(structure.aggregates)) for label in structure.outage_ids(leaf)}

    def own_events(one: Input) -> list[BasicEvent]:
        return [one] if isinstance(one, BasicEvent) else [e for e in spread(one) if isinstance(e, BasicEvent)]

    def sources(one: Input) -> frozenset[str]:
        leaves = {leaf_of[one.id]} if isinstance(one, BasicEvent) else one.leaves
        return frozenset(source for leaf in leaves for source in structure.sources_at.get(leaf, ()))

    known_by: dict[Input, list[str]] = {}

    def names(one: Input) -> list[str]:
        return known_by.get(one) or _prominent(structure, (label for e in own_events(one) for label in e.elements))

    for node in reversed(nodes):
        known_by[node] = (is_or(node) and names(node)) or [n for one in node.inputs for n in names(one)][
            : 2 * _MOST_NAMED
        ]
    for node in nodes:
        if is_or(node):
            is_chain = all(isinstance(one, BasicEvent) or one in zones for one in node.inputs)
            text = listed(known_by[node])
            node.title = node.title or (
                tr("The circuit of {names} is out", names=text)
                if is_chain
                else tr("No supply through {names}", names=text)
            )
            continue
        fed_from = [sources(one) for one in node.inputs]
        shared = Counter(fed_from)
        for one, own in zip(node.inputs, fed_from, strict=True):
            if isinstance(one, Node) and not one.title and own and shared[own] == 1:
                one.title = tr("No supply from source {names}", names=listed(own))
        if not node.title and all(fed_from) and len(shared) > 1:
            node.title = tr("No supply from any of {names}", names=listed(frozenset().union(*fed_from)))
        node.title = node.title or tr("No supply through any of {names}", names=listed(known_by[node]))


def fault_label(structure: Structure, cause: Cause) -> str:
    """An outage's id, and the way in which it fails where it has several."""
    label, network = structure.events.outages[cause.outage].id, structure.network
    element = network.elements[network.index_of[label]] if label in network.index_of else None
    if cause.mode == Mode.TRANSIENT:
        return tr("{id} transient", id=label)
    if not element or (element.fault_share in (0, 1) and not element.one_sided_share and not element.operation_rate):
        return label
    ways = {
        Mode.SHORT_CIRCUIT: tr("{id} s/c", id=label),
        Mode.OPEN_CIRCUIT: tr("{id} open", id=label),
        Mode.FIRST_SIDE: tr("{id} side 1", id=label),
        Mode.SECOND_SIDE: tr("{id} side 2", id=label),
    }
    return ways[cause.mode]


def demand_event(structure: Structure, demand: int) -> BasicEvent:
    state, probability = structure.events.states[demand], structure.events.demand_probability(demand)
    if state.stuck != NO_ELEMENT:
        label = structure.network.elements[state.stuck].id
        return BasicEvent(tr("{id} stuck", id=label), probability, tr("{id} fails to trip", id=label), (label,))
    label = structure.network.elements[state.no_transfer].id
    return BasicEvent(tr("{id} ATS", id=label), probability, tr("{id} fails to close", id=label), (label,))


def short_tree(structure: Structure, target: str, mode: RepairMode | None, trips: list[Trip]) -> FaultTree:
    """Its basic events are faults that have not been switched out yet, and devices that fail on demand."""
    events, elements = structure.events, structure.network.elements
    taken: dict[str, object] = {}

    def unique(event: BasicEvent, meaning: object) -> BasicEvent:
        label = event.id
        while taken.setdefault(label, meaning) != meaning:
            label += "′"
        return BasicEvent(label, event.probability, event.title, event.elements)

    def fault(trip: Trip) -> Input:
        label, owner = fault_label(structure, trip.cause), events.outages[trip.cause.outage].id
        is_open = trip.cause.mode == Mode.OPEN_CIRCUIT
        title = tr("Open circuit in {id}", id=owner) if is_open else tr("Short circuit in {id}", id=owner)
        meaning = trip.cause.outage, trip.cause.mode
        event = unique(BasicEvent(label, _exact(trip.cause.hours), title, structure.element_ids([trip.cause])), meaning)
        if trip.share == 1:
            return event
        ties = BasicEvent(tr("ties"), trip.share, tr("The ties stand so that {id} matters", id=label))
        return all_of([event, unique(ties, (meaning, trip.demand))], title)

    def grouped(inputs: list[Input], title: str) -> list[Input]:
        return [any_of(inputs, title)] if len(inputs) > 1 else inputs

    alone: dict[str, list[Input]] = defaultdict(list)
    demanded: dict[int, list[Input]] = defaultdict(list)
    for trip in trips:
        if trip.demand != NOTHING:
            demanded[trip.demand].append(fault(trip))
        elif trip.cause.mode == Mode.OPEN_CIRCUIT:
            alone[tr("The supply circuit opens")].append(fault(trip))
        elif elements[events.outages[trip.cause.outage].elements[0]].is_switch:
            alone[tr("A fault in a switch trips the supply")].append(fault(trip))
        else:
            alone[tr("A fault on a line or other equipment trips the supply")].append(fault(trip))
    for demand, faults in demanded.items():
        device = unique(demand_event(structure, demand), demand)
        both = all_of([device, *grouped(faults, tr("A fault calls on {id}", id=device.elements[0]))], device.title)
        is_stuck = events.states[demand].stuck != NO_ELEMENT
        alone[tr("A fault spreads past a stuck device") if is_stuck else tr("Automatic transfer fails")].append(both)
    inputs = [one for title, members in alone.items() for one in grouped(members, title)]
    title = _in_mode(tr("Short interruption of {target}", target=target), mode)
    return finished(target, any_of(inputs, title), structure.network.index_of)
