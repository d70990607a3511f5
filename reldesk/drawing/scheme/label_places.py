"""Keeps labels clear of wires, symbols, notes and each other.

A label stays in its usual place while that is free. Otherwise it takes the first free one of a few others beside
its symbol. A label that the user has placed never moves. The places follow from the drawing alone, not from the
edits that led to it, so the canvas and every sheet agree.
"""

import math
from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.drawing.scheme.labels import label, symbol_box
from reldesk.drawing.scheme.occupancy import (
    CLEARANCE_MM,
    Occupancy,
    Patch,
    note_patches,
    shifted,
    symbol_patches,
    wire_patches,
)
from reldesk.drawing.shapes import Box, bounds
from reldesk.model.project import Element, Note, Point, Project, Segment

_USUAL = (0, 0)
_GAP_MM = 1.0
"""At least, between a symbol and a label that has been moved to one of its sides."""
_SLIDES = (0, -1, 1, -2, 2, -3, 3)
"""Along a side of the symbol, in steps of the grid."""
_MOST_SLIDE_ON_BUSBAR = 40
_INDICES_WIDTH_MM = 28.0
_INDICES_HEIGHT_MM = 7.5

_Part = Element | Note | Segment


class _Label:
    """An element's label, and the places that it may take. A place is a shift from the usual one, in grid steps."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self.is_placed_by_hand = placement(element).label is not None
        self._lines: dict[Point, list[Patch]] = {}

    def element_at(self, place: Point) -> Element:
        if place == _USUAL:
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
        """The room under a load's label, where the window prints the load's indices."""
        lines = [patch.box for patch in self.lines(place)]
        if self.element.kind != "load" or not lines:
            return []
        middle = (min(box.left for box in lines) + max(box.right for box in lines)) / 2
        top = lines[-1].bottom
        box = Box(middle - _INDICES_WIDTH_MM / 2, top, middle + _INDICES_WIDTH_MM / 2, top + _INDICES_HEIGHT_MM)
        return [Patch(box, self.element.id)]

    @cached_property
    def places(self) -> list[Point]:
        """The most natural first."""
        symbol = symbol_box(self.element)
        text = bounds(label(self.element))
        if self.element.kind == "bus":
            others = _along_busbar(symbol, text)
        else:
            others = _round_symbol(symbol, text, is_lying=placement(self.element).turn % 2 == 1)
        return list(dict.fromkeys([_USUAL, *others]))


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


def _in_the_way(lines: list[Patch], *layers: Occupancy) -> Iterator[tuple[Box, Patch]]:
    """Each line's box with each patch, other than the label's own, that it overlaps."""
    for line in lines:
        for layer in layers:
            yield from ((line.box, patch) for patch in layer.under(line.box) if patch.owner != line.owner)


def _is_free(lines: list[Patch], *layers: Occupancy) -> bool:
    return next(_in_the_way(lines, *layers), None) is None


def _covered_area(lines: list[Patch], *layers: Occupancy) -> float:
    areas = []
    for line, patch in set(_in_the_way(lines, *layers)):
        width = min(line.right, patch.box.right) - max(line.left, patch.box.left)
        height = min(line.bottom, patch.box.bottom) - max(line.top, patch.box.top)
        areas.append(width * height)
    return round(math.fsum(areas), 3)


class LabelPlaces:
    """Finds the places of a drawing's labels. Given the next state of the drawing, it looks only near the changes."""

    def __init__(self) -> None:
        self._patches: dict[_Part, list[Patch]] = {}
        self._labels: dict[str, _Label] = {}
        self._fixed = Occupancy()
        """Wires, symbols, notes, and the labels that the user has placed."""
        self._lettering = Occupancy()
        """The other labels. Between two calls, each is in its usual place."""
        self._indices = Occupancy()
        self._crowded: set[str] = set()
        """The elements whose label's usual place is not all its own."""

    def labelled(self, project: Project) -> list[Element]:
        """The project's elements, with each label that has had to move shifted as if the user had dragged it."""
        self._follow(project)
        crowded = [self._labels[element.id] for element in project.elements if element.id in self._crowded]
        places = self._settled(crowded)
        return [
            self._labels[element.id].element_at(places[element.id]) if element.id in places else element
            for element in project.elements
        ]

    def _follow(self, project: Project) -> None:
        parts: set[_Part] = {*project.wires, *project.notes, *project.elements}
        is_first = not self._patches
        gone = [part for part in self._patches if part not in parts]
        come = parts.difference(self._patches)

        changed = []
        for part in gone:
            changed += self._forget(part)
        for part in come:
            changed += self._learn(part)

        if is_first:
            near = set(self._labels)
        else:
            near = {patch.owner for change in changed for patch in self._lettering.under(change.box)}
        for name in near:
            written = self._labels[name]
            if written.is_placed_by_hand or _is_free(written.lines(_USUAL), self._fixed, self._lettering):
                self._crowded.discard(name)
            else:
                self._crowded.add(name)

    def _learn(self, part: _Part) -> list[Patch]:
        """Files a new part, and returns all the room that it takes."""
        lines = []
        if isinstance(part, Element):
            patches = symbol_patches(part)
            written = _Label(part)
            self._labels[part.id] = written
            self._occupy(written, _USUAL)
            lines = written.lines(_USUAL)
        elif isinstance(part, Note):
            patches = note_patches(part)
        else:
            patches = wire_patches(part)
        self._patches[part] = patches
        self._fixed.add(patches)
        return patches + lines

    def _forget(self, part: _Part) -> list[Patch]:
        """Returns all the room that the part has left."""
        patches = self._patches.pop(part)
        self._fixed.remove(patches)
        if not isinstance(part, Element):
            return patches
        written = self._labels.pop(part.id)
        self._vacate(written, _USUAL)
        self._crowded.discard(part.id)
        return patches + written.lines(_USUAL)

    def _layer_of(self, written: _Label) -> Occupancy:
        return self._fixed if written.is_placed_by_hand else self._lettering

    def _occupy(self, written: _Label, place: Point) -> None:
        self._layer_of(written).add(written.lines(place))
        self._indices.add(written.indices(place))

    def _vacate(self, written: _Label, place: Point) -> None:
        self._layer_of(written).remove(written.lines(place))
        self._indices.remove(written.indices(place))

    def _settled(self, crowded: list[_Label]) -> dict[str, Point]:
        """The place of each. Of two labels that want one place, that of the element drawn first has it."""
        for written in crowded:
            self._vacate(written, _USUAL)

        # All that can stay do so before any other looks for a place, so that one move does not set off the next.
        places = {}
        for written in crowded:
            if _is_free(written.lines(_USUAL), self._fixed, self._lettering):
                places[written.element.id] = _USUAL
                self._occupy(written, _USUAL)
        for written in crowded:
            if written.element.id not in places:
                places[written.element.id] = self._best_place(written)
                self._occupy(written, places[written.element.id])

        for written in crowded:
            self._vacate(written, places[written.element.id])
            self._occupy(written, _USUAL)
        return places

    def _best_place(self, written: _Label) -> Point:
        """The first free place that also leaves room for indices; else the first free; else the least covered."""
        drawn = (self._fixed, self._lettering)
        free = []
        for place in written.places:
            if _is_free(written.lines(place), *drawn):
                if _is_free(written.lines(place), self._indices) and _is_free(written.indices(place), *drawn):
                    return place
                free.append(place)
        if free:
            return free[0]
        return min(written.places, key=lambda place: _covered_area(written.lines(place), *drawn))
