"""The spanning tree of a scheme's supply: breadth first from the sources, closed edges before ties.

It is grown for every calculation, so it is kept by hand: importing networkx takes longer than most calculations.
"""

from collections.abc import Iterable

from reldesk.switching.edges import AUTOMATIC, MANUAL, NEVER, NORMAL, ROOT, Edge

_UNREACHED = -1

_Step = tuple[int, Edge | None, int]
"""A vertex of the tree, an edge from it, and the vertex at the edge's other end."""


class SpanningTree:
    """How each vertex is fed with the least action. Lists are by vertex, in the numbering that the edges came with."""

    def __init__(self, count: int, edges: Iterable[Edge], node_vertices: Iterable[int]) -> None:
        self.links: list[list[Edge]] = [[] for _ in range(count)]
        for edge in edges:
            if edge.tail != edge.head:
                self.links[edge.tail].append(edge)
                self.links[edge.head].append(edge)

        self.level = [_UNREACHED] * count
        self.feeder: list[Edge | None] = [None] * count
        self._children: dict[int, list[int]] = {}
        self._waiting: list[list[_Step]] = [[], [], [], []]
        """By level, the steps that need that much action."""

        self._waiting[NORMAL].append((_UNREACHED, None, ROOT))
        for level in (NORMAL, AUTOMATIC, MANUAL, NEVER):
            self._grow(level)

        # A part that is joined to nothing hangs from the root by no edge.
        for vertex in sorted(set(node_vertices)):
            if self.level[vertex] == _UNREACHED:
                self._waiting[NEVER] = [(ROOT, None, vertex)]
                self._grow(NEVER)

    def _grow(self, level: int) -> None:
        """Takes every step that this level of action allows. The queue grows while it is read."""
        level_of = self.level
        waiting = self._waiting
        children = self._children
        for parent, feeder, vertex in waiting[level]:
            if level_of[vertex] != _UNREACHED:
                continue
            level_of[vertex] = level
            self.feeder[vertex] = feeder
            children.setdefault(parent, []).append(vertex)

            for edge in self.links[vertex]:
                if edge is feeder:
                    continue
                far = edge.other_end(vertex)
                if level_of[far] == _UNREACHED:
                    is_backwards = edge.one_way and far == edge.tail
                    needed = NEVER if is_backwards else edge.level
                    waiting[needed if needed > level else level].append((vertex, edge, far))

    def preorder(self) -> tuple[list[int], list[int]]:
        """The vertices, each followed by all that it feeds; and for each, its parent's place in that list."""
        order: list[int] = []
        parent_places: list[int] = []
        stack = [(ROOT, ROOT)]
        while stack:
            vertex, parent_place = stack.pop()
            place = len(order)
            order.append(vertex)
            parent_places.append(parent_place)
            if vertex in self._children:
                stack += [(child, place) for child in reversed(self._children[vertex])]
        return order, parent_places


def subtree_ends(parent: list[int]) -> list[int]:
    """For vertices numbered in preorder, the first vertex after each one's subtree."""
    end = list(range(1, len(parent) + 1))
    for vertex in range(len(parent) - 1, ROOT, -1):
        if end[vertex] > end[parent[vertex]]:
            end[parent[vertex]] = end[vertex]
    return end
