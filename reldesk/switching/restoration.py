"""How the switches stand while something is out.

First the staff do the switching that the elements list in ``while_out``. If loads still lack supply, they close ties.
Of the sets of ties that restore supply they take, in this order of precedence:

1. those that least often leave two circuits behind one protective device;
2. the smallest;
3. those with the most automatic transfers.

The rest are equally likely, so that no result depends on the elements' names or order.

The searches are by hand: they run for every pair of repairs, and look only at the few vertices that have lost supply.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from itertools import product

from reldesk.switching.events import Events, State
from reldesk.switching.network import AUTOMATIC, MANUAL, NORMAL, Edge, Network

MOST_CHOICES = 64
_SEARCH_EFFORT = 20_000
"""Sets of switches tried at each size, times the size of the island."""

Ties = frozenset[int]
"""Open switches, by their places in the project."""


class Restoration:
    """Finds, and remembers, the switching for each combination of repairs."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._ways = _Ways(events.network)
        self._known: dict[tuple[int, ...], list[int]] = {}
        self._ties_of_island: dict[Hashable, list[Ties]] = {}
        self.sampled = False
        """True once a search had too many choices, and kept only some of them."""

    def choices(self, *repairs: int) -> list[int]:
        """The equally likely states of the switches that go with these repair states."""
        if repairs not in self._known:
            scheme = _SchemeUnderRepair(self._events, self._ways, repairs)
            self._known[repairs] = [self._events.place(scheme.with_ties(ties)) for ties in self._best_ties(scheme)]
        return self._known[repairs]

    def most(self, repair: int, figure: Callable[[int], float]) -> float:
        """The largest figure of any equally likely state of the switches, however many there are.

        The figure must be a sum over the islands, as a load is: each island's ties are then chosen alone.
        """
        scheme = _SchemeUnderRepair(self._events, self._ways, (repair,))
        options = self._options_by_island(scheme)

        def figure_with(parts: list[Ties]) -> float:
            return figure(self._events.place(scheme.with_ties(frozenset().union(*parts))))

        chosen = [option[0] for option in options]
        for place, option in enumerate(options):
            trials = ([*chosen[:place], ties, *chosen[place + 1 :]] for ties in option)
            chosen = max(trials, key=figure_with)
        return figure_with(chosen)

    def _options_by_island(self, scheme: "_SchemeUnderRepair") -> list[list[Ties]]:
        """For each island, the equally good sets of ties. Many repairs leave the same island, which is solved once."""
        options = []
        for vertices, loads in scheme.islands():
            key = scheme.all_about(vertices)
            if key not in self._ties_of_island:
                island = _Island(scheme, vertices, loads)
                self._ties_of_island[key] = island.best_ties()
                self.sampled |= island.sampled
            options.append(self._ties_of_island[key])
        return options

    def _best_ties(self, scheme: "_SchemeUnderRepair") -> list[Ties]:
        options = self._options_by_island(scheme)
        if math.prod(map(len, options)) <= MOST_CHOICES:
            return [frozenset().union(*parts) for parts in product(*options)]

        # Too many combinations: the islands go through their options in step, each about equally often.
        self.sampled = True
        count = min(MOST_CHOICES, math.lcm(*map(len, options)))
        return [frozenset().union(*(option[turn % len(option)] for option in options)) for turn in range(count)]


