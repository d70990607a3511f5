"""No text of the window is clipped, or lies on another, on a small screen or a large one."""

from itertools import chain

import pytest
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QPushButton, QTableWidget, QToolBar, QWidget

from reldesk import i18n
from reldesk.gui.widgets.theme import set_theme
from reldesk.gui.window import Window
from reldesk.planning.templates import District, district
from tests.support import tour
from tests.support.clipping import faults

LONG = "A text that is much too long for its place"


def review_pages(window):
    window.session.open(district(District("radial", "3N", size=1, category=2)), None)
    yield from tour.pages(window)


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_every_page_fits_both_screens(qtbot, language):
    i18n.set_language(language)
    window = Window()
    qtbot.addWidget(window, before_close_func=lambda closing: closing.session.history.setClean())
    window.show()

    found = []
    for name, widget in chain(tour.course_steps(window, size=1), review_pages(window)):
        tour.settle(window, 0.01)
        for width, height in tour.SCREENS:
            window.resize(width, height - tour.FRAME_HEIGHT)
            tour.wait(0.002)  # The card of properties follows a new size by a timer.
            QApplication.processEvents()
            if widget.width() > width or widget.height() > height - tour.FRAME_HEIGHT:
                found.append(f"{name}, {width}: larger than the screen")
            found.extend(f"{name}, {width}: {fault}" for fault in faults(widget))
    assert found == []


@pytest.fixture
def board(qtbot):
    made = QWidget()
    qtbot.addWidget(made)
    made.resize(600, 300)
    return made


def shown_faults(board):
    board.show()
    QApplication.processEvents()
    return faults(board)


def wrapped_label(parent):
    return QLabel(LONG, parent, wordWrap=True)


def long_list(parent):
    box = QComboBox(parent)
    box.addItem(LONG)
    return box


@pytest.mark.parametrize(
    "make", [lambda parent: QLabel(LONG, parent), lambda parent: QPushButton(LONG, parent), wrapped_label, long_list]
)
def test_a_text_with_too_little_room_is_found(board, make):
    widget = make(board)
    widget.setGeometry(0, 0, 500, 30)
    assert shown_faults(board) == []
    widget.resize(60, 30)
    assert shown_faults(board) == [f"clipped: {LONG}"]


def test_texts_that_overlap_or_leave_the_window_are_found(board):
    QLabel("first", board).setGeometry(0, 0, 80, 30)
    QLabel("second", board).setGeometry(20, 10, 80, 30)
    QLabel("third", board).setGeometry(580, 0, 80, 30)
    assert shown_faults(board) == ["cut off: third", "overlapping: first and second"]


def test_a_narrow_heading_and_a_full_toolbar_are_found(board):
    table = QTableWidget(1, 1, board)
    table.setHorizontalHeaderLabels([LONG])
    bar = QToolBar(board)
    bar.addAction("one")
    bar.addAction(LONG)
    bar.setGeometry(0, 250, 100, 30)
    assert shown_faults(board) == [f"clipped heading: {LONG}", "a toolbar does not fit"]


def test_a_styled_text_stays_readable_when_the_colours_change(board):
    set_theme("light")
    label = QLabel("verdict", board, styleSheet="font-weight: bold")
    board.show()
    set_theme("dark")
    QApplication.processEvents()
    ink = label.palette().color(QPalette.ColorRole.WindowText)
    set_theme("system")
    assert ink.lightness() > 200
