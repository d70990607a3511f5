"""Solved diagrams as tables of nodes, and the sums over them.

A node has a pivot, the node that follows if the pivot does not occur (low), and the one that follows if it does (high).
All are known by their places: the two ends, then the basic events, then the nodes. A pivot is a basic event or the root
of a module, so one table holds all the modules of a tree.
"""

import heapq
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.trees.gates import FALSE, FIRST_EVENT, TRUE
from reldesk.progress import Progress

_TICK = 2048
"""How many steps are taken between reports of progress."""

_Draft = tuple[int, tuple[int, ...], Any]
"""A set in the making: the cost of the cheapest set that it can become, its events so far, and the places that must
each still give a set. These are a pair of the first and the rest, or None."""


class Layer(NamedTuple):
    """Nodes of one pivot. It is one node with plain numbers, or many with arrays: the same formula serves both."""

    places: Any
    pivot: int
    low: Any
    high: Any


class Diagram:
    """A table of nodes in which children come first."""

    def __init__(self, event_count: int, progress: Progress) -> None:
        self.event_count = event_count
        self.size = FIRST_EVENT + event_count
        self.layers: list[Layer] = []
        self.root = FALSE
        self._has_arrays = False
        self._progress = progress

    def add_node(self, pivot: int, low: int, high: int) -> int:
        self.layers.append(Layer(self.size, pivot, low, high))
        self.size += 1
        return self.size - 1

    def add_layer(self, pivot: int, lows: NDArray[Any], highs: NDArray[Any]) -> None:
        self.layers.append(Layer(slice(self.size, self.size + len(lows)), pivot, lows, highs))
        self.size += len(lows)
        self._has_arrays = True

    def add_diagram(self, other: "Diagram", roots: dict[int, int]) -> int:
        """Takes in a module's table, which has no events of its own, and gives the place of its root.

        ``roots`` are the places of the modules that are its pivots.
        """
        shift = self.size - FIRST_EVENT

        def moved(place: Any) -> Any:
            if isinstance(place, int):
                return place if place < FIRST_EVENT else place + shift
            return np.where(place < FIRST_EVENT, place, place + shift)

        for places, pivot, low, high in other.layers:
            if isinstance(places, slice):
                self.add_layer(roots.get(pivot, pivot), moved(low), moved(high))
            else:
                self.add_node(roots.get(pivot, pivot), moved(low), moved(high))
        return int(moved(other.root))

    def spent_places(self) -> Iterator[list[int]]:
        """For each layer, the places that no later layer leads to. A small table does not trouble to find them."""
        if not self._has_arrays:
            yield from repeat([], len(self.layers))
            return
        last_user = np.full(self.size, len(self.layers))
        for index, layer in enumerate(self.layers):
            last_user[layer.low] = index
            last_user[layer.high] = index
        by_user = np.argsort(last_user)
        starts = np.searchsorted(last_user[by_user], np.arange(len(self.layers) + 1))
        for start, end in pairwise(starts):
            yield by_user[start:end].tolist()

    def _watched(self, layers: Sequence[Layer]) -> Iterator[Layer]:
        for start in range(0, len(layers), _TICK):
            self._progress(1)
            yield from layers[start : start + _TICK]

    def _values(self, of_events: Sequence[float], dtype: type = float) -> Any:
        """Room for a value at each place, with those of the ends and the events filled in.

        For single nodes a list is several times faster than an array.
        """
        values: Any = np.zeros(self.size, dtype) if self._has_arrays else [0] * self.size
        values[TRUE] = 1
        values[FIRST_EVENT : FIRST_EVENT + self.event_count] = of_events
        return values


class Function(Diagram):
    """A binary decision diagram: whether the top event occurs."""

    def _chances(self, probabilities: Sequence[float]) -> Any:
        """For each node, by Shannon's expansion: Q = q·Q(it occurs) + (1 − q)·Q(it does not)."""
        chances = self._values(probabilities)
        for places, pivot, low, high in self._watched(self.layers):
            chance = chances[pivot]
            chances[places] = chance * chances[high] + (1 - chance) * chances[low]
        return chances

    def probability(self, probabilities: Sequence[float]) -> float:
        return float(self._chances(probabilities)[self.root])

    def sensitivities(self, probabilities: Sequence[float]) -> list[float]:
        """The derivative of the top event's probability by each event's."""
        chances = self._chances(probabilities)
        # 1 − Q is summed by itself: for a module that is all but certain, the subtraction would leave no digits.
        spared = self._values([1 - probability for probability in probabilities])
        spared[FALSE] = 1
        spared[TRUE] = 0
        for places, pivot, low, high in self._watched(self.layers):
            spared[places] = chances[pivot] * spared[high] + spared[pivot] * spared[low]

        # From the root down: the probability of coming to a node, times the difference that its pivot makes there.
        slopes = self._values([0.0] * self.event_count)
        slopes[self.root] = 1.0
        for places, pivot, low, high in self._watched(self.layers[::-1]):
            reached = slopes[places]
            if isinstance(places, slice):
                likely = chances[low] > 0.5
                difference = np.where(likely, spared[low] - spared[high], chances[high] - chances[low])
                slopes[pivot] += (reached * difference).sum()
                np.add.at(slopes, high, reached * chances[pivot])
                np.add.at(slopes, low, reached * spared[pivot])
            else:
                difference = spared[low] - spared[high] if chances[low] > 0.5 else chances[high] - chances[low]
                slopes[pivot] += reached * difference
                slopes[high] += reached * chances[pivot]
                slopes[low] += reached * spared[pivot]
        return list(map(float, slopes[FIRST_EVENT : FIRST_EVENT + self.event_count]))


