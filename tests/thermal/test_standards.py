"""Each figure of the loading guides, through the temperatures that it gives in closed form."""

import math

import numpy as np
import pytest

from reldesk.model.curves import Curve
from reldesk.model.problems import ProjectError
from reldesk.model.thermal import Distortion, Harmonic, Transformer
from reldesk.thermal.course import Course
from reldesk.thermal.differences import Differences
from reldesk.thermal.heating import Heating, extra_losses, highest
from reldesk.thermal.two_steps import two_steps


def heating(model="gost", cooling="ONAF", rated_mva=10, voltage_kv=110, **fields):
    return Heating(Transformer(cooling, rated_mva, 20, 100, voltage_kv, model=model, **fields))


@pytest.mark.parametrize(
    ("model", "rated_mva", "voltage_kv", "normal", "emergency"),
    [
        ("gost", 100, 35, (95, 140, 1.5), (115, 160, 2)),
        ("gost", 100, 126, (95, 140, 1.5), (115, 160, 2)),
        ("gost", 63, 127, (95, 140, 1.5), (115, 140, 2)),
        ("gost", 101, 220, (95, 140, 1.3), (115, 140, 1.3)),
        ("iec", 100, 110, (105, 120, 1.5), (115, 140, 1.5)),
        ("iec", 101, 110, (105, 120, 1.3), (115, 140, 1.3)),
    ],
)
def test_the_limits(model, rated_mva, voltage_kv, normal, emergency):
    found = heating(model, "OFAF", rated_mva, voltage_kv)
    assert (found.normal, found.emergency) == (normal, emergency)


@pytest.mark.parametrize(
    ("cooling", "rise", "gradient", "m", "n", "slow_mva"),
    [
        ("ONAN", 55, 23, 0.9, 0.8, 1.6),
        ("ONAF", 55, 23, 0.9, 0.8, 40),
        ("OFAF", 40, 38, 1, 0.9, 125),
        ("OFWF", 40, 38, 1, 0.9, 125),
    ],
)
def test_the_gost_table(cooling, rise, gradient, m, n, slow_mva):
    found = heating("gost", cooling)
    assert (found.oil_rise(2), found.gradient(2)) == pytest.approx((rise * 3.5**m, gradient * 4**n))
    assert [heating("gost", cooling, slow_mva * share).lag_h for share in (0.999, 1, 2)] == [2.5, 3.5, 3.5]


@pytest.mark.parametrize("own_h", [None, 4])
@pytest.mark.parametrize(
    ("cooling", "rise", "gradient", "x", "oil_min", "winding_min", "k11", "k21", "k22"),
    [
        ("ONAN", 52, 26, 0.8, 210, 10, 0.5, 2, 2),
        ("ONAF", 52, 26, 0.8, 150, 7, 0.5, 2, 2),
        ("OFAF", 56, 22, 1, 90, 7, 1, 1.3, 1),
    ],
)
def test_the_iec_answer_to_a_step(cooling, rise, gradient, x, oil_min, winding_min, k11, k21, k22, own_h):
    """From no load to K = 2, by the standard's exponential equations and by its differences."""
    oil_min = 60 * own_h if own_h else oil_min
    minutes = np.arange(6000) / 100
    idle = rise * (1 / 6) ** x
    oil = 10 + idle + (rise * 3.5**x - idle) * (1 - np.exp(-minutes / (k11 * oil_min)))
    shape = k21 * (1 - np.exp(-minutes / (k22 * winding_min))) - (k21 - 1) * (1 - np.exp(-minutes * k22 / oil_min))
    hot = oil + gradient * 2**1.3 * shape

    model = heating("iec", cooling, time_constant_h=own_h)
    course = Course(model, Curve((0, 30, 31), (0, 20, 0)), 10)
    assert course.temperatures(30.25) == pytest.approx((oil[1500], hot[1500]))
    rows = Differences(model, Curve(tuple(minutes / 60), (0, *[20] * 5999)), [10] * 6000)
    assert rows.hot_spot_c[::500] == pytest.approx(hot[::500], abs=0.05)
    assert (rows.max_oil_c, rows.max_hot_spot_c) == pytest.approx((oil.max(), hot.max()), abs=0.05)
    assert rows.aged_h == pytest.approx(np.sum(2 ** ((hot - 98) / 6)) / 6000, rel=0.01)


def test_differences_need_short_steps_and_the_iec_model():
    """Half of the winding's lag is 7 minutes."""
    assert Differences(heating("iec"), Curve((0, 0.11), (10, 10)), (20, 20)).max_hot_spot_c == pytest.approx(98)
    for model, step_h in (("iec", 0.12), ("gost", 0.01)):
        with pytest.raises(ProjectError, match="steps of a few minutes"):
            Differences(heating(model), Curve((0, step_h), (10, 10)), (20, 20))


