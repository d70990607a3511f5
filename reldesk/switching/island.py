"""The search for the ties that feed one island. ``switching.restoration`` has the rules that rank them."""

from collections import defaultdict

from reldesk.switching.network import AUTOMATIC, Edge
from reldesk.switching.under_repair import SchemeUnderRepair, Ties

_SEARCH_EFFORT = 20_000
"""Sets of switches tried at each size, times the size of the island."""


class Island:
    """De-energised vertices that are joined to each other, and the search for the ties that feed their loads."""

    def __init__(self, scheme: SchemeUnderRepair, vertices: set[int], loads: set[int]) -> None:
        self._scheme = scheme
        self._inward: dict[int, list[tuple[int, int]]] = {}
        """To each vertex: where power can come from, and through which element."""
        self._onward: dict[int | None, list[tuple[int, int]]] = defaultdict(list)
        """From each vertex, and under None from the live part of the scheme."""
        self._ties: dict[int, Edge] = {}
        """The open switches that could bring supply, by element."""
        for vertex in vertices:
            inward = self._inward[vertex] = []
            for other, element, is_tie in scheme.ways.inward[vertex]:
                if other in scheme.dead or element in scheme.removed:
                    continue
                inward.append((other, element))
                self._onward[other if other in vertices else None].append((vertex, element))
                is_open = element not in scheme.closed if is_tie else element in scheme.opened
                if is_open:
                    self._ties[element] = scheme.network.edges_of[element][0]

        self._loads = loads & self._fed(frozenset(self._ties))
        """Those that can be fed at all."""
        self._area_of: dict[int, int] = {}
        self._areas_with_circuits: set[int] = set()
        self.sampled = False

    def best_ties(self) -> list[Ties]:
        """A best-first search: one more tie never parts two circuits, and never makes a set smaller."""
        if not self._loads:
            return [frozenset()]
        if len(self._ties) == 1:
            return [frozenset(self._ties)]

        width = max(2, _SEARCH_EFFORT // len(self._inward))
        # A set's rank is its count of shared protections, and then its size: rules 1 and 2.
        by_rank: dict[tuple[int, int], set[Ties]] = defaultdict(set)
        by_rank[0, 0].add(frozenset())
        while True:
            unserved = {ties: self._loads - self._fed(ties) for ties in by_rank.pop(min(by_rank))}
            if enough := [ties for ties, loads in unserved.items() if not loads]:
                return self._most_automatic(enough)

            promising = sorted(unserved, key=lambda ties: len(unserved[ties]))
            if len(promising) > width:
                self.sampled = True
            for ties in promising[:width]:
                for tie in self._ways_in(min(unserved[ties]), ties):
                    grown = ties | {tie}
                    by_rank[self._shared_protections(grown), len(grown)].add(grown)

    def _most_automatic(self, choices: list[Ties]) -> list[Ties]:
        automatic = {tie for tie, edge in self._ties.items() if edge.level == AUTOMATIC}
        counts = {ties: len(ties & automatic) for ties in choices}
        most = max(counts.values())
        return sorted((ties for ties, count in counts.items() if count == most), key=sorted)

    def _fed(self, ties: Ties) -> set[int]:
        """The island's vertices that have supply once these ties are closed."""
        still_open = self._ties.keys() - ties
        fed: set[int] = set()
        stack: list[int | None] = [None]
        while stack:
            for vertex, element in self._onward[stack.pop()]:
                if vertex not in fed and element not in still_open:
                    fed.add(vertex)
                    stack.append(vertex)
        return fed

    def _ways_in(self, start: int, ties: Ties) -> list[int]:
        """The open ties of which one must close before the vertex can have supply."""
        still_open = self._ties.keys() - ties
        behind = {start}
        stack = [start]
        entries = []
        while stack:
            for other, element in self._inward[stack.pop()]:
                if element in still_open:
                    entries.append((other, element))
                elif other not in behind:
                    behind.add(other)
                    stack.append(other)
        return [tie for other, tie in entries if other not in behind]

    def _shared_protections(self, ties: Ties) -> int:
        """How often these ties join a circuit to another, or to live equipment, with no protective device between."""
        elements = self._scheme.network.elements
        groups: list[set[int]] = []
        occupied: set[int] = set()
        for tie in ties:
            if elements[tie].is_protective:
                continue
            # Each live end is an area of its own, named by a negative number, and is taken to hold a circuit.
            edge = self._ties[tie]
            areas = {self._area(end) if end in self._inward else -1 - tie for end in (edge.tail, edge.head)}
            occupied.update(area for area in areas if area < 0 or area in self._areas_with_circuits)
            joined = areas.union(*(group for group in groups if group & areas))
            groups = [*(group for group in groups if not group & areas), joined]

        # Each circuit of a group beyond its first shares a protective device.
        return sum(max(0, len(group & occupied) - 1) for group in groups)

    def _area(self, start: int) -> int:
        """Names the vertices that no protective device parts from this one."""
        if start in self._area_of:
            return self._area_of[start]
        scheme = self._scheme
        self._area_of[start] = start
        stack = [start]
        while stack:
            vertex = stack.pop()
            if not scheme.removed.issuperset(scheme.network.circuits_at.get(vertex, ())):
                self._areas_with_circuits.add(start)
            for other, edge in scheme.neighbours(vertex):
                element = scheme.network.elements[edge.element]
                is_bare = scheme.conducts(edge) and not element.is_protective and element.kind != "load"
                if is_bare and other in self._inward and other not in self._area_of:
                    self._area_of[other] = start
                    stack.append(other)
        return start
