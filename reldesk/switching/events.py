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
    SHORT_CIRCUIT = 0
    OPEN_CIRCUIT = 1
    FIRST_SIDE = 2
    SECOND_SIDE = 3
    REPAIR = 4
    PLANNED = 5
    STUCK = 6
    NO_TRANSFER = 7
    TRANSIENT = 8


class State(Struct, frozen=True, gc=False):
    """A change to the normal scheme. Elements are given by their place in the project."""

    faults: tuple[tuple[int, int], ...] = ()
    """Short circuits, as (vertex, element). One does not occur while its element is under repair."""
    opened: tuple[int, ...] = ()
    repair: int = NOTHING
    """For a failure, the state that follows switching."""
    zones: tuple[int, ...] = ()
    """The repair zones that are isolated."""
    removed: tuple[int, ...] = ()
    """The self-isolating elements that are under repair."""
    closed: tuple[int, ...] = ()
    stuck: int = NO_ELEMENT
    no_transfer: int = NO_ELEMENT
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
    def __init__(self, network: Network) -> None:
        self.network = network
        self.states = [State()]
        self._places = {State(): NOTHING}
        self.outages: list[Outage] = []
        self.causes: list[Cause] = []
        self.has_stuck_devices = any(edge.stuck_probability for edge in network.edges)
        self.has_switching = network.has_ties or any(element.while_out for element in network.elements)
        """False if the switches stand the same whatever is out."""
        self.fallible_transfers = [
            edge
            for edge in network.edges
            if edge.level == AUTOMATIC and network.elements[edge.element].close_failure_probability
        ]
        self.has_automation = bool(network.sectionalizers) or any(
            element.auto_close or element.transient_faults for element in network.elements
        )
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
            schedule = schedule_of_group(network.elements[member] for member in members)
            self._add_planned(self._outage(name, tuple(members), is_group=True), self.repair_of(members), schedule)

    def place(self, state: State) -> int:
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
        return (
            self.place(State(zones=state.zones, removed=state.removed)) if state.to_close or state.to_open else repair
        )

    def failure_of(self, members: tuple[int, ...], mode: Mode, repair: int) -> int:
        """The state between a failure of these elements and switching."""
        if mode == Mode.OPEN_CIRCUIT:
            return self.place(State((), members, repair))
        network = self.network
        faults = set()
        for index in members:
            element = network.elements[index]
            owner = index if element.is_self_isolating else NO_ELEMENT
            for node in element.nodes if mode == Mode.SHORT_CIRCUIT else (element.nodes[mode - Mode.FIRST_SIDE],):
                faults.add((network.vertex_of[node], owner))
        return self.place(State(tuple(sorted(faults)), () if mode == Mode.SHORT_CIRCUIT else members, repair))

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
        state = self.states[place]
        if state.stuck != NO_ELEMENT:
            return self.network.edges_of[state.stuck][0].stuck_probability
        return self.network.elements[state.no_transfer].close_failure_probability or 0.0

    def isolated(self, place: int) -> list[int]:
        """The vertices that a repair keeps dead."""
        return [vertex for zone in self.states[place].zones for vertex in self.network.repair_zone(zone)]

    def _outage(self, label: str, members: tuple[int, ...], is_group: bool = False) -> int:
        self.outages.append(Outage(label, members, is_group))
        return len(self.outages) - 1

    def _add_element(self, index: int, element: Element) -> None:
        static, operating = element.static_rate, element.operation_rate
        planned = None if element.maintenance_group else element.planned
        if not (static or operating or element.unavailability or planned or element.transient_faults):
            return
        members = (index,)
        outage, repair = self._outage(element.id, members), self.repair_of(members)
        if planned:
            self._add_planned(outage, repair, planned)
        switching_h = self.network.project.settings.switching_h if element.switching_h is None else element.switching_h
        if rate := element.transient_faults:
            state = self.transient_of(index)
            self.causes.append(Cause(state, outage, Mode.TRANSIENT, rate, switching_h, rate * switching_h))

        repair_h = element.repair_h or math.nan
        if static or operating:
            hours = (static + operating) * repair_h
        elif element.unavailability:
            hours = element.unavailability * HOURS_PER_YEAR
            static = hours / repair_h
        else:
            return
        self.causes.append(Cause(repair, outage, Mode.REPAIR, static + operating, repair_h, hours))

        if repair_h < switching_h:
            switching_h = repair_h
        share, sided = element.fault_share, element.one_sided_share or 0.0
        short = (static * share if share else 0.0) + operating
        if sided < 1:
            self._add_failure(outage, Mode.SHORT_CIRCUIT, repair, short * (1 - sided), switching_h)
        if share < 1:
            self._add_failure(outage, Mode.OPEN_CIRCUIT, repair, static * (1 - share), switching_h)
        if sided:
            self._add_failure(outage, Mode.FIRST_SIDE, repair, short * sided / 2, switching_h)
            self._add_failure(outage, Mode.SECOND_SIDE, repair, short * sided / 2, switching_h)

    def _add_common_cause(self, common: CommonCause) -> None:
        network = self.network
        members = tuple(network.index_of[label] for label in common.elements)
        outage, repair = self._outage(common.id, members), self.repair_of(members)
        self._add_planned(outage, repair, common.planned or ())
        length_km = min(network.elements[member].length_km or 0.0 for member in members)
        rate = (common.failure_rate or 0.0) + (common.failure_rate_per_km or 0.0) * length_km
        if rate and common.repair_h:
            self.causes.append(Cause(repair, outage, Mode.REPAIR, rate, common.repair_h, rate * common.repair_h))
            usual_h = network.project.settings.switching_h
            times = [network.elements[member].switching_h for member in members]
            switching_h = min(common.repair_h, max(usual_h if time is None else time for time in times))
            self._add_failure(outage, Mode.SHORT_CIRCUIT, repair, rate, switching_h)

    def _add_failure(self, outage: int, mode: Mode, repair: int, rate: float, switching_h: float) -> None:
        if rate != 0:
            state = self.failure_of(self.outages[outage].elements, mode, repair)
            self.causes.append(Cause(state, outage, mode, rate, switching_h, rate * switching_h))

    def _add_planned(self, outage: int, repair: int, schedule: tuple[Planned, ...]) -> None:
        for entry in schedule:
            if entry.rate:
                hours = entry.rate * entry.duration_h
                self.causes.append(Cause(repair, outage, Mode.PLANNED, entry.rate, entry.duration_h, hours))


def schedule_of_group(members: Iterable[Element]) -> tuple[Planned, ...]:
    """A maintenance group follows the member with the most planned hours a year."""
    return max((member.planned or () for member in members), key=_schedule_rank)


def _schedule_rank(schedule: tuple[Planned, ...]) -> tuple[float, list[tuple[float, float]]]:
    """Most hours first; equal hours are settled by the figures, never by names or order."""
    return math.fsum(e.rate * e.duration_h for e in schedule), sorted((e.duration_h, e.rate) for e in schedule)
