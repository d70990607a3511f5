"""The worst emergency in the worse season, for every unit that can take the load."""

import json
import math
import random

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.nameplates import nameplates
from reldesk.cli.main import main
from reldesk.documents.content.thermal_report import seasons_table, thermal_items, verdict
from reldesk.formulas import Var
from reldesk.model.curves import Curve
from reldesk.model.thermal import ThermalStudy
from reldesk.model.values import LoadLevel
from reldesk.progress import silent
from reldesk.thermal.assessment import Assessment, assess
from reldesk.thermal.defaults import new_study
from reldesk.thermal.duty import Demand, Duty, duty_of
from reldesk.thermal.seasons import Year
from tests.support.places import CASES
from tests.support.schemes import document, element, project

SIXTEEN = nameplates()["ТДН-16000/110"].transformer
DAY = Curve((0, 8, 20), (6, 12, 6))
STUDY = ThermalStudy("T1", SIXTEEN, DAY, DAY, "T1", from_scheme=True)
SOURCE = element("G", "source", "s")


def path(name):
    return CASES / "thermal" / f"thermal-{name}.reldesk"


def assessments(name):
    case = reldesk.load(path(name))
    return [assess(case, study) for study in case.thermal_studies]


def scheme(*elements):
    return project(document([SOURCE, *elements]))


def unit(number, high="s", low=None, **fields):
    """A transformer between its two breakers."""
    low = low or f"k{number}"
    figures = {"failure_rate": 0.02, "repair_h": 100} | fields
    return [
        element(f"QH{number}", "breaker", f"{high} h{number}"),
        element(f"T{number}", "transformer", f"h{number} l{number}", **figures),
        element(f"QL{number}", "breaker", f"l{number} {low}"),
    ]


def load(node, power_mw, **fields):
    return element(f"P{node}", "load", node, power_mw=power_mw, **fields)


def tie(first, second, **fields):
    return element(f"Q{first}{second}", "breaker", f"{first} {second}", normally_open=True, **fields)


def carried_mw(case, label="T1"):
    duty = duty_of(case, label, silent)
    return pytest.approx((0.9 * duty.normal.mean_mva, 0.9 * duty.emergency.mean_mva))


@pytest.mark.parametrize("name", ["order-a", "order-b"])
def test_either_neighbour_may_get_the_load(name):
    found = assessments(name)
    assert [one.passes for one in found] == [False, False]
    assert [one.peak for one in found] == pytest.approx([(12 + 13) / 0.9 / 16] * 2)


