"""The scheme as a graph, with a spanning tree of its normal supply.

Nodes that live and die together (the ends of a plain line) are one vertex. Vertices are numbered in the tree's
preorder, so all that is normally fed through ``v`` is ``range(v, end[v])``, and the loads there are a range too.
Only an edge outside the tree can bring supply back, which lets a search stay near the outage that it studies.

The searches here are by hand, as every calculation makes them: importing networkx takes longer than most calculations.
"""

import copy
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate

from reldesk.model.project import Element, Elements, Project
from reldesk.model.remembering import remembered
from reldesk.switching.edges import AUTOMATIC, MANUAL, NEVER, NORMAL, ROOT, Edge, equipment_edge, is_plain
from reldesk.switching.partition import Partition
from reldesk.switching.spanning import SpanningTree, subtree_ends
from reldesk.switching.stuck import sectionalizer_stuck_probability

__all__ = ["AUTOMATIC", "MANUAL", "NEVER", "NORMAL", "ROOT", "Edge", "Network", "Partition", "network_of"]


class Network:
    """A project's graph, its tree of normal supply, and the zones that faults and repairs take out.

    An element is known by its place in ``elements``.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self.elements = project.elements
        self.vertex_of: dict[str, int] = {}
        """By node."""
        self.load_vertex: dict[int, int] = {}
        """By load."""
        self.edges: list[Edge] = []
        self.edges_of: dict[int, list[Edge]] = {}
        """By element. A plain element has none."""
        self._vertex_count = 0
        self._gateways: dict[Edge, int] = {}

        self._add_edges(self._merge_nodes())
        self._number_along_tree()
        self._order_loads()

        self.has_ties = any(edge.level != NORMAL for edge in self.edges)
        self.sectionalizers = [
            edge.element
            for edge in self.edges
            if self.elements[edge.element].kind == "sectionalizer" and not edge.fault_backward
        ]
        """Those that act by themselves, in the dead time."""
        self._add_short_circuiters()
        self._find_loops()

    def _merge_nodes(self) -> list[int]:
        """Gives one vertex to the nodes that plain elements join. Returns the elements that need edges."""
        mentioned = dict.fromkeys([node for element in self.elements for node in element.nodes])
        number = {node: place for place, node in enumerate(mentioned, ROOT + 1)}
        self._vertex_count = len(number) + 1

        merged = Partition(self._vertex_count)
        load_nodes = {}
        branches = []
        for index, element in enumerate(self.elements):
            nodes = element.nodes
            if len(nodes) == 1:
                if element.kind == "load":
                    load_nodes[index] = nodes[0]
                elif element.traits.endpoint:
                    branches.append(index)
            elif element.kind != "load" and is_plain(element):
                for node in nodes[1:]:
                    merged.join(number[nodes[0]], number[node])
            else:
                branches.append(index)

        self.vertex_of = dict(zip(number, merged.labels()[ROOT + 1 :], strict=True))
        self.load_vertex = {load: self.vertex_of[node] for load, node in load_nodes.items()}
        return branches

    def _add_edges(self, branches: list[int]) -> None:
        for index in branches:
            element = self.elements[index]
            ends = [self.vertex_of[node] for node in element.nodes]
            if element.kind == "source":
                edges = [Edge(ROOT, ends[0], index, one_way=True)]
            elif element.kind == "load":
                # Any of its inputs feeds it, but no power passes through it from one input to another.
                consumer = self._new_vertex()
                self.load_vertex[index] = consumer
                edges = [Edge(end, consumer, index, one_way=True) for end in ends]
            elif len(ends) == 2:
                edges = [equipment_edge(element, index, ends[0], ends[1])]
            else:
                # Three windings make a star, as in the transformer's equivalent circuit.
                star = self._new_vertex()
                edges = [
                    equipment_edge(element, index, ends[0], star),
                    equipment_edge(element, index, star, ends[1]),
                    equipment_edge(element, index, star, ends[2]),
                ]
            self.edges_of[index] = edges
            self.edges += edges

    def _new_vertex(self) -> int:
        vertex = self._vertex_count
        self._vertex_count += 1
        return vertex

    def _number_along_tree(self) -> None:
        """Spans the graph, and renumbers the vertices in the tree's preorder."""
        tree = SpanningTree(self._vertex_count, self.edges, self.vertex_of.values())
        order, parents = tree.preorder()

        renumbered = [-1] * self._vertex_count
        for place, vertex in enumerate(order):
            renumbered[vertex] = place
        for edge in self.edges:
            edge.tail = renumbered[edge.tail]
            edge.head = renumbered[edge.head]
        self.vertex_of = {node: renumbered[vertex] for node, vertex in self.vertex_of.items()}
        self.load_vertex = {load: renumbered[vertex] for load, vertex in self.load_vertex.items()}

        self.parent = parents
        """The vertex from which each is fed."""
        self.end = subtree_ends(parents)
        """The first vertex after each one's subtree."""
        self.links = [tree.links[vertex] for vertex in order]
        """The edges at each vertex."""
        self.level = [tree.level[vertex] for vertex in order]
        """The least action that makes each vertex live."""
        self.feeder = [tree.feeder[vertex] for vertex in order]
        """The tree edge that leads to each vertex."""

    def _order_loads(self) -> None:
        self.loads = sorted(self.load_vertex, key=self.load_vertex.__getitem__)
        """The loads' places in the project, in the order of their vertices."""

        loads_at = [0] * len(self.parent)
        for vertex in self.load_vertex.values():
            loads_at[vertex] += 1
        self.loads_before = list(accumulate(loads_at, initial=0))
        """For each vertex, how many loads stand at lesser ones."""

    def _add_short_circuiters(self) -> None:
        for index in self.sectionalizers:
            (edge,) = self.edges_of[index]
            short_circuiters = self.short_circuiters_behind(edge.head)
            edge.stuck_probability = sectionalizer_stuck_probability(self.elements[index], short_circuiters)

    def short_circuiters_behind(self, vertex: int) -> list[Element]:
        """Those that nothing but closed disconnectors parts from a sectionalizer's second terminal."""
        bay = [vertex]
        for near in bay:
            for edge in self.links[near]:
                is_through = self.elements[edge.element].kind == "disconnector" and edge.level == NORMAL
                if is_through and edge.other_end(near) not in bay:
                    bay.append(edge.other_end(near))
        return [device for near in bay for device in self._short_circuiters_at.get(near, ())]

    @cached_property
    def _short_circuiters_at(self) -> dict[int, list[Element]]:
        found: dict[int, list[Element]] = {}
        for element in self.elements:
            if element.kind == "short_circuiter":
                found.setdefault(self.vertex_of[element.nodes[0]], []).append(element)
        return found

    def _find_loops(self) -> None:
        self.chords = [edge for edge in self.edges if edge.tail != edge.head and self.fed_by(edge) is None]
        """The edges outside the tree."""
        self.looped: dict[int, set[int]] = {}
        """For each level, the vertices whose subtree is joined to the rest by a chord of at most that level."""
        self._looped_children: dict[int, dict[int, list[int]]] = {}
        self._bypassed: set[int] = set()
        """The vertices round which a chord can feed a part of their subtree."""

        self._find_looped(AUTOMATIC)
        if any(chord.level == MANUAL for chord in self.chords):
            self._find_looped(MANUAL)
        else:
            self.looped[MANUAL] = self.looped[AUTOMATIC]
            self._looped_children[MANUAL] = self._looped_children[AUTOMATIC]

    def _find_looped(self, level: int) -> None:
        """Tarjan's test for bridges. A subtree is a range, so a chord leaves it if it ends outside that range."""
        # The least and the greatest vertex to which a chord leads from each vertex.
        low: dict[int, int] = {}
        high: dict[int, int] = {}
        for chord in self.chords:
            if chord.level <= level:
                for near, far in ((chord.tail, chord.head), (chord.head, chord.tail)):
                    low[near] = min(low.get(near, far), far)
                    high[near] = max(high.get(near, far), far)

        # From the leaves up, each vertex hands the reach of its subtree's chords to its parent.
        looped: set[int] = set()
        children: dict[int, list[int]] = {}
        for vertex in range(max(low, default=ROOT), ROOT, -1):
            if vertex not in low:
                continue
            least = low[vertex]
            greatest = high[vertex]
            if least < vertex or greatest >= self.end[vertex]:
                parent = self.parent[vertex]
                looped.add(vertex)
                children.setdefault(parent, []).append(vertex)
                if least < parent or greatest >= self.end[parent]:
                    self._bypassed.add(parent)
                low[parent] = min(low.get(parent, parent), least)
                high[parent] = max(high.get(parent, parent), greatest)

        self.looped[level] = looped
        self._looped_children[level] = children

    @cached_property
    def exits(self) -> list[list[tuple[Edge, int, bool]]]:
        """For each vertex, each of its ``links`` with its far end, and whether a fault at the vertex passes it."""
        return [
            [(edge, edge.other_end(vertex), edge.passes_fault_from(vertex)) for edge in edges]
            for vertex, edges in enumerate(self.links)
        ]

    def fed_by(self, edge: Edge) -> int | None:
        """The vertex that this edge leads to in the tree; None for a chord."""
        if self.feeder[edge.head] is edge:
            return edge.head
        return edge.tail if self.feeder[edge.tail] is edge else None

    def is_gateway(self, vertex: int) -> bool:
        """True if nothing reaches the vertex's subtree except through the vertex, whatever is switched."""
        return vertex not in self._bypassed

    def region(self, touched: Iterable[int], level: int) -> set[int]:
        """The touched vertices, and those below them that need not share their fate because a chord is near."""
        children = self._looped_children[max(level, AUTOMATIC)]
        found = set(touched)
        found.discard(ROOT)
        stack = list(found & children.keys())
        while stack:
            for child in children.get(stack.pop(), ()):
                if child not in found:
                    found.add(child)
                    stack.append(child)
        return found

    def gateway_over(self, edge: Edge) -> int:
        """The nearest gateway that has both ends of the edge in its subtree."""
        if edge not in self._gateways:
            vertex, last = sorted((edge.tail, edge.head))
            while last >= self.end[vertex] or not self.is_gateway(vertex):
                vertex = self.parent[vertex]
            self._gateways[edge] = vertex
        return self._gateways[edge]

    @cached_property
    def loop_group_of(self) -> list[int]:
        """For each vertex, the biconnected block of the edge that feeds it: edges that share loops are one group."""
        groups = Partition(len(self.parent))
        for chord in self.chords:
            # Climb from both ends until they meet: that is the loop which the chord closes.
            low, high = sorted((chord.tail, chord.head))
            first = high
            while low != high:
                groups.join(first, high)
                low, high = sorted((low, self.parent[high]))
        return groups.labels()

    @cached_property
    def repair_zone_of(self) -> list[int]:
        """For each vertex, the least vertex of its repair zone."""
        zones = Partition(len(self.parent))
        for edge in self.edges:
            if not edge.bounds_repair:
                zones.join(edge.tail, edge.head)
        return zones.labels()

    @cached_property
    def _wide_repair_zones(self) -> dict[int, list[int]]:
        """Those of more than one vertex."""
        zones: dict[int, list[int]] = {}
        for vertex, zone in enumerate(self.repair_zone_of):
            if zone != vertex:
                zones.setdefault(zone, [zone]).append(vertex)
        return zones

    def repair_zone(self, zone: int) -> list[int]:
        """The vertices that no switch parts from each other, and that are therefore isolated together."""
        return self._wide_repair_zones.get(zone) or [zone]

    @cached_property
    def fault_area_of(self) -> list[int]:
        """For each vertex, the least vertex that always shares a fault zone with it in the normal state."""
        areas = Partition(len(self.parent))
        for edge in self.edges:
            if edge.level == NORMAL and edge.fault_forward and edge.fault_backward:
                areas.join(edge.tail, edge.head)
        return areas.labels()

    @cached_property
    def circuits_at(self) -> dict[int, list[int]]:
        """By vertex, what deserves a protective device of its own: circuits, and busbars that are normally live."""
        found: dict[int, list[int]] = {}
        for index, element in enumerate(self.elements):
            for node in element.nodes:
                vertex = self.vertex_of[node]
                is_live_busbar = element.kind == "bus" and self.level[vertex] == NORMAL
                if element.traits.has_bay or is_live_busbar:
                    found.setdefault(vertex, []).append(index)
        return found

    def fault_zone(self, start: int, *, is_wide: bool = False) -> set[int]:
        """What a short circuit at the vertex takes out in the normal state; if wide, until sectionalizers open."""
        zone = {start}
        stack = [start]
        while stack:
            vertex = stack.pop()
            for edge in self.links[vertex]:
                other = edge.other_end(vertex)
                passes = edge.passes_fault_from(vertex)
                if is_wide and self.elements[edge.element].kind == "sectionalizer":
                    passes = True
                if other not in zone and edge.level == NORMAL and passes:
                    zone.add(other)
                    stack.append(other)
        return zone

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {element.id: index for index, element in enumerate(self.elements)}


def network_of(project: Project) -> Network:
    """The graph depends on the elements alone, so the check and the calculation of one scheme build it only once."""
    network = copy.copy(_network_of_elements(project.elements))
    network.project = project
    return network


@remembered
def _network_of_elements(elements: Elements) -> Network:
    return Network(Project(elements=elements))
