"""Aligning and distributing. A bay or a substation moves as one, and the connections stay."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain
from statistics import median_low, mode
from typing import NamedTuple

from reldesk.drawing.scheme.geometry import collide, overlap, placement, terminals
from reldesk.drawing.scheme.notes import note_area
from reldesk.editing import moving, placing
from reldesk.editing.groups import busbar_nodes, connected_groups
from reldesk.editing.rearranging import part_of, with_part
from reldesk.editing.selection import Selection, around, extent
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Note, Point, Project, Segment
from reldesk.switching.substations import Grid

ACROSS = 0
DOWN = 1
_GAPS = (8, 2)
"""Across and down, between units that would otherwise lie on each other. Labels stand to the right."""


class Unit(NamedTuple):
    """What moves as one: an element, a note, or a connected group with its wires."""

    selection: Selection
    part: Project

    @property
    def area(self) -> Segment:
        return around([*map(extent, self.part.elements)] or [*map(note_area, self.part.notes)])

    @property
    def has_busbar(self) -> bool:
        return bool(busbar_nodes(self.part.elements))

    def shifted(self, axis: int, amount: int) -> "Unit":
        to = moving.shift(amount, 0) if axis == ACROSS else moving.shift(0, amount)
        return self._replace(part=placing.carried(self.part, to)) if amount else self

    def lies_on(self, other: "Unit") -> bool:
        """Their symbols collide, or terminals of different nodes meet."""
        if not overlap(self.area, other.area):
            return False
        if any(collide(own, element) for own in self.part.elements for element in other.part.elements):
            return True
        node_at = other._node_at()
        return any(node_at.get(point, node) != node for point, node in self._node_at().items())

    def _node_at(self) -> dict[Point, str]:
        pairs = (zip(terminals(element), element.nodes, strict=True) for element in self.part.elements)
        return dict(chain.from_iterable(pairs))

    def centre(self, axis: int) -> int:
        """The line of its conductor, if that runs straight along the other axis. Or else its middle."""
        places = [placement(element) for element in self.part.elements]
        lines = [(at.x, at.y)[axis] for at in places if at.turn % 2 == axis]
        if lines and not self.has_busbar:
            return mode(lines)
        return (self.area[axis] + self.area[axis + 2]) // 2


class _Side(NamedTuple):
    """The axis along which units move, the line of each that is aligned, and which of these lines stays."""

    axis: int
    line_of: Callable[[Unit], int]
    common: Callable[[list[int]], int]


SIDES = {
    "left": _Side(ACROSS, lambda unit: unit.area[0], min),
    "axes": _Side(ACROSS, lambda unit: unit.centre(ACROSS), median_low),
    "right": _Side(ACROSS, lambda unit: unit.area[2], max),
    "top": _Side(DOWN, lambda unit: unit.area[1], min),
    "middles": _Side(DOWN, lambda unit: unit.centre(DOWN), median_low),
    "bottom": _Side(DOWN, lambda unit: unit.area[3], max),
}


def units(project: Project, selection: Selection, fewest: int) -> list[Unit]:
    """The largest units of which there are enough: connected groups, substations, bays, or elements."""
    chosen = selection.chosen(project)
    others = [element for element in project.elements if element.id not in selection.elements]
    no_busbars = [element for element in chosen if element.kind != "bus"]
    ways = [
        connected_groups(chosen, busbar_nodes(others)),
        _substations_among(project, chosen),
        connected_groups(no_busbars, busbar_nodes(project.elements)),
        [[element] for element in chosen],
    ]
    for groups in ways:
        selections = _with_notes(project, groups, selection)
        if len(selections) >= fewest and (groups or not chosen):
            return [Unit(one, part_of(project, one)) for one in selections]
    return []


def _substations_among(project: Project, chosen: list[Element]) -> list[list[Element]]:
    """The groups with transformers that are left when the lines between stations are taken away."""
    site_of = Grid(project).site_of

    def is_tie(element: Element) -> bool:
        sites = [site_of[node] for node in element.nodes]
        return element.kind == "line" and all(site.transformers or site.sources for site in sites)

    groups = connected_groups([element for element in chosen if not is_tie(element)])
    return [group for group in groups if any(element.kind == "transformer" for element in group)]


def _with_notes(project: Project, groups: list[list[Element]], selection: Selection) -> list[Selection]:
    """A caption goes with its substation's loads. Any other note is a unit by itself."""
    selections = [Selection.of(*(element.id for element in group)) for group in groups]
    if not selection.notes:
        return selections

    loads_of = {substation.name: substation.loads for substation in Grid(project).substations}
    for place in sorted(selection.notes):
        note = Selection(notes=frozenset([place]))
        loads = loads_of.get(project.notes[place].text)
        owners = [number for number, one in enumerate(selections) if loads and one.elements.issuperset(loads)]
        if owners:
            selections[owners[0]] = selections[owners[0]].joined(note)
        else:
            selections.append(note)
    return selections


