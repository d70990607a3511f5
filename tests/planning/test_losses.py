"""A decision counts the interruptions, the deficits and the planned interruptions, each once."""

import json
import math
import random

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.entries import shipped_catalog
from reldesk.cli.main import main
from reldesk.documents.content import loss_parts, planning_report, variants_report
from reldesk.documents.content.conclusion import totals
from reldesk.documents.content.dossier import Dossier
from reldesk.methods.states import enumeration
from reldesk.planning.advice import advise
from reldesk.planning.comparison import Candidate, compare
from reldesk.planning.losses import Losses, account_of
from reldesk.planning.recommendations import recommend
from reldesk.planning.risk import rank
from reldesk.planning.sensitivity import sensitivity
from reldesk.progress import silent
from tests.support.places import CASES
from tests.support.schemes import document, element, project, random_scheme

SOURCE = element("G", "source", "a")
WORK = [{"rate": 1, "duration_h": 20}]


def printed(capsys, command, case):
    assert main([command, str(CASES / "decisions" / f"{case}.reldesk"), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def pair(circuit, **load):
    circuits = [element(label, "block", "a b", **circuit) for label in "VW"]
    return project([SOURCE, *circuits, element("P", "load", "b", **{"power_mw": 10} | load)])


def test_transformers_too_small_for_the_load_do_not_win(capsys):
    found = printed(capsys, "compare", "capacity")
    large, small = found["variants"]
    q = 10 / 8770
    unserved_mwh = 8760 * (12 * (1 - q) ** 2 + 21 * 2 * q * (1 - q) + 30 * q**2)
    assert found["best_index"] == 0
    assert small["losses"]["total"]["energy_mwh"] == pytest.approx(unserved_mwh)
    assert small["annual_cost"] == pytest.approx(150 * unserved_mwh + 0.18 * 16_000)
    assert large["losses"]["deficits"] == {"damage": 0, "energy_mwh": 0, "hours": 0}
    assert small["system"]["eens_mwh"] == pytest.approx(30 * 10**2 / 8760)


def test_planned_interruptions_pay_for_a_second_transformer(capsys):
    found = printed(capsys, "compare", "planned")
    one = found["variants"][0]
    assert found["best"] == "two transformers"
    assert one["losses"]["planned"] == pytest.approx({"damage": 33_740, "energy_mwh": 674.8, "hours": 67.48})
    assert one["annual_cost"] == pytest.approx(33_740 + 1470 + 0.18 * 20_000)


def test_with_no_repairs_short_interruptions_stay_and_long_ones_last_their_own_time(capsys):
    (consumer,) = printed(capsys, "rank", "norepair")["consumers"]
    rate = -math.log(1 - (1 - math.exp(-0.5)) ** 2)
    assert consumer["non_repairable"]["frequency"] == pytest.approx(rate)
    assert consumer["non_repairable"]["risk"] == pytest.approx(1000 * (0.5 * 0.5 + rate * 5), rel=1e-3)


@pytest.mark.parametrize(
    ("load", "of_single", "of_pair"),
    [
        ({"power_mw": None}, 100, 2),
        ({}, 1000, 20),
        ({"damage_per_mwh": 3, "damage_per_mw": 7}, 3070, 130),
        ({"damage_per_mwh": 3, "standby_start_h": 5}, 150, 60),
    ],
)
def test_with_no_repairs_each_cut_set_has_its_own_price(load, of_single, of_pair):
    made = project(
        [
            element("G", "source", "a", failure_rate=0.1, repair_h=100),
            element("V", "block", "a b", failure_rate=0.5, repair_h=3),
            element("W", "block", "a b", failure_rate=2, repair_h=6),
            element("P", "load", "b", **{"power_mw": 10} | load),
        ]
    )
    (consumer,) = rank(made, 2, silent).consumers
    rate = -math.log(1 - (1 - math.exp(-0.5)) * (1 - math.exp(-2)))
    assert consumer.unrepaired_rate == pytest.approx(0.1 + rate)
    assert consumer.unrepaired_risk == pytest.approx(0.1 * of_single + rate * of_pair)


def test_overlaps_share_the_rate_by_their_probabilities():
    circuits = [element(label, "block", "a b", failure_rate=0.5, repair_h=4) for label in "VW"]
    circuits += [element(label, "block", "b c", failure_rate=0.2, repair_h=60) for label in "XY"]
    (consumer,) = rank(project([SOURCE, *circuits, element("P", "load", "c")]), 2, silent).consumers
    first, second = ((1 - math.exp(-rate)) ** 2 for rate in (0.5, 0.2))
    rate = -math.log((1 - first) * (1 - second))
    assert consumer.unrepaired_risk == pytest.approx(rate * (2 * first + 30 * second) / (first + second))


def test_with_no_repairs_what_is_unknown_or_certain_has_no_rate():
    (unknown,) = rank(pair({"unavailability": 0.01}), 2, silent).consumers
    assert (unknown.failure_probability, unknown.unrepaired_rate, unknown.unrepaired_risk) == (None, None, None)
    (certain,) = rank(pair({"failure_rate": 50, "repair_h": 1}), 2, silent).consumers
    assert (certain.failure_probability, certain.unrepaired_rate, certain.unrepaired_risk) == (1, None, None)


@pytest.mark.parametrize("seed", range(8))
def test_the_risk_with_no_repairs_is_never_less(seed):
    for consumer in rank(project(random_scheme(seed)), 2, silent).consumers:
        assert consumer.unrepaired_risk >= consumer.risk


@pytest.mark.parametrize(
    ("prices", "damage"),
    [({}, 3), ({"planned_damage_per_mwh": 2}, 2), ({"planned_damage_per_mwh": 0}, 0), ({"standby_start_h": 1}, 0)],
)
def test_a_deficit_during_planned_work_has_the_planned_price(prices, damage):
    parts = account_of(pair({"capacity_mw": 6, "planned": WORK}, damage_per_mwh=3, **prices), 2, silent).system
    assert parts.deficits == pytest.approx((damage * 160, 4 * 2 * 20, 0))
    assert parts.planned == parts.interruptions == (0, 0, 0)


def test_a_state_with_no_path_is_counted_once():
    line = element("W", "block", "a b", failure_rate=2, repair_h=4, capacity_mw=6, planned=WORK)
    parts = account_of(project([SOURCE, line, element("P", "load", "b", power_mw=10)]), 2, silent).system
    assert parts.interruptions.energy_mwh == pytest.approx(80)
    assert parts.planned.energy_mwh == pytest.approx(200)
    assert parts.total.energy_mwh == pytest.approx(10 * 28 + 4 * (8760 - 28), abs=1)


def test_a_load_that_is_shed_whole_for_a_higher_category_counts():
    circuits = [element(label, "block", "a b", failure_rate=1, repair_h=4, capacity_mw=10) for label in "VW"]
    loads = [element("A", "load", "b", power_mw=10, category=1), element("B", "load", "b", power_mw=5, category=3)]
    account = account_of(project([SOURCE, *circuits, *loads]), 2, silent)
    assert account.loads["A"].deficits == (0, 0, 0)
    assert account.loads["B"].deficits == pytest.approx((0, 40, 8), rel=2e-3)


def test_the_load_levels_set_both_the_deficit_and_the_planned_energy():
    levels = [{"share": 1.5, "probability": 0.2}, {"share": 0.5, "probability": 0.8}]
    elements = [
        SOURCE,
        element("W", "block", "a b", capacity_mw=12, planned=WORK),
        element("P", "load", "b", power_mw=10),
    ]
    parts = account_of(project(document(elements, settings={"load_levels": levels})), 2, silent).system
    assert parts.planned.energy_mwh == pytest.approx(7 * 20)
    assert parts.deficits.energy_mwh == pytest.approx(3 * 0.2 * 8740)


@pytest.mark.parametrize("circuit", [{}, {"capacity_mw": 10}])
def test_no_states_are_analysed_where_no_capacity_can_bind(circuit, monkeypatch):
    monkeypatch.setattr(enumeration.Enumeration, "run", None)
    assert Losses(pair({"failure_rate": 1, "repair_h": 6} | circuit), 2, silent).whole == pytest.approx(360 / 8760)


def test_too_many_states_lower_the_order_and_the_table_says_so(monkeypatch):
    monkeypatch.setattr(enumeration, "_MOST_STATES", 3)
    account = account_of(pair({"failure_rate": 1, "repair_h": 4, "capacity_mw": 6}), 2, silent)
    assert account.system.deficits.energy_mwh == pytest.approx(4 * 8, rel=2e-3)
    assert "order 2 has too many states" in loss_parts.parts_text(account, "energy_mwh")


@pytest.mark.parametrize("seed", range(5))
def test_a_higher_capacity_never_loses_more(seed):
    rng = random.Random(seed)
    data = {"failure_rate": rng.uniform(0.1, 2), "repair_h": rng.uniform(2, 90), "planned": WORK}
    capacities = sorted(rng.uniform(2, 12) for _ in range(4))
    wholes = [Losses(pair(data | {"capacity_mw": mw}, damage_per_mwh=3), 2, silent).whole for mw in capacities]
    assert wholes == sorted(wholes, reverse=True)


def test_advice_ranking_sensitivity_and_recommendations_see_a_deficit():
    worn = element("V", "block", "a b", failure_rate=1, repair_h=4, capacity_mw=6, health_index=math.exp(-1))
    made = project([SOURCE, worn, element("W", "block", "a b", capacity_mw=6), element("P", "load", "b", power_mw=10)])
    advices = advise(made, 2, shipped_catalog(), silent)
    assert [(one.proposal.elements, one.gain) for one in advices.useful] == [(("V",), pytest.approx(16, rel=2e-3))]
    assert rank(made, 2, silent).repairs[0].gain == pytest.approx(16, rel=2e-3)
    assert sensitivity(advices.losses, silent)[0][1:] == pytest.approx((-0.5, 0.5), rel=2e-3)
    best = recommend(made).useful[0]
    assert (best.measure.key, best.share) == ("capacity", pytest.approx(1))
    assert "capacity deficits 31.97" in planning_report.advice_table(advices).notes[-1]


def test_with_no_powers_planned_hours_decide_by_the_customers():
    def scheme(work_h, failure_rate):
        line = element(
            "W", "block", "a b", failure_rate=failure_rate, repair_h=4, planned=[{"rate": 1, "duration_h": work_h}]
        )
        return project([SOURCE, line, element("P", "load", "b", customers=3), element("R", "load", "a")])

    found = compare([Candidate("long work", scheme(20, 1)), Candidate("short work", scheme(4, 2))], 2, silent)
    assert [one.saidi for one in found.standings] == pytest.approx([18, 9])
    assert (found.best, found.measure) == (1, "saidi")
    assert variants_report.variant_parts_table(found).rows == [["long work", 4, 0, 20], ["short work", 8, 0, 4]]


def test_with_no_prices_the_whole_energy_decides():
    small = pair({"capacity_mw": 4})
    found = compare(
        [Candidate("small", small), Candidate("frail", pair({"failure_rate": 1, "repair_h": 9}))], 2, silent
    )
    assert (found.best, found.measure) == (1, "eens_mwh")
    assert found.standings[0].eens_mwh == pytest.approx(2 * 8760)
    with pytest.raises(reldesk.ProjectError, match="unknown"):
        Losses(replace(small, elements=small.elements[:-1]), 2, silent)


def test_the_note_s_totals_give_the_whole_loss_beside_that_of_the_interruptions():
    text = " ".join(totals(Dossier(reldesk.load(CASES / "decisions" / "planned.reldesk"), 2, silent)))
    digits = "".join(text.split())
    assert "1470" in digits
    assert "35210beforethemodernisationand14.66after" in digits
    assert "planned" not in " ".join(totals(Dossier(pair({"failure_rate": 1, "repair_h": 4}), 2, silent)))
