"""What can happen to a scheme: its outages, and the states that they put it in.

Outages that do the same to the scheme share one state, so a search over states is much smaller than one over elements.
A state is known by its place in ``Events.states``.
"""

import math
from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property

from msgspec import Struct

from reldesk.model.project import HOURS_PER_YEAR, CommonCause, Element, Planned
from reldesk.switching.network import AUTOMATIC, Network

NOTHING = 0
"""The state that changes nothing."""
NO_ELEMENT = -1


class Mode(IntEnum):
    """How an element fails or is out."""

    SHORT_CIRCUIT = 0
    OPEN_CIRCUIT = 1
    FIRST_SIDE = 2
    """A breaker's short circuit that trips only the side of its first terminal (Savina 4.9)."""
    SECOND_SIDE = 3
    REPAIR = 4
    PLANNED = 5
    STUCK = 6
    """A protective device fails to clear a fault; see ``switching.stuck``."""
    NO_TRANSFER = 7
    """An automatic transfer fails to close."""
    TRANSIENT = 8


# Looking a member up in its enumeration is slow, and every element needs these two.
_SHORT_CIRCUIT = Mode.SHORT_CIRCUIT
_REPAIR = Mode.REPAIR


class State(Struct, frozen=True, gc=False):
    """A change to the normal scheme. Elements are given by their place in the project."""

    faults: tuple[tuple[int, int], ...] = ()
    """Short circuits, as (vertex, element). One does not occur while its element is under repair."""
    opened: tuple[int, ...] = ()
    """The elements that carry no power: broken circuits, and switches that the staff have opened."""
    repair: int = NOTHING
    """For a failure, the state that follows switching."""
    zones: tuple[int, ...] = ()
    """The repair zones that are isolated."""
    removed: tuple[int, ...] = ()
    """The self-isolating elements that are under repair."""
    closed: tuple[int, ...] = ()
    """The ties that the staff have closed."""
    stuck: int = NO_ELEMENT
    """The protective device that fails to clear the fault."""
    no_transfer: int = NO_ELEMENT
    """The automatic transfer that fails to close."""
    to_close: tuple[int, ...] = ()
    to_open: tuple[int, ...] = ()
    """The switching that goes with a repair. It takes effect through ``Restoration``, which may add to it."""
    is_transient: bool = False
    """The faults go out by themselves. With none, it is the "repair" that follows them, and takes nothing out."""


class Cause(Struct, frozen=True, gc=False):
    """One way into a state. An unknown figure is NaN."""

    state: int
    outage: int
    mode: Mode
    rate: float
    duration_h: float
    hours: float
    """Hours a year in the state."""


class Outage(Struct, frozen=True, gc=False):
    """An element, a common cause or a maintenance group."""

    id: str
    elements: tuple[int, ...]
    is_group: bool = False


