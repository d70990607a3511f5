import json
import math
import random

import numpy as np
import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.nameplates import nameplates
from reldesk.cli.main import main
from reldesk.documents.content.thermal_report import day_table, thermal_items, verdict
from reldesk.formulas import Var
from reldesk.model.curves import Curve
from reldesk.model.thermal import Distortion, Harmonic, ThermalStudy, Transformer
from reldesk.progress import silent
from reldesk.thermal.assessment import assess
from reldesk.thermal.course import Course
from reldesk.thermal.differences import Differences
from reldesk.thermal.duty import duty_of
from reldesk.thermal.heating import Heating, extra_losses
from reldesk.thermal.two_steps import two_steps
from tests.support.places import SHARED
from tests.support.schemes import district, project

BOOK = nameplates()["ТРДЦН-80000/110"].transformer
FLAGS = ["--cooling", "ДЦ", "--rated-mva", "80", "--no-load-kw", "70", "--load-loss-kw", "310", "--kv", "110"]


def day(low, high):
    return Curve((8, 20), (80 * high, 80 * low))


STUDY = ThermalStudy("T", BOOK, day(0.75, 1.56), day(0.375, 1), alone_in_summer=True)


def test_the_book_s_steady_state():
    heating = Heating(BOOK)
    assert (heating.oil_rise(1.56), heating.oil_rise(1.56) + heating.gradient(1.56)) == pytest.approx(
        (86.8, 171.4), abs=0.05
    )
    assert heating.steady_overload(0) == pytest.approx(1.502, abs=5e-4)


@pytest.mark.parametrize(
    ("low", "high", "ambient", "ageing"), [(0.75, 1.5, 0, 313.2), (0.375, 0.78, 0, 0.00183), (0.375, 1, 20, 0.3215)]
)
def test_the_book_s_days(low, high, ambient, ageing):
    assert Course(Heating(BOOK), day(low, high), ambient).mean_ageing == pytest.approx(ageing, rel=2e-3)


def test_the_book_s_study():
    own = assess(reldesk.Project(), STUDY)
    assert (own.permissible, own.shed_mva, own.life_used_years) == pytest.approx((1.5, 4.8, 5.42), abs=5e-3)
    table = day_table(own, own.regimes[0]).texts()
    assert table[0][1:] == ["4", "8", "12", "–", "–", "0"] and table[1][1:] == ["–", "–", "0", "4", "8", "12"]
    assert (table[2][-1], table[3][-1]) == ("80.3", "159.2/103")
    assert "4.8 MVA must be shed" in verdict(own) and "ТРДЦН-125000/110" in verdict(own)


@pytest.mark.parametrize("distortion", [Distortion(), Distortion(4, 1, 2, 1, (Harmonic(5, 12, 4),))])
def test_the_hand_calculation_gives_the_engine_s_figures(distortion):
    own = assess(reldesk.Project(), replace(STUDY, distortion=distortion))
    values = {(item.letter, item.index): item.value for item in thermal_items(own) if isinstance(item, Var)}
    assert values["ϑ", "hot.max"] == pytest.approx(own.regimes[0].course.max_hot_spot_c)
    assert values["H", ""] == pytest.approx(own.life_used_years)


def test_extra_losses():
    found = extra_losses(Distortion(10, 0, 0, 20, (Harmonic(4, 10, 10),)))
    assert found == pytest.approx((0.01 + 0.02, 0.04 + 0.01 * 2**1.3))


def random_case(seed):
    rng = random.Random(seed)
    transformer = replace(
        BOOK,
        cooling=rng.choice(["ONAN", "ONAF", "OFWF"]),
        model=("gost", "iec")[seed % 2],
        paper=rng.choice(["normal", "upgraded"]),
    )
    hours = sorted(rng.sample(range(23 if seed % 4 < 2 else 300), 6))
    return Heating(transformer), Curve(
        tuple(hours), tuple(rng.uniform(0, 130) for _ in hours), tuple(rng.uniform(-20, 30) for _ in hours)
    )


