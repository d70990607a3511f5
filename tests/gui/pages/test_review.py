import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from reldesk.gui.files import exporting
from reldesk.gui.forms.datum import DatumDialog
from reldesk.gui.forms.prices import PricesDialog
from reldesk.model.economics import Price
from reldesk.planning import templates
from reldesk.planning.review.findings import Check, Missing, Verdict
from reldesk.switching.substations import Grid
from tests.support.pdf import text_of
from tests.support.reviews import manual_tie

LEFT = Qt.MouseButton.LeftButton


def result_of(part, qtbot):
    qtbot.waitUntil(lambda: part.result is not None, timeout=15_000)
    return part.result


def enter(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def row_of(page, check, subject):
    return [(finding.check, finding.subject) for finding in page.findings.findings].index((check, subject))


@pytest.fixture
def opened(window, qtbot):
    def open_at_review(project):
        with qtbot.waitSignal(window.session.opened):
            window.filing.open_unsaved(project)
        window.commands["design_review"].trigger()
        result_of(window.review.findings, qtbot)
        return window.review

    return open_at_review


def test_the_report_has_the_pages_budget(opened, window, qtbot, monkeypatch, tmp_path):
    opened(manual_tie())
    path = tmp_path / "review.pdf"
    monkeypatch.setattr(exporting, "ask_save_path", lambda *_: path)
    window.review.plan.set_budget(777.0)
    budgets = []
    export = exporting.api.export
    monkeypatch.setattr(
        exporting.api, "export", lambda *given, **named: (budgets.append(named["budget"]), export(*given, **named))
    )
    with qtbot.waitSignal(window.exporter.written, timeout=15_000):
        window.commands["review"].trigger()
    assert budgets == [777]
    assert "Signatures" in text_of(path)


def test_a_click_on_a_failed_check_shows_its_state(opened):
    page = opened(manual_tie())
    assert page.verdict.text().startswith("The scheme does not pass: category of supply (P1")
    table = page.findings.table
    for subject, is_dark in (("P2", False), ("P1", True)):
        cell = table.item(row_of(page, Check.CATEGORY, subject), 1)
        table.scrollToItem(cell)
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(cell).center())
        assert (subject in page.findings.diagram.marks.story.dark_loads) == is_dark
    assert page.findings.diagram.marks.story.failed == ("W1",)


def test_a_check_that_was_not_made_asks_for_its_datum(opened, window, qtbot):
    page = opened(manual_tie(first_category=None))
    table = page.findings.table
    row = row_of(page, Check.CATEGORY, "P1")
    assert page.findings.findings[row].verdict is Verdict.NOT_CHECKED
    assert "passes" not in page.verdict.text()

    QTest.mouseClick(table.cellWidget(row, table.columnCount() - 1), LEFT)
    dialog = window.findChild(DatumDialog)
    editor = dialog.editors[Missing("P1", "category")]
    editor.setText("seven")
    dialog.accept()
    assert "P1" in dialog.error.text()
    editor.setText("2")
    dialog.accept()

    assert page.verdict.text() == ""
    result_of(page.findings, qtbot)
    assert page.findings.findings[row_of(page, Check.CATEGORY, "P1")].verdict is Verdict.PASSED


def test_load_growth_gives_the_first_failing_year(opened, window, qtbot):
    page = opened(manual_tie(first_category=2))
    enter(page.findings.growth, "10")
    result_of(page.findings, qtbot)
    # One line of 25 MW carries both peaks: 20 · 1.1² = 24.2, and 20 · 1.1³ = 26.6.
    assert "in year 3" in page.findings.outlook.text()

    with qtbot.waitSignal(window.session.refused):
        enter(page.findings.growth, "fast")
    assert page.findings.growth.text() == "10"


def test_a_click_on_the_front_makes_a_variant_that_is_reviewed(opened, window, qtbot):
    page = opened(manual_tie())
    page.tabs.setCurrentWidget(page.plan)
    enter(page.plan.budget_field, "150")
    shown = result_of(page.plan, qtbot)
    assert 0 < shown.plans.plan.cost <= 150

    dot, _ = shown.front.areas[0]
    with qtbot.waitSignal(page.plan.adopted, timeout=15_000):
        QTest.mouseClick(page.plan.front.viewport(), LEFT, pos=page.plan.front.mapFromScene(QPointF(*dot.centre)))
    assert window.session.variant == 1
    assert result_of(page.findings, qtbot).verdict_of(Check.CATEGORY) is Verdict.PASSED
    window.session.history.undo()
    assert window.session.document.variants == ()


def test_the_search_can_be_cancelled_and_begun_again(opened, window, qtbot):
    page = opened(manual_tie())
    page.tabs.setCurrentWidget(page.plan)
    page.plan.start()
    window.activity.cancel()
    assert "cancelled" in page.plan.message.text()
    assert page.plan.result is None
    window.commands["calculate"].trigger()
    assert result_of(page.plan, qtbot).plans.front


def test_prices_are_entered_by_kind_and_voltage(opened, window):
    page = opened(manual_tie())
    before = window.session.project.economics.prices
    page.plan.prices.click()
    dialog = window.findChild(PricesDialog)
    dialog.editors["line", 10].setText("2,5")
    dialog.accept()
    assert set(window.session.project.economics.prices) == {*before, Price("line", 2.5, 10)}


def test_a_standard_scheme_of_the_chosen_substation_becomes_a_variant(opened, window, qtbot):
    opened(templates.district(templates.District("ring", "bridge-QR", size=2)))
    second = Grid(window.session.project).substations[1]
    window.session.choose_target(second.loads[0])
    schemes = window.review.schemes
    window.review.tabs.setCurrentWidget(schemes)
    choice = result_of(schemes, qtbot)
    assert choice.substation == second.name
    assert schemes.table.rowCount() == len(choice.options) > 1

    schemes.table.selectRow(1)
    with qtbot.waitSignal(schemes.adopted, timeout=15_000):
        schemes.make_variant.click()
    assert str(choice.options[1].title) in window.session.document.variants[0].title
