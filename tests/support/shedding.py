"""Deficits by brute force: every state of repairs, and one linear programme after another on the plain nodes."""

import math
from collections import defaultdict
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import linprog

from tests.support.brute_force import BruteForce, has


def served(document, out, share):
    """Each load's power while these elements are under repair."""
    force = BruteForce(document)
    dead, arcs = force.repair_zone(out), []
    loads = [e for e in document["elements"] if e["kind"] == "load"]
    for e in document["elements"]:
        most, nodes, label = e.get("capacity_mw"), e["nodes"], e["id"]
        if label in out:
            continue
        if e["kind"] == "load":
            arcs += [(node, ("load", label), None) for node in nodes]
        elif e["kind"] == "source":
            arcs.append((None, nodes[0], most))
        elif len(nodes) > 1:
            pairs = [(nodes[0], ("hub", label)), *((("hub", label), node) for node in nodes[1:])]
            arcs += [(*pair, most) for pair in pairs + ([] if has(e, "one_way") else [pair[::-1] for pair in pairs])]
    arcs = [arc for arc in arcs if dead.isdisjoint(arc[:2])]
    vertices = list({vertex for arc in arcs for vertex in arc[:2]} - {None} | {("load", e["id"]) for e in loads})
    balance = np.zeros((len(vertices), len(arcs) + len(loads) + 1))
    for place, (tail, head, _) in enumerate(arcs):
        balance[vertices.index(head), place] += 1
        if tail is not None:
            balance[vertices.index(tail), place] -= 1
    for place, load in enumerate(loads):
        balance[vertices.index(("load", load["id"])), len(arcs) + place] = -1
    needs, given = [load["power_mw"] * share for load in loads], {}

    def most_of(column, rising, least):
        floors = np.zeros((len(rising) + 1, balance.shape[1]))
        for row, place in enumerate(rising):
            floors[row, [len(arcs) + place, -1]] = -1, needs[place]
        bounds = [(0, arc[2]) for arc in arcs] + [(max(0, given.get(p, 0) - 1e-9), n) for p, n in enumerate(needs)]
        goal = -np.eye(balance.shape[1])[column]
        return -linprog(goal, floors, [0] * len(floors), balance, [0] * len(vertices), [*bounds, (least, 1)]).fun

    for category in (1, 2, 3):
        rising = [place for place, load in enumerate(loads) if load.get("category", 2) == category]
        while rising:
            level = most_of(-1, rising, 0)
            held = [
                p
                for p in rising
                if level > 1 - 1e-9 or most_of(len(arcs) + p, rising, max(0, level - 1e-10)) < level * needs[p] + 1e-6
            ]
            given |= {place: level * needs[place] for place in held}
            rising = [place for place in rising if place not in held]
    return {load["id"]: given[place] for place, load in enumerate(loads)}


def expectations(document):
    """The distribution of the whole deficit, each load's mean deficit, and the frequency of any deficit."""
    failing = [e for e in document["elements"] if e.get("failure_rate")]
    chances = [(hours := e["failure_rate"] * e["repair_h"]) / (8760 + hours) for e in failing]
    levels = document.get("settings", {}).get("load_levels", [{"share": 1, "probability": 1}])
    power = {e["id"]: e["power_mw"] for e in document["elements"] if e["kind"] == "load"}

    @cache
    def lacks(out, share):
        return {label: power[label] * share - own for label, own in served(document, out, share).items()}

    distribution, means, frequency = defaultdict(float), defaultdict(float), 0
    for level, state in product(levels, product((0, 1), repeat=len(failing))):
        chance = level["probability"] * math.prod(q if down else 1 - q for q, down in zip(chances, state, strict=True))
        down = [e for e, is_down in zip(failing, state, strict=True) if is_down]
        out = frozenset(e["id"] for e in down)
        total = sum(lacks(out, level["share"]).values())
        distribution[round(total, 3)] += chance
        for label, own in lacks(out, level["share"]).items():
            means[label] += chance * own
        for e in down:
            if total > 1e-4 > sum(lacks(out - {e["id"]}, level["share"]).values()):
                frequency += chance * 8760 / e["repair_h"]
    return distribution, means, frequency
