"""The parts of a fault tree that is drawn in one piece: words in boxes, and basic events alone or in columns."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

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
    line,
    lines_height,
    moved,
    rectangle,
    text_lines,
)
from reldesk.model.project import BasicEvent

_RADIUS = 4.2
STUB = 2.0
"""The line between a box and the symbol under it."""
_PADDING = 1.6
_LONGEST_WORD = 40.0
_CONDITION_TEXT = 22.0
_MOST_SQUEEZE = 1.1
_WORDS_KEPT = 2048
_PARTS_KEPT = 400
"""A tree is tried in many styles, and the trees of one busbar's targets have most events in common.

So the latest words, events and columns are kept. A ``_face`` is given only so that each font has its own.
"""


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


class Words(NamedTuple):
    """A title in lines."""

    lines: list[str]
    width: float
    """Of the widest line."""


@lru_cache(_WORDS_KEPT)
def _longest_word(text: str, _face: Face) -> float:
    return max(text_width(word, LETTER) for word in text.split(" "))


@lru_cache(_WORDS_KEPT)
def words_of(text: str, width: float, face: Face) -> Words:
    lines = wrapped(text, LETTER, max(width, min(_longest_word(text, face), _LONGEST_WORD) + 0.01))
    return Words(lines, max(text_width(one, LETTER) for one in lines))


def words_box(words: Words, least_width: float, line_count: int) -> tuple[list[Shape], Box]:
    half = max(least_width, words.width) / 2 + _PADDING
    box = Box(-half, 0, half, lines_height(line_count, LETTER) + 2 * _PADDING + 1)
    return [rectangle(box), *text_lines(0, box.bottom / 2 - 0.2, words.lines, LETTER, CENTRE)], box


@lru_cache(_PARTS_KEPT)
def _rounded_frame(x: float, y: float, reach: float) -> Path:
    """Its ends are half circles, whose centres lie ``reach`` from the middle. Like labels are equally long."""
    return Path((*arc(x + reach, y, _RADIUS, -90, 90), *arc(x - reach, y, _RADIUS, 90, 270)), closed=True)


def _circle(label: str, x: float, top: float) -> tuple[list[Shape], Box]:
    """A label that is too long for a circle gets a rounded frame."""
    inner = 2 * _RADIUS - 1.2
    width = text_width(label, LETTER)
    middle = top + _RADIUS
    if width <= inner * _MOST_SQUEEZE:
        text = Text(x, middle + LETTER / 2, label, LETTER, CENTRE, squeezed_to=inner)
        return [Circle(x, middle, _RADIUS), text], Box(x - _RADIUS, top, x + _RADIUS, middle + _RADIUS)
    reach = width / 2 + 2 - _RADIUS
    box = Box(x - reach - _RADIUS, top, x + reach + _RADIUS, middle + _RADIUS)
    return [_rounded_frame(x, middle, reach), Text(x, middle + LETTER / 2, label, LETTER, CENTRE)], box


@lru_cache(_PARTS_KEPT)
def bare_event(event: BasicEvent, _face: Face) -> Sketch:
    shapes, box = _circle(event.id, 0, 0)
    return Sketch(shapes, [box], areas=[(box, event.elements)])


@lru_cache(_PARTS_KEPT)
def boxed_event(event: BasicEvent, width: float, line_count: int, face: Face) -> Sketch:
    shapes, box = words_box(words_of(event.title, width, face), width, line_count)
    circle, round_box = _circle(event.id, 0, box.bottom + STUB)
    shapes += [line((0, box.bottom), (0, round_box.top)), *circle]
    return Sketch(shapes, [box, round_box], areas=[(box, event.elements), (round_box, event.elements)])


@lru_cache(_PARTS_KEPT)
def column(events: tuple[BasicEvent, ...], text: float, face: Face) -> Sketch:
    """``text`` is the length of a line of the words beside each circle; with 0 there are none."""
    shapes: list[Shape] = []
    areas = []
    half = max(bare_event(event, face).outline[0].right for event in events)
    right = STUB + 2 * half
    y = 0.0
    middle = 0.0
    for event in events:
        lines, width = words_of(event.title if text else "", text, face)
        height = max(2 * _RADIUS, lines_height(len(lines), LETTER) + 1.5)
        middle = y + height / 2
        circle, box = _circle(event.id, STUB + half, middle - _RADIUS)
        words_left = STUB + 2 * half + 1.5
        shapes += [line((0, middle), (box.left, middle)), *circle]
        shapes += text_lines(words_left, middle, lines, LETTER, LEFT)
        own_right = words_left + width if any(lines) else box.right
        areas.append((Box(box.left, y, own_right, y + height), event.elements))
        right = max(right, own_right)
        y += height + 1.2
    shapes.append(line((0, 0), (0, middle)))
    return Sketch(shapes, [Box(0, 0, right, y - 1.2)], areas=areas)


def condition(event: BasicEvent) -> Sketch:
    """An event beside a branch, such as a repair mode, with its words under it. The gate names its like modes."""
    shapes, box = _circle(event.id, 0, 0)
    lines, width = words_of(event.title.partition(" (")[0], _CONDITION_TEXT, main_face())
    half = width / 2
    words = Box(-half, box.bottom, half, box.bottom + lines_height(len(lines), LETTER) + 2 * _PADDING)
    shapes += text_lines(0, words.centre[1], lines, LETTER, CENTRE)
    return Sketch(shapes, [box, words], areas=[(box, event.elements), (words, event.elements)])
