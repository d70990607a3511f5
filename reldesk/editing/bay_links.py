"""Where a link goes: a bridge or a cross-link between two columns, and a coupler between two sections."""

from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, overlap, segment, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing import placing
from reldesk.editing.bay_fitting import OVERHANG, Fit, Room, along, axis_of
from reldesk.editing.moving import handles, quarter_turn, shift, stretched_element
from reldesk.editing.naming import next_labels
from reldesk.model.project import Element, Point, Project, Segment

Row = Callable[[str], Project]
"""For a node, the link's devices at that node's voltage: from the origin to the right, with a lead at each end."""

_LEVEL_REACH = 5
"""How far from the pointer the level of a link is looked for."""


class _Side(NamedTuple):
    """What a link could end on or must stop at, seen along the link: from ``start`` to ``end``, between two levels."""

    start: int
    low: int
    end: int
    high: int
    node: str | None
    """None for what cannot be joined."""
    is_busbar: bool = False


def _seen_along(axis: int, area: Segment) -> Segment:
    return area if axis == 0 else (area[1], area[0], area[3], area[2])


class Gaps:
    """The gaps of a drawing that a link can span."""

    def __init__(self, project: Project) -> None:
        self._project = project
        wiring = Wiring(project.elements, project.wires)
        node_on: dict[int, str] = {}
        for element, nets in zip(project.elements, wiring.nets, strict=True):
            node_on.update(zip(nets, element.nodes, strict=True))

        self._sides: dict[int, list[_Side]] = {0: [], 1: []}
        for axis, sides in self._sides.items():
            for element in project.elements:
                is_busbar = element.kind == "bus"
                sides.append(
                    _Side(*_seen_along(axis, body(element)), element.nodes[0] if is_busbar else None, is_busbar)
                )
            for wire in project.wires:
                seen = _seen_along(axis, wire)
                is_across = seen[0] == seen[2]
                sides.append(_Side(*seen, node_on.get(wiring.net_at[wire[:2]]) if is_across else None))
            for point in wiring.leads:
                sides.append(_Side(*_seen_along(axis, (*point, *point)), node_on[wiring.net_at[point]]))

    def _at_level(self, axis: int, level: int) -> list[_Side]:
        return [side for side in self._sides[axis] if side.low <= level <= side.high]

    def between_columns(self, row: Row, pointer: Point) -> Fit | None:
        """From the nearest conductor on one side of the pointer to the nearest on the other."""
        for axis in (0, 1):
            found = []
            for level in _levels_near(pointer[1 - axis]):
                sides = self._at_level(axis, level)
                if pair := _either_side(sides, pointer[axis]):
                    # The middle of a wire is a better place for a tap than a device's terminal.
                    ends = [side for side in sides if side.end == pair[0].end or side.start == pair[1].start]
                    is_at_terminal = any(side.low == side.high and not side.is_busbar for side in ends)
                    found.append((is_at_terminal, level, pair))
            if found:
                _, level, (first, second) = min(found, key=lambda option: option[0])
                return _spanning(row(first.node or ""), axis, level, [first.end, second.start])
        return None

    def between_busbars(self, row: Row, pointer: Point) -> Fit | None:
        """Between two sections that lie in line, over any wires that pass there, or across a double busbar."""
        for axis in (0, 1):
            for level in _levels_near(pointer[1 - axis]):
                sides = self._at_level(axis, level)
                solid = [side for side in sides if side.is_busbar or side.start < side.end]
                pair = _either_side(solid, pointer[axis])
                if pair is None or not all(side.is_busbar for side in pair):
                    continue
                first, second = pair
                passing = [side for side in sides if first.end < side.start < second.start]
                if all(side.low < level < side.high for side in passing):
                    stops = [first.end, *sorted(side.start for side in passing), second.start]
                    return _spanning(row(first.node or ""), axis, level, stops)
        return None

    def in_busbar(self, row: Row, bus: Element, pointer: Point) -> Fit:
        """Cuts the busbar into two sections, midway between the circuits on either side of the pointer."""
        axis = axis_of(bus)
        bar = busbar(bus)
        level = bar[1 - axis]
        devices = row(bus.nodes[0])
        width = placing.area_of(devices)[2]

        points = [end for wire in self._project.wires for end in (wire[:2], wire[2:])]
        points += [end for other in self._project.elements if other.kind != "bus" for end in terminals(other)]
        taps = [point[axis] for point in points if overlap(bar, (*point, *point))]
        aim = min(max(pointer[axis], bar[axis]), bar[axis + 2] - 1)
        before = max([bar[axis], *(tap for tap in taps if tap <= aim)])
        after = min([bar[axis + 2], *(tap for tap in taps if tap > aim)])

        lack = max(width + 2 * OVERHANG - (after - before), 0)
        start = min(max(aim - width // 2, before + OVERHANG), after + lack - OVERHANG - width)
        first = _section(bus, along(axis, bar[axis], level), along(axis, start, level))
        second = _section(bus, along(axis, start + width, level), along(axis, bar[axis + 2] + lack, level))
        second = replace(second, id=next_labels([bus.id], self._project.ids)[bus.id])
        fit = _spanning(devices, axis, level, [start, start + width])
        return fit._replace(busbars=(first, second), room=Room(axis, after, lack) if lack else None)


def _section(bus: Element, start: Point, end: Point) -> Element:
    """The busbar between two points of its line."""
    is_forward = handles(bus)[0] < handles(bus)[1]
    head = start if is_forward else end
    tail = end if is_forward else start
    assert bus.at is not None
    return stretched_element(replace(bus, at=replace(bus.at, x=head[0], y=head[1])), 1, tail)


def _levels_near(level: int) -> list[int]:
    return sorted(range(level - _LEVEL_REACH, level + _LEVEL_REACH + 1), key=lambda other: abs(other - level))


def _either_side(sides: list[_Side], place: int) -> tuple[_Side, _Side] | None:
    """The nearest things before and after the place, if both can be joined and they are not one node."""
    if any(side.start <= place <= side.end for side in sides):
        return None
    before = max((side for side in sides if side.end < place), key=lambda side: (side.end, not side.node), default=None)
    after = min(
        (side for side in sides if side.start > place), key=lambda side: (side.start, bool(side.node)), default=None
    )
    if before and after and before.node and after.node and before.node != after.node:
        return before, after
    return None


def _spanning(devices: Project, axis: int, level: int, stops: list[int]) -> Fit:
    """From the first stop to the last. The devices stand in the widest gap between stops, widened if need be."""
    width = placing.area_of(devices)[2]
    place = max(range(len(stops) - 1), key=lambda gap: stops[gap + 1] - stops[gap])
    lack = max(width - (stops[place + 1] - stops[place]), 0)
    start = (stops[place] + stops[place + 1] + lack - width) // 2

    if axis == 1:
        devices = placing.carried(devices, quarter_turn((0, 0)), 1)
    devices = placing.carried(devices, shift(*along(axis, start, level)))
    first = along(axis, stops[0], level)
    last = along(axis, stops[-1] + lack, level)
    leads = (segment(first, along(axis, start, level)), segment(along(axis, start + width, level), last))
    wires = Wiring(devices.elements, (*devices.wires, *leads)).wires()
    room = Room(axis, stops[place + 1], lack) if lack else None
    return Fit(replace(devices, wires=wires), (first, last), room=room)
