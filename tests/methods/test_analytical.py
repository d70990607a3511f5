import math

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.i18n import language
from reldesk.methods.study import Study
from reldesk.progress import silent
from tests.support.arithmetic import assert_adds_up
from tests.support.places import CASES, RING
from tests.support.schemes import chain, district, document, element, mesh, project, random_scheme


@pytest.mark.parametrize("seed", range(60))
def test_random_scheme_agrees_with_the_logic_method(seed):
    scheme = project(random_scheme(seed, 10))
    analytical, first, third = (
        reldesk.calculate(scheme, *how) for how in (("analytical",), ("logic", 1), ("logic", 3))
    )
    for label, found in analytical.targets.items():
        assert found.long.frequency == pytest.approx(third.targets[label].long.frequency, rel=0.02, abs=1e-9)
        assert found.short.frequency == pytest.approx(first.targets[label].short.frequency, rel=1e-9)
        assert found.planned.hours == pytest.approx(first.targets[label].planned.hours, rel=1e-9)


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
                steps = study.analysis(target).steps
                checked += sum(assert_adds_up(one.equation()) for step in steps for one in step.formulas)
    assert checked > 2000


def bridge(**rest):
    links = {"B1": "s a", "B2": "s b", "B3": "a t", "B4": "b t", "B5": "a b"}
    blocks = [element(label, "block", nodes, failure_rate=2, repair_h=20) for label, nodes in links.items()]
    return project(document([element("G", "source", "s"), *blocks, element("P", "load", "t", power_mw=1)], **rest))


def test_a_bridge_is_decomposed_and_both_branches_are_drawn():
    analysis, q = Study(bridge(), silent).analysis("P"), 2 * 20 / 8760
    assert analysis.figures[3] / 8760 == pytest.approx(2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5, rel=0.01)
    titles = [step.picture.title for step in analysis.steps if step.picture]
    assert any("B5 works" in title for title in titles) and any("B5 is out" in title for title in titles)


def test_a_repair_mode_is_the_scheme_without_its_element_and_the_total_is_unchanged():
    analysis, q = Study(bridge(repair_modes=["B5"]), silent).analysis("P"), 2 * 20 / 8760
    normal, repair = analysis.modes
    assert (normal.share, repair.share) == pytest.approx((1 - q, q))
    assert (normal.long_rate, repair.long_rate) == pytest.approx((2 * 2 * 2 * q, 2 * 4 * 2 * q))
    assert analysis.figures[2] == pytest.approx(2 * 2 * 2 * q + 2 * 3 * 2 * q**2, rel=0.005)


@pytest.mark.parametrize("seed", range(100, 140))
def test_any_repair_modes_leave_the_long_frequency_as_it_was(seed):
    scheme = project(random_scheme(seed, 9))
    chosen = tuple(e.id for e in scheme.elements if len(e.nodes) == 2 and e.kind != "load")[seed % 4 :: 4]
    with_modes = reldesk.calculate(replace(scheme, repair_modes=chosen), "analytical")
    for label, expected in reldesk.calculate(scheme, order=3).targets.items():
        found = with_modes.targets[label].long.frequency
        if (seed, label) == (111, "PS1"):
            # Only three outages together darken it, and the modes overstate such overlaps: see docs/methods.md.
            assert expected.long.frequency < found < 1.4 * expected.long.frequency
        else:
            assert found == pytest.approx(expected.long.frequency, rel=0.02, abs=1e-9)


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
