"""Narrows a scheme to the edges that may carry power to one load.

Ties make a plant's whole network one group of loops, but a shop can take power through only a few of its branches.
Leaving the rest out early is far cheaper than making blocks of them for the reduction to drop.
"""

from collections import defaultdict
from collections.abc import Sequence

from reldesk.methods.structure.links import reached_from
from reldesk.switching.network import ROOT, Edge


def feeding_edges(edges: Sequence[Edge], end: int) -> list[Edge]:
    """In their order. It may keep an edge that no path to ``end`` takes, and never drops one that a path does."""
    back: dict[int, list[int]] = defaultdict(list)
    for edge in edges:
        back[edge.head].append(edge.tail)
        if not edge.one_way:
            back[edge.tail].append(edge.head)

    upstream = reached_from(back, [end], [ROOT])
    edges = [edge for edge in edges if edge.tail in upstream and edge.head in upstream]
    dead_ends = _dead_ends(edges, end)
    return [edge for edge in edges if edge.tail not in dead_ends and edge.head not in dead_ends]


def _dead_ends(edges: Sequence[Edge], end: int) -> set[int]:
    """The vertices that a path could leave only by the way that it came."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for edge in edges:
        neighbours[edge.tail].add(edge.head)
        neighbours[edge.head].add(edge.tail)

    found = [vertex for vertex, others in neighbours.items() if len(others) == 1 and vertex not in (ROOT, end)]
    for vertex in found:
        for other in neighbours[vertex]:
            neighbours[other].discard(vertex)
            if len(neighbours[other]) == 1 and other not in (ROOT, end):
                found.append(other)
    return set(found)
