"""The amounts that explain why methods differ, against closed forms."""

import math

import pytest
from msgspec.structs import replace

from reldesk.documents.content.methods_report import all_comparisons
from reldesk.i18n import number
from reldesk.methods.comparison import compare_methods, explanations
from reldesk.methods.differences import Accountant
from reldesk.methods.indices import Part
from reldesk.progress import silent
from tests.support.schemes import document, element, project

SHORT_RATE, SHORT_HOURS, LONG_RATE, LONG_HOURS, ENERGY = range(5)


def compared(*elements, order=2, years=2000, **rest):
    scheme = document([element("G", "source", "s"), *elements, element("P", "load", "k", power_mw=10)], **rest)
    return compare_methods(project(scheme), order, years, 1, silent)


def amounts(comparison, method, figure):
    (account,) = (one for one in comparison.accountant.accounts("P") if one.method == method)
    assert account.is_settled
    return {str(reason.title): reason.amounts[figure] for reason in account.reasons if reason.amounts[figure]}


def line(**fields):
    return element("W", "line", "s k", **{"failure_rate": 2, "repair_h": 10} | fields)


def standby(**fields):
    return [
        element("Q1", "breaker", "s a"),
        element("W", "line", "a b", **fields),
        element("Q2", "breaker", "b k"),
        element("Q", "breaker", "s k", normally_open=True),
    ]


def test_methods_that_agree_need_no_explanation():
    assert explanations(compared(line()), "P") == []


def test_a_capacity_accounts_for_the_energy_that_it_holds_back():
    found = amounts(compared(line(capacity_mw=9)), "states", ENERGY)
    assert found == pytest.approx({"allows for limited capacities": 8760 * 8760 / 8780})


def test_a_capacity_that_holds_nothing_back_is_not_blamed():
    comparison = compared(line(failure_rate=10, repair_h=100, capacity_mw=50), years=500)
    expected = {"an element under repair cannot fail again": 1000 * 8760 / 9760 - 1000}
    assert amounts(comparison, "states", LONG_HOURS) == pytest.approx(expected)
    assert amounts(comparison, "montecarlo", LONG_HOURS) == pytest.approx(expected)


def test_short_interruptions_are_missed_by_the_states_and_cut_short_in_the_simulation():
    comparison = compared(*standby(failure_rate=2, repair_h=1))
    assert amounts(comparison, "states", ENERGY) == pytest.approx({"has no short interruptions": -2 * 0.5 * 10})
    expected = {"some repairs end before switching would": 2 * (1 - math.exp(-0.5) - 0.5)}
    assert amounts(comparison, "montecarlo", SHORT_HOURS) == pytest.approx(expected)


def test_the_pairs_that_order_1_lacks_are_counted():
    blocks = [element(label, "block", "s k", failure_rate=2, repair_h=10) for label in "AB"]
    found = amounts(compared(*blocks, order=1, years=100), "analytical", LONG_RATE)
    assert found == pytest.approx({"counts larger cut sets than the logic method": 2 * 2 * 20 / 8760})


def test_a_difference_with_no_cause_is_called_unexplained():
    comparison = compared(line(), order=3, years=100)
    states = comparison.results["states"]
    wrong = replace(states.loads["P"], long=Part(1.0, states.loads["P"].long.hours))
    results = comparison.results | {"states": replace(states, loads={"P": wrong})}
    comparison = comparison._replace(accountant=Accountant(results, 3, 100, 1, silent))
    assert explanations(comparison, "P")[-1] == f"State analysis: unexplained (long: {number(-0.995, 3)} a year)."


def test_the_report_has_the_causes_and_each_method_s_warnings():
    _, _, causes, warnings = all_comparisons(compared(line(capacity_mw=9, weibull_shape=1)))
    assert [row[0] for row in causes.rows] == ["State analysis", "– allows for limited capacities"]
    assert ["State analysis", "only the simulation uses the Weibull shape of W"] in warnings.rows
