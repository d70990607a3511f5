"""The stuck-breaker rule against Savina (4.81) and (4.82)."""

import pytest

import reldesk
from tests.support.schemes import element, project


def test_a_busbar_is_lost_as_often_as_its_feeder_breaker_fails_by_the_book():
    breaker = {"failure_rate": 0.02, "repair_h": 10, "operation_failure_probability": 0.003, "operations_per_year": 12}
    scheme = project(
        [
            element("G", "source", "a"),
            element("P1", "load", "a"),
            element("Q", "breaker", "a b", stuck_probability=0.01, unsuccessful_reclosing_share=0.3, **breaker),
            element("W1", "line", "b c", failure_rate=0.5, repair_h=8),
            element("W2", "line", "c d", failure_rate=0.2, repair_h=8),
            element("P2", "load", "d"),
        ]
    )
    stuck_rate = 0.01 * (1 + 0.3) * (0.5 + 0.2)  # (4.82)
    breaker_rate = 0.02 + 0.003 * 12 + stuck_rate  # (4.81)

    short = reldesk.calculate(scheme).as_json()["loads"]["P1"]["short"]
    assert short["frequency"] == pytest.approx(breaker_rate, rel=1e-3)
