"""Draws a fault tree in one piece, as tall or as wide as its room allows. The lettering is never made smaller."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from reldesk.drawing.fault_tree import GATE_HEIGHT, gate_symbol
from reldesk.drawing.figures import Area, Figure, moved_areas
from reldesk.drawing.fonts import Face, main_face, text_width, wrapped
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
from reldesk.model.project import BasicEvent, FaultTree, Gate

_RADIUS = 4.2
_GAP = 2.5
_DROP = 2.5
_STUB = 2.0
_PADDING = 1.6
_LONGEST_WORD = 40.0
_TOP_TEXT = 110.0
_CONDITION_TEXT = 22.0
_MOST_SQUEEZE = 1.1
_PARTS_KEPT = 2048
"""A tree is tried in many styles, and the trees of one busbar's targets have most events in common.

So the latest words, events and columns are kept. A ``_face`` is given only so that each font has its own.
"""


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


class Sketch(NamedTuple):
    """A branch that hangs from the origin. It is measured at once, and drawn only if it is chosen."""

    shapes: Sequence[Shape]
    outline: list[Box]
    """All the room that it takes, with its parts."""
    parts: Sequence[tuple["Sketch", float, float]] = ()
    areas: Sequence[Area] = ()

    @property
    def box(self) -> Box:
        lefts, tops, rights, bottoms = zip(*self.outline, strict=True)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))

    def figure(self, title: str) -> Figure:
        shapes: list[Shape] = []
        areas: list[Area] = []
        waiting = [(self, 0.0, 0.0)]
        for sketch, x, y in waiting:
            shapes += moved(sketch.shapes, x, y)
            areas += moved_areas(sketch.areas, x, y)
            waiting += [(part, x + dx, y + dy) for part, dx, dy in sketch.parts]
        return Figure(title, shapes, areas)


def _shifted(outline: Sequence[Box], x: float, y: float) -> list[Box]:
    return [Box(box.left + x, box.top + y, box.right + x, box.bottom + y) for box in outline]


def _lines(text: str, width: float) -> list[str]:
    return _lines_in(text, width, main_face())


@lru_cache(_PARTS_KEPT)
def _lines_in(text: str, width: float, _face: Face) -> list[str]:
    longest = max(text_width(word, LETTER) for word in text.split(" "))
    return wrapped(text, LETTER, max(width, min(longest, _LONGEST_WORD) + 0.01))


def _widest(lines: Sequence[str]) -> float:
    return max(text_width(one, LETTER) for one in lines)


def _words_box(lines: Sequence[str], least_width: float, line_count: int) -> tuple[list[Shape], Box]:
    half = max(least_width, _widest(lines)) / 2 + _PADDING
    box = Box(-half, 0, half, lines_height(line_count, LETTER) + 2 * _PADDING + 1)
    return [rectangle(box), *text_lines(0, box.bottom / 2 - 0.2, lines, LETTER, CENTRE)], box


def _circle(label: str, x: float, top: float) -> tuple[list[Shape], Box]:
    """A label that is too long for a circle gets a rounded frame."""
    inner = 2 * _RADIUS - 1.2
    width = text_width(label, LETTER)
    middle = top + _RADIUS
    if width <= inner * _MOST_SQUEEZE:
        text = Text(x, middle + LETTER / 2, label, LETTER, CENTRE, squeezed_to=inner)
        return [Circle(x, middle, _RADIUS), text], Box(x - _RADIUS, top, x + _RADIUS, middle + _RADIUS)
    reach = width / 2 + 2 - _RADIUS
    ends = (*arc(x + reach, middle, _RADIUS, -90, 90), *arc(x - reach, middle, _RADIUS, 90, 270))
    box = Box(x - reach - _RADIUS, top, x + reach + _RADIUS, middle + _RADIUS)
    return [Path(ends, closed=True), Text(x, middle + LETTER / 2, label, LETTER, CENTRE)], box


@lru_cache(_PARTS_KEPT)
def _bare_event(event: BasicEvent, _face: Face) -> Sketch:
    shapes, box = _circle(event.id, 0, 0)
    return Sketch(shapes, [box], areas=[(box, event.elements)])


@lru_cache(_PARTS_KEPT)
def _boxed_event(event: BasicEvent, width: float, line_count: int, _face: Face) -> Sketch:
    shapes, box = _words_box(_lines(event.title, width), width, line_count)
    circle, round_box = _circle(event.id, 0, box.bottom + _STUB)
    shapes += [line((0, box.bottom), (0, round_box.top)), *circle]
    return Sketch(shapes, [box, round_box], areas=[(box, event.elements), (round_box, event.elements)])


@lru_cache(_PARTS_KEPT)
def _column(events: tuple[BasicEvent, ...], text: float, _face: Face) -> Sketch:
    """``text`` is the length of a line of the words beside each circle; with 0 there are none."""
    shapes: list[Shape] = []
    areas = []
    half = max(_circle(event.id, 0, 0)[1].right for event in events)
    right = _STUB + 2 * half
    y = 0.0
    middle = 0.0
    for event in events:
        lines = _lines(event.title, text) if text else [""]
        height = max(2 * _RADIUS, lines_height(len(lines), LETTER) + 1.5)
        middle = y + height / 2
        circle, box = _circle(event.id, _STUB + half, middle - _RADIUS)
        words_left = _STUB + 2 * half + 1.5
        shapes += [line((0, middle), (box.left, middle)), *circle]
        shapes += text_lines(words_left, middle, lines, LETTER, LEFT)
        own_right = words_left + _widest(lines) if any(lines) else box.right
        areas.append((Box(box.left, y, own_right, y + height), event.elements))
        right = max(right, own_right)
        y += height + 1.2
    shapes.append(line((0, 0), (0, middle)))
    return Sketch(shapes, [Box(0, 0, right, y - 1.2)], areas=areas)


def _condition(event: BasicEvent) -> Sketch:
    """An event beside a branch, such as a repair mode, with its words under it. The gate names its like modes."""
    shapes, box = _circle(event.id, 0, 0)
    lines = _lines(event.title.partition(" (")[0], _CONDITION_TEXT)
    half = _widest(lines) / 2
    words = Box(-half, box.bottom, half, box.bottom + lines_height(len(lines), LETTER) + 2 * _PADDING)
    shapes += text_lines(0, words.centre[1], lines, LETTER, CENTRE)
    return Sketch(shapes, [box, words], areas=[(box, event.elements), (words, event.elements)])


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
        self._symbols = {gate.kind: Sketch(gate_symbol(gate), []) for gate in tree.gates}

        # The boxes of one level are equally high, so that its gates and its circles stand in line.
        self._words: dict[str, list[str]] = {}
        self._line_counts: dict[int, int] = defaultdict(int)
        waiting = [(tree.top, 0)]
        for name, level in waiting:
            if gate := self._gates.get(name):
                self._words[name] = _lines(gate.title, style.gate_text if level else _TOP_TEXT)
                waiting += [(below, level + 1) for below in gate.inputs]
            elif style.form == Form.BOXED:
                self._words[name] = _lines(self._events[name].title, style.event_text)
            self._line_counts[level] = max(self._line_counts[level], len(self._words.get(name, ())))

    def sketch(self) -> Sketch:
        return self._gate(self._gates[self._top], 0)

    def _event(self, event: BasicEvent, level: int) -> Sketch:
        if self._style.form != Form.BOXED:
            return _bare_event(event, self._face)
        return _boxed_event(event, self._style.event_text, self._line_counts[level], self._face)

    def _inputs(self, gate: Gate, level: int) -> list[Sketch]:
        events = [self._events[name] for name in gate.inputs if name in self._events]
        branches = [self._gate(self._gates[name], level) for name in gate.inputs if name in self._gates]
        most = self._style.in_column
        if self._style.form == Form.LISTED and gate.kind == "and" and branches:
            return [*map(_condition, events), *branches]
        most_in_row = {Form.BARE: 2, Form.TIGHT: 1}.get(self._style.form, 0)
        if not most or len(events) <= most_in_row:
            return [*(self._event(event, level) for event in events), *branches]
        columns = math.ceil(len(events) / most)
        height = math.ceil(len(events) / columns)
        runs = [tuple(events[start : start + height]) for start in range(0, len(events), height)]
        return [*(_column(run, self._style.event_text, self._face) for run in runs), *branches]

    def _gate(self, gate: Gate, level: int) -> Sketch:
        shapes, box = _words_box(self._words[gate.id], self._style.gate_text * 0.85, self._line_counts[level])
        is_list = level > 0 and gate.kind == "or" and self._gates.keys().isdisjoint(gate.inputs)
        if is_list and self._style.form == Form.TIGHT:
            shapes = []
            box = Box(0, 0, 0, 0)
        inputs = self._inputs(gate, level + 1)
        if not inputs:
            verdict = Text(0, box.bottom + 5, tr("cannot occur"), LETTER, CENTRE)
            return Sketch([*shapes, verdict], [box, bounds([verdict])])

        top = box.bottom + _STUB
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
        sketch = lowest(sketches(tree, form, room), width)
        if sketch and sketch.box.height <= height:
            return sketch
    return None
