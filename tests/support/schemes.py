"""Schemes for tests and benchmarks, as JSON documents."""

import json
import random
from itertools import product

from reldesk.model import storage

SWITCHES = ("breaker", "disconnector", "sectionalizer", "fuse")


def document(elements, **rest):
    return {"format": "reldesk", "version": 1, "elements": elements, **rest}


def project(source):
    """A project from a document or from a list of elements."""
    return storage.loads(json.dumps(document(source) if isinstance(source, list) else source).encode())


def element(label, kind, nodes, **fields):
    return {"id": label, "kind": kind, "nodes": nodes.split(), **fields}


def random_scheme(seed, size=8, failing=0.7):
    """A tree of mixed equipment with loops, ties, standby branches and every optional behaviour."""
    rng = random.Random(seed)
    elements = []

    def add(kind, nodes, **fields):
        made = {"id": f"e{len(elements)}", "kind": kind, "nodes": nodes, **fields}
        elements.append(made)
        if rng.random() < failing * (0.4 if kind == "source" else 1):
            made |= {"failure_rate": rng.uniform(0.01, 0.5), "repair_h": rng.choice([0.3, 4, 20, 70])}
        if rng.random() < failing * 0.4:
            made["planned"] = [{"rate": rng.uniform(0.2, 2), "duration_h": rng.uniform(4, 60)}]
        rare = {"maintenance_group": rng.choice("gh"), "switching_h": rng.uniform(0.1, 2)}
        rare |= {"short_circuit_share": rng.choice([0, 0.4, 1]), "self_isolating": rng.random() < 0.5}
        if "repair_h" in made:
            rare["health_index"] = rng.uniform(0.6, 1)
        if len(nodes) > 1:
            rare["protective"] = rng.random() < 0.5
        if kind in SWITCHES:
            rare |= {"one_sided_share": 0.6, "unsuccessful_reclosing_share": 0.3}
            if rng.random() < 0.6:
                made["stuck_probability"] = rng.uniform(0.002, 0.05)
            if "repair_h" in made and rng.random() < 0.1:
                made |= {"operation_failure_probability": 0.004, "operations_per_year": 12}
        made |= {name: value for name, value in rare.items() if rng.random() < 0.1}

    def tie(first, second):
        automatic = {"auto_close": True, "close_failure_probability": rng.choice([0, 0.02, 0.05])}
        add(rng.choice(SWITCHES[:2]), [first, second], normally_open=True, **(automatic if rng.random() < 0.5 else {}))

    kinds = ["breaker"] * 3 + ["line"] * 2 + ["disconnector"] * 2 + ["transformer", "sectionalizer", "fuse", "block"]
    nodes = [f"s{i}" for i in range(rng.choice([1, 1, 2, 2, 3]))]
    for node in nodes:
        add("source", [node])
    for i in range(size):
        kind = rng.choice(kinds)
        fresh = [f"n{i}", f"m{i}"] if kind == "transformer" and rng.random() < 0.4 else [f"n{i}"]
        add(kind, [rng.choice(nodes[-3:] if rng.random() < 0.6 else nodes), *fresh])
        nodes += fresh
    for i in range(rng.randint(0, 3)):
        first, second = rng.sample(nodes, 2)
        roll = rng.random()
        if roll < 0.35:
            add(rng.choice(kinds), [first, second])
        elif roll < 0.8:
            tie(first, second)
        else:
            tie(first, f"x{i}")
            tie(f"x{i}", second) if roll < 0.9 else add(rng.choice(kinds), [f"x{i}", second])
    for node in rng.sample(nodes, 2):
        add(rng.choice(["bus", "short_circuiter"]), [node])
    equipment = [e["id"] for e in elements]
    loads = [f"P{i}" for i in range(rng.randint(1, 2 + size // 3))]
    for label in loads:
        fed_from = rng.sample(nodes[1:], 2 if rng.random() < 0.2 else 1)
        elements.append({"id": label, "kind": "load", "nodes": fed_from, "power_mw": rng.randint(1, 20)})
    rest = {"settings": {"planned_overlap": rng.choice(["mean", "exponential"])}}
    if rng.random() < 0.3:
        rest["common_causes"] = [
            {"id": "cc", "elements": rng.sample(equipment, 2), "failure_rate": 0.05, "repair_h": 12}
        ]
    if rng.random() < 0.3:
        rest["criteria"] = [{"id": "many", "loads": loads, "lost": rng.randint(1, len(loads))}]
    return document(elements, **rest)


def with_random_switching(scheme, seed):
    """Lists switching for about half of the elements, sensible or not."""
    rng = random.Random(seed)
    switches = [e for e in scheme["elements"] if e["kind"] in SWITCHES]
    for own in scheme["elements"]:
        if own["kind"] != "load" and rng.random() < 0.5:
            others = [e for e in switches if e is not own]
            to_close = [e["id"] for e in others if e.get("normally_open") and rng.random() < 0.6]
            to_open = [e["id"] for e in others if e["id"] not in to_close and rng.random() < 0.15]
            own["while_out"] = {"close": to_close, "open": to_open}
    return scheme


def with_random_transfer_times(scheme, seed):
    rng = random.Random(seed)
    for own in scheme["elements"]:
        if own.get("normally_open") and rng.random() < 0.8:
            own["transfer_h"] = rng.choice([0.05, 0.2, 1, 3, 30])
    return scheme


def with_random_reclosing(scheme, seed):
    """Transient faults, breakers that reclose, and more sectionalizers, with short-circuiters that may fail."""
    rng = random.Random(seed)
    for own in list(scheme["elements"]):
        if own["kind"] in ("fuse", "disconnector") and not own.get("normally_open") and rng.random() < 0.6:
            own["kind"] = "sectionalizer"
        if own["kind"] == "sectionalizer" and rng.random() < 0.5:
            earthing = element(f"k{own['id']}", "short_circuiter", own["nodes"][1], close_failure_probability=0.03)
            scheme["elements"].append(earthing)
        if own["kind"] == "breaker":
            own["recloses"] = rng.random() < 0.6
        if own["kind"] in ("line", "transformer", "bus") and rng.random() < 0.6:
            own["transient_rate"] = rng.uniform(0.1, 2)
    return scheme


def _planned(*pairs):
    return [{"rate": rate, "duration_h": hours} for rate, hours in pairs]


BREAKER = {
    "failure_rate": 0.06,
    "short_circuit_share": 1 / 3,
    "repair_h": 20,
    "stuck_probability": 0.013,
    "planned": _planned((0.14, 30), (0.86, 8)),
}
DISCONNECTOR = {"failure_rate": 0.01, "repair_h": 11, "planned": _planned((0.166, 6), (0.834, 4))}
LINE = {"failure_rate_per_km": 0.013, "length_km": 20, "repair_h": 9, "planned": _planned((2.1, 15))}
TRANSFORMER = {"failure_rate": 0.014, "repair_h": 70, "planned": _planned((0.75, 28), (0.166, 280))}
BUS = {"failure_rate": 0.03, "repair_h": 4}


def district(substations=5):
    """Bridge substations in a chain between two sources, with Appendix A data: 105 elements for five."""
    elements = [element("G1", "source", "g1"), element("G2", "source", "g2")]
    elements += [element("QG1", "breaker", "g1 w", **BREAKER), element("QG2", "breaker", "g2 z", **BREAKER)]
    previous = "w"
    for s in range(substations):
        elements.append(element(f"W{s}", "line", f"{previous} a{s}1", **LINE))
        for side in (f"{s}1", f"{s}2"):
            elements += [
                element(f"QSW{side}", "disconnector", f"a{side} b{side}", **DISCONNECTOR),
                element(f"QW{side}", "breaker", f"b{side} c{side}", **BREAKER),
                element(f"QST{side}", "disconnector", f"c{side} d{side}", **DISCONNECTOR),
                element(f"T{side}", "transformer", f"d{side} e{side}", **TRANSFORMER),
                element(f"QT{side}", "breaker", f"e{side} f{side}", **BREAKER),
                element(f"K{side}", "bus", f"f{side}", **BUS),
                element(f"P{side}", "load", f"f{side}", power_mw=10),
            ]
        transfer = {"normally_open": True, "auto_close": True, "close_failure_probability": 0.01}
        elements += [
            element(f"QSA{s}", "disconnector", f"c{s}1 h{s}", **DISCONNECTOR),
            element(f"QB{s}", "breaker", f"h{s} i{s}", **BREAKER),
            element(f"QSB{s}", "disconnector", f"i{s} c{s}2", **DISCONNECTOR),
            element(f"QSR{s}", "disconnector", f"a{s}1 a{s}2", normally_open=True, **DISCONNECTOR),
            element(f"QK{s}", "breaker", f"f{s}1 f{s}2", **BREAKER, **transfer),
        ]
        previous = f"a{s}2"
    elements.append(element("WZ", "line", f"{previous} z", **LINE))
    return document(elements)


def tied_feeders(count, sections=10, ties="pairs", buses=1, breaker=BREAKER):
    """Radial feeders of five elements a section, with open ties between their ends. ``buses=0`` gives each a source."""
    elements = [element(f"G{b}", "source", f"bus{b}") for b in range(buses or count)]
    for f in range(count):
        previous = f"bus{f % (buses or count)}"
        for s in range(sections):
            n = f"{f}.{s}"
            switch = ("disconnector", {}) if s else ("breaker", breaker)
            elements += [
                element(f"Q{n}", switch[0], f"{previous} a{n}", **switch[1]),
                element(f"W{n}", "line", f"a{n} b{n}", failure_rate_per_km=0.065, length_km=0.75, repair_h=5),
                element(f"FU{n}", "fuse", f"b{n} c{n}"),
                element(f"T{n}", "transformer", f"c{n} d{n}", failure_rate=0.015, repair_h=200),
                element(f"P{n}", "load", f"d{n}", power_mw=0.5),
            ]
            previous = f"b{n}"
        if f and (ties == "chain" or f % 2):
            elements.append(
                element(f"QS{f}", "disconnector", f"b{f - 1}.{sections - 1} {previous}", normally_open=True)
            )
    return document(elements)


def mesh(rows, columns, seed=0):
    """A grid of busbars joined by lines with a breaker at each end, fed at two corners, with a load on each busbar."""
    rng, elements = random.Random(seed), []
    for row, column in product(range(rows), range(columns)):
        here = f"n{row}_{column}"
        elements += [element(f"K{here}", "bus", here, **BUS), element(f"P{here}", "load", here, power_mw=10)]
        for r, c in ((row + 1, column), (row, column + 1)):
            if r < rows and c < columns:
                name = f"{row}_{column}_{r}_{c}"
                elements += [
                    element(f"QA{name}", "breaker", f"{here} a{name}", **BREAKER),
                    element(f"W{name}", "line", f"a{name} b{name}", **LINE | {"length_km": rng.randint(5, 40)}),
                    element(f"QB{name}", "breaker", f"b{name} n{r}_{c}", **BREAKER),
                ]
    sources = [element("G1", "source", "n0_0"), element("G2", "source", f"n{rows - 1}_{columns - 1}")]
    return document(sources + elements)


def chain(count):
    """Lines and breakers in a row, with one load at the end."""
    kinds = ("breaker", "line")
    links = [element(f"E{i}", kinds[i % 2], f"n{i} n{i + 1}", failure_rate=1e-4, repair_h=2) for i in range(count)]
    return document([element("G", "source", "n0"), *links, element("P", "load", f"n{count}", power_mw=1)])
