"""Pushes parts of a drawing one way, each no further than it must go.

Nothing overtakes what lies in front of it, so what is joined stays joined and what is apart stays apart. Wires and
busbars that run the way of the push stretch; those that lie across it move whole.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import (
    body,
    busbar,
    cells,
    distance,
    doorsteps,
    overlap,
    placement,
    segment,
    terminals,
)
from reldesk.editing.carrying import carried_element, carried_note, shift
from reldesk.model.project import Element, Point, Project, Segment

HEADINGS = ((1, 0), (0, 1), (-1, 0), (0, -1))

# A gap that is wider than these, in steps of the grid, is used up before what lies behind it is pushed.
_GAP = 2
_GAP_FOR_LABEL = 9


class _Block(NamedTuple):
    """A piece that keeps its shape: a symbol, a point where things join or end, or a conductor across the push."""

    area: Segment
    symbol: str = ""
    """The element's label, if the block is its symbol."""


def _point_block(point: Point) -> _Block:
    return _Block((*point, *point))


class Push:
    """Finds how far each piece of a drawing goes when some are pushed along the ``heading``."""

    def __init__(self, project: Project, heading: Point) -> None:
        self._project = project
        self._heading = heading
        self._axis = 0 if heading[0] else 1
        self._steps: dict[_Block, int] = {}
        self._lanes: dict[int, set[_Block]] = defaultdict(set)
        """The blocks on each line of the grid that runs the way of the push."""
        self._towed: dict[_Block, list[_Block]] = defaultdict(list)
        """The blocks that go as far as this one does."""

        bars = [busbar(element) for element in project.elements if element.kind == "bus"]
        self._joints = {end for piece in (*bars, *project.wires) for end in (piece[:2], piece[2:])}
        for element in project.elements:
            if element.kind != "bus":
                self._add_symbol(element)
        for point in self._joints:
            self._add(_point_block(point))
        for piece in (*bars, *project.wires):
            if piece[self._axis] == piece[self._axis + 2]:
                self._add_crosspiece(piece)

        # A busbar that is pushed from behind keeps its length and its taps.
        for bar in bars:
            rear = bar[:2] if sum(heading) > 0 else bar[2:]
            self._towed[_point_block(rear)] += self._joints_on(bar)

    def _lanes_of(self, area: Segment) -> range:
        return range(area[1 - self._axis], area[3 - self._axis] + 1)

    def _back(self, area: Segment) -> int:
        """Where the area begins, measured the way of the push."""
        return area[self._axis] if sum(self._heading) > 0 else -area[self._axis + 2]

    def _front(self, area: Segment) -> int:
        return area[self._axis + 2] if sum(self._heading) > 0 else -area[self._axis]

    def _add(self, block: _Block) -> None:
        for lane in self._lanes_of(block.area):
            self._lanes[lane].add(block)

    def _tie(self, first: _Block, second: _Block) -> None:
        self._towed[first].append(second)
        self._towed[second].append(first)

    def _add_symbol(self, element: Element) -> None:
        """A terminal that faces along the push can be drawn out into a wire. One that faces across it cannot."""
        block = _Block(body(element), element.id)
        self._add(block)
        for terminal, doorstep in zip(terminals(element), doorsteps(element), strict=True):
            self._joints.add(terminal)
            if terminal[self._axis] == doorstep[self._axis]:
                self._tie(block, _point_block(terminal))

    def _joints_on(self, piece: Segment) -> list[_Block]:
        return [_point_block(point) for point in cells(piece) if point in self._joints]

    def _add_crosspiece(self, piece: Segment) -> None:
        block = _Block(piece)
        self._add(block)
        for joint in self._joints_on(piece):
            self._tie(block, joint)

    def push_point(self, point: Point, steps: int) -> None:
        """Pushes a terminal, or the end of a wire or busbar."""
        self._spread([(_point_block(point), steps)])

    def push_symbol(self, element: Element, steps: int) -> None:
        self._spread([(_Block(body(element), element.id), steps)])

    def push_taps(self, piece: Segment, steps: int) -> None:
        """Pushes all that joins or crosses a piece of a busbar, which runs the way of the push."""
        lane = self._lanes[piece[1 - self._axis]]
        self._spread([(block, steps) for block in lane if not block.symbol and overlap(block.area, piece)])

    def clear(self, areas: Sequence[Segment], in_the_way: Sequence[Element], points: Sequence[Point]) -> None:
        """Pushes the elements and the points out of the areas. Whatever they push stays out of the areas too."""
        blocks = [_point_block(point) for point in points]
        for element in in_the_way:
            if element.kind != "bus":
                blocks.append(_Block(body(element), element.id))
            else:
                blocks += self._joints_on(busbar(element))
        areas = sorted(areas, key=self._back)
        self._spread([(block, self._past(areas, block, 0)) for block in blocks], areas)

    def _past(self, areas: Sequence[Segment], block: _Block, steps: int) -> int:
        """The least number of steps, from those given, that leaves the block outside the areas."""
        across = 1 - self._axis
        for area in areas:
            if area[across] <= block.area[across + 2] and block.area[across] <= area[across + 2]:
                back = self._back(block.area)
                if back + steps <= self._front(area) and self._back(area) <= self._front(block.area) + steps:
                    steps = self._front(area) + 1 - back
        return steps

    def _spread(self, waiting: list[tuple[_Block, int]], areas: Sequence[Segment] = ()) -> None:
        """Passes the push on from block to block, in rounds."""
        while waiting:
            asked: dict[_Block, int] = {}
            for block, steps in waiting:
                if steps > max(self._steps.get(block, 0), asked.get(block, 0)):
                    asked[block] = steps
            waiting = []
            for block, steps in asked.items():
                self._steps[block] = self._past(areas, block, steps) if block.symbol else steps
                waiting += self._passed_on(block)

    def _passed_on(self, block: _Block) -> list[tuple[_Block, int]]:
        """What the block tows or runs into, and how far each must go."""
        steps = self._steps[block]
        found = [(other, steps) for other in self._towed.get(block, ())]
        front = self._front(block.area)
        least_gap = _GAP_FOR_LABEL if block.symbol and self._axis == 0 else _GAP
        for lane in self._lanes_of(block.area):
            for other in self._lanes[lane]:
                gap = self._back(other.area) - front
                if 0 < gap < steps + least_gap:
                    found.append((other, steps - max(gap - least_gap, 0)))
        return found

    @property
    def effort(self) -> int:
        """The steps that all the symbols go, together."""
        return sum(steps for block, steps in self._steps.items() if block.symbol)

    def _offset(self, block: _Block) -> Point:
        steps = self._steps.get(block, 0)
        return self._heading[0] * steps, self._heading[1] * steps

    def to(self, point: Point) -> Point:
        """Where a terminal, or the end of a wire or busbar, comes to be."""
        return shift(*self._offset(_point_block(point)))(point)

    def done(self) -> Project:
        """The drawing after the push, with a wire wherever two things that touched have parted."""
        project = self._project
        wires = [segment(self.to(wire[:2]), self.to(wire[2:])) for wire in project.wires]
        joined = self._joined_points()
        elements = []
        for element in project.elements:
            pushed = self._pushed(element)
            elements.append(pushed)
            if element.kind != "bus":
                for old, new in zip(terminals(element), terminals(pushed), strict=True):
                    if self.to(old) != new and old in joined:
                        wires.append(segment(self.to(old), new))
        notes = tuple(carried_note(note, shift(*self._offset_near((note.x, note.y)))) for note in project.notes)
        return replace(project, elements=tuple(elements), wires=tuple(wires), notes=notes)

    def _joined_points(self) -> set[Point]:
        """The points at which a terminal would not be a loose end."""
        joined = {point for wire in self._project.wires for point in cells(wire)}
        seen: set[Point] = set()
        for element in self._project.elements:
            if element.kind == "bus":
                joined.update(cells(busbar(element)))
            else:
                joined.update(seen.intersection(terminals(element)))
                seen.update(terminals(element))
        return joined

    def _offset_near(self, point: Point) -> Point:
        """A note goes with the symbol that is nearest to it."""
        symbols = [element for element in self._project.elements if element.kind != "bus"]
        if not symbols:
            return 0, 0
        nearest = min(symbols, key=lambda element: distance(body(element)[:2], point))
        return self._offset(_Block(body(nearest), nearest.id))

    def _pushed(self, element: Element) -> Element:
        if element.kind != "bus":
            offset = self._offset(_Block(body(element), element.id))
            return element if offset == (0, 0) else carried_element(element, shift(*offset))
        at = placement(element)
        bar = busbar(element)
        x, y = self.to((at.x, at.y))
        span = distance(self.to(bar[:2]), self.to(bar[2:]))
        return replace(element, at=replace(at, x=x, y=y, span=span))
