"""Plans for a network that has more measures than can be tried."""

import pytest

from reldesk.catalog.entries import shipped_catalog
from reldesk.documents.content.review_plan import choice_sentences
from reldesk.planning.losses import Losses
from reldesk.planning.plans import best, shortlist
from reldesk.planning.plans.candidates import candidates
from reldesk.progress import silent
from tests.support.networks import plant, rings


@pytest.fixture
def most(monkeypatch):
    monkeypatch.setattr(shortlist, "_EFFORT", 0)
    return lambda count: monkeypatch.setattr(shortlist, "_FEWEST", count)


def chosen(scheme):
    possible = candidates(scheme, shipped_catalog())
    return possible, shortlist.shortlisted(possible, Losses(scheme, 2, silent), 2, silent)


def test_each_sort_is_tried_first_where_most_is_lost(most):
    most(10)
    possible, kept = chosen(plant(6))
    assert len(kept) == 10
    assert {candidate.sort for candidate in kept} == {candidate.sort for candidate in possible}

    # Of the shops with no transfer, the sixth has the greatest load and the longest cables.
    assert ("QK6",) in [candidate.elements for candidate in kept]
    assert ("QK2",) not in [candidate.elements for candidate in kept]
    # An outage at the main substation reaches every shop.
    assert ("WG1", "WG2") in [candidate.elements for candidate in kept if candidate.sort == "cross-link"]


def test_each_separate_part_has_its_own_allowance(most):
    count = len(chosen(rings(1, substations=2))[0])
    most(count)
    possible, kept = chosen(rings(2, substations=2))
    assert len(kept) == len(possible) == 2 * count


def test_a_plan_from_a_shortlist_says_so_and_is_not_exhaustive(most):
    most(3)
    found = best.best_plan(plant(2), 1e9, silent)
    left_out = len(candidates(plant(2), shipped_catalog())) - 3
    assert not found.is_exhaustive
    assert found.as_json()["measures_left_out"] == left_out
    assert f"Measures left untried: {left_out}." in " ".join(choice_sentences(found))


def test_a_large_budget_is_put_to_use_although_few_combinations_are_calculated(monkeypatch):
    def transfers(scheme, catalog):
        return [candidate for candidate in candidates(scheme, catalog) if candidate.sort == "transfer"]

    # Each transfer saves something in its own shop alone, so the best plan has as many as the budget pays for.
    monkeypatch.setattr(best, "candidates", transfers)
    monkeypatch.setattr(best, "assumed_margins", lambda *_: [])
    found = best.best_plan(plant(16), 7.5 * 3000, silent, most_combinations=4)
    assert {measure.cost for measure in found.measures} == {3000}
    assert len(found.plan.measures) == 7
