import pytest

import reldesk
from reldesk.methods.structure.bounds import Bounds
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.support.brute_force import BruteForce
from tests.support.places import CASES, RING
from tests.support.schemes import element, project, random_scheme


def codes(result):
    return [remark.code for remark in result.remarks]


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_three_lines_in_parallel_have_their_interruptions(method):
    indices = reldesk.calculate(reldesk.load(CASES / "three-lines.reldesk"), method).loads["P"]
    assert indices.frequency == pytest.approx(2.87e-3, rel=0.002)
    assert indices.availability < 1


@pytest.mark.parametrize("method", ["logic", "analytical"])
@pytest.mark.parametrize("count", [3, 4, 5])
@pytest.mark.parametrize("series_rate", [0, 1e-9])
def test_a_rare_cut_set_of_low_order_does_not_hide_the_others(method, count, series_rate):
    blocks = [element(f"B{n}", "block", "a b", failure_rate=2, repair_h=100) for n in range(count)]
    bus = element("K", "bus", "b", failure_rate=series_rate, repair_h=1)
    result = reldesk.calculate(project([element("G", "source", "a"), *blocks, bus, element("P", "load", "b")]), method)
    q = 2 * 100 / 8760
    assert result.loads["P"].frequency == pytest.approx(count * 2 * q ** (count - 1) + series_rate)
    assert method != "logic" or codes(result) == ["deepened"]


def test_four_lines_with_planned_work_agree_between_the_methods():
    line = {"failure_rate": 20, "repair_h": 30, "planned": [{"rate": 2, "duration_h": 100}]}
    blocks = [element(f"B{n}", "block", "a b", **line) for n in range(4)]
    made = project([element("G", "source", "a"), *blocks, element("P", "load", "b")])
    logic, by_hand = (reldesk.calculate(made, method).loads["P"] for method in ("logic", "analytical"))
    assert (by_hand.frequency, by_hand.hours) == pytest.approx((logic.frequency, logic.hours))
    # The sums take q = ωT/8760, which is 7 % above the true share for each of the three lines that are out.
    simulated = reldesk.calculate(made, "montecarlo", years=1_500).loads["P"]
    assert simulated.frequency == pytest.approx(logic.frequency / 1.07**4, rel=0.3)


def test_a_criterion_on_three_separate_loads_is_never_put_at_zero():
    feeders = [element(f"B{n}", "block", f"a b{n}", failure_rate=1, repair_h=87.6) for n in range(3)]
    loads = [element(f"P{n}", "load", f"b{n}") for n in range(3)]
    criteria = [{"id": "all", "loads": ["P0", "P1", "P2"], "lost": 3}]
    made = project(
        {
            "format": "reldesk",
            "version": 1,
            "elements": [element("G", "source", "a"), *feeders, *loads],
            "criteria": criteria,
        }
    )
    assert reldesk.calculate(made).criteria["all"].frequency == pytest.approx(3 * 0.01**2)


def test_order_1_says_what_it_leaves_out_and_order_2_has_nothing_to_say():
    ring = reldesk.load(RING)
    assert codes(reldesk.calculate(ring, order=1)) == ["truncated"]
    assert codes(reldesk.calculate(ring)) == []


@pytest.mark.parametrize("seed", range(500, 530))
def test_the_bound_holds_and_little_is_left_out(seed):
    scheme = random_scheme(seed, 6, 0.5)
    expected = BruteForce(scheme).sums(3)
    bounds = Bounds(Events(Network(project(scheme)))).exposures
    for label, indices in reldesk.calculate(project(scheme), substations=False).targets.items():
        pairs, triples = (sum(expected[label, code][0] for code in own) for own in (("RR", "RP"), ("RRR", "RRP")))
        for order, rate in ((2, pairs), (3, triples)):
            assert rate <= (bounds[label].most_rate(order) if rate else 0) * (1 + 1e-9)
        assert indices.long.frequency >= 0.94 * (expected[label, "R"][0] + pairs + triples)
