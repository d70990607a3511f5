"""Walking a fault tree, and what can be wrong with one."""

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem
from reldesk.model.project import FaultTree, Gate


def walk(tree: FaultTree) -> tuple[list[Gate], list[str]]:
    """The gates under the top, each after its inputs, and the basic events in the order in which they are met."""
    # Depth first by hand: one pass gives both orders, and a plain calculation need not import networkx.
    by_id = {gate.id: gate for gate in tree.gates}
    gates: list[Gate] = []
    events: dict[str, None] = {}
    seen = {tree.top}
    stack = [(by_id[tree.top], iter(by_id[tree.top].inputs))]
    while stack:
        gate, inputs_left = stack[-1]
        name = next(inputs_left, None)
        if name is None:
            stack.pop()
            gates.append(gate)
        elif name not in by_id:
            events[name] = None
        elif name not in seen:
            seen.add(name)
            stack.append((by_id[name], iter(by_id[name].inputs)))
    return gates, list(events)


def tree_errors(tree: FaultTree) -> Iterator[Problem]:
    def problem(message: Phrase, field: str) -> Problem:
        return Problem("fault-tree", message, tree.id, field)

    names = Counter([item.id for items in (tree.gates, tree.events) for item in items])
    for name, count in names.items():
        if count > 1:
            yield problem(Phrase("this id is used more than once"), name)
    if tree.top not in {gate.id for gate in tree.gates}:
        yield problem(Phrase("there is no gate “{name}”", name=tree.top), "top")

    known = set(names)
    for gate in tree.gates:
        if gate.kind != "atleast" and known.issuperset(gate.inputs):
            continue
        for name, count in Counter(gate.inputs).items():
            if name not in names:
                yield problem(Phrase("its input “{name}” is not defined", name=name), gate.id)
            elif count > 1 and gate.kind == "atleast":
                yield problem(Phrase("“{name}” is listed twice", name=name), gate.id)
        if gate.kind == "atleast" and not 1 <= gate.least <= len(gate.inputs):
            yield problem(Phrase("must need from 1 to {count} of its inputs", count=len(gate.inputs)), gate.id)
    for event in tree.events:
        if event.probability is not None and not 0 <= event.probability <= 1:
            yield problem(Phrase("its probability must be from 0 to 1"), event.id)

    if _is_listed_from_the_top(tree):
        return
    try:
        TopologicalSorter({gate.id: gate.inputs for gate in tree.gates}).prepare()
    except CycleError as error:
        cycle = error.args[1]
        yield problem(Phrase("is among its own causes"), cycle[0])


def _is_listed_from_the_top(tree: FaultTree) -> bool:
    """Each gate before its inputs, as in a tree that has been read or derived. Such a tree can have no cycle."""
    listed = set()
    for gate in tree.gates:
        listed.add(gate.id)
        if not listed.isdisjoint(gate.inputs):
            return False
    return True
