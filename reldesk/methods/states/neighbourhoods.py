"""Keeps the search for bottlenecks to the neighbourhood of the outages.

No bottleneck runs through a link (see ``bypasses``) that is in service, so its ends may be one vertex. A batch of
states whose outages lie close together leaves most links in service throughout, and the far switchgears shrink to
one vertex each.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from reldesk.methods.states.graph import SUPPLY, Arc
from reldesk.methods.states.outcomes import Places
from reldesk.switching.partition import Partition


def close_together(arcs: Sequence[Arc], outages: Sequence[frozenset[int]], states: Places, batch: int) -> Places:
    """An order of the states in which each batch has its outages in a few short stretches of the scheme."""
    turn_of = walk(arcs)
    where = [min((turn_of.get(arcs[place].head, 0) for place in outage), default=0) for outage in outages]
    ranks = np.argsort(np.argsort(where, kind="stable"))
    *earlier, last = np.sort(ranks[states], axis=1).T

    # The earlier outages keep to one stretch each, while the last runs along the scheme.
    stretch = 2 * math.isqrt(batch)
    return np.lexsort([last, *(rank // stretch for rank in earlier)])


def walk(arcs: Sequence[Arc]) -> dict[int, int]:
    """The turn at which a walk from the supply, depth first, comes to each vertex."""
    neighbours = defaultdict(list)
    for arc in arcs:
        neighbours[arc.tail].append(arc.head)
        neighbours[arc.head].append(arc.tail)

    turn_of = {SUPPLY: 0}
    stack = [SUPPLY]
    while stack:
        # The neighbours are numbered together, so a short branch does not wait until a long one has been walked.
        for vertex in neighbours[stack.pop()]:
            if vertex not in turn_of:
                turn_of[vertex] = len(turn_of)
                stack.append(vertex)
    return turn_of


def merged(arcs: Sequence[Arc], vertex_count: int, links: Iterable[int]) -> list[Arc]:
    """The same arcs, with one vertex for the two ends of each of these links."""
    groups = Partition(vertex_count)
    for place in links:
        groups.join(arcs[place].tail, arcs[place].head)
    vertex_of = groups.labels()
    return [arc._replace(tail=vertex_of[arc.tail], head=vertex_of[arc.head]) for arc in arcs]
