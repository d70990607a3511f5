"""The protective devices that the faults of one scenario call on."""

from functools import cache, lru_cache
from typing import NamedTuple

from reldesk.switching.events import NO_ELEMENT, Events
from reldesk.switching.supply import Scenarios

States = tuple[int, ...]

_COMBINATIONS_REMEMBERED = 200


class Clearing(NamedTuple):
    """Where the faults reach, and the devices that must clear them, as the states in which those are stuck."""

    zone: tuple[int, ...]
    devices: States


class ClearingDevices:
    """Only what lies in a fault's zone or on its edge decides which devices clear it.

    So outages elsewhere are left out of the scenario, and the few scenarios that remain recur.
    The order of the devices decides which random number each one gets, so a scenario is always taken by itself.
    """

    def __init__(self, events: Events) -> None:
        self._events = events
        self._of_single = cache(self._find_clearing)
        self._of_combination = lru_cache(_COMBINATIONS_REMEMBERED)(self._find_clearing)
        self._touched = cache(self._find_touched)
        self._is_of_fault = cache(self._find_is_of_fault)

    def of(self, states: States) -> Clearing:
        if self._events.network.sectionalizers:
            # A head breaker trips only if it carries current, which an outage anywhere may decide.
            return self._clearing(states)

        near = tuple(filter(self._is_of_fault, states))
        while True:
            clearing = self._clearing(near)
            zone = set(clearing.zone)
            # A closed tie carries the zone further, where it may meet more outages.
            wider = tuple([state for state in states if state in near or not zone.isdisjoint(self._touched(state))])
            if len(wider) == len(near):
                return clearing
            near = wider

    def _clearing(self, states: States) -> Clearing:
        return self._of_single(states) if len(states) == 1 else self._of_combination(states)

    def _find_clearing(self, states: States) -> Clearing:
        scenario = Scenarios(self._events, 1, [dict.fromkeys(states, 1)])
        devices = tuple(state for state, _ in scenario.stuck_demands())
        return Clearing((*scenario.sustained.zone, *scenario.transient.zone), devices)

    def _find_is_of_fault(self, place: int) -> bool:
        state = self._events.states[place]
        return bool(state.faults) or state.stuck != NO_ELEMENT

    def _find_touched(self, place: int) -> tuple[int, ...]:
        """The vertices that the state isolates, and the ends of every edge that it opens, closes or leaves dead."""
        network = self._events.network
        state = self._events.states[place]
        isolated = self._events.isolated(place)
        edges = [edge for vertex in isolated for edge in network.links[vertex]]
        vertices = {*isolated, *(end for edge in edges for end in (edge.tail, edge.head))}
        for element in (*state.removed, *state.opened, *state.closed):
            vertices.update(network.vertex_of[node] for node in network.elements[element].nodes)
        return tuple(vertices)
