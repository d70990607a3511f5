"""Draws a fault tree. A gate that is shared, or that would not fit, is drawn apart, behind a transfer triangle."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from reldesk.drawing.figures import Area, Figure, moved_areas
from reldesk.drawing.fonts import text_width, wrapped
from reldesk.drawing.shapes import (
    CENTRE,
    LEFT,
    LETTER,
    Box,
    Circle,
    Path,
    Shape,
    Text,
    arc,
    bounds,
    line,
    lines_height,
    moved,
    rectangle,
    text_lines,
)
from reldesk.i18n import tr
from reldesk.model.fault_trees import walk
from reldesk.model.project import BasicEvent, FaultTree, Gate

_GAP = 3.0
_DROP = 3.5
_RADIUS = 4.5
GATE_HEIGHT = 9.0

# The widest text: in a gate's box, beside an event's circle, and inside the circle.
_BOX_TEXT = 34.0
_LABEL_TEXT = 30.0
_INSIDE_TEXT = 11.0

# The most events that stand together.
_IN_A_ROW = 4
_IN_A_COLUMN = 8


@dataclass
class _Piece:
    """A drawn branch of the tree, which hangs from the origin."""

    shapes: list[Shape]
    areas: list[Area] = field(default_factory=list)
    transfers: list[tuple[str, float, float]] = field(default_factory=list)
    """Triangles that have no number yet: the gate that each leads to, and its place."""

    def __post_init__(self) -> None:
        self.box = bounds(self.shapes)


def _joined(placed: list[tuple[_Piece, float, float]], wires: list[Shape]) -> _Piece:
    return _Piece(
        [*wires, *(shape for piece, x, y in placed for shape in moved(piece.shapes, x, y))],
        [area for piece, x, y in placed for area in moved_areas(piece.areas, x, y)],
        [(name, tx + x, ty + y) for piece, x, y in placed for name, tx, ty in piece.transfers],
    )


def _event(event: BasicEvent, inside: bool, beside: bool) -> _Piece:
    """A circle with its label inside, beside or under it."""
    lines = wrapped(event.id, LETTER, _LABEL_TEXT)
    if inside:
        label = [Text(0, _RADIUS + LETTER / 2, event.id, LETTER, CENTRE, squeezed_to=2 * _RADIUS - 1.2)]
    elif beside:
        label = text_lines(_RADIUS + 1.2, max(_RADIUS, lines_height(len(lines), LETTER) / 2), lines, LETTER, LEFT)
    else:
        label = text_lines(0, 2 * _RADIUS + 1.5 + lines_height(len(lines), LETTER) / 2, lines, LETTER, CENTRE)
    piece = _Piece([Circle(0, _RADIUS, _RADIUS), *label])
    piece.areas.append((piece.box, event.elements))
    return piece


def _column(events: list[BasicEvent], inside: bool) -> _Piece:
    placed = []
    y = 0.0
    wires: list[Shape] = []
    for event in events:
        placed.append((_event(event, inside, True), _RADIUS + 2, y))
        wires.append(line((0, y + _RADIUS), (2, y + _RADIUS)))
        y += placed[-1][0].box.bottom + 1.2
    return _joined(placed, [*wires, line((0, 0), (0, placed[-1][2] + _RADIUS))])


def _description(text: str) -> tuple[list[Shape], float]:
    lines = wrapped(text, LETTER, _BOX_TEXT)
    half = max(text_width(words, LETTER) for words in lines) / 2 + 2
    height = lines_height(len(lines), LETTER) + 4
    return [rectangle(Box(-half, 0, half, height)), *text_lines(0, height / 2, lines, LETTER, CENTRE)], height


def _triangle(x: float, y: float) -> Path:
    return Path(((x, y), (x + 5, y + 8), (x - 5, y + 8)), closed=True)


def _transfer(gate: Gate) -> _Piece:
    shapes, y = _description(gate.title or gate.id)
    return _Piece([*shapes, line((0, y), (0, y + 2)), _triangle(0, y + 2)], [], [(gate.id, 0, y + 2)])


def gate_symbol(gate: Gate) -> list[Shape]:
    """The usual outlines: AND is a dome with a flat base, OR a pointed shield with a hollow one."""
    if gate.kind == "and":
        outline = ((-5.0, 9.0), *arc(0, 5, 5, 180, 360), (5.0, 9.0))
        base = 9.0
    else:
        side = [(5 - 5 * (step / 10) ** 2.6, 9 - 0.9 * step) for step in range(11)]
        hollow = [(x / 2, 7.6 + 1.4 * (x / 10) ** 2) for x in range(-9, 10)]
        outline = (*side, *((-x, y) for x, y in reversed(side)), *hollow)
        base = 7.6
    sign = {"and": tr("AND"), "or": tr("OR"), "atleast": f"≥{gate.least}"}[gate.kind]
    return [
        Path(outline, closed=True),
        Text(0, 6.7, sign, LETTER, CENTRE, squeezed_to=7.4),
        line((0, base), (0, GATE_HEIGHT)),
    ]


def _row_width(pieces: list[_Piece]) -> float:
    return sum(piece.box.width + _GAP for piece in pieces)


def _in_rows(pieces: list[_Piece], room: float) -> list[list[_Piece]]:
    rows: list[list[_Piece]] = [[]]
    for piece in pieces:
        if rows[-1] and _row_width([*rows[-1], piece]) > room:
            rows.append([])
        rows[-1].append(piece)
    return rows


def _gate(gate: Gate, inputs: list[_Piece], room: float) -> _Piece:
    """The inputs hang from a rail. Those that do not fit beside each other hang from further rails below."""
    shapes, y = _description(gate.title or gate.id)
    if not inputs:
        verdict = tr("cannot occur") if gate.kind == "or" else tr("is certain")
        return _Piece([*shapes, Text(0, y + 5, verdict, LETTER, CENTRE)])

    shapes += [line((0, y), (0, y + 2)), *moved(gate_symbol(gate), 0, y + 2)]
    if gate.title:
        shapes.append(Text(6, y + 6, gate.id))
    y += 2 + GATE_HEIGHT

    # The first row is centred under the gate. The trunk runs down its left side to the others.
    rows = _in_rows(inputs, room)
    rail = y + _DROP
    trunk = 0.0
    placed = []
    shapes.append(line((0, y), (0, rail)))
    for row in rows:
        xs = [0.0]
        for left, right in pairwise(row):
            xs.append(xs[-1] + left.box.right + _GAP - right.box.left)
        shift = -xs[-1] / 2 if row is rows[0] else trunk + _GAP - row[0].box.left
        if row is rows[0]:
            trunk = shift + row[0].box.left - _GAP if len(rows) > 1 else shift

        shapes.append(line((trunk, rail), (xs[-1] + shift, rail)))
        shapes += [line((x + shift, rail), (x + shift, rail + _DROP)) for x in xs]
        placed += [(piece, x + shift, rail + _DROP) for piece, x in zip(row, xs, strict=True)]
        if row is not rows[-1]:
            below = rail + max(piece.box.bottom for piece in row) + 2 * _DROP + 2
            shapes.append(line((trunk, rail), (trunk, below)))
            rail = below
    return _joined(placed, shapes)


def _event_pieces(events: list[BasicEvent], inside: bool) -> list[_Piece]:
    if len(events) <= _IN_A_ROW:
        return [_event(event, inside, False) for event in events]
    height = min(_IN_A_COLUMN, max(3, math.ceil(len(events) / 3)))
    return [_column(events[start : start + height], inside) for start in range(0, len(events), height)]


def _branches(tree: FaultTree, gates: list[Gate], width: float, height: float) -> dict[str, _Piece]:
    """Each gate with all that hangs from it. In ``gates``, a gate comes after its inputs."""
    by_id = {gate.id: gate for gate in gates}
    events = {event.id: event for event in tree.events}
    uses = Counter(name for gate in gates for name in set(gate.inputs))
    inside = all(text_width(name, LETTER) <= _INSIDE_TEXT for name in events)
    room = width - 14

    pieces: dict[str, _Piece] = {}
    for gate in gates:
        names = list(dict.fromkeys(gate.inputs))
        leaves = _event_pieces([events[name] for name in names if name in events], inside)
        below = [name for name in names if name in by_id]
        inputs = {name: _transfer(by_id[name]) if uses[name] > 1 else pieces[name] for name in below}

        # The widest branches go behind transfers first, until the rest fit.
        for name in sorted(below, key=lambda branch: -inputs[branch].box.width):
            transfer = _transfer(by_id[name])
            is_too_tall = inputs[name].box.height > height - 45
            is_too_wide = _row_width([*leaves, *inputs.values()]) > room
            saves_width = inputs[name].box.width > transfer.box.width + 8
            if is_too_tall or (is_too_wide and saves_width):
                inputs[name] = transfer
        pieces[gate.id] = _gate(gate, [*leaves, *inputs.values()], room)
    return pieces


def _transfer_number(x: float, y: float, number: int) -> Text:
    return Text(x, y, str(number), LETTER, CENTRE, squeezed_to=5)


def tree_figures(tree: FaultTree, width: float, height: float) -> list[Figure]:
    """The top of the tree, and then each part behind a transfer triangle."""
    gates, _ = walk(tree)
    pieces = _branches(tree, gates, width, height)
    top = next(gate for gate in gates if gate.id == tree.top)
    title = top.title or tree.id

    # Transfers are numbered in the order in which the reader meets them.
    numbers = {tree.top: 0}
    queue = [tree.top]
    figures = []
    for name in queue:
        piece = pieces[name]
        shapes = list(piece.shapes)
        for other, x, y in piece.transfers:
            if other not in numbers:
                numbers[other] = len(numbers)
                queue.append(other)
            shapes.append(_transfer_number(x, y + 7, numbers[other]))

        part = title
        if name != tree.top:
            shapes += [_triangle(0, -11), line((0, -3), (0, 0)), _transfer_number(0, -4, numbers[name])]
            part = tr("{title}, transfer {number}", title=title, number=numbers[name])
        figures.append(Figure(tr("Fault tree: {title}", title=part), shapes, piece.areas))
    return figures
