from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from reldesk.catalog.own import own_entries
from reldesk.gui.forms.catalog import CatalogDialog


def paste(page, key, text):
    editor = page.answer.form.editors[key]
    QApplication.clipboard().setText(text)
    editor.selectAll()
    QTest.keySequence(editor, QKeySequence.StandardKey.Paste)


def shows(page, qtbot, text):
    qtbot.waitUntil(lambda: bool(page.answer.pages) and text in page.answer.report.toPlainText(), timeout=20_000)


def test_a_calculation_is_made_kept_for_the_note_and_recalled(window, qtbot):
    window.commands["show_handbook"].trigger()
    page = window.handbook
    page.show_calculator("cold-standby")
    shows(page, qtbot, "0.99532")
    page.add.click()
    assert "spares=1" in window.session.document.calculations[0].inputs
    paste(page, "spares", "-1")
    qtbot.waitUntil(lambda: page.answer.message.text().startswith("Spare elements n: is -1"))
    assert not page.add.isEnabled() and not page.answer.pages
    page.show_calculator("limits")
    page.kept.activated.emit(0)
    shows(page, qtbot, "0.99532")
    page.remove.click()
    assert not window.session.document.calculations


def test_an_estimate_from_a_pasted_column_becomes_an_own_entry(window, qtbot):
    window.commands["show_handbook"].trigger()
    page = window.handbook
    page.show_calculator("estimate")
    paste(page, "times", "1\r\n300\r\n99\r\n")
    shows(page, qtbot, "3 / 8000")
    page.to_catalog.click()
    window.findChild(CatalogDialog).accept()
    assert [(one.failure_rate, one.repair_h) for one in own_entries()] == [(0.000375, 18)]
