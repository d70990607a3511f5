import math

import pytest

import reldesk
from reldesk.methods.comparison import compare_methods, explanations
from reldesk.progress import silent
from tests.support.places import CASES
from tests.support.schemes import document, element, project, random_scheme


def one_line(settings=None, **line):
    line = element("W", "block", "a b", **{"failure_rate": 1, "repair_h": 8} | line)
    return project(document([element("G", "source", "a"), line, element("P", "load", "b")], settings=settings or {}))


def misses(made, years, seed):
    logic, simulated = (
        reldesk.calculate(made, order=3),
        reldesk.calculate(made, "montecarlo", years=years, seed=seed),
    )
    for label, own in logic.targets.items():
        for kind in ("short", "long", "planned"):
            for name, (low, high) in simulated.details[label]["intervals"][kind].items():
                value = getattr(getattr(own, kind), name)
                if value:
                    yield max(low - value, value - (math.inf if high is None else high), 0) / value


@pytest.mark.parametrize(
    "name", ["ring-110", "two-sources", "double-circuit", "two-routes", "two-blocks-transfer", "triangle"]
)
def test_intervals_cover_the_logic_method_on_the_reference_cases(name):
    """One interval in twenty misses by chance, and those of one run go together."""
    made = reldesk.load(CASES / f"{name}.reldesk")
    found = [
        miss
        for seed in range(5 if name == "ring-110" else 16)
        for miss in misses(made, 2_000 if name == "ring-110" else 5_000, seed)
    ]
    assert sum(map(bool, found)) <= 0.2 * len(found)


def test_on_the_ring_the_logic_method_counts_faults_during_other_outages_twice():
    found = compare_methods(reldesk.load(CASES / "ring-110.reldesk"), 2, 40_000, 1, silent)
    logic, (low, high) = (
        found.results["logic"].loads["PS1"],
        found.results["montecarlo"].details["PS1"]["intervals"]["short"]["frequency"],
    )
    assert logic.short.frequency - logic.long.frequency < low < high < logic.short.frequency
    assert "once, as long" in " ".join(explanations(found, "PS1"))


@pytest.mark.parametrize("seed", range(12))
def test_random_schemes_come_close_to_the_logic_method(seed):
    made = random_scheme(seed)
    made["settings"] |= {"switching_h": 0.01}
    for one in made["elements"]:
        one.pop("switching_h", None)
    assert max(misses(project(made), 10_000, seed), default=0) < 0.06


def test_the_intervals_hold_their_level():
    exact = 8760 / 8768
    intervals = (
        reldesk.calculate(one_line(), "montecarlo", years=500, seed=seed).details["P"]["intervals"]
        for seed in range(100)
    )
    assert 88 <= sum(low <= exact <= high for low, high in (own["long"]["frequency"] for own in intervals)) <= 99


def test_a_seed_repeats():
    runs = [
        reldesk.calculate(project(random_scheme(3)), "montecarlo", years=300, seed=seed).as_json() for seed in (5, 5, 6)
    ]
    assert runs[0] == runs[1] and runs[0]["loads"] != runs[2]["loads"]


@pytest.mark.parametrize("law", ["exponential", "lognormal", "fixed"])
@pytest.mark.parametrize("shape", [0.7, 1, 4])
def test_every_law_keeps_its_mean(law, shape):
    own = reldesk.calculate(one_line({"repair_law": law}, weibull_shape=shape), "montecarlo", years=60_000).loads["P"]
    assert (own.frequency, own.mean_duration_h) == pytest.approx((1, 8), rel=0.02)


def test_yearly_hours_follow_poisson_s_law_and_wear_makes_them_regular():
    def shares(**line):
        found = reldesk.calculate(one_line({"repair_law": "fixed"}, **line), "montecarlo", years=50_000, details=True)
        return found.details["P"]["yearly_hours"]["probability"]

    assert [shares()[place] for place in (0, 5, 6)] == pytest.approx([1 / math.e, 1 / math.e, 0.5 / math.e], abs=0.008)
    assert shares(weibull_shape=8)[0] < 0.08


def test_an_unavailability_alone_is_refused_by_name():
    with pytest.raises(reldesk.ProjectError, match="W: repair_h"):
        reldesk.calculate(one_line(failure_rate=None, repair_h=None, unavailability=0.01), "montecarlo")
