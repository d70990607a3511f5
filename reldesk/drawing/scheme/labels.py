"""What is written beside an element, and where."""

import math
from typing import NamedTuple

from reldesk.drawing.fonts import wrapped
from reldesk.drawing.scheme.geometry import GRID_MM, body, placement
from reldesk.drawing.shapes import CENTRE, LEFT, LETTER, Box, Text, bounds, lines_height, text_lines
from reldesk.i18n import number, tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Segment

_WIDEST_MM = 45.0


class _Place(NamedTuple):
    """Where a label stands, in mm: its x, the level of its middle, and how its lines are aligned."""

    x: float
    middle: float
    anchor: float


def label_lines(element: Element) -> list[str]:
    lines = wrapped(element.id, LETTER, _WIDEST_MM)
    if element.type_name and element.type_name != element.name:
        lines.append(element.type_name)
    if element.name:
        lines += wrapped(element.name, LETTER, _WIDEST_MM)
    if KINDS[element.kind].connection_point and element.voltage_kv:
        voltage = tr("{value} kV", value=element.voltage_kv)
        if element.kind == "bus" and len(lines) == 1:
            lines = [f"{lines[0]}, {voltage}"]
        else:
            lines.append(voltage)
    if element.winding_kv:
        lines.append(tr("{value} kV", value="/".join(map(number, element.winding_kv))))
    if element.length_km:
        lines.append(tr("{value} km", value=element.length_km))
    if element.power_mw:
        lines.append(tr("{value} MW", value=element.power_mw))
    if element.normally_open:
        lines.append(tr("ATS") if element.auto_close else tr("N.O."))
    return lines


def label(element: Element) -> list[Text]:
    """The label, measured from the element's first terminal."""
    at = placement(element)
    x1, y1, x2, y2 = body(element)
    symbol = Box((x1 - at.x) * GRID_MM, (y1 - at.y) * GRID_MM, (x2 - at.x) * GRID_MM, (y2 - at.y) * GRID_MM)
    lines = label_lines(element)
    place = _usual_place(element, symbol, lines_height(len(lines), LETTER) / 2)

    # The user may have dragged it aside.
    dx, dy = at.label or (0, 0)
    return text_lines(place.x + dx * GRID_MM, place.middle + dy * GRID_MM, lines, LETTER, place.anchor)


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
