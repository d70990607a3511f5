"""The checks of the review and the loss agree, since they share one peak and one permissible load."""

import math
import random

import pytest
from msgspec.structs import replace

import reldesk
from reldesk import i18n
from reldesk.catalog.daily_curves import DAILY_CURVES, USUAL_CURVE
from reldesk.catalog.types import typed
from reldesk.planning import templates
from reldesk.planning.losses import account_of
from reldesk.planning.review.findings import Check, Missing, Verdict
from reldesk.progress import silent
from tests.support.schemes import document, element, project

FAILS = {
    "failure_rate": 0.1,
    "repair_h": 10,
    "self_isolating": True,
    "protective": True,
    "planned": [{"rate": 1e-6, "duration_h": 1}],
}


def pair(growth=0.0, **load):
    """Two transformers of 16 MVA, which is 14.4 MW at the usual cos φ of 0.9."""
    units = [element(label, "transformer", "a b", transformer_type="ТДН-16000/110", **FAILS) for label in ("T1", "T2")]
    elements = [element("G", "source", "a", voltage_kv=110), *units, element("P", "load", "b", category=2, **load)]
    return project(document(elements, economics={"load_growth": growth}))


def finding(review, check, subject):
    return next(one for one in review.of(check) if one.subject == subject)


def changed(scheme, figures):
    return replace(scheme, elements=tuple(replace(one, **figures.get(one.id, {})) for one in scheme.elements))


def test_a_ring_with_no_peaks_fails_all_three_checks_by_the_same_power():
    ring = changed(
        templates.district(templates.District("ring", size=2)), {"T1": {"transformer_type": "ТДН-16000/110"}}
    )
    review = reldesk.review(ring)
    shed_mw = 0.9 * finding(review, Check.TRANSFORMER, "T1").figures["shed_mva"]
    assert shed_mw > 3
    for check, subject in ((Check.N_MINUS_1, "PS1"), (Check.REPAIR, "chain T2")):
        found = finding(review, check, subject)
        assert found.state.overloaded == ("T1",)
        assert found.figures["shed_mw"] == pytest.approx(shed_mw, abs=1e-4)
    with i18n.language("ru"):
        assert str(found.sentence).startswith("При отключении группы «chain T2» не хватает")


@pytest.mark.parametrize("seed", range(16))
def test_the_transformer_n_minus_1_the_repair_and_the_loss_agree(seed):
    rng = random.Random(seed)
    load = {"power_mw": rng.uniform(14, 24), "daily_curve": rng.choice(sorted(DAILY_CURVES))}
    if seed % 2:
        load["peak_mw"] = load["power_mw"] * rng.uniform(1, 1.3)
    review = reldesk.review(pair(**load))
    shed_mw = 0.9 * finding(review, Check.TRANSFORMER, "T1").figures["shed_mva"]
    assert finding(review, Check.N_MINUS_1, "P").figures["shed_mw"] == pytest.approx(shed_mw, abs=1e-4)
    assert finding(review, Check.REPAIR, "T2").figures["shed_mw"] == pytest.approx(shed_mw, abs=1e-4)
    assert (account_of(pair(**load), 1, silent).system.deficits.energy_mwh > 0) is (shed_mw > 0)


def test_the_loss_is_the_part_of_the_curve_above_the_permissible_load():
    scheme = pair(power_mw=10, peak_mw=26)
    transformer = finding(reldesk.review(scheme), Check.TRANSFORMER, "T1")
    allowed_mw = 26 - 0.9 * transformer.figures["shed_mva"]
    curve = DAILY_CURVES[USUAL_CURVE]
    winter_share = transformer.assessment.study.winter_days / 365

    mean_excess_mw = 0.0
    for day, share in ((curve.winter, winter_share), (curve.summer, 1 - winter_share)):
        mean_excess_mw += share * sum(max(0, 26 * load / max(curve.winter) - allowed_mw) for load in day) / len(day)
    hours_out = 2 * 0.1 * 10
    deficits = account_of(scheme, 1, silent).system.deficits
    assert deficits.energy_mwh == pytest.approx(hours_out * mean_excess_mw, rel=0.02)


def test_a_repair_and_a_transformer_first_fail_by_compound_growth():
    review = reldesk.review(pair(growth=0.05, power_mw=12, peak_mw=16))
    transformer = finding(review, Check.TRANSFORMER, "T1")
    margin = min(season.permissible / season.peak for season in transformer.assessment.emergencies)
    year = math.ceil(math.log(margin, 1.05))
    assert transformer.first_failing_year == year
    assert "1.11 of its rating in winter" in str(transformer.sentence)  # 16 MW over 14.4
    assert finding(review, Check.REPAIR, "T2").first_failing_year == year
    assert finding(review, Check.N_MINUS_1, "P").first_failing_year == year


def test_the_state_analysis_says_that_it_keeps_the_rating():
    remarks = reldesk.calculate(typed(pair(power_mw=20)), "states").remarks
    assert any("T1, T2 at the rating" in str(remark) for remark in remarks)


def test_a_transformer_whose_load_has_no_power_asks_for_it():
    found = finding(reldesk.review(pair(power_mw=0)), Check.TRANSFORMER, "T1")
    assert found.verdict is Verdict.NOT_CHECKED
    assert found.missing == (Missing("P", "power_mw"),)


def test_a_transformer_that_feeds_nothing_passes():
    scheme = changed(pair(power_mw=5), {"T2": {"nodes": ("a", "spare")}})
    assert finding(reldesk.review(scheme), Check.TRANSFORMER, "T2").verdict is Verdict.PASSED


def test_a_substation_has_its_highest_category_and_is_interrupted_only_with_all_its_loads():
    # A load waits for the repair of its own section, while the other section keeps the substation alive.
    district = templates.district(templates.District("ring", size=2))
    review = reldesk.review(changed(district, {"P1": {"category": 2}, "P2": {"category": 3}}))
    substation = finding(review, Check.CATEGORY, "PS1")
    assert substation.figures["category"] == 2
    assert substation.verdict is Verdict.PASSED
    assert finding(review, Check.CATEGORY, "P1").causes[0] == "K1"
