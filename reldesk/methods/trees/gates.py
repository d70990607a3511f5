"""A fault tree as numbered gates, and its independent modules."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

FALSE = 0
TRUE = 1
FIRST_EVENT = 2
"""Everything in a tree has a number: the two constants, then the basic events, then the gates."""


class Vote(NamedTuple):
    """A gate that occurs if at least ``least`` of its inputs do. OR needs one, and AND needs all."""

    least: int
    inputs: tuple[int, ...]

    @property
    def kind(self) -> str:
        if self.least == 1:
            return "or"
        return "and" if self.least == len(self.inputs) else "atleast"


class Logic:
    """The gates of a tree by their numbers, each after its inputs. Equal gates are one gate."""

    def __init__(self, event_count: int) -> None:
        self.event_count = event_count
        self.gates: dict[int, Vote] = {}
        self.top = FALSE
        self._known: dict[tuple[int, frozenset[int]], int] = {}
        self._next_number = FIRST_EVENT + event_count

    def add(self, kind: str, inputs: Iterable[int], least: int = 0) -> int:
        """The number of this gate, or of the constant or the single input that it comes to."""
        given = list(inputs) if kind == "atleast" else list(dict.fromkeys(inputs))
        if kind != "atleast":
            least = 1 if kind == "or" else len(given)
        least -= given.count(TRUE)
        varying = tuple(number for number in given if number >= FIRST_EVENT)
        if least <= 0:
            return TRUE
        if least > len(varying):
            return FALSE
        if len(varying) == 1:
            return varying[0]

        key = (least, frozenset(varying))
        if len(key[1]) < len(varying):
            # Two inputs have turned out equal. In a k-of-n gate they keep their two votes.
            vote = Vote(least, varying)
            return self._numbered(vote) if vote.kind == "atleast" else self.add(vote.kind, varying)
        if key not in self._known:
            self._known[key] = self._numbered(Vote(least, varying))
        return self._known[key]

    def _numbered(self, gate: Vote) -> int:
        number = self._next_number
        self._next_number += 1
        self.gates[number] = gate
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

    def parents(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = defaultdict(list)
        for number, gate in self.gates.items():
            for child in gate.inputs:
                found[child].append(number)
        return found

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
    tops = independent_gates(logic)
    first_event: dict[int, int] = {}
    for number, gate in logic.gates.items():
        first_event[number] = min(first_event.get(child, child) for child in gate.inputs)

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
        variables.sort(key=lambda variable: first_event.get(variable, variable))
        found.append(Module(top, {number: logic.gates[number] for number in sorted(members)}, variables))
    return found


def independent_gates(logic: Logic) -> set[int]:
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
        earliest = min(first_met[child] for child in gate.inputs)
        latest = max(last_met[child] for child in gate.inputs)
        if first_met[number] < earliest and latest < left[number]:
            found.add(number)
        # From here on the two times stand for the gate with all that is under it.
        first_met[number] = min(first_met[number], earliest)
        last_met[number] = max(last_met[number], latest)
    return found
