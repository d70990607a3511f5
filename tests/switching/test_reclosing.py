import pytest

import reldesk
from reldesk.switching.checks import sound_network
from reldesk.switching.story import Story
from tests.methods.test_montecarlo import misses
from tests.support.brute_force import BruteForce
from tests.support.places import CASES
from tests.support.schemes import element, project, random_scheme, with_random_reclosing
from tests.switching.test_repair_switching import assert_equals_brute_force

HEAD_STUCK = reldesk.load(CASES / "qr-head-breaker-stuck.reldesk")


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_the_short_circuiter_calls_on_the_head_breaker(method):
    result = reldesk.calculate(HEAD_STUCK, method).as_json()
    for label in ("P0", "P2"):
        assert result["loads"][label]["short"]["frequency"] == pytest.approx(0.1 * 0.05)
        assert result["loads"][label]["frequency"] == pytest.approx(0.1 * 0.05)
    assert [result["loads"][label]["momentary"]["frequency"] for label in ("P0", "P1", "P2")] == [0, 0, 0.1]
    assert result["system"]["maifi"] == pytest.approx(0.1 / 3)


def test_the_simulation_does_so_too():
    load = reldesk.calculate(HEAD_STUCK, "montecarlo", years=400_000).loads["P2"]
    assert load.short.frequency == pytest.approx(0.005, rel=0.06)
    assert load.momentary.frequency == pytest.approx(0.1 * 0.95, rel=0.02)


def test_the_state_analysis_does_not_claim_to_know_the_momentary_frequency():
    assert reldesk.calculate(HEAD_STUCK, "states").loads["P2"].momentary.frequency is None


def feeder(*, recloses):
    return project(
        [
            element("G", "source", "a"),
            element("Q", "breaker", "a b", recloses=recloses),
            element("W", "line", "b c", transient_rate_per_km=0.1, length_km=20),
            element("FU", "fuse", "c d"),
            element("P", "load", "d", power_mw=10, momentary_damage_per_mw=3),
        ]
    )


@pytest.mark.parametrize(("method", "within"), [("logic", 1e-9), ("analytical", 1e-9), ("montecarlo", 0.03)])
def test_reclosing_turns_a_short_interruption_into_a_momentary_one(method, within):
    without, with_it = (reldesk.calculate(feeder(recloses=one), method).loads["P"] for one in (False, True))
    assert (without.frequency, without.hours, without.momentary.frequency) == pytest.approx((2, 1, 0), rel=within)
    assert (with_it.frequency, with_it.momentary.frequency) == pytest.approx((0, 2), rel=within)
    assert with_it.damage == with_it.damage_momentary == pytest.approx(2 * 10 * 3, rel=within)


@pytest.mark.parametrize("method", ["logic", "analytical"])
def test_a_short_circuiter_that_fails_to_close_is_a_stuck_sectionalizer(method):
    made = project(
        [
            element("G", "source", "a"),
            element("Q", "breaker", "a b"),
            element("QR", "sectionalizer", "b c"),
            element("QK", "short_circuiter", "c", close_failure_probability=0.02),
            element("T", "transformer", "c d", failure_rate=0.1, repair_h=50),
            element("P1", "load", "d"),
            element("P2", "load", "b"),
        ]
    )
    assert reldesk.calculate(made, method).loads["P2"].short.frequency == pytest.approx(0.1 * 0.02)


@pytest.mark.parametrize(
    ("order", "seed"), [(1 + s % 2, s) for s in range(60)] + [(2, 1273), (2, 1658)] + [(3, s) for s in range(80, 95)]
)
def test_a_random_scheme_equals_brute_force(order, seed):
    scheme = with_random_reclosing(random_scheme(seed, 14 - 3 * order, 0.6), seed)
    assert_equals_brute_force(scheme, order)

    expected = BruteForce(scheme).momentary()
    first = reldesk.calculate(project(scheme), order=1).loads
    for label, indices in reldesk.calculate(project(scheme), "analytical").loads.items():
        assert first[label].momentary.frequency == pytest.approx(expected[label])
        assert indices.momentary.frequency == pytest.approx(expected[label])
        assert indices.short.hours == pytest.approx(first[label].short.hours)


@pytest.mark.parametrize("seed", range(8))
def test_the_simulation_comes_close_on_random_schemes(seed):
    scheme = with_random_reclosing(random_scheme(seed), seed)
    scheme["settings"] |= {"switching_h": 0.01}
    for one in scheme["elements"]:
        one.pop("switching_h", None)
    made = project(scheme)
    assert max(misses(made, 5_000, seed), default=0) < 0.08

    logic = reldesk.calculate(made).loads
    for label, simulated in reldesk.calculate(made, "montecarlo", years=5_000).loads.items():
        assert simulated.momentary.frequency == pytest.approx(logic[label].momentary.frequency, rel=0.12, abs=0.03)


def test_the_story_of_a_sectionalizer():
    story = Story(sound_network(HEAD_STUCK), "T1")
    protection, automation, _, repair = story.scenes()
    assert story.can_stick == ("Q", "QR")
    assert (protection.opened, protection.dark_loads) == (("Q",), ("P1", "P2"))
    assert (automation.opened, automation.dark_loads) == (("QR",), ("P1",))
    assert "Reclosed: Q." in automation.text
    assert "Momentary interruption: P2." in repair.text
    assert Story(sound_network(HEAD_STUCK), "T1", "Q").scenes()[1].dark_loads == ("P0", "P1", "P2")


@pytest.mark.parametrize(
    ("recloses", "outcome"), [(True, "Momentary interruption: P."), (False, "Short interruption: P.")]
)
def test_the_story_of_a_transient_fault(recloses, outcome):
    assert outcome in Story(sound_network(feeder(recloses=recloses)), "W", is_transient=True).scenes()[-1].text