def test_a_summer_emergency_decides(capsys):
    assert main(["thermal", str(path("summer")), "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["studies"]
    assert (found["passes"], found["season"], found["peak_load"], found["warnings"]) == (False, "summer", 1.6, [])
    assert found["emergencies"]["summer"]["max_hot_spot_c"] == pytest.approx(193, abs=0.5)
    assert found["emergencies"]["winter"]["shed_mva"] == 0
    assert found["shed_mva"] == pytest.approx(64 - 40 * found["permissible_load"])


def test_the_report_works_the_worse_season():
    (found,) = assessments("summer")
    assert verdict(found).startswith("T may not carry the emergency load of 64 MVA in summer")
    assert [row[:2] for row in seasons_table(found).rows] == [["emergency, winter", 1.1], ["emergency, summer", 1.6]]
    values = {(item.letter, item.index): item.value for item in thermal_items(found) if isinstance(item, Var)}
    assert values["ϑ", "o"] == pytest.approx(30 + 55 * ((36 + 172 * 1.6**2) / 208) ** 0.9)
    assert [regime.days for regime in found.regimes] == pytest.approx([100 / 24, 5000, 25 * 165 - 100 / 24])


def test_a_season_of_no_days_has_no_emergency():
    (study,) = reldesk.load(path("summer")).thermal_studies
    assert Assessment(replace(study, winter_days=365, summer=Curve((0,), (300,)))).passes


@pytest.mark.parametrize("model", ["iec", "gost"])
def test_a_large_unit_carries_no_more_than_1_3(model):
    (study,) = reldesk.load(path("large")).thermal_studies
    found = Assessment(replace(study, transformer=replace(study.transformer, model=model)))
    assert (found.passes, found.permissible, found.shed_mva) == (False, 1.3, pytest.approx(290 - 260))
    assert max(found.overloads.values()) == found.heating.steady_overload(-20) == 1.3
    assert ("GOST 14209-85 covers units up to 100 MVA" in verdict(found)) == (model == "gost")


@pytest.mark.parametrize(("rating", "codes"), [("100", []), ("125", ["beyond-standard"])])
def test_the_command_says_what_gost_covers(rating, codes, tmp_path, capsys):
    (tmp_path / "a.csv").write_text("h;MVA\n0;60\n8;120\n")
    flags = ["--cooling", "OFAF", "--no-load-kw", "100", "--load-loss-kw", "400", "--kv", "110", "--ambient", "0"]
    assert main(["thermal", str(tmp_path / "a.csv"), *flags, "--rated-mva", rating, "--json"]) == 0
    assert [warning["code"] for warning in json.loads(capsys.readouterr().out)["warnings"]] == codes


def test_a_given_peak_is_the_peak():
    (found,) = assessments("peak")
    assert found.peak * 16 == pytest.approx(20 / 0.9)
    assert float(found.worst.course.load.min()) * 16 == pytest.approx(20 / 0.9)  # the mean equals the peak


@pytest.mark.parametrize(
    ("peak_mw", "levels", "expected_mw"),
    [
        (None, [(1, 1)], 9 * 12 / 9),
        (None, [(0.5, 1)], 4.5 * 12 / 9),
        (10, [(1, 1)], 10 + 3 * 12 / 9),
        (1, [(1, 1)], 6 + 3 * 12 / 9),
        (None, [(2, 0.25), (0.4, 0.75)], 9 * 2),
        (7, [(2, 0.25), (0.4, 0.75)], 7 + 3 * 2),
    ],
)
def test_a_peak_is_given_or_the_highest_level_or_the_curve_s(peak_mw, levels, expected_mw):
    case = scheme(*unit(1), *unit(2), tie("k1", "k2"), load("k1", 3), load("k2", 6, peak_mw=peak_mw))
    case = replace(case, settings=replace(case.settings, load_levels=tuple(LoadLevel(*level) for level in levels)))
    assert assess(case, STUDY).peak == pytest.approx(expected_mw / 0.9 / 16)


def test_a_load_known_only_by_its_peak_counts():
    case = scheme(*unit(1), *unit(2), tie("k1", "k2"), load("k1", 3), load("k2", None, peak_mw=14))
    found = assess(case, STUDY)
    assert (found.peak, found.duty.hours) == pytest.approx(((4 + 14) / 0.9 / 16, 2))


@pytest.mark.parametrize(
    ("drawn", "wanted", "fitted"),
    [((6, 12, 6), (10, 30), (15, 30, 15)), ((6, 12, 6), (25, 30), (20, 30, 20)), ((0, 0, 0), (5, 7), (7, 7, 7))],
)
def test_fitted_curves_have_the_peak_and_at_least_the_mean(drawn, wanted, fitted):
    curve = Curve((0, 8, 20), drawn)
    year = Year.of(replace(STUDY, winter=curve, summer=curve)).fitted(Demand(*wanted))
    assert year.winter.curve.load == year.summer.curve.load == pytest.approx(fitted)


def test_a_neighbour_with_no_failure_rate_is_still_lost():
    case = scheme(*unit(1), *unit(2, failure_rate=None, repair_h=None), tie("k1", "k2"), load("k1", 3), load("k2", 6))
    assert carried_mw(case) == (3, 9)
    duty = duty_of(case, "T1", silent)
    assert (duty.hours, duty.causes) == (0, ("T2",))


def test_automatic_transfer_comes_before_a_tie_closed_by_hand():
    ties = [tie("k1", "k2"), tie("k2", "k3", auto_close=True)]
    case = scheme(*unit(1), *unit(2), *unit(3), *ties, load("k1", 3), load("k2", 6), load("k3", 4))
    assert carried_mw(case, "T1") == (3, 3)
    assert carried_mw(case, "T3") == (4, 10)


def test_the_worst_of_hundreds_of_ways_to_close_the_ties():
    """Eight feeders leave a failed busbar, and each may go to T1 or to T3."""
    parts = [*unit(1), *unit(2), *unit(3), element("K", "bus", "k2", failure_rate=0.1, repair_h=5), load("k1", 3)]
    for place, node in enumerate("abcdefgi"):
        ties = [tie(node, "k1"), tie(node, "k3")]
        parts += [element(f"Q{node}", "breaker", f"k2 {node}"), load(node, 1), *(ties if place % 2 else ties[::-1])]
    case = scheme(*(part | {"failure_rate": 0} if part["id"] == "T2" else part for part in parts))
    duty = duty_of(case, "T1", silent)
    assert (0.9 * duty.emergency.mean_mva, duty.is_sampled) == (pytest.approx(11), False)
    assert "K" in duty.causes


def test_units_in_parallel_share_as_their_capacities_and_carry_what_is_behind_them():
    units = [*unit(1, low="k", capacity_mw=10), *unit(2, low="k", capacity_mw=30), *unit(3, high="k")]
    case = scheme(*units, load("k", 8), load("k3", 4))
    assert carried_mw(case, "T1") == (3, 12)
    assert carried_mw(case, "T3") == (4, 4)


def test_a_unit_that_is_live_only_from_behind_takes_no_share():
    line = element("W", "line", "s far", failure_rate=1, repair_h=10, self_isolating=True)
    case = scheme(line, *unit(1, low="k"), *unit(2, "far", "k", one_way=False), load("k", 8), load("far", 3))
    assert carried_mw(case) == (4, 8 + 3)


def test_planned_work_ages_it_in_summer():
    duty = Duty(Demand(8, 8), Demand(16, 16), 0.1, hours=12, planned_hours=48, causes=(), power_factor=0.9)
    found = Assessment(replace(STUDY, service_years=10, summer_c=26), duty)
    assert {regime.name: regime.days for regime in found.regimes} == pytest.approx(
        {"emergency": 5, "winter": 2000, "summer": 1650 - 5 - 20, "planned": 20}
    )
    assert found.regimes[3].course.mean_ageing == pytest.approx(2 ** ((26 + 55 + 23 - 98) / 6))
    assert found.regimes[1].course.load == pytest.approx(0.5)


@pytest.mark.parametrize(("ambient_c", "ageing", "passes"), [(14, 0.5, True), (26, 2, False)])
def test_it_must_last_its_service_period(ambient_c, ageing, passes):
    """At the rated load the hot spot is 78 K above the air."""
    rated = Curve((0,), (16,))
    found = Assessment(ThermalStudy("T", SIXTEEN, rated, rated, winter_c=ambient_c, summer_c=ambient_c, normal_share=1))
    assert (found.life_used_years, found.ageing_factor) == pytest.approx((25 * ageing, max(1, ageing)))
    assert (found.passes, found.is_normally_cool, found.shed_mva) == (passes, True, 0)


def test_the_normal_regime_has_its_own_limits():
    burst = Curve((0, 0.5), (16 * 1.6, 4))
    found = Assessment(ThermalStudy("T", SIXTEEN, burst, burst, normal_share=1))
    assert (found.shed_mva, found.lasts, found.is_normally_cool, found.passes) == (0, True, False, False)


def test_the_overload_for_a_whole_day_is_the_steady_one():
    """The oil reaches 115 °C at K² = (((115 − 20)/55)^(1/0.9)·104 − 19)/85, K = 1.422."""
    found = Assessment(ThermalStudy("T", SIXTEEN, DAY, DAY, overload_h=3))
    assert list(found.overloads) == [0.5, 1, 2, 3, 4, 6, 8, 12, 24]
    assert (found.overloads[0.5], found.overloads[24]) == (2, 1.42)
    assert found.overloads[12] == 1.42 == found.permissible  # the day's own curve is such an overload


def test_a_study_needs_no_set_up():
    case = reldesk.load(path("order-a"))
    transformer = next(one for one in case.elements if one.id == "T3")
    case = replace(case, elements=tuple(replace(e, peak_mw=e.power_mw) for e in case.elements), thermal_studies=())
    assert assess(case, new_study(case, transformer)).smallest.name == "ТРДН-25000/110"


def random_substation(rng):
    """Sections with a transformer each and random ties; and the most that T1 may have to carry."""
    count = rng.randint(3, 5)
    powers = {n: rng.randint(2, 12) for n in range(1, count + 1)}
    pairs = [(a, b) for a in powers for b in powers if a < b and (b == a + 1 or rng.random() < 0.4)]
    parts = [tie(f"k{a}", f"k{b}", auto_close=True) for a, b in pairs]
    for number, power_mw in powers.items():
        parts += [*unit(number), load(f"k{number}", power_mw, peak_mw=1.5 * power_mw)]
    return parts, 1.5 * (powers[1] + max(powers[b] for a, b in pairs if a == 1))


@pytest.mark.parametrize("seed", range(6))
def test_order_names_and_rotation_change_nothing(seed):
    rng = random.Random(seed)
    parts, peak_mw = random_substation(rng)
    names = {part["id"]: f"X{n}" for part, n in zip(parts, rng.sample(range(999), len(parts)), strict=True)}
    changed = [
        part
        | {"id": names[part["id"]], "at": {"x": 10 * place, "y": 0, "turn": rng.randrange(4)}}
        | {"nodes": part["nodes"][::-1] if part["kind"] == "breaker" and rng.random() < 0.5 else part["nodes"]}
        for place, part in enumerate(rng.sample(parts, len(parts)))
    ]
    first = assess(scheme(*parts), STUDY)
    second = assess(scheme(*changed), replace(STUDY, element=names["T1"]))
    assert first.peak == second.peak == pytest.approx(peak_mw / 0.9 / 16)
    assert (first.passes, first.shed_mva) == (second.passes, second.shed_mva)
    assert first.life_used_years == pytest.approx(second.life_used_years)


@pytest.mark.parametrize("seed", range(10))
def test_a_larger_rating_or_a_cooler_ambient_is_never_worse(seed):
    """Within a size class: just above 100 MVA the limit of the current drops."""
    rng = random.Random(seed)
    transformer = replace(SIXTEEN, model=rng.choice(["gost", "iec"]), cooling=rng.choice(["ONAF", "OFAF"]))
    winter, summer = (Curve((0, 8, 18), tuple(rng.uniform(5, 27) for _ in range(3))) for _ in range(2))
    study = ThermalStudy("T", transformer, winter, summer, winter_c=rng.uniform(-20, 10), summer_c=rng.uniform(10, 35))
    base = Assessment(study)
    larger = replace(study, transformer=replace(transformer, rated_mva=16 * rng.uniform(1.1, 3)))
    cooler = replace(study, winter_c=study.winter_c - rng.uniform(0, 15), summer_c=study.summer_c - rng.uniform(0, 15))
    for better in map(Assessment, (larger, cooler)):
        assert better.shed_mva <= base.shed_mva
        assert better.passes or not base.passes
        assert better.life_used_years <= base.life_used_years or base.shed_mva


@pytest.mark.parametrize("drawn", [(1.95, 1.1), (1.0, 0.6)])
def test_a_peak_too_high_is_cut_off_and_a_low_curve_grows_whole(drawn):
    """Against the closed form for two hours of overload a day, tried for each hundredth."""
    high, low = drawn

    def is_allowed(peak):
        first, second = (55 * ((19 + 85 * k**2) / 104) ** 0.9 for k in (low * max(1, peak / high), peak))
        oil_c = 20 + first + (second - first) * (1 - math.exp(-2 / 2.5)) / (1 - math.exp(-24 / 2.5))
        return oil_c <= 115 and oil_c + 23 * peak**1.6 <= 160

    curve = Curve((0, 2), (16 * high, 16 * low))
    found = Assessment(ThermalStudy("T", SIXTEEN, curve, curve))
    assert found.permissible == max(filter(is_allowed, (k / 100 for k in range(110, 201))))
