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
_HELD_WHILE_SWITCHING = 1 - 1e-5

Terms = dict[int, float]
"""A linear expression: the factor of each unknown."""


class _Programme:
    """The equations of one state. The unknowns are flows, angles, a share of the load, and positions of switches.

    ``conducting`` has the position of each tie and one-way branch; with None, the positions are unknowns too.
    """

    def __init__(self, arcs: Sequence[Arc], needs: Needs, conducting: Sequence[bool] | None) -> None:
        self._bounds: list[tuple[float, float]] = []
        self._positions: dict[int, int] = {}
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
        whole_mw = sum(needs.values())
        widest_angle = whole_mw * (1 + sum(arc.reactance or 0.0 for arc in arcs) / unit)
        for place, arc in enumerate(arcs):
            if arc.reactance is None:
                continue
            mismatch = {place: arc.reactance / unit, angle[arc.tail]: -1.0, angle[arc.head]: 1.0}
            if conducting is None and _may_open(arc):
                self._add_position(place, arc, mismatch, whole_mw, widest_angle)
            elif conducting is None or conducting[place]:
                self._equal.append((mismatch, 0.0))
            else:
                self._bounds[place] = (0.0, 0.0)
                if not arc.is_tie:
                    self._at_most.append((_negated(mismatch), 0.0))
        self._arc_count = len(arcs)

    def _unknown(self, least: float, most: float) -> int:
        self._bounds.append((least, most))
        return len(self._bounds) - 1

    def _add_position(self, place: int, arc: Arc, mismatch: Terms, whole_mw: float, widest_angle: float) -> None:
        """At 1 the branch obeys the second law. At 0 it carries nothing; a one-way branch only if it is reversed."""
        closed = self._unknown(0.0, 1.0)
        self._positions[place] = closed
        self._at_most.append(({place: 1.0, closed: -whole_mw}, 0.0))
        self._at_most.append(({place: -1.0, closed: -whole_mw}, 0.0))
        self._at_most.append((mismatch | {closed: widest_angle}, widest_angle))
        forward_angle = widest_angle if arc.is_tie else 0.0
        self._at_most.append((_negated(mismatch) | {closed: forward_angle}, forward_angle))

    def maximise(self, goal: Terms, floors: Sequence[tuple[Terms, float]]) -> Any:
        """Each floor is an expression and its least value. They are the first inequalities of the solution."""
        size = len(self._bounds)
        costs = np.zeros(size)
        costs[list(goal)] = [-factor for factor in goal.values()]
        integrality = np.zeros(size)
        integrality[list(self._positions.values())] = 1
        at_most = [*((_negated(terms), -least) for terms, least in floors), *self._at_most]
        return linprog(
            costs,
            *_matrix(at_most, size),
            *_matrix(self._equal, size),
            self._bounds,
            integrality=integrality,
            options={"mip_rel_gap": 1e-7},
        )

    def share_floors(self, needs: Needs) -> list[tuple[Terms, float]]:
        """Each of these loads gets the common share of its need, at the least."""
        return [(self.intake[vertex] | {self.share: -need}, 0.0) for vertex, need in needs.items()]

    def conducting(self, solution: Any) -> list[bool]:
        closed = {place: solution.x[unknown] > 0.5 for place, unknown in self._positions.items()}
        return [closed.get(place, True) for place in range(self._arc_count)]


class DcFlow(MaximumFlow):
    """Shares the power out as the maximum flow does, but among flows that the reactances allow."""

    def allocate(self, dead: frozenset[int], categories: Sequence[Needs]) -> Allocation:
        everyone = {vertex: need for needs in categories for vertex, need in needs.items()}
        if not everyone:
            return Allocation({}, (), None, ())

        # Most states need no switching, and no load is shed in them.
        arcs = [arc for place, arc in enumerate(self.arcs) if place not in dead]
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


def _best_positions(arcs: Sequence[Arc], everyone: Needs, categories: Sequence[Needs]) -> list[bool]:
    """Category by category: the highest share for the load that is worst off, and then the most power in all."""
    programme = _Programme(arcs, everyone, None)
    floors: list[tuple[Terms, float]] = []
    best = None
    for needs in filter(None, categories):
        fairest = programme.maximise({programme.share: 1.0}, [*programme.share_floors(needs), *floors])
        if not fairest.success:
            break
        best = fairest
        share = fairest.x[programme.share] * _HELD_WHILE_SWITCHING
        floors += [(programme.intake[vertex], need * share) for vertex, need in needs.items()]
        if len(needs) > 1 and fairest.x[programme.share] < 1 - _BINDING:
            power = {place: 1.0 for vertex in needs for place in programme.intake[vertex]}
            fullest = programme.maximise(power, floors)
            if fullest.success:
                best = fullest
                floors.append((power, -fullest.fun * _HELD_WHILE_SWITCHING))
    return programme.conducting(_solved(best))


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
