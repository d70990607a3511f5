"""``python -m tests.support.pictures`` takes the pictures of the guide and the README. It needs a display."""

import os
import tempfile

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.gui.application import Program
from reldesk.resources import RESOURCES
from tests.support.places import ROOT, RUSSIAN_RING
from tests.support.user import User, draw_substation


def wait(seconds):
    QTimer.singleShot(round(seconds * 1000), (loop := QEventLoop()).quit)
    loop.exec()


def save(widget, name):
    wait(1.5)
    widget.grab().save(str(RESOURCES / "guide" / f"{name}.png"), quality=0)


def take(language):
    program = Program(language)
    window = program.window
    window.resize(1366, 730)
    window.commands["new"].trigger()
    QTest.qWaitForWindowActive(window)
    draw_substation(user := User(window))
    user.canvas.fit_all()
    user.click("T1")
    save(window, f"window-{language}")
    user.press("F")
    wait(0.5)
    user.page.failure.steps.setCurrentRow(1)
    save(window, f"failure-{language}")
    window.session.history.setClean()
    window.close()


def take_sheets():
    for number in (1, 2):
        path = ROOT / "docs" / f"sheet-{number}.png"
        reldesk.export(reldesk.load(RUSSIAN_RING), path, sheet=number)
        Image.open(path).resize((1900, 1342), Image.Resampling.LANCZOS).quantize(32).save(path, optimize=True)


if __name__ == "__main__":
    take_sheets()
    application = QApplication([])
    for language in ("en", "ru"):
        with tempfile.TemporaryDirectory() as os.environ["RELDESK_HOME"]:
            take(language)
