"""Copies that work: under labels of their own, with all that refers to them, and in a place made for them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, overlap, placement, terminals
from reldesk.drawing.scheme.labels import label_area
from reldesk.drawing.scheme.notes import note_area
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing import moving, placing
from reldesk.editing.groups import with_own_wires
from reldesk.editing.naming import next_labels, renamed
from reldesk.editing.rearranging import checked
from reldesk.editing.selection import Selection, around, extent
from reldesk.i18n import language
from reldesk.model.labels import natural_key
from reldesk.model.problems import ProjectError
from reldesk.model.project import Criterion, Element, Project, Segment
from reldesk.switching.substations import Grid

CLEARANCE = 2
"""Between the labels of one part of a drawing and the next part, in steps of the grid."""
_DUPLICATE_GAP = 10


def covered(part: Project) -> list[Segment]:
    """All that is drawn: symbols, labels, wires and notes."""
    with language("ru"):  # the wider labels
        labels = [label_area(element) for element in part.elements]
    return [*map(extent, part.elements), *labels, *part.wires, *map(note_area, part.notes)]


def copied(project: Project, selection: Selection) -> Project:
    """The selection as a fragment. A substation that is copied with its caption takes its name along."""
    fragment = placing.copied(project, selection)
    captions = {note.text for note in fragment.notes}.difference(fragment.ids)
    named = [
        Criterion(substation.name, substation.loads, len(substation.loads), substation=True)
        for substation in Grid(project).substations
        if substation.name in captions and substation.loads and selection.elements.issuperset(substation.loads)
    ]
    modes = tuple(label for label in project.repair_modes if label in selection.elements)
    return replace(fragment, criteria=(*fragment.criteria, *named), repair_modes=modes)


def relabelled(project: Project, fragment: Project) -> Project:
    """The fragment with labels and names that the project does not use. Captions follow their substations."""
    substations = [substation.name for substation in Grid(project).substations]
    taken = {*project.ids, *substations}
    names = next_labels(fragment.ids, taken)

    # “Northern” is followed by “Northern 2”, not by “Northern1”.
    for criterion in fragment.criteria:
        if criterion.id in taken and not re.search("[0-9]$", criterion.id):
            used = {*taken, *names.values(), f"{criterion.id} 1"}
            names[criterion.id] = next_labels([f"{criterion.id} 1"], used)[f"{criterion.id} 1"]

    targets = fragment.target_ids
    notes = tuple(replace(note, text=names[note.text]) if note.text in targets else note for note in fragment.notes)
    return replace(renamed(fragment, names), notes=notes)


def without_substation_names(project: Project, part: Project) -> Project:
    """For a copy that adds to its original's substation, and so needs neither a name nor a caption."""
    names = {substation.name for substation in Grid(project).substations}
    criteria = tuple(criterion for criterion in part.criteria if criterion.id not in names)
    return replace(part, criteria=criteria, notes=tuple(note for note in part.notes if note.text not in names))


def with_loads_adopted(before: Project, after: Project, original: Project, copy: Project) -> Project:
    """A named substation gains the copies of its loads. Otherwise its name would stand for a part of it."""
    names = {substation.name for substation in Grid(before).substations}
    twin_of = {load.id: twin.id for load, twin in zip(original.loads, copy.loads, strict=True)}
    criteria = []
    for criterion in after.criteria:
        if criterion.id in names:
            twins = sorted((twin_of[load] for load in criterion.loads if load in twin_of), key=natural_key)
            criterion = replace(criterion, loads=(*criterion.loads, *twins), lost=criterion.lost + len(twins))
        criteria.append(criterion)
    return replace(after, criteria=tuple(criteria))