def aligned(project: Project, selection: Selection, side: str) -> Project:
    """``side`` is one of ``SIDES``."""
    found = units(project, selection, 2)
    if not found:
        raise refusal("too-few", Phrase("select two or more parts to align them"))
    axis, line_of, common = SIDES[side]
    line = common([line_of(unit) for unit in found])
    lined_up = [unit.shifted(axis, line - line_of(unit)) for unit in found]
    return _with_units(project, found, _kept_apart(lined_up, 1 - axis))


def distributed(project: Project, selection: Selection, axis: int) -> Project:
    """The two outermost stay if they can. Bays get equal steps between their axes; anything else, equal gaps."""
    found = sorted(units(project, selection, 3), key=lambda unit: unit.centre(axis))
    if not found:
        raise refusal("too-few", Phrase("select three or more parts to space them evenly"))

    if axis == ACROSS and not any(unit.has_busbar for unit in found):
        starts = [unit.centre(axis) for unit in found]
        sizes = [0] * len(found)
    else:
        starts = [unit.area[axis] for unit in found]
        sizes = [unit.area[axis + 2] - unit.area[axis] for unit in found]
    gap = (starts[-1] - starts[0] - sum(sizes[:-1])) / (len(found) - 1)
    wanted = [starts[0] + sum(sizes[:place]) + round(place * gap) for place in range(len(found))]
    spaced = [unit.shifted(axis, new - old) for unit, new, old in zip(found, wanted, starts, strict=True)]
    return _with_units(project, found, _kept_apart(spaced, axis))


def _kept_apart(found: Sequence[Unit], axis: int) -> list[Unit]:
    """A unit that lies on one before it along the axis goes on past that one."""
    settled: dict[int, Unit] = {}
    for place, unit in sorted(enumerate(found), key=lambda pair: pair[1].area[axis]):
        while under := next((other for other in settled.values() if unit.lies_on(other)), None):
            unit = unit.shifted(axis, under.area[axis + 2] + _GAPS[axis] - unit.area[axis])
        settled[place] = unit
    return [settled[place] for place in range(len(found))]


def _with_units(project: Project, found: Sequence[Unit], moved: Sequence[Unit]) -> Project:
    """All the units move at once, so that none finds another in a place which that one is about to leave."""
    selection = Selection()
    elements: list[Element] = []
    wires: list[Segment] = []
    notes: dict[int, Note] = {}
    for unit, (_, part) in zip(found, moved, strict=True):
        if part != unit.part:
            selection = selection.joined(unit.selection)
            elements += part.elements
            wires += part.wires
            notes.update(zip(sorted(unit.selection.notes), part.notes, strict=True))

    whole = Project(elements=tuple(elements), wires=tuple(wires), notes=tuple(notes[place] for place in sorted(notes)))
    after = with_part(project, selection, whole)

    # Neighbours may give way. The units that are in their places already do so only as a last resort.
    places = {element.id: element.at for unit in found for element in unit.part.elements}
    places |= {element.id: element.at for element in elements}
    if any(places.get(element.id, element.at) != element.at for element in after.elements):
        with suppress(ProjectError):
            return with_part(project, selection, whole, may_push=False)
    return after
