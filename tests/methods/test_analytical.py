import math
import random
from contextlib import suppress

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.i18n import language
from reldesk.methods.analytical import trees
from reldesk.methods.analytical.derivation import steps_of
from reldesk.methods.study import Study
from reldesk.methods.trees.solution import Solution
from reldesk.model.fault_trees import tree_errors
from reldesk.model.labels import in_ranges
from reldesk.planning import templates
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.templates import NETWORKS, District
from reldesk.progress import silent
from reldesk.switching.substations import Grid
from tests.support.arithmetic import assert_adds_up
from tests.support.places import BRIDGE_RING, CASES, RING
from tests.support.schemes import chain, district, document, element, mesh, project, random_scheme


def analysis_of(made, target):
    return Study(made, silent).analysis(target)


def stages(diagram):
    return [[[one.name for one in chain] for chain in stage.chains] for stage in diagram.stages]


def test_the_worked_example_of_the_hand_method():
    long = analysis_of(reldesk.load(BRIDGE_RING), "ПС1").long
    found = {
        one.name: (in_ranges(one.members.labels), one.rate.value, one.forced_share.value, one.planned_share.value)
        for one in long.elements
    }
    expected = {
        "A": (["Q1", "W1"], 0.178, 2.280e-4, 2.922e-3),
        "B": (["Q2", "QS9–QS24", "W2–W4"], 0.653, 8.244e-4, 1.668e-2),
        "N1": (["QS1", "QS3", "QS5", "QS7"], 0.04, 5.023e-5, 1.978e-3),
        "N2": (["QS2", "QS4", "QS6", "QS8"], 0.04, 5.023e-5, 1.978e-3),
        "T1": (["K1", "Q4", "QK1", "QR1", "T1"], 0.068, 1.401e-4, 8.274e-3),
        "T2": (["K2", "Q5", "QK2", "QR2", "T2"], 0.068, 1.401e-4, 8.274e-3),
    }
    assert found.keys() == expected.keys()
    for name, (members, *figures) in expected.items():
        assert found[name][0] == members
        assert found[name][1:] == pytest.approx(figures, rel=5e-4)
    assert stages(long.normal) == [[["A", "N1"], ["B", "N2"]], [["N1", "T1"], ["N2", "T2"]]]
    parts = [*(stage.rate.value for stage in long.normal.stages), long.normal.repeated_rate.value, long.rate.value]
    assert parts == pytest.approx([0.007847, 0.002256, 0.000162, 0.009940], abs=5e-7)
    assert len(long.normal.cuts) == 7


def test_the_guide_s_ring_has_the_four_chains_of_formula_6_7():
    details = reldesk.calculate(reldesk.load(RING), "analytical", details=True).as_json()["loads"]["PS1"]
    assert {one["name"]: one["members"] for one in details["calculation_elements"]} == {
        "A": ["Q17", "W13"],
        "B": ["Q18", "Q19", "Q20", "W14", "W15", "W16"],
        "T1": ["QR7", "T1"],
        "T2": ["QR8", "T2"],
    }
    assert details["long"]["frequency"] == pytest.approx(0.0378661, rel=1e-4)
    assert details["short"]["frequency"] == pytest.approx(0.64)


