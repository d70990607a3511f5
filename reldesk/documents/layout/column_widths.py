"""How wide a table's columns must be, and how a table that is too wide is cut between them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldesk.documents.content.tables import Column, Table
from reldesk.drawing.fonts import SANS, text_width, wrapped
from reldesk.drawing.shapes import LETTER, lines_height

PADDING = 1.6
_WIDEST_TEXT = 105.0
_NARROWEST_TEXT = 20.0
_LONGEST_WORD = 40.0
_NARROWEST_HEAD = 18.0
_NARROWEST_COLUMN = 3.0
_TURNED_HEAD_LENGTH = 34.0
_SLACK = 0.02
"""So that rounding does not wrap a text that just fits."""


class Width(NamedTuple):
    """Of a column with its padding, in mm."""

    least: float
    """With its text wrapped as far as is readable."""
    liked: float


def turned_head(title: str, style: str) -> list[str]:
    """The lines of a heading that stands upright."""
    return wrapped(title, LETTER, _TURNED_HEAD_LENGTH, style)


def widest(texts: Iterable[str], style: str) -> float:
    return max((text_width(text, LETTER, style) for text in texts), default=0.0)


def _head_width(column: Column, style: str, turns_head: bool) -> Width:
    if turns_head and not column.is_text:
        thickness = lines_height(len(turned_head(column.title, style)), LETTER)
        return Width(thickness, thickness)
    longest_word = min(_LONGEST_WORD, widest(column.title.split(" "), style))
    lines = wrapped(column.title, LETTER, max(_NARROWEST_HEAD, longest_word + 0.01), style)
    return Width(longest_word, widest(lines, style))


def _share_of_group(table: Table, column: Column, style: str, is_tight: bool) -> float:
    """A heading over several columns takes an equal width from each, and uses the padding between them too."""
    sharing = len([other for other in table.columns if other.group == column.group])
    unbroken = column.group.split(" ") if is_tight else [column.group]
    return widest(unbroken, style) / sharing - 2 * PADDING * (sharing - 1) / sharing


def _body_width(column: Column, texts: list[str], style: str) -> Width:
    whole = min(_WIDEST_TEXT, widest(texts, style))
    can_wrap = column.is_text or any(" " in text for text in texts)
    if not can_wrap:
        return Width(whole, whole)
    words = {word for text in texts for word in text.split(" ")}
    longest_word = min(_LONGEST_WORD, widest(words, style))
    return Width(max(longest_word, min(whole, _NARROWEST_TEXT)), whole)


def column_widths(table: Table, style: str, *, is_tight: bool = False, turns_head: bool = False) -> list[Width]:
    """In a tight table a heading over several columns may wrap. A turned head has the figures' headings upright."""
    rows = table.texts()
    widths = []
    for place, column in enumerate(table.columns):
        head = _head_width(column, style, turns_head)
        group = _share_of_group(table, column, style, is_tight)
        body = _body_width(column, [row[place] for row in rows], style)

        least = max(head.least, group, body.least, _NARROWEST_COLUMN)
        liked = max(least, head.liked, body.liked)
        widths.append(Width(least + 2 * PADDING + _SLACK, liked + 2 * PADDING + _SLACK))
    return widths


def _places_of_parts(table: Table, widths: list[Width], room: float) -> list[list[int]]:
    def fits(places: list[int]) -> bool:
        return sum(widths[place].least for place in places) <= room

    # Columns under one heading are parted only if they do not fit even by themselves.
    runs = []
    for run in table.inseparable_columns():
        if fits([0, *run]):
            runs.append(run)
        else:
            runs += [[place] for place in run]

    parts = [[0]]
    for run in runs:
        if len(parts[-1]) > 1 and not fits(parts[-1] + run):
            parts.append([0])
        parts[-1] += run
    return parts


def _shared_out(widths: list[Width], room: float) -> list[float]:
    """Each column gets its least width, and the same share of what more it would like."""
    least = sum(width.least for width in widths)
    liked = sum(width.liked for width in widths)
    share = 1.0
    if liked > least:
        share = min(1.0, max(0.0, room - least) / (liked - least))
    return [width.least + share * (width.liked - width.least) for width in widths]


def column_parts(table: Table, room: float, style: str = SANS) -> Iterator[tuple[Table, list[float]]]:
    """The table in parts that fit the width, each with the first column, and their columns' widths."""
    widths = column_widths(table, style)
    parts = _places_of_parts(table, widths, room)
    for places in parts:
        part = table.with_columns(places)
        if places is not parts[-1]:
            part = part._replace(notes=())
        yield part, _shared_out([widths[place] for place in places], room)
