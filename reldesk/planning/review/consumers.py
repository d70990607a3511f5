"""The substations and separate loads that the review judges, and the equipment that can feed each."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from reldesk.model.labels import natural_key
from reldesk.model.project import Element, Project
from reldesk.planning.review.findings import Missing
from reldesk.progress import Progress
from reldesk.switching.substations import Grid

if TYPE_CHECKING:
    import networkx as nx

_GRID = ("grid", "")
"""The vertex behind all sources."""
_CONSUMER = ("consumer", "")
_RATING_FIELD = {"line": "conductor", "transformer": "transformer_type"}
"""By kind, the field that gives an element its capacity."""


class Consumer(NamedTuple):
    """A substation, or a load that belongs to none."""

    name: str
    loads: tuple[Element, ...]
    nodes: frozenset[str]
    """Those that lie on some path from a source to its loads."""
    equipment: tuple[Element, ...]
    """What stands on those paths."""
    circuits: frozenset[str]
    """The ids of the circuits among it."""

    @property
    def is_substation(self) -> bool:
        """False if it goes by the name of its only load."""
        return self.name != self.loads[0].id


def consumers_of(project: Project, progress: Progress) -> list[Consumer]:
    loads = {load.id: load for load in project.loads}
    groups = {substation.name: substation.loads for substation in Grid(project).substations if substation.loads}
    grouped = {label for members in groups.values() for label in members}
    groups |= {label: (label,) for label in loads if label not in grouped}

    # The places of the elements, by the graph's vertex. A busbar or a source stands at its node.
    standing_at = defaultdict(list)
    for place, element in enumerate(project.elements):
        if element.kind != "load":
            vertex = ("node", element.nodes[0]) if len(element.nodes) == 1 else ("element", element.id)
            standing_at[vertex].append(place)

    graph = _power_graph(project)
    consumers: list[Consumer] = []
    for name in sorted(groups, key=natural_key):
        progress(len(consumers) / len(groups))
        members = tuple(loads[label] for label in sorted(groups[name], key=natural_key))
        on_paths = _on_paths_to(members, graph)
        nodes = frozenset(label for role, label in on_paths if role == "node")
        places = sorted(place for vertex in on_paths for place in standing_at[vertex])
        equipment = tuple(project.elements[place] for place in places)
        circuits = frozenset(element.id for element in equipment if element.traits.circuit)
        consumers.append(Consumer(name, members, nodes, equipment, circuits))
    return consumers


def _power_graph(project: Project) -> "nx.DiGraph[tuple[str, str]]":
    """The ways that power can take with every switch closed. Nodes and elements are both vertices."""
    import networkx as nx

    graph: nx.DiGraph[tuple[str, str]] = nx.DiGraph()
    for element in project.elements:
        vertex = ("element", element.id)
        first, *others = (("node", node) for node in element.nodes)
        if element.kind == "source":
            graph.add_edges_from([(_GRID, vertex), (vertex, first)])
        elif element.kind != "load" and others:
            edges = [(first, vertex), *((vertex, other) for other in others)]
            graph.add_edges_from(edges)
            if not element.is_one_way:
                graph.add_edges_from((head, tail) for tail, head in edges)
    _drop_returns_from_spurs(graph)
    return graph


def _drop_returns_from_spurs(graph: "nx.DiGraph[tuple[str, str]]") -> None:
    """Power never goes back to a vertex's only feeder. So a search for one consumer stays out of the others' spurs."""
    waiting = list(graph)
    while waiting:
        vertex = waiting.pop()
        if len(graph.pred[vertex]) == 1:
            (feeder,) = graph.pred[vertex]
            if graph.has_edge(vertex, feeder):
                graph.remove_edge(vertex, feeder)
                waiting.append(feeder)


def _on_paths_to(loads: Iterable[Element], graph: "nx.DiGraph[tuple[str, str]]") -> set[tuple[str, str]]:
    """With the consumer joined back to the grid, each path to it closes a loop, and a spur to others does not."""
    import networkx as nx

    graph.add_edges_from((("node", node), _CONSUMER) for load in loads for node in load.nodes)
    upstream = nx.ancestors(graph, _CONSUMER) | {_CONSUMER}
    looped = nx.Graph((tail, head) for head in upstream for tail in graph.predecessors(head))
    looped.add_edge(_GRID, _CONSUMER)
    graph.remove_node(_CONSUMER)
    return next(set(part) for part in nx.biconnected_components(looped) if {_GRID, _CONSUMER} <= part)


def lacks_power(load: Element) -> bool:
    return load.power_mw is None and load.peak_mw is None


def missing_for_flows(judged: list[Consumer], everyone: list[Consumer]) -> tuple[Missing, ...]:
    """The ratings of the circuits that feed these consumers, and the powers of all who share those circuits."""
    missing = set()
    circuits: set[str] = set()
    for consumer in judged:
        circuits |= consumer.circuits
        for element in consumer.equipment:
            if element.kind in _RATING_FIELD and element.limit_mw is None:
                missing.add(Missing(element.id, _RATING_FIELD[element.kind]))

    lacking = (consumer for consumer in everyone if any(map(lacks_power, consumer.loads)))
    sharing = [consumer for consumer in lacking if consumer.circuits & circuits]
    for consumer in (*judged, *sharing):
        missing.update(Missing(load.id, "power_mw") for load in consumer.loads if lacks_power(load))
    return tuple(sorted(missing, key=lambda datum: natural_key(datum.element)))
