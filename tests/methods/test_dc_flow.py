"""The DC flow against distribution factors, with every position of the ties and one-way branches tried."""

import random
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import reldesk
from tests.support.places import CASES
from tests.support.schemes import document, element, project

NODES = 5


def analysed(name):
    return reldesk.calculate(reldesk.load(CASES / f"{name}.reldesk"), "states", details=True).as_json()


def test_a_load_takes_no_more_than_its_power():
    """BC carries (PC − PB)/3, so PC gets 60.001 MW while BC is at work."""
    system = analysed("dc-phantom-load")["system"]
    assert system["eens_mwh"] == pytest.approx(29.999 * 8760 * 8760 / 8761)
    assert system["n_minus_1"] is False


def test_an_overload_after_an_outage_breaks_n_minus_1():
    """With W2 or W3 out, W4 carries PC/2 − 2.5 MW, so PC gets 75; with both out it gets 35."""
    system = analysed("dc-phantom-n1")["system"]
    q = 5 / 8765
    assert system["eens_mwh"] == pytest.approx(8760 * (2 * q * (1 - q) * 15 + q * q * 55))
    assert system["n_minus_1"] is False


def test_a_closed_standby_line_takes_only_its_share():
    """Four fifths take the working line, whose 30 MW hold the whole to 37.5."""
    found = analysed("dc-standby")
    assert [row["deficit_mw"] for row in found["n_minus_1_breaches"]] == [{"P": pytest.approx(17.5)}] * 2
    assert found["system"]["n_minus_1"] is False


def random_mesh(seed):
    """A tree holds the nodes together. A branch is (tail, head, reactance, capacity, sort)."""
    rng = random.Random(seed)
    ends = [(rng.randrange(node), node, "tree") for node in range(1, NODES)]
    ends += [
        (*rng.sample(range(NODES), 2), sort) for sort in ("line", "tie", "one-way", rng.choice(["tie", "one-way"]))
    ]
    branches = [(a, b, rng.uniform(2, 30), rng.uniform(8, 50), sort) for a, b, sort in ends]
    loads = [(node, rng.uniform(2, 60)) for node in rng.sample(range(1, NODES), 2)]
    return branches, loads


def as_project(branches, loads):
    elements = [element("G", "source", "n0", voltage_kv=110)]
    for place, (a, b, reactance, capacity, sort) in enumerate(branches):
        end = f"n{b}"
        if sort == "tie":
            end = f"t{place}"
            elements.append(element(f"Q{place}", "breaker", f"{end} n{b}", normally_open=True))
        data = {"voltage_kv": 110, "reactance_ohm": reactance, "capacity_mw": capacity, "one_way": sort == "one-way"}
        elements.append(element(f"W{place}", "block", f"n{a} {end}", **data))
    for category, (node, power) in enumerate(loads, 1):
        elements.append(element(f"P{category}", "load", f"n{node}", power_mw=power, category=category))
    return project(document(elements, settings={"power_flow": "dc"}))


def limits(branches, closed, loads):
    """Rows of A·P ≤ b on the two loads' powers."""
    susceptance = np.zeros((NODES, NODES))
    for (a, b, reactance, *_), is_closed in zip(branches, closed, strict=True):
        if is_closed:
            susceptance[np.ix_([a, b], [a, b])] += np.array([[1, -1], [-1, 1]]) / reactance
    angles = np.zeros((NODES, 2))
    angles[1:] = -np.linalg.inv(susceptance[1:, 1:])[:, [node - 1 for node, _ in loads]]
    rows = []
    for (a, b, reactance, capacity, sort), is_closed in zip(branches, closed, strict=True):
        flow = (angles[a] - angles[b]) / reactance
        if is_closed:
            rows += [(flow, capacity), (-flow, 0 if sort == "one-way" else capacity)]
        elif sort == "one-way":
            rows.append((flow, 0))
    return [row for row, _ in rows], [most for _, most in rows]


def brute_deficit(branches, loads):
    positions = product(*((True, False) if sort in ("tie", "one-way") else (True,) for *_, sort in branches))
    schemes = [limits(branches, closed, loads) for closed in positions]
    (_, first_mw), (_, second_mw) = loads
    first = max(linprog([-1, 0], *rows, bounds=[(0, first_mw), (0, second_mw)]).x[0] for rows in schemes)
    rest = [linprog([0, -1], *rows, bounds=[(first - 1e-7, first_mw), (0, second_mw)]) for rows in schemes]
    return [first_mw - first, second_mw - max(found.x[1] for found in rest if found.success)]


@pytest.mark.parametrize("seed", range(8))
def test_each_state_of_a_random_mesh_equals_brute_force(seed):
    branches, loads = random_mesh(seed)
    for out in (None, 4, 6):
        left = [branch for place, branch in enumerate(branches) if place != out]
        found = reldesk.calculate(as_project(left, loads), "states", 1, details=True)
        shed = found.further["states"][0]["deficit_mw"]
        assert [shed.get("P1", 0), shed.get("P2", 0)] == pytest.approx(brute_deficit(left, loads), abs=0.01)
