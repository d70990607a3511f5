"""Draws a fault tree in one piece, as tall or as wide as its room allows. The lettering is never made smaller."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from reldesk.drawing.fault_tree import GATE_HEIGHT, gate_symbol
from reldesk.drawing.fonts import main_face
from reldesk.drawing.shapes import (
    CENTRE,
    LETTER,
    Box,
    Text,
    bounds,
    line,
)
from reldesk.drawing.tree_sketches import (
    STUB,
    Sketch,
    Words,
    bare_event,
    boxed_event,
    column,
    condition,
    words_box,
    words_of,
)
from reldesk.i18n import tr
from reldesk.model.fault_trees import walk
from reldesk.model.project import BasicEvent, FaultTree, Gate

_GAP = 2.5
_DROP = 2.5
_TOP_TEXT = 110.0


class Form(Enum):
    """How the basic events are shown."""

    BOXED = "in a row, each circle under a box of words"
    LISTED = "in columns, each circle with its words beside it"
    BARE = "circles alone, which a table explains"
    TIGHT = "the same in columns, with no words over an OR that only lists its circles"


class _Style(NamedTuple):
    """One way to draw a tree."""

    form: Form
    gate_text: float
    """The length of a line in a gate's box."""
    event_text: float = 0.0
    in_column: int = 0
    """The most events in a column; 0 puts them in a row."""


_COLUMNS = ((70, 3), (70, 12), (58, 5), (58, 12), (48, 3), (48, 5), (48, 12), (42, 12), (36, 4), (36, 12), (28, 12))
_STYLES = {
    Form.BOXED: [_Style(Form.BOXED, 46, 40), _Style(Form.BOXED, 38, 30), _Style(Form.BOXED, 36, 22)],
    Form.LISTED: [_Style(Form.LISTED, 40 if text > 34 else 34, text, count) for text, count in _COLUMNS],
    Form.BARE: [_Style(Form.BARE, text, 0, count) for count in (0, 2, 4) for text in (38, 21)],
    Form.TIGHT: [_Style(Form.TIGHT, text, 0, count) for count in (3, 12) for text in (36, 28)],
}


def _shifted(outline: Sequence[Box], x: float, y: float) -> list[Box]:
    return [Box(box.left + x, box.top + y, box.right + x, box.bottom + y) for box in outline]


def _side_by_side(sketches: Sequence[Sketch]) -> list[float]:
    """Where each hangs, as close to those before it as their outlines allow."""
    xs: list[float] = []
    # Of the boxes that are taken at one level, only the furthest can be in the way.
    taken_to: dict[tuple[float, float], float] = {}
    for sketch in sketches:
        x = xs[-1] + _GAP if xs else 0.0
        for box in sketch.outline:
            for (top, bottom), right in taken_to.items():
                if box.top < bottom + _GAP and top < box.bottom + _GAP:
                    x = max(x, right + _GAP - box.left)
        xs.append(x)
        for box in sketch.outline:
            level = (box.top, box.bottom)
            taken_to[level] = max(box.right + x, taken_to.get(level, -math.inf))
    return xs


