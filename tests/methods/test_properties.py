"""What must hold for any scheme, in every method."""

import copy
import random

import numpy as np
import pytest

import reldesk
from reldesk.methods.calculation import METHODS
from tests.support.schemes import project, random_scheme, with_random_reclosing, with_random_switching

BY_FORMULAS = ("logic", "analytical", "states")
YEARS = 300


def scheme_of(seed, size=6):
    rng = random.Random(seed)
    scheme = with_random_reclosing(with_random_switching(random_scheme(seed, size), seed), seed)
    for own in scheme["elements"]:
        if own["kind"] == "load":
            own |= {"category": rng.randint(1, 3), "damage_per_mwh": 2, "damage_per_mw": 3}
        elif own["kind"] in ("source", "line", "transformer", "block") and rng.random() < 0.6:
            own["capacity_mw"] = rng.randint(5, 40)
    return scheme


def calculated(scheme, method, order=2, years=YEARS):
    return reldesk.calculate(project(scheme), method, order, years=years, substations=False)


def figures(own):
    parts = [own.short, own.long, own.planned]
    found = [figure for part in parts for figure in (part.frequency, part.hours)]
    return np.array([*found, own.momentary.frequency, own.energy_mwh, own.damage], float)


def renamed(value, names):
    if isinstance(value, dict):
        return {key: renamed(own, names) for key, own in value.items()}
    if isinstance(value, list):
        return [renamed(own, names) for own in value]
    return names.get(value, value)


def redrawn(scheme, seed):
    """Other labels and nodes, another order, turned symbols, and the ends swapped where they are alike."""
    rng = random.Random(seed)
    old = sorted({name for own in scheme["elements"] for name in (own["id"], *own["nodes"])})
    names = {name: f"z{number}" for name, number in zip(old, rng.sample(range(1000), len(old)), strict=True)}
    other = renamed(scheme, names)
    rng.shuffle(other["elements"])
    for own in other["elements"]:
        if own["kind"] not in ("transformer", "sectionalizer"):
            rng.shuffle(own["nodes"])
    return other, names


@pytest.mark.parametrize("method", BY_FORMULAS)
@pytest.mark.parametrize("seed", range(8))
def test_order_names_and_direction_change_nothing(method, seed):
    scheme = scheme_of(seed)
    other, names = redrawn(scheme, seed)
    found = calculated(other, method).targets
    for label, own in calculated(scheme, method).targets.items():
        assert figures(found[names.get(label, label)]) == pytest.approx(figures(own), rel=1e-6, abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("seed", range(2))
def test_order_names_and_direction_change_the_simulation_only_by_chance(seed):
    scheme = scheme_of(seed)
    other, names = redrawn(scheme, seed)
    found = calculated(other, "montecarlo")
    result = calculated(scheme, "montecarlo")
    for label, own in result.loads.items():
        low, high = result.details[label]["intervals"]["total"]["frequency"]
        assert found.loads[names[label]].frequency == pytest.approx(own.frequency, abs=high - low)


@pytest.mark.parametrize("method", METHODS)
def test_turning_the_symbols_changes_nothing(method):
    scheme = scheme_of(3)
    turned = copy.deepcopy(scheme)
    for place, own in enumerate(turned["elements"]):
        own["at"] = {"x": 20 * place, "y": 0, "turn": place % 4}
    assert calculated(turned, method).targets == calculated(scheme, method).targets


@pytest.mark.parametrize("method", BY_FORMULAS)
@pytest.mark.parametrize("seed", range(8))
def test_a_shorter_repair_never_adds_hours(method, seed):
    scheme = scheme_of(seed)
    quicker = copy.deepcopy(scheme)
    random.Random(seed).choice([own for own in quicker["elements"] if "repair_h" in own])["repair_h"] /= 3
    found = calculated(quicker, method).targets
    # A truncated sum gains a little as the states that it examines grow likelier.
    slack = 1.001 if method == "states" else 1 + 1e-9
    for label, own in calculated(scheme, method).targets.items():
        assert found[label].hours <= own.hours * slack


@pytest.mark.parametrize("seed", range(2))
def test_shorter_repairs_add_no_hours_in_the_simulation(seed):
    scheme = scheme_of(seed)
    quicker = copy.deepcopy(scheme)
    for own in quicker["elements"]:
        if "repair_h" in own:
            own["repair_h"] /= 3
    assert calculated(quicker, "montecarlo").system.saidi <= calculated(scheme, "montecarlo").system.saidi


@pytest.mark.parametrize("order", [2, "all"])
@pytest.mark.parametrize("seed", range(8))
def test_a_higher_capacity_never_adds_to_the_energy_not_supplied(order, seed):
    scheme = scheme_of(seed)
    stronger = copy.deepcopy(scheme)
    for own in [own for own in stronger["elements"] if "capacity_mw" in own][seed % 2 :: 2]:
        own["capacity_mw"] *= 1.5
    before = calculated(scheme, "states", order).system.eens_mwh
    assert calculated(stronger, "states", order).system.eens_mwh <= before * (1 + 1e-9)


@pytest.mark.parametrize(("method", "seed"), [(method, seed) for method in METHODS for seed in range(2)])
def test_scaling_loads_and_capacities_scales_the_energy_and_the_damage(method, seed):
    scheme = scheme_of(seed)
    larger = copy.deepcopy(scheme)
    for own in larger["elements"]:
        own |= {field: 7 * own[field] for field in ("power_mw", "capacity_mw") if field in own}
    found = calculated(larger, method, years=100).loads
    for label, own in calculated(scheme, method, years=100).loads.items():
        expected = figures(own) * [1, 1, 1, 1, 1, 1, 1, 7, 7]
        assert figures(found[label]) == pytest.approx(expected, rel=1e-6, abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("seed", range(12))
def test_with_rare_outages_and_no_capacities_the_formulas_agree_on_long_interruptions(seed):
    scheme = random_scheme(seed, 7)
    for own in (*scheme["elements"], *scheme.get("common_causes", ())):
        own.pop("health_index", None)
        if "failure_rate" in own:
            own["failure_rate"] /= 10
        for work in own.get("planned", ()):
            work["rate"] /= 10
    logic = calculated(scheme, "logic", 3).targets
    for method, share in (("analytical", 0.06), ("states", 0.01)):
        for label, own in calculated(scheme, method, 3).targets.items():
            expected = logic[label].long
            assert own.long.frequency == pytest.approx(expected.frequency, rel=share, abs=1e-10), method
            assert own.long.hours == pytest.approx(expected.hours, rel=share, abs=1e-10), method


@pytest.mark.parametrize("seed", range(3))
def test_the_simulation_agrees_with_the_logic_method_on_long_interruptions(seed):
    scheme = random_scheme(seed, 6)
    simulated = calculated(scheme, "montecarlo", years=1500)
    for label, own in calculated(scheme, "logic", 3).targets.items():
        low, high = simulated.details[label]["intervals"]["long"]["frequency"]
        assert simulated.targets[label].long.frequency == pytest.approx(own.long.frequency, abs=high - low)