@pytest.mark.parametrize("seed", range(60))
def test_random_scheme_agrees_with_the_logic_method(seed):
    scheme = project(random_scheme(seed, 10))
    first, second, third = (reldesk.calculate(scheme, order=order, deepen=False).targets for order in (1, 2, 3))
    study = Study(scheme, silent)
    for label, found in reldesk.calculate(scheme, "analytical").targets.items():
        long = study.analysis(label).long
        order = max((len(cut.elements) for cut in long.normal.cuts), default=0)
        assert long.rate.value == pytest.approx(found.long.frequency), "naming the elements changes no figure"
        if order <= 2:
            assert found.long.frequency == pytest.approx(second[label].long.frequency, rel=1e-9)
            assert found.long.hours == pytest.approx(second[label].long.hours, rel=0.01)
            with_triples = found.long.frequency * (1 + long.left_out)
            assert with_triples == pytest.approx(third[label].long.frequency, rel=0.01)
        elif order == 3:
            assert found.long.frequency == pytest.approx(third[label].long.frequency, rel=0.03)
            assert found.long.hours == pytest.approx(third[label].long.hours, rel=0.05)
        assert found.short.frequency == pytest.approx(first[label].short.frequency, rel=1e-9)
        assert found.short.hours == pytest.approx(first[label].short.hours, rel=1e-9)
        assert found.planned.hours == pytest.approx(first[label].planned.hours, rel=1e-9)


def random_district(seed):
    rng = random.Random(seed)
    lengths = tuple(rng.randint(5, 60) for _ in range(4))
    while True:
        asked = District(rng.choice(list(NETWORKS)), rng.choice(list(SUBSTATIONS)), rng.choice([110, 220]), 3, lengths)
        with suppress(reldesk.ProjectError):
            return templates.district(asked)


@pytest.mark.parametrize("seed", range(25))
def test_a_random_district_has_few_elements_that_agree_with_the_logic_method(seed):
    made = random_district(seed)
    grid = Grid(made)
    modes = [mode.element.id for substation in grid.substations for mode in grid.repair_modes(substation)]
    study = Study(replace(made, repair_modes=tuple(dict.fromkeys(modes))), silent)
    logic = reldesk.calculate(made).targets
    for substation in grid.substations:
        analysis = study.analysis(substation.target)
        long = analysis.long
        assert len(long.elements) <= 18
        assert len({element.name for element in long.elements}) == len(long.elements)
        assert long.rate.value == pytest.approx(logic[substation.target].long.frequency, rel=0.03)
        assert long.share.value * 8760 == pytest.approx(logic[substation.target].long.hours, rel=0.03)

        for cuts, whole in ((trees.long_cuts(analysis), long), (trees.short_cuts(analysis), analysis.short)):
            assert sum(cut.rate for cut in cuts) == pytest.approx(whole.rate.value)
            assert sum(cut.share for cut in cuts) == pytest.approx(whole.share.value)
        assert_tree_has_the_cuts(trees.long_tree(analysis), trees.long_cuts(analysis))
        assert_tree_has_the_cuts(trees.short_tree(analysis), [])


def assert_tree_has_the_cuts(tree, cuts):
    assert not list(tree_errors(tree))
    solution = Solution(tree, silent)
    of_tree = set(map(frozenset, solution.shortest(solution.decision.cuts, 1000)))
    assert {frozenset(filter(None, (cut.mode, *cut.events))) for cut in cuts} <= of_tree
    assert not cuts or len(of_tree) == len(cuts)


@pytest.mark.parametrize("count", [3, 4, 5])
def test_lines_in_parallel_are_never_without_interruptions(count):
    blocks = [element(f"B{n}", "block", "a b", failure_rate=2, repair_h=30) for n in range(count)]
    made = project([element("G", "source", "a"), *blocks, element("P", "load", "b")])
    indices = reldesk.calculate(made, "analytical").loads["P"]
    q = 2 * 30 / 8760
    assert indices.frequency == pytest.approx(count * 2 * q ** (count - 1))
    assert indices.hours == pytest.approx(8760 * q**count)


@pytest.mark.parametrize("code", ["ru", "en"])
def test_every_printed_substitution_gives_its_printed_result(code):
    schemes = [reldesk.load(path) for path in CASES.glob("*.reldesk")]
    schemes += [project(random_scheme(seed, 10)) for seed in range(25)]
    schemes.append(replace(project(district(2)), repair_modes=("QB0", "T01")))
    checked = 0
    with language(code):
        for scheme in schemes:
            study = Study(scheme, silent)
            for target in scheme.target_ids:
                steps = steps_of(study.analysis(target))
                checked += sum(assert_adds_up(one.equation()) for step in steps for one in step.formulas)
    assert checked > 1500


