"""The formulas of overlaps, bounds, indices and damage, each against a closed form."""

import math

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.methods.analytical.equipment import Equipment, items_of
from reldesk.methods.damage import Interruptions, Levels, Shortfall, damage_of, is_priced, lacks_damage_rate
from reldesk.methods.structure.bounds import Bounds, Exposure
from reldesk.methods.study import Study
from reldesk.model.project import Element, SuddenDamage
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.support.schemes import document, element, project

by_cut_sets = pytest.mark.parametrize("method", ["logic", "analytical"])
by_overlap = pytest.mark.parametrize("law", ["mean", "exponential"])


def scheme(*elements, load=None, **rest):
    fed = element("P", "load", "k", **{"power_mw": 10} | (load or {}))
    return project(document([element("G", "source", "s"), *elements, fed], **rest))


def block(label, nodes="s k", rate=None, repair_h=None, works=()):
    planned = [{"rate": often, "duration_h": hours} for often, hours in works]
    return element(label, "block", nodes, failure_rate=rate, repair_h=repair_h, planned=planned)


def within(repair_h, work_h, law):
    return repair_h * work_h / (repair_h + work_h) if law == "mean" else repair_h * (1 - math.exp(-work_h / repair_h))


@by_cut_sets
@by_overlap
def test_two_repairs_during_planned_work(method, law):
    blocks = [block("A", rate=2, repair_h=30), block("B", rate=3, repair_h=20), block("C", works=[(4, 50)])]
    own = reldesk.calculate(scheme(*blocks, settings={"planned_overlap": law}), method, 3).loads["P"]
    frequency = 2 * 3 * 4 * 50 * (within(30, 50, law) + within(20, 50, law)) / 8760**2
    assert own.long.frequency == pytest.approx(frequency)
    assert own.long.hours == pytest.approx(frequency * within(12, 50, law))


@by_cut_sets
@by_overlap
def test_a_repair_during_unlike_works_takes_each_at_its_own_duration(method, law):
    blocks = [block("A", rate=2, repair_h=70), block("B", works=[(3, 4), (0.2, 300)])]
    own = reldesk.calculate(scheme(*blocks, settings={"planned_overlap": law}), method).loads["P"]
    assert own.long.frequency == pytest.approx(2 * (12 + 60) / 8760)
    assert own.long.hours == pytest.approx(2 * (12 * within(70, 4, law) + 60 * within(70, 300, law)) / 8760)


def standby(*lines, **rest):
    breakers = [element("Q1", "breaker", "s a"), element("Q2", "breaker", "b k")]
    return scheme(*breakers, *lines, element("Q", "breaker", "s k", normally_open=True), **rest)


@by_cut_sets
@pytest.mark.parametrize("switching_h", [0.5, 2])
def test_short_hours_are_each_fault_s_rate_times_its_switching(method, switching_h):
    first = element("W1", "line", "a m", failure_rate=2, repair_h=10)
    second = element("W2", "line", "m b", failure_rate=3, repair_h=10, switching_h=switching_h)
    own = reldesk.calculate(standby(first, second), method).loads["P"]
    assert (own.short.frequency, own.short.hours) == pytest.approx((5, 2 * 0.5 + 3 * switching_h))


@pytest.mark.parametrize("switching_h", [0.5, 2])
def test_the_short_hours_of_repair_modes_are_weighted_by_their_time(switching_h):
    """For a tenth of the time W2 is out, P is fed through the tie, and no line's fault reaches it."""
    first = element("W1", "line", "a m", failure_rate=2, repair_h=10, switching_h=switching_h)
    second = element("W2", "line", "m b", planned=[{"rate": 1, "duration_h": 876}])
    third = element("W3", "line", "m x", failure_rate=3, repair_h=10)
    own = reldesk.calculate(standby(first, second, third, repair_modes=["W2"]), "analytical").loads["P"]
    assert (own.short.frequency, own.short.hours) == pytest.approx((0.9 * 5, 0.9 * (2 * switching_h + 3 * 0.5)))