class _Ways:
    """The network's edges in the form in which the searches read them."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def beside(self) -> list[list[tuple[int, int]]]:
        """For each vertex: the far end and the element of each edge."""
        links = enumerate(self._network.links)
        return [[(edge.other_end(vertex), edge.element) for edge in edges] for vertex, edges in links]

    @cached_property
    def onward(self) -> list[list[tuple[int, int, bool]]]:
        """For each vertex, the edges that can carry power from it: the far end, the element, and if it is a tie."""
        onward: list[list[tuple[int, int, bool]]] = [[] for _ in self._network.links]
        for edge in self._network.edges:
            onward[edge.tail].append((edge.head, edge.element, edge.level != NORMAL))
            if not edge.one_way:
                onward[edge.head].append((edge.tail, edge.element, edge.level != NORMAL))
        return onward

    @cached_property
    def loop_ends(self) -> set[int]:
        """The ends of the closed edges outside the tree."""
        return {end for chord in self._network.chords if chord.level == NORMAL for end in (chord.tail, chord.head)}

    @cached_property
    def normally_dead(self) -> set[int]:
        return {vertex for vertex, level in enumerate(self._network.level) if level > NORMAL}

    @cached_property
    def with_loads(self) -> set[int]:
        return set(self._network.load_vertex.values())


class _SchemeUnderRepair:
    """The scheme with some repair zones isolated and their listed switching done, before any further tie closes."""

    def __init__(self, events: Events, ways: _Ways, repairs: tuple[int, ...]) -> None:
        self.network = events.network
        self._ways = ways
        states = [events.states[repair] for repair in repairs]
        self._dead = {vertex for repair in repairs for vertex in events.isolated(repair)}
        self.removed = {element for state in states for element in state.removed}

        # A switch that is itself out does not move. One that two repairs disagree on stays open.
        self._opened = {switch for state in states for switch in state.to_open} - self.removed
        self._closed = {switch for state in states for switch in state.to_close} - self.removed - self._opened

        self._cut_off: set[int] = set()
        """The vertices whose normal path is broken."""
        self._fed_anew: set[int] = set()
        """Those that a closed loop feeds by another path."""

    def with_ties(self, ties: Ties) -> State:
        closed = (switch for switch in self._closed | ties if self.network.elements[switch].normally_open)
        return State(closed=tuple(sorted(closed)), opened=tuple(sorted(self._opened - ties)))

    def conducts(self, edge: Edge) -> bool:
        if edge.level == NORMAL:
            return edge.element not in self._opened
        return edge.element in self._closed

    def neighbours(self, vertex: int) -> Iterator[tuple[int, Edge]]:
        """Those that are in service, through edges that are."""
        for edge in self.network.links[vertex]:
            other = edge.other_end(vertex)
            if other not in self._dead and edge.element not in self.removed:
                yield other, edge

    def _is_de_energised(self, vertex: int) -> bool:
        has_no_normal_path = vertex in self._cut_off or vertex in self._ways.normally_dead
        return has_no_normal_path and vertex not in self._fed_anew

    def islands(self) -> Iterator[tuple[set[int], set[int]]]:
        """Each group of de-energised vertices that has a load, and those of its vertices that have."""
        network = self.network

        # Where the tree of normal supply is broken. No tie helps unless a loop runs round a break.
        breaks = set(self._dead)
        for element in self.removed | self._opened:
            for edge in network.edges_of.get(element, ()):
                if fed := network.fed_by(edge):
                    breaks.add(fed)
        if not self._opened and (breaks.isdisjoint(network.looped[MANUAL]) or not network.has_ties):
            return

        for top in sorted(breaks):
            if top not in self._cut_off:
                self._cut_off.update(range(top, network.end[top]))
        self._cut_off -= self._dead
        self._feed_through_closed_loops()

        loads = (self._cut_off - self._fed_anew) & self._ways.with_loads
        while loads:
            vertices = self._island_around(min(loads))
            yield vertices, loads & vertices
            loads -= vertices

    def all_about(self, island: set[int]) -> Hashable:
        """All that the island's ties depend on: its vertices, and what is out or switched in it and on its edge."""
        beside = self._ways.beside
        vertex_of = self.network.vertex_of

        def touching(elements: set[int]) -> frozenset[int]:
            nodes = ((element, node) for element in elements for node in self.network.elements[element].nodes)
            return frozenset(element for element, node in nodes if vertex_of[node] in island)

        loads = island & self._cut_off & self._ways.with_loads
        dead = frozenset(vertex for vertex in self._dead if any(other in island for other, _ in beside[vertex]))
        switched = map(touching, (self.removed, self._opened, self._closed))
        return tuple(sorted(island)), tuple(sorted(loads)), dead, *switched

    def _feed_through_closed_loops(self) -> None:
        """Power enters a broken branch only by a closed loop or a listed switch."""
        network = self.network
        entries = self._cut_off & self._ways.loop_ends
        for switch in self._closed:
            (edge,) = network.edges_of[switch]
            entries |= {edge.tail, edge.head} - self._dead

        def has_live_neighbour(vertex: int) -> bool:
            feeding = (other for other, edge in self.neighbours(vertex) if self.conducts(edge) and edge.feeds(vertex))
            return not all(map(self._is_de_energised, feeding))

        fed = [vertex for vertex in entries if self._is_de_energised(vertex) and has_live_neighbour(vertex)]
        fed_anew = self._fed_anew
        fed_anew.update(fed)
        cut_off = self._cut_off
        onward = self._ways.onward
        normally_dead = self._ways.normally_dead
        out = self.removed | self._opened
        for vertex in fed:
            for other, element, is_tie in onward[vertex]:
                if other in fed_anew or element in out or (is_tie and element not in self._closed):
                    continue
                if other in cut_off or (other in normally_dead and other not in self._dead):
                    fed_anew.add(other)
                    fed.append(other)

    def _island_around(self, start: int) -> set[int]:
        beside = self._ways.beside
        normally_dead = self._ways.normally_dead
        found = {start}
        stack = [start]
        while stack:
            for other, element in beside[stack.pop()]:
                if other in found or other in self._fed_anew or element in self.removed:
                    continue
                if other in self._cut_off or (other in normally_dead and other not in self._dead):
                    found.add(other)
                    stack.append(other)
        return found


class _Island:
    """De-energised vertices that are joined to each other, and the search for the ties that feed their loads."""

    def __init__(self, scheme: _SchemeUnderRepair, vertices: set[int], loads: set[int]) -> None:
        self._scheme = scheme
        self._inward: dict[int, list[tuple[int, Edge]]] = {vertex: [] for vertex in vertices}
        self._onward: dict[int | None, list[tuple[int, Edge]]] = defaultdict(list)
        """From each vertex, and under None from the live part of the scheme."""
        self._ties: dict[int, Edge] = {}
        """The open switches that could bring supply, by element."""
        for vertex in vertices:
            for other, edge in scheme.neighbours(vertex):
                if edge.feeds(vertex):
                    self._inward[vertex].append((other, edge))
                    self._onward[other if other in vertices else None].append((vertex, edge))
                    if not scheme.conducts(edge):
                        self._ties[edge.element] = edge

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
        # A set's rank is its count of shared protections, and then its size: rules 1 and 2 above.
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

    def _is_closed(self, edge: Edge, ties: Ties) -> bool:
        return edge.element in ties or edge.element not in self._ties

    def _fed(self, ties: Ties) -> set[int]:
        """The island's vertices that have supply once these ties are closed."""
        fed: set[int] = set()
        stack: list[int | None] = [None]
        while stack:
            for vertex, edge in self._onward.get(stack.pop(), ()):
                if vertex not in fed and self._is_closed(edge, ties):
                    fed.add(vertex)
                    stack.append(vertex)
        return fed

    def _ways_in(self, start: int, ties: Ties) -> list[int]:
        """The open ties of which one must close before the vertex can have supply."""
        behind = {start}
        stack = [start]
        entries = []
        while stack:
            for other, edge in self._inward[stack.pop()]:
                if not self._is_closed(edge, ties):
                    entries.append((other, edge.element))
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
