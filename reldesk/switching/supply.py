"""Who has supply in a scenario: the one place that says what protection, automation and switching do.

Many scenarios are played at once. Each is one bit of a Python integer, a *mask*, so that a single walk over the
graph settles thousands of them.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from reldesk.switching.events import NO_ELEMENT, Events, State
from reldesk.switching.network import AUTOMATIC, MANUAL, NORMAL, ROOT, Edge, Network

Masks = dict[int, int]


@dataclass(frozen=True)
class Darkness:
    """The scenarios in which each vertex is dark, as runs of vertices that share a mask."""

    starts: list[int]
    masks: list[int]
    solved: set[int]
    """The vertices that were looked at one by one."""
    network: Network
    level: int
    every: int

    def at(self, vertex: int) -> int:
        if self.network.level[vertex] > self.level and vertex not in self.solved:
            return self.every
        return self.masks[bisect_right(self.starts, vertex) - 1]


class Scenarios:
    """``count`` scenarios, given as the mask of those that each state takes part in."""

    def __init__(self, events: Events, count: int, states: Iterable[Masks]) -> None:
        self._events, self._network = events, events.network
        self.every = (1 << count) - 1
        self.isolated: Masks = defaultdict(int)
        self.out: Masks = defaultdict(int)
        self.closed: Masks = defaultdict(int)
        self._stuck: Masks = defaultdict(int)
        self._no_transfer: Masks = defaultdict(int)
        self._faults: list[tuple[tuple[int, int], int]] = []
        self._removed: Masks = defaultdict(int)
        zones: Masks = defaultdict(int)
        for column in states:
            for place, mask in column.items():
                state = events.states[place]
                for fault in state.faults:
                    self._faults.append((fault, mask))
                for zone in state.zones:
                    zones[zone] |= mask
                for element in state.opened:
                    self.out[element] |= mask
                for element in state.removed:
                    self.out[element] |= mask
                    self._removed[element] |= mask
                for element in state.closed:
                    self.closed[element] |= mask
                if state.stuck != NO_ELEMENT:
                    self._stuck[state.stuck] |= mask
                if state.no_transfer != NO_ELEMENT:
                    self._no_transfer[state.no_transfer] |= mask
        for zone, mask in zones.items():
            for vertex in self._network.repair_zone(zone):
                self.isolated[vertex] = mask

    def hold_open(self, ties: Iterable[int]) -> None:
        """Bars these ties to the staff, except where they are closed already or close by themselves."""
        for tie in ties:
            (edge,) = self._network.edges_of[tie]
            self.out[tie] |= self.every ^ self._tie_closed(edge, AUTOMATIC)

    @cached_property
    def faulted(self) -> Masks:
        """The fault zone."""
        zone: Masks = {}
        for (vertex, element), mask in self._faults:
            if element in self._removed:
                mask ^= mask & self._removed[element]
            if vertex in self.isolated:
                mask ^= mask & self.isolated[vertex]
            zone[vertex] = zone.get(vertex, 0) | mask
        arcs: dict[int, list[tuple[int, int]]] = {}
        stack = list(zone)
        links, stuck = self._network.links, self._stuck
        while stack:
            vertex = stack.pop()
            arcs[vertex] = onward = []
            for edge in links[vertex]:
                passes = edge.passes_fault_from(vertex)
                if passes or edge.element in stuck:
                    other = edge.tail + edge.head - vertex
                    gate = self._joined(edge, other)
                    if not passes:
                        gate &= stuck[edge.element]
                    if gate:
                        onward.append((other, gate))
                        if other not in zone:
                            zone[other] = 0
                            stack.append(other)
        _spread(zone, arcs)
        return zone

    def _joined(self, edge: Edge, far: int) -> int:
        """Where the edge is closed before any automation, and leads to a vertex that is not isolated."""
        gate = self.every if edge.level == NORMAL else self.closed.get(edge.element, 0)
        if edge.element in self.out:
            gate ^= gate & self.out[edge.element]
        if far in self.isolated:
            gate ^= gate & self.isolated[far]
        return gate

    def darkness(self, level: int) -> Darkness:
        """Who is dark after protection (``NORMAL``), automation (``AUTOMATIC``) or switching (``MANUAL``)."""
        network, every = self._network, self.every
        dead = dict(self.faulted)
        for vertex, mask in self.isolated.items():
            dead[vertex] = dead.get(vertex, 0) | mask
        region = network.region(self._touched(dead, level), level)
        starts, owners = _runs(sorted(region), network.end)

        live = {ROOT: every}
        arcs: dict[int, list[tuple[int, int]]] = {vertex: [] for vertex in owners}
        levels, out = network.level, self.out
        for vertex in region:
            live[vertex] = 0
            alive = every ^ dead[vertex] if vertex in dead else every
            for edge in network.links[vertex]:
                other = edge.tail + edge.head - vertex
                if edge.one_way and other == edge.head:
                    continue
                if other not in region:
                    if levels[other] > level:
                        continue
                    other = owners[bisect_right(starts, other) - 1]
                    if other == vertex:
                        continue
                gate = alive if edge.level == NORMAL or level == MANUAL else alive & self._tie_closed(edge, level)
                if edge.element in out:
                    gate ^= gate & out[edge.element]
                if gate:
                    arcs[other].append((vertex, gate))
        _spread(live, arcs)
        dark = {vertex: every ^ mask for vertex, mask in live.items()}
        return Darkness(starts, [dark[owner] for owner in owners], region, network, level, every)

    def _tie_closed(self, edge: Edge, level: int) -> int:
        by_itself = self.every ^ self._no_transfer.get(edge.element, 0) if edge.level <= level else 0
        return by_itself | self.closed.get(edge.element, 0)

    def _touched(self, dead: Masks, level: int) -> set[int]:
        """The vertices whose supply the tree alone cannot tell."""
        network = self._network
        touched = set(dead)
        for element in (*self.out, *self._no_transfer):
            for edge in network.edges_of.get(element, ()):
                touched.add(network.fed_by(edge) or ROOT)
        # A closed tie can feed upwards, and into parts that are normally dark.
        stack = [end for tie in self.closed for edge in network.edges_of[tie] for end in (edge.tail, edge.head)]
        fed = set()
        while stack:
            vertex = stack.pop()
            if vertex not in fed:
                fed.add(vertex)
                stack.append(network.parent[vertex])
                if network.level[vertex] > level:
                    stack += [edge.tail + edge.head - vertex for edge in network.links[vertex]]
        return touched | fed

    def clearing(self) -> Iterator[tuple[Edge, int]]:
        """Each closed protective device, with the scenarios in which it is on the edge of the fault zone."""
        network, zone = self._network, self.faulted
        for vertex, mask in zone.items():
            for edge in network.links[vertex]:
                if not edge.passes_fault_from(vertex) and network.elements[edge.element].is_protective:
                    other = edge.tail + edge.head - vertex
                    demanded = mask & self._joined(edge, other)
                    if demanded := demanded ^ (demanded & zone.get(other, 0)):
                        yield edge, demanded

    def demands(self) -> Iterator[tuple[int, int]]:
        """Each failure on demand, as a state, with the scenarios in which it could cut somebody off."""
        events, network = self._events, self._network
        if events.has_stuck_devices:
            for edge, mask in self.clearing():
                # Beyond a dead gateway everything is dark already.
                if edge.stuck_probability and (mask := mask ^ (mask & self.faulted.get(network.gateway_over(edge), 0))):
                    yield events.place(State(stuck=edge.element)), mask
        if not events.fallible_transfers:
            return
        darkness = self.darkness(NORMAL)
        disturbed = 0
        for vertex in darkness.solved:
            if network.level[vertex] == NORMAL:
                disturbed |= darkness.at(vertex)
        for edge in events.fallible_transfers:
            mask = (darkness.at(edge.tail) | darkness.at(edge.head)) & disturbed
            for unable in (self.closed, self.out, self._no_transfer):
                mask ^= mask & unable.get(edge.element, 0)
            for end in (edge.tail, edge.head):
                mask ^= mask & (self.faulted.get(end, 0) | self.isolated.get(end, 0))
            if mask:
                yield events.place(State(no_transfer=edge.element)), mask


def _runs(region: list[int], end: list[int]) -> tuple[list[int], list[int]]:
    """Cuts the vertices into runs, each owned by its nearest ancestor in the region, or else by the root."""
    starts, owners, path = [ROOT], [ROOT], [ROOT]
    for vertex in (*region, end[ROOT]):
        while len(path) > 1 and end[path[-1]] <= vertex:
            after = end[path.pop()]
            if after < vertex and after < end[path[-1]]:
                starts.append(after)
                owners.append(path[-1])
        if vertex < end[ROOT]:
            starts.append(vertex)
            owners.append(vertex)
            path.append(vertex)
    return starts, owners


def _spread(masks: Masks, arcs: dict[int, list[tuple[int, int]]]) -> None:
    """Carries each vertex's mask along its arcs, as far as their gates allow, in sweeps down and up the tree."""
    order = sorted(arcs)
    changed = set(order)
    while changed:
        for vertex in order:
            if vertex in changed:
                changed.remove(vertex)
                mask = masks[vertex]
                for other, gate in arcs[vertex]:
                    known = masks[other]
                    grown = known | (mask & gate) if known else mask & gate
                    if grown != known:
                        masks[other] = grown
                        changed.add(other)
        order.reverse()
