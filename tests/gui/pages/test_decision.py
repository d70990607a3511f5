"""Every page that lacks data says so and leads to them, and each follows the one choice of substation."""

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.gui.panels.lack import LackView
from reldesk.planning import templates
from reldesk.planning.plans.best import best_plan
from reldesk.planning.plans.passing import cheapest_passing
from reldesk.planning.review.findings import Verdict
from reldesk.progress import silent
from reldesk.switching.substations import Grid
from tests.support.reviews import manual_tie

NEED_A_RESULT = (
    *("summary", "blocks", "trees", "cut_sets", "derivation", "states"),
    *("review", "variants", "advice", "risk", "methods", "markov"),
)


def lack_on(window, qtbot, name):
    """Turns to the page, and waits until it offers a button."""

    def offering():
        return [view for view in window.findChildren(LackView) if view.isVisible() and view.buttons]

    window.commands[f"show_{name}"].trigger()
    qtbot.waitUntil(lambda: bool(offering()), timeout=15_000)
    return offering()[0]


def pages_of(page, qtbot):
    qtbot.waitUntil(lambda: bool(page.pages), timeout=30_000)
    return page.pages


def district():
    return templates.district(templates.District("ring", "bridge-QR", size=2))


def test_on_an_empty_sheet_every_page_leads_to_the_scheme(user, window, qtbot):
    for name in NEED_A_RESULT:
        lack = lack_on(window, qtbot, name)
        assert "empty" in lack.message.text(), name
        lack.buttons[0].click()
        assert window.page.isVisible(), name


def test_on_a_broken_scheme_every_page_names_the_error_and_leads_to_the_problems(window, qtbot):
    sound = manual_tie()
    sourceless = tuple(element for element in sound.elements if element.kind != "source")
    window.session.open(replace(sound, elements=sourceless), None)
    qtbot.waitUntil(lambda: bool(window.calculator.problems), timeout=15_000)
    first = next(problem for problem in window.calculator.problems if problem.severity == "error")
    for name in NEED_A_RESULT:
        lack = lack_on(window, qtbot, name)
        assert str(first.message).lower() in lack.message.text().lower(), name
        lack.buttons[0].click()
        assert window.page.problems.isVisible(), name


def test_with_no_automatic_calculation_a_button_calculates(window, qtbot):
    window.calculator.set_automatic(False)
    window.session.open(manual_tie(), None)
    lack = lack_on(window, qtbot, "risk")
    assert "automatic calculation is off" in lack.message.text()
    lack.buttons[0].click()
    assert pages_of(window.risk, qtbot)

    window.risk.outdate()
    qtbot.waitSignal(window.risk.worker.busy_changed).wait()
    window.activity.cancel()
    assert "cancelled" in window.risk.message.text()
    window.risk.lack.buttons[0].click()
    assert pages_of(window.risk, qtbot)


def test_variants_ask_for_a_variant_and_then_for_the_damage(window, qtbot):
    project = manual_tie()
    unvalued = tuple(replace(element, damage_per_mwh=None) for element in project.elements)
    window.session.open(replace(project, elements=unvalued), None)
    lack_on(window, qtbot, "variants").buttons[1].click()
    QApplication.activeModalWidget().accept()
    window.commands["show_variants"].trigger()
    pages_of(window.variants, qtbot)

    needs = window.variants.needs
    assert needs.damage.isVisible()
    assert not needs.prices.isVisible()
    needs.damage.button.click()
    dialog = QApplication.activeModalWidget()
    dialog.form.editors["per_mwh"].setText("50")
    dialog.accept()
    pages_of(window.variants, qtbot)
    assert not needs.damage.isVisible()
    assert {load.damage_per_mwh for load in window.session.project.loads} == {50}


def test_the_markov_model_and_the_transformers_follow_the_chosen_substation(window, qtbot):
    window.session.open(district(), None)
    second = Grid(window.session.project).substations[1]
    labels = [transformer.id for transformer in second.sites[0].transformers]
    window.session.choose_target(second.target)

    window.markov.ids.setText("; ".join(e.id for e in window.session.project.elements if e.kind == "breaker"))
    too_large = lack_on(window, qtbot, "markov")
    assert "from 1 to 4" in too_large.message.text()
    too_large.buttons[1].click()
    pages_of(window.markov, qtbot)
    assert window.markov.ids.placeholderText() == "; ".join(labels)

    window.commands["show_transformers"].trigger()
    window.transformers.begin_study()
    QApplication.activeModalWidget().accept()
    pages_of(window.transformers, qtbot)
    assert [study.element for study in window.session.project.thermal_studies] == labels[:1]
    assert f"{labels[0]} may" in window.transformers.report.toPlainText()

    first = Grid(window.session.project).substations[0]
    window.session.choose_target(first.target)
    assert first.sites[0].transformers[0].id in lack_on(window, qtbot, "transformers").buttons[0].text()


def test_an_empty_sheet_gets_a_transformers_verdict_from_one_figure(user, window, qtbot):
    lack_on(window, qtbot, "transformers").buttons[0].click()
    dialog = QApplication.activeModalWidget()
    dialog.form.editors["peak_mva"].setText("90")  # 2.25 times the rating; the standard allows 2 at the most
    dialog.accept()
    pages_of(window.transformers, qtbot)
    assert "may not carry" in window.transformers.report.toPlainText()


def test_the_budget_is_saved_with_the_project(window, tmp_path):
    window.session.open(manual_tie(), None)
    window.review.plan.set_budget(150.0)
    path = tmp_path / "tie.reldesk"
    reldesk.save(window.session.document, path)

    window.session.open(manual_tie(), None)
    assert window.review.plan.budget_field.text() == ""
    window.session.open(reldesk.load(path), path)
    assert window.review.plan.budget_field.text() == "150"

    window.review.plan.set_budget(-1.0)
    assert "economics.budget" in [problem.field for problem in reldesk.check(window.session.document)]


def test_a_cheap_plan_that_passes_is_found_although_dearer_ones_fail():
    plans = best_plan(manual_tie(), None, silent)
    nothing = plans.front[0]
    mending = nothing._replace(build=lambda _: manual_tie(first_category=2))
    assert cheapest_passing(plans._replace(front=[nothing, mending, nothing]), silent) == (1, Verdict.PASSED)
    assert cheapest_passing(plans._replace(front=[nothing]), silent) is None


def test_with_no_budget_the_cheapest_plan_that_passes_is_named_and_taken(window, qtbot):
    window.session.open(manual_tie(), None)
    window.commands["show_review"].trigger()
    plan = window.review.plan
    window.review.tabs.setCurrentWidget(plan)
    qtbot.waitUntil(plan.passing.make_variant.isVisible, timeout=30_000)
    assert f"plan {plan.passing.place}," in plan.passing.sentence.text()

    with qtbot.waitSignal(plan.adopted, timeout=15_000):
        plan.passing.make_variant.click()
    qtbot.waitUntil(lambda: window.review.findings.result is not None, timeout=15_000)
    assert window.review.findings.result.verdict is not Verdict.FAILED
