"""Seeded fault trees of any size."""

import random

from reldesk.model.project import BasicEvent, FaultTree, Gate


def generated_tree(seed, event_count, gate_count, sharing=0.25, votes=0.1):
    """Each gate takes inputs that nothing uses yet, and with the chance ``sharing`` some that others use too."""
    chance = random.Random(seed)
    events = [BasicEvent(f"e{number}", chance.choice([1e-4, 0.01, 0.1, 0.6])) for number in range(event_count)]
    unused = [event.id for event in events]
    used = []
    gates = []
    for number in range(gate_count):
        inputs = []
        for _ in range(chance.randint(2, 4)):
            if used and (not unused or chance.random() < sharing):
                inputs.append(chance.choice(used))
            else:
                inputs.append(unused.pop(chance.randrange(len(unused))))
                used.append(inputs[-1])
        inputs = tuple(dict.fromkeys(inputs))
        if chance.random() < votes:
            gates.append(Gate(f"g{number}", "atleast", inputs, chance.randint(1, len(inputs))))
        else:
            gates.append(Gate(f"g{number}", chance.choice(["and", "or", "or"]), inputs))
        unused.append(gates[-1].id)
    gates.append(Gate("top", chance.choice(["and", "or"]), tuple(unused)))
    return FaultTree("tree", "top", tuple(gates), tuple(events))


def tangled_tree(event_count, seed=1):
    """Random triples of events, whose diagram is large in any order."""
    chance = random.Random(seed)
    events = [BasicEvent(f"e{number}", 0.01) for number in range(event_count)]
    names = [event.id for event in events]
    gates = [Gate(f"g{number}", "and", tuple(chance.sample(names, 3))) for number in range(3 * event_count)]
    top = Gate("top", "or", tuple(gate.id for gate in gates))
    return FaultTree("tangle", "top", (*gates, top), tuple(events))


def neighbours_tree(event_count):
    """Any two neighbours in a row fail together, and so do all the even ones: one module, as deep as it is long."""
    events = [BasicEvent(f"e{number}", 0.001) for number in range(event_count)]
    pairs = [Gate(f"g{number}", "and", (f"e{number}", f"e{number + 1}")) for number in range(event_count - 1)]
    even = Gate("even", "and", tuple(event.id for event in events[::2]))
    top = Gate("top", "or", tuple(gate.id for gate in (*pairs, even)))
    return FaultTree("row", "top", (*pairs, even, top), tuple(events))