def duplicated(project: Project, selection: Selection) -> Project:
    """A copy to the right. That of a bay stands next to it on the same busbar; any other, in the first free place."""
    original = copied(project, with_own_wires(project, selection))
    if busbars_under(project, original):
        bay = without_substation_names(project, original)
        copy = relabelled(project, bay)
        whole = added_beside(project, bay, copy, least_shift(bay, copy))
        return with_loads_adopted(project, whole, bay, copy)

    copy = relabelled(project, original)
    left, _, right, _ = placing.area_of(original)
    step = max(right - left + _DUPLICATE_GAP, least_shift(original, copy))
    taken = covered(project)
    areas = covered(copy)
    dx = step
    while (hindrance := _hindrance(taken, areas, dx)) is not None:
        dx = max(dx + 1, hindrance[2] + _DUPLICATE_GAP - around(areas)[0])
    return _added(project, copy, dx)


def _hindrance(taken: list[Segment], areas: list[Segment], dx: int) -> Segment | None:
    """All that is drawn where the areas would lie after a shift to the right; None if the place is free."""
    place = moving.carried_wire(around(areas), moving.shift(dx, 0))
    in_the_way = [area for area in taken if overlap(area, place)]
    return around(in_the_way) if in_the_way else None


def least_shift(original: Project, copy: Project) -> int:
    """How far to the right the copy must go to be clear of the original and its labels."""
    return around(covered(original))[2] + CLEARANCE - around(covered(copy))[0]


def busbars_under(project: Project, part: Project) -> list[Element]:
    """The level busbars of the project on which the part stands or hangs by its loose ends."""
    own = {element.id for element in part.elements}
    sideways = [terminals(element) for element in part.elements if placement(element).turn % 2]
    sideways += [[wire[:2], wire[2:]] for wire in part.wires if wire[1] == wire[3]]
    ends = set(Wiring(part.elements, part.wires).loose_ends()).difference(*sideways)
    busbars = (element for element in project.elements if element.kind == "bus" and element.id not in own)
    level = (bus for bus in busbars if placement(bus).turn % 2 == 0)
    return [bus for bus in level if any(overlap(busbar(bus), (*end, *end)) for end in ends)]


def added_beside(project: Project, original: Project, copy: Project, dx: int) -> Project:
    """Adds the copy ``dx`` to the right of where it stands. What is in its way moves on, and its busbar grows."""
    for roomy in _with_room_for(project, original, copy, dx):
        with suppress(ProjectError):
            return checked(project, _added(_with_busbars_reaching(roomy, original, copy, dx), copy, dx))
    beyond = around(covered(project))[2] + _DUPLICATE_GAP - around(covered(copy))[0]
    return _added(project, copy, max(dx, beyond))


def _with_room_for(project: Project, original: Project, copy: Project, dx: int) -> Iterator[Project]:
    """The project as it is, if the place is free, and then with all that is right of the original moved on."""
    carriers = busbars_under(project, original)
    others = replace(project, elements=tuple(element for element in project.elements if element not in carriers))
    _, top, right, bottom = around(covered(copy))
    edge = around(covered(original))[2]
    if not any(overlap(area, (edge + 1, top, right + dx, bottom)) for area in covered(others)):
        yield project

    symbols = around([*map(body, original.elements), *original.wires])
    with suppress(ProjectError):
        yield moving.with_room(project, 0, symbols[2] + 1, right + dx - edge)


def _with_busbars_reaching(project: Project, original: Project, copy: Project, dx: int) -> Project:
    """The original's busbars, long enough for the copy too."""
    ends = Wiring(copy.elements, copy.wires).loose_ends()
    for bus in busbars_under(project, original):
        _, level, right, _ = busbar(bus)
        needed = max((x + dx + CLEARANCE for x, y in ends if y == level), default=right)
        if needed > right:
            right_handle = 1 if placement(bus).turn % 4 == 0 else 0
            project = moving.stretched(project, bus, right_handle, (needed, level))
    return project


def _added(project: Project, copy: Project, dx: int) -> Project:
    return placing.added(project, placing.carried(copy, moving.shift(dx, 0)))