class _Draughtsman:
    """Sketches one tree in one style. With a ``room``, the top gate's inputs may hang from several rails."""

    def __init__(self, tree: FaultTree, style: _Style, room: float | None) -> None:
        self._style = style
        self._room = room
        self._face = main_face()
        self._top = tree.top
        self._gates = {gate.id: gate for gate in tree.gates}
        self._events = {event.id: event for event in tree.events}
        of_kind = {gate.kind: gate for gate in tree.gates}
        self._symbols = {kind: Sketch(gate_symbol(gate), []) for kind, gate in of_kind.items()}

        # The boxes of one level are equally high, so that its gates and its circles stand in line.
        self._words: dict[str, Words] = {}
        self._line_counts: dict[int, int] = defaultdict(int)
        waiting = [(tree.top, 0)]
        for name, level in waiting:
            if gate := self._gates.get(name):
                self._words[name] = words_of(gate.title, style.gate_text if level else _TOP_TEXT, self._face)
                waiting += [(below, level + 1) for below in gate.inputs]
            elif style.form == Form.BOXED:
                self._words[name] = words_of(self._events[name].title, style.event_text, self._face)
            if name in self._words:
                self._line_counts[level] = max(self._line_counts[level], len(self._words[name].lines))

    def sketch(self) -> Sketch:
        return self._gate(self._gates[self._top], 0)

    def _event(self, event: BasicEvent, level: int) -> Sketch:
        if self._style.form != Form.BOXED:
            return bare_event(event, self._face)
        return boxed_event(event, self._style.event_text, self._line_counts[level], self._face)

    def _inputs(self, gate: Gate, level: int) -> list[Sketch]:
        events = [self._events[name] for name in gate.inputs if name in self._events]
        branches = [self._gate(self._gates[name], level) for name in gate.inputs if name in self._gates]
        most = self._style.in_column
        if self._style.form == Form.LISTED and gate.kind == "and" and branches:
            return [*map(condition, events), *branches]
        most_in_row = {Form.BARE: 2, Form.TIGHT: 1}.get(self._style.form, 0)
        if not most or len(events) <= most_in_row:
            return [*(self._event(event, level) for event in events), *branches]
        columns = math.ceil(len(events) / most)
        height = math.ceil(len(events) / columns)
        runs = [tuple(events[start : start + height]) for start in range(0, len(events), height)]
        return [*(column(run, self._style.event_text, self._face) for run in runs), *branches]

    def _gate(self, gate: Gate, level: int) -> Sketch:
        shapes, box = words_box(self._words[gate.id], self._style.gate_text * 0.85, self._line_counts[level])
        is_list = level > 0 and gate.kind == "or" and self._gates.keys().isdisjoint(gate.inputs)
        if is_list and self._style.form == Form.TIGHT:
            shapes = []
            box = Box(0, 0, 0, 0)
        inputs = self._inputs(gate, level + 1)
        if not inputs:
            verdict = Text(0, box.bottom + 5, tr("cannot occur"), LETTER, CENTRE)
            return Sketch([*shapes, verdict], [box, bounds([verdict])])

        top = box.bottom + STUB
        rail = top + GATE_HEIGHT + _DROP
        shapes += [line((0, box.bottom), (0, top)), line((0, rail - _DROP), (0, rail))]
        outline = [box, Box(-5, box.bottom, 5, rail)]
        parts = [(self._symbols[gate.kind], 0.0, top)]
        rows = [inputs] if level or self._room is None else _in_rows(inputs, self._room - 2 * _GAP)
        places = [_centred(row) for row in rows]
        trunk = min(xs[0] + row[0].box.left for row, xs in zip(rows, places, strict=True)) - _GAP
        for row, xs in zip(rows, places, strict=True):
            left = trunk if len(rows) > 1 else min(0.0, xs[0])
            right = max(0.0, xs[-1]) if row is rows[0] else xs[-1]
            shapes.append(line((left, rail), (right, rail)))
            outline.append(Box(left, rail, right, rail + _DROP))
            for sketch, x in zip(row, xs, strict=True):
                shapes.append(line((x, rail), (x, rail + _DROP)))
                parts.append((sketch, x, rail + _DROP))
                outline += _shifted(sketch.outline, x, rail + _DROP)
            if row is not rows[-1]:
                below = max(one.bottom for one in outline) + 2 * _DROP
                shapes.append(line((trunk, rail), (trunk, below)))
                rail = below
        return Sketch(shapes, outline, parts)


def _centred(row: Sequence[Sketch]) -> list[float]:
    """Where each hangs. A column hangs by its left edge, and is centred by its middle."""
    xs = _side_by_side(row)
    first = row[0].outline[0].centre[0]
    last = xs[-1] + row[-1].outline[0].centre[0]
    middle = (first + last) / 2

    # A wire that would just miss the gate's own is put in line with it.
    nearest = min(xs, key=lambda x: abs(x - middle))
    if abs(nearest - middle) < 2 * _GAP:
        middle = nearest
    return [x - middle for x in xs]


def _in_rows(sketches: Sequence[Sketch], room: float) -> list[list[Sketch]]:
    rows: list[list[Sketch]] = [[]]
    used = 0.0
    for sketch in sketches:
        width = sketch.box.width + _GAP
        if rows[-1] and used + width > room:
            rows.append([])
            used = 0.0
        rows[-1].append(sketch)
        used += width
    return rows


def sketches(tree: FaultTree, form: Form, room: float | None = None) -> Iterator[Sketch]:
    """The ways to draw it in that form. With a ``room``, branches that would pass that width go under the others."""
    return (_Draughtsman(tree, style, room).sketch() for style in _STYLES[form])


def lowest(some: Iterable[Sketch], width: float) -> Sketch | None:
    """Of those that are no wider."""
    return min((one for one in some if one.box.width <= width), key=lambda one: one.box.height, default=None)


def _least_boxed_width(tree: FaultTree) -> float:
    """The events of one gate stand in a row, each box at least as wide as its style's line."""
    events = {event.id for event in tree.events}
    most_in_row = max(len(events.intersection(gate.inputs)) for gate in walk(tree)[0])
    return most_in_row * min(style.event_text for style in _STYLES[Form.BOXED])


def whole_tree(tree: FaultTree, width: float, height: float) -> Sketch | None:
    """With its events in words if they fit, and with one rail if that does. None if nothing fits."""
    choices = [
        (Form.BOXED, None),
        (Form.LISTED, None),
        (Form.LISTED, width),
        (Form.BARE, None),
        (Form.BARE, width),
        (Form.TIGHT, width),
    ]
    for form, room in choices:
        if form == Form.BOXED and _least_boxed_width(tree) > width:
            continue
        sketch = lowest(sketches(tree, form, room), width)
        if sketch and sketch.box.height <= height:
            return sketch
    return None