class Events:
    """Every outage of a network, the states that they lead to, and how often and for how long."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.states = [State()]
        self._places = {State(): NOTHING}
        self.outages: list[Outage] = []
        self.causes: list[Cause] = []

        # The many lines and busbars of one vertex all lead to the same states, so each is worked out once.
        self._repair_at: dict[int, int] = {}
        self._short_circuit_at: dict[int, int] = {}

        # What the scheme lacks, the methods need not search for.
        self.has_stuck_devices = any(edge.stuck_probability for edge in network.edges)
        self.has_switching = network.has_ties or any(element.while_out for element in network.elements)
        """False if the switches stand the same whatever is out."""
        self.fallible_transfers = [
            edge
            for edge in network.edges
            if edge.level == AUTOMATIC and network.elements[edge.element].close_failure_probability
        ]
        self.has_automation = bool(network.sectionalizers) or any(edge.level == AUTOMATIC for edge in network.edges)
        """False if no interruption can be momentary."""

        groups: dict[str, list[int]] = {}
        for index, element in enumerate(network.elements):
            if element.kind != "load":
                self._add_element(index, element)
                if element.maintenance_group:
                    groups.setdefault(element.maintenance_group, []).append(index)
        for common in network.project.common_causes:
            self._add_common_cause(common)
        for name, members in groups.items():
            self._add_maintenance_group(name, tuple(members))

    def place(self, state: State) -> int:
        """The state's place in ``states``, to which it is added if it is new."""
        place = self._places.setdefault(state, len(self.states))
        if place == len(self.states):
            self.states.append(state)
        return place

    def repair_of(self, members: Iterable[int]) -> int:
        """The state in which these elements are out for repair or planned work."""
        network = self.network
        zones: set[int] = set()
        removed: list[int] = []
        to_close: set[int] = set()
        to_open: set[int] = set()
        for index in members:
            element = network.elements[index]
            if element.while_out:
                to_close.update(network.index_of[label] for label in element.while_out.close)
                to_open.update(network.index_of[label] for label in element.while_out.open)
            if element.is_self_isolating:
                removed.append(index)
            else:
                for node in element.nodes:
                    zones.add(network.repair_zone_of[network.vertex_of[node]])
        state = State(
            zones=tuple(sorted(zones)),
            removed=tuple(sorted(removed)),
            to_close=tuple(sorted(to_close)),
            to_open=tuple(sorted(to_open)),
        )
        return self.place(state)

    def without_switching(self, repair: int) -> int:
        """The state that takes the same part out. Long interruptions depend on nothing else."""
        state = self.states[repair]
        if not (state.to_close or state.to_open):
            return repair
        return self.place(State(zones=state.zones, removed=state.removed))

    def failure_of(self, members: tuple[int, ...], mode: Mode, repair: int) -> int:
        """The state between a failure of these elements and switching."""
        if mode == Mode.OPEN_CIRCUIT:
            return self.place(State(opened=members, repair=repair))

        faults = set()
        for index in members:
            element = self.network.elements[index]
            owner = index if element.is_self_isolating else NO_ELEMENT
            for node in _faulted_nodes(element, mode):
                faults.add((self.network.vertex_of[node], owner))

        # A breaker with a fault on one side stands open, which spares its other side.
        opened = () if mode == Mode.SHORT_CIRCUIT else members
        return self.place(State(faults=tuple(sorted(faults)), opened=opened, repair=repair))

    def transient_of(self, index: int) -> int:
        """The state between a transient fault on this element and switching."""
        faults = self.states[self.failure_of((index,), Mode.SHORT_CIRCUIT, NOTHING)].faults
        no_repair = self.place(State(is_transient=True))
        return self.place(State(faults, repair=no_repair, is_transient=True))

    def longest_h(self, cause: Cause) -> float:
        """Nobody waits for switching longer than the repair."""
        return math.inf if cause.mode == Mode.TRANSIENT else self._repair_h_of.get(cause.outage, math.inf)

    @cached_property
    def _repair_h_of(self) -> dict[int, float]:
        """By outage."""
        return {cause.outage: cause.duration_h for cause in self.causes if cause.mode == Mode.REPAIR}

    def demand_probability(self, place: int) -> float:
        """The probability of a stuck device or a failed transfer, given the fault that calls on it: Savina (4.79)."""
        state = self.states[place]
        if state.stuck != NO_ELEMENT:
            return self.network.edges_of[state.stuck][0].stuck_probability
        return self.network.elements[state.no_transfer].close_failure_probability or 0.0

    def isolated(self, place: int) -> list[int]:
        """The vertices that a repair keeps dead."""
        vertices: list[int] = []
        for zone in self.states[place].zones:
            vertices += self.network.repair_zone(zone)
        return vertices

    def _add_outage(self, label: str, members: tuple[int, ...], is_group: bool = False) -> int:
        self.outages.append(Outage(label, members, is_group))
        return len(self.outages) - 1

    def switching_h(self, element: Element) -> float:
        """The time to isolate the element after its failure: its own, or else the project's."""
        if element.switching_h is None:
            return self.network.project.settings.switching_h
        return element.switching_h

    def _vertex_that_stands_for(self, index: int, element: Element) -> int | None:
        """The vertex whose fault and repair are the element's own; None if the element has states of its own."""
        if index in self.network.edges_of or element.while_out or element.is_self_isolating:
            return None
        return self.network.vertex_of[element.nodes[0]]

    def _add_element(self, index: int, element: Element) -> None:
        # Savina (4.81), the first two terms: failures at rest and in operations. The third is in ``switching.stuck``.
        static_rate = element.static_rate
        operation_rate = element.operation_rate
        transient_rate = element.transient_faults
        planned = None if element.maintenance_group else element.planned
        if not (static_rate or operation_rate or element.unavailability or planned or transient_rate):
            return

        members = (index,)
        outage = len(self.outages)
        self.outages.append(Outage(element.id, members))
        vertex = self._vertex_that_stands_for(index, element)
        if vertex is None:
            repair = self.repair_of(members)
        elif vertex in self._repair_at:
            repair = self._repair_at[vertex]
        else:
            repair = self._repair_at[vertex] = self.repair_of(members)
        if planned:
            self._add_planned(outage, repair, planned)

        switching_h = self.switching_h(element)
        if transient_rate:
            self.has_automation = True
            state = self.transient_of(index)
            hours = transient_rate * switching_h
            self.causes.append(Cause(state, outage, Mode.TRANSIENT, transient_rate, switching_h, hours))

        # Where only an unavailability is given, the rate follows from it, or is unknown with the repair time.
        repair_h = element.repair_h or math.nan
        if static_rate or operation_rate:
            # Both take the repair time, where Savina (4.83) gives a failure in an operation only the switching time.
            hours = (static_rate + operation_rate) * repair_h
        elif element.unavailability:
            hours = element.unavailability * HOURS_PER_YEAR
            static_rate = hours / repair_h
        else:
            return
        self.causes.append(Cause(repair, outage, _REPAIR, static_rate + operation_rate, repair_h, hours))

        # Nobody waits for switching longer than the repair.
        if repair_h < switching_h:
            switching_h = repair_h

        # A failure at rest is a short circuit or a break. One in an operation is always a short circuit.
        fault_share = element.fault_share
        short_circuit_rate = operation_rate
        if fault_share:
            short_circuit_rate += static_rate * fault_share

        # Savina 4.9: a breaker's short circuit trips both its sides, or only one, each as often as the other.
        one_sided_share = element.one_sided_share or 0.0
        if one_sided_share < 1:
            two_sided_rate = short_circuit_rate * (1 - one_sided_share)
            if vertex is None:
                self._add_failure(outage, _SHORT_CIRCUIT, repair, two_sided_rate, switching_h)
            elif two_sided_rate != 0:
                if vertex not in self._short_circuit_at:
                    self._short_circuit_at[vertex] = self.failure_of(members, _SHORT_CIRCUIT, repair)
                state = self._short_circuit_at[vertex]
                hours = two_sided_rate * switching_h
                self.causes.append(Cause(state, outage, _SHORT_CIRCUIT, two_sided_rate, switching_h, hours))
        if fault_share < 1:
            self._add_failure(outage, Mode.OPEN_CIRCUIT, repair, static_rate * (1 - fault_share), switching_h)
        if one_sided_share:
            each_side_rate = short_circuit_rate * one_sided_share / 2
            self._add_failure(outage, Mode.FIRST_SIDE, repair, each_side_rate, switching_h)
            self._add_failure(outage, Mode.SECOND_SIDE, repair, each_side_rate, switching_h)

    def _add_common_cause(self, common: CommonCause) -> None:
        members = tuple(self.network.index_of[label] for label in common.elements)
        elements = [self.network.elements[member] for member in members]
        outage = self._add_outage(common.id, members)
        repair = self.repair_of(members)
        self._add_planned(outage, repair, common.planned or ())

        # Circuits can share their towers only along the shortest of them.
        length_km = min(element.length_km or 0.0 for element in elements)
        rate = (common.failure_rate or 0.0) + (common.failure_rate_per_km or 0.0) * length_km
        if not (rate and common.repair_h):
            return
        self.causes.append(Cause(repair, outage, Mode.REPAIR, rate, common.repair_h, rate * common.repair_h))

        slowest_h = max(map(self.switching_h, elements))
        self._add_failure(outage, Mode.SHORT_CIRCUIT, repair, rate, min(common.repair_h, slowest_h))

    def _add_maintenance_group(self, name: str, members: tuple[int, ...]) -> None:
        outage = self._add_outage(name, members, is_group=True)
        schedule = schedule_of_group(self.network.elements[member] for member in members)
        self._add_planned(outage, self.repair_of(members), schedule)

    def _add_failure(self, outage: int, mode: Mode, repair: int, rate: float, switching_h: float) -> None:
        if rate != 0:
            state = self.failure_of(self.outages[outage].elements, mode, repair)
            self.causes.append(Cause(state, outage, mode, rate, switching_h, rate * switching_h))

    def _add_planned(self, outage: int, repair: int, schedule: tuple[Planned, ...]) -> None:
        for entry in schedule:
            if entry.rate:
                hours = entry.rate * entry.duration_h
                self.causes.append(Cause(repair, outage, Mode.PLANNED, entry.rate, entry.duration_h, hours))


def _faulted_nodes(element: Element, mode: Mode) -> tuple[str, ...]:
    if mode == Mode.FIRST_SIDE:
        return (element.nodes[0],)
    if mode == Mode.SECOND_SIDE:
        return (element.nodes[1],)
    return element.nodes


def schedule_of_group(members: Iterable[Element]) -> tuple[Planned, ...]:
    """A maintenance group follows the member with the most planned hours a year."""
    return max((member.planned or () for member in members), key=_schedule_rank)


def _schedule_rank(schedule: tuple[Planned, ...]) -> tuple[float, list[tuple[float, float]]]:
    """Most hours first; equal hours are settled by the figures, never by names or order."""
    hours = math.fsum(entry.rate * entry.duration_h for entry in schedule)
    figures = sorted((entry.duration_h, entry.rate) for entry in schedule)
    return hours, figures
