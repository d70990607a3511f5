import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from reldesk.drawing.scheme.changes import NEW_TINT
from reldesk.drawing.shapes import Path
from reldesk.gui.forms import modernise
from reldesk.gui.worker import Worker
from reldesk.planning.templates import District, district

SECTIONALIZERS = district(District("radial", "block-QR", size=2, loads_mw=(5.0, 40.0)))


@pytest.fixture
def dialog(window):
    window.session.open(SECTIONALIZERS, None)
    window.commands["modernise"].trigger()
    made = QApplication.activeModalWidget()
    yield made
    if QApplication.activeModalWidget() is made:
        made.reject()


def pick(box, text):
    box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchStartsWith))
    box.activated.emit(box.currentIndex())


def wait(qtbot, condition):
    qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)


def kinds(project):
    return [element.kind for element in project.elements]


def test_a_task_is_previewed_and_then_taken_as_one_step(window, dialog, qtbot):
    session = window.session
    pick(dialog.task.form.editors["task"], "4")
    wait(qtbot, lambda: dialog.task.outcome)
    assert "QR1 →" in dialog.task.words.toPlainText()
    patches = [
        shape for shape in dialog.task.preview.figure.shapes if isinstance(shape, Path) and shape.fill == NEW_TINT
    ]
    assert session.document == SECTIONALIZERS

    dialog.accept()
    assert session.variant == 1
    assert "sectionalizer" not in kinds(session.project)
    assert len(set(session.project.ids) - set(SECTIONALIZERS.ids)) == 2
    assert len(patches) == 3  # The two breakers, and the legend's sample.
    assert session.document.elements == SECTIONALIZERS.elements
    window.commands["undo"].trigger()
    assert (session.variant, session.document) == (0, SECTIONALIZERS)
    assert not session.history.canUndo()


def test_the_best_line_is_proposed_and_another_may_be_chosen(window, dialog, qtbot):
    pick(dialog.task.form.editors["task"], "3")
    wait(qtbot, lambda: dialog.task.outcome)
    proposed = dialog.task.lines.proposed
    rows = [proposed.topLevelItem(row) for row in range(proposed.topLevelItemCount())]
    gains = [float(row.text(3)) for row in rows]
    assert len(gains) == 3
    assert gains == sorted(gains, reverse=True)
    assert dialog.task.outcome.document.variants[-1].modernisation.lines[0].ends == (rows[0].text(0), rows[0].text(1))

    editors = dialog.task.lines.form.editors
    pick(editors["start"], "GS1")
    pick(editors["end"], "PS1")
    pick(editors["is_cable"], "yes")
    editors["length_km"].setText("3,5")
    assert not proposed.selectedItems()
    dialog.accept()
    wait(qtbot, lambda: window.session.variant)
    (added,) = window.session.document.variants[-1].modernisation.lines
    (line,) = (element for element in window.session.project.elements if element.id == added.id)
    assert (added.ends, line.length_km, line.subtype) == (("GS1", "PS1"), 3.5, "cable")


def test_a_refusal_stays_in_view_and_nothing_is_taken(window, dialog, qtbot):
    wait(qtbot, lambda: dialog.task.outcome)
    dialog.task.form.editors["scheme_number"].setText("100")
    dialog.accept()
    wait(qtbot, dialog.error.isVisible)
    dialog.accept()
    assert dialog.error.isVisible()
    assert "from 1 to 99" in dialog.error.text()
    assert not dialog.task.preview.figure.shapes
    assert window.session.document == SECTIONALIZERS

    dialog.task.form.editors["scheme_number"].setText("7")
    dialog.accept()
    wait(qtbot, lambda: window.session.variant)
    assert window.session.document.variants[-1].modernisation.assignment == "072"


def test_cancel_stops_the_work_which_runs_off_the_windows_thread(window, dialog, qtbot, monkeypatch):
    threads = []

    def endless(project, task, line, progress, **more):
        threads.append(threading.current_thread())
        while True:
            progress(0.5)

    monkeypatch.setattr(modernise, "modernised", endless)
    pick(dialog.task.form.editors["task"], "5")
    wait(qtbot, lambda: threads)
    dialog.accept()
    dialog.reject()
    assert threading.main_thread() not in threads
    assert not any(worker.busy for worker in window.moderniser.findChildren(Worker))
    assert window.session.document == SECTIONALIZERS


def test_a_scheme_with_errors_is_not_offered_the_tasks(window):
    elements = tuple(element for element in SECTIONALIZERS.elements if element.kind != "source")
    window.session.open(replace(SECTIONALIZERS, elements=elements), None)
    window.commands["modernise"].trigger()
    box = window.findChild(QMessageBox)
    assert "cannot be modernised" in box.text()
    assert window.findChild(modernise.ModerniseDialog) is None
    box.accept()
