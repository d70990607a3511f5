"""What is faulted, out, closed or stuck in each of many scenarios, before any device acts."""

from collections import defaultdict
from collections.abc import Iterable

from reldesk.switching.events import NO_ELEMENT, Events, State
from reldesk.switching.masks import Masks, every_scenario, without
from reldesk.switching.network import NORMAL, Edge


class Conditions:
    """The states of ``count`` scenarios, sorted by what they do to each element and vertex."""

    def __init__(self, events: Events, count: int, states: Iterable[Masks]) -> None:
        self.network = events.network
        self.every = every_scenario(count)

        self.out: Masks = defaultdict(int)
        """By element: it is open, or under repair."""
        self.closed: Masks = defaultdict(int)
        """By normally open switch."""
        self.stuck: Masks = defaultdict(int)
        """By protective device: it fails to clear a fault."""
        self.no_transfer: Masks = defaultdict(int)
        """By automatic transfer: it fails to close."""
        self.isolated: Masks = {}
        """By vertex: it is in a repair zone."""
        self.sustained: Masks = {}
        """By vertex: it has a short circuit that lasts."""
        self.transient: Masks = {}
        """By vertex: it has one that goes out by itself."""

        zones: Masks = defaultdict(int)
        removed: Masks = defaultdict(int)
        faults = []
        for column in states:
            for place, mask in column.items():
                state = events.states[place]
                if state.faults:
                    faults.append((state, mask))
                for zone in state.zones:
                    zones[zone] |= mask
                for element in state.opened:
                    self.out[element] |= mask
                for element in state.removed:
                    self.out[element] |= mask
                    removed[element] |= mask
                for element in state.closed:
                    self.closed[element] |= mask
                if state.stuck != NO_ELEMENT:
                    self.stuck[state.stuck] |= mask
                if state.no_transfer != NO_ELEMENT:
                    self.no_transfer[state.no_transfer] |= mask

        for zone, mask in zones.items():
            for vertex in self.network.repair_zone(zone):
                self.isolated[vertex] = mask

        self._add_faults(faults, removed)

    def _add_faults(self, faults: list[tuple[State, int]], removed: Masks) -> None:
        """Equipment that is under repair has no voltage, and so no fault."""
        for state, mask in faults:
            faulted = self.transient if state.is_transient else self.sustained
            for vertex, element in state.faults:
                in_service = without(mask, removed[element]) if element in removed else mask
                faulted[vertex] = faulted[vertex] | in_service if vertex in faulted else in_service

        for faulted in (self.sustained, self.transient):
            for vertex in faulted.keys() & self.isolated.keys():
                faulted[vertex] = without(faulted[vertex], self.isolated[vertex])

    def conducting(self, edge: Edge, far: int) -> int:
        """The scenarios in which the edge is closed before any automation, and its far vertex is not isolated."""
        mask = self.every if edge.level == NORMAL else self.closed.get(edge.element, 0)
        if edge.element in self.out:
            mask = without(mask, self.out[edge.element])
        if far in self.isolated:
            mask = without(mask, self.isolated[far])
        return mask

    def tie_closed(self, edge: Edge, level: int) -> int:
        """The scenarios in which a normally open switch is closed already, or closes at this level of action."""
        closed = self.closed.get(edge.element, 0)
        if edge.level > level:
            return closed
        return closed | without(self.every, self.no_transfer.get(edge.element, 0))
