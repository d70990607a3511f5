"""Lifts an event that decides a gate all by itself out of the branches under that gate.

If x alone makes F occur, then F = x + F(x = 0). If F cannot occur without x, then F = x·F(x = 1). A common supply that
is written into every branch of a system is thus left in one place, and the branches often fall apart into modules.
"""

import operator
from collections import Counter
from collections.abc import Iterator
from functools import reduce

from reldesk.methods.trees.gates import FALSE, TRUE, Logic, Module, modules

_MOST_SHARED = 5000
"""Sets of shared variables are the bits of an integer, and each gate has three."""


def lifted(logic: Logic) -> Logic:
    """First into OR gates, and then into AND gates."""
    all_modules = modules(logic)
    for kind in ("or", "and"):
        moves = [_Moves(module, kind, logic.parents) for module in all_modules if len(module.gates) > 1]
        moves_at = {number: of_module for of_module in moves for number in of_module.touched_gates()}
        if moves_at:
            logic = _rewritten(logic, kind, moves_at)
            all_modules = modules(logic)
    return logic


def _rewritten(logic: Logic, kind: str, moves_at: dict[int, "_Moves"]) -> Logic:
    """``moves_at`` has the moves of its module for each gate that may change."""
    undecided = FALSE if kind == "or" else TRUE
    made = Logic(logic.event_count)
    renamed: dict[int, int] = {}
    for number, gate in logic.gates.items():
        moves = moves_at.get(number)
        leaving = moves.leaving(number) if moves else ()
        inputs = [undecided if child in leaving else renamed.get(child, child) for child in gate.inputs]
        renamed[number] = made.add(gate.kind, inputs, gate.least)
        if moves:
            arrivals = [renamed.get(variable, variable) for variable in moves.arrivals(number)]
            renamed[number] = made.add(kind, [*arrivals, renamed[number]])
    return made.finish(renamed.get(logic.top, logic.top))


class _Moves:
    """Where the shared variables of a module go. One is moved only if it is then written fewer times."""

    def __init__(self, module: Module, kind: str, parents: dict[int, list[int]]) -> None:
        self._gates = module.gates
        self._shared = [variable for variable in module.variables if len(parents[variable]) > 1][:_MOST_SHARED]
        self._bits = {variable: 1 << place for place, variable in enumerate(self._shared)}

        # From the events up: the variables that each decide a gate alone.
        deciding = dict.fromkeys(module.variables, 0) | self._bits
        for number, gate in module.gates.items():
            combine = operator.or_ if gate.kind == kind else operator.and_
            deciding[number] = reduce(combine, map(deciding.__getitem__, gate.inputs))

        # From the top down: a variable is settled in a gate if it decides a gate on every way there.
        self._settled: dict[int, int] = {}
        self._arriving: dict[int, int] = {}
        settled_above = {module.top: 0}
        saved: Counter[int] = Counter()
        for number, gate in reversed(module.gates.items()):
            settled = settled_above[number] | deciding[number]
            self._settled[number] = settled
            self._arriving[number] = deciding[number] & ~settled_above[number]
            for variable in self._members(self._arriving[number]):
                saved[variable] -= 1
            for child in gate.inputs:
                if child in module.gates:
                    settled_above[child] = settled_above.get(child, settled) & settled
                elif settled & self._bits.get(child, 0):
                    saved[child] += 1
        self.moved = sum(self._bits[variable] for variable, count in saved.items() if count > 0)

    def touched_gates(self) -> list[int]:
        """Those that a variable may leave or come to."""
        return [number for number, settled in self._settled.items() if settled & self.moved]

    def leaving(self, gate: int) -> set[int]:
        """The inputs that are taken out of the gate."""
        mask = self._settled[gate] & self.moved
        return {child for child in self._gates[gate].inputs if self._bits.get(child, 0) & mask}

    def arrivals(self, gate: int) -> Iterator[int]:
        """The variables that are put just above the gate."""
        return self._members(self._arriving[gate] & self.moved)

    def _members(self, mask: int) -> Iterator[int]:
        while mask:
            place = mask.bit_length() - 1
            yield self._shared[place]
            mask -= 1 << place
