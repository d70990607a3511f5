import math
import random

import pytest

import reldesk
from tests.support.brute_force import BruteForce
from tests.support.schemes import district, document, element, project, random_scheme, tied_feeders
from tests.support.substations import with_substations_written


def by_class(result):
    return {
        (label, code): (part.frequency, part.hours)
        for label, indices in result.targets.items()
        for code, part in indices.classes.items()
    }


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for key, figures in expected.items():
        assert found[key] == pytest.approx(tuple(figures), rel=1e-9, abs=0), key


@pytest.mark.parametrize(
    ("order", "seed", "size", "failing"),
    [(1, seed, 12, 0.8) for seed in range(40)]
    + [(2, seed, 8, 0.6) for seed in range(100, 180)]
    + [(3, seed, 6, 0.45) for seed in range(200, 260)]
    # In these, a second repair leaves open a tie that the first alone would close.
    + [(3, seed, 9, 0.35) for seed in (2804, 3143)],
)
def test_random_scheme_equals_brute_force(order, seed, size, failing):
    scheme = random_scheme(seed, size, failing)
    expected = BruteForce(with_substations_written(scheme)).sums(order)
    assert_same(by_class(reldesk.calculate(project(scheme), order=order, deepen=False)), expected)


@pytest.mark.parametrize("scheme", [district(1), tied_feeders(3, 2, "chain")], ids=["bridge", "feeders"])
def test_real_layout_equals_brute_force(scheme):
    assert_same(
        by_class(reldesk.calculate(project(scheme), deepen=False)), BruteForce(with_substations_written(scheme)).sums(2)
    )


@pytest.mark.parametrize("seed", range(25))
def test_names_and_order_change_nothing(seed):
    scheme, rng = random_scheme(seed, 16), random.Random(seed)
    scheme["title"] = "Сеть"  # so that the substations are named in one alphabet throughout
    before = by_class(reldesk.calculate(project(scheme), order=2 + seed % 2))
    names = {}

    def renamed(name):
        return names.setdefault(name, f"Ж{rng.random()}")

    for item in scheme["elements"]:
        item["nodes"] = [renamed(node) for node in item["nodes"]]
        if item["kind"] != "load":
            item["id"] = renamed(item["id"])
    for cause in scheme.get("common_causes", []):
        cause["elements"] = [renamed(member) for member in reversed(cause["elements"])]
    rng.shuffle(scheme["elements"])
    assert_same(by_class(reldesk.calculate(project(scheme), order=2 + seed % 2)), before)


def parallel(count, **fields):
    blocks = [element(f"B{i}", "block", "a b", **fields) for i in range(count)]
    return [element("G", "source", "a"), *blocks, element("P", "load", "b", power_mw=10)]


def test_three_in_parallel_follow_the_closed_form():
    indices = reldesk.calculate(project(parallel(3, failure_rate=2, repair_h=30)), order=3).loads["P"]
    q = 2 * 30 / 8760
    assert (indices.frequency, indices.hours) == pytest.approx((3 * 2 * q**2, 8760 * q**3))


def test_derived_indices_and_damage():
    elements = parallel(1, failure_rate=0.5, repair_h=8, planned=[{"rate": 2, "duration_h": 6}])
    elements[-1] |= {"damage_per_mwh": 100, "damage_per_mw": 7, "peak_mw": 12, "customers": 3}
    elements.append(element("R", "load", "a", power_mw=1))
    result = reldesk.calculate(project(elements))
    load = result.loads["P"]
    assert (load.frequency, load.hours, load.mean_duration_h, load.mtbf_years) == pytest.approx((0.5, 4, 8, 2))
    assert (load.planned.frequency, load.planned.hours) == (2, 12)
    assert (load.availability, load.reliability(3)) == pytest.approx((1 - 4 / 8760, math.exp(-1.5)))
    assert load.reliability(load.design_time_years) == pytest.approx(0.9)
    assert (load.energy_mwh, load.damage) == pytest.approx((40, 4000 + 7 * 12 * 0.5))
    assert (result.system.saifi, result.system.saidi, result.system.caidi) == pytest.approx((0.375, 3, 8))


def test_unavailability_alone_leaves_the_frequency_unknown():
    indices = reldesk.calculate(project(parallel(2, unavailability=0.01))).loads["P"]
    assert indices.frequency is None
    assert indices.long.hours == pytest.approx(8760e-4)


def test_a_chain_of_ten_thousand_needs_no_recursion():
    chain = [element(f"B{i}", "block", f"n{i} n{i + 1}", failure_rate=0.001, repair_h=2) for i in range(10_000)]
    scheme = document([element("G", "source", "n0"), *chain, element("P", "load", "n10000")])
    assert reldesk.calculate(project(scheme)).loads["P"].frequency == pytest.approx(10)


def test_progress_rises_and_can_cancel():
    shares = []
    reldesk.calculate(project(district(2)), progress=shares.append)
    assert shares == sorted(shares) and shares[0] >= 0 and 0.5 < shares[-1] <= 1

    def stop(share):
        if share > 0.1:
            raise reldesk.Cancelled

    with pytest.raises(reldesk.Cancelled):
        reldesk.calculate(project(district(2)), order=3, progress=stop)
