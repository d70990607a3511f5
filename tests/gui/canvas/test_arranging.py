"""Mirroring, selecting, tidying and aligning, with real mouse and key events."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from reldesk.drawing.scheme.wiring import is_drawn
from reldesk.planning import templates
from reldesk.switching.substations import Grid
from tests.editing.test_arranging import feeders, joints, side

SHIFT = Qt.KeyboardModifier.ShiftModifier


def opened(user, project):
    user.window.session.open(project, None)
    QApplication.processEvents()
    user.canvas.setFocus()
    return user.window.session


@pytest.mark.parametrize("key", ["M", "Ь"])
def test_one_key_draws_the_second_side_and_one_undo_takes_it_back(user, key):
    session = opened(user, side())
    user.press(key)
    assert session.selection.elements == {"QR2", "QK2", "T2", "K2", "P3", "P4"}
    assert user.canvas.viewport().rect().contains(user.pixel("P4"))
    assert user.element("QK2").at.x < user.element("T2").at.x

    user.press("Shift+M")
    assert user.element("QK2").at.x > user.element("T2").at.x
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert user.project == side()


def test_a_bay_is_selected_dragged_and_duplicated(user):
    opened(user, feeders((5, 2), (15, 2)))
    user.click("Q2")
    user.press("B")
    user.drag((15, 4), (30, 4))
    assert user.project.wires == feeders((5, 2), (30, 2)).wires
    user.press("Ctrl+D")
    assert [("K1", 0), ("Q1", 0), ("Q2", 0), ("Q3", 0)] in joints(user.project)


def test_a_substation_is_tidied_and_pasted_under_a_new_name(user):
    before = templates.district(templates.District("radial", "3N", size=1, feeders=2))
    opened(user, before)
    user.click("T1")
    user.press("S")
    user.press("T")
    assert user.project.wires != before.wires
    assert joints(user.project) == joints(before)

    user.press("Ctrl+C")
    user.press("Ctrl+V")
    x, y = user.middle("T1")
    user.click((x + 40, y))
    assert is_drawn(user.project)
    assert [one.name for one in Grid(user.project).substations] == ["PS1", "PS2"]
    assert [note.text for note in user.project.notes] == ["PS1", "PS2"]


def test_tidy_says_so_when_it_has_nothing_to_do(user, qtbot):
    session = opened(user, feeders((5, 2)))
    user.click("K1")
    with qtbot.waitSignal(session.refused):
        user.press("T")
    assert not session.history.canUndo()


def test_bays_are_aligned_from_the_button_on_the_toolbar(user):
    opened(user, feeders((5, 2), (25, 9)))
    align = user.window.commands["align"]
    assert not align.isEnabled()
    user.click("Q1")
    user.click("Q2", SHIFT)
    user.press("B")

    QTest.mouseClick(user.page.tools.widgetForAction(align), Qt.MouseButton.LeftButton)
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu)
    top = menu.actionGeometry(user.window.commands["align_top"])
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=top.center())
    assert user.project.wires == feeders((5, 2), (25, 2)).wires
