"""What is written beside an element, and where."""

import math

from reldesk.drawing.fonts import wrapped
from reldesk.drawing.scheme.geometry import GRID_MM, body, placement
from reldesk.drawing.shapes import CENTRE, LEFT, LETTER, Box, Text, bounds, lines_height, text_lines
from reldesk.i18n import number, tr
from reldesk.model.project import Element, Segment

_WIDEST_MM = 45.0


def label_lines(element: Element) -> list[str]:
    lines = wrapped(element.id, LETTER, _WIDEST_MM)
    if element.name:
        lines += wrapped(element.name, LETTER, _WIDEST_MM)
    if element.kind in ("bus", "source") and element.voltage_kv:
        voltage = tr("{value} kV", value=element.voltage_kv)
        lines = [f"{lines[0]}, {voltage}"] if element.kind == "bus" and len(lines) == 1 else [*lines, voltage]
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
    left, top, right, bottom = (
        (v - origin) * GRID_MM for v, origin in zip(body(element), (at.x, at.y) * 2, strict=True)
    )
    lines = label_lines(element)
    half = lines_height(len(lines), LETTER) / 2
    lying = at.turn % 2 != (element.kind == "bus")
    if element.kind == "bus" and lying:
        x, middle, anchor = left, top - 2.2 - half, LEFT
    elif element.kind == "load" and at.turn % 4 == 0:
        x, middle, anchor = (left + right) / 2, bottom + (2 if len(element.nodes) > 1 else 0) + half, CENTRE
    elif element.kind == "transformer" and len(element.nodes) == 3 and at.turn % 4 == 0:
        x, middle, anchor = right, 7 - half, LEFT
    elif lying:
        x, middle, anchor = (left + right) / 2, top - 2 - half, CENTRE
    else:
        x, middle, anchor = right + 1.5, (top + bottom) / 2, LEFT
    dx, dy = at.label or (0, 0)
    return text_lines(x + dx * GRID_MM, middle + dy * GRID_MM, lines, LETTER, anchor)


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
