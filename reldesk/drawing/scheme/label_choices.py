"""The few natural places of a label beside its symbol, and the room that it takes in each."""

import math
from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.drawing.scheme.labels import is_upturned_load, label, symbol_box
from reldesk.drawing.scheme.occupancy import CLEARANCE_MM, Patch, shifted
from reldesk.drawing.shapes import Box, bounds
from reldesk.model.project import Element, Point

USUAL = (0, 0)
_GAP_MM = 1.0
"""At least, between a symbol and a label that has been moved to one of its sides."""
_SLIDES = (0, -1, 1, -2, 2, -3, 3)
"""Along a side of the symbol, in steps of the grid."""
_MOST_SLIDE_ON_BUSBAR = 40
_INDICES_WIDTH_MM = 28.0
_INDICES_HEIGHT_MM = 7.5


class LabelChoices:
    """An element's label, and the places that it may take. A place is a shift from the usual one, in grid steps."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self.is_placed_by_hand = placement(element).label is not None
        self._lines: dict[Point, list[Patch]] = {}

    def element_at(self, place: Point) -> Element:
        if place == USUAL:
            return self.element
        return replace(self.element, at=replace(placement(self.element), label=place))

    def lines(self, place: Point) -> list[Patch]:
        """The room that each of its lines takes. Two labels each bring half of the gap between them."""
        if place not in self._lines:
            at = placement(self.element)
            boxes = [bounds([text]).grown(CLEARANCE_MM / 2) for text in label(self.element_at(place))]
            self._lines[place] = [Patch(shifted(box, at.x, at.y), self.element.id) for box in boxes]
        return self._lines[place]

    def indices(self, place: Point) -> list[Patch]:
        """The room past a load's label, where the window prints the load's indices."""
        lines = [patch.box for patch in self.lines(place)]
        if self.element.kind != "load" or not lines:
            return []
        middle = (min(box.left for box in lines) + max(box.right for box in lines)) / 2
        top = lines[0].top - _INDICES_HEIGHT_MM if is_upturned_load(self.element) else lines[-1].bottom
        box = Box(middle - _INDICES_WIDTH_MM / 2, top, middle + _INDICES_WIDTH_MM / 2, top + _INDICES_HEIGHT_MM)
        return [Patch(box, self.element.id)]

    def room(self, place: Point) -> list[Patch]:
        return self.lines(place) + self.indices(place)

    @cached_property
    def places(self) -> list[Point]:
        """The most natural first."""
        symbol = symbol_box(self.element)
        text = bounds(label(self.element))
        if self.element.kind == "bus":
            others = _along_busbar(symbol, text)
        else:
            others = _round_symbol(symbol, text, is_lying=placement(self.element).turn % 2 == 1)
        return list(dict.fromkeys([USUAL, *others]))

    @cached_property
    def reach(self) -> Patch:
        """All the room that any of its places could take. Nothing outside it bears on the choice."""
        lefts, tops, rights, bottoms = zip(*(patch.box for patch in self.room(USUAL)), strict=True)
        across, down = zip(*self.places, strict=True)
        box = Box(
            min(lefts) + min(across) * GRID_MM,
            min(tops) + min(down) * GRID_MM,
            max(rights) + max(across) * GRID_MM,
            max(bottoms) + max(down) * GRID_MM,
        )
        return Patch(box.grown(CLEARANCE_MM), self.element.id)


class _Sides:
    """The shifts, in grid steps, that bring a text to each side of a symbol, or level with its middle."""

    def __init__(self, symbol: Box, text: Box, gap_mm: float) -> None:
        self.right = math.ceil((symbol.right + gap_mm - text.left) / GRID_MM)
        self.left = math.floor((symbol.left - gap_mm - text.right) / GRID_MM)
        self.below = math.ceil((symbol.bottom + gap_mm - text.top) / GRID_MM)
        self.above = math.floor((symbol.top - gap_mm - text.bottom) / GRID_MM)
        self.middle_x = round((symbol.centre[0] - text.centre[0]) / GRID_MM)
        self.middle_y = round((symbol.centre[1] - text.centre[1]) / GRID_MM)


def _round_symbol(symbol: Box, text: Box, is_lying: bool) -> Iterator[Point]:
    """On the two sides that have no leads, then at the two ends, and last at the corners."""
    side = _Sides(symbol, text, _GAP_MM)
    beside = [(dx, side.middle_y + slide) for slide in _SLIDES for dx in (side.right, side.left)]
    over_and_under = [(side.middle_x + slide, dy) for slide in _SLIDES for dy in (side.above, side.below)]
    yield from over_and_under + beside if is_lying else beside + over_and_under

    # In a corner, the label stands next to the lead.
    middle_x, middle_y = symbol.centre
    lead = _Sides(Box(middle_x, middle_y, middle_x, middle_y), text, _GAP_MM)
    yield from ((dx, dy) for dy in (side.above, side.below) for dx in (lead.right, lead.left))
    yield from ((dx, dy) for dx in (side.right, side.left) for dy in (lead.above, lead.below))


def _along_busbar(bar: Box, text: Box) -> Iterator[Point]:
    """At an end if there is room, or else in the first gap between its circuits."""
    side = _Sides(bar, text, _GAP_MM + CLEARANCE_MM)
    if bar.width >= bar.height:
        first = round((bar.left - text.left) / GRID_MM)
        last = max(first, math.floor((bar.right - text.right) / GRID_MM))
        yield from ((dx, dy) for dy in (side.above, side.below) for dx in (first, last))
        yield from ((dx, dy) for dy in (side.middle_y, side.above, side.below) for dx in (side.left, side.right))
        slides = range(first - 2, min(last + 2, first + _MOST_SLIDE_ON_BUSBAR) + 1)
        yield from ((dx, dy) for dy in (side.above, side.below) for dx in slides)
    else:
        first = round((bar.top - text.top) / GRID_MM)
        last = max(first, math.floor((bar.bottom - text.bottom) / GRID_MM))
        yield from ((dx, dy) for dx in (side.right, side.left) for dy in (side.middle_y, first, last))
        yield from ((side.middle_x, dy) for dy in (side.above, side.below))
        slides = range(first - 2, min(last + 2, first + _MOST_SLIDE_ON_BUSBAR) + 1)
        yield from ((dx, dy) for dx in (side.right, side.left) for dy in slides)
