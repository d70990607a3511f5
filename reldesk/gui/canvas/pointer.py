"""What the pointer means at a place on the canvas, and which gesture a press there begins."""

from reldesk.editing.moving import handles
from reldesk.editing.selection import Selection, element_at, wire_at
from reldesk.gui.canvas.adding import Wiring
from reldesk.gui.canvas.dragging import Moving, MovingLabel, RubberBand, Stretching
from reldesk.gui.canvas.gesture import Gesture, Surface, steps_apart
from reldesk.gui.canvas.scene import XY
from reldesk.model.project import Point

_POINTING_ZOOM = 1.2
"""Up to this zoom, handles and terminals are too small to be meant."""


def _is_pointed_at(canvas: Surface, point: Point, at: XY) -> bool:
    return canvas.zoom > _POINTING_ZOOM and steps_apart(point, at) <= canvas.reach


def loose_end_at(canvas: Surface, at: XY) -> Point | None:
    return next((end for end in canvas.scheme.loose_ends if _is_pointed_at(canvas, end, at)), None)


def thing_at(canvas: Surface, at: XY) -> Selection | None:
    """An element, or else a wire, or else a note."""
    project = canvas.session.project
    if element := element_at(project, *at, canvas.reach):
        return Selection.of(element.id)
    if wire := wire_at(project, *at, canvas.reach):
        return Selection(wires=frozenset([wire]))
    return canvas.scheme.note_at(at)


def _stretching_at(canvas: Surface, at: XY) -> Stretching | None:
    """If the pointer is on a handle of the one selected element."""
    selection = canvas.session.selection
    if len(selection.elements) != 1:
        return None
    for element in selection.chosen(canvas.session.project):
        for handle, point in enumerate(handles(element)):
            if _is_pointed_at(canvas, point, at):
                return Stretching(canvas, at, element, handle)
    return None


def gesture_at(canvas: Surface, at: XY, adding: bool) -> Gesture | None:
    """What a press of the left button selects and begins. ``adding`` is with Shift or Ctrl held."""
    # The smallest targets come first.
    if stretching := _stretching_at(canvas, at):
        return stretching
    if end := loose_end_at(canvas, at):
        return Wiring(canvas, end)

    clicked = thing_at(canvas, at)
    label_owner = canvas.scheme.label_at(at) if clicked is None else None
    if label_owner:
        clicked = Selection.of(label_owner.id)

    session = canvas.session
    if clicked is None:
        if not adding:
            session.select(Selection())
        return RubberBand(canvas, at)
    if adding:
        session.select(session.selection.toggled(clicked))
        return None
    if label_owner:
        session.select(clicked)
        return MovingLabel(canvas, at, label_owner)

    # A press on a part of the selection drags the whole of it.
    if not session.selection.holds(clicked):
        session.select(clicked)
    return Moving(canvas, at, clicked)
