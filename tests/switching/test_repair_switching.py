import json
import math

import pytest

import reldesk
from reldesk.model import storage
from reldesk.model.project import Switching
from reldesk.planning.templates import District, district
from reldesk.switching.checks import sound_network
from reldesk.switching.proposals import proposed_switching, with_proposed_switching
from reldesk.switching.story import Story
from tests.methods.test_logic_sums import assert_same, by_class
from tests.methods.test_montecarlo import misses
from tests.support import schemes
from tests.support.brute_force import BruteForce
from tests.support.places import CASES
from tests.support.schemes import project, random_scheme, with_random_switching, with_random_transfer_times


def case(name):
    return reldesk.load(CASES / f"{name}.reldesk")


def assert_equals_brute_force(scheme, order):
    found = by_class(reldesk.calculate(project(scheme), order=order, deepen=False))
    written = {item["id"] for item in scheme["elements"] + scheme.get("criteria", [])}
    assert_same({key: found[key] for key in found if key[0] in written}, BruteForce(scheme).sums(order))


def without_lists(made):
    document = json.loads(storage.dumps(made))
    for element in document["elements"]:
        element.pop("while_out", None)
    return project(document)


@pytest.mark.parametrize("method", ["logic", "analytical", "montecarlo"])
@pytest.mark.parametrize(("name", "load"), [("bypass", "P"), ("busbar-transfer", "P"), ("bypass-no-breaker", "P1")])
def test_the_switching_spares_the_load(name, load, method):
    assert reldesk.calculate(case(name), method).loads[load].frequency == 0


def test_a_busbar_s_circuits_move_only_if_that_is_listed():
    assert reldesk.calculate(without_lists(case("busbar-transfer"))).loads["P"].frequency == pytest.approx(0.05)


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_a_load_waits_for_its_tie(method):
    assert reldesk.calculate(case("tie-time"), method).loads["P"].hours == pytest.approx(2)


def test_in_the_simulation_a_quick_repair_ends_the_wait():
    """The mean of the lesser of 2 h and an exponential repair of 10 h."""
    hours = reldesk.calculate(case("tie-time"), "montecarlo").loads["P"].hours
    assert hours == pytest.approx(10 * (1 - math.exp(-2 / 10)), rel=0.03)


@pytest.mark.parametrize(("order", "seed"), [(2, seed) for seed in range(300, 350)] + [(3, s) for s in range(20)])
def test_listed_switching_equals_brute_force(order, seed):
    scheme = with_random_switching(random_scheme(seed, 12 - 2 * order, 0.6), seed)
    assert_equals_brute_force(scheme, order)


@pytest.mark.parametrize("seed", range(400, 480))
def test_transfer_times_equal_brute_force(seed):
    scheme = with_random_transfer_times(random_scheme(seed, 8, 0.8), seed)
    assert_equals_brute_force(scheme, 1)


@pytest.mark.parametrize("scheme", ["5N", "12", "13"])
def test_the_simulation_agrees_on_the_standard_schemes(scheme):
    made = with_proposed_switching(district(District("ring", scheme, size=1)))
    assert any(element.while_out for element in made.elements)
    assert max(misses(made, 20_000, 1)) < 0.06


def test_a_bridge_s_cross_link_keeps_the_transit():
    proposed = proposed_switching(project(schemes.district(2)))
    assert proposed["QB0"] == proposed["QW01"] == Switching(close=("QSR0",))
    assert "QK0" not in proposed
    assert "QSW01" not in proposed, "its repair zone holds an end of the cross-link"


@pytest.mark.parametrize("network", ["tapped", "double-radial"])
@pytest.mark.parametrize("scheme", ["5N", "bridge-QR"])
def test_a_bridge_with_no_transit_keeps_its_cross_link_open(network, scheme):
    assert proposed_switching(district(District(network, scheme, size=2))) == {}


@pytest.mark.parametrize("network", ["ring", "double-radial"])
def test_the_bypass_breaker_stands_in_for_each_bay_s_breaker_and_no_disconnector(network):
    made = district(District(network, "12", size=1))
    kinds = {element.id: element.kind for element in made.elements}
    proposed = proposed_switching(made)
    assert [kinds[label] for label in proposed] == ["breaker"] * 4
    for switching in proposed.values():
        assert sorted(kinds[label] for label in switching.close)[:2] == ["breaker", "disconnector"]


@pytest.mark.parametrize("scheme", ["two-blocks-QR", "bridge-QR", "4N", "5N", "5AN", "6", "12", "13"])
def test_the_proposed_switching_itself_puts_no_load_in_the_dark(scheme):
    document = json.loads(storage.dumps(with_proposed_switching(district(District("ring", scheme, size=2)))))
    brute = BruteForce(document)
    for label in brute.elements:
        out = frozenset([label])
        listed = brute.listed_switching(out)
        before = brute.lost(out, brute.repair_zone(out), frozenset())
        assert brute.lost(out | listed.opened, brute.repair_zone(out), listed.closed) <= before


def test_the_story_tells_the_listed_switching():
    made = case("busbar-transfer")
    element = next(element for element in made.elements if element.while_out)
    switching = Story(sound_network(made), element.id).scenes()[2]
    assert set(element.while_out.close) <= set(switching.closed)
    assert set(element.while_out.open) <= set(switching.opened)


def test_the_story_tells_the_tie_s_time():
    made = case("tie-time")
    failing = next(element for element in made.elements if element.failure_rate)
    assert "takes 2 h" in Story(sound_network(made), failing.id).scenes()[2].text


def test_closing_a_listed_switch_again_does_not_wait_for_a_slow_tie_elsewhere():
    """While X is worked on, Q1 is open. W2 then fails, and the staff close Q1 in the switching time."""
    element = schemes.element
    work = {"planned": [{"rate": 1, "duration_h": 10}], "while_out": {"open": ["Q1"]}}
    elements = [
        *(element(f"G{number}", "source", f"g{number}") for number in (1, 2, 3)),
        element("Q1", "breaker", "g1 k"),
        element("W2", "line", "g2 w", failure_rate=2, repair_h=20, switching_h=0.5),
        element("Q2", "breaker", "w k"),
        element("P", "load", "k"),
        element("X", "line", "g3 x", **work),
        element("QX", "breaker", "x g2", normally_open=True, transfer_h=3),
    ]
    during_work = reldesk.calculate(project(elements)).loads["P"].classes["SP"]
    assert during_work.frequency == pytest.approx(2 * 10 / 8760)
    assert during_work.hours / during_work.frequency == pytest.approx(1 / (1 / 0.5 + 1 / 10))
