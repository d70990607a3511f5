"""Keeps labels clear of wires, symbols, notes and each other.

A label stays in its usual place while that is free. Otherwise it takes the first free one of a few others beside
its symbol. A label that the user has placed never moves. The places follow from the drawing alone, not from the
edits that led to it, so the canvas and every sheet agree.
"""

import math
from collections.abc import Iterator

from reldesk.drawing.scheme.label_choices import USUAL, LabelChoices
from reldesk.drawing.scheme.occupancy import Occupancy, Patch, note_patches, symbol_patches, wire_patches
from reldesk.drawing.shapes import Box
from reldesk.model.project import Element, Note, Point, Project, Segment

_Part = Element | Note | Segment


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


def _owners_under(patches: list[Patch], layer: Occupancy) -> set[str]:
    return {found.owner for patch in patches for found in layer.under(patch.box)}


def _common(names: list[str], others: list[str]) -> list[str]:
    """The names that are among the others too, in their own order."""
    known = set(others)
    return [name for name in names if name in known]


class LabelPlaces:
    """Finds the places of a drawing's labels. Given the next state of the drawing, it looks only near the changes.

    A label is *crowded* if its usual place touches anything, be it only the usual place of another label.
    """

    def __init__(self) -> None:
        self._parts: set[_Part] = set()
        """The keys of ``_patches``. Two sets are compared without hashing their members again."""
        self._patches: dict[_Part, list[Patch]] = {}
        self._labels: dict[str, LabelChoices] = {}
        self._crowded: dict[str, Point] = {}
        """The place of each crowded label."""
        self._order: list[str] = []
        """Of the crowded labels, as their elements stand in the project."""

        self._fixed = Occupancy()
        """Wires, symbols, notes, and the labels that the user has placed."""
        self._lettering = Occupancy()
        """The other labels, where they stand."""
        self._usual = Occupancy()
        """The same labels, in their usual places."""
        self._indices = Occupancy()
        self._reaches = Occupancy()
        """Of the crowded labels."""

    def labelled(self, project: Project) -> list[Element]:
        """The project's elements, with each label that has had to move shifted as if the user had dragged it."""
        is_first = not self._patches
        changes = self._follow(project)
        for name in list(self._labels) if is_first else _owners_under(changes, self._usual):
            changes += self._review(self._labels[name])

        order = [element.id for element in project.elements if element.id in self._crowded]
        is_reordered = _common(order, self._order) != _common(self._order, order)
        unsettled = set(order) if is_first or is_reordered else self._within_reach(changes)
        self._order = order
        self._settle([self._labels[name] for name in order if name in unsettled])

        moved = {name: self._labels[name].element_at(place) for name, place in self._crowded.items()}
        return [moved.get(element.id, element) for element in project.elements]

    def _follow(self, project: Project) -> list[Patch]:
        """Files the parts that have come and gone, and returns the room that they take or have left."""
        parts: set[_Part] = {*project.wires, *project.notes, *project.elements}
        gone = self._parts - parts
        come = parts - self._parts
        self._parts = parts

        changes = []
        for part in gone:
            changes += self._forget(part)
        for part in come:
            changes += self._learn(part)
        return changes

    def _learn(self, part: _Part) -> list[Patch]:
        label_room = []
        if isinstance(part, Element):
            patches = symbol_patches(part)
            written = LabelChoices(part)
            self._labels[part.id] = written
            self._occupy(written, USUAL)
            if not written.is_placed_by_hand:
                self._usual.add(written.lines(USUAL))
            label_room = written.room(USUAL)
        elif isinstance(part, Note):
            patches = note_patches(part)
        else:
            patches = wire_patches(part)
        self._patches[part] = patches
        self._fixed.add(patches)
        return patches + label_room

    def _forget(self, part: _Part) -> list[Patch]:
        patches = self._patches.pop(part)
        self._fixed.remove(patches)
        if not isinstance(part, Element):
            return patches

        written = self._labels.pop(part.id)
        if part.id in self._crowded:
            patches += self._send_back(written)
        self._vacate(written, USUAL)
        if not written.is_placed_by_hand:
            self._usual.remove(written.lines(USUAL))
        return patches + written.room(USUAL)

    def _review(self, written: LabelChoices) -> list[Patch]:
        """Notes whether the label is crowded now. If that is news, returns the room that it bears on."""
        name = written.element.id
        is_crowded = not written.is_placed_by_hand and not _is_free(written.lines(USUAL), self._fixed, self._usual)
        if is_crowded == (name in self._crowded):
            return []
        if not is_crowded:
            return self._send_back(written) + written.room(USUAL)
        self._crowded[name] = USUAL
        self._reaches.add([written.reach])
        return written.room(USUAL)

    def _send_back(self, written: LabelChoices) -> list[Patch]:
        """A crowded label returns to its usual place. The result is the room that it has left."""
        place = self._crowded.pop(written.element.id)
        self._reaches.remove([written.reach])
        self._vacate(written, place)
        self._occupy(written, USUAL)
        return written.room(place)

    def _within_reach(self, changes: list[Patch]) -> set[str]:
        """The crowded labels that the changes may move, directly or by moving another."""
        found: set[str] = set()
        while fresh := _owners_under(changes, self._reaches) - found:
            found |= fresh
            changes = [self._labels[name].reach for name in fresh]
        return found

    def _layer_of(self, written: LabelChoices) -> Occupancy:
        return self._fixed if written.is_placed_by_hand else self._lettering

    def _occupy(self, written: LabelChoices, place: Point) -> None:
        self._layer_of(written).add(written.lines(place))
        self._indices.add(written.indices(place))

    def _vacate(self, written: LabelChoices, place: Point) -> None:
        self._layer_of(written).remove(written.lines(place))
        self._indices.remove(written.indices(place))

    def _settle(self, crowded: list[LabelChoices]) -> None:
        """Of two labels that want one place, that of the element drawn first has it."""
        for written in crowded:
            self._vacate(written, self._crowded[written.element.id])

        # All that can stay do so before any other looks for a place, so that one move does not set off the next.
        displaced = []
        for written in crowded:
            if _is_free(written.lines(USUAL), self._fixed, self._lettering):
                self._put(written, USUAL)
            else:
                displaced.append(written)
        for written in displaced:
            self._put(written, self._best_place(written))

    def _put(self, written: LabelChoices, place: Point) -> None:
        self._crowded[written.element.id] = place
        self._occupy(written, place)

    def _best_place(self, written: LabelChoices) -> Point:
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
