import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.editing.selection import Selection
from reldesk.gui.forms.repairs import RepairsDialog
from reldesk.gui.forms.substations import LOADS, NAME, SubstationsDialog
from reldesk.model.project import Criterion, Switching
from tests.support.places import CASES
from tests.support.user import LEFT, PLAIN


@pytest.fixture
def session(user):
    """Three bridges in a ring, with no criteria."""
    user.window.calculator.set_automatic(False)
    user.window.session.open(replace(reldesk.load(CASES / "bridge-ring.reldesk"), criteria=()), None)
    return user.window.session


def opened(window, command, kind):
    window.commands[command].trigger()
    QApplication.processEvents()
    return next(dialog for dialog in window.findChildren(kind) if dialog.isVisible())


def click(table, row, column):
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualItemRect(table.item(row, column)).center())


def enter(table, row, column, text):
    click(table, row, column)
    table.editItem(table.item(row, column))
    editor = table.focusWidget()
    editor.setText(text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    for _ in range(3):  # the editor commits, the dialog takes the entry, and the editor is deleted
        QApplication.processEvents()


def rows(table):
    return [[table.item(row, at).text() for at in range(table.columnCount())] for row in range(table.rowCount())]


def test_a_click_on_a_bay_lights_its_devices(user, session):
    dialog = opened(user.window, "substations", SubstationsDialog)
    assert rows(dialog.table) == [["ПС1", "P1; P2"], ["ПС2", "P3; P4"], ["ПС3", "P5; P6"]]
    click(dialog.table, 1, NAME)
    assert {"T3", "Q7", "P3"} <= set(user.canvas.marks.lit) and "T1" not in user.canvas.marks.lit
    high = dialog.parts.topLevelItem(0)
    assert high.text(0) == "110 kV switchgear: a bridge"
    user.choose(dialog.parts, high.child(2))
    assert set(user.canvas.marks.lit) == {"T3", "QR3", "QS15", "QK3"}
    dialog.accept()
    assert not user.canvas.marks.lit and not session.is_modified


def test_renaming_and_joining_are_one_step_to_undo(user, session):
    dialog = opened(user.window, "substations", SubstationsDialog)
    enter(dialog.table, 0, NAME, "<b>North")
    enter(dialog.table, 0, LOADS, "P1, P2, P3, P4")
    assert rows(dialog.table) == [["<b>North", "P1; P2; P3; P4"], ["ПС3", "P5; P6"]]
    dialog.accept()
    assert session.project.criteria == (Criterion("<b>North", ("P1", "P2", "P3", "P4"), 4, substation=True),)
    session.history.undo()
    assert session.project.criteria == () and not session.history.canUndo()


def test_a_split_substation_is_found_anew(user, session):
    dialog = opened(user.window, "substations", SubstationsDialog)
    before = rows(dialog.table)
    assert not dialog.anew.isEnabled()
    enter(dialog.table, 0, LOADS, "P1")
    assert sorted(rows(dialog.table)) == [["P2", "P2"], ["ПС1", "P1"], *before[1:]]
    enter(dialog.table, rows(dialog.table).index(["P2", "P2"]), LOADS, "P2; P1")
    assert rows(dialog.table) == [*before[1:], ["ПС4", "P2; P1"]]
    dialog.anew.click()
    assert rows(dialog.table) == before


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        (NAME, "T1", "“T1” is already in use"),
        (NAME, "ПС2", "“ПС2” is already in use"),
        (NAME, " ", "needs a name"),
        (LOADS, "P1; T1", "there is no load “T1”"),
        (LOADS, "", "at least one load"),
    ],
)
def test_a_wrong_entry_stays_to_be_mended(user, session, column, text, words):
    dialog = opened(user.window, "substations", SubstationsDialog)
    enter(dialog.table, 0, column, text)
    dialog.accept()
    assert dialog.isVisible() and not session.is_modified
    assert dialog.error.text().startswith("ПС1: ") and words in dialog.error.text()
    assert rows(dialog.table)[0][column] == text


def test_both_dialogs_open_on_an_empty_sheet(user):
    dialog = opened(user.window, "substations", SubstationsDialog)
    assert "no substation yet" in dialog.hint.text()
    dialog.accept()
    dialog = opened(user.window, "repairs", RepairsDialog)
    dialog.propose.click()
    assert dialog.error.isVisible() or dialog.outcome.isVisible()
    dialog.accept()
    assert not user.window.session.is_modified


def test_found_substations_are_in_the_results_but_not_in_the_project(user, session):
    user.window.calculator.set_order(1)
    user.window.calculator.calculate()
    assert list(user.result().criteria) == ["ПС1", "ПС2", "ПС3"]
    user.window.session.choose_target("ПС2")
    assert user.pages(user.window.analysis.views["trees"])
    assert user.window.target_chooser.currentText() == "ПС2"
    user.page.go_to("ПС2")
    assert session.selection.elements == {"P3", "P4"}
    assert session.document.criteria == ()


def test_proposals_keep_the_users_rows_and_are_one_step_to_undo(user, session):
    session.select(Selection.of("Q3"))
    dialog = opened(user.window, "repairs", RepairsDialog)
    table = dialog.repairs.table
    dialog.repairs.add.click()
    enter(table, 0, 1, "QS4")
    enter(table, 0, 2, "QS1")
    dialog.propose.click()
    assert rows(table) == [["Q3", "QS4", "QS1"], ["Q7", "QS12", ""], ["Q11", "QS20", ""]]
    click(table, 1, 0)
    assert set(user.canvas.marks.lit) == {"Q7", "QS12"}
    dialog.repairs.remove.click()
    dialog.accept()
    listed = {one.id: one.while_out for one in session.project.elements if one.while_out}
    assert listed == {"Q3": Switching(("QS4",), ("QS1",)), "Q11": Switching(("QS20",))}
    session.history.undo()
    assert not any(one.while_out for one in session.project.elements)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Q3", "QS44", ""], "there is no switch “QS44”"),
        (["Q3", "T1", ""], "“T1” is not a switch"),
        (["Q3", "QS4", "QS4"], "both closed and opened"),
        (["P1", "QS4", ""], "no equipment “P1”"),
        (["", "QS4", ""], "the element for whose repair QS4"),
        (["Q7", "QS4", ""], "“Q7” is listed twice"),
    ],
)
def test_wrong_switching_is_named_and_changes_nothing(user, session, row, words):
    dialog = opened(user.window, "repairs", RepairsDialog)
    dialog.propose.click()
    for column, text in enumerate(row):
        dialog.repairs.table.item(0, column).setText(text)
    dialog.accept()
    assert words in dialog.error.text()
    assert dialog.isVisible() and not session.is_modified