@pytest.mark.parametrize("seed", range(20))
def test_splitting_a_step_changes_nothing(seed):
    heating, curve = random_case(seed)
    place = seed % 4
    hours = (
        *curve.hours[: place + 1],
        0.3 * curve.hours[place] + 0.7 * curve.hours[place + 1],
        *curve.hours[place + 1 :],
    )
    split = Curve(hours, *((*own[: place + 1], *own[place:]) for own in (curve.load, curve.ambient_c)))
    whole, halves = (Course(heating, own, own.ambient_c).as_json() for own in (curve, split))
    assert halves == pytest.approx(whole, rel=1e-6)


@pytest.mark.parametrize("seed", [0, 1, 4, 5])
def test_the_periodic_state_is_what_small_steps_settle_to(seed):
    heating, curve = random_case(seed)
    rows, step = np.repeat(range(6), np.rint(np.array(curve.steps_h) * 600).astype(int)), 1 / 600
    oil, gradients = 0.0, [0.0] * len(heating.gradient_lags)
    for _ in range(3):
        hot = []
        for row in rows:
            load, air = curve.load[row] / 80, curve.ambient_c[row]
            oil += step / heating.lag_h * (heating.oil_rise(load) + air * heating.is_iec - oil)
            for place, (lag_h, weight) in enumerate(heating.gradient_lags):
                gradients[place] += step / lag_h * (weight * heating.gradient(load) - gradients[place])
            hot.append(oil + (sum(gradients) if heating.is_iec else air + heating.gradient(load)))
    course = Course(heating, curve, curve.ambient_c)
    assert course.max_hot_spot_c == pytest.approx(max(hot), abs=0.1)
    assert course.mean_ageing == pytest.approx(heating.ageing(np.array(hot)).mean(), rel=0.01)


def test_iec_annex_c():
    path = SHARED / "cases" / "public" / "iec60076-7-annex-c.json"
    if not path.exists():
        pytest.skip("the public cases are absent")
    case = json.loads(path.read_text())
    heating = Heating(Transformer("ONAF", 1, 1, 8, 110, "", "iec", "upgraded", 45, 35))
    curve = Curve(tuple(row / 20 for row in range(41)), tuple(case["load_pu"]))
    found = Differences(heating, curve, case["ambient_c"])
    assert found.hot_spot_c == pytest.approx(case["hot_spot_c"], abs=0.1)
    assert 60 * found.aged_h == pytest.approx(8851, abs=1)


def test_two_steps_of_a_peaked_curve():
    steps = two_steps(Curve((0, 6, 10, 11), (0.5, 1.1, 1.6, 0.7)), 1)
    assert steps == pytest.approx((math.sqrt((6 * 0.25 + 13 * 0.49) / 19), 1.44, 6, (4 * 1.21 + 2.56) / 1.44**2))


def test_the_duty_comes_from_the_scheme():
    """T01 takes both sections while T02's chain is out, and whenever the bridge side that feeds T02 is."""
    duty = duty_of(project(district(1)), "T01", silent)
    assert (duty.normal.mean_mva, duty.emergency.mean_mva) == pytest.approx((10 / 0.9, 20 / 0.9))
    assert set(duty.causes) == {"T02", "QST02", "QT02", "QSB0"}
    assert (duty.frequency, duty.hours) == pytest.approx((0.014 + 0.02 + 0.06, 0.014 * 70 + 0.02 * 11 + 0.06 * 20))


def test_the_command(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes("Час;МВА\n0;60\n8;120,0\n20;60\n".encode("cp1251"))
    assert main(["thermal", str(tmp_path / "a.csv"), *FLAGS, "--ambient", "0", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    figures = [found[key] for key in ("max_oil_c", "max_hot_spot_c", "mean_ageing", "permissible_overload")]
    assert figures == pytest.approx([80.3, 159.2, 313.2, 1.502], rel=1e-3)
    assert main(["thermal", str(tmp_path / "a.csv"), *FLAGS, "--ambient", "0", "--rated-mva", "0"]) == 2
    assert "--rated-mva: must be from" in capsys.readouterr().err
    reldesk.save(reldesk.Project(thermal_studies=(STUDY,)), tmp_path / "a.reldesk")
    assert main(["thermal", str(tmp_path / "a.reldesk"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["studies"][0]["permissible_load"] == 1.5
