"""The start page's jobs, done with the mouse and the keys alone, and counted."""

import zipfile

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QDialogButtonBox, QFileDialog, QLineEdit, QMessageBox

from reldesk.gui.forms.course import CourseDialog
from reldesk.model import variants
from reldesk.planning.templates import District, district
from tests.support.counting import Counter
from tests.support.pdf import page_sizes, text_of
from tests.support.places import RING

LEFT = Qt.MouseButton.LeftButton
MOST_CLICKS = 12
SMALL = district(District("radial", "3N", size=2))


def click(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT)
    QApplication.processEvents()


def pick(box, text):
    """Opens the list and clicks a row."""
    click(box)
    view = box.view()
    row = box.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0)
    view.scrollTo(row)
    place = view.visualRect(row).center()
    QTest.mouseMove(view.viewport(), place)
    QTest.mouseClick(view.viewport(), LEFT, pos=place)
    QApplication.processEvents()
    assert box.currentText().startswith(text)


def wait(qtbot, condition):
    qtbot.waitUntil(lambda: bool(condition()), timeout=30_000)


def modal():
    return QApplication.activeModalWidget()


def answer_file_dialog(path):
    """Types the path into the next file dialog, and clicks its first button."""

    def answer():
        dialog = modal()
        if not isinstance(dialog, QFileDialog):
            answer_file_dialog(path)
            return
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setCompleter(None)  # Its list would take the focus, and with it the text, on a screenless platform.
        dialog.activateWindow()
        QTest.qWaitForWindowActive(dialog)
        QTest.mouseClick(field, LEFT)
        field.selectAll()
        QTest.keyClicks(field, str(path))
        if dialog.selectedFiles() == [str(path)]:
            QTest.mouseClick(dialog.findChild(QDialogButtonBox).buttons()[0], LEFT)
        if dialog.isVisible():  # Nothing is written elsewhere, and the test fails.
            dialog.reject()

    QTimer.singleShot(10, answer)


def go_to_last_step(dialog, qtbot):
    click(dialog.next)
    click(dialog.next)
    wait(qtbot, lambda: dialog.step == 2)


def test_the_course_project_takes_a_dozen_clicks_at_most(window, qtbot, tmp_path):
    folder = tmp_path / "handed in"
    folder.mkdir()
    with Counter() as done:
        click(window.start.cards["course_project"])
        dialog = modal()
        pick(dialog.network.form.editors["size"], "1")
        click(dialog.next)
        pick(dialog.task.form.editors["task"], "2")
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
        QTest.keyClicks(dialog.focusWidget(), "7")
        click(dialog.next)
        wait(qtbot, lambda: dialog.step == 2)
        QTest.keyClicks(dialog.focusWidget(), "Sidorova")
        click(dialog.next)

        wait(qtbot, lambda: window.sheets.topics)
        assert window.sheets.strip.count() == 2
        assert not window.sheets.needs.isVisible()
        answer_file_dialog(folder)
        click(window.sheets.exports.both)
        wait(qtbot, lambda: isinstance(modal(), QMessageBox))
        assert str(folder) in modal().text()
        click(modal().button(QMessageBox.StandardButton.Ok))
    assert done.clicks <= MOST_CLICKS

    (sheets,) = folder.glob("*.pdf")
    assert page_sizes(sheets) == [(841, 594)] * 2
    for words in ("Sidorova", "072", "The modernised scheme", "k RUB"):
        assert words in text_of(sheets)
    (note,) = folder.glob("*.docx")
    with zipfile.ZipFile(note) as parts:
        text = parts.read("word/document.xml").decode()
    assert "Sidorova" in text and "Modernisation" in text

    # A second saving asks before it replaces the note, which its author may have added to.
    note.write_text("my introduction")
    answer_file_dialog(folder)
    click(window.sheets.exports.both)
    assert note.name in modal().text()
    click(modal().button(QMessageBox.StandardButton.Cancel))
    assert not window.sheets.exports.exporter.worker.busy
    assert note.read_text() == "my introduction"

    window.commands["course_project"].trigger()
    dialog = modal()
    pick(dialog.network.form.editors["size"], "1")
    click(dialog.next)
    assert dialog.documents.titles.block.record().author == "Sidorova"
    dialog.reject()


