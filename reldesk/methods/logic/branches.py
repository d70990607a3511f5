"""The branches of a busbar with many feeders, such as the shops of a plant.

A *hub* is a vertex with many edges. A *branch* is a part that hangs on hubs and passes nothing from one of them to
another, however its ties stand: no power, and no short circuit even with a device stuck. No criterion reaches into two
branches. So all that an outage in a branch can do to the rest of the scheme is to put a short circuit on a hub.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from reldesk.switching.edges import Edge
from reldesk.switching.events import NO_ELEMENT
from reldesk.switching.network import MANUAL, NORMAL, ROOT, Network
from reldesk.switching.partition import Partition

TRUNK = -1
"""In place of a branch's number: the hubs, and all else that is no branch."""

_LEAST_HUB_EDGES = 8
_LEAST_BRANCHES = 5
"""With fewer, trying every pair of their outages is as quick."""

Reach = dict[int, frozenset[int]]
"""The hubs that a fault reaches: under ``NO_ELEMENT`` as it is, and under each device if that one sticks."""


class Branches:
    """Parts a network into its trunk and its branches. Most networks have no branches."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.hubs = self._find_hubs()
        self.of_vertex = self._find_branches() if self.hubs else []

    def __bool__(self) -> bool:
        return len(set(self.of_vertex) - {TRUNK}) >= _LEAST_BRANCHES

    def _find_hubs(self) -> set[int]:
        """Only the busiest vertices are taken, so that a shop's own busbar stays within its branch."""
        network = self._network
        least = max(_LEAST_HUB_EDGES, max(map(len, network.links[1:]), default=0) // 2)
        hubs = {vertex for vertex, edges in enumerate(network.links) if len(edges) >= least}
        hubs = {vertex for vertex in hubs if network.level[vertex] == NORMAL}

        # Away from loops few outages act together. A load with no normal supply is lost with no outage at all.
        if hubs.isdisjoint(network.looped[MANUAL]):
            return set()
        if any(network.level[vertex] != NORMAL for vertex in network.load_vertex.values()):
            return set()
        return hubs | {ROOT}

    def _find_branches(self) -> list[int]:
        network = self._network
        together = [[edge.tail, edge.head] for edge in network.edges]
        together += self._criteria_vertices
        parts = Partition(len(network.parent))
        for vertices in together:
            inner = [vertex for vertex in vertices if vertex not in self.hubs]
            for vertex in inner[1:]:
                parts.join(inner[0], vertex)
        part_of = parts.labels()

        entries: dict[tuple[int, int], list[Edge]] = defaultdict(list)
        for hub in self.hubs:
            for edge in network.links[hub]:
                if edge.other_end(hub) not in self.hubs:
                    entries[part_of[edge.other_end(hub)], hub].append(edge)

        # A sectionalizer has the breakers beyond its branch trip.
        branches = {part for part, _ in entries}
        branches -= {part for (part, hub), edges in entries.items() if self._lets_through(hub, edges)}
        for sectionalizer in network.sectionalizers:
            for edge in network.edges_of[sectionalizer]:
                branches -= {part_of[edge.tail], part_of[edge.head]}
        return [part if part in branches else TRUNK for part in part_of]

    @cached_property
    def _criteria_vertices(self) -> list[list[int]]:
        network = self._network
        criteria = network.project.criteria
        return [[network.load_vertex[network.index_of[load]] for load in criterion.loads] for criterion in criteria]

    def _lets_through(self, hub: int, entries: list[Edge]) -> bool:
        """Whether power or a fault that comes in by these edges can get to another hub."""
        fed = {edge.other_end(hub) for edge in entries if edge.feeds(edge.other_end(hub))}
        stack = list(fed)
        while stack:
            vertex = stack.pop()
            for edge in self._network.links[vertex]:
                far = edge.other_end(vertex)
                if far != hub and far not in fed and edge.feeds(far):
                    if far in self.hubs:
                        return True
                    fed.add(far)
                    stack.append(far)

        for edge in entries:
            passes = edge.passes_fault_from(hub)
            if passes or edge.stuck_probability:
                reach = self.reach([edge.other_end(hub)], (), ties_closed=True)
                reached = frozenset().union(*reach.values()) if passes else reach[NO_ELEMENT]
                if reached - {hub}:
                    return True
        return False

    def reach(self, faulted: Iterable[int], opened: tuple[int, ...], *, ties_closed: bool) -> Reach:
        """Of short circuits at these vertices. A device is listed only if its sticking adds a hub."""
        zone, devices = self._zone(set(faulted), opened, ties_closed)
        reach = {NO_ELEMENT: frozenset(zone & self.hubs)}
        for edge in devices:
            beyond, _ = self._zone({edge.tail, edge.head} - zone, opened, ties_closed)
            if added := (beyond & self.hubs) - zone:
                reach[edge.element] = frozenset(added)
        return reach

    def _zone(self, zone: set[int], opened: tuple[int, ...], ties_closed: bool) -> tuple[set[int], list[Edge]]:
        """The fault zone as far as the hubs, and the devices that it meets which may stick."""
        devices = []
        stack = list(zone - self.hubs)
        while stack:
            vertex = stack.pop()
            for edge in self._network.links[vertex]:
                far = edge.other_end(vertex)
                if far in zone or edge.element in opened or not (ties_closed or edge.level == NORMAL):
                    continue
                if edge.passes_fault_from(vertex):
                    zone.add(far)
                    if far not in self.hubs:
                        stack.append(far)
                elif edge.stuck_probability:
                    devices.append(edge)
        return zone, devices

    def is_of_trunk(self, vertices: set[int]) -> bool:
        """A busbar disconnector's far end counts as its hub, if that is among the vertices too."""

        def joins_hub(edge: Edge, vertex: int) -> bool:
            is_bare = edge.level == NORMAL and edge.fault_forward and edge.fault_backward
            return is_bare and edge.other_end(vertex) in vertices and edge.other_end(vertex) in self.hubs

        in_branches = (vertex for vertex in vertices if self.of_vertex[vertex] != TRUNK)
        return all(any(joins_hub(edge, vertex) for edge in self._network.links[vertex]) for vertex in in_branches)

    def of_element(self, element: int) -> set[int]:
        """Where its edges lie. The edge from a hub into a branch belongs to the branch."""
        edges = self._network.edges_of.get(element, ())
        return {max(self.of_vertex[edge.tail], self.of_vertex[edge.head]) for edge in edges} or {TRUNK}

    def of_targets(self) -> list[int]:
        """For the loads, and then the criteria."""
        network = self._network
        of_loads = [self.of_vertex[network.load_vertex[load]] for load in network.loads]
        return of_loads + [max(self.of_vertex[vertex] for vertex in loads) for loads in self._criteria_vertices]
