"""The parts of a scheme that only take power from its main busbars, as the shops of a plant do."""

from collections import defaultdict

from reldesk.switching.network import ROOT, Network
from reldesk.switching.partition import Partition

TRUNK = -1
"""In place of a shop's number: the main busbars, and all else that is in no shop."""
_LEAST_EDGES = 6
"""Of a main busbar."""


class Shops:
    """A shop hangs on main busbars and can pass no power from one of them to another, however its switches stand."""

    def __init__(self, network: Network) -> None:
        self._network = network
        least = max(_LEAST_EDGES, max(map(len, network.links[1:]), default=0) // 2)
        self._main = {ROOT} | {vertex for vertex, edges in enumerate(network.links) if len(edges) >= least}
        self.of_vertex = self._place_vertices()
        self.of_element = [self._place_element(place) for place in range(len(network.elements))]

    def _place_vertices(self) -> list[int]:
        parts = Partition(len(self._network.links))
        onward: dict[int, list[int]] = defaultdict(list)
        for edge in self._network.edges:
            if edge.tail not in self._main and edge.head not in self._main:
                parts.join(edge.tail, edge.head)
            onward[edge.tail].append(edge.head)

            # The sharing makes one island of a line's two ends, even if the line is one-way.
            if not edge.one_way or self._network.elements[edge.element].kind not in ("transformer", "load", "source"):
                onward[edge.head].append(edge.tail)
        part_of = parts.labels()

        passing = {part_of[vertex] for busbar in self._main for vertex in self._ways_out(busbar, onward)}
        passing |= {part_of[busbar] for busbar in self._main}
        return [TRUNK if part in passing else part for part in part_of]

    def _ways_out(self, busbar: int, onward: dict[int, list[int]]) -> set[int]:
        """The vertices through which power from this main busbar can enter another."""
        ways_out = set()
        reached = {busbar}
        waiting = [busbar]
        while waiting:
            vertex = waiting.pop()
            for far in onward[vertex]:
                if far in reached:
                    continue
                if far in self._main:
                    ways_out.add(vertex)
                else:
                    reached.add(far)
                    waiting.append(far)
        return ways_out

    def _place_element(self, place: int) -> int:
        """The breaker between a main busbar and a shop belongs to the shop."""
        network = self._network
        vertices = [network.vertex_of[node] for node in network.elements[place].nodes]
        vertices += [edge.head for edge in network.edges_of.get(place, ())]
        return max(self.of_vertex[vertex] for vertex in vertices)
