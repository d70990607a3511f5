import json
import random

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.drawing.scheme.wiring import is_drawn
from reldesk.editing.selection import Selection
from tests.support.drawn_nets import drawn_groups, model_groups
from tests.support.edits import random_edit
from tests.support.user import LEFT, PLAIN, User, draw_substation


class Drafter(User):
    """Puts each part where the pointer is: with nothing selected, none continues from the last."""

    def place(self, part, *places):
        self.window.session.select(Selection())
        super().place(part, *places)


@pytest.fixture
def user(user, qtbot):
    return Drafter(user.window, qtbot)


def written_by_hand(path):
    elements = [{"id": "QC", "kind": "breaker", "nodes": ["f1", "f2"], "catalog": "breaker-10-vacuum"}]
    elements[0] |= {"normally_open": True, "auto_close": True}
    for side in "12":
        for label, kind, nodes, figures in (
            ("GS", "source", "a", {}),
            ("W", "line", "ab", {"catalog": "line-110-concrete", "length_km": 12.5}),
            ("QS", "disconnector", "bc", {"catalog": "disconnector-110"}),
            ("QH", "breaker", "cd", {"catalog": "breaker-110-sf6"}),
            ("T", "transformer", "de", {"catalog": "transformer-110-medium"}),
            ("QL", "breaker", "ef", {"catalog": "breaker-10-vacuum"}),
            ("K", "bus", "f", {"catalog": "bus-10"}),
            ("P", "load", "f", {"power_mw": 8.5}),
        ):
            elements.append({"id": label + side, "kind": kind, "nodes": [n + side for n in nodes], **figures})
    path.write_text(json.dumps({"format": "reldesk", "version": 1, "elements": elements}))
    return reldesk.load(path)


def test_a_drawn_substation_has_the_indices_of_the_written_one(user, tmp_path):
    draw_substation(user)
    drawn, written = user.result(), reldesk.calculate(written_by_hand(tmp_path / "a"))
    assert user.canvas.scheme.loose_ends == []
    assert drawn.loads.keys() == {"P1", "P2"}
    for label, own in written.loads.items():
        for name in ("frequency", "hours", "energy_mwh"):
            assert getattr(drawn.loads[label], name) == pytest.approx(getattr(own, name), rel=1e-12)
    while user.window.session.history.canUndo():
        user.press("Ctrl+Z")
    assert user.project == reldesk.Project(title="Supply scheme")
    assert user.canvas.scheme.items() == []


def test_dragging_keeps_connections(user):
    draw_substation(user)
    groups = model_groups(user.project)
    user.drag("GS1", (2, 0))
    assert user.element("GS1").at.x == 2
    user.click("K1")
    user.drag((2, 36), (-3, 36))
    assert user.element("K1").at.span == 21
    user.drag((14.6, 27.2), (18.6, 27.2))
    assert user.element("T1").at.label == (4, 0)
    user.click("P1")
    user.press("Left")
    user.click("GS1")
    user.press("R")
    assert (user.element("P1").at.x, user.element("GS1").at.turn) == (5, 1)
    assert model_groups(user.project) == drawn_groups(user.project) == groups


def test_rubber_band_copy_and_paste_give_fresh_labels(user):
    user.place("breaker", (10, 10))
    user.place("disconnector", (10, 14))
    user.place("load", (30, 30))
    user.drag((4, 4), (20, 20))
    assert user.window.session.selection == Selection.of("Q1", "QS1")
    user.press("Ctrl+C")
    user.press("Ctrl+V")
    user.click((40, 10))
    assert user.element("Q2").nodes[1] == user.element("QS2").nodes[0] != user.element("QS1").nodes[0]
    user.click("QS2", Qt.KeyboardModifier.ShiftModifier)
    user.press("Del")
    assert user.project.ids == ["Q1", "QS1", "P1", "QS2"]


def test_the_wire_tool_starts_on_a_busbar_and_takes_corners(user):
    user.place("bus", (10, 10))
    user.place("load", (30, 30))
    user.press("W")
    for at in ((12, 10), (12, 20), (30, 28)):
        user.click(at)
    assert user.element("P1").nodes == user.element("K1").nodes


@pytest.mark.filterwarnings("ignore:Function:DeprecationWarning")
def test_a_part_is_dragged_from_the_palette(user):
    data = user.page.parts.mimeData([user.page.parts.item_of("reactor")])
    point, copy = user.pixel((20, 20)), Qt.DropAction.CopyAction
    QApplication.sendEvent(user.canvas.viewport(), QDragEnterEvent(point, copy, data, LEFT, PLAIN))
    QApplication.sendEvent(user.canvas.viewport(), QDropEvent(QPointF(point), copy, data, LEFT, PLAIN))
    assert user.middle("LR1") == (20, 20)


def test_a_refused_edit_says_why(user):
    user.place("load", (30, 30))
    user.press("W")
    for at in ((10, 10), (20, 10)):
        user.click(at)
    user.press("Esc")
    user.press("W")
    for at in ((15, 5), (15, 15)):
        user.click(at)
    user.press("Esc")
    user.press("W")
    before = user.project
    for at in ((30, 28), (15, 10)):
        user.click(at)
    assert user.project == before
    assert user.window.banner.label.text() == "There is no room for the wires here"


def test_find(ring, user):
    user.press("Ctrl+F")
    QTest.keyClicks(QApplication.focusWidget(), "w14")
    user.press("Return")
    assert ring.session.selection == Selection.of("W14")
    assert user.canvas.viewport().rect().contains(user.pixel("W14"))


@pytest.mark.parametrize("seed", range(6))
def test_any_edits_stay_drawn_are_saved_whole_and_can_be_undone(ring, user, seed, tmp_path):
    rng, session, start = random.Random(seed), ring.session, ring.session.project
    ring.calculator.stop()
    count = len(user.canvas.scheme.items())
    for _ in range(25):
        session.edit(*random_edit(rng, session.project))
        assert is_drawn(session.project) and drawn_groups(session.project) == model_groups(session.project)
    reldesk.save(end := session.project, tmp_path / "a")
    assert reldesk.load(tmp_path / "a") == end != start
    session.history.setIndex(0)
    assert (session.project, len(user.canvas.scheme.items()), session.is_modified) == (start, count, False)


def test_a_coupler_dropped_on_a_busbar_cuts_it_into_sections(user):
    user.place("bus", (20, 10))
    user.place("load", (14, 12), (26, 12))
    user.place("coupler", (20, 10))
    assert user.element("Q1").nodes == user.element("P1").nodes + user.element("P2").nodes
    assert user.element("K2").nodes == user.element("P2").nodes != user.element("K1").nodes