def test_a_fault_with_an_unknown_rate_is_taken_whole():
    line = element("W", "line", "a b", unavailability=0.001)
    (only,) = Study(standby(line), silent).analysis("P").short.chains[0].blocks
    assert [faults.part for faults in only.faults] == [1]


def test_the_derivation_s_totals_and_the_indices():
    levels = [{"share": 1.2, "probability": 0.25}, {"share": 0.4, "probability": 0.75}]
    prices = {"damage_per_mwh": 2, "damage_per_mw": 5}
    made = standby(
        element("W", "line", "a b", failure_rate=3, repair_h=10), settings={"load_levels": levels}, load=prices
    )
    source, *others = made.elements
    made = replace(made, elements=(replace(source, failure_rate=1, repair_h=20), *others))
    hours = 3 * 0.5 + 20
    expected = [hours / 8760, 1 - hours / 8760, hours / 4, 1 / 4, -math.log(0.9) / 4, math.exp(-4)]
    expected += [6 * hours, 2 * 6 * hours + 5 * 12 * 4]

    totals = Study(made, silent).analysis("P").totals
    assert [figure.value for figure in totals[2:]] == pytest.approx(expected, rel=1e-3)
    own = reldesk.calculate(made, order=1).loads["P"]
    found = [own.downtime_coefficient, own.availability, own.mean_duration_h, own.mtbf_years, own.design_time_years]
    assert [*found, own.reliability(), own.energy_mwh, own.damage] == pytest.approx(expected)
    assert own.reliability(0.5) == pytest.approx(math.exp(-2))


def test_the_system_s_indices_are_means_over_customers():
    near = element("R", "load", "m", power_mw=1, damage_per_mwh=3)
    made = scheme(block("A", "s m", 1, 10), block("B", "m k", 2, 20), near, load={"customers": 3, "damage_per_mwh": 1})
    system = reldesk.calculate(made).system
    assert (system.saifi, system.saidi, system.caidi) == pytest.approx((10 / 4, 160 / 4, 16))
    assert (system.asai, system.eens_mwh, system.damage) == pytest.approx((1 - 40 / 8760, 510, 530))


def test_the_bound_of_a_loop_sums_its_outages_and_no_others():
    loop = [block("A", "s m", 2, 30, [(1, 40)]), block("B", "s m", 3, 20, [(2, 10)])]
    found = Bounds(Events(Network(scheme(*loop, block("C", "m k", 7, 7))))).exposures["P"]
    assert found == pytest.approx((5, 120 / 8760, 60 / 8760))


@pytest.mark.parametrize(
    ("order", "rate"), [(2, 5 * (0.1 + 0.3)), (3, 5 * (0.01 / 2 + 0.03)), (4, 5 * (0.001 / 6 + 0.003 / 2))]
)
def test_the_bound_takes_every_combination(order, rate):
    assert Exposure(5, 0.1, 0.3).most_rate(order) == pytest.approx(rate)


def load(**fields):
    return Element("P", "load", ("k",), power_mw=10, **fields)


def test_cuts_into_the_minimum_cost_what_an_interruption_of_mean_length_does():
    points = (SuddenDamage(1, 2), SuddenDamage(11, 22))
    priced = load(minimum_mw=3, damage_per_mwh=2, damage_by_duration=points, damage_exponent=2)
    found = damage_of(priced, Levels(0.5, 1), Interruptions(2, 12, {}), 7, Shortfall(100, 3, 40))
    assert found == pytest.approx((2 * (5 * 12 + 40), (2 + 3) * 12 * 3**2, 2 * 5 * 7))


def test_a_standby_generator_shortens_interruptions_and_covers_planned_work():
    priced = load(damage_per_mwh=2, standby_start_h=0.5)
    found = damage_of(priced, Levels(1, 1), Interruptions(3, 12, {}), 7, Shortfall())
    assert found == pytest.approx((2 * 10 * 3 * 0.5, 0, 0))


