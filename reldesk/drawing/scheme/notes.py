"""Keeps the notes clear of a scheme that has been drawn anew."""

import math
from collections.abc import Collection

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import GRID_MM, body, overlap
from reldesk.drawing.scheme.labels import label_area, note_shapes
from reldesk.drawing.shapes import bounds
from reldesk.i18n import language
from reldesk.model.project import Note, Project, Segment

_GAP = 2


def note_area(note: Note) -> Segment:
    """Opposite corners of its text, on the grid."""
    box = bounds(note_shapes(note))
    return (
        note.x + math.floor(box.left / GRID_MM),
        note.y + math.floor(box.top / GRID_MM),
        note.x + math.ceil(box.right / GRID_MM),
        note.y + math.ceil(box.bottom / GRID_MM),
    )


def with_notes_clear(project: Project, captions: Collection[Note]) -> Project:
    """Notes that the drawing or the substations' captions have run into go under it, one below another."""
    if not project.elements or all(note in captions for note in project.notes):
        return project
    with language("ru"):  # the wider labels
        taken = [area for element in project.elements for area in (body(element), label_area(element))]
    taken += [*project.wires, *map(note_area, captions)]
    left = min(area[0] for area in taken)
    bottom = max(area[3] for area in (*taken, *map(note_area, project.notes)))

    notes = []
    for note in project.notes:
        covered = note_area(note)
        if note not in captions and any(overlap(covered, area) for area in taken):
            note = replace(note, x=left, y=bottom + _GAP + note.y - covered[1])
            bottom = note_area(note)[3]
        notes.append(note)
    return replace(project, notes=tuple(notes))
