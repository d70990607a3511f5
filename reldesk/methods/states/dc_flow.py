"""Load shedding under Kirchhoff's laws, by linear programming. The sources are dispatched freely.

A tie is either open or closed, and a closed one takes the flow that the reactances give it. A one-way branch
blocks when its flow would reverse. Their positions are chosen first; the load is then shared out in that scheme.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from reldesk.i18n import Phrase
from reldesk.methods.states.flow import Allocation, MaximumFlow, Needs
from reldesk.methods.states.graph import SUPPLY, Arc
from reldesk.model.problems import refusal

_BINDING = 1e-7
_HELD = 1 - 1e-9
"""The part of its power that a settled load is sure to keep; the rest is room for rounding."""
_MOST_BRANCHINGS = 200

Terms = dict[int, float]
"""A linear expression: the factor of each unknown."""
Positions = Sequence[bool | None]
"""Whether each arc conducts. With None that is not decided, and it carries whatever is needed."""


class _Programme:
    """The equations of one state. The unknowns are flows, angles and a share of the load."""

    def __init__(self, arcs: Sequence[Arc], needs: Needs, conducting: Positions) -> None:
        self._bounds: list[tuple[float, float]] = []
        self._equal: list[tuple[Terms, float]] = []
        self._at_most: list[tuple[Terms, float]] = []
        self.intake: dict[int, Terms] = {}
        for place, arc in enumerate(arcs):
            self._unknown(0.0 if arc.one_way else -arc.capacity_mw, arc.capacity_mw)
            self.intake.setdefault(arc.tail, {})[place] = -1.0
            self.intake.setdefault(arc.head, {})[place] = 1.0
        self.share = self._unknown(0.0, 1.0)

        # Kirchhoff's first law. A load takes no more than its power, even where that would relieve a line.
        for vertex, terms in self.intake.items():
            if vertex in needs:
                self._at_most.append((terms, needs[vertex]))
            elif vertex != SUPPLY:
                self._equal.append((terms, 0.0))

        # Kirchhoff's second law: x·P = θ(tail) − θ(head).
        angle = {vertex: self._unknown(-math.inf, math.inf) for vertex in self.intake}
        unit = max((arc.reactance or 0.0 for arc in arcs), default=0.0) or 1.0
        self._mismatch: dict[int, Terms] = {}
        for place, arc in enumerate(arcs):
            if arc.reactance is None:
                continue
            mismatch = {place: arc.reactance / unit, angle[arc.tail]: -1.0, angle[arc.head]: 1.0}
            if conducting[place] is None:
                self._mismatch[place] = mismatch
            elif conducting[place]:
                self._equal.append((mismatch, 0.0))
            else:
                self._bounds[place] = (0.0, 0.0)
                if not arc.is_tie:
                    self._at_most.append((_negated(mismatch), 0.0))

    def _unknown(self, least: float, most: float) -> int:
        self._bounds.append((least, most))
        return len(self._bounds) - 1

    def maximise(self, goal: Terms, floors: Sequence[tuple[Terms, float]]) -> Any:
        """Each floor is an expression and its least value. They are the first inequalities of the solution."""
        size = len(self._bounds)
        costs = np.zeros(size)
        costs[list(goal)] = [-factor for factor in goal.values()]
        at_most = [*((_negated(terms), -least) for terms, least in floors), *self._at_most]
        return linprog(costs, *_matrix(at_most, size), *_matrix(self._equal, size), self._bounds)

    def share_floors(self, needs: Needs) -> list[tuple[Terms, float]]:
        """Each of these loads gets the common share of its need, at the least."""
        return [(self.intake[vertex] | {self.share: -need}, 0.0) for vertex, need in needs.items()]

    def least_lawful(self, solution: Any) -> int:
        """Of the branches with no position yet, the one whose flow is farthest from the second law."""

        def offence(place: int) -> tuple[float, float]:
            mismatch = abs(sum(factor * solution.x[unknown] for unknown, factor in self._mismatch[place].items()))
            return mismatch * abs(solution.x[place]), mismatch

        return max(self._mismatch, key=offence)


class DcFlow(MaximumFlow):
    """Shares the power out as the maximum flow does, but among flows that the reactances allow."""

    def allocate(self, arcs_out: frozenset[int], categories: Sequence[Needs]) -> Allocation:
        everyone = {vertex: need for needs in categories for vertex, need in needs.items()}
        if not everyone:
            return Allocation({}, (), None, ())

        # Most states need no switching, and no load is shed in them.
        arcs = [arc for place, arc in enumerate(self.arcs) if place not in arcs_out]
        programme = _Programme(arcs, everyone, [not arc.is_tie for arc in arcs])
        solution = _solved(programme.maximise({programme.share: 1.0}, programme.share_floors(everyone)))
        if solution.x[programme.share] > 1 - _BINDING:
            return Allocation({}, (), None, ())

        if any(map(_may_open, arcs)):
            programme = _Programme(arcs, everyone, _best_positions(arcs, everyone, categories))
        served: Needs = {}
        limiters: set[str] = set()
        for needs in categories:
            limiters |= _share_out(programme, arcs, needs, served)
        shed = {vertex: need - served[vertex] for vertex, need in everyone.items() if served[vertex] < need}
        return Allocation(shed, object(), None, tuple(sorted(limiters)))


def _may_open(arc: Arc) -> bool:
    return arc.reactance is not None and (arc.is_tie or arc.one_way)


def _best_positions(arcs: Sequence[Arc], everyone: Needs, categories: Sequence[Needs]) -> Positions:
    """Category by category: the highest share for the load that is worst off, and then the most power in all."""
    best: Positions = [not arc.is_tie for arc in arcs]
    unknowns = _Programme(arcs, everyone, best)
    floors: list[tuple[Terms, float]] = []
    for needs in filter(None, categories):
        goal = {unknowns.share: 1.0}
        share, best = _branch_and_bound(arcs, everyone, goal, [*unknowns.share_floors(needs), *floors], best)
        floors += [(unknowns.intake[vertex], need * share * _HELD) for vertex, need in needs.items()]
        if len(needs) > 1 and share < 1 - _BINDING:
            power = {place: 1.0 for vertex in needs for place in unknowns.intake[vertex]}
            power_mw, best = _branch_and_bound(arcs, everyone, power, floors, best)
            floors.append((power, power_mw * _HELD))
    return best


def _branch_and_bound(
    arcs: Sequence[Arc], everyone: Needs, goal: Terms, floors: Sequence[tuple[Terms, float]], best: Positions
) -> tuple[float, Positions]:
    """The highest value of the goal, and the positions for it. ``best`` are positions known to be possible.

    A search that is cut short sheds too much, and never too little. SciPy's own integer solver is of no use
    here: it writes to the standard output, which would spoil the JSON.
    """

    def value_of(solution: Any) -> float:
        return float(-solution.fun) if solution.success else -math.inf

    highest = max(0.0, value_of(_Programme(arcs, everyone, best).maximise(goal, floors)))
    waiting: list[tuple[float, Positions]] = [(math.inf, [None if _may_open(arc) else True for arc in arcs])]
    for _ in range(_MOST_BRANCHINGS):
        waiting = [(bound, positions) for bound, positions in waiting if bound > highest * (1 + _BINDING)]
        if not waiting:
            break
        positions = waiting.pop()[1]
        programme = _Programme(arcs, everyone, positions)
        relaxed = programme.maximise(goal, floors)
        bound = value_of(relaxed)
        if bound <= highest * (1 + _BINDING):
            continue

        # The likeliest positions: the ties that carry power are closed, and no one-way branch blocks.
        carries = np.abs(relaxed.x) > _BINDING
        likeliest = [
            (bool(carries[place]) or not arcs[place].is_tie) if position is None else position
            for place, position in enumerate(positions)
        ]
        value = value_of(_Programme(arcs, everyone, likeliest).maximise(goal, floors))
        if value > highest * (1 + _BINDING):
            highest = value
            best = likeliest

        if None in positions:
            place = programme.least_lawful(relaxed)
            for position in (not carries[place], bool(carries[place])):
                waiting.append((bound, [*positions[:place], position, *positions[place + 1 :]]))
    return highest, best


def _share_out(programme: _Programme, arcs: Sequence[Arc], needs: Needs, served: Needs) -> set[str]:
    """Raises the share of a category's loads together, and settles each one that can rise no further.

    Adds them to ``served``, and gives the elements that are at their limit.
    """
    limiters: set[str] = set()
    rising = dict(needs)
    while rising:
        floors = programme.share_floors(rising)
        floors += [(programme.intake[vertex], power * _HELD) for vertex, power in served.items()]
        solution = _solved(programme.maximise({programme.share: 1.0}, floors))
        share = max(0.0, float(solution.x[programme.share]))
        if share > 1 - _BINDING:
            served.update(rising)
            break

        prices = zip(rising.items(), solution.ineqlin.marginals, strict=False)
        binding = [vertex for (vertex, need), price in prices if -price * need > _BINDING]
        for vertex in binding or list(rising):
            served[vertex] = rising.pop(vertex) * share
        flows = zip(arcs, solution.x, strict=False)
        limiters.update(arc.limiter for arc, flow in flows if abs(flow) > arc.capacity_mw * (1 - 1e-6))
    return limiters


def _solved(solution: Any) -> Any:
    if solution is None or not solution.success:
        raise refusal("dc-flow", Phrase("the DC load flow has no solution; check the reactances"))
    return solution


def _negated(terms: Terms) -> Terms:
    return {unknown: -factor for unknown, factor in terms.items()}


def _matrix(rows: Sequence[tuple[Terms, float]], size: int) -> tuple[Any, Any]:
    if not rows:
        return None, None
    cells = [(row, unknown, factor) for row, (terms, _) in enumerate(rows) for unknown, factor in terms.items()]
    row, column, factor = zip(*cells, strict=True)
    return coo_array((factor, (row, column)), (len(rows), size)), [value for _, value in rows]
