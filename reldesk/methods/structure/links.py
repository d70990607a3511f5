"""The links of a block diagram as a graph: where they lead, and which vertices every path must pass."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from reldesk.graphs import immediate_dominators
from reldesk.methods.structure.blocks import Link

Arcs = dict[int, list[int]]
"""For each vertex, those that are one link away."""


def directed(links: Iterable[Link]) -> Iterator[Link]:
    """Each link once for every direction in which it passes power."""
    for link in links:
        yield link
        if not link.one_way:
            yield Link(link.head, link.tail, link.block, False)


def arcs_of(links: Iterable[Link]) -> tuple[Arcs, Arcs]:
    """The arcs along the flow of power, and the arcs against it."""
    onward = defaultdict(list)
    back = defaultdict(list)
    for tail, head, _, one_way in links:
        onward[tail].append(head)
        back[head].append(tail)
        if not one_way:
            onward[head].append(tail)
            back[tail].append(head)
    return onward, back


def reached_from(arcs: Arcs, starts: Iterable[int], stops: Collection[int] = ()) -> set[int]:
    """A breadth-first search that enters the ``stops``, but goes no further from them.

    It is written by hand because every pass of a reduction searches a new graph: with the building of that graph,
    networkx takes 29 times as long.
    """
    queue = list(starts)
    found = set(queue)
    for vertex in queue:
        if vertex in stops:
            continue
        for neighbour in arcs.get(vertex, ()):
            if neighbour not in found:
                found.add(neighbour)
                queue.append(neighbour)
    return found


def dominators(arcs: Arcs, start: int, end: int) -> dict[int, list[int]]:
    """For each vertex, those that every path to it must pass, in order from ``start``. Paths stop at ``end``."""
    pairs = [(tail, head) for tail, heads in arcs.items() if tail != end for head in heads]
    nearest = immediate_dominators(pairs, start)

    found = {}
    for vertex in nearest:
        passed = [nearest[vertex]]
        while passed[-1] != start:
            passed.append(nearest[passed[-1]])
        found[vertex] = passed[::-1]
    return found


def links_within(links: list[Link], vertices: set[int]) -> list[Link]:
    return [link for link in links if link.tail in vertices and link.head in vertices]
