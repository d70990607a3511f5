"""Draws what is held near a contact onto it."""

from functools import cached_property

from reldesk.drawing.scheme.geometry import distance, overlap
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.selection import Selection, around, extent
from reldesk.editing.touching import joint_at
from reldesk.model.project import Point, Project, Segment

_LONGEST_DEVICE = 8
_SNAP = 2
"""From how far a loose end is drawn to a contact, in steps of the grid."""


class Magnet:
    """Draws a fragment's loose ends to the loose ends and busbars near them."""

    def __init__(self, wiring: Wiring, without: Selection) -> None:
        self._wiring = wiring
        self._without = without

    @cached_property
    def _ends(self) -> set[Point]:
        """Found at the first pull: a device that is cut into a wire needs none."""
        ends = set(self._wiring.loose_ends())
        for element, points in zip(self._wiring.elements, self._wiring.terminals, strict=True):
            if element.id in self._without.elements:
                ends.difference_update(points)
        return ends

    @cached_property
    def _bars(self) -> list[Segment]:
        busbars = [element for element in self._wiring.elements if element.kind == "bus"]
        return [extent(bus) for bus in busbars if bus.id not in self._without.elements]

    def pull(self, ends: list[Segment]) -> Point:
        """The smallest shift that makes a contact, or none. A fragment's ends are points or busbars."""
        if self._is_over_joint(ends):
            return 0, 0
        shifts = []
        for end in ends[:24]:
            left, top, right, bottom = end
            near = (left - _SNAP, top - _SNAP, right + _SNAP, bottom + _SNAP)
            targets = [(*point, *point) for point in self._ends]
            if end[:2] == end[2:]:  # one busbar is not drawn to another
                targets += self._bars
            shifts += [_shift_to_touch(end, target) for target in targets if overlap(near, target)]
        return min(shifts, key=lambda step: (distance(step, (0, 0)), step), default=(0, 0))

    def _is_over_joint(self, ends: list[Segment]) -> bool:
        """A device that is held over a joint is meant to go into it, so no busbar draws it away."""
        if len(ends) != 2 or any(end[:2] != end[2:] for end in ends):
            return False
        x1, y1, x2, y2 = around(ends)
        if (x1 != x2 and y1 != y2) or x2 - x1 + y2 - y1 > _LONGEST_DEVICE:
            return False
        return joint_at(self._wiring, ((x1 + x2) // 2, (y1 + y2) // 2)) is not None


def _shift_to_touch(moving: Segment, fixed: Segment) -> Point:
    dx = max(fixed[0] - moving[2], 0) + min(fixed[2] - moving[0], 0)
    dy = max(fixed[1] - moving[3], 0) + min(fixed[3] - moving[1], 0)
    return dx, dy


def contacts(fragment: Project) -> list[Segment]:
    """What a fragment can be joined by: its loose ends and its busbars."""
    loose = Wiring(fragment.elements, fragment.wires).loose_ends()
    bars = [extent(element) for element in fragment.elements if element.kind == "bus"]
    return [(*end, *end) for end in loose] + bars
