"""The block diagram of each load for long interruptions, derived from the switching model."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from reldesk.methods.structure.blocks import Block, Link, series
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


class RepairMode(NamedTuple):
    id: str
    """An element, or the maintenance group with which it goes out."""
    leaf: int
    elements: frozenset[int]


class Structure:
    def __init__(self, events: Events) -> None:
        self.events, self.network = events, events.network
        self.aggregates: list[Aggregate] = []
        """By the number of their leaf."""
        self.modes: list[RepairMode] = []
        leaves = self._add_modes()
        for cause in events.causes:
            if cause.mode in (Mode.REPAIR, Mode.PLANNED):
                own = events.outages[cause.outage]
                is_mode = (cause.state, own.id) in leaves
                key = (cause.state, own.id) if is_mode else (events.without_switching(cause.state), None)
                if key not in leaves:
                    leaves[key] = len(self.aggregates)
                    self.aggregates.append(Aggregate(key[0]))
                self.aggregates[leaves[key]].causes.append(cause)
        self._in_zone: dict[int, list[int]] = defaultdict(list)
        self._on_element: dict[int, list[int]] = defaultdict(list)
        for leaf, aggregate in enumerate(self.aggregates):
            for zone in events.states[aggregate.state].zones:
                self._in_zone[zone].append(leaf)
            for element in events.states[aggregate.state].removed:
                self._on_element[element].append(leaf)

    def _add_modes(self) -> dict[tuple[int, str | None], int]:
        network = self.network
        leaves: dict[tuple[int, str | None], int] = {}
        for label in network.project.repair_modes:
            index = network.index_of[label]
            outages = [(label, [index])]
            if group := network.elements[index].maintenance_group:
                members = [place for place, e in enumerate(network.elements) if e.maintenance_group == group]
                outages += [(group, members)] * any(network.elements[member].planned for member in members)
            for name, members in outages:
                state = self.events.repair_of(members)
                if (state, name) not in leaves:
                    leaves[state, name] = len(self.aggregates)
                    self.modes.append(RepairMode(name, len(self.aggregates), frozenset(members)))
                    self.aggregates.append(Aggregate(state))
        return leaves

    def criterion(self, target: str) -> Criterion:
        """Any target as a criterion."""
        return next((c for c in self.network.project.criteria if c.id == target), Criterion(target, (target,), 1))

    def outage_ids(self, leaf: int) -> list[str]:
        return list(dict.fromkeys(self.events.outages[cause.outage].id for cause in self.aggregates[leaf].causes))

    def element_ids(self, causes: Iterable[Cause]) -> tuple[str, ...]:
        members = (member for cause in causes for member in self.events.outages[cause.outage].elements)
        return tuple(dict.fromkeys(self.network.elements[member].id for member in members))

    def _leaves_on(self, edge: Edge) -> list[int]:
        zone_of = self.network.repair_zone_of
        at_ends = [self._in_zone.get(zone_of[end], []) for end in (edge.tail, edge.head)]
        return [*at_ends[0], *self._on_element.get(edge.element, ()), *at_ends[1]]

    @cached_property
    def _loops(self) -> tuple[list[int], dict[int, list[Edge]]]:
        """The edges that share loops with each other, and for each vertex, the group of the edge that feeds it."""
        network = self.network
        group_of = network.loop_group_of
        edges = defaultdict(list)
        for edge in network.edges:
            if edge.tail != edge.head:
                edges[group_of[max(edge.tail, edge.head)]].append(edge)
        return group_of, edges

    def diagram(self, load: str, working: frozenset[int], out: int | None, progress: Progress) -> Block:
        """With the leaves of ``working`` taken as never failing, and the leaf ``out`` as out."""
        network = self.network
        group_of, edges = self._loops
        end = vertex = network.load_vertex[network.index_of[load]]
        passed: dict[int, None] = {}
        while vertex != ROOT:
            passed[group_of[vertex]] = None
            vertex = network.parent[vertex]
        links = [
            Link(edge.tail, edge.head, series(leaf for leaf in leaves if leaf not in working), edge.one_way)
            for group in reversed(passed)
            for edge in edges[group]
            if out not in (leaves := self._leaves_on(edge))
        ]
        return connected(links, ROOT, end, progress)

    @cached_property
    def sources_at(self) -> dict[int, set[str]]:
        """For the leaves that come first on the way from a source, those sources."""
        network, found = self.network, defaultdict(set)
        for feed in network.links[ROOT]:
            seen, stack = {ROOT}, [(feed, feed.head)]
            while stack:
                edge, vertex = stack.pop()
                leaves = self._leaves_on(edge)
                for leaf in leaves:
                    found[leaf].add(network.elements[feed.element].id)
                if not leaves and vertex not in seen:
                    seen.add(vertex)
                    onward = ((link, link.tail + link.head - vertex) for link in network.links[vertex])
                    stack += [(link, other) for link, other in onward if link.feeds(other)]
        return found
