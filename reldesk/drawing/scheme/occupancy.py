"""What takes up room on a drawing, filed by place, so that a look at one spot costs the same in any scheme."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from reldesk.drawing.scheme.geometry import GRID_MM, placement, terminals
from reldesk.drawing.scheme.labels import note_shapes
from reldesk.drawing.scheme.symbols import symbol
from reldesk.drawing.shapes import INK, NORMAL, Box, Path, bounds
from reldesk.model.project import Element, Note, Placement, Segment

CLEARANCE_MM = 0.3
"""The least gap between lettering and anything else."""
_CELL_MM = 25.0
_MOST_CELLS = 400

_Cell = tuple[int, int]


class Patch(NamedTuple):
    """A rectangle that is taken, in mm."""

    box: Box
    owner: str = ""
    """The element whose label takes it, if it is a label's."""


class Occupancy:
    """A spatial hash: each patch is listed in the square cells that it touches."""

    def __init__(self) -> None:
        self._cells: dict[_Cell, list[Patch]] = defaultdict(list)
        self._huge: list[Patch] = []
        """Those that touch too many cells to be listed in each."""

    def _lists(self, box: Box) -> list[list[Patch]]:
        columns = range(int(box.left // _CELL_MM), int(box.right // _CELL_MM) + 1)
        rows = range(int(box.top // _CELL_MM), int(box.bottom // _CELL_MM) + 1)
        if len(columns) * len(rows) > _MOST_CELLS:
            return [self._huge]
        return [self._cells[cell] for cell in product(columns, rows)]

    def add(self, patches: Iterable[Patch]) -> None:
        for patch in patches:
            for listed in self._lists(patch.box):
                listed.append(patch)

    def remove(self, patches: Iterable[Patch]) -> None:
        for patch in patches:
            for listed in self._lists(patch.box):
                listed.remove(patch)

    def under(self, box: Box) -> Iterator[Patch]:
        """The patches that the box overlaps. One may come more than once."""
        lists = self._lists(box)
        if lists[0] is self._huge:
            lists = list(self._cells.values())
        for listed in (*lists, self._huge):
            for patch in listed:
                if box.overlaps(patch.box):
                    yield patch


def shifted(box: Box, dx: int, dy: int) -> Box:
    """By whole steps of the grid."""
    dx_mm = dx * GRID_MM
    dy_mm = dy * GRID_MM
    return Box(box.left + dx_mm, box.top + dy_mm, box.right + dx_mm, box.bottom + dy_mm)


def wire_patches(wire: Segment) -> list[Patch]:
    x1, y1, x2, y2 = (steps * GRID_MM for steps in wire)
    box = Box(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))
    return [Patch(box.grown(NORMAL / 2 + CLEARANCE_MM))]


def note_patches(note: Note) -> list[Patch]:
    lines = [bounds([text]) for text in note_shapes(note)]
    return [Patch(shifted(box, note.x, note.y).grown(CLEARANCE_MM)) for box in lines if box.width]


def symbol_patches(element: Element) -> list[Patch]:
    at = placement(element)
    boxes = _symbol_boxes(element.kind, element.subtype, len(element.nodes), element.normally_open, at.turn, at.span)
    return [Patch(shifted(box, at.x, at.y)) for box in boxes]


@lru_cache(maxsize=1000)
def _symbol_boxes(kind: str, subtype: str | None, node_count: int, is_open: bool, turn: int, span: int) -> list[Box]:
    """A narrow box for each lead, and one for the rest of the symbol."""
    at = Placement(0, 0, turn, span)
    element = Element("", kind, ("",) * node_count, subtype=subtype, normally_open=is_open, at=at)
    ends = {(x * GRID_MM, y * GRID_MM) for x, y in terminals(element)}

    boxes = []
    rest = []
    for shape in symbol(element, [INK] * node_count):
        if isinstance(shape, Path) and len(shape.points) == 2 and not ends.isdisjoint(shape.points):
            boxes.append(bounds([shape]).grown(shape.width / 2 + CLEARANCE_MM))
        else:
            rest.append(shape)
    if rest:
        boxes.append(bounds(rest).grown(NORMAL / 2 + CLEARANCE_MM))
    return boxes
