"""Plans and advice that an engineer would not strike out."""

import pytest
from msgspec.structs import replace

from reldesk.catalog.attach import with_entry
from reldesk.catalog.entries import shipped_catalog
from reldesk.model.economics import Economics, Price
from reldesk.model.project import Element, Project
from reldesk.planning.advice import advise, better_entry, renewal_title
from reldesk.planning.plans.best import best_plan
from reldesk.progress import silent
from tests.support.networks import rings
from tests.support.reviews import manual_tie


def feeders(powers_mw, damage=100.0):
    """Each load has a source and an old breaker of its own, so the loss is in proportion to the powers."""
    elements = []
    for number, power_mw in enumerate(powers_mw, 1):
        elements += [
            Element(f"S{number}", "source", (f"s{number}",), voltage_kv=110.0),
            Element(f"Q{number}", "breaker", (f"s{number}", f"p{number}"), failure_rate=0.1, repair_h=100.0),
            Element(f"P{number}", "load", (f"p{number}",), power_mw=power_mw, damage_per_mwh=damage),
        ]
    return Project(elements=tuple(elements), economics=Economics(prices=(Price("breaker", 100.0),)))


def renewed(plan):
    return [measure.elements[0] for measure in plan.measures]


@pytest.mark.parametrize("most_combinations", [None, 3])
@pytest.mark.parametrize("damage", [100.0, None])
def test_the_last_money_is_not_spent_on_next_to_nothing(damage, most_combinations):
    # A new breaker leaves 0.003 × 24 + 0.2 × 8 = 1.67 h of the 10 h a year: 167 MWh in all. Q5 saves 0.08 MWh.
    found = best_plan(feeders([25, 25, 25, 25, 0.01], damage), 1000, silent, most_combinations=most_combinations)
    assert renewed(found.plan) == ["Q1", "Q2", "Q3", "Q4"]
    assert found.plan in found.front


def test_a_slight_gain_is_bought_if_it_pays():
    # The 0.08 MWh are now worth 830 a year, and the breaker costs 18 a year.
    found = best_plan(feeders([100, 0.01], damage=10_000.0), 1000, silent)
    assert renewed(found.plan) == ["Q1", "Q2"]


def test_a_gain_that_is_not_slight_is_bought_even_if_it_does_not_pay():
    assert renewed(best_plan(feeders([100, 1], damage=0.01), 1000, silent).plan) == ["Q1", "Q2"]


def test_a_vacuum_breaker_is_not_replaced_by_one_with_more_short_circuits():
    catalog = shipped_catalog()
    vacuum = with_entry(Element("Q1", "breaker", ("a", "b")), catalog["breaker-10-vacuum"])
    assert better_entry(vacuum, 10.0, catalog) is None

    worn = replace(vacuum, failure_rate=0.06)
    assert str(renewal_title(worn, better_entry(worn, 10.0, catalog))).endswith("ω 0.06 → 0.003")


def test_automatic_transfer_costs_the_same_in_the_advice_and_in_a_plan():
    advices = advise(manual_tie(), 2, shipped_catalog(), silent).useful
    assert [advice.cost for advice in advices if advice.proposal.elements == ("QT",)] == [100]
    assert best_plan(manual_tie(), 150, silent).plan.cost == 100


@pytest.mark.parametrize("budget", [None, 100_000])
def test_the_search_does_not_start_from_the_scheme_that_a_substation_has_already(budget):
    found = best_plan(rings(1, substations=2), budget, silent, most_combinations=12)
    titles = [str(measure.title) for plan in found.front for measure in plan.measures]
    assert titles
    assert not any("5N," in title for title in titles)