@pytest.mark.parametrize(
    "price", ["damage_per_mwh", "damage_per_mw", "momentary_damage_per_mw", "planned_damage_per_mwh"]
)
def test_any_one_price_makes_a_load_priced(price):
    assert is_priced(load(**{price: 1}))
    assert not lacks_damage_rate(scheme(block("A"), load={price: 1}))
    assert lacks_damage_rate(scheme(block("A")))


def test_the_bounds_of_loops_in_series_add_up():
    first = [block("A", "s m", 2, 30, [(1, 40)]), block("B", "s m")]
    second = [block("C", "n k", 3, 20, [(2, 10)]), block("D", "n k")]
    found = Bounds(Events(Network(scheme(*first, block("E", "m n"), *second)))).exposures["P"]
    assert found == pytest.approx((5, 120 / 8760, 60 / 8760))


@by_cut_sets
@pytest.mark.parametrize(("failing", "worked"), ["AB", "BA"])
def test_unlike_repairs_during_planned_work(method, failing, worked):
    chain = [block(f"{failing}1", "s m", 2, 19), block(f"{failing}2", "m k", 3, 21)]
    own = reldesk.calculate(scheme(*chain, block(worked, works=[(4, 50)])), method).loads["P"]
    assert own.long.frequency == pytest.approx(5 * 200 / 8760)
    hours = (2 * within(19, 50, "mean") + 3 * within(21, 50, "mean")) * 200 / 8760
    assert own.long.hours == pytest.approx(hours, rel=0.005)


@by_cut_sets
def test_a_slow_tie_sets_the_hours_and_a_generator_cuts_them_for_the_damage(method):
    elements = [
        element("Q1", "breaker", "s a"),
        element("W", "line", "a b", failure_rate=3, repair_h=10),
        element("Q2", "breaker", "b k"),
        element("Q", "breaker", "s k", normally_open=True, transfer_h=2),
    ]
    own = reldesk.calculate(scheme(*elements, load={"damage_per_mwh": 1, "standby_start_h": 1.5}), method).loads["P"]
    assert (own.hours, own.damage) == pytest.approx((3 * 2, 10 * 3 * 1.5))


@by_cut_sets
def test_each_stuck_breaker_counts_with_its_own_probability(method):
    feeders = []
    for number, chance in enumerate([0.01, 0.04]):
        feeders.append(element(f"Q{number}", "breaker", f"k a{number}", stuck_probability=chance))
        feeders.append(element(f"W{number}", "line", f"a{number} b{number}", failure_rate=3, repair_h=10))
    own = reldesk.calculate(scheme(block("A"), *feeders), method, 1).loads["P"]
    assert own.short.frequency == pytest.approx(3 * (0.01 + 0.04))


def test_a_deficit_adds_its_energy():
    assert reldesk.calculate(scheme(block("A") | {"capacity_mw": 9}), "states").loads["P"].energy_mwh == pytest.approx(
        8760
    )


def test_each_planned_work_of_a_device_has_its_own_symbol():
    made = scheme(block("A", rate=1, repair_h=5, works=[(3, 4), (0.2, 300)]))
    equipment = Equipment([made])
    (item,) = (item for item in items_of(made) if item.id == "A")
    assert len({str(work.rate.symbol) for work in equipment.type_of(item).works}) == 2


def test_exposures_add_figure_by_figure():
    assert Exposure(1, 2, 3).plus(Exposure(10, 20, 30)) == (11, 22, 33)


@pytest.mark.parametrize("is_first", [True, False])
def test_a_chain_with_planned_work_alone_may_stand_on_either_side_of_a_stage(is_first):
    labels = "AB" if is_first else "BA"
    blocks = [block(labels[0], works=[(4, 50)]), block(labels[1], rate=2, repair_h=10)]
    long = Study(scheme(*sorted(blocks, key=lambda own: own["id"])), silent).analysis("P").long
    (stage,) = long.normal.stages
    assert (stage.rate.value, long.normal.cuts[0].rate.value) == pytest.approx((2 * 200 / 8760, 2 * 200 / 8760))
