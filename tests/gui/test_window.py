import threading

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from reldesk.gui.worker import Worker
from tests.support.pdf import text_of


def test_calculate_read_and_export(ring, qtbot, tmp_path):
    ring.commands["calculate"].trigger()
    qtbot.waitUntil(lambda: ring.calculator.result is not None, timeout=20_000)
    ring.commands["show_indices"].trigger()
    model = ring.page.results.table.model()
    assert [model.index(0, column).data() for column in (0, 1, 3)] == ["PS1", "0.6419", "0.03787"]
    with qtbot.waitSignal(ring.exporter.written, timeout=60_000):
        ring.exporter.write("sheets", tmp_path / "a.pdf")
    assert "0.0379" in text_of(tmp_path / "a.pdf")


def test_a_bad_file_gets_a_message_and_the_open_project_stays(ring, qtbot, tmp_path):
    before = ring.session.project
    (tmp_path / "a.reldesk").write_text("{")
    ring.filing.open(tmp_path / "a.reldesk")
    qtbot.waitUntil(lambda: ring.findChild(QMessageBox) is not None)
    assert "not valid JSON" in ring.findChild(QMessageBox).text()
    assert ring.session.project is before


def test_a_job_runs_on_another_thread_reports_progress_and_is_cancelled(window, qtbot):
    worker, threads, outcomes = Worker(window), [], []
    window.activity.watch(worker)

    def endless(progress):
        threads.append(threading.current_thread())
        while True:
            progress(0.5)

    worker.start(endless, outcomes.append)
    qtbot.waitUntil(lambda: window.activity.bar.value() == 500)
    qtbot.mouseClick(window.activity.button, Qt.MouseButton.LeftButton)
    assert not window.activity.isVisible()
    worker.start(lambda _: "next", outcomes.append)
    qtbot.waitUntil(lambda: outcomes == ["next"])
    assert threads != [threading.main_thread()]
