import pytest
from msgspec.structs import replace

import reldesk
from tests.support.places import CASES
from tests.support.schemes import element, project


def named(problems):
    return [(problem.code, problem.element) for problem in problems]


def test_an_unavailability_that_contradicts_the_rate():
    assert named(reldesk.check(reldesk.load(CASES / "for-mismatch.reldesk"))) == [("contradiction", "G")]


@pytest.mark.parametrize("method", ["logic", "analytical", "montecarlo"])
def test_a_generator_too_small_for_its_load(method):
    result = reldesk.calculate(reldesk.load(CASES / "small-generator.reldesk"), method, years=100)
    assert ("small-source", "DG") in named(result.remarks)


def test_a_source_behind_a_one_way_transformer():
    made = reldesk.load(CASES / "3w-backfeed-default.reldesk")
    assert named(reldesk.check(made)) == [("blocked-source", "T")]

    def with_one_way(value):
        return replace(made, elements=tuple(replace(e, one_way=value) if e.id == "T" else e for e in made.elements))

    assert reldesk.check(with_one_way(True)) == reldesk.check(with_one_way(False)) == []
    assert reldesk.calculate(with_one_way(False)).loads["PL"].frequency == pytest.approx(0.02, rel=0.01)


@pytest.mark.parametrize(
    ("line", "load", "expected"),
    [
        ({}, {}, []),
        ({"unavailability": 10 / 8770}, {}, []),
        ({"unavailability": 0.002}, {}, [("contradiction", "W")]),
        ({"repair_h": 2000}, {}, [("suspicious", "W")]),
        ({"planned": [{"rate": 100, "duration_h": 20}]}, {}, [("suspicious", "W")]),
        ({"failure_rate_per_km": 1.3, "length_km": 2}, {}, [("suspicious", "W")]),
        ({}, {"peak_mw": 9}, [("contradiction", "P")]),
        ({}, {"minimum_mw": 11}, [("contradiction", "P")]),
        ({}, {"minimum_mw": 11, "peak_mw": 12}, []),
        ({}, {"damage_per_mw": 1, "damage_by_duration": [{"duration_h": 1, "per_mw": 2}]}, [("contradiction", "P")]),
    ],
)
def test_doubtful_figures_name_their_element(line, load, expected):
    elements = [
        element("G", "source", "a"),
        element("Q", "breaker", "a b", failure_rate=0),
        element("W", "line", "b c", **{"failure_rate": 1, "repair_h": 10} | line),
        element("P", "load", "c", power_mw=10, **load),
    ]
    assert named(reldesk.check(project(elements))) == expected
