"""Draws a fault tree. A gate that is shared, or that would not fit, is drawn apart, behind a transfer triangle."""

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

_GAP, _DROP = 3.0, 3.5
_RADIUS = 4.5
GATE_HEIGHT = 9.0
_BOX_TEXT, _LABEL_TEXT, _INSIDE_TEXT = 34.0, 30.0, 11.0
_IN_A_ROW, _IN_A_COLUMN = 4, 8


@dataclass
class _Piece:
    """Hangs from the origin."""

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
    placed, y = [], 0.0
    wires: list[Shape] = []
    for event in events:
        placed.append((_event(event, inside, True), _RADIUS + 2, y))
        wires.append(line((0, y + _RADIUS), (2, y + _RADIUS)))
        y += placed[-1][0].box.bottom + 1.2
    return _joined(placed, [*wires, line((0, 0), (0, placed[-1][2] + _RADIUS))])


def _description(text: str) -> tuple[list[Shape], float]:
    lines = wrapped(text, LETTER, _BOX_TEXT)
    half, height = max(text_width(one, LETTER) for one in lines) / 2 + 2, lines_height(len(lines), LETTER) + 4
    return [rectangle(Box(-half, 0, half, height)), *text_lines(0, height / 2, lines, LETTER, CENTRE)], height


def _triangle(x: float, y: float) -> Path:
    return Path(((x, y), (x + 5, y + 8), (x - 5, y + 8)), closed=True)


def _transfer(gate: Gate) -> _Piece:
    shapes, y = _description(gate.title or gate.id)
    return _Piece([*shapes, line((0, y), (0, y + 2)), _triangle(0, y + 2)], [], [(gate.id, 0, y + 2)])


def gate_symbol(gate: Gate) -> list[Shape]:
    """The usual outlines: AND is a dome with a flat base, OR a pointed shield with a hollow one."""
    if gate.kind == "and":
        outline, base = ((-5.0, 9.0), *arc(0, 5, 5, 180, 360), (5.0, 9.0)), 9.0
    else:
        side = [(5 - 5 * (step / 10) ** 2.6, 9 - 0.9 * step) for step in range(11)]
        hollow = [(x / 2, 7.6 + 1.4 * (x / 10) ** 2) for x in range(-9, 10)]
        outline, base = (*side, *((-x, y) for x, y in reversed(side)), *hollow), 7.6
    sign = {"and": tr("AND"), "or": tr("OR"), "atleast": f"≥{gate.least}"}[gate.kind]
    return [
        Path(outline, closed=True),
        Text(0, 6.7, sign, LETTER, CENTRE, squeezed_to=7.4),
        line((0, base), (0, GATE_HEIGHT)),
    ]


def _gate(gate: Gate, inputs: list[_Piece], room: float) -> _Piece:
    """The inputs hang from a rail. Those that do not fit beside each other hang from further rails below."""
    shapes, y = _description(gate.title or gate.id)
    if not inputs:
        verdict = tr("cannot occur") if gate.kind == "or" else tr("is certain")
        return _Piece([*shapes, Text(0, y + 5, verdict, LETTER, CENTRE)])
    shapes += [line((0, y), (0, y + 2)), *moved(gate_symbol(gate), 0, y + 2)]
    shapes += [Text(6, y + 6, gate.id)] * bool(gate.title)
    y += 2 + GATE_HEIGHT
    rows: list[list[_Piece]] = [[]]
    for piece in inputs:
        if rows[-1] and sum(one.box.width + _GAP for one in (*rows[-1], piece)) > room:
            rows.append([])
        rows[-1].append(piece)
    rail, trunk, placed = y + _DROP, 0.0, []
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
    height = min(_IN_A_COLUMN, max(3, -(-len(events) // 3)))
    return [_column(events[start : start + height], inside) for start in range(0, len(events), height)]


def tree_figures(tree: FaultTree, width: float, height: float) -> list[Figure]:
    """The top of the tree, and then each part behind a transfer triangle."""
    gates, _ = walk(tree)
    by_id, events = {gate.id: gate for gate in gates}, {event.id: event for event in tree.events}
    uses = Counter(name for gate in gates for name in set(gate.inputs))
    inside = all(text_width(name, LETTER) <= _INSIDE_TEXT for name in events)
    pieces: dict[str, _Piece] = {}
    for gate in gates:
        below = [name for name in dict.fromkeys(gate.inputs) if name in by_id]
        inputs = {name: _transfer(by_id[name]) if uses[name] > 1 else pieces[name] for name in below}
        own = _event_pieces([events[name] for name in dict.fromkeys(gate.inputs) if name in events], inside)
        for name in sorted(below, key=lambda one: -inputs[one].box.width):
            too_wide = sum(piece.box.width + _GAP for piece in (*own, *inputs.values())) > width - 14
            short = _transfer(by_id[name])
            if inputs[name].box.height > height - 45 or (too_wide and inputs[name].box.width > short.box.width + 8):
                inputs[name] = short
        pieces[gate.id] = _gate(gate, [*own, *inputs.values()], width - 14)

    numbers, queue, figures = {tree.top: 0}, [tree.top], []
    title = by_id[tree.top].title or tree.id
    for name in queue:
        piece = pieces[name]
        shapes = list(piece.shapes)
        for other, x, y in piece.transfers:
            if other not in numbers:
                numbers[other] = len(numbers)
                queue.append(other)
            shapes.append(Text(x, y + 7, str(numbers[other]), LETTER, CENTRE, squeezed_to=5))
        if numbers[name]:
            shapes += [
                _triangle(0, -11),
                line((0, -3), (0, 0)),
                Text(0, -4, str(numbers[name]), LETTER, CENTRE, squeezed_to=5),
            ]
        part = tr("{title}, transfer {number}", title=title, number=numbers[name]) if numbers[name] else title
        figures.append(Figure(tr("Fault tree: {title}", title=part), shapes, piece.areas))
    return figures
