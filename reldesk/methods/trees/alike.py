"""Solves fault trees of one shape once.

The trees of a plant's like shops differ only in the labels and the probabilities of their events. The decision diagram
and the minimal sets depend on neither, so a later tree borrows them from an earlier one.
"""

import math
from collections import OrderedDict
from collections.abc import Callable, Sequence
from functools import cache, cached_property

from reldesk.methods.trees.decision import Decision
from reldesk.methods.trees.diagrams import Family
from reldesk.methods.trees.solution import Solution
from reldesk.model.fault_trees import walk
from reldesk.model.project import FaultTree, Gate
from reldesk.progress import Progress

_SHAPES_KEPT = 32

Shape = tuple[tuple[str, int, tuple[int, ...]], ...]
"""For each gate: its kind, how many inputs it needs, and the numbers of its inputs."""
_Shortest = Callable[[Family, int], list[tuple[str, ...]]]


def _shape_of(gates: Sequence[Gate], events: Sequence[str]) -> Shape:
    """Both are in the order of ``walk``, which the labels do not change."""
    numbers = {name: number for number, name in enumerate([*events, *(gate.id for gate in gates)])}
    return tuple((gate.kind, gate.least, tuple(numbers[name] for name in gate.inputs)) for gate in gates)


class _BorrowedDecision(Decision):
    """The diagrams of another tree, with this tree's events in the same places."""

    def __init__(self, lender: Decision, events: list[str]) -> None:
        self._lender = lender
        self.events = events

    def probability(self, probabilities: Sequence[float]) -> float:
        return self._lender.probability(probabilities)

    def sensitivities(self, probabilities: Sequence[float]) -> list[float]:
        return self._lender.sensitivities(probabilities)

    @cached_property
    def cuts(self) -> Family:
        return self._lender.cuts

    @cached_property
    def paths(self) -> Family:
        return self._lender.paths


class _BorrowedSolution(Solution):
    """Its figures come from its own probabilities, and its sets are the lender's under its own labels."""

    def __init__(self, tree: FaultTree, events: list[str], lender: Decision, lenders_shortest: _Shortest) -> None:
        self.tree = tree
        self.decision = _BorrowedDecision(lender, events)
        self._own_label = dict(zip(lender.events, events, strict=True))
        self._lenders_shortest = lenders_shortest

        given = {event.id: math.nan if event.probability is None else event.probability for event in tree.events}
        self._probabilities = [given[name] for name in events]
        self.probability = self.decision.probability(self._probabilities)

    def shortest(self, family: Family, count: int) -> list[tuple[str, ...]]:
        """The smaller ones first, and otherwise in the lender's order."""
        own_label = self._own_label.__getitem__
        return [tuple(map(own_label, members)) for members in self._lenders_shortest(family, count)]


class LikeTrees:
    """A shape is kept once it has come twice: the trees of a mesh are all different, and their diagrams are large."""

    def __init__(self) -> None:
        self._seen: set[int] = set()
        self._lenders: OrderedDict[Shape, tuple[Decision, _Shortest]] = OrderedDict()

    def solution(self, tree: FaultTree, progress: Progress) -> Solution:
        gates, events = walk(tree)
        shape = _shape_of(gates, events)
        if shape in self._lenders:
            self._lenders.move_to_end(shape)
            return _BorrowedSolution(tree, events, *self._lenders[shape])

        solution = Solution(tree, progress)
        if hash(shape) in self._seen:
            self._lenders[shape] = (solution.decision, cache(solution.shortest))
            if len(self._lenders) > _SHAPES_KEPT:
                self._lenders.popitem(last=False)
        self._seen.add(hash(shape))
        return solution
