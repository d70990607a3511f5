"""The parts of a scheme that meet only behind their sources, and share no outage and no criterion."""

from collections.abc import Iterable
from typing import NamedTuple

from reldesk.switching.events import Events
from reldesk.switching.network import ROOT, Partition
from reldesk.switching.targets import Targets


class SchemePart(NamedTuple):
    """Its states interrupt its own targets alone, and no other state has a share in that."""

    states: list[int]
    targets: list[int]


def separate_parts(events: Events, targets: Targets, states: Iterable[int]) -> list[SchemePart]:
    """Those that have both states and targets."""
    network = events.network
    vertices_of = {state: _vertices(events, state) for state in states}
    load_vertices = [network.load_vertex[load] for load in network.loads]
    watched = [[vertex] for vertex in load_vertices]
    watched += [[load_vertices[load] for load in rule.loads] for rule in targets.criteria]

    partition = Partition(len(network.parent))
    ends = [[edge.tail, edge.head] for edge in network.edges if ROOT not in (edge.tail, edge.head)]
    for together in (*ends, *vertices_of.values(), *watched):
        for vertex in together[1:]:
            partition.join(together[0], vertex)
    part_of = partition.labels()

    parts = {name: SchemePart([], []) for name in dict.fromkeys(part_of)}
    for target, vertices in enumerate(watched):
        parts[part_of[vertices[0]]].targets.append(target)
    for state, vertices in vertices_of.items():
        if vertices:
            parts[part_of[vertices[0]]].states.append(state)
    return [part for part in parts.values() if part.states and part.targets]


def _vertices(events: Events, place: int) -> list[int]:
    """Where a state and its repair change anything."""
    network = events.network
    vertices = []
    for state in (events.states[place], events.states[events.states[place].repair]):
        vertices += [vertex for vertex, _ in state.faults]
        vertices += state.zones
        for element in state.opened + state.removed + state.to_close + state.to_open:
            vertices += [network.vertex_of[node] for node in network.elements[element].nodes]
    return vertices
