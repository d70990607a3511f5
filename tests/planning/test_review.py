import json
import math
import random

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.cli.main import main
from reldesk.planning.templates import District, district
from tests.support.places import ROOT
from tests.support.schemes import document, element, project, random_scheme
from tests.support.shedding import served

FAILS = {"failure_rate": 0.1, "repair_h": 10, "self_isolating": True, "protective": True}


def reviewed(elements, **rest):
    return reldesk.review(project(document(elements, **rest))).as_json()


def one_feed(category, repair_h=10):
    line = element("W1", "line", "a b", failure_rate=0.1, repair_h=repair_h, capacity_mw=50)
    return [element("G", "source", "a"), line, element("P", "load", "b", power_mw=10, category=category)]


def two_feeds(category, **tie):
    return [
        *one_feed(category),
        element("G2", "source", "c"),
        element("W2", "line", "c d", capacity_mw=50, **FAILS),
        element("Q", "breaker", "d e", normally_open=True, **tie),
    ]


def with_tie(category, **tie):
    elements = two_feeds(category, **tie)
    elements[2]["nodes"] = ["e"]
    return [*elements, element("Q1", "breaker", "b e")]


def parallel(capacities, power_mw, category=1):
    lines = [element(f"W{n}", "line", "a b", capacity_mw=mw, **FAILS) for n, mw in enumerate(capacities, 1)]
    return [element("G", "source", "a"), *lines, element("P", "load", "b", power_mw=power_mw, category=category)]


@pytest.mark.parametrize(
    ("elements", "met"),
    [
        (one_feed(1), False),
        (one_feed(2), False),
        (one_feed(3, repair_h=24), True),
        (one_feed(3, repair_h=25), False),
        (with_tie(1), False),
        (with_tie(2), True),
        (with_tie(1, auto_close=True, close_failure_probability=0.1), True),
    ],
)
def test_categories_worked_by_hand(elements, met):
    found = reviewed(elements)
    assert found["categories"]["P"]["met"] is met
    assert found["categories"]["P"]["causes"] == ([] if met else ["W1"])
    assert found["passes"] is met


def test_a_missing_datum_is_named_and_does_not_pass():
    elements = with_tie(None)
    del elements[1]["capacity_mw"]
    found = reviewed(elements)
    assert found["categories"]["P"]["missing"] == [{"element": "P", "field": "category"}]
    assert found["n_minus_1"]["at_peak"]["P"]["missing"] == [{"element": "W1", "field": "conductor"}]
    assert found["passes"] is None


def test_the_load_to_shed_is_the_peak_less_the_other_line():
    finding = reviewed(parallel([30, 50], 42))["n_minus_1"]["at_peak"]["P"]
    assert finding["shed_mw"] == pytest.approx(12)
    assert finding["state"] == {"out": ["W2"], "overloaded": ["W1"], "dark": []}


@pytest.mark.parametrize(("category", "met"), [(1, False), (2, True), (None, None)])
def test_a_failure_during_a_repair_may_shed_all_but_category_1(category, met):
    repair = reviewed(parallel([30, 30, 30], 42, category))["n_minus_1"]["repairs"]["W1"]
    assert repair["met"] is met
    assert repair["shed_mw"] == (None if met is None else pytest.approx(12))


def test_the_first_failing_year_is_that_of_compound_growth():
    found = reviewed(parallel([50, 50], 30), economics={"load_growth": 0.04})
    assert found["n_minus_1"]["at_peak"]["P"]["first_failing_year"] == math.ceil(math.log(50 / 30, 1.04))
    assert found["n_minus_1"]["repairs"]["W1"]["dark_mw"] == pytest.approx(30)