def test_going_back_keeps_the_answers_and_an_impossible_task_is_explained(window, qtbot):
    click(window.start.cards["course_project"])
    dialog = modal()
    pick(dialog.network.form.editors["size"], "1")
    pick(dialog.network.rows.editors[0]["scheme"], "Bridge with sectionalizers")
    click(dialog.next)
    pick(dialog.task.form.editors["task"], "4")
    click(dialog.next)
    wait(qtbot, lambda: dialog.step == 2)
    QTest.keyClicks(dialog.focusWidget(), "Petrov")

    click(dialog.back)
    click(dialog.back)
    pick(dialog.network.rows.editors[0]["scheme"], "5N")
    click(dialog.next)
    tasks = dialog.task.form.editors["task"]
    assert "no sectionalizers" in tasks.currentText()
    assert not tasks.model().item(3).isEnabled()
    click(dialog.next)
    wait(qtbot, dialog.error.isVisible)
    assert dialog.step == 1

    pick(tasks, "1")
    click(dialog.next)
    wait(qtbot, lambda: dialog.step == 2)
    assert dialog.focusWidget().text() == "Petrov"
    dialog.reject()
    assert not window.session.document.elements


def test_the_open_scheme_becomes_a_course_project_in_one_step(window, qtbot):
    session = window.session
    session.open(SMALL, None)
    window.commands["course_project"].trigger()
    dialog = window.findChild(CourseDialog)
    QTest.keyClick(dialog.takes_open, Qt.Key.Key_Space)
    go_to_last_step(dialog, qtbot)
    pick(dialog.documents.study.editors["target"], "PS2")
    click(dialog.next)
    assert session.document.sheets.targets == (session.target,)
    assert {load.damage_per_mwh for load in variants.view(session.document, 1).loads} == {150}
    session.history.undo()
    assert session.document == SMALL


def test_no_choice_of_the_wizard_is_clipped(window):
    window.commands["district"].trigger()
    dialog = modal()
    QApplication.processEvents()
    assert dialog.width() <= 1366
    for box in filter(QComboBox.isVisible, dialog.findChildren(QComboBox)):
        widest = max(box.fontMetrics().horizontalAdvance(box.itemText(row)) for row in range(box.count()))
        assert box.width() > widest + 16
    dialog.reject()


@pytest.mark.parametrize("source", ["district", "open"])
def test_a_design_review_comes_to_its_verdict_in_a_few_clicks(window, qtbot, source):
    with Counter() as done:
        click(window.start.cards["design_review"])
        if source == "open":
            answer_file_dialog(RING)
            click(modal().choices[source])
        else:
            click(modal().choices[source])
            pick(modal().form.editors["size"], "1")
            click(modal().buttons.button(QDialogButtonBox.StandardButton.Ok))
        wait(qtbot, window.review.verdict.text)
    assert window.review.verdict.isVisible()
    assert done.clicks <= 5
    if source == "district":
        assert window.review.verdict.text().startswith("The scheme passes")


@pytest.mark.parametrize(("peak_mva", "passes"), [("40", True), ("90", False)])
def test_a_transformer_is_checked_with_no_scheme(window, qtbot, peak_mva, passes):
    """A 40 MVA transformer carries its rating, and no standard lets it carry more than twice that."""
    with Counter() as done:
        click(window.start.cards["transformer_check"])
        QTest.keyClicks(modal().focusWidget(), peak_mva)
        click(modal().buttons.button(QDialogButtonBox.StandardButton.Ok))
        wait(qtbot, lambda: window.transformers.pages)
    assert done.actions == 3
    assert window.transformers.isVisible()
    (study,) = window.session.document.thermal_studies
    assert max(study.winter.load) == float(peak_mva)
    assert window.transformers._found[0].passes == passes


def test_the_documents_say_what_they_lack_and_lead_to_it(window, qtbot):
    session = window.session
    needs = window.sheets.needs
    session.open(SMALL, None)
    window.commands["show_sheets"].trigger()
    QApplication.processEvents()
    assert list(needs.buttons) == ["Modernise…", "Enter the damage…", "Fill it in…"]
    for button, text in (("Enter the damage…", "150"), ("Fill it in…", "Orlov")):
        click(needs.buttons[button])
        QTest.keyClicks(modal().findChild(QLineEdit) if text == "150" else modal().focusWidget(), text)
        click(modal().buttons.button(QDialogButtonBox.StandardButton.Ok))
    assert list(needs.buttons) == ["Modernise…"]
    assert session.document.title_block.author == "Orlov"

    unfed = tuple(element for element in SMALL.elements if element.kind != "source")
    session.replace_document("", replace(SMALL, elements=unfed), 0)
    wait(qtbot, lambda: "Show the problems" in needs.buttons)
    QApplication.processEvents()
    click(needs.buttons["Show the problems"])
    assert window.page.isVisible()


def test_sheets_of_one_substation_follow_the_chosen_one(window):
    session = window.session
    first, second = (criterion.id for criterion in district(District(size=2)).criteria)
    document = district(District(size=2))
    session.open(replace(document, sheets=replace(document.sheets, targets=(second,))), None)
    window.commands["show_sheets"].trigger()
    assert (session.target, session.is_modified) == (second, False)
    session.choose_target(first)
    assert session.document.sheets.targets == (first,)

    window.sheets.settings.only_chosen.click()
    session.choose_target(second)
    assert session.document.sheets.targets == ()
