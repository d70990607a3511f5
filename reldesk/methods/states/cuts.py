"""The worst bottleneck of each of many states, found for all the states at once.

By the theorem of Ford and Fulkerson, the power that cannot be delivered is the greatest excess of what a set of
vertices needs over the capacity of the arcs that enter it. That set lies *behind* the bottleneck. It is found by
eliminating the vertices one by one, as in Gauss's method. The steps depend on the graph alone, so each is one
operation on an array with a figure for every state.

The *margin* of a set is the capacity that enters it less what it needs.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from reldesk.methods.states.graph import SUPPLY, Arc
from reldesk.methods.states.outcomes import Flags, Numbers

_MOST_NEIGHBOURS = 8
"""A step takes twice as long with each neighbour. Beyond so many, augmenting paths are quicker."""
_TIE = 1e-12
"""Of the whole demand. A vertex that lowers the margin by less stays in front of the bottleneck."""


class _Step(NamedTuple):
    """A vertex that is eliminated, and the neighbours that it has by then, in rising order."""

    vertex: int
    neighbours: tuple[int, ...]


class _Table(NamedTuple):
    """A part of the margin. It has an axis for each vertex, in front (0) or behind (1), and one for the states."""

    vertices: tuple[int, ...]
    margin: Numbers

    def over(self, vertices: Sequence[int]) -> Numbers:
        """With an axis for each of these vertices, which are in rising order and include its own."""
        return self.margin.reshape([*(2 if vertex in self.vertices else 1 for vertex in vertices), -1])


class Bottlenecks:
    """The plan of elimination for one graph. A load that no path reaches must be given no need."""

    def __init__(self, arcs: Sequence[Arc], vertex_count: int, load_count: int, whole_mw: float) -> None:
        self._vertex_count = vertex_count
        self._tie = _TIE * whole_mw
        self._capacity_mw = [min(arc.capacity_mw, 4 * whole_mw + 1) for arc in arcs]

        # A load on one ample arc is taken at the vertex that feeds it.
        self._vertex_of = list(range(1, load_count + 1))
        feeders = Counter(arc.head for arc in arcs)
        self._arcs_from_to: dict[tuple[int, int], list[int]] = defaultdict(list)
        for place, arc in enumerate(arcs):
            if arc.tail == arc.head:
                continue
            if 1 <= arc.head <= load_count and feeders[arc.head] == 1 and arc.capacity_mw >= whole_mw and arc.tail:
                self._vertex_of[arc.head - 1] = arc.tail
                continue
            self._arcs_from_to[arc.tail, arc.head].append(place)
            if not arc.one_way:
                self._arcs_from_to[arc.head, arc.tail].append(place)

        self._fed = [head for tail, head in self._arcs_from_to if tail == SUPPLY]
        self._neighbours: dict[int, set[int]] = {vertex: set() for vertex in (*self._vertex_of, *self._fed)}
        for tail, head in self._arcs_from_to:
            if SUPPLY not in (tail, head):
                self._neighbours.setdefault(tail, set()).add(head)
                self._neighbours.setdefault(head, set()).add(tail)

        steps = _plan(self._neighbours)
        self.is_practical = len(steps) == len(self._neighbours)
        """False for a mesh that is too wide."""
        first_in_loop = next((place for place, step in enumerate(steps) if len(step.neighbours) > 1), len(steps))
        self._radial_steps = steps[:first_in_loop]
        self._loop_steps = steps[first_in_loop:]

    def worst(self, in_service: Flags, needs_mw: Numbers) -> tuple[Numbers, Flags]:
        """From the arcs and the loads by state: each state's shortage, and the loads behind its bottleneck."""
        count = needs_mw.shape[1]
        least_margin = np.zeros(count)
        behind = np.zeros((self._vertex_count, count), bool)

        # What each vertex adds to the margin by being behind, with all that has been eliminated into it.
        own = np.zeros((self._vertex_count, count))
        for vertex, need_mw in zip(self._vertex_of, needs_mw, strict=True):
            own[vertex] -= need_mw
        for vertex in self._fed:
            own[vertex] += self._capacity(in_service, SUPPLY, vertex)

        # A radial end passes on to its neighbour as much of its need, or of its surplus, as their arcs can carry.
        radial_choices = []
        for vertex, neighbours in self._radial_steps:
            neighbour = neighbours[0] if neighbours else vertex
            inward = self._capacity(in_service, neighbour, vertex)
            is_two_way = self._arcs_from_to.get((neighbour, vertex)) == self._arcs_from_to.get((vertex, neighbour))
            outward = inward if is_two_way else self._capacity(in_service, vertex, neighbour)
            left_short = np.minimum(own[vertex] + inward, 0.0)
            least_margin += left_short
            radial_choices.append((vertex, neighbour, left_short < -self._tie, own[vertex] < outward - self._tie))
            if neighbours:
                own[neighbour] += np.minimum(own[vertex], outward) - left_short

        least_margin += self._eliminate_loops(in_service, own, behind)
        for vertex, neighbour, is_short_alone, follows_neighbour in reversed(radial_choices):
            behind[vertex] = is_short_alone | (follows_neighbour & behind[neighbour])
        return -least_margin, behind[self._vertex_of]

    def _capacity(self, in_service: Flags, tail: int, head: int) -> Any:
        """By state, or a plain zero where there is no arc."""
        capacities = [
            in_service[place] * self._capacity_mw[place] for place in self._arcs_from_to.get((tail, head), ())
        ]
        return sum(capacities[1:], capacities[0]) if capacities else 0.0

    def _eliminate_loops(self, in_service: Flags, own: Numbers, behind: Flags) -> Numbers:
        """Gives the least margin of the vertices that are left after the radial ends, and marks those behind."""
        count = own.shape[1]
        least_margin = np.zeros(count)
        turn_of = {step.vertex: turn for turn, step in enumerate(self._loop_steps)}
        waiting: dict[int, list[_Table]] = defaultdict(list)
        choices = []
        for vertex, neighbours in self._loop_steps:
            # The margin for each way to place the neighbours, with this vertex in front and with it behind.
            vertices = sorted((vertex, *neighbours))
            margin = np.zeros((*[2] * len(vertices), count))
            for table in waiting.pop(vertex, ()):
                margin += table.over(vertices)
            own_axis = vertices.index(vertex)
            if_in_front, if_behind = margin.transpose(own_axis, *range(own_axis), *range(own_axis + 1, margin.ndim))
            if_behind += own[vertex]
            for axis, neighbour in enumerate(neighbours):
                if neighbour in self._neighbours[vertex]:
                    if_behind.swapaxes(0, axis)[0] += self._capacity(in_service, neighbour, vertex)
                    if_in_front.swapaxes(0, axis)[1] += self._capacity(in_service, vertex, neighbour)

            choices.append(if_behind < if_in_front - self._tie)
            least = np.minimum(if_in_front, if_behind)
            if neighbours:
                waiting[min(neighbours, key=turn_of.__getitem__)].append(_Table(neighbours, least))
            else:
                least_margin += least

        # Backwards, each vertex takes the side that is best for the sides of its neighbours.
        for (vertex, neighbours), choice in zip(reversed(self._loop_steps), reversed(choices), strict=True):
            for neighbour in neighbours:
                choice = (choice[1] & behind[neighbour]) | (choice[0] & ~behind[neighbour])
            behind[vertex] = choice
        return least_margin


def _plan(neighbours_of: dict[int, set[int]]) -> list[_Step]:
    """The vertex with the fewest neighbours goes first, and they become neighbours of each other."""
    left = {vertex: set(neighbours) for vertex, neighbours in neighbours_of.items()}
    heap = sorted((len(neighbours), vertex) for vertex, neighbours in left.items())
    steps = []
    while heap:
        count, vertex = heapq.heappop(heap)
        if vertex not in left or count != len(left[vertex]):
            continue
        if count > _MOST_NEIGHBOURS:
            break

        neighbours = left.pop(vertex)
        steps.append(_Step(vertex, tuple(sorted(neighbours))))
        for neighbour in neighbours:
            left[neighbour] |= neighbours
            left[neighbour] -= {vertex, neighbour}
            heapq.heappush(heap, (len(left[neighbour]), neighbour))
    return steps
