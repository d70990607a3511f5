"""Groups of loads whose shortages do not depend on each other, each with the arcs that can feed it.

Loads compete only for an arc that is too weak for all that lies beyond it. So the shops of a plant whose main
transformers are ample are zones of their own, and so are networks with nothing between them.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from reldesk.graphs import graph_of
from reldesk.methods.states.graph import SUPPLY, Arc, CapacityGraph
from reldesk.model.project import Element
from reldesk.switching.partition import Partition


class Zone(NamedTuple):
    """A small network of its own, with its vertices numbered as those of the whole are: the supply, the loads, …"""

    loads: tuple[Element, ...]
    arcs: list[Arc]
    vertex_count: int
    place_of: dict[int, int]
    """Of each of its arcs, by the arc's place in the whole network."""

    def own(self, arcs: frozenset[int]) -> frozenset[int]:
        return frozenset(self.place_of[arc] for arc in arcs if arc in self.place_of)


def _feeding_arcs(graph: CapacityGraph) -> list[tuple[list[int], set[int]]]:
    """The places of loads that hang on the same meshes, and the arcs from which power can come to them."""
    import networkx as nx

    ways = [(arc.tail, arc.head) for arc in graph.arcs]
    ways += [(arc.head, arc.tail) for arc in graph.arcs if not arc.one_way]
    meshes = nx.condensation(graph_of(ways, range(graph.vertex_count), directed=True))
    mesh_of = meshes.graph["mapping"]
    arcs_into = defaultdict(list)
    for place, arc in enumerate(graph.arcs):
        arcs_into[mesh_of[arc.head]].append(place)

    loads_on = defaultdict(list)
    for place in range(len(graph.loads)):
        loads_on[frozenset(meshes.predecessors(mesh_of[place + 1]))].append(place)

    found = []
    for places in loads_on.values():
        own_meshes = [mesh_of[place + 1] for place in places]
        upstream = {*own_meshes, *nx.ancestors(meshes, own_meshes[0])}
        found.append((places, {arc for mesh in upstream for arc in arcs_into[mesh]}))
    return found


def _zone(graph: CapacityGraph, loads: list[int], arcs: list[int]) -> Zone:
    number = {SUPPLY: SUPPLY} | {place + 1: vertex for vertex, place in enumerate(loads, 1)}
    own_arcs = []
    for place in arcs:
        arc = graph.arcs[place]
        tail = number.setdefault(arc.tail, len(number))
        head = number.setdefault(arc.head, len(number))
        own_arcs.append(arc._replace(tail=tail, head=head))
    place_of = {place: own for own, place in enumerate(arcs)}
    return Zone(tuple(graph.loads[place] for place in loads), own_arcs, len(number), place_of)


def zones_of(graph: CapacityGraph, peaks_mw: Sequence[float]) -> list[Zone]:
    """``peaks_mw`` are the highest that the loads will have. Where reactances divide the flow, any shared arc binds."""
    groups = _feeding_arcs(graph)
    demands_mw = [sum(peaks_mw[place] for place in loads) for loads, _ in groups]
    beyond = defaultdict(list)
    for number, (_, arcs) in enumerate(groups):
        for arc in arcs:
            beyond[arc].append(number)

    rivals = Partition(len(groups))
    for arc, numbers in beyond.items():
        if graph.is_dc or graph.arcs[arc].capacity_mw <= sum(demands_mw[number] for number in numbers):
            for number in numbers[1:]:
                rivals.join(numbers[0], number)

    loads_of: dict[int, list[int]] = defaultdict(list)
    arcs_of: dict[int, set[int]] = defaultdict(set)
    for name, (loads, arcs) in zip(rivals.labels(), groups, strict=True):
        loads_of[name] += loads
        arcs_of[name] |= arcs
    return [_zone(graph, sorted(loads), sorted(arcs_of[name])) for name, loads in loads_of.items()]
