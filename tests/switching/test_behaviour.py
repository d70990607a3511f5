"""Each device's behaviour, on a scheme small enough to reason about."""

import pytest

import reldesk
from tests.support.schemes import document, element, project

FAILS = {"failure_rate": 0.1, "repair_h": 10}


def rates(elements, order=1, **rest):
    result = reldesk.calculate(
        project(document([element("G", "source", "g"), *elements], **rest)), order=order, substations=False
    )
    return {
        label: {code: pytest.approx(part.frequency) for code, part in indices.classes.items()}
        for label, indices in result.targets.items()
    }


def two_feeders(kind, nodes="g a", **fields):
    return [
        element("Q", kind, nodes, **fields),
        element("W", "line", "a b", **FAILS),
        element("own", "load", "b"),
        element("other", "load", "g"),
    ]


@pytest.mark.parametrize(
    ("feeders", "other"),
    [
        (two_feeders("breaker"), {}),
        (two_feeders("disconnector"), {"S": 0.1}),
        (two_feeders("line"), {"R": 0.1}),
        (two_feeders("sectionalizer"), {}),
        (two_feeders("sectionalizer", "a g"), {"S": 0.1}),
        (two_feeders("breaker", stuck_probability=0.02), {"SQ": 0.002}),
        (two_feeders("breaker", stuck_probability=0.02, unsuccessful_reclosing_share=0.5), {"SQ": 0.003}),
    ],
)
def test_what_a_fault_does_to_the_neighbour(feeders, other):
    assert rates(feeders) == {"own": {"R": 0.1}, "other": other}


@pytest.mark.parametrize(
    ("tie", "expected"),
    [
        ({}, {"S": 0.1}),
        ({"auto_close": True}, {}),
        ({"auto_close": True, "close_failure_probability": 0.05}, {"SA": 0.005}),
    ],
)
def test_a_tie_restores_supply(tie, expected):
    main = element("B", "block", "g a", **FAILS)
    assert rates([main, element("Q", "breaker", "g a", normally_open=True, **tie), element("P", "load", "a")]) == {
        "P": expected
    }


@pytest.mark.parametrize(
    ("fields", "frequency"),
    [
        ({}, 0.1),
        ({"short_circuit_share": 0.3}, 0.03),
        ({"one_sided_share": 0.6}, 0.07),
        ({"operation_failure_probability": 0.005, "operations_per_year": 10}, 0.15),
    ],
)
def test_a_failed_open_breaker_kills_its_sides(fields, frequency):
    tie = element("Q", "breaker", "g a", normally_open=True, **FAILS, **fields)
    assert rates([tie, element("H", "source", "a"), element("P", "load", "a")]) == {"P": {"S": frequency}}


def test_a_three_winding_transformer_feeds_only_downwards():
    elements = [
        element("B", "block", "g a", **FAILS),
        element("T", "transformer", "a b c"),
        element("H", "source", "b"),
        element("middle", "load", "b"),
        element("low", "load", "c"),
    ]
    assert rates(elements) == {"middle": {}, "low": {"R": 0.1}}


def test_a_maintenance_group_goes_out_once_on_the_longest_schedule():
    elements = [
        element("B1", "block", "g a", maintenance_group="chain", planned=[{"rate": 3, "duration_h": 4}]),
        element("B2", "block", "a b", maintenance_group="chain", planned=[{"rate": 0.5, "duration_h": 40}]),
        element("P", "load", "b"),
    ]
    assert rates(elements) == {"P": {"P": 0.5}}


def test_the_stuck_breaker_classes_follow_their_formulas():
    """A spur behind two breakers in series, beside a load with its own two routes."""
    elements = [
        element("Q1", "breaker", "g a", stuck_probability=0.01),
        element("Q2", "breaker", "a b", stuck_probability=0.02),
        element("W", "bus", "b", **FAILS),
        element("near", "load", "a"),
        element("far", "load", "g"),
        element("H", "source", "h", failure_rate=0.4, repair_h=20),
        element("both", "load", "a h"),
    ]
    found = rates(elements, order=2)
    assert found["near"] == {"SQ": 0.1 * 0.02}
    assert found["far"] == {"SQQ": 0.1 * 0.02 * 0.01}
    assert found["both"] == {"SRQ": 0.1 * 0.4 * (0.5 + 20) / 8760 * 0.02}