def bridge(**rest):
    links = {"B1": "s a", "B2": "s b", "B3": "a t", "B4": "b t", "B5": "a b"}
    blocks = [element(label, "block", nodes, failure_rate=2, repair_h=20) for label, nodes in links.items()]
    return project(document([element("G", "source", "s"), *blocks, element("P", "load", "t", power_mw=1)], **rest))


def test_a_bridge_is_two_stages_and_the_triples_through_its_middle_are_stated():
    long = analysis_of(bridge(), "P").long
    q = 2 * 20 / 8760
    assert stages(long.normal) == [[["B1"], ["B2"]], [["B3"], ["B4"]]]
    assert long.share.value == pytest.approx(2 * q**2)
    assert long.left_out == pytest.approx((2 * 3 * 2 * q**2) / (2 * 2 * 2 * q))


def test_a_repair_mode_is_the_scheme_without_its_element_weighted_by_its_time():
    long = analysis_of(bridge(repair_modes=["B5"]), "P").long
    q = 2 * 20 / 8760
    (repair,) = long.weighted
    assert stages(repair) == [[["B1", "B3"], ["B2", "B4"]]]
    assert (long.normal_share.value, repair.mode.share.value) == pytest.approx((1 - q, q))
    assert (long.normal.rate.value, repair.rate.value) == pytest.approx((2 * 2 * 2 * q, 2 * 4 * 2 * q))
    assert long.rate.value == pytest.approx(2 * 2 * 2 * q + q * 2 * 2 * 2 * q)


def test_the_mode_of_an_element_that_the_diagram_holds_is_not_counted_twice():
    long = analysis_of(bridge(repair_modes=["B1"]), "P").long
    assert [stages(diagram) for diagram in long.counted] == [[[["B2"]]]]
    assert long.rate.value == pytest.approx(2 * 2 * 2 * 2 * 20 / 8760)


@pytest.mark.parametrize("seed", range(100, 140))
def test_any_repair_modes_leave_the_long_frequency_as_it_was(seed):
    scheme = project(random_scheme(seed, 9))
    chosen = tuple(e.id for e in scheme.elements if len(e.nodes) == 2 and e.kind != "load")[seed % 4 :: 4]
    with_modes = reldesk.calculate(replace(scheme, repair_modes=chosen), "analytical")
    for label, expected in reldesk.calculate(scheme, order=3).targets.items():
        assert with_modes.targets[label].long.frequency == pytest.approx(expected.long.frequency, rel=0.05, abs=1e-9)


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_the_transit_of_the_ring_breaks_with_any_line_or_breaker_on_it(method):
    ring = reldesk.load(RING)
    ring = replace(ring, transits=(reldesk.model.project.Transit("A–B", ("A", "B")),))
    assert reldesk.calculate(ring, method).transits["A–B"].long.frequency == pytest.approx(4 * 0.5 + 4 * 0.03)


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_a_chain_of_ten_thousand_gives_its_numbers(method):
    result = reldesk.calculate(project(chain(10_000)), method, 1, details=True).as_json()["loads"]["P"]
    assert result["long"]["frequency"] == pytest.approx(1.0)
    if method == "logic":
        assert result["exact_probability"] == pytest.approx(-math.expm1(-10_000 * math.log1p(2e-4 / 8760)))
    else:
        assert any("too large for a readable derivation" in step["text"] for step in result["steps"])


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_a_long_calculation_can_be_cancelled(method):
    calls = iter(range(40))

    def progress(_):
        if next(calls, None) is None:
            raise reldesk.Cancelled

    with pytest.raises(reldesk.Cancelled):
        reldesk.calculate(project(mesh(5, 6)), method, details=True, progress=progress)
