"""The stage of the scheme: room for the diagram, the card of properties, and the drawer."""

from PySide6.QtCore import QPoint, QRect
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow

from reldesk.editing.selection import Selection
from reldesk.gui.files.preferences import preferences
from reldesk.gui.panels.following import followed_target
from reldesk.gui.window import Window
from tests.support.user import LEFT, PLAIN


def share_of(window):
    viewport = window.page.canvas.viewport()
    return viewport.width() * viewport.height() / (1366 * 768)


def covers(user, label):
    card = user.page.card
    area = QRect(card.mapToGlobal(QPoint(0, 0)), card.size())
    return card.isVisible() and area.contains(user.canvas.viewport().mapToGlobal(user.pixel(label)))


def test_the_diagram_has_most_of_a_small_screen_whatever_the_docks_once_were(qtbot):
    docked = QMainWindow()
    QDockWidget(docked).setObjectName("results")
    preferences().setValue("docks", docked.saveState())
    preferences().setValue("enlarge", True)
    window = Window()
    qtbot.addWidget(window)
    # The rest of the screen's height is the title's.
    window.resize(1366, 730)
    window.show()
    window.commands["new"].trigger()
    QApplication.processEvents()
    assert window.size().toTuple() == (1366, 730)
    assert share_of(window) >= 0.6


def test_the_card_never_moves_the_diagram_nor_covers_what_is_selected(district, user):
    outlook = (user.canvas.viewportTransform(), user.canvas.viewport().size())
    assert not user.page.card.isVisible()
    for element in user.project.elements:
        if element.kind in ("source", "transformer", "load"):
            user.click(element.id)
            assert user.page.card.isVisible()
            assert not covers(user, element.id)
            assert (user.canvas.viewportTransform(), user.canvas.viewport().size()) == outlook
    user.press("Esc")
    assert not user.page.card.isVisible()


def test_the_card_waits_for_the_end_of_a_drag_and_of_drawing(user):
    user.choose(user.page.parts, user.page.parts.item_of("breaker"))
    user.click((10, 10))
    assert not user.page.card.isVisible()
    user.press("Esc")
    user.qtbot.waitUntil(user.page.card.isVisible)
    usual_place = user.canvas.viewport().mapFromGlobal(user.page.card.mapToGlobal(user.page.card.rect().center()))
    user.press("Esc")

    viewport = user.canvas.viewport()
    QTest.mousePress(viewport, LEFT, PLAIN, user.pixel("Q1"))
    QTest.mouseMove(viewport, usual_place)
    QApplication.processEvents()
    assert not user.page.card.isVisible()
    QTest.mouseRelease(viewport, LEFT, PLAIN, usual_place)
    QApplication.processEvents()
    assert (user.pixel("Q1") - usual_place).manhattanLength() < 30
    user.qtbot.waitUntil(user.page.card.isVisible)
    assert not covers(user, "Q1")


def test_a_hidden_card_comes_back_by_its_key_and_esc_drops_the_entry(user):
    user.place("breaker", (10, 10))
    QTest.mouseClick(user.page.card.close_button, LEFT)
    assert not user.page.card.isVisible()
    user.press("F2")
    assert QApplication.focusWidget() is user.page.properties.form.editors["id"]

    QTest.keyClicks(QApplication.focusWidget(), "Q77")
    user.press("Esc")
    assert user.project.ids == ["Q1"]
    assert user.canvas.hasFocus()


def test_the_drawer_opens_for_a_failure_and_leaves_the_element_in_view(district, user):
    drawer = user.page.drawer
    shut_share = share_of(district)
    user.click("T1")
    user.press("F")
    assert user.page.failure.isVisible()
    assert not user.page.card.isVisible()
    for label in ("T1", "P1"):
        assert user.canvas.viewport().rect().contains(user.pixel(label))

    open_share = share_of(district)
    user.press("F11")
    assert share_of(district) < open_share < shut_share
    QTest.mouseClick(drawer.buttons["failure"], LEFT)
    QApplication.processEvents()
    assert share_of(district) == shut_share


def test_the_shut_drawer_counts_the_problems(user, qtbot):
    user.place("load", (10, 10))
    qtbot.waitUntil(lambda: bool(user.window.calculator.problems))
    assert user.page.drawer.buttons["problems"].text() == f"Problems ({len(user.window.calculator.problems)})"
    assert not user.page.problems.isVisible()


def test_the_substation_follows_the_selection(district, user):
    for label, target in (("T3", "PS2"), ("W1", "PS2"), ("P1", "PS1")):
        user.click(label)
        assert district.session.target == target
    assert followed_target(user.project, Selection.of("T1", "T3"), "P2") == "P2"
    assert followed_target(user.project, Selection.of("P2"), "P2") == "P2"
