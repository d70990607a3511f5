"""Load shedding under Kirchhoff's laws, by linear programming. The sources are dispatched freely."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from reldesk.i18n import Phrase
from reldesk.methods.states.flow import Allocation, MaximumFlow, Needs
from reldesk.methods.states.graph import SUPPLY
from reldesk.model.problems import refusal

_BINDING = 1e-7


class DcFlow(MaximumFlow):
    def allocate(self, dead: frozenset[int], categories: Sequence[Needs]) -> Allocation:
        """Raises the share of a category's loads together, and holds each one that can rise no further."""
        everyone = {vertex: need for needs in categories for vertex, need in needs.items()}
        served, limiters = dict.fromkeys(everyone, 0.0), set[str]()
        if not everyone or self._highest(dead, everyone, served)[0] > 1 - _BINDING:
            return Allocation({}, (), None, ())
        for needs in categories:
            rising = dict(needs)
            while rising:
                share, held, full = self._highest(dead, rising, served)
                is_whole = share > 1 - _BINDING
                for vertex in list(rising) if is_whole or not held else held:
                    served[vertex] = rising.pop(vertex) * (1.0 if is_whole else share)
                limiters.update(() if is_whole else full)
        shed = {v: need - served[v] for v, need in everyone.items() if need - served[v] > _BINDING * need}
        return Allocation(shed, object(), None, tuple(sorted(limiters)))

    def _highest(self, dead: frozenset[int], rising: Needs, served: Needs) -> tuple[float, list[int], list[str]]:
        """The share, the loads that bind it and the full elements. The unknowns are flows, angles and the share."""
        arcs = [arc for place, arc in enumerate(self.arcs) if place not in dead]
        angle, share = len(arcs), len(arcs) + self._count
        unit = max((arc.reactance or 0.0 for arc in arcs), default=0.0) or 1.0
        loads = {vertex: row for row, vertex in enumerate(served)}
        balance: list[tuple[int, int, float]] = []
        intake = [(loads[vertex], share, need) for vertex, need in rising.items()]
        rows = self._count
        for place, arc in enumerate(arcs):
            if arc.head in loads:
                intake.append((loads[arc.head], place, -1.0))
            ends = ((arc.tail, -1.0), (arc.head, 1.0))
            balance += [(vertex, place, sign) for vertex, sign in ends if vertex != SUPPLY and vertex not in loads]
            if arc.reactance is not None:
                balance += [(rows, place, arc.reactance / unit), *((rows, angle + v, sign) for v, sign in ends)]
                rows += 1
        bounds = [(0.0 if arc.one_way else -arc.capacity_mw, arc.capacity_mw) for arc in arcs]
        found = linprog(
            np.append(np.zeros(share), -1.0),
            _matrix(intake, len(loads), share + 1),
            [0.0 if vertex in rising else -power * (1 - _BINDING / 100) for vertex, power in served.items()],
            _matrix(balance, rows, share + 1),
            np.zeros(rows),
            [*bounds, *[(None, None)] * self._count, (0.0, 1.0)],
        )
        if not found.success:
            raise refusal("dc-flow", Phrase("the DC load flow has no solution; check the reactances"))
        held = [vertex for vertex, need in rising.items() if -found.ineqlin.marginals[loads[vertex]] * need > _BINDING]
        full = [
            arc.limiter for arc, flow in zip(arcs, found.x, strict=False) if abs(flow) > arc.capacity_mw * (1 - 1e-6)
        ]
        return float(found.x[share]), held, full


def _matrix(cells: list[tuple[int, int, float]], rows: int, columns: int) -> Any:
    row, column, value = zip(*cells or [(0, 0, 0.0)], strict=True)
    return coo_array((value, (row, column)), (rows, columns))
