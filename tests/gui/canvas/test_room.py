"""Gestures make room, with real mouse and key events."""

from itertools import pairwise

import pytest

from reldesk.editing.selection import Selection
from reldesk.gui.canvas import adding
from tests.support.drawn_nets import drawn_groups, model_groups, overlapping


def put(user, part, *points):
    """With nothing selected, so that the part does not continue from the last one."""
    user.window.session.select(Selection())
    user.place(part, *points)


def places(user):
    return {element.id: (element.at.x, element.at.y) for element in user.project.elements}


def in_series(user, *labels):
    """True if each element's last terminal is joined to the next one's first, and to nothing before it."""
    nodes = [user.element(label).nodes for label in labels]
    if any(len(set(own)) < len(own) for own in nodes):
        return False
    return all(upper[-1] == lower[0] for upper, lower in pairwise(nodes))


@pytest.fixture
def feeders(user):
    """A busbar from (12, 10) to (28, 10), with two feeders whose parts touch."""
    put(user, "bus", (20, 10))
    put(user, "breaker", (14, 12), (26, 12))
    put(user, "load", (14, 16), (26, 16))
    assert user.project.wires == ()
    yield user
    assert drawn_groups(user.project) == model_groups(user.project)
    assert overlapping(user.project) == []


def test_a_device_goes_between_two_parts_that_touch(feeders):
    before = places(feeders)
    put(feeders, "reactor", (14, 14))
    assert in_series(feeders, "K1", "Q1", "LR1", "P1")
    assert places(feeders) == before | {"LR1": (14, 14), "P1": (14, 20)}


def test_a_device_held_over_two_parts_that_touch_shows_their_joint(feeders, monkeypatch):
    shown = []
    monkeypatch.setattr(adding, "paint_contact", lambda _, point: shown.append(point))
    feeders.window.session.select(Selection())
    feeders.canvas.begin(adding.part_gesture(feeders.canvas, "reactor", repeats=False))
    feeders.canvas.gesture.move((14, 14))
    feeders.canvas.grab()
    assert set(shown) == {(14, 14)}


def test_a_device_goes_between_a_part_and_its_busbar(feeders):
    before = places(feeders)
    put(feeders, "disconnector", (14, 10))
    assert in_series(feeders, "K1", "QS1", "Q1", "P1")
    assert places(feeders) == before | {"QS1": (14, 10), "Q1": (14, 14), "P1": (14, 18)}


def test_a_device_goes_between_a_busbar_and_the_source_on_it(feeders):
    put(feeders, "system", (20, 7))
    put(feeders, "disconnector", (20, 10))
    assert in_series(feeders, "GS1", "QS1", "K1", "Q2", "P2")
    assert feeders.project.wires == ()


def test_a_loose_device_is_dragged_into_a_joint(feeders):
    put(feeders, "disconnector", (40, 20))
    feeders.drag("QS1", (26, 14))
    assert in_series(feeders, "K1", "Q2", "QS1", "P2")


def test_a_load_turns_on_its_busbar_and_comes_back(feeders):
    put(feeders, "load", (20, 12))
    start = feeders.project
    feeders.click("P3")
    for turn in (1, 2, 3, 0):
        feeders.press("R")
        assert feeders.element("P3").at.turn == turn
        assert model_groups(feeders.project) == model_groups(start)
        assert overlapping(feeders.project) == []
    assert feeders.project == start


def test_a_part_dropped_on_another_has_its_place_and_the_other_slides_along_the_busbar(feeders):
    put(feeders, "load", (15, 12))
    assert places(feeders)["P3"] == (15, 10)
    assert in_series(feeders, "K1", "P3") and in_series(feeders, "K1", "Q1", "P1")
    assert places(feeders)["Q2"] == (26, 10)


def test_an_arrow_key_pushes_what_is_in_front(feeders):
    before = places(feeders)
    feeders.click("Q1")
    feeders.press("Down")
    assert places(feeders) == before | {"Q1": (14, 11), "P1": (14, 15)}
    assert feeders.project.wires == ((14, 10, 14, 11),)


def test_a_busbar_is_dragged_with_its_circuits(feeders):
    before = places(feeders)
    feeders.drag((20, 10), (25, 17))
    assert places(feeders) == {label: (x + 5, y + 7) for label, (x, y) in before.items()}
    assert feeders.project.wires == ()


def test_a_busbar_is_turned_with_its_circuits_and_a_coupler_stays(feeders):
    put(feeders, "coupler", (30, 10))
    put(feeders, "bus", (40, 10))
    groups = model_groups(feeders.project)
    before = places(feeders)
    assert feeders.canvas.scheme.loose_ends == []
    feeders.click((20, 10))
    feeders.press("R")
    assert [feeders.element(label).at.turn for label in ("K1", "Q1", "P1", "Q2", "P2")] == [1] * 5
    assert [places(feeders)[label] for label in ("Q3", "K2")] == [before["Q3"], before["K2"]]
    assert model_groups(feeders.project) == groups
    assert feeders.window.session.selection == Selection.of("K1")


def test_a_coupler_makes_room_between_taps(feeders):
    put(feeders, "load", (18, 12))
    put(feeders, "coupler", (16, 10))
    assert in_series(feeders, "K1", "Q3", "K2", "P3") and in_series(feeders, "K1", "Q1")
