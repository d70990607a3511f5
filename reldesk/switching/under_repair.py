"""What has lost supply while some repairs go on, before the staff close any further tie."""

from collections.abc import Hashable, Iterator
from functools import cached_property

from reldesk.switching.events import Events, State
from reldesk.switching.network import MANUAL, NORMAL, Edge, Network

Ties = frozenset[int]
"""Open switches, by their places in the project."""


class Ways:
    """The network's edges in the form in which the searches read them."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def beside(self) -> list[list[tuple[int, int]]]:
        """For each vertex: the far end and the element of each edge."""
        return [[(far, edge.element) for edge, far, _ in exits] for exits in self._network.exits]

    @cached_property
    def far_ends(self) -> list[list[int]]:
        return [[other for other, _ in edges] for edges in self.beside]

    @cached_property
    def ends(self) -> list[list[int]]:
        """For each element, the vertices of its nodes."""
        return [[self._network.vertex_of[node] for node in element.nodes] for element in self._network.elements]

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
    def inward(self) -> list[list[tuple[int, int, bool]]]:
        """The same of the edges that can carry power to each vertex."""
        return [
            [(far, edge.element, edge.level != NORMAL) for edge, far, _ in exits if edge.feeds(vertex)]
            for vertex, exits in enumerate(self._network.exits)
        ]

    @cached_property
    def loop_ends(self) -> set[int]:
        """The ends of the closed edges outside the tree."""
        return {end for chord in self._network.chords if chord.level == NORMAL for end in (chord.tail, chord.head)}

    @cached_property
    def normally_open(self) -> set[int]:
        return {index for index, element in enumerate(self._network.elements) if element.normally_open}

    @cached_property
    def normally_dead(self) -> set[int]:
        return {vertex for vertex, level in enumerate(self._network.level) if level > NORMAL}

    @cached_property
    def with_loads(self) -> set[int]:
        return set(self._network.load_vertex.values())


class SchemeUnderRepair:
    """The scheme with some repair zones isolated and their listed switching done, before any further tie closes."""

    def __init__(self, events: Events, ways: Ways, repairs: tuple[int, ...]) -> None:
        self.network = events.network
        self.ways = ways
        self.dead: set[int] = set()
        self.removed: set[int] = set()
        self.opened: set[int] = set()
        self.closed: set[int] = set()
        for repair in repairs:
            state = events.states[repair]
            self.dead.update(events.isolated(repair))
            self.removed.update(state.removed)
            self.opened.update(state.to_open)
            self.closed.update(state.to_close)

        # A switch that is itself out does not move. One that two repairs disagree on stays open.
        self.opened -= self.removed
        self.closed -= self.removed | self.opened

        self._cut_off: set[int] = set()
        """The vertices whose normal path is broken."""
        self._fed_anew: set[int] = set()
        """Those that a closed loop feeds by another path."""

    def with_ties(self, ties: Ties) -> State:
        closed = (self.closed | ties) & self.ways.normally_open
        return State(closed=tuple(sorted(closed)), opened=tuple(sorted(self.opened - ties)))

    def conducts(self, edge: Edge) -> bool:
        if edge.level == NORMAL:
            return edge.element not in self.opened
        return edge.element in self.closed

    def neighbours(self, vertex: int) -> Iterator[tuple[int, Edge]]:
        """Those that are in service, through edges that are."""
        for edge, other, _ in self.network.exits[vertex]:
            if other not in self.dead and edge.element not in self.removed:
                yield other, edge

    def _has_no_normal_path(self, vertex: int) -> bool:
        return vertex in self._cut_off or vertex in self.ways.normally_dead

    def _is_fed_by_a_neighbour(self, vertex: int) -> bool:
        """By one that still has its normal supply."""
        for other, element, is_tie in self.ways.inward[vertex]:
            conducts = element in self.closed if is_tie else element not in self.opened
            is_in_service = other not in self.dead and element not in self.removed
            if conducts and is_in_service and not self._has_no_normal_path(other):
                return True
        return False

    def islands(self) -> Iterator[tuple[set[int], set[int]]]:
        """Each group of de-energised vertices that has a load and borders on supply; and where its loads are."""
        network = self.network

        # Where the tree of normal supply is broken. No tie helps unless a loop runs round a break.
        breaks = set(self.dead)
        for element in self.removed | self.opened:
            for edge in network.edges_of.get(element, ()):
                if fed := network.fed_by(edge):
                    breaks.add(fed)
        if not self.opened and (breaks.isdisjoint(network.looped[MANUAL]) or not network.has_ties):
            return

        for top in sorted(breaks):
            if top not in self._cut_off:
                self._cut_off.update(range(top, network.end[top]))
        self._cut_off -= self.dead
        loads = self._cut_off & self.ways.with_loads
        if loads:
            self._feed_through_closed_loops()

        loads -= self._fed_anew
        while loads:
            vertices, has_way_in = self._island_around(min(loads))
            if has_way_in:
                yield vertices, loads & vertices
            loads -= vertices

    def all_about(self, island: set[int]) -> Hashable:
        """All that the island's ties depend on: its vertices, and what is out or switched in it and on its edge."""
        far_ends = self.ways.far_ends
        dead = frozenset([vertex for vertex in self.dead if not island.isdisjoint(far_ends[vertex])])
        loads = frozenset(self.ways.with_loads & island & self._cut_off)
        removed = self._touching(self.removed, island)
        opened = self._touching(self.opened, island)
        closed = self._touching(self.closed, island)
        return tuple(sorted(island)), loads, dead, removed, opened, closed

    def _touching(self, elements: set[int], island: set[int]) -> frozenset[int]:
        if not elements:
            return frozenset()
        ends = self.ways.ends
        return frozenset([element for element in elements if not island.isdisjoint(ends[element])])

    def _feed_through_closed_loops(self) -> None:
        """Power enters a broken branch only by a closed loop or a listed switch."""
        network = self.network
        entries = self._cut_off & self.ways.loop_ends
        for switch in self.closed:
            (edge,) = network.edges_of[switch]
            entries |= {edge.tail, edge.head} - self.dead

        fed = [vertex for vertex in entries if self._has_no_normal_path(vertex) and self._is_fed_by_a_neighbour(vertex)]
        fed_anew = self._fed_anew
        fed_anew.update(fed)
        cut_off = self._cut_off
        onward = self.ways.onward
        normally_dead = self.ways.normally_dead
        out = self.removed | self.opened
        for vertex in fed:
            for other, element, is_tie in onward[vertex]:
                if other in fed_anew or element in out or (is_tie and element not in self.closed):
                    continue
                if other in cut_off or (other in normally_dead and other not in self.dead):
                    fed_anew.add(other)
                    fed.append(other)

    def _island_around(self, start: int) -> tuple[set[int], bool]:
        """Its vertices, and whether any edge in service leads from them to a live one."""
        beside = self.ways.beside
        normally_dead = self.ways.normally_dead
        found = {start}
        stack = [start]
        has_way_in = False
        while stack:
            for other, element in beside[stack.pop()]:
                if other in found or other in self.dead or element in self.removed:
                    continue
                if other not in self._fed_anew and (other in self._cut_off or other in normally_dead):
                    found.add(other)
                    stack.append(other)
                else:
                    has_way_in = True
        return found, has_way_in
