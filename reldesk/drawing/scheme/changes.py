"""Single-line diagrams with a modernisation marked on them: what comes, what changes and what goes.

A mark is a pale patch behind the symbol or a thin cross over it, so the scheme reads as it does without them.
"""

from collections.abc import Callable

from reldesk.drawing.scheme.geometry import GRID_MM, body, placement
from reldesk.drawing.scheme.labels import label
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import LETTER, THIN, Box, Path, Shape, Text, arc, bounds, line, moved, owned_by
from reldesk.i18n import tr
from reldesk.model.project import Element, Project
from reldesk.model.variants import differences

NEW_TINT = "#bfe8cd"
CHANGED_TINT = "#fdf0c8"
_CHANGED_OUTLINE = "#8a5a00"
_CROSS = "#d81b1b"
_MARGIN_MM = 0.8
_LABEL_GAP_MM = 0.7
_WINDING_OVERHANG_MM = 0.75
"""A transformer's circles reach so far along its leads, beyond its body on the grid."""
_CORNER_MM = 1.2
_BUSBAR_TINT_MM = 3.6
_SAMPLE_MM = 5.0
_LEGEND_GAP_MM = 6.0

_Mark = Callable[[Box], list[Shape]]


def marked_changes(base: Project, project: Project, *, legend: bool = True) -> list[Shape]:
    """The diagram of ``project``, which must be drawn, with what ``base`` lacks or has with other data marked."""
    new, changed, _ = differences(base, project)
    diagram = Diagram(project)
    shapes = [*_marks(diagram, new, _new_patch), *_marks(diagram, changed, _changed_patch), *diagram.shapes()]
    entries: list[tuple[_Mark, str]] = []
    if new:
        entries.append((_new_patch, tr("new equipment")))
    if changed:
        entries.append((_changed_patch, tr("equipment with other data")))
    return shapes + _legend(entries, bounds(shapes)) if legend else shapes


def marked_removals(base: Project, project: Project, *, legend: bool = True) -> list[Shape]:
    """The diagram of ``base``, which must be drawn, with what ``project`` no longer has crossed out."""
    _, _, gone = differences(base, project)
    diagram = Diagram(base)
    shapes = [*diagram.shapes(), *_marks(diagram, gone, _cross)]
    if legend and gone:
        shapes += _legend([(_cross, tr("equipment that is removed or replaced"))], bounds(shapes))
    return shapes


def _marks(diagram: Diagram, ids: list[str], mark: _Mark) -> list[Shape]:
    shapes: list[Shape] = []
    for element in diagram.labelled:
        if element.id in ids:
            shapes += owned_by(element.id, _mark_of(element, mark))
    return shapes


def _mark_of(element: Element, mark: _Mark) -> list[Shape]:
    area = Box(*(edge * GRID_MM for edge in body(element)))
    if element.kind != "bus":
        return mark(_short_of_label(element, _around_symbol(element, area)))
    if mark is _new_patch:
        # A broad stroke, which is shortened and cut together with its busbar.
        return [line((area.left, area.top), (area.right, area.bottom), width=_BUSBAR_TINT_MM, colour=NEW_TINT)]
    left_end = Box(area.left, area.top, area.left, area.top)
    return mark(_short_of_label(element, left_end.grown(_BUSBAR_TINT_MM / 2)))


def _around_symbol(element: Element, area: Box) -> Box:
    area = area.grown(_MARGIN_MM)
    if element.kind != "transformer":
        return area
    if placement(element).turn % 2:
        return area._replace(left=area.left - _WINDING_OVERHANG_MM, right=area.right + _WINDING_OVERHANG_MM)
    return area._replace(top=area.top - _WINDING_OVERHANG_MM, bottom=area.bottom + _WINDING_OVERHANG_MM)


def _short_of_label(element: Element, area: Box) -> Box:
    """The side of the area that would touch the element's label is drawn back."""
    at = placement(element)
    text = bounds(moved(label(element), at.x * GRID_MM, at.y * GRID_MM)).grown(_LABEL_GAP_MM)
    if not text.overlaps(area):
        return area
    cuts = (
        area._replace(right=text.left),
        area._replace(left=text.right),
        area._replace(bottom=text.top),
        area._replace(top=text.bottom),
    )
    largest = max(cuts, key=lambda cut: cut.width * cut.height)
    # The user may have dragged the label right onto the symbol.
    return largest if min(largest.width, largest.height) >= 2 * _CORNER_MM else area


def _rounded(box: Box, outline: str, fill: str) -> Path:
    inner = box.grown(-_CORNER_MM)
    points = (
        *arc(inner.right, inner.bottom, _CORNER_MM, 0, 90)[::3],
        *arc(inner.left, inner.bottom, _CORNER_MM, 90, 180)[::3],
        *arc(inner.left, inner.top, _CORNER_MM, 180, 270)[::3],
        *arc(inner.right, inner.top, _CORNER_MM, 270, 360)[::3],
    )
    return Path(points, THIN, outline, fill, closed=True)


def _new_patch(box: Box) -> list[Shape]:
    return [_rounded(box, NEW_TINT, NEW_TINT)]


def _changed_patch(box: Box) -> list[Shape]:
    return [_rounded(box, _CHANGED_OUTLINE, CHANGED_TINT)]


def _cross(box: Box) -> list[Shape]:
    return [
        line((box.left, box.top), (box.right, box.bottom), width=THIN, colour=_CROSS),
        line((box.left, box.bottom), (box.right, box.top), width=THIN, colour=_CROSS),
    ]


def _legend(entries: list[tuple[_Mark, str]], diagram: Box) -> list[Shape]:
    """Under the diagram's left corner, an entry to a line."""
    shapes: list[Shape] = []
    top = diagram.bottom + _LEGEND_GAP_MM
    for mark, meaning in entries:
        sample = Box(diagram.left, top, diagram.left + _SAMPLE_MM, top + _SAMPLE_MM)
        words = Text(sample.right + 2, sample.centre[1] + LETTER / 2, f"— {meaning}")
        shapes += owned_by(meaning, [*mark(sample), words])
        top = sample.bottom + 1.5
    return shapes
