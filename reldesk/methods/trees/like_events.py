"""Puts one event in place of a derived tree's many like branches, such as those of a busbar's other feeders.

Only branches that share no event with the rest of the tree are joined. Their group is then independent of every other
event, so the top event's probability and the importance of the other events stay exactly as they were.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.i18n import tr
from reldesk.methods.label_runs import LEAST_ALIKE, in_runs
from reldesk.model.labels import fresh_labels
from reldesk.model.project import BasicEvent, FaultTree, Gate

_DIGITS = re.compile("[0-9]+")
_BRANCHES_KEPT = 4096
"""The targets of one busbar have the same feeders in their trees."""


class Branch(NamedTuple):
    """A gate with all that is under it, or a basic event alone. An unknown figure is NaN."""

    title: str
    formula: str
    events: tuple[BasicEvent, ...]
    probability: float
    rare_event_sum: float
    order: int
    """Of its shortest cut set."""

    @property
    def likeness(self) -> Hashable:
        """Like branches begin with labels that differ only in their numbers.

        Single events must be equally likely too, so that they need no table.
        """
        first, *others = self.events
        return _DIGITS.sub("", first.id), self.order, bool(others), None if others else first.probability


class EventGroup(NamedTuple):
    """Like branches under one OR gate."""

    id: str
    members: list[Branch]
    title: str

    @property
    def rare_event_sum(self) -> float:
        return math.fsum(member.rare_event_sum for member in self.members)

    @property
    def is_of_equal_events(self) -> bool:
        return len(self.members[0].events) == 1

    def event(self) -> BasicEvent:
        probability = _of_any([member.probability for member in self.members])
        elements = tuple(label for member in self.members for event in member.events for label in event.elements)
        return BasicEvent(self.id, None if math.isnan(probability) else probability, self.title, elements)


class GroupedTree(NamedTuple):
    """A tree in which each of these groups is one basic event."""

    tree: FaultTree
    groups: list[EventGroup]


def _group(label: str, members: list[Branch]) -> EventGroup:
    """Named after its first member, with the elements of the first event of each of the others."""
    first, *others = members
    ids = ", ".join(in_runs("+".join(member.events[0].elements) for member in others))
    return EventGroup(label, members, tr("{event}, or the same for {ids}", event=first.title, ids=ids))


def _of_any(probabilities: list[float]) -> float:
    """1 − Π(1 − q), in a way that keeps the digits of small probabilities."""
    found = 0.0
    for probability in probabilities:
        found += probability * (1 - found)
    return found


@lru_cache(_BRANCHES_KEPT)
def _of_event(event: BasicEvent) -> Branch:
    probability = math.nan if event.probability is None else event.probability
    return Branch(event.title, event.id, (event,), probability, probability, 1)


@lru_cache(_BRANCHES_KEPT)
def _of_gate(kind: str, title: str, inputs: tuple[Branch, ...]) -> Branch:
    events = tuple(chain.from_iterable(branch.events for branch in inputs))
    formulas = [branch.formula if len(branch.events) == 1 else f"({branch.formula})" for branch in inputs]
    probabilities = [branch.probability for branch in inputs]
    sums = [branch.rare_event_sum for branch in inputs]
    orders = [branch.order for branch in inputs]
    if kind == "and":
        return Branch(title, " ∧ ".join(formulas), events, math.prod(probabilities), math.prod(sums), sum(orders))
    return Branch(title, " ∨ ".join(formulas), events, _of_any(probabilities), math.fsum(sums), min(orders))


class _Branches:
    """The branches of one tree of AND and OR gates."""

    def __init__(self, tree: FaultTree) -> None:
        self._gates = {gate.id: gate for gate in tree.gates}
        self._events = {event.id: event for event in tree.events}
        self._uses = Counter(chain.from_iterable(gate.inputs for gate in tree.gates))

    def _independent(self, name: str) -> Branch | None:
        """None if any part of it stands elsewhere in the tree too."""
        if self._uses[name] > 1:
            return None
        if name in self._events:
            return _of_event(self._events[name])
        gate = self._gates[name]
        inputs = tuple(filter(None, map(self._independent, gate.inputs)))
        return _of_gate(gate.kind, gate.title, inputs) if len(inputs) == len(gate.inputs) else None

    def alike(self, gate: Gate) -> list[dict[str, Branch]]:
        """Its inputs that are many and alike."""
        by_likeness: dict[Hashable, dict[str, Branch]] = defaultdict(dict)
        for name in gate.inputs:
            if branch := self._independent(name):
                by_likeness[branch.likeness][name] = branch
        return [branches for branches in by_likeness.values() if len(branches) >= LEAST_ALIKE]


def grouped(tree: FaultTree) -> GroupedTree:
    """For a tree of short interruptions, whose gates are listed from the top down. They keep their ids."""
    if all(len(gate.inputs) < LEAST_ALIKE for gate in tree.gates):
        return GroupedTree(tree, [])

    branches = _Branches(tree)
    labels = fresh_labels("Σ", {event.id for event in tree.events})
    groups = []
    gates = []
    used = {tree.top}
    for gate in tree.gates:
        if gate.id not in used:
            continue
        group_of: dict[str, str] = {}
        if gate.kind == "or" and len(gate.inputs) >= LEAST_ALIKE:
            for members in branches.alike(gate):
                groups.append(_group(next(labels), list(members.values())))
                group_of |= dict.fromkeys(members, groups[-1].id)
        inputs = tuple(dict.fromkeys(group_of.get(name, name) for name in gate.inputs))
        gates.append(replace(gate, inputs=inputs))
        used.update(inputs)

    events = [event for event in tree.events if event.id in used] + [group.event() for group in groups]
    return GroupedTree(replace(tree, gates=tuple(gates), events=tuple(events)), groups)