@pytest.mark.parametrize(("name", "passes"), [("ТРДН-25000/110", False), ("ТРДН-40000/110", True), (None, None)])
def test_a_transformer_is_judged_by_its_type(name, passes):
    """50 MVA is twice the smaller rating, and 1.25 of the larger."""
    units = [element(label, "transformer", "a b", transformer_type=name, **FAILS) for label in ("T1", "T2")]
    load = element("P", "load", "b", power_mw=30, peak_mw=45, category=2)
    found = reviewed([element("G", "source", "a", voltage_kv=110), *units, load])
    assert found["transformers"]["T1"]["passes"] is passes
    assert found["n_minus_1"]["met"] is passes


@pytest.mark.parametrize("seed", range(6))
def test_n_minus_1_equals_a_brute_force_whatever_the_names_and_order(seed):
    rng = random.Random(seed)
    ends = ["a b", "a c", "b c", "b d", "c d", "a d"]
    lines = [element(f"W{n}", "line", nodes, capacity_mw=rng.randint(12, 30), **FAILS) for n, nodes in enumerate(ends)]
    loads = [element(f"P{node}", "load", node, power_mw=rng.randint(12, 20), category=2) for node in "bcd"]
    elements = [element("G", "source", "a"), *lines, *loads]
    supplied = [served(document(elements), frozenset([line["id"]]), 1) for line in lines]

    renamed = [one | {"id": f"X{rng.random()}"} if one["kind"] == "line" else one for one in elements]
    rng.shuffle(renamed)
    for scheme in (elements, renamed):
        found = reviewed(scheme)["n_minus_1"]["at_peak"]
        for load in loads:
            shed_mw = load["power_mw"] - min(state[load["id"]] for state in supplied)
            assert found[load["id"]]["shed_mw"] == pytest.approx(shed_mw, abs=1e-4)


def test_it_can_be_cancelled():
    def cancel(share):
        if share > 0.5:
            raise reldesk.Cancelled

    with pytest.raises(reldesk.Cancelled):
        reldesk.review(project(with_tie(1)), progress=cancel)


def test_the_command(tmp_path, capsys):
    file = tmp_path / "feed.reldesk"
    reldesk.save(project(one_feed(2)), file)
    assert main(["review", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["passes"] is False
    assert main(["review", str(file), "--lang", "en"]) == 0
    assert "A failure of W1 cuts the supply for the 10 h of repair." in capsys.readouterr().out


@pytest.mark.parametrize("seed", range(25))
def test_categories_agree_with_the_logic_method_when_every_device_works(seed):
    scheme = random_scheme(seed)
    for one in scheme["elements"]:
        one.pop("stuck_probability", None)
        one.pop("close_failure_probability", None)
        if one["kind"] == "load":
            one["category"] = 1 + seed % 2
        else:
            one.setdefault("failure_rate", 0)
    if any(problem.severity == "error" for problem in reldesk.check(project(scheme))):
        pytest.skip("a load has no supply in the normal scheme")

    found = reldesk.review(project(scheme)).as_json()["categories"]
    for label, indices in reldesk.calculate(project(scheme), order=1).loads.items():
        barred = indices.long.frequency + indices.planned.frequency
        if found[label]["category"] == 1:
            barred += indices.short.frequency
        assert found[label]["met"] is (barred == 0)


def test_a_project_of_fault_trees_alone_is_refused():
    with pytest.raises(reldesk.ProjectError, match="no scheme"):
        reldesk.review(reldesk.load(ROOT / "resources/examples/en/pressure-tank.reldesk"))


def test_an_outage_of_both_circuits_is_told_beside_an_overload_and_in_its_own_repair():
    pair = district(District(network="double-radial", size=1, category=1, schemes=["4N"]))
    weak = [replace(one, capacity_mva=12.0, transformer_type=None) if one.id == "T2" else one for one in pair.elements]
    said = json.dumps(reldesk.review(replace(pair, elements=tuple(weak))).as_json(), ensure_ascii=False)
    assert "MW must be shed. With the group “W1+W2” out, no path is left to P1." in said
    assert "leaves P1 without supply, which is judged under the categories. During the repair of the group" in said
