"""Walks through every page of the window, for its pictures and for the test of clipping."""

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QTabWidget

from reldesk.editing.selection import Selection
from reldesk.gui.worker import Worker

SCREENS = ((1366, 768), (1920, 1080))
FRAME_HEIGHT = 38
"""What the window's title takes of the screen."""


def wait(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(seconds * 1000), loop.quit)
    loop.exec()


def settle(window, seconds=0.3):
    """Waits until the window has had nothing to calculate for that long."""
    workers = window.findChildren(Worker)
    wait(seconds)
    while any(worker.busy for worker in workers):
        while any(worker.busy for worker in workers):
            wait(0.01)
        wait(seconds)


def course_steps(window, size=3):
    """From the start page to the sheets of task 2. Yields a name and the widget to look at."""
    yield "start", window
    window.commands["course_project"].trigger()
    dialog = QApplication.activeModalWidget()
    sizes = dialog.network.form.editors["size"]
    sizes.setCurrentIndex(sizes.findText(str(size)))
    sizes.activated.emit(sizes.currentIndex())
    yield "course-network", dialog

    dialog.next.click()
    tasks = dialog.task.form.editors["task"]
    tasks.setCurrentIndex(1)
    tasks.activated.emit(1)
    yield "course-task", dialog

    dialog.next.click()
    settle(window, 0.05)
    assert dialog.step == 2
    yield "course-titles", dialog
    dialog.next.click()
    yield "course-sheets", window


def pages(window):
    """Every stage, view and tool of the open project. Yields a name and the widget to look at."""
    session = window.session
    drawer = window.page.drawer
    window.show_page("scheme")
    session.select(Selection())
    drawer.shut()
    window.page.canvas.fit_all()
    yield "scheme", window

    transformer = next(element for element in session.project.elements if element.kind == "transformer")
    session.select(Selection.of(transformer.id))
    yield "scheme-properties", window
    for name in drawer.panels:
        window.show_page(name)
        yield f"scheme-{name}", window
    drawer.shut()
    session.select(Selection())

    for stage in ("analysis", "decision", "tools"):
        for name, view in getattr(window.workspace, stage).views.items():
            window.show_page(name)
            yield f"{stage}-{name}", window
            if view is window.review:
                yield from _further_tabs(window, f"{stage}-{name}", view.findChild(QTabWidget))

    window.show_page("sheets")
    yield "documents", window


def _further_tabs(window, name, tabs):
    for index in range(1, tabs.count()):
        tabs.setCurrentIndex(index)
        yield f"{name}-{index + 1}", window
    tabs.setCurrentIndex(0)
