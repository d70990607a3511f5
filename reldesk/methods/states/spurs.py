"""Which outages cannot compete for a capacity, because one keeps to a spur that the other does not touch.

A *spur* is a part of the scheme that has no source, and meets the rest at one group of vertices that links (see
``bypasses``) join, its *root*. Such are the transformers of a substation with all behind them. An outage in a spur can
only lessen what the spur draws. So while the rest can give the root all that the spur asks, or nothing at all, neither
has a say in how the other's loads fare.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.states.graph import SUPPLY, Arc
from reldesk.methods.states.neighbourhoods import merged
from reldesk.methods.states.outcomes import Flags


class _Spur(NamedTuple):
    """Groups of vertices are known by their turns in a walk from the supply. A spur's follow each other."""

    root: int
    first: int
    end: int


def may_compete(
    arcs: Sequence[Arc], vertex_count: int, links: set[int], outages: Sequence[frozenset[int]], sheds: Flags
) -> Flags:
    """By outage and outage. ``sheds`` tells those that overload something by themselves; the normal state must not."""
    between_groups = merged(arcs, vertex_count, links)
    turn_of, spurs = _walk(between_groups)
    turns_of_ends = np.array([(turn_of.get(arc.tail, 0), turn_of.get(arc.head, 0)) for arc in between_groups])
    ends = np.array([(arc.tail, arc.head) for arc in arcs])
    turn_of_arc = turns_of_ends.max(axis=1)

    links_at = defaultdict(list)
    for place in sorted(links):
        links_at[arcs[place].tail].append((arcs[place].head, place))
        links_at[arcs[place].head].append((arcs[place].tail, place))

    # Each outage is put with the least spur that holds it.
    first, end = np.array([(spur.first, spur.end) for spur in spurs]).T
    held_by = defaultdict(list)
    for place, outage in enumerate(outages):
        if outage:
            turns = turn_of_arc[list(outage)]
            held_by[spurs[np.argmax((first <= turns.min()) & (turns.max() < end))]].append(place)

    # A row for each arc of each outage.
    owner = np.repeat(np.arange(len(outages)), [len(outage) for outage in outages])
    taken = np.array([place for outage in outages for place in outage], np.intp)

    # By outage and outage: the second takes an arc of the first one's spur, or may split its root.
    touches = np.zeros((len(outages), len(outages)), bool)
    for spur, held in held_by.items():
        is_needed = (spur.first <= turn_of_arc) & (turn_of_arc < spur.end)
        hanging_from = ends[is_needed][turns_of_ends[is_needed] == spur.root]
        is_needed[_joining(links_at, set(hanging_from.tolist()))] = True
        touches[np.ix_(held, owner[is_needed[taken]])] = True

    # The second may lie anywhere else if it overloads nothing. If it does, it must keep to a spur of its own.
    is_undisturbed = ~touches & ~(sheds & touches.T)
    return np.asarray(~(is_undisturbed | is_undisturbed.T))


def _joining(links_at: dict[int, list[tuple[int, int]]], vertices: set[int]) -> list[int]:
    """The links of the shortest ways from one of these vertices to the others."""
    reached = sorted(vertices)[:1]
    way_to: dict[int, list[int]] = {vertex: [] for vertex in reached}
    for vertex in reached:
        if vertices <= way_to.keys():
            break
        for far, link in links_at[vertex]:
            if far not in way_to:
                way_to[far] = [*way_to[vertex], link]
                reached.append(far)
    return [link for vertex in vertices for link in way_to.get(vertex, ())]


def _walk(arcs: Sequence[Arc]) -> tuple[dict[int, int], list[_Spur]]:
    """Each vertex's turn, depth first; and the spurs, the inner ones first and the whole scheme last.

    What the walk finds behind a vertex is a spur if no arc leads from it to an earlier turn (Hopcroft and Tarjan).
    """
    neighbours = defaultdict(list)
    for arc in arcs:
        neighbours[arc.tail].append(arc.head)
        neighbours[arc.head].append(arc.tail)

    turn_of = {SUPPLY: 0}
    earliest = {SUPPLY: 0}
    spurs = []
    path = [SUPPLY]
    while len(path) > 1 or neighbours[SUPPLY]:
        vertex = path[-1]
        if neighbours[vertex]:
            other = neighbours[vertex].pop()
            if other not in turn_of:
                turn_of[other] = len(turn_of)
                earliest[other] = turn_of[other]
                path.append(other)
            earliest[vertex] = min(earliest[vertex], turn_of[other])
            continue

        path.pop()
        root = path[-1]
        earliest[root] = min(earliest[root], earliest[vertex])
        if earliest[vertex] >= turn_of[root]:
            spurs.append(_Spur(turn_of[root], turn_of[vertex], len(turn_of)))
    return turn_of, [*spurs, _Spur(0, 0, len(turn_of))]
