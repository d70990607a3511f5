"""Wires that keep their shape when what they lead to goes elsewhere."""

from collections.abc import Collection, Iterable

from reldesk.drawing.scheme.geometry import doorsteps, segment, terminals
from reldesk.model.project import Element, Point, Project, Segment


def elbows(
    project: Project, moved: Iterable[Element], leads: Iterable[tuple[Point, Point]], dropped: Collection[Segment]
) -> list[Segment]:
    """A wire that ran across and then straight down to a terminal keeps that shape, and so does one that ran up.

    ``project`` is the drawing before the move. ``leads`` and ``dropped`` are those of the ``Move``.
    """
    former = {element.id: element for element in project.elements}
    new_place: dict[Point, tuple[Point, Point]] = {}
    for element in moved:
        if element.kind != "bus":
            ways_in = zip(terminals(element), doorsteps(element), strict=True)
            new_place.update(zip(terminals(former[element.id]), ways_in, strict=True))

    wires = []
    for old, fixed in leads:
        if old in new_place and segment(fixed, (old[0], fixed[1])) in dropped:
            (x, y), doorstep = new_place[old]
            is_straight_in = (doorstep[1] - y) * (fixed[1] - y) > 0
            is_same_side = (x - fixed[0]) * (old[0] - fixed[0]) > 0
            if is_straight_in and is_same_side:
                wires += [segment(fixed, (x, fixed[1])), segment((x, fixed[1]), (x, y))]
    return wires
