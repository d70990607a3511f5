"""The scheme as a graph, with a spanning tree of its normal supply.

Nodes that live and die together (the ends of a plain line) are one vertex. Vertices are numbered in the tree's
preorder, so all that is normally fed through ``v`` is ``range(v, end[v])``, and the loads there are a range too.
Only an edge outside the tree can bring supply back, which lets a search stay near the outage that it studies.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate

from msgspec import Struct

from reldesk.model.kinds import CIRCUITS
from reldesk.model.project import Element, Project

ROOT = 0
"""The vertex behind all sources."""

NORMAL, AUTOMATIC, MANUAL, NEVER = range(4)
"""What it takes for an edge to conduct, or for a vertex to be live: nothing, automatic transfer, or switching."""


class Edge(Struct, gc=False, eq=False):
    tail: int
    head: int
    element: int
    one_way: bool
    level: int = NORMAL
    fault_forward: bool = False
    """A fault at the tail spreads to the head, if the edge is closed."""
    fault_backward: bool = False
    bounds_repair: bool = True
    stuck_probability: float = 0.0

    def passes_fault_from(self, vertex: int) -> bool:
        return self.fault_forward if vertex == self.tail else self.fault_backward

    def other_end(self, vertex: int) -> int:
        return self.head if vertex == self.tail else self.tail

    def feeds(self, vertex: int) -> bool:
        return vertex == self.head or not self.one_way


class Partition:
    """Disjoint sets of the numbers below ``count``; each is named by its least member."""

    def __init__(self, count: int) -> None:
        self._up = list(range(count))

    def find(self, item: int) -> int:
        up = self._up
        while up[item] != item:
            up[item] = up[up[item]]
            item = up[item]
        return item

    def join(self, first: int, second: int) -> None:
        first, second = self.find(first), self.find(second)
        if first < second:
            self._up[second] = first
        else:
            self._up[first] = second

    def labels(self) -> list[int]:
        labels = self._up[:]
        for item, above in enumerate(labels):
            labels[item] = labels[above]
        return labels


def _is_plain(element: Element) -> bool:
    """True if no outage can part the element's nodes."""
    return not (
        element.is_switch
        or element.is_one_way
        or element.is_protective
        or element.is_self_isolating
        or element.fault_share < 1
    )