class Family(Diagram):
    """Sets of events, counted and summed without being listed.

    A node stands for the sets of its low branch, and for each set of its pivot joined with each of its high branch.
    """

    def _sum(self, weights: Sequence[float], dtype: type) -> Any:
        sums = self._values(weights, dtype)
        for places, pivot, low, high in self._watched(self.layers):
            sums[places] = sums[low] + sums[high] * sums[pivot]
        return sums[self.root]

    def weight(self, weights: Sequence[float]) -> float:
        """The sum, over the sets, of the product of their members' weights."""
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self._sum(weights, float))

    @cached_property
    def count(self) -> int:
        return int(self._sum([1] * self.event_count, object))

    @cached_property
    def _nodes(self) -> list[tuple[int, int, int]]:
        """The pivot and the two branches of each node. The ends and the events have none."""
        nodes = [(FALSE, FALSE, FALSE)] * (FIRST_EVENT + self.event_count)
        for places, pivot, low, high in self._watched(self.layers):
            if isinstance(places, slice):
                self._progress(1)
                nodes += zip(repeat(pivot), low.tolist(), high.tolist())
            else:
                nodes.append((pivot, low, high))
        return nodes

    def _least_costs(self, costs: Sequence[int]) -> list[int]:
        """For each place, the cost of its cheapest set. The costs are whole numbers of any length."""
        least = self._values(costs, object)
        least[FALSE] = sum(costs) + 1
        least[TRUE] = 0
        for places, pivot, low, high in self._watched(self.layers):
            smaller = np.minimum if isinstance(places, slice) else min
            least[places] = smaller(least[low], least[high] + least[pivot])
        return list(least)

    @cached_property
    def _fewest(self) -> list[int]:
        return self._least_costs([1] * self.event_count)

    def _steps(self, draft: _Draft, least: list[int]) -> list[_Draft]:
        """The one or two ways to go on with a set that is not finished."""
        cost, chosen, (place, rest) = draft
        if place == TRUE:
            return [(cost, chosen, rest)]
        if place < FIRST_EVENT + self.event_count:
            return [(cost, (*chosen, place - FIRST_EVENT), rest)]
        pivot, low, high = self._nodes[place]
        of_rest = cost - least[place]
        after_pivot = rest if high == TRUE else (high, rest)
        with_pivot = (of_rest + least[pivot] + least[high], chosen, (pivot, after_pivot))
        if low == FALSE:
            return [with_pivot]
        return [(of_rest + least[low], chosen, (low, rest)), with_pivot]

    def sets(self, most_size: int) -> Iterator[tuple[int, ...]]:
        """All of up to this size, in no special order."""
        if self.root == FALSE:
            return
        fewest = self._fewest
        stack: list[_Draft] = [(fewest[self.root], (), (self.root, None))]
        steps = 0
        while stack:
            steps += 1
            if steps % _TICK == 0:
                self._progress(1)
            draft = stack.pop()
            size, chosen, waiting = draft
            if size > most_size:
                continue
            if waiting is None:
                yield tuple(sorted(chosen))
            else:
                stack += self._steps(draft, fewest)

    def smallest_first(self) -> Iterator[tuple[int, ...]]:
        """By size, and then by the events that come first in the tree, whatever the order of the diagram's variables.

        An event costs one large unit, less a discount that outweighs those of all later events together.
        """
        # The costs are long numbers, and a long feeder has enough sets of one event to do without them.
        yield from sorted(self.sets(1))
        if self.root == FALSE:
            return
        unit = 2 << self.event_count
        least = self._least_costs([unit - (unit >> event + 2) for event in range(self.event_count)])
        heap: list[_Draft] = [(least[self.root], (), (self.root, None))]
        while heap:
            self._progress(1)
            draft = heapq.heappop(heap)
            _, chosen, waiting = draft
            # No two sets cost the same, and one way on always keeps the cost.
            while waiting is not None:
                draft, *dearer = sorted(self._steps(draft, least))
                _, chosen, waiting = draft
                for other in dearer:
                    heapq.heappush(heap, other)
            if len(chosen) > 1:
                yield tuple(sorted(chosen))
