"""The real window. Without a display it runs off the screen."""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median

import reldesk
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


def _until_painted_ms(window, edit, *, waits_for_indices=False, undoes=False, repeats=11):
    """The median by the clock. ``edit`` takes the number of the try, and never gives the same scheme twice running."""
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    times = []
    for number in range(repeats):
        before = window.session.project
        begun = time.perf_counter()
        edit(number)
        while waits_for_indices and window.calculator.result is None:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        QApplication.processEvents()
        QApplication.processEvents()
        times.append(time.perf_counter() - begun)
        assert window.session.project != before
        if undoes:
            window.session.history.undo()
        _idle(0.15)
    return 1000 * median(times)


def _idle(pause_s):
    """Unlike ``QTest.qWait``, this lets the workers' threads run."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    QTimer.singleShot(round(1000 * pause_s), loop.quit)
    loop.exec()


def _is_calculable(project):
    return all(problem.severity != "error" for problem in reldesk.check(project))


def _upright_wires(project):
    """Those that are long enough for a disconnector."""
    return [wire for wire in project.wires if wire[0] == wire[2] and wire[3] - wire[1] >= 4]


def _edits_to_indices(window):
    """With the table of indices open. Each change of the circuit takes another breaker, or another wire."""
    from reldesk.editing.data import with_switch_toggled, with_texts
    from reldesk.editing.parts import fragment_of
    from reldesk.editing.selection import Selection
    from reldesk.gui.canvas.adding import Placing
    from reldesk.planning import templates

    session = window.session
    project = templates.district(templates.District(size=4))
    session.open(project, None)
    window.commands["show_indices"].trigger()
    line = next(element.id for element in project.elements if element.kind == "line")
    breakers = [element.id for element in project.elements if element.kind == "breaker" and not element.normally_open]
    breakers = [label for label in breakers if _is_calculable(with_switch_toggled(project, label))]
    upright = _upright_wires(project)
    session.select(Selection.of(line))
    _idle(2)

    def change_figure(number):
        session.apply("", lambda p: with_texts(p, [(line, "length_km", str(21 + number))]))

    def change_circuit(number):
        session.apply("", lambda p: with_switch_toggled(p, breakers[number % len(breakers)]))

    def cut_in(number):
        x, top, _, end = upright[number * len(upright) // 11]
        Placing(window.page.canvas, fragment_of("disconnector"), repeats=False).release((x, (top + end) / 2))

    size = f"a district of {len(project.elements)} elements"
    figure_ms = _until_painted_ms(window, change_figure, waits_for_indices=True)
    report(f"{size}: from a changed figure to painted indices", figure_ms, 50, "ms")
    circuit_ms = _until_painted_ms(window, change_circuit, waits_for_indices=True, undoes=True)
    report("the same, from a breaker that is opened", circuit_ms, 50, "ms")
    cut_in_ms = _until_painted_ms(window, cut_in, waits_for_indices=True, undoes=True)
    report("the same, from a disconnector that is cut into a wire", cut_in_ms, 50, "ms")
    window.commands["show_indices"].trigger()


def _drops(window, project, title):
    """With the whole scheme in view. Each try takes another element, or another wire."""
    from reldesk.editing.moving import moved
    from reldesk.editing.parts import fragment_of
    from reldesk.editing.selection import Selection, around, extent
    from reldesk.gui.canvas.adding import Placing

    session = window.session
    session.open(project, None)
    _idle(0.5)
    left, _, _, bottom = around([extent(element) for element in project.elements])
    upright = _upright_wires(project)

    def move(number):
        session.apply("", lambda p: moved(p, Selection.of(project.loads[number].id), 0, 1))

    def place(at):
        Placing(window.page.canvas, fragment_of("disconnector"), repeats=False).release(at)

    def add(number):
        place((left + 20 * number, bottom + 200))

    def splice(number):
        x, top, _, end = upright[number * len(upright) // 11]
        place((x, (top + end) / 2))

    size = f"{len(project.elements)} elements{title}"
    report(f"{size}: from dropping one to its picture", _until_painted_ms(window, move), 100, "ms")
    report("the same, for one from the palette", _until_painted_ms(window, add, undoes=True), 100, "ms")
    report("the same, for one that is cut into a wire", _until_painted_ms(window, splice, undoes=True), 100, "ms")


def run():
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as os.environ["RELDESK_HOME"]:
        _run()


def _run():
    from PySide6.QtWidgets import QApplication

    from reldesk.drawing.scheme.layout import drawn
    from reldesk.editing.connections import settled
    from reldesk.editing.data import chains_grouped
    from reldesk.gui.window import Window
    from tests.support.user import User

    caching = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # As on any start but the first.
    (start,) = seconds(lambda: subprocess.run([sys.executable, "-c", _START], check=True, env=caching), repeats=3)
    report("from the command to a painted window", start, 2, "s")
    _application = QApplication.instance() or QApplication([])
    window, project = Window(), settled(drawn(parsed(tied_feeders(40))))
    window.resize(1366, 730)
    window.show()
    _edits_to_indices(window)
    window.calculator.stop()
    window.session.open(project, None)
    user, load = User(window), project.loads[len(project.loads) // 2].id
    size = f"{len(project.elements)} elements"
    report(f"{size}, all in view: 9 frames in 10 of dragging one", 1000 * _frame_s(user, load), 33, "ms")
    window.page.editor.select_all()
    report("the same, dragging all", 1000 * _frame_s(user, load), 33, "ms")
    _drops(window, chains_grouped(project), " in maintenance groups")
    _drops(window, project, "")
    window.calculator.order = 3
    waits = [_cancel_s(window, delay) for delay in (0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.3)]
    report(f"from Cancel to an idle worker, at worst (median {1000 * median(waits):.0f})", 1000 * max(waits), 200, "ms")
    window.session.history.setClean()
    window.close()
