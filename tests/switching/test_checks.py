import pytest

import reldesk
from tests.support.places import RING, RUSSIAN_RING
from tests.support.schemes import document, element, project

DATA = {"failure_rate": 0.1, "repair_h": 5}


def scheme(changes=None, added=(), **rest):
    elements = [
        element("G", "source", "a", voltage_kv=110),
        element("Q", "breaker", "a b", **DATA),
        element("W", "line", "b c", **DATA),
        element("P", "load", "c", power_mw=5),
    ]
    changes = changes or {}
    kept = [item | changes.get(item["id"], {}) for item in elements if changes.get(item["id"], {}) is not None]
    return project(document([*kept, *added], **rest))


def found(checked, severity):
    return [(p.code, p.element, p.field) for p in reldesk.check(checked) if p.severity == severity]


def test_a_sound_scheme_and_the_examples_have_no_problem():
    assert [reldesk.check(one) for one in (scheme(), reldesk.load(RING), reldesk.load(RUSSIAN_RING))] == [[], [], []]


@pytest.mark.parametrize(
    ("broken", "expected"),
    [
        (scheme({"Q": {"normally_open": True}}), ("no-supply", "P", "nodes")),
        (scheme({"W": {"kind": "transformer", "nodes": ["c", "b"]}}), ("no-supply", "P", "nodes")),
        (scheme({"G": None}), ("no-source", None, None)),
        (scheme({"P": None}), ("no-load", None, None)),
        (scheme({"W": {"id": "Q"}}), ("duplicate-id", "Q", "id")),
        (scheme({"W": {"nodes": ["b"]}}), ("node-count", "W", "nodes")),
        (scheme({"W": {"kind": "lime"}}), ("unknown-kind", "W", "kind")),
        (scheme({"W": {"failure_rate": -1}}), ("range", "W", "failure_rate")),
        (scheme({"W": {"repair_h": float("inf")}}), ("range", "W", "repair_h")),
        (scheme({"W": {"repair_h": float("nan")}}), ("range", "W", "repair_h")),
        (scheme({"Q": {"stuck_probability": 1.5}}), ("range", "Q", "stuck_probability")),
        (scheme({"W": {"health_index": 0}}), ("range", "W", "health_index")),
        (scheme({"W": {"repair_h": None}}), ("no-repair-time", "W", "repair_h")),
        (scheme({"W": {"failure_rate_per_km": 0.01}}), ("no-length", "W", "length_km")),
        (scheme({"W": {"power_mw": 3}}), ("foreign-field", "W", "power_mw")),
        (scheme({"Q": {"auto_close": True}}), ("auto-close", "Q", "auto_close")),
        (scheme(criteria=[{"id": "C", "loads": ["X"], "lost": 1}]), ("reference", "C", "loads")),
        (scheme(criteria=[{"id": "C", "loads": ["P"], "lost": 2}]), ("range", "C", "lost")),
        (scheme(common_causes=[{"id": "C", "elements": ["W", "X"], **DATA}]), ("reference", "C", "elements")),
        (scheme(settings={"load_levels": [{"share": 1, "probability": 0.5}]}), ("range", None, "settings.load_levels")),
    ],
)
def test_an_error_names_its_element_and_stops_the_calculation(broken, expected):
    assert found(broken, "error") == [expected]
    with pytest.raises(reldesk.ProjectError) as refusal:
        reldesk.calculate(broken)
    assert refusal.value.problems[0].code == expected[0]


@pytest.mark.parametrize(
    ("doubtful", "expected"),
    [
        (scheme(added=[element("X", "line", "c d", **DATA)]), ("loose-terminal", "X", None)),
        (scheme(added=[element("X", "bus", "c")]), ("no-data", "X", None)),
        (scheme({"Q": {"kind": "disconnector"}}), ("uncleared", "W", None)),
        (scheme({"Q": {"kind": "sectionalizer"}}), ("no-short-circuiter", "Q", None)),
        (scheme({"W": {"voltage_kv": 10}}), ("voltage", "Q", "voltage_kv")),
    ],
)
def test_a_warning_names_its_element(doubtful, expected):
    assert (found(doubtful, "error"), found(doubtful, "warning")) == ([], [expected])
