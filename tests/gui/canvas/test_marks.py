"""What is written over the diagram keeps clear of labels."""

import pytest
from PySide6.QtCore import QPointF

from reldesk.drawing.scheme.geometry import body
from reldesk.drawing.scheme.labels import label
from reldesk.drawing.shapes import bounds
from reldesk.gui.canvas.marks import _frame, _text_place
from reldesk.gui.canvas.scene import label_area, rectangle_of
from reldesk.model.project import Element, Placement


@pytest.mark.parametrize(
    ("kind", "at"),
    [
        ("breaker", Placement(0, 0, 0, 0, (-6, 0))),
        ("breaker", Placement(0, 0, 3, 0, (0, 5))),
        ("bus", Placement(0, 0, 0, 20, (19, 0))),
    ],
)
def test_a_mark_is_not_written_on_a_label_that_has_moved(kind, at):
    element = Element("Q100", kind, ("a",) if kind == "bus" else ("a", "b"), at=at)
    place = _text_place(element)
    assert not label_area(element).contains(QPointF(place.x, place.y - 0.1))


def test_the_label_and_indices_of_an_upturned_load_stand_over_its_arrow():
    load = Element("P1", "load", ("a",), name="Pumping station of the second lift", at=Placement(0, 0, 2))
    assert label_area(load).bottom() <= rectangle_of(body(load)).top()
    assert _text_place(load).y < label_area(load).top()


def test_the_frame_of_a_selected_load_ends_above_its_label():
    load = Element("P1", "load", ("a",), power_mw=2.0, at=Placement(0, 0))
    assert _frame(load).bottom() < bounds(label(load)).top