class Network:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.elements = project.elements
        self.edges: list[Edge] = []
        self.edges_of: dict[int, list[Edge]] = {}
        """By the element's place in the project. A plain element has none."""
        self.vertex_of: dict[str, int] = {}
        self._gateways: dict[Edge, int] = {}
        load_vertex: dict[int, int] = {}
        count = self._add_edges(load_vertex)
        renumbered = self._grow_tree(count)

        self.vertex_of = {node: renumbered[vertex] for node, vertex in self.vertex_of.items()}
        self.load_vertex = {load: renumbered[vertex] for load, vertex in load_vertex.items()}
        self.loads = sorted(self.load_vertex, key=self.load_vertex.__getitem__)
        """The loads' places in the project, in the order of their vertices."""
        loads_at = [0] * (len(self.parent) + 1)
        for vertex in self.load_vertex.values():
            loads_at[vertex + 1] += 1
        self.loads_before = list(accumulate(loads_at))
        self.has_ties = any(edge.level != NORMAL for edge in self.edges)
        self.sectionalizers = [
            edge.element
            for edge in self.edges
            if self.elements[edge.element].kind == "sectionalizer" and not edge.fault_backward
        ]
        self._add_short_circuiters()
        self._find_loops()

    def _add_edges(self, load_vertex: dict[int, int]) -> int:
        number: dict[str, int] = {}
        for element in self.elements:
            for node in element.nodes:
                if node not in number:
                    number[node] = len(number) + 1
        count = len(number) + 1
        joined = Partition(count)
        branches = []
        for index, element in enumerate(self.elements):
            nodes = element.nodes
            if element.kind == "load" and len(nodes) == 1:
                load_vertex[index] = number[nodes[0]]
            elif element.kind not in ("load", "source") and (len(nodes) == 1 or _is_plain(element)):
                for node in nodes[1:]:
                    joined.join(number[nodes[0]], number[node])
            else:
                branches.append(index)
        label = joined.labels()
        self.vertex_of = {node: label[place] for node, place in number.items()}
        for index, place in load_vertex.items():
            load_vertex[index] = label[place]

        for index in branches:
            element = self.elements[index]
            ends = [self.vertex_of[node] for node in element.nodes]
            if element.kind == "source":
                edges = [Edge(ROOT, ends[0], index, True)]
            elif element.kind == "load":
                edges = [Edge(end, count, index, True) for end in ends]
                load_vertex[index] = count
                count += 1
            elif len(ends) == 2:
                edges = [_edge(element, index, *ends)]
            else:
                edges = [
                    _edge(element, index, *pair) for pair in ((ends[0], count), (count, ends[1]), (count, ends[2]))
                ]
                count += 1
            self.edges_of[index] = edges
            self.edges += edges
        return count

    def _grow_tree(self, count: int) -> list[int]:
        """Spans the graph, closed edges first, and renumbers the vertices in preorder."""
        links: list[list[Edge]] = [[] for _ in range(count)]
        for edge in self.edges:
            if edge.tail != edge.head:
                links[edge.tail].append(edge)
                links[edge.head].append(edge)
        level = [-1] * count
        feeder: list[Edge | None] = [None] * count
        children: dict[int, list[int]] = {}
        waiting: list[list[tuple[int, Edge | None, int]]] = [[(-1, None, ROOT)], [], [], []]
        for stage, queue in enumerate(waiting):
            islands = iter(sorted({*self.vertex_of.values()}) if stage == NEVER else ())
            while True:
                for above, through, vertex in queue:
                    if level[vertex] >= 0:
                        continue
                    level[vertex], feeder[vertex] = stage, through
                    children.setdefault(above, []).append(vertex)
                    for edge in links[vertex]:
                        other = edge.tail + edge.head - vertex
                        if level[other] < 0:
                            needs = NEVER if edge.one_way and other == edge.tail else edge.level
                            waiting[needs if needs > stage else stage].append((vertex, edge, other))
                island = next((vertex for vertex in islands if level[vertex] < 0), None)
                if island is None:
                    break
                queue[:] = [(ROOT, None, island)]

        renumbered = [-1] * count
        order: list[int] = []
        self.parent: list[int] = []
        stack = [(ROOT, ROOT)]
        while stack:
            vertex, above = stack.pop()
            renumbered[vertex] = place = len(order)
            order.append(vertex)
            self.parent.append(above)
            if vertex in children:
                stack += [(child, place) for child in reversed(children[vertex])]
        for edge in self.edges:
            edge.tail, edge.head = renumbered[edge.tail], renumbered[edge.head]
        self.links = [links[vertex] for vertex in order]
        self.level = [level[vertex] for vertex in order]
        self.feeder = [feeder[vertex] for vertex in order]
        """The tree edge that leads to each vertex."""
        self.end = end = list(range(1, len(order) + 1))
        for vertex in range(len(order) - 1, 0, -1):
            if end[vertex] > end[self.parent[vertex]]:
                end[self.parent[vertex]] = end[vertex]
        return renumbered

    def _add_short_circuiters(self) -> None:
        """One that fails to close leaves the fault on the line, as a stuck sectionalizer does."""
        for place in self.sectionalizers:
            (edge,) = self.edges_of[place]
            failing = sum(one.close_failure_probability or 0.0 for one in self.short_circuiters_behind(edge.head))
            edge.stuck_probability = min(1.0, edge.stuck_probability + failing)

    def short_circuiters_behind(self, vertex: int) -> list[Element]:
        """Those that nothing but closed disconnectors parts from a sectionalizer's second terminal."""
        bay = [vertex]
        for near in bay:
            for edge in self.links[near]:
                is_through = self.elements[edge.element].kind == "disconnector" and edge.level == NORMAL
                if is_through and edge.other_end(near) not in bay:
                    bay.append(edge.other_end(near))
        return [one for near in bay for one in self._short_circuiters_at.get(near, ())]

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
        for level in (AUTOMATIC, MANUAL):
            looped: set[int] = set()
            children: dict[int, list[int]] = {}
            low: dict[int, int] = {}
            high: dict[int, int] = {}
            for edge in self.chords:
                if edge.level <= level:
                    for near, far in ((edge.tail, edge.head), (edge.head, edge.tail)):
                        low[near], high[near] = min(low.get(near, far), far), max(high.get(near, far), far)
            for vertex in range(max(low, default=0), 0, -1):
                if vertex in low and (low[vertex] < vertex or high[vertex] >= self.end[vertex]):
                    above = self.parent[vertex]
                    looped.add(vertex)
                    children.setdefault(above, []).append(vertex)
                    if low[vertex] < above or high[vertex] >= self.end[above]:
                        self._bypassed.add(above)
                    low[above] = min(low.get(above, above), low[vertex])
                    high[above] = max(high.get(above, above), high[vertex])
            self.looped[level], self._looped_children[level] = looped, children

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
        zones: dict[int, list[int]] = {}
        for vertex, zone in enumerate(self.repair_zone_of):
            if zone != vertex:
                zones.setdefault(zone, [zone]).append(vertex)
        return zones

    def repair_zone(self, zone: int) -> list[int]:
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
                if element.kind in CIRCUITS or (element.kind == "bus" and self.level[vertex] == NORMAL):
                    found.setdefault(vertex, []).append(index)
        return found

    def fault_zone(self, start: int, *, is_wide: bool = False) -> set[int]:
        """What a short circuit at the vertex kills in the normal state; if wide, until the sectionalizers open."""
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


def _edge(element: Element, index: int, tail: int, head: int) -> Edge:
    protective = element.is_protective
    level = (AUTOMATIC if element.auto_close else MANUAL) if element.normally_open else NORMAL
    stuck = element.stuck_probability if protective else None
    return Edge(
        tail,
        head,
        index,
        element.is_one_way,
        level,
        not protective or element.kind == "sectionalizer",
        not protective,
        element.is_switch or element.is_self_isolating,
        min(1.0, stuck * (1 + (element.unsuccessful_reclosing_share or 0.0))) if stuck else 0.0,
    )
