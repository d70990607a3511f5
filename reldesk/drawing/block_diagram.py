"""Draws a block diagram from left to right. A chain that is too long goes on in the next row."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from reldesk.drawing.figures import Area, Figure, moved_areas
from reldesk.drawing.fonts import text_width, wrapped
from reldesk.drawing.shapes import (
    CENTRE,
    INK,
    LETTER,
    THIN,
    XY,
    Box,
    Circle,
    Path,
    Shape,
    line,
    lines_height,
    moved,
    rectangle,
    text_lines,
)
from reldesk.i18n import tr
from reldesk.methods.analytical.reduction import BlockDiagram, Caption
from reldesk.methods.structure.blocks import BREAK, WIRE, Block, Link, Series, mirrored
from reldesk.methods.structure.meshes import Mesh

_LEAD, _GAP = 3.0, 3.0
_WIDEST_BLOCK = 36.0


@dataclass
class _Piece:
    """Entered at the origin, and left at (``width``, ``exit``)."""

    width: float = 0.0
    top: float = 0.0
    bottom: float = 0.0
    exit: float = 0.0
    shapes: list[Shape] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)

    def put(self, other: "_Piece", x: float, y: float) -> XY:
        """Adds another piece, and tells where that one is left."""
        self.shapes += moved(other.shapes, x, y)
        self.areas += moved_areas(other.areas, x, y)
        self.width = max(self.width, x + other.width)
        self.top, self.bottom = min(self.top, y + other.top), max(self.bottom, y + other.bottom)
        return x + other.width, y + other.exit

    def wire(self, *points: XY) -> None:
        self.shapes.append(line(*points))


def block_figure(diagram: BlockDiagram, width: float) -> Figure:
    if diagram.block is BREAK or diagram.block is WIRE:
        text = tr("There is no path of supply.") if diagram.block is BREAK else tr("No outage interrupts the supply.")
        return Figure(diagram.title, list(text_lines(0, 0, [text])))
    whole = _Piece()
    x, y = whole.put(_piece(diagram.block, diagram.captions, width - 12), 5, 0)
    whole.shapes += [line((1, 0), (5, 0)), Circle(0, 0, 1), line((x, y), (x + 4, y)), Circle(x + 5, y, 1)]
    return Figure(diagram.title, whole.shapes, whole.areas)


def _piece(block: Block, captions: Mapping[int, Caption], room: float) -> _Piece:
    if isinstance(block, int):
        return _leaf(captions[block])
    if isinstance(block, Mesh):
        return _mesh(block, captions, room)
    parts = [_piece(part, captions, room - 4 * _LEAD) for part in block.parts]
    return _chain(parts, room) if isinstance(block, Series) else _branches(parts)


def _leaf(caption: Caption) -> _Piece:
    lines = wrapped(caption.label + ":" * bool(caption.members), LETTER, _WIDEST_BLOCK)
    if caption.members:
        lines += wrapped(", ".join(name.replace(" ", "\u00a0") for name in caption.members), LETTER, _WIDEST_BLOCK)
    width = max(10.0, *(text_width(text, LETTER) + 3 for text in lines))
    half = lines_height(len(lines), LETTER) / 2 + 2
    box = Box(0, -half, width, half)
    shapes: list[Shape] = [rectangle(box), *text_lines(width / 2, 0, lines, LETTER, CENTRE)]
    return _Piece(width, -half, half, 0, shapes, [(box, caption.elements)])


def _chain(parts: list[_Piece], room: float) -> _Piece:
    rows = [_Piece()]
    for part in parts:
        if rows[-1].width and rows[-1].width + part.width + 3 * _LEAD > room:
            rows.append(_Piece())
        row = rows[-1]
        if x := row.width:
            row.wire((x, row.exit), (x + _LEAD, row.exit))
        row.exit = row.put(part, x + _LEAD * bool(x), row.exit)[1]
    if len(rows) == 1:
        return rows[0]
    whole = _Piece()
    whole.wire((0, 0), (2 * _LEAD, 0))
    x, y = whole.put(rows[0], 2 * _LEAD, 0)
    for row in rows[1:]:
        between = whole.bottom + _GAP
        level = between + _GAP - row.top
        whole.wire((x, y), (x + _LEAD, y), (x + _LEAD, between), (_LEAD, between), (_LEAD, level), (2 * _LEAD, level))
        x, y = whole.put(row, 2 * _LEAD, level)
    whole.width, whole.exit = whole.width + _LEAD, y
    whole.wire((x, y), (whole.width, y))
    return whole


def _branches(parts: list[_Piece]) -> _Piece:
    levels = [0.0]
    for above, below in pairwise(parts):
        levels.append(levels[-1] + above.bottom + _GAP - below.top)
    levels = [level - levels[-1] / 2 for level in levels]
    whole, width = _Piece(), max(part.width for part in parts) + 2 * _LEAD
    for part, level in zip(parts, levels, strict=True):
        start = (width - part.width) / 2
        whole.wire((0, level), (start, level))
        whole.wire(end := whole.put(part, start, level), (width, end[1]))
    first, last = levels[0] + parts[0].exit, levels[-1] + parts[-1].exit
    whole.wire((0, levels[0]), (0, levels[-1]))
    whole.wire((width, first), (width, last))
    whole.width, whole.exit = width, 0 if first <= 0 <= last else (first + last) / 2
    return whole


def _columns(mesh: Mesh) -> dict[int, int]:
    """The vertices from left to right, by their distance from the start less that from the end."""
    beside = defaultdict(list)
    for link in mesh.links:
        beside[link.tail].append(link.head)
        beside[link.head].append(link.tail)
    score = dict.fromkeys(beside, 0)
    for origin, sign in ((mesh.start, 1), (mesh.end, -1)):
        steps, queue = {origin: 0}, [origin]
        for vertex in queue:
            score[vertex] += sign * steps[vertex]
            for other in beside[vertex]:
                if other not in steps:
                    steps[other] = steps[vertex] + 1
                    queue.append(other)
    order = sorted(score, key=lambda vertex: ((vertex == mesh.end) - (vertex == mesh.start), score[vertex]))
    return {vertex: place for place, vertex in enumerate(order)}


def _mesh(mesh: Mesh, captions: Mapping[int, Caption], room: float) -> _Piece:
    """Each vertex is an upright bar and each link has a level of its own. Lines are joined only at a dot."""
    column = _columns(mesh)
    leaving: dict[int, list[tuple[int, Link, _Piece]]] = defaultdict(list)
    for link in mesh.links:
        left, right = sorted((column[link.tail], column[link.head]))
        block = link.block if column[link.tail] == left else mirrored(link.block)
        leaving[left].append((right, link, _piece(block, captions, room / (len(column) - 1) - 2 * _LEAD)))
    xs = [0.0]
    for place in range(len(column) - 1):
        xs.append(xs[-1] + max((piece.width for _, _, piece in leaving[place]), default=0) + 3 * _LEAD)

    whole, floors = _Piece(), [0.0] * len(column)
    joints: dict[int, list[float]] = defaultdict(list)
    seen: set[int] = set()
    stack: list[tuple[int, tuple[int, Link, _Piece]]] = []
    for root in range(len(column)):
        stack += [(root, one) for one in reversed(leaving[root]) if root not in seen]
        seen.add(root)
        while stack:
            left, (right, link, piece) = stack.pop()
            level = max(floors[left:right]) - piece.top
            x, y = whole.put(piece, xs[left] + _LEAD, level)
            whole.wire((xs[left], level), (xs[left] + _LEAD, level))
            whole.wire((x, y), (xs[right], y))
            if link.one_way and mesh.start != link.tail and mesh.end != link.head:
                back, tip = (x + 1.5, x + 4) if column[link.tail] == left else (x + 4, x + 1.5)
                whole.shapes.append(Path(((tip, y), (back, y - 0.9), (back, y + 0.9)), THIN, INK, INK, True))
            floors[left:right] = [level + piece.bottom + _GAP] * (right - left)
            joints[left].append(level)
            joints[right].append(y)
            if right not in seen:
                seen.add(right)
                stack += [(right, one) for one in reversed(leaving[right])]
    for place, levels in joints.items():
        whole.wire((xs[place], min(levels)), (xs[place], max(levels)))
        whole.shapes += [Circle(xs[place], level, 0.6, THIN, INK, INK) for level in set(levels)]
    entry, leaves = ((min(joints[place]) + max(joints[place])) / 2 for place in (0, len(column) - 1))
    centred = _Piece(xs[-1], exit=leaves - entry)
    centred.put(whole, 0, -entry)
    return centred
