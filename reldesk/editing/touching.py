"""Places where two parts touch with no wire between them, and how they are parted to let a device in."""

from typing import NamedTuple

from reldesk.drawing.scheme.geometry import doorsteps, length, segment, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.connections import settled
from reldesk.editing.pushing import Push
from reldesk.model.project import Element, Point, Project, Segment


class Joint(NamedTuple):
    """A terminal that lies right on another terminal or on a busbar."""

    point: Point
    element: Element
    inward: Point
    """The step from the terminal into the element."""

    def outline(self, device: Element) -> Segment:
        """Where a device lies while it is held over the joint."""
        x, y = self.point
        dx = self.inward[0] * length(device) // 2
        dy = self.inward[1] * length(device) // 2
        return segment((x - dx, y - dy), (x + dx, y + dy))


def joint_at(wiring: Wiring, point: Point) -> Joint | None:
    """The joint at the point, or a step from it: to either side, or into the part."""
    x, y = point
    near = {(x + dx, y + dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1)}
    near = {spot for spot in near if wiring.leads.get(spot, 0) + (spot in wiring.on_busbar) > 1}
    if not near:
        return None

    found = []
    for element, points in zip(wiring.elements, wiring.terminals, strict=True):
        if element.kind == "bus" or near.isdisjoint(points):
            continue
        for terminal, doorstep in zip(points, doorsteps(element), strict=True):
            inward = (terminal[0] - doorstep[0], terminal[1] - doorstep[1])
            depth = (x - terminal[0]) * inward[0] + (y - terminal[1]) * inward[1]
            if terminal in near and depth >= 0:
                found.append(Joint(terminal, element, inward))
    # Of two parts that face each other, the lower or the right one gives way.
    return max(found, key=lambda joint: sum(joint.inward), default=None)


def parted(project: Project, joint: Joint, steps: int) -> tuple[Project, Segment]:
    """The drawing with a wire of that length in the joint, and the wire. It grows down or to the right if it can."""
    is_forward = sum(joint.inward) > 0
    heading = (abs(joint.inward[0]), abs(joint.inward[1]))
    push = Push(project, heading)
    if is_forward:
        push.push_symbol(joint.element, steps)
    else:
        push.push_point(joint.point, steps)
    after = settled(push.done())

    element = next(element for element in after.elements if element.id == joint.element.id)
    terminal = terminals(element)[terminals(joint.element).index(joint.point)]
    return after, segment(terminal, push.to(joint.point))
