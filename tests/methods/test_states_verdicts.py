"""Peaks, truncation, durations and common causes in the state analysis and the Markov model."""

import json
import math
from itertools import product

import pytest

import reldesk
from reldesk.documents.content.markov_report import markov_items
from reldesk.documents.content.states_report import supply_table, verdict
from reldesk.methods.states.markov import Markov
from reldesk.methods.states.method import analyse
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.support.places import CASES
from tests.support.schemes import element, project


def case(name):
    return reldesk.load(CASES / f"{name}.reldesk")


def analysed(made, order=2):
    return analyse(Events(Network(made)), order, True, silent)


def codes(result):
    return {remark.code for remark in result.remarks}


def parallel(count, load, **data):
    lines = [element(f"W{number}", "block", "a b", **data) for number in range(count)]
    return project([element("G", "source", "a"), *lines, element("P", "load", "b", **load)])


def test_a_failure_during_planned_work_counts_for_a_criterion():
    found = reldesk.calculate(case("states-criterion"), "states").criteria["ALL"]
    assert found.frequency == pytest.approx((2 * 0.03 * 5 + 0.03**2 * 8) / 8760, rel=2e-3)


@pytest.mark.parametrize("order", [1, 2, "all"])
def test_n_minus_1_is_judged_at_the_peak(order):
    states = analysed(case("peak-ignored"), order)
    assert states.system["n_minus_1"] is False
    assert [row["deficit_mw"] for row in states.result.further["n_minus_1_breaches"]] == [{"P": pytest.approx(15)}] * 2
    assert "peak power of P" in verdict(states)


def test_n_minus_1_names_the_circuits_that_it_does_not_try():
    assert "W0 is not examined" in verdict(analysed(parallel(1, {"power_mw": 1})))


def test_deficits_beyond_the_order_are_found():
    ring = case("ring-12-units")
    units = [unit.capacity_mw for unit in ring.elements if unit.kind == "source"]
    q = 400 / 9160
    from_units = 0
    for is_up in product((True, False), repeat=len(units)):
        chance = math.prod(1 - q if up else q for up in is_up)
        from_units += 8760 * chance * max(0, 495 - sum(mw for mw, up in zip(units, is_up, strict=True) if up))
    states = analysed(ring)
    assert from_units <= states.result.system.eens_mwh <= 1.03 * from_units
    assert "random ones" in " ".join(supply_table(states).notes)


def test_a_sample_of_the_states_agrees_with_the_binomial_law():
    made = parallel(40, {"power_mw": 335}, capacity_mw=10, unavailability=0.1, repair_h=50)
    mean_mw = sum(math.comb(40, k) * 0.1**k * 0.9 ** (40 - k) * (10 * k - 65) for k in range(7, 41))
    result = reldesk.calculate(made, "states")
    assert result.system.eens_mwh == pytest.approx(8760 * mean_mw, rel=0.25)
    assert "sampled-states" in codes(result)


@pytest.mark.parametrize("count", [3, 4, 5])
def test_parallel_lines_are_followed_to_their_cut_set(count):
    made = parallel(count, {"power_mw": 1}, failure_rate=1, repair_h=10)
    assert reldesk.calculate(made, "states").loads["P"].hours == pytest.approx(
        8760 * (10 / 8770) ** count, rel=1e-9, abs=0
    )


def test_a_load_beyond_the_search_is_not_shown_as_never_interrupted():
    """Sixty other feeders leave no room for order 3."""
    data = {"failure_rate": 0.1, "repair_h": 10}
    elements = [element("G", "source", "a"), element("P", "load", "b", power_mw=1)]
    elements += [element(f"W{number}", "block", "a b", **data) for number in range(3)]
    for number in range(60):
        elements.append(element(f"F{number}", "block", f"a n{number}", **data))
        elements.append(element(f"L{number}", "load", f"n{number}", power_mw=1))
    result = reldesk.calculate(project(elements), "states")
    assert result.loads["P"].hours == pytest.approx(8760 / 8761**3, rel=0.01, abs=0)
    assert "unexamined" in codes(result)


@pytest.mark.parametrize(("count", "order"), [(2, 1), (30, 2)])
def test_what_is_not_examined_gets_a_bound(count, order):
    result = reldesk.calculate(parallel(count, {"power_mw": 1}, failure_rate=0.01, repair_h=10), "states", order)
    assert "unexamined" in codes(result)
    assert result.further["system"]["unexamined_energy_mwh"] >= 0.9999 * 8760 * (0.1 / 8760.1) ** count


@pytest.mark.parametrize("order", [1, 2, "all"])
@pytest.mark.parametrize(("name", "damage"), [("cdf", 13), ("standby", 108)])
def test_each_outage_is_priced_at_its_own_duration(name, damage, order):
    assert reldesk.calculate(case(name), "states", order).system.damage == pytest.approx(damage, rel=2e-3)


@pytest.mark.parametrize("start_h", [2, 7, 20])
def test_a_standby_generator_ends_overlaps_and_partial_deficits(start_h):
    """One line out cuts 4 MW for 10 h, and both cut 10 MW for 5 h."""
    load = {"power_mw": 10, "damage_per_mwh": 1, "standby_start_h": start_h}
    made = parallel(2, load, capacity_mw=6, failure_rate=1, repair_h=10)
    q = 10 / 8770
    mean_mw = 2 * q * (1 - q) * 4 * min(1, start_h / 10) + q * q * 10 * min(1, start_h / 5)
    assert reldesk.calculate(made, "states").system.damage == pytest.approx(8760 * mean_mw)


def test_the_markov_model_has_the_common_causes_of_its_elements():
    model = Markov(case("markov-cc"), ["W1", "W2"])
    both_lines = (1.8 / 8761.8) ** 2
    common = 0.6 / 8760.6
    assert 1 - model.as_json()["availability"] == pytest.approx(1 - (1 - common) * (1 - both_lines))
    assert model.remarks == []


@pytest.mark.parametrize(
    ("label", "data", "words"),
    [
        ("W1", {"planned": [{"rate": 1, "duration_h": 5}]}, "planned work of W1"),
        ("W1", {"weibull_shape": 2}, "Weibull shape of W1"),
        ("W1", {"transient_rate": 2}, "data of W1"),
        ("W1", {"reactance_ohm": 2}, "reactances of W1"),
        ("QA1", {"stuck_probability": 0.01}, "data of QA1"),
        ("P", {"peak_mw": 20}, "peak power of P"),
        ("P", {"standby_start_h": 1}, "standby generators of P"),
    ],
)
def test_the_markov_model_names_the_data_that_it_drops(label, data, words):
    made = json.loads((CASES / "markov-cc.reldesk").read_text())
    next(item for item in made["elements"] if item["id"] == label).update(data)
    assert words in " ".join(markov_items(Markov(project(made), ["W1", "W2"]))[0].notes)
