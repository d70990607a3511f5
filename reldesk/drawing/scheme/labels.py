"""What is written beside an element, and where."""

import math
from typing import NamedTuple

from reldesk.drawing.fonts import text_width, wrapped
from reldesk.drawing.scheme.geometry import GRID_MM, body, placement
from reldesk.drawing.shapes import (
    CENTRE,
    LEFT,
    LETTER,
    LINE_SPACING,
    RIGHT,
    Box,
    Shape,
    Text,
    bounds,
    lines_height,
    text_lines,
)
from reldesk.i18n import number, tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Note, Segment

_WIDEST_MM = 45.0
_ID_AND_VOLTAGE = "id, voltage_kv"
"""A busbar has both on one line."""


class _Place(NamedTuple):
    """Where a label stands, in mm: its x, the level of its middle, and how its lines are aligned."""

    x: float
    middle: float
    anchor: float


class _Row(NamedTuple):
    """A line of a label, and the field of the element that it shows."""

    field: str
    text: str


def _rows(element: Element) -> list[_Row]:
    rows = [_Row("id", text) for text in wrapped(element.id, LETTER, _WIDEST_MM)]
    if element.type_name and element.type_name != element.name:
        rows.append(_Row("type_name", element.type_name))
    if element.name:
        rows += [_Row("name", text) for text in wrapped(element.name, LETTER, _WIDEST_MM)]
    if KINDS[element.kind].connection_point and element.voltage_kv:
        voltage = tr("{value} kV", value=element.voltage_kv)
        if element.kind == "bus" and len(rows) == 1:
            rows = [_Row(_ID_AND_VOLTAGE, f"{rows[0].text}, {voltage}")]
        else:
            rows.append(_Row("voltage_kv", voltage))
    if element.winding_kv:
        rows.append(_Row("winding_kv", tr("{value} kV", value="/".join(map(number, element.winding_kv)))))
    if element.length_km:
        rows.append(_Row("length_km", tr("{value} km", value=element.length_km)))
    if element.power_mw:
        rows.append(_Row("power_mw", tr("{value} MW", value=element.power_mw)))
    if element.normally_open:
        rows.append(_Row("normally_open", tr("ATS") if element.auto_close else tr("N.O.")))
    return rows


def label_lines(element: Element) -> list[str]:
    return [row.text for row in _rows(element)]


def symbol_box(element: Element) -> Box:
    """The symbol without its terminals, in mm from the first of them."""
    at = placement(element)
    x1, y1, x2, y2 = body(element)
    return Box((x1 - at.x) * GRID_MM, (y1 - at.y) * GRID_MM, (x2 - at.x) * GRID_MM, (y2 - at.y) * GRID_MM)


def label(element: Element) -> list[Text]:
    """The label, measured from the element's first terminal."""
    symbol = symbol_box(element)
    lines = label_lines(element)
    place = _usual_place(element, symbol, lines_height(len(lines), LETTER) / 2)

    dx, dy = placement(element).label or (0, 0)
    texts = text_lines(place.x + dx * GRID_MM, place.middle + dy * GRID_MM, lines, LETTER, place.anchor)
    return _flush_with(symbol, texts) if dx else texts


def _flush_with(symbol: Box, texts: list[Text]) -> list[Text]:
    """The lines of a label that has gone to one side of its symbol are aligned towards the symbol."""
    whole = bounds(texts)
    if whole.right <= symbol.left:
        return [text._replace(x=whole.right, anchor=RIGHT) for text in texts]
    if whole.left >= symbol.right:
        return [text._replace(x=whole.left, anchor=LEFT) for text in texts]
    return texts


def field_boxes(element: Element) -> list[tuple[str, Box]]:
    """Each field that the label shows, and where, in mm from the first terminal. A wrapped text comes line by line."""
    written = [row for row in _rows(element) if row.text]
    boxes = []
    for row, text in zip(written, label(element), strict=True):
        box = bounds([text])
        if row.field == _ID_AND_VOLTAGE:
            comma_x = box.left + text_width(f"{element.id},", LETTER)
            boxes.append(("id", box._replace(right=comma_x)))
            boxes.append(("voltage_kv", box._replace(left=comma_x)))
        else:
            boxes.append((row.field, box))
    return boxes


def is_upturned_load(element: Element) -> bool:
    """It stands over its busbar, so all that is written of it goes over its arrow."""
    return element.kind == "load" and placement(element).turn % 4 == 2


def _usual_place(element: Element, symbol: Box, half_height: float) -> _Place:
    """Clear of the wires: over a symbol that lies, and to the right of one that stands."""
    turn = placement(element).turn % 4
    centre_x, centre_y = symbol.centre
    is_sideways = turn % 2 == 1

    if element.kind == "bus":
        # Unlike other symbols, a busbar lies until it is turned.
        if not is_sideways:
            return _Place(symbol.left, symbol.top - 2.2 - half_height, LEFT)
    elif element.kind == "load" and turn == 0:
        gap = 2 if len(element.nodes) > 1 else 0
        return _Place(centre_x, symbol.bottom + gap + half_height, CENTRE)
    elif is_upturned_load(element):
        return _Place(centre_x, symbol.top - 2 - half_height, CENTRE)
    elif element.kind == "transformer" and len(element.nodes) == 3 and turn == 0:
        # Over the lead of the third winding.
        return _Place(symbol.right, 7 - half_height, LEFT)
    elif is_sideways:
        return _Place(centre_x, symbol.top - 2 - half_height, CENTRE)
    return _Place(symbol.right + 1.5, centre_y, LEFT)


def label_area(element: Element) -> Segment:
    """Opposite corners of the label, on the grid."""
    at = placement(element)
    box = Box(*(value / GRID_MM for value in bounds(label(element))))
    return (
        at.x + math.floor(box.left),
        at.y + math.floor(box.top),
        at.x + math.ceil(box.right),
        at.y + math.ceil(box.bottom),
    )


def note_shapes(note: Note) -> list[Shape]:
    return [Text(0, row * LETTER * LINE_SPACING, text) for row, text in enumerate(note.text.split("\n"))]
