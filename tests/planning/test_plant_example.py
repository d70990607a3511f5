"""The shipped plant, and the wizard's schemes, as the design review sees them."""

import pytest

import reldesk
from reldesk import i18n
from reldesk.documents.content.review_plan import front_figure, plan_sentence
from reldesk.drawing.shapes import bounds
from reldesk.planning import templates
from reldesk.planning.plans.best import best_plan
from reldesk.planning.review.checks import review
from reldesk.planning.review.findings import Check, Verdict
from reldesk.progress import silent
from reldesk.resources import EXAMPLES


def plant(language):
    return reldesk.load(EXAMPLES / language / "plant-220.reldesk")


@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_plant_fails_by_its_transformers(language):
    # Alone, either would carry 86 MW at cos φ = 0.91, which is 1.5 of its 63 MVA.
    found = review(plant(language))
    assert {"T1", "T2"} <= {finding.subject for finding in found.having(Verdict.FAILED)}
    assert found.verdict_of(Check.CATEGORY) is Verdict.PASSED
    assert not found.missing


def test_the_plant_passes_after_its_plan():
    after = best_plan(plant("en"), 190_000, silent, order=1).plan.build(silent)
    assert {element.transformer_type for element in after.elements} == {None, "ТРДЦН-100000/220"}
    assert review(after).passes


@pytest.mark.parametrize(
    ("network", "windings", "feeders", "voltage_kv"),
    [("ring", "two", 0, 110), ("tapped", "split", 1, 220), ("radial", "three", 0, 110)],
)
def test_the_wizard_leaves_nothing_unchecked(network, windings, feeders, voltage_kv):
    plan = templates.District(network, voltage_kv=voltage_kv, size=2, windings=(windings,), feeders=feeders, category=2)
    project = templates.district(plan)
    assert reldesk.check(project) == []
    found = review(project)
    assert found.findings
    assert found.having(Verdict.NOT_CHECKED) == []


def test_the_plant_s_transformers_pay_by_discounted_cost_only():
    plans = best_plan(plant("en"), None, silent, most_combinations=10)
    assert plans.by_discounted_cost.cost == 190_000
    figure = front_figure(plans)
    plan_s_dot, _ = figure.areas[0]
    assert bounds(figure.shapes[-1:]).centre == pytest.approx(plan_s_dot.centre)
    with i18n.language("en"):
        assert plan_sentence(plans).endswith("though a plan does by discounted cost.")
