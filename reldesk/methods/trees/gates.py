"""A fault tree as numbered gates, and its independent modules."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

FALSE = 0
TRUE = 1
FIRST_EVENT = 2
"""Everything in a tree has a number: the two constants, then the basic events, then the gates."""


class Vote(NamedTuple):
    """A gate that occurs if at least ``least`` of its inputs do. OR needs one, and AND needs all."""

    kind: str
    least: int
    inputs: tuple[int, ...]


class Logic:
    """The gates of a tree by their numbers, each after its inputs. Equal gates are one gate.

    It does not change after ``finish``, so what is found out about it is kept.
    """

    def __init__(self, event_count: int) -> None:
        self.event_count = event_count
        self.gates: dict[int, Vote] = {}
        self.top = FALSE
        self._known: dict[tuple[int, ...], int] = {}
        self._next_number = FIRST_EVENT + event_count

    def add(self, kind: str, inputs: Sequence[int], least: int = 0) -> int:
        """The number of this gate, or of the constant or the single input that it comes to."""
        if kind != "atleast":
            least = 1 if kind == "or" else len(inputs)
        different = set(inputs)
        if TRUE in different or FALSE in different:
            varying = [number for number in inputs if number >= FIRST_EVENT]
            return self.add("atleast", varying, least - inputs.count(TRUE))
        if least <= 0:
            return TRUE
        if least > len(inputs):
            return FALSE
        if len(inputs) == 1:
            return inputs[0]

        if least == 1:
            kind = "or"
        elif least == len(inputs):
            kind = "and"
        # Two inputs may have turned out equal. In a k-of-n gate they keep their two votes.
        if len(different) < len(inputs) and kind != "atleast":
            return self.add(kind, list(dict.fromkeys(inputs)))

        number = self._known.setdefault((least, *sorted(inputs)), self._next_number)
        if number == self._next_number:
            self.gates[number] = Vote(kind, least, tuple(inputs))
            self._next_number += 1
        return number

    def finish(self, top: int) -> "Logic":
        """Drops the gates that do not lead to the top event."""
        self.top = top
        needed = {top}
        for number in reversed(list(self.gates)):
            if number in needed:
                needed.update(self.gates[number].inputs)
            else:
                del self.gates[number]
        return self

    @cached_property
    def parents(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = defaultdict(list)
        for number, gate in self.gates.items():
            for child in gate.inputs:
                found[child].append(number)
        return found

    @cached_property
    def independent(self) -> set[int]:
        return _independent_gates(self)

    @property
    def size(self) -> int:
        return sum(len(gate.inputs) for gate in self.gates.values())


class Module(NamedTuple):
    """A part of a tree that is solved by itself. Its variables are basic events and the tops of other modules."""

    top: int
    gates: dict[int, Vote]
    """Each after its inputs."""
    variables: list[int]
    """In the order in which the tree, as it was written, first meets them."""

    @property
    def size(self) -> int:
        """The inputs of all its gates."""
        return sum(len(gate.inputs) for gate in self.gates.values())


def modules(logic: Logic) -> list[Module]:
    """Each after the modules that it holds."""
    tops = logic.independent
    first_event = {event: event for event in range(FIRST_EVENT + logic.event_count)}
    for number, gate in logic.gates.items():
        first_event[number] = min(map(first_event.__getitem__, gate.inputs))

    found = []
    for top in sorted(tops):
        members = [top]
        variables = []
        seen = set()
        for number in members:
            for child in logic.gates[number].inputs:
                if child in seen:
                    continue
                seen.add(child)
                if child in logic.gates and child not in tops:
                    members.append(child)
                else:
                    variables.append(child)
        variables.sort(key=first_event.__getitem__)
        found.append(Module(top, {number: logic.gates[number] for number in sorted(members)}, variables))
    return found


def _independent_gates(logic: Logic) -> set[int]:
    """The gates that share nothing under them with the rest of the tree (Dutuit and Rauzy, 1996).

    In a depth-first walk, all that is under such a gate is met only between entering it and leaving it.
    """
    first_met: dict[int, int] = {}
    last_met: dict[int, int] = {}
    left: dict[int, int] = {}
    stack = [logic.top]
    clock = 0
    while stack:
        clock += 1
        number = stack.pop()
        if number < 0:
            left[-number] = clock
            continue
        last_met[number] = clock
        if number not in first_met:
            first_met[number] = clock
            if number in logic.gates:
                stack += (-number, *logic.gates[number].inputs)

    found = set()
    for number, gate in logic.gates.items():
        earliest = clock
        latest = 0
        for child in gate.inputs:
            if first_met[child] < earliest:
                earliest = first_met[child]
            if last_met[child] > latest:
                latest = last_met[child]
        if first_met[number] < earliest and latest < left[number]:
            found.add(number)
            continue
        # From here on the two times stand for the gate with all that is under it.
        first_met[number] = min(first_met[number], earliest)
        last_met[number] = max(last_met[number], latest)
    return found
