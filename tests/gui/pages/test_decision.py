"""Every page that lacks data says so and leads to them, and each follows the one choice of substation."""

import math

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.gui.forms.note import NoteDialog
from reldesk.gui.panels.lack import LackView
from reldesk.model import variants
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


def test_every_page_leads_from_an_empty_sheet_to_the_scheme_and_from_an_error_to_the_problems(user, window, qtbot):
    for name in NEED_A_RESULT:
        lack = lack_on(window, qtbot, name)
        assert "empty" in lack.message.text(), name
        lack.buttons[0].click()
        assert window.page.isVisible(), name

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

    assert f"fail the design review: {variants.titles(project)[0]}" in window.variants.report.toPlainText()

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


def test_the_markov_model_and_the_transformers_follow_the_chosen_substation(window, qtbot, small_district):
    window.session.open(small_district, None)
    second = Grid(window.session.project).substations[1]
    labels = [transformer.id for transformer in second.sites[0].transformers]
    window.session.choose_target(second.target)

    window.markov.ids.setText("; ".join(e.id for e in window.session.project.elements if e.kind == "breaker"))
    too_large = lack_on(window, qtbot, "markov")
    assert "from 1 to 4" in too_large.message.text()
    too_large.buttons[1].click()
    pages_of(window.markov, qtbot)
    assert window.markov.ids.placeholderText() == "; ".join(labels)

    window.commands["add_study"].trigger()
    QApplication.activeModalWidget().accept()
    pages_of(window.transformers, qtbot)
    assert [study.element for study in window.session.project.thermal_studies] == labels[:1]
    assert f"{labels[0]} may" in window.transformers.report.toPlainText()

    first = Grid(window.session.project).substations[0]
    window.session.choose_target(first.target)
    assert first.sites[0].transformers[0].id in lack_on(window, qtbot, "transformers").buttons[0].text()


def test_an_empty_sheet_gets_a_verdict_on_the_users_own_nameplate(user, window, qtbot):
    lack_on(window, qtbot, "transformers").buttons[0].click()
    dialog = QApplication.activeModalWidget()
    dialog.more.click()
    whole = QApplication.activeModalWidget()
    whole.accept()
    assert "Winter" in whole.error.text()  # No load has been given, and none is made up.
    assert whole.winter.isVisible()
    assert "from_scheme" not in whole.general.editors
    whole.reject()
    assert dialog.isVisible()

    dialog.form.editors["peak_mva"].setText("45")  # 2.25 times the rating; the standard allows 2 at the most
    dialog.more.click()
    whole = QApplication.activeModalWidget()
    whole.transformer.editors["name"].setText("Mine")
    whole.transformer.editors["rated_mva"].setText("20")
    whole.accept()
    assert QApplication.activeModalWidget() is None
    pages_of(window.transformers, qtbot)
    assert "Mine may not carry" in window.transformers.report.toPlainText()
    assert window.transformers.verdict.text() == "Mine does not pass the check."

    window.transformers.save_report.click()
    qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), NoteDialog), timeout=15_000)
    QApplication.activeModalWidget().reject()


def test_the_budget_is_saved_with_the_project(window, qtbot, tmp_path):
    window.session.open(manual_tie(), None)
    window.review.plan.set_budget(150.0)
    path = tmp_path / "tie.reldesk"
    reldesk.save(window.session.document, path)

    window.session.open(manual_tie(), None)
    assert window.review.plan.budget_field.text() == ""
    window.session.open(reldesk.load(path), path)
    assert window.review.plan.budget_field.text() == "150"

    for typed in ("-1", "much", "nan"):
        window.review.plan.budget_field.selectAll()
        QTest.keyClicks(window.review.plan.budget_field, typed)
        with qtbot.waitSignal(window.session.refused) as refusal:
            QTest.keyClick(window.review.plan.budget_field, Qt.Key.Key_Return)
        assert refusal.args[0].startswith("Budget: ")
        assert window.review.plan.budget == 150


@pytest.mark.parametrize("budget", [-1.0, math.inf, math.nan])
def test_a_budget_that_is_no_sum_is_an_error(budget):
    project = manual_tie()
    project = replace(project, economics=replace(project.economics, budget=budget))
    assert "economics.budget" in [problem.field for problem in reldesk.check(project)]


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
    remedy = window.review.findings.remedy
    qtbot.waitUntil(remedy.isVisible, timeout=15_000)
    assert "second supply" in remedy.sentence.text()
    remedy.change_scheme.click()
    assert window.page.isVisible()
    assert window.session.selection.elements == set(window.review.findings.findings[0].state.out)

    window.commands["show_review"].trigger()
    remedy.find_plan.click()
    qtbot.waitUntil(plan.passing.make_variant.isVisible, timeout=30_000)
    assert f"plan {plan.passing.place}," in plan.passing.sentence.text()
    assert plan.make_variant.isEnabled()  # The row of doing nothing is not the chosen one.

    with qtbot.waitSignal(plan.adopted, timeout=15_000):
        plan.passing.make_variant.click()
    qtbot.waitUntil(lambda: window.review.findings.result is not None, timeout=15_000)
    assert window.review.findings.result.verdict is not Verdict.FAILED
    assert not remedy.isVisible()
