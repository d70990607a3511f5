"""Editing on the diagram, with real mouse and key events."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Text, bounds
from reldesk.editing.connections import settled
from reldesk.gui.canvas.editor import Editor
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.drawing_commands import add_drawing_commands
from reldesk.gui.session import Session
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.typing_aids import end_entry
from reldesk.model.project import Element, Note, Placement, Project, Switching

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def _element(label, kind, node_count, x, y, span=0, **fields):
    nodes = tuple(f"{label}-{number}" for number in range(node_count))
    return Element(label, kind, nodes, at=Placement(x, y, span=span), **fields)


SCHEME = Project(
    elements=(
        _element("GS1", "source", 1, 0, 0, voltage_kv=110),
        _element("W1", "line", 2, 0, 0, length_km=10, assumed=("length_km",), while_out=Switching(("Q1",))),
        _element("T1", "transformer", 2, 0, 8, winding_kv=(110, 10)),
        _element("K1", "bus", 1, 12, 20, span=12, voltage_kv=10),
        _element("P1", "load", 1, 0, 16, power_mw=5),
        _element("Q1", "breaker", 2, 20, 0, normally_open=True, auto_close=True, transfer_h=0.01),
        _element("QS1", "disconnector", 2, 30, 0),
        _element("W2", "line", 2, 400, 0),
    ),
    wires=((32, -3, 32, 7),),
    notes=(Note(20, 12, "North"),),
)


class Desk:
    """A canvas with its commands, and a hand on the mouse and the keys."""

    def __init__(self):
        self.session = Session()
        self.canvas = Canvas(self.session)
        self.editor = Editor(self.canvas)
        add_drawing_commands(Commands(self.canvas), self.canvas, self.editor)
        self.box = self.canvas.in_place.box
        self.session.open(settled(SCHEME), None)

    def element(self, label):
        return next(element for element in self.session.project.elements if element.id == label)

    def pixel(self, target):
        """Of a text as the sheets print it, or of a point of the grid."""
        if isinstance(target, str):
            shapes = Diagram(self.session.project).shapes()
            text = next(shape for shape in shapes if isinstance(shape, Text) and shape.text == target)
            return self.canvas.mapFromScene(QPointF(*bounds([text]).centre))
        return self.canvas.mapFromScene(QPointF(*target) * 2.5)

    def click(self, target):
        QTest.mouseClick(self.canvas.viewport(), LEFT, PLAIN, self.pixel(target))

    def double_click(self, target):
        pixel = self.pixel(target)
        QTest.mouseClick(self.canvas.viewport(), LEFT, PLAIN, pixel)
        QTest.mouseDClick(self.canvas.viewport(), LEFT, PLAIN, pixel)
        QTest.mouseRelease(self.canvas.viewport(), LEFT, PLAIN, pixel)

    def type(self, text, *keys, modifier=PLAIN):
        QTest.keyClicks(QApplication.focusWidget(), text)
        for key in keys:
            QTest.keyClick(QApplication.focusWidget(), getattr(Qt.Key, f"Key_{key}"), modifier)

    @property
    def steps(self):
        return self.session.history.count()


@pytest.fixture
def desk(qtbot):
    made = Desk()
    qtbot.addWidget(made.canvas)
    made.canvas.resize(800, 600)
    with qtbot.waitActive(made.canvas):
        made.canvas.show()
    made.canvas.reveal(["GS1", "QS1", "P1"])
    return made


@pytest.mark.parametrize(
    ("target", "shown", "typed", "label", "field", "value"),
    [
        ("10 km", "10", "12,5", "W1", "length_km", 12.5),
        ((0, 4), "10", "12.5", "W1", "length_km", 12.5),
        ("5 MW", "5", "0,63", "P1", "power_mw", 0.63),
        ((0, 18), "5", "7", "P1", "power_mw", 7),
        ("110 kV", "110", "220", "GS1", "voltage_kv", 220),
        ("110/10 kV", "110/10", "110/6,3", "T1", "winding_kv", (110, 6.3)),
        ((17, 18.7), "10", "6", "K1", "voltage_kv", 6),
        ((12.7, 18.7), "K1", "A1", "A1", "kind", "bus"),
        ("QS1", "QS1", "QS9", "QS9", "kind", "disconnector"),
    ],
)
def test_the_text_that_is_hit_is_retyped_in_one_step(desk, target, shown, typed, label, field, value):
    before = desk.session.project
    desk.double_click(target)
    assert desk.box.text == shown
    desk.type(typed, "Return")
    assert getattr(desk.element(label), field) == value
    assert desk.canvas.hasFocus() and not desk.box.field.isVisible()
    desk.session.history.undo()
    assert desk.session.project == before


def test_a_click_elsewhere_or_a_command_keeps_and_escape_drops(desk):
    desk.double_click("10 km")
    desk.type("3", "Escape")
    desk.double_click("10 km")
    desk.type("", "Return")
    assert (desk.steps, desk.element("W1").assumed) == (0, ("length_km",))

    desk.double_click("10 km")
    desk.type("10")
    desk.click((20, 2))
    assert (desk.steps, desk.element("W1").assumed, desk.session.selection.elements) == (1, (), {"Q1"})

    desk.double_click("5 MW")
    desk.type("6")
    end_entry()
    assert desk.element("P1").power_mw == 6 and desk.canvas.hasFocus()


@pytest.mark.parametrize(
    ("target", "typed", "message"),
    [
        ("10 km", "1o", "W1: Length: “1o” is not a number"),
        ("110/10 kV", "110", "T1: Winding voltages: needs one voltage for each winding"),
        ("Q1", "T1", "T1: this id is used more than once"),
    ],
)
def test_bad_input_is_named_and_stays_in_the_field(desk, target, typed, message):
    desk.double_click(target)
    desk.type(typed, "Return", "Tab")
    desk.double_click((30, 2))
    assert (desk.box.error.text(), desk.box.text, desk.steps) == (message, typed, 0)
    assert desk.box.error.isVisible() and desk.box.field.hasFocus()


def test_the_canvas_keys_are_letters_while_typing_and_a_rename_is_followed(desk):
    place = desk.element("Q1").at
    desk.double_click("Q1")
    desk.type("rwx", "Up", "Down", "Left", "Delete", "Return")
    assert (desk.element("rw").at, desk.canvas.gesture, desk.steps) == (place, None, 1)
    assert desk.element("W1").while_out == Switching(("rw",))


def test_tab_goes_to_the_next_line_and_brings_it_into_view(desk):
    desk.double_click("10 km")
    desk.type("11", "Tab")
    assert desk.canvas.viewport().rect().contains(desk.pixel("W2"))
    desk.type("22", "Backtab")
    assert (desk.box.text, desk.element("W2").length_km, desk.steps) == ("11", 22, 2)


@pytest.mark.parametrize("factor", [0.4, 1, 5])
def test_the_field_lies_over_its_text_at_any_zoom_and_follows_the_view(desk, factor):
    desk.canvas.zoom_by(factor, desk.pixel("10 km"))
    desk.canvas.pan(QPoint(40, 30))
    desk.double_click("10 km")
    assert desk.box.text == "10" and desk.box.field.geometry().contains(desk.pixel("10 km"))
    desk.canvas.pan(QPoint(90, 70))
    assert desk.box.field.geometry().contains(desk.pixel("10 km"))
    desk.canvas.zoom_by(1.2)
    assert desk.box.field.geometry().contains(desk.pixel("10 km"))


def test_a_note_takes_several_lines_and_goes_when_it_is_emptied(desk):
    desk.double_click("North")
    desk.type("South", "Return", modifier=Qt.KeyboardModifier.ShiftModifier)
    desk.type("yard", "Return")
    assert desk.session.project.notes == (Note(20, 12, "South\nyard"),)
    desk.double_click("yard")
    desk.type("", "Delete", "Return")
    assert (desk.session.project.notes, desk.steps) == ((), 2)


def test_a_switch_is_closed_and_opened_again_with_its_automatic_transfer(desk):
    before = desk.session.project
    tie = desk.element("Q1")
    desk.double_click((20, 2))
    assert desk.element("Q1") == replace(tie, normally_open=False, auto_close=False, transfer_h=None)
    desk.double_click((20, 2))
    assert (desk.session.project, desk.steps) == (before, 2)
    desk.double_click((30, 2))
    assert desk.element("QS1").normally_open and not desk.element("QS1").auto_close


def test_a_breaker_put_down_with_a_double_click_stays_closed(desk):
    desk.editor.place(Project(elements=(_element("Q7", "breaker", 2, 0, -2),)))
    desk.double_click((12, -6))
    assert not desk.element("Q7").normally_open


@pytest.mark.parametrize("target", [(0, 12), "ATS"])
def test_other_double_clicks_ask_for_the_properties(desk, qtbot, target):
    with qtbot.assertNotEmitted(desk.session.changed), qtbot.waitSignal(desk.canvas.activated):
        desk.double_click(target)


def test_a_label_that_has_stepped_aside_is_fixed_by_a_drag_and_not_by_a_click(desk):
    start = desk.pixel("QS1")
    assert start.x() < desk.pixel((30, 0)).x()
    desk.click("QS1")
    assert (desk.session.selection.elements, desk.steps) == ({"QS1"}, 0)
    end = start + desk.pixel((0, 3)) - desk.pixel((0, 0))
    QTest.mousePress(desk.canvas.viewport(), LEFT, PLAIN, start)
    QTest.mouseRelease(desk.canvas.viewport(), LEFT, PLAIN, end)
    assert (desk.pixel("QS1") - end).manhattanLength() <= 2
    assert desk.element("QS1").at.label is not None
