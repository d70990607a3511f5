"""The real window. Without a display it runs off the screen."""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

from tests.benchmarks.measure import report, seconds
from tests.support.schemes import project as parsed
from tests.support.schemes import tied_feeders

_START = """
from PySide6.QtWidgets import QApplication
import reldesk.cli.commands
from reldesk.gui.application import Program
application = QApplication([])
Program().window.grab()
"""


def _frame_s(user, start):
    from PySide6.QtCore import QPoint
    from PySide6.QtTest import QTest

    from tests.support.user import LEFT, PLAIN

    viewport, first = user.canvas.viewport(), user.pixel(start)
    QTest.mousePress(viewport, LEFT, PLAIN, first)
    times = []
    for step in range(60):
        begun = time.perf_counter()
        QTest.mouseMove(viewport, first + QPoint(6 + step, step))
        viewport.repaint()
        times.append(time.perf_counter() - begun)
    assert user.canvas.gesture.by != (0, 0)
    user.canvas.begin(None)
    QTest.mouseRelease(viewport, LEFT, PLAIN, first)
    return sorted(times)[54]


def _cancel_s(window, delay):
    from PySide6.QtWidgets import QApplication

    window.calculator.calculate()
    time.sleep(delay)
    QApplication.processEvents()
    begun = time.perf_counter()
    assert window.calculator.worker.busy
    window.activity.cancel()
    window.calculator.worker.finish()
    return time.perf_counter() - begun


def run():
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as os.environ["RELDESK_HOME"]:
        _run()


def _run():
    from PySide6.QtWidgets import QApplication

    from reldesk.drawing.scheme.layout import drawn
    from reldesk.editing.connections import settled
    from reldesk.editing.moving import moved
    from reldesk.editing.selection import Selection
    from reldesk.gui.window import Window
    from tests.support.user import User

    caching = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # As on any start but the first.
    (start,) = seconds(lambda: subprocess.run([sys.executable, "-c", _START], check=True, env=caching), repeats=3)
    report("from the command to a painted window", start, 2, "s")
    _application = QApplication.instance() or QApplication([])
    window, project = Window(), settled(drawn(parsed(tied_feeders(40))))
    window.show()
    window.calculator.stop()
    window.session.open(project, None)
    user, load = User(window), project.loads[len(project.loads) // 2].id
    size = f"{len(project.elements)} elements"
    report(f"{size}, all in view: 9 frames in 10 of dragging one", 1000 * _frame_s(user, load), 33, "ms")
    window.page.editor.select_all()
    report("the same, dragging all", 1000 * _frame_s(user, load), 33, "ms")
    steps = iter([1, -1] * 4)
    (drop,) = seconds(lambda: window.session.apply("", lambda p: moved(p, Selection.of(load), 0, next(steps))))
    report("dropping one, with its wires laid again", drop, 0.5, "s")
    window.calculator.order = 3
    waits = [_cancel_s(window, delay) for delay in (0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.3)]
    report(f"from Cancel to an idle worker, at worst (median {1000 * median(waits):.0f})", 1000 * max(waits), 200, "ms")
    window.session.history.setClean()
    window.close()
