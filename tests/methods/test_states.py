import json
import random

import pytest

import reldesk
from reldesk.methods.states.markov import Markov
from tests.support import shedding
from tests.support.places import CASES
from tests.support.schemes import district, document, element, project, random_scheme, tied_feeders


def with_capacities(seed, failing, levels=2):
    """A random mesh in which only a few elements fail, and often."""
    made, rng = random_scheme(seed, size=6, failing=0), random.Random(seed)
    made.pop("common_causes", None)
    equipment = [e for e in made["elements"] if e["kind"] != "load"]
    for e in made["elements"]:
        if e["kind"] == "load":
            e["category"] = rng.choice([1, 2, 2, 2])
        elif (len(e["nodes"]) > 1 or e["kind"] == "source") and rng.random() < 0.6:
            e["capacity_mw"] = rng.randint(3, 30)
    for e in rng.sample(equipment, failing):
        e |= {"failure_rate": rng.uniform(1, 9), "repair_h": rng.uniform(50, 300)}
    made["settings"]["load_levels"] = [{"share": (n + 1) / levels, "probability": 1 / levels} for n in range(levels)]
    return made


def assert_equal_to_brute_force(made, order):
    found = reldesk.calculate(project(made), "states", order, details=True).as_json()
    distribution, means, frequency = shedding.expectations(made)
    for power in distribution:
        own = sum(p for key, p in found["deficits"].items() if abs(float(key) - power) < 2e-3)
        assert own == pytest.approx(sum(p for other, p in distribution.items() if abs(other - power) < 2e-3))
    for label, mean in means.items():
        assert found["loads"][label]["energy_mwh"] == pytest.approx(8760 * mean, rel=1e-5, abs=1e-3)
    assert found["system"]["deficit_frequency"] == pytest.approx(frequency, abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("order", "failing"), [("all", 4), (3, 3)])
def test_deficits_equal_brute_force(seed, order, failing):
    assert_equal_to_brute_force(with_capacities(seed, failing), order)


@pytest.mark.parametrize("seed", range(100, 106))
def test_levels_between_those_that_are_solved_are_right(seed):
    assert_equal_to_brute_force(with_capacities(seed, 1, levels=14), 1)


@pytest.mark.parametrize("seed", range(40))
def test_with_no_capacities_it_agrees_with_the_logic_method(seed):
    made = project(random_scheme(seed))
    logic, states = reldesk.calculate(made, order=3), reldesk.calculate(made, "states", 3)
    for label, own in logic.targets.items():
        other = states.targets[label]
        assert other.planned.hours == pytest.approx(own.planned.hours)
        slack = 0.04 + own.planned.hours / 8760
        assert other.long.frequency == pytest.approx(own.long.frequency, rel=slack, abs=1e-6)
        assert other.long.hours == pytest.approx(own.long.hours, rel=slack, abs=1e-5)


def two_transformers(**load):
    data = {"failure_rate": 0.02, "repair_h": 100, "capacity_mva": 40, "power_factor": 0.75, "self_isolating": True}
    loads = [element("A", "load", "b", power_mw=20, **load), element("B", "load", "b", power_mw=30)]
    return project(
        [element("G", "source", "a"), *(element(t, "transformer", "a b", **data) for t in ("T1", "T2")), *loads]
    )


@pytest.mark.parametrize(("load", "deficits"), [({}, {"A": 8, "B": 12}), ({"category": 1}, {"B": 20})])
def test_a_row_names_the_limit_and_sheds_by_category(load, deficits):
    found = reldesk.calculate(two_transformers(**load), "states", 1, details=True).as_json()
    row, q = next(row for row in found["states"] if row["out"] == [["T1"]]), 2 / 8762
    assert (row["deficit_mw"], row["limited_by"]) == (pytest.approx(deficits), ["T2"])
    assert (row["probability"], row["duration_h"]) == pytest.approx((q * (1 - q), 8760 / 87.62))
    assert found["system"]["unexamined_probability"] == pytest.approx(q * q)
    assert found["system"]["n_minus_1"] is False


