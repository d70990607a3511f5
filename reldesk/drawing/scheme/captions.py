"""Writes on a diagram the names of the substations that a document speaks of."""

import re

from msgspec.structs import replace

from reldesk.drawing.fonts import text_width
from reldesk.drawing.scheme.geometry import GRID_MM, body, overlap
from reldesk.drawing.scheme.labels import label_area
from reldesk.drawing.scheme.notes import note_area
from reldesk.drawing.shapes import LETTER
from reldesk.model.project import Element, Note, Project, Segment
from reldesk.switching.substations import Grid

_GAP = 3
_FURTHEST = 12
"""In steps of the grid. A name that stood further off might be taken for another substation's."""


def with_substations_named(project: Project) -> Project:
    """A drawn project, with a note for each substation that no label or note names yet, wherever there is room."""
    lettering = "\n".join(note.text for note in project.notes)
    by_id = {element.id: element for element in project.elements}
    unnamed = [
        substation
        for substation in Grid(project).substations
        if substation.name not in by_id and not re.search(rf"(?<!\w){re.escape(substation.name)}(?!\w)", lettering)
    ]
    if not unnamed:
        return project

    taken = [area for element in project.elements for area in (body(element), label_area(element))]
    taken += [*project.wires, *map(note_area, project.notes)]
    notes = list(project.notes)
    for substation in unnamed:
        loads = [by_id[load] for load in substation.loads]
        transformers = [transformer for site in substation.sites for transformer in site.transformers]
        for note in _under(loads, substation.name) + _beside(transformers, substation.name):
            covered = note_area(note)
            if not any(overlap(covered, area) for area in taken):
                notes.append(note)
                taken.append(covered)
                break
    return replace(project, notes=tuple(notes))


def _extent(elements: list[Element]) -> Segment:
    """Of the symbols with their labels."""
    lefts, tops, rights, bottoms = zip(*map(body, elements), *map(label_area, elements), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _under(loads: list[Element], name: str) -> list[Note]:
    """The places to try, the nearest first. Between the loads' own labels, the name takes no further height."""
    if not loads:
        return []
    left, _, right, bottom = _extent(loads)
    x = round((left + right - text_width(name, LETTER) / GRID_MM) / 2)
    return [Note(x, bottom + drop, name) for drop in range(-1, _FURTHEST)]


def _beside(transformers: list[Element], name: str) -> list[Note]:
    """The places to try, the nearest first."""
    if not transformers:
        return []
    _, top, right, bottom = _extent(transformers)
    return [Note(right + gap, (top + bottom) // 2, name) for gap in range(_GAP, _FURTHEST)]
