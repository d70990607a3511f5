"""Textbook graph work, done by networkx.

A graph is given as pairs of vertices, and a vertex is anything hashable. networkx takes about 0.15 s to import, so
each function imports it when called: keep these calls out of ``import reldesk``, the window's start and a plain
calculation. No answer's order depends on hashing, so that documents come out the same on every run.
"""

from collections.abc import Hashable, Iterable
from typing import Any, TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def graph_of(edges: Iterable[tuple[Vertex, Vertex]], vertices: Iterable[Vertex] = (), *, directed: bool = False) -> Any:
    """A networkx graph. ``vertices`` come first in its order, and may have no edges."""
    import networkx

    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(edges)
    return graph


def components(edges: Iterable[tuple[Vertex, Vertex]], vertices: Iterable[Vertex] = ()) -> list[list[Vertex]]:
    """The connected components. They, and the vertices in each, stand in the order of first mention."""
    import networkx

    graph = graph_of(edges, vertices)
    place = {vertex: number for number, vertex in enumerate(graph)}
    return [sorted(component, key=place.__getitem__) for component in networkx.connected_components(graph)]


def reachable(
    edges: Iterable[tuple[Vertex, Vertex]], starts: Iterable[Vertex], *, directed: bool = False
) -> set[Vertex]:
    """The starts, and every vertex to which a path leads from one of them."""
    return set(distances(edges, starts, directed=directed))


def distances(
    edges: Iterable[tuple[Vertex, Vertex]], starts: Iterable[Vertex], *, directed: bool = False
) -> dict[Vertex, int]:
    """The fewest edges from any start to each vertex that can be reached, by breadth-first search."""
    import networkx

    first_layer = list(starts)
    layers = networkx.bfs_layers(graph_of(edges, first_layer, directed=directed), first_layer)
    return {vertex: distance for distance, layer in enumerate(layers) for vertex in layer}


def immediate_dominators(arcs: Iterable[tuple[Vertex, Vertex]], root: Vertex) -> dict[Vertex, Vertex]:
    """For each vertex that the root feeds, the nearest other vertex through which every path from the root passes."""
    import networkx

    dominators: dict[Vertex, Vertex] = networkx.immediate_dominators(graph_of(arcs, [root], directed=True), root)
    dominators.pop(root, None)  # Older versions of networkx list the root as its own dominator.
    return dominators
