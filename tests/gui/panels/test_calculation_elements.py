"""The analysis tabs on the worked example of the hand method: the first substation of the ring of bridges."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

from reldesk.documents.content.tables import Table
from reldesk.drawing.shapes import bounds
from tests.support.analysis import marks_beside
from tests.support.places import CASES
from tests.support.user import LEFT, PLAIN

FIRST_CHAIN = {"QR1", "QK1", "T1", "Q4", "K1"}


@pytest.fixture
def tabs(user, qtbot):
    with qtbot.waitSignal(user.window.session.opened, timeout=20_000):
        user.window.filing.open(CASES / "bridge-ring.reldesk")
    user.result()
    user.window.session.choose_target("ПС1")
    return user.window.analysis.analyses


def click_text(view, cursor, offset):
    view.setTextCursor(cursor)
    view.ensureCursorVisible()
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, view.cursorRect(cursor).topLeft() + offset)


def test_the_derivation_has_the_key_and_the_difference_and_its_rows_and_blocks_light_devices(user, tabs):
    report = user.pages(tabs["derivation"])[0]
    view = tabs["derivation"].report
    assert "Against the logic method" in view.toPlainText()

    key = next(view.grids())
    row = next(place for place, ids in enumerate(report.tables[0].elements, 1) if "T1" in ids)
    click_text(view, key.cellAt(row, 1).firstCursorPosition(), QPoint(5, 5))
    assert set(marks_beside(user).lit) == FIRST_CHAIN

    figure = report.figures[0]
    area, devices = figure.areas[1]
    whole = bounds(figure.shapes).grown(1)
    scale = report.images[0].width() / view.devicePixelRatioF() / whole.width
    cursor = QTextCursor(view.document())
    cursor.setPosition(view.toPlainText().index("\N{OBJECT REPLACEMENT CHARACTER}"))
    x, y = area.centre
    click_text(view, cursor, QPoint(round((x - whole.left) * scale), round((y - whole.top) * scale)))
    assert set(marks_beside(user).lit) == set(devices) != FIRST_CHAIN


def test_trees_and_cut_sets_are_in_calculation_elements_first_and_in_devices_after(user, tabs):
    trees = user.pages(tabs["trees"])
    assert FIRST_CHAIN in [set(ids) for _, ids in trees[1].areas]
    assert trees[-1].title.startswith("Device by device")
    tabs["trees"].chooser.activated.emit(len(trees) - 1)
    assert "repairs alone" in tabs["trees"].notes.text()

    tables = user.pages(tabs["cut_sets"])
    assert all(isinstance(table, Table) for table in tables)
    *pairs, whole = tables[1].rows
    assert len(pairs) == 7
    assert whole[2] == pytest.approx(0.009940, rel=1e-3)
    assert any("importance" in table.title for table in tables)
