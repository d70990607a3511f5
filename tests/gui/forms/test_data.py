import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QTableWidgetItem

import reldesk
from reldesk.catalog.own import whole_catalog
from reldesk.editing.selection import Selection
from reldesk.gui.forms.catalog import CatalogDialog
from reldesk.gui.forms.project import ProjectDialog
from reldesk.gui.panels.elements import NAMES
from reldesk.model.project import Criterion
from tests.support.user import draw_substation


@pytest.fixture
def drawn(user):
    draw_substation(user)
    return user


def test_many_elements_are_edited_at_once_and_the_override_is_marked(drawn):
    drawn.window.session.select(Selection.of("T1", "T2"))
    drawn.type("repair_h", "1 200,5")
    assert [drawn.element(label).repair_h for label in ("T1", "T2")] == [1200.5] * 2
    assert "h †" in [label.text() for label in drawn.page.properties.form._units.values()]


@pytest.mark.parametrize(("text", "words"), [("-1", "cannot be negative"), ("<b>", "“<b>” is not a number")])
def test_a_wrong_figure_names_its_element_and_field_and_changes_nothing(drawn, text, words):
    before = drawn.project
    drawn.click("T1")
    drawn.type("repair_h", text)
    message = drawn.page.properties.form.error.text()
    assert message.startswith("T1: Repair time: ") and words in message
    assert drawn.project is before


def test_what_is_being_typed_goes_to_its_own_element_when_another_is_clicked(drawn, qtbot):
    drawn.click("W1")
    editor = drawn.page.properties.form.editors["length_km"]
    editor.setFocus()
    editor.selectAll()
    qtbot.keyClicks(editor, "33")
    drawn.window.session.select(Selection.of("W2"))
    assert (drawn.element("W1").length_km, drawn.element("W2").length_km) == (33, 12.5)
    assert drawn.page.properties.form.ids == ["W2"]


def test_the_picker_offers_the_kind_and_voltage_and_own_entries(drawn):
    drawn.click("Q2")
    drawn.type("failure_rate", "0.123")
    drawn.page.properties.keep.click()
    drawn.window.findChild(CatalogDialog).accept()
    drawn.click("Q4")
    box = drawn.page.properties.form.entries
    offered = [whole_catalog()[box.itemData(place)] for place in range(1, box.count())]
    assert all(entry.kind == "breaker" and entry.min_kv <= 10 for entry in offered)
    box.activated.emit(box.findData("own:Q2"))
    assert drawn.element("Q4").failure_rate == 0.123


def test_cells_from_a_spreadsheet_follow_the_sorted_rows_and_are_one_step(drawn):
    table = drawn.page.elements
    drawn.show(table)
    table.sortByColumn(0, table.horizontalHeader().sortIndicatorOrder().DescendingOrder)
    table.setCurrentIndex(table.rows.index(0, NAMES.index("length_km")))
    table.setFocus()
    QGuiApplication.clipboard().setText("7,5\t0,1\r\n9\t0.2\r\n")
    drawn.press("Ctrl+V")
    assert [(drawn.element(w).length_km, drawn.element(w).failure_rate) for w in ("W2", "W1")] == [(7.5, 0.1), (9, 0.2)]
    drawn.press("Ctrl+Z")
    assert drawn.element("W1").length_km == drawn.element("W2").length_km == 12.5


def test_the_project_dialog_refuses_a_wrong_reference_and_keeps_what_was_typed(drawn):
    drawn.window.commands["project"].trigger()
    dialog = drawn.window.findChild(ProjectDialog)
    dialog.title_block.editors["author"].setText("Иванов")
    dialog.criteria.add.click()
    dialog.chains.click()
    dialog.criteria.table.setItem(0, 2, QTableWidgetItem("P1, P9"))
    dialog.accept()
    assert dialog.isVisible() and "C1: there is no load “P9”" in dialog.error.text()
    dialog.criteria.table.item(0, 2).setText("P1; P2")
    dialog.accept()
    assert drawn.project.criteria == (Criterion("C1", ("P1", "P2"), 2),)
    assert drawn.project.title_block.author == "Иванов"
    assert drawn.element("T1").maintenance_group == drawn.element("Q1").maintenance_group == "chain T1"


def test_an_untouched_dialog_changes_nothing(ring):
    ring.commands["project"].trigger()
    ring.findChild(ProjectDialog).accept()
    assert not ring.session.is_modified


def test_a_click_on_a_problem_selects_its_element(user, qtbot):
    user.place("system", (10, 3))
    user.place("load", (30, 30))
    user.press("Esc")
    problems = user.page.problems
    user.show(problems)
    qtbot.waitUntil(lambda: problems.count() > 0)
    user.choose(problems, problems.item(0))
    assert "no supply" in problems.item(0).text()
    assert user.window.session.selection == Selection.of("P1")


def test_a_note_is_edited(user, qtbot):
    user.place("note", (10, 10))
    user.click((11, 9.5))
    user.press("F2")
    qtbot.keyClicks(user.page.properties.form, "<b>PS")
    user.canvas.setFocus()
    assert [note.text for note in user.project.notes] == ["<b>PS"]


def test_a_command_first_takes_what_is_being_typed(drawn, qtbot, tmp_path):
    drawn.window.session.path, table = tmp_path / "a", drawn.page.elements
    drawn.show(table)
    table.setFocus()
    table.edit(table.rows.index(0, NAMES.index("name")))
    qtbot.keyClicks(QApplication.focusWidget(), "grid")
    drawn.press("Ctrl+S")
    assert reldesk.load(tmp_path / "a").elements[0].name == "grid"


def test_renaming_keeps_the_form_and_undo_works_from_a_field(drawn, qtbot):
    drawn.click("W1")
    drawn.press("F2")
    for text in ("L1", "AC-120"):
        qtbot.keyClicks(QApplication.focusWidget(), text)
        drawn.press("Tab")
    assert drawn.element("L1").name == "AC-120"
    drawn.press("Ctrl+Z")
    assert drawn.element("L1").name == ""
