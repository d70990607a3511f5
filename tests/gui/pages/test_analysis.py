"""The stage of analysis, and the indices on the diagram."""

from itertools import combinations

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest

from reldesk.drawing.shapes import bounds
from reldesk.editing.selection import Selection, extent
from reldesk.gui.canvas import marks
from reldesk.gui.canvas.badges import Badges
from reldesk.gui.canvas.scene import rectangle_of
from reldesk.planning.templates import District, district
from reldesk.switching.story import Scene
from tests.support.analysis import marks_beside
from tests.support.user import LEFT, PLAIN


def open_district(user, size):
    user.window.session.open(district(District(size=size)), None)
    return user.result()


def test_a_click_on_a_sentence_chooses_the_substation_of_every_view_and_lights_its_cause(user, qtbot):
    window = user.window
    open_district(user, 3)
    listed = window.analysis.summary.list
    user.show(listed)
    qtbot.waitUntil(lambda: listed.count() == 3)
    assert window.session.target == ""

    QTest.mouseClick(listed.viewport(), LEFT, PLAIN, listed.visualItemRect(listed.item(2)).center())
    assert window.target_chooser.currentText() == "PS3"
    (cause,) = marks_beside(user).lit
    assert f"disconnector {cause} " in listed.item(2).text()
    scheme = window.analysis.scheme
    seen = scheme.mapToScene(scheme.viewport().rect()).boundingRect()
    assert seen.contains(rectangle_of(extent(user.element(cause))))
    assert not seen.contains(rectangle_of(extent(user.element("T1"))))

    for name in ("blocks", "trees", "cut_sets"):
        assert "PS3" in user.pages(window.analysis.views[name])[0].title
    assert not marks_beside(user).lit
    window.commands["show_scheme"].trigger()
    qtbot.waitUntil(lambda: user.page.headline.text() == listed.sentences[2].text)


def test_the_chooser_lists_substations_first_and_a_load_gets_a_sentence_when_chosen(user, qtbot):
    open_district(user, 2)
    chooser = user.window.target_chooser
    texts = [chooser.itemText(place) for place in range(chooser.count())]
    assert texts == ["Substations", "PS1", "PS2", "Loads", "P1", "P2", "P3", "P4"]

    summary = user.window.analysis.summary
    user.show(summary)
    for _ in range(2):
        QTest.keyClick(chooser, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: [sentence.target for sentence in summary.list.sentences] == ["P1", "PS1", "PS2"])

    user.window.session.choose_target("gone")
    assert chooser.currentText() == "PS1"


def test_the_order_is_chosen_on_the_page_and_the_scheme_can_be_hidden(user):
    open_district(user, 2)
    page = user.window.analysis
    user.show(page.summary)
    QTest.keyClick(page.orders, Qt.Key.Key_Up)
    assert user.result().order == 1
    assert page.scheme.isVisible()
    page.shows_scheme.click()
    assert not page.scheme.isVisible()


def test_on_an_empty_sheet_each_view_leads_to_the_scheme(user):
    for view in user.window.analysis.views.values():
        user.show(view)
        QTest.mouseClick(view.lack.buttons[0], LEFT)
        assert user.canvas.isVisible()


@pytest.mark.parametrize("size", [3, 6])
def test_each_substation_of_a_whole_district_has_a_badge_that_covers_nothing(user, size):
    result = open_district(user, size)
    canvas = user.canvas
    canvas.fit_all()
    image = QImage(canvas.viewport().size(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setTransform(canvas.viewportTransform())
        badges = Badges(painter, canvas.scheme, canvas.mapToScene(image.rect()).boundingRect(), dark=False)
        badges.paint(result)

    assert list(badges.placed) == [f"PS{n}" for n in range(1, size + 1)]
    assert not any(first.intersects(second) for first, second in combinations(badges.placed.values(), 2))
    symbols = [canvas.viewportTransform().mapRect(rectangle_of(extent(e))) for e in user.project.elements]
    assert not any(badge.intersects(symbol) for badge in badges.placed.values() for symbol in symbols)


def test_what_is_said_of_one_element_does_not_overprint(user, monkeypatch):
    open_district(user, 1)
    written = []
    monkeypatch.setattr(marks, "paint", lambda painter, texts, dark: written.extend(texts))
    story = Scene("", "", (), frozenset(), frozenset(), (), opened=("Q1",))
    image = QImage(10, 10, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(4, 4)
        scheme = user.canvas.scheme
        shown = marks.Marks(shares={"Q1": 0.25}, story=story)
        marks.MarksPainter(painter, scheme, scheme.itemsBoundingRect(), dark=False).paint(shown, Selection())

    share, state = written
    assert (share.text, state.text) == ("25 %", "open")
    assert bounds([share]).bottom <= bounds([state]).top
