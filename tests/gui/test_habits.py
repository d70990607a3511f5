import os
import re
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

import reldesk
from reldesk.gui.application import Program
from reldesk.gui.files.preferences import recent_files
from reldesk.gui.files.recovery import abandoned_copies
from reldesk.gui.widgets.guide import Guide
from reldesk.gui.widgets.theme import is_dark, set_theme
from reldesk.resources import RESOURCES
from tests.support.places import ROOT
from tests.support.user import User

Button = QMessageBox.StandardButton


@pytest.fixture
def program(qtbot):
    made = Program("en")
    made.window.commands["new"].trigger()
    qtbot.waitUntil(made.window.isActiveWindow)
    User(made.window).place("breaker", (10, 10))
    yield made
    made.window.session.history.setClean()
    made.window.close()
    made.window.deleteLater()
    made._use_language("en")
    set_theme("system")


def test_closing_asks_and_saves(user, tmp_path):
    user.place("breaker", (10, 10))
    user.window.session.path = tmp_path / "схема 1.reldesk"
    user.answer(Button.Cancel)
    assert not user.window.close()
    user.answer(Button.Save)
    assert user.window.close()
    assert reldesk.load(recent_files()[0]).ids == ["Q1"]
    assert list(abandoned_copies()) == []


def test_a_failed_save_keeps_the_old_file_and_the_work(user, tmp_path, monkeypatch):
    user.window.session.path = path = tmp_path / "a.reldesk"
    user.press("Ctrl+S")
    user.place("breaker", (10, 10))

    def full(_):
        raise OSError(28, "full")

    monkeypatch.setattr(os, "fsync", full)
    user.press("Ctrl+S")
    assert "the disk is full" in user.window.findChild(QMessageBox).text()
    assert reldesk.load(path).ids == [] and user.window.session.is_modified


_KILLED = """
import os, time
from PySide6.QtWidgets import QApplication
from reldesk.gui.window import Window
from tests.support.user import User
application, window = QApplication([]), Window()
window.show()
window.filing.new()
User(window).place("reactor", (10, 10))
while not window.filing.autosave.copy.file.exists():
    application.processEvents()
print(flush=True)
time.sleep(60)
"""


def test_work_is_recovered_after_a_kill_but_not_taken_from_a_living_program(user, qtbot):
    with subprocess.Popen([sys.executable, "-c", _KILLED], cwd=ROOT, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        assert list(abandoned_copies()) == []
        other.kill()
    user.answer(Button.Open)
    with qtbot.waitSignal(user.window.session.opened):
        user.window.filing.offer_recovery()
    assert user.project.ids == ["LR1"] and user.window.session.is_modified


def test_another_language_keeps_the_work_and_its_history(program, qtbot):
    former = program.window
    former.commands["ru"].trigger()
    qtbot.waitUntil(lambda: program.window is not former)
    assert program.window.commands["save"].text() == "Сохранить"
    assert program.window.session.project.ids == ["Q1"]
    program.window.commands["undo"].trigger()
    assert program.window.session.project.ids == []


def test_an_unexpected_error_shows_a_dialog_and_keeps_the_work(program):
    program.on_error(KeyError, KeyError("lost"), None)
    assert "KeyError" in program.window.findChild(QMessageBox).text()
    assert reldesk.load(program.window.filing.autosave.copy.file).ids == ["Q1"]


def test_the_dark_palette_reaches_the_canvas(program):
    program.window.commands["dark"].trigger()
    QApplication.processEvents()
    assert is_dark() and program.window.page.canvas.grab().toImage().pixelColor(5, 5).lightness() < 60


def test_the_start_page_opens_an_example_that_is_never_saved_over(window, qtbot):
    with qtbot.waitSignal(window.session.opened, timeout=20_000):
        User(window).choose(window.start.examples, window.start.examples.item(0))
    assert window.session.project.ids and window.session.path is None
    assert window.minimumSizeHint().width() < 1200 and window.minimumSizeHint().height() < 700


def test_f1_shows_the_guide_and_its_pictures_exist(user):
    user.press("F1")
    assert "substation" in user.window.findChild(Guide).toPlainText()
    for language in ("en", "ru"):
        pictures = re.findall(r"!\[.*?\]\((.*?)\)", (RESOURCES / "guide" / f"{language}.md").read_text("utf-8"))
        assert pictures and all((RESOURCES / "guide" / name).is_file() for name in pictures)
