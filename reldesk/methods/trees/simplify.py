"""Rewrites a fault tree into an equal one with fewer gates, and with as much as possible in independent modules."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from reldesk.methods.trees.gates import FIRST_EVENT, Logic, Module, modules
from reldesk.methods.trees.lifting import lifted
from reldesk.model.project import Gate

_MOST_ROUNDS = 8
_LEAST_GAIN = 0.05
"""A round that takes out a smaller share of the inputs is the last."""
_MOST_GATES_AS_IS = 32
"""A tree with so few gates is solved sooner than it is simplified."""


def simplified(gates: Sequence[Gate], events: Sequence[str], tick: Callable[[], None]) -> Logic:
    """``gates`` come each after its inputs, with the top last."""
    logic = Logic(len(events))
    numbers = {name: number for number, name in enumerate(events, FIRST_EVENT)}
    for gate in gates:
        numbers[gate.id] = logic.add(gate.kind, [numbers[name] for name in gate.inputs], gate.least)
    logic.finish(numbers[gates[-1].id])

    # Where nothing is shared, every gate is a module already.
    has_shared = any(len(parents) > 1 for parents in logic.parents.values())
    if not has_shared or len(logic.gates) <= _MOST_GATES_AS_IS:
        return logic
    for _ in range(_MOST_ROUNDS):
        tick()
        size = logic.size
        logic = _grouped(_coalesced(logic))
        tick()
        logic = lifted(logic)
        tick()
        logic = _factored(logic)
        if logic.size > (1 - _LEAST_GAIN) * size:
            break
    tick()
    return _separated(_grouped(_coalesced(logic)))


def _coalesced(logic: Logic) -> Logic:
    """a + (b + c) = a + b + c, and the same for AND, where nothing else uses the inner gate.

    A module is not poured into a gate that is none.
    """
    parents = logic.parents
    inner = set()
    for number, gate in logic.gates.items():
        if len(parents[number]) != 1:
            continue
        (parent,) = parents[number]
        same_kind = gate.kind == logic.gates[parent].kind != "atleast"
        if same_kind and (parent in logic.independent or number not in logic.independent):
            inner.add(number)
    if not inner:
        return logic

    made = Logic(logic.event_count)
    renamed: dict[int, int] = {}
    for number, gate in logic.gates.items():
        if number in inner:
            continue
        inputs = []
        waiting = list(reversed(gate.inputs))
        while waiting:
            child = waiting.pop()
            if child in inner:
                waiting += reversed(logic.gates[child].inputs)
            else:
                inputs.append(renamed.get(child, child))
        renamed[number] = made.add(gate.kind, inputs, gate.least)
    return made.finish(renamed.get(logic.top, logic.top))


def _grouped(logic: Logic) -> Logic:
    """Inputs that are only ever met together, in gates of one kind, get a gate of their own: often a module."""
    together: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for child, parents in logic.parents.items():
        together[tuple(parents)].append(child)
    group_of = {}
    for users, members in together.items():
        if len(members) == 1 or {logic.gates[user].kind for user in users} not in ({"or"}, {"and"}):
            continue
        if len(users) == 1:
            members = [member for member in members if member not in logic.gates or member in logic.independent]
        is_whole_gate = len(users) == 1 and len(members) == len(logic.gates[users[0]].inputs)
        if len(members) > 1 and not is_whole_gate:
            group_of.update(dict.fromkeys(members, members))
    if not group_of:
        return logic

    made = Logic(logic.event_count)
    renamed: dict[int, int] = {}
    for number, gate in logic.gates.items():
        inputs = []
        for child in gate.inputs:
            if child not in group_of:
                inputs.append(renamed.get(child, child))
            elif child == group_of[child][0]:
                inputs.append(made.add(gate.kind, [renamed.get(member, member) for member in group_of[child]]))
        renamed[number] = made.add(gate.kind, inputs, gate.least)
    return made.finish(renamed.get(logic.top, logic.top))


def _factored(logic: Logic) -> Logic:
    """a + a·b = a and a·b + a·c = a·(b + c), and the same with AND and OR exchanged."""
    parents = logic.parents
    made = Logic(logic.event_count)
    renamed: dict[int, int] = {}
    for number, gate in logic.gates.items():
        inputs = [renamed.get(child, child) for child in gate.inputs]
        if gate.kind != "atleast" and _has_repeats(made, inputs):
            unshared = {renamed.get(child, child) for child in gate.inputs if len(parents[child]) == 1}
            inputs = _factored_inputs(made, gate.kind, inputs, unshared)
        renamed[number] = made.add(gate.kind, inputs, gate.least)
    return made.finish(renamed.get(logic.top, logic.top))


def _has_repeats(logic: Logic, inputs: list[int]) -> bool:
    """Whether anything is met twice among these inputs and theirs. In most gates nothing is."""
    met = list(inputs)
    for term in inputs:
        if term in logic.gates:
            met += logic.gates[term].inputs
    return len(set(met)) < len(met)


def _factored_inputs(logic: Logic, kind: str, inputs: list[int], unshared: set[int]) -> list[int]:
    """A term that other gates use too is not taken apart: it would have to be worked out twice."""
    dual = "and" if kind == "or" else "or"
    kept = dict.fromkeys(inputs)
    terms_with: dict[int, list[int]] = defaultdict(list)
    for term in list(kept):
        gate = logic.gates.get(term)
        if gate is None or gate.kind != dual:
            continue
        if any(factor in kept for factor in gate.inputs):
            del kept[term]
        elif term in unshared:
            for factor in gate.inputs:
                terms_with[factor].append(term)

    for factor in sorted(terms_with, key=lambda candidate: -len(terms_with[candidate])):
        terms = [term for term in terms_with[factor] if term in kept]
        if len(terms) < 2:
            continue
        uses = Counter(child for term in terms for child in logic.gates[term].inputs)
        common = dict.fromkeys(child for child, count in uses.items() if count == len(terms))
        rests = []
        for term in terms:
            rests.append(logic.add(dual, [child for child in logic.gates[term].inputs if child not in common]))
            del kept[term]
        kept[logic.add(dual, [*common, logic.add(kind, rests)])] = None
    return list(kept)


def _separated(logic: Logic) -> Logic:
    """Where the inputs of a module's top fall into sets that share nothing, each set becomes a module."""
    by_top = {module.top: module for module in modules(logic) if len(module.gates) > 1}
    made = Logic(logic.event_count)
    renamed: dict[int, int] = {}
    for number, gate in logic.gates.items():
        inputs = [renamed.get(child, child) for child in gate.inputs]
        if number in by_top and gate.kind != "atleast":
            sets = _unrelated_inputs(by_top[number])
            inputs = [made.add(gate.kind, [renamed.get(child, child) for child in members]) for members in sets]
        renamed[number] = made.add(gate.kind, inputs, gate.least)
    return made.finish(renamed.get(logic.top, logic.top))


def _unrelated_inputs(module: Module) -> list[list[int]]:
    """The top's inputs, by the connected parts that the module falls into without its top."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for number, gate in module.gates.items():
        if number != module.top:
            neighbours[number] += gate.inputs
            for child in gate.inputs:
                neighbours[child].append(number)

    part_of: dict[int, int] = {}
    parts: dict[int, list[int]] = defaultdict(list)
    for child in module.gates[module.top].inputs:
        waiting = [child]
        while waiting:
            number = waiting.pop()
            if number not in part_of:
                part_of[number] = child
                waiting += neighbours[number]
        parts[part_of[child]].append(child)
    return list(parts.values())
