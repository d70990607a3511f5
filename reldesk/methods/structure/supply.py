"""The block diagram of each load for long interruptions, derived from the switching model."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.methods.structure.blocks import Block, Link, series
from reldesk.methods.structure.feeding import feeding_edges
from reldesk.methods.structure.meshes import connected
from reldesk.model.project import Criterion
from reldesk.progress import Progress
from reldesk.switching.events import Cause, Events, Mode
from reldesk.switching.network import ROOT, Edge


@dataclass(frozen=True)
class Aggregate:
    """Outages that take the same part of the scheme out, and so are one block."""

    state: int
    causes: list[Cause] = field(default_factory=list)

    @property
    def repairs(self) -> list[Cause]:
        return [cause for cause in self.causes if cause.mode == Mode.REPAIR]


class RepairMode(NamedTuple):
    """A state of the scheme that the user asks to study: one element or maintenance group is out for work."""

    id: str
    """An element, or the maintenance group with which it goes out."""
    leaf: int
    elements: frozenset[int]


class Structure:
    """A scheme as blocks: its outages gathered into aggregates, which are the leaves of the loads' diagrams."""

    def __init__(self, events: Events) -> None:
        self.events = events
        self.network = events.network
        self.aggregates: list[Aggregate] = []
        """By the number of their leaf."""
        self.modes: list[RepairMode] = []
        self._leaf_of: dict[tuple[int, str | None], int] = {}
        """By the state and, for a repair mode, its id."""
        self._add_modes()
        self._add_outages()

        self._in_zone: dict[int, list[int]] = defaultdict(list)
        self._on_element: dict[int, list[int]] = defaultdict(list)
        for leaf, aggregate in enumerate(self.aggregates):
            for zone in events.states[aggregate.state].zones:
                self._in_zone[zone].append(leaf)
            for element in events.states[aggregate.state].removed:
                self._on_element[element].append(leaf)

    def _add_modes(self) -> None:
        """Each repair mode is a leaf of its own, so that it can be taken out alone."""
        network = self.network
        for label in network.project.repair_modes:
            index = network.index_of[label]
            self._add_mode(label, [index])

            if group := network.elements[index].maintenance_group:
                members = [
                    place for place, element in enumerate(network.elements) if element.maintenance_group == group
                ]
                if any(network.elements[member].planned for member in members):
                    self._add_mode(group, members)

    def _add_mode(self, name: str, members: list[int]) -> None:
        state = self.events.repair_of(members)
        if (state, name) not in self._leaf_of:
            leaf = self._leaf(state, name)
            self.modes.append(RepairMode(name, leaf, frozenset(members)))

    def _add_outages(self) -> None:
        events = self.events
        for cause in events.causes:
            if cause.mode in (Mode.REPAIR, Mode.PLANNED):
                leaf = self._leaf_of.get((cause.state, events.outages[cause.outage].id))
                if leaf is None:
                    leaf = self._leaf(events.without_switching(cause.state), None)
                self.aggregates[leaf].causes.append(cause)

    def _leaf(self, state: int, mode_id: str | None) -> int:
        """The number of the leaf, which is added if it is new."""
        if (state, mode_id) not in self._leaf_of:
            self._leaf_of[state, mode_id] = len(self.aggregates)
            self.aggregates.append(Aggregate(state))
        return self._leaf_of[state, mode_id]

    def criterion(self, target: str) -> Criterion:
        """Any target as a criterion: a load is the loss of one load out of one."""
        return self._criteria.get(target) or Criterion(target, (target,), 1)

    @cached_property
    def _criteria(self) -> dict[str, Criterion]:
        return {criterion.id: criterion for criterion in self.network.project.criteria}

    @cached_property
    def leaf_of_outage(self) -> dict[str, int]:
        """By the outage's id."""
        return {label: leaf for leaf in range(len(self.aggregates)) for label in self.outage_ids(leaf)}

    @cached_property
    def never_repaired(self) -> frozenset[int]:
        """The leaves that have planned outages at most."""
        return frozenset(leaf for leaf, aggregate in enumerate(self.aggregates) if not aggregate.repairs)

    def outage_ids(self, leaf: int) -> list[str]:
        return list(dict.fromkeys(self.events.outages[cause.outage].id for cause in self.aggregates[leaf].causes))

    def element_ids(self, causes: Iterable[Cause]) -> tuple[str, ...]:
        members = (member for cause in causes for member in self.events.outages[cause.outage].elements)
        return tuple(dict.fromkeys(self.network.elements[member].id for member in members))

    def _leaves_on(self, edge: Edge) -> list[int]:
        """What takes the edge out: work in the repair zone at either end, or on its own element."""
        zone_of = self.network.repair_zone_of
        at_tail = self._in_zone.get(zone_of[edge.tail], [])
        on_element = self._on_element.get(edge.element, [])
        at_head = self._in_zone.get(zone_of[edge.head], [])
        return at_tail + on_element + at_head

    @cached_property
    def _branch_of(self) -> list[int]:
        """By vertex: the shop of a plant that it lies in, or the trunk."""
        branches = Branches(self.network)
        return branches.of_vertex if branches else [TRUNK] * len(self.network.parent)

    @cached_property
    def _loop_edges(self) -> dict[tuple[int, int], list[int]]:
        """The places of the edges that share loops with each other, by their group of loops and their branch."""
        group_of = self.network.loop_group_of
        places = defaultdict(list)
        for place, edge in enumerate(self.network.edges):
            if edge.tail != edge.head:
                branch = max(self._branch_of[edge.tail], self._branch_of[edge.head])
                places[group_of[max(edge.tail, edge.head)], branch].append(place)
        return places

    def _edges_towards(self, end: int) -> list[Edge]:
        """Only the groups of loops on its path from the sources can carry a vertex's power, and no other branch."""
        network = self.network
        vertex = end
        passed: dict[int, None] = {}
        while vertex != ROOT:
            passed[network.loop_group_of[vertex]] = None
            vertex = network.parent[vertex]

        branches = {TRUNK, self._branch_of[end]}
        edges = []
        for group in reversed(passed):
            places = [place for branch in branches for place in self._loop_edges.get((group, branch), ())]
            edges += [network.edges[place] for place in sorted(places)]
        return edges

    def diagram(self, load: str, working: frozenset[int], out: int | None, progress: Progress) -> Block:
        """With the leaves of ``working`` taken as never failing, and the leaf ``out`` as out."""
        network = self.network
        end = network.load_vertex[network.index_of[load]]
        links = []
        for edge in feeding_edges(self._edges_towards(end), end):
            leaves = self._leaves_on(edge)
            if out not in leaves:
                block = series(leaf for leaf in leaves if leaf not in working)
                links.append(Link(edge.tail, edge.head, block, edge.one_way))
        return connected(links, ROOT, end, progress)

    @cached_property
    def sources_at(self) -> dict[int, set[str]]:
        """For the leaves that come first on the way from a source, those sources."""
        network = self.network
        found = defaultdict(set)
        for feed in network.links[ROOT]:
            seen = {ROOT}
            stack = [(feed, feed.head)]
            while stack:
                edge, vertex = stack.pop()
                leaves = self._leaves_on(edge)
                for leaf in leaves:
                    found[leaf].add(network.elements[feed.element].id)
                if not leaves and vertex not in seen:
                    seen.add(vertex)
                    for link in network.links[vertex]:
                        neighbour = link.other_end(vertex)
                        if link.feeds(neighbour):
                            stack.append((link, neighbour))
        return found
