from PySide6.QtWidgets import QApplication, QCommandLinkButton, QDialogButtonBox

from reldesk.catalog.own import own_entries
from reldesk.gui.forms.importing import ImportDialog

LIST = "Label\tKind\tFrom\tTo\tFailure rate\tRepair time\nG\tsource\ta\nW\tline\ta\tb\t0,25\t8\nP\tload\tb\n"


def pasted(window, qtbot, command, text):
    window.commands[command].trigger()
    dialog = window.findChildren(ImportDialog)[-1]
    QApplication.clipboard().setText(text)
    dialog.paste()
    qtbot.waitUntil(lambda: dialog.remarks.toPlainText() != "Reading…")
    return dialog, dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)


def test_a_list_is_previewed_and_opens_drawn_and_unsaved(window, qtbot):
    dialog, ok = pasted(window, qtbot, "elements", LIST)
    assert [row[0] for row in dialog.preview.rows.table.rows] == ["G", "W", "P"]
    assert not window.session.project.elements
    ok.click()
    qtbot.waitUntil(lambda: window.calculator.result is not None, timeout=20_000)
    assert window.calculator.result.loads["P"].hours == 2
    assert window.session.is_modified and all(element.at for element in window.session.project.elements)


def test_the_review_of_a_list_begins_with_an_example_and_ends_at_the_verdict(window, qtbot):
    window.commands["design_review"].trigger()
    QApplication.activeModalWidget().findChildren(QCommandLinkButton)[-1].click()
    dialog = window.findChild(ImportDialog)
    ok = dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)
    assert dialog.preview.rows.table.rows and not ok.isEnabled()

    QApplication.clipboard().setText(LIST)
    dialog.paste()
    qtbot.waitUntil(ok.isEnabled)
    ok.click()
    qtbot.waitUntil(lambda: bool(window.review.verdict.text()), timeout=20_000)
    assert window.review.isVisible()
    assert window.review.findings.result.passes is not True  # One line, and no category.


def test_a_wrong_list_cannot_be_accepted(window, qtbot):
    dialog, ok = pasted(window, qtbot, "elements", LIST.replace("0,25", "often"))
    assert "row 3, column 5 (E): Failure rate: “often” is not a number" in dialog.remarks.toPlainText()
    assert not ok.isEnabled()


def test_entries_reach_the_users_catalogue(window, qtbot):
    pasted(window, qtbot, "entries", "Name\tKind\tFailure rate\tRepair time\nMine\tbreaker\t0.004\t9")[1].click()
    assert [(entry.name, entry.failure_rate) for entry in own_entries()] == [("Mine", 0.004)]


def test_a_chosen_role_and_unit_are_used_and_remembered(window, qtbot):
    text = LIST.replace("Repair time", "Outage after a failure")
    dialog, ok = pasted(window, qtbot, "elements", text)
    assert "What does it hold?" in dialog.remarks.toPlainText() and not ok.isEnabled()
    dialog.cells.role_chosen.emit(5, "repair_h")
    dialog.cells.unit_chosen.emit(5, "days")
    qtbot.waitUntil(ok.isEnabled)
    ok.click()
    qtbot.waitUntil(lambda: bool(window.session.project.elements))
    assert window.session.project.elements[1].repair_h == 8 * 24

    dialog, ok = pasted(window, qtbot, "elements", text.replace("0,25", "0,5"))
    assert ok.isEnabled() and dialog.cells.unit_lists[5].currentData() == "days"
    dialog.reject()


def test_a_list_that_is_opened_as_a_file_shows_what_was_assumed(window, qtbot, tmp_path):
    (tmp_path / "a.tsv").write_text(LIST, "utf-8")
    window.filing.open(tmp_path / "a.tsv")
    dialog = window.findChildren(ImportDialog)[-1]
    qtbot.waitUntil(lambda: "“Repair time” has no unit" in dialog.remarks.toPlainText())
    dialog.reject()
