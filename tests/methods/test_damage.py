import math
import random

import numpy as np
import pytest
from scipy.integrate import quad

import reldesk
from tests.support.places import CASES
from tests.support.schemes import document, element, project


@pytest.mark.parametrize("method", ["logic", "analytical"])
@pytest.mark.parametrize(("name", "damage"), [("cdf", 1 * 10 + 0.02 * 150), ("standby", (1 * 1 + 0.02 * 4) * 100)])
def test_each_outage_is_priced_at_its_own_duration(method, name, damage):
    assert reldesk.calculate(reldesk.load(CASES / f"{name}.reldesk"), method).loads["P"].damage == pytest.approx(damage)


def test_the_simulation_prices_each_event():
    def mean_price(mean_h):
        def weighted(hours):
            return np.interp(hours, [1, 4, 8, 200], [10, 100, 120, 150]) * math.exp(-hours / mean_h) / mean_h

        return quad(weighted, 0, 40 * mean_h, points=[1, 4, 8])[0]

    simulated = reldesk.calculate(reldesk.load(CASES / "cdf.reldesk"), "montecarlo", years=40_000).loads["P"]
    assert simulated.damage == pytest.approx(mean_price(1) + 0.02 * mean_price(200), rel=0.03)


def test_the_simulation_prices_an_overlap_as_one_event():
    """Two exponential repairs of 100 h overlap for an exponential 50 h, and the generator leaves 50(1 − e^−0.4)."""
    blocks = [element(label, "block", "a b", failure_rate=5, repair_h=100) for label in "AB"]
    load = element("P", "load", "b", power_mw=1, damage_per_mwh=1, standby_start_h=20)
    own = reldesk.calculate(project([element("G", "source", "a"), *blocks, load]), "montecarlo", years=3_000).loads["P"]
    assert own.damage / own.frequency == pytest.approx(50 * (1 - math.exp(-0.4)), rel=0.03)


@pytest.mark.parametrize("method", ["logic", "analytical"])
@pytest.mark.parametrize("seed", range(10))
def test_a_series_chain_equals_the_sum_over_its_outages(method, seed):
    rng = random.Random(seed)
    outages = [(rng.uniform(0.01, 1), rng.choice([0.6, 2, 7, 30, 300])) for _ in range(5)]
    hours = sorted(rng.sample([0.1, 1, 3, 10, 50, 400], 3))
    prices = [rng.uniform(1, 100) for _ in hours]
    standby_h = rng.choice([None, 0.5, 5, 100])

    blocks = [
        element(f"B{n}", "block", f"n{n} n{n + 1}", failure_rate=r, repair_h=t) for n, (r, t) in enumerate(outages)
    ]
    points = [{"duration_h": duration, "per_mw": price} for duration, price in zip(hours, prices, strict=True)]
    load = element(
        "P", "load", "n5", power_mw=3, damage_per_mwh=2, damage_by_duration=points, standby_start_h=standby_h
    )
    found = reldesk.calculate(project(document([element("G", "source", "n0"), *blocks, load])), method).loads["P"]

    idle = [(rate, min(repair_h, standby_h or math.inf)) for rate, repair_h in outages]
    assert found.damage_main == pytest.approx(sum(2 * 3 * rate * idle_h for rate, idle_h in idle))
    assert found.damage_suddenness == pytest.approx(
        sum(3 * rate * np.interp(idle_h, hours, prices) for rate, idle_h in idle)
    )