def test_the_dc_flow_finds_an_overload_that_the_maximum_flow_hides():
    """Two thirds of the power take the direct line, so its 50 MW hold the whole to 75."""
    lines = [("W1", "a b", 50), ("W2", "a c", 100), ("W3", "c b", 100)]
    elements = [element(w, "line", nodes, capacity_mw=most, reactance_ohm=10) for w, nodes, most in lines]
    elements += [element("G", "source", "a", voltage_kv=110), element("P", "load", "b", power_mw=100)]
    rows = [
        reldesk.calculate(project(document(elements, settings={"power_flow": flow})), "states", details=True).further[
            "states"
        ][0]
        for flow in ("maximum", "dc")
    ]
    assert [(row["deficit_mw"], row["limited_by"]) for row in rows] == [({}, []), ({"P": pytest.approx(25)}, ["W1"])]


@pytest.mark.parametrize("seed", range(6))
def test_with_no_reactances_the_dc_flow_sheds_no_less_than_the_maximum_flow(seed):
    made = with_capacities(seed, 2)
    free = reldesk.calculate(project(made), "states")
    made["settings"]["power_flow"] = "dc"
    assert reldesk.calculate(project(made), "states").system.eens_mwh == pytest.approx(
        free.system.eens_mwh, rel=1e-4, abs=0.01
    )


def test_a_scheme_beyond_the_exact_analysis_is_refused_before_any_search():
    calls = []
    with pytest.raises(reldesk.ProjectError, match="choose order 2 or 3"):
        reldesk.calculate(project(tied_feeders(4)), "states", "all", progress=calls.append)
    assert max(calls) < 0.05


def test_the_exact_probability_of_no_supply_equals_the_fault_tree_s():
    made = project(district(2))
    trees, states = reldesk.calculate(made, details=True), reldesk.calculate(made, "states", "all")
    for label in states.loads:
        assert states.details[label]["none_probability"] == pytest.approx(trees.details[label]["exact_probability"])


def test_an_unknown_frequency_is_null():
    found = reldesk.calculate(reldesk.load(CASES / "bridge.reldesk"), "states", 2, details=True).as_json()
    assert json.loads(json.dumps(found, allow_nan=False))["system"]["deficit_frequency"] is None


def test_markov_closed_forms():
    lam, mu = 0.02, 87.6
    one = Markov(two_transformers(), ["T1"])
    hours, chances = one.over_time()
    fading = 2.718281828459045 ** (-(lam + mu) * hours / 8760)
    assert chances[:, 0] == pytest.approx((mu + lam * fading) / (lam + mu), rel=1e-12)
    lone_crew, ratio = Markov(two_transformers(), ["T1", "T2"], crews=1), lam / mu
    assert lone_crew.steady[-1] == pytest.approx(2 * ratio**2 / (1 + 2 * ratio + 2 * ratio**2))
    assert lone_crew.steady @ lone_crew.generator == pytest.approx([0] * 4, abs=1e-15)


@pytest.mark.parametrize("seed", range(30))
def test_the_shortcuts_of_the_enumeration_change_nothing(seed):
    """The exact analysis has none of them. The capacities leave the normal state without a deficit."""
    rng, made = random.Random(seed), district(2)
    for e in made["elements"]:
        e.pop("planned", None), e.pop("failure_rate", None), e.pop("failure_rate_per_km", None)
        e |= {"category": rng.randint(1, 3)} if e["kind"] == "load" else {}
        e |= {"capacity_mw": rng.randint(10, 18) * (2 if e["kind"] == "line" else 1)} if e["id"][0] in "WT" else {}
    for e in rng.sample([e for e in made["elements"] if e["id"][0] in "WTK"], 3):
        e["failure_rate"] = 30
    listed, exact = (reldesk.calculate(project(made), "states", order) for order in (3, "all"))
    for label, own in exact.loads.items():
        assert listed.loads[label].energy_mwh == pytest.approx(own.energy_mwh)