def test_ageing():
    assert heating().ageing(np.array([92, 98, 110])) == pytest.approx([0.5, 1, 4])
    assert heating(paper="upgraded").ageing(np.array([110, 140])) == pytest.approx([1, 17.2], rel=1e-3)


def test_distortion_heats_both_oil_and_winding():
    assert extra_losses(Distortion(3, 4, 5, 12, (Harmonic(9, 5, 3),))) == pytest.approx(
        (0.0025 + 0.0075, 0.0169 + 0.0009 * 9**0.65)
    )
    found = Heating(heating(oil_rise_k=50, gradient_k=20).transformer, Distortion(30, 0, 0, 40))
    assert found.oil_rise(3) == pytest.approx(50 * ((20 * 1.16 + 100 * 1.09 * 9) / 120) ** 0.9)
    assert found.gradient(3) == pytest.approx(20 * (1.09 * 9) ** 0.8)


@pytest.mark.parametrize(
    ("oil_c", "hot_spot_c", "load", "is_kept"), [(0, 0, 0, True), *((*row, False) for row in np.eye(3))]
)
def test_each_limit_counts(oil_c, hot_spot_c, load, is_kept):
    model = heating()
    limits = model.normal._make((75.001 - oil_c / 100, 98.001 - hot_spot_c / 100, 1 - load / 100))
    assert Course(model, Curve((0,), (10,)), 20).keeps(limits) == is_kept


def test_the_highest_allowed_load():
    assert highest(lambda load: load**2 <= 2, 3) == pytest.approx(math.sqrt(2), abs=1e-8)
    assert (highest(lambda load: True, 3), highest(lambda load: False, 3)) == (3, 0)


def test_a_series_starts_steady_and_its_mean_is_over_its_own_hours():
    """Equal steps, from the hour 100: the oil moves from 75 °C to the steady value for K = 2."""
    course = Course(heating(), Curve(tuple(100 + row / 2 for row in range(60)), (10, *[20] * 59)), 20)
    steady = 20 + 55 * 3.5**0.9
    for hours in (0.5, 3, 20):
        assert course.temperatures(100.5 + hours)[0] == pytest.approx(steady + (75 - steady) * math.exp(-hours / 2.5))
    assert course.mean_ageing == pytest.approx(course.aged_h / 30)


@pytest.mark.parametrize(
    ("hours", "loads", "expected"),
    [
        ((0, 12), (0.7, 0.7), (0.7, 0.7, 0, 24)),
        ((0, 6, 18), (0.2, 0.8, 0.2), (0.2, 0.8, 6, 12)),
        ((0, 6, 18), (1.1, 1.4, 1.1), (1.1, 1.4, 6, 12)),
        ((0, 2, 21), (1.3, 0.5, 1.25), (0.5, math.sqrt((2 * 1.3**2 + 3 * 1.25**2) / 5), 21, 5)),
        ((0, 4, 8), (1.0, 1.2, 0.2), (math.sqrt((4 + 16 * 0.04) / 20), 1.2, 4, 4)),
        ((10, 30, 34), (0.5, 1.2, 9), (0.5, 1.2, 6, 4)),
    ],
)
def test_two_steps(hours, loads, expected):
    assert two_steps(Curve(hours, tuple(10 * load for load in loads)), 10) == pytest.approx(expected)


def test_a_limit_may_be_reached():
    course = Course(heating(), Curve((0,), (10,)), 20)
    assert course.keeps(course.heating.normal._make((course.max_oil_c, course.max_hot_spot_c, 1)))


def test_a_series_of_unequal_steps_from_its_start_to_its_end():
    course = Course(heating(), Curve((0, 29, 30), (10, 20, 20)), 20)
    steady = 20 + 55 * 3.5**0.9
    assert course.temperatures(0) == pytest.approx((75, 98))
    assert course.temperatures(31)[0] == pytest.approx(steady + (75 - steady) * math.exp(-2 / 2.5))
    assert course.max_oil_c == pytest.approx(course.temperatures(31, before=True)[0])


def test_the_ageing_of_a_series_with_equal_steps():
    course = Course(heating(), Curve(tuple(row / 2 for row in range(60)), (10, *[14] * 59)), 20)
    hours = (np.arange(29_500) + 0.5) / 1000
    steady = 20 + 55 * ((1 + 5 * 1.4**2) / 6) ** 0.9
    hot = steady + (75 - steady) * np.exp(-hours / 2.5) + 23 * 1.4**1.6
    assert course.aged_h == pytest.approx(0.5 + np.sum(2 ** ((hot - 98) / 6)) / 1000, rel=1e-6)
