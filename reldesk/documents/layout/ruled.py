"""A table as ruled shapes, which can be cut between rows, and between columns."""

from collections.abc import Iterator
from itertools import accumulate, groupby

from reldesk.documents.content.tables import Table
from reldesk.drawing.fonts import SANS, text_width, wrapped
from reldesk.drawing.shapes import (
    CENTRE,
    LEFT,
    LETTER,
    LINE_SPACING,
    THIN,
    Box,
    Shape,
    Text,
    line,
    lines_height,
    moved,
    rectangle,
    text_lines,
)
from reldesk.i18n import tr

PADDING = 1.6
_WIDEST_TEXT, _NARROWEST_TEXT, _LONGEST_WORD = 105.0, 20.0, 40.0
_NARROWEST_HEAD = 18.0
_TURNED_HEAD = 34.0
_LINE = LETTER * LINE_SPACING


def _height(cells: list[list[str]]) -> float:
    return lines_height(max(map(len, cells)), LETTER) + 2 * PADDING + 0.8


def _turned_head(title: str, style: str) -> list[str]:
    return wrapped(title, LETTER, _TURNED_HEAD, style)


def column_widths(
    table: Table, style: str, *, is_tight: bool = False, turns_head: bool = False
) -> list[tuple[float, float]]:
    """For each column, the least width that it can do with and the width that it would like.

    In a tight table a heading over several columns may wrap. A turned head has the figures' headings upright.
    """
    texts, found = table.texts(), []
    for place, column in enumerate(table.columns):
        sharing = sum(other.group == column.group for other in table.columns)
        head_word = min(_LONGEST_WORD, max(text_width(word, LETTER, style) for word in column.title.split(" ")))
        head = max(
            text_width(one, LETTER, style)
            for one in wrapped(column.title, LETTER, max(_NARROWEST_HEAD, head_word + 0.01), style)
        )
        if turns_head and not column.is_text:
            head = head_word = lines_height(len(_turned_head(column.title, style)), LETTER)
        unbroken = column.group.split(" ") if is_tight else [column.group]
        group = (
            max(text_width(words, LETTER, style) for words in unbroken) / sharing
            - 2 * PADDING * (sharing - 1) / sharing
        )
        body = min(_WIDEST_TEXT, max((text_width(row[place], LETTER, style) for row in texts), default=0.0))
        is_wordy = column.is_text or any(" " in row[place] for row in texts)
        words = {word for row in texts for word in row[place].split(" ")} if is_wordy else ()
        word = min(_LONGEST_WORD, max((text_width(one, LETTER, style) for one in words), default=0.0))
        least = max(head_word, group, word, 3.0, min(body, _NARROWEST_TEXT) if is_wordy else body)
        found.append((least + 2 * PADDING + 0.02, max(least, head, body) + 2 * PADDING + 0.02))
    return found


def column_parts(table: Table, room: float, style: str = SANS) -> Iterator[tuple[Table, list[float]]]:
    """The table in parts that fit the width, each with the first column, and their columns' widths."""
    widths, parts = column_widths(table, style), [[0]]
    for _, group in groupby(range(1, len(widths)), lambda place: table.columns[place].group or place):
        places = list(group)
        fits_alone = sum(widths[place][0] for place in (0, *places)) <= room
        for some in [places] if fits_alone else [[place] for place in places]:
            if len(parts[-1]) > 1 and sum(widths[place][0] for place in parts[-1] + some) > room:
                parts.append([0])
            parts[-1] += some
    for part in parts:
        least, liked = (sum(widths[place][side] for place in part) for side in (0, 1))
        share = min(1.0, max(0.0, room - least) / (liked - least)) if liked > least else 1.0
        own = table._replace(
            columns=[table.columns[place] for place in part],
            rows=[[row[place] for place in part] for row in table.rows],
            notes=table.notes if part is parts[-1] else (),
        )
        yield own, [widths[place][0] + share * (widths[place][1] - widths[place][0]) for place in part]


class RuledTable:
    """A table with its caption and notes, in columns of given widths."""

    def __init__(
        self,
        table: Table,
        widths: list[float],
        number: str,
        is_continued: bool,
        style: str,
        *,
        turns_head: bool = False,
    ) -> None:
        self._table, self._number, self._is_continued, self._style = table, number, is_continued, style
        self._xs = [0.0, *accumulate(widths)]
        self.width = self._xs[-1]
        inner = [width - 2 * PADDING for width in widths]
        self._head = [self._wrapped(column.title, width) for column, width in zip(table.columns, inner, strict=True)]
        self._turned = [turns_head and not column.is_text for column in table.columns]
        head_heights = [_height([head]) for head in self._head]
        for place, column in enumerate(table.columns):
            if self._turned[place]:
                self._head[place] = _turned_head(column.title, style)
                head_heights[place] = max(text_width(text, LETTER, style) for text in self._head[place]) + 2 * PADDING
        self._rows = [
            [self._wrapped(text, width) for text, width in zip(row, inner, strict=True)] for row in table.texts()
        ]
        self._notes = [text for note in table.notes for text in self._wrapped(note, self.width)]
        self._heights = [_height(row) for row in self._rows] + [_LINE + 0.2] * len(self._notes)
        self._group_height = _height([[""], *self._group_lines().values()])
        self._head_height = max(
            height + self._group_height if column.group else height
            for height, column in zip(head_heights, table.columns, strict=True)
        )

    def _group_lines(self) -> dict[int, list[str]]:
        """Of each heading over several columns, by its first column."""
        columns = self._table.columns
        found = {}
        for title, group in groupby(range(len(columns)), lambda place: columns[place].group):
            places = list(group)
            found[places[0]] = self._wrapped(title, self._xs[places[-1] + 1] - self._xs[places[0]] - 1)
        return found

    def _wrapped(self, text: str, width: float) -> list[str]:
        return wrapped(text, LETTER, width, self._style)

    def _lines(self, x: float, middle: float, lines: list[str], anchor: float = CENTRE) -> list[Text]:
        return text_lines(x, middle, lines, LETTER, anchor, self._style)

    def _caption(self, first: int) -> list[str]:
        if first or self._is_continued:
            return self._wrapped(tr("Table {number}, continued", number=self._number), max(self.width, 60))
        return self._wrapped(
            tr("Table {number} — {title}", number=self._number, title=self._table.title), max(self.width, 60)
        )

    @property
    def _overhead(self) -> float:
        return len(self._caption(0)) * _LINE + self._head_height + 4

    @property
    def caption_height(self) -> float:
        return len(self._caption(0)) * _LINE

    @property
    def height(self) -> float:
        """In one part, with its caption and notes."""
        return self._overhead + sum(self._heights)

    @property
    def least_height(self) -> float:
        """With its first rows."""
        return self._overhead + sum(self._heights[: 3 if len(self._rows) > 5 else None])

    def parts(self, height: float, first_height: float | None = None) -> list[list[Shape]]:
        """With no ``first_height``, in as few parts of about equal length as fit."""
        room, total = max(20.0, height - self._overhead), sum(self._heights)
        if first_height is None:
            room = limit = min(room, total / -(-total // room) + max(self._heights)) if total else room
        else:
            limit = first_height - self._overhead
        starts, used = [0], 0.0
        for row, own in enumerate(self._heights):
            if used + own > limit and used:
                starts.append(row)
                used, limit = 0.0, room
            used += own
        return [
            self._shapes(first, last) for first, last in zip(starts, [*starts[1:], len(self._heights)], strict=True)
        ]

    def _shapes(self, first: int, last: int) -> list[Shape]:
        xs, count, style = self._xs, len(self._rows), self._style
        caption = self._caption(first)
        shapes: list[Shape] = [Text(0, LETTER + row * _LINE, text, style=style) for row, text in enumerate(caption)]
        top = y = len(caption) * _LINE + 1
        if first < count or not first:
            shapes += self._head_shapes(top)
            body_top = y = top + self._head_height
            for row in range(first, min(last, count)):
                shapes.append(line((0, y), (self.width, y), width=THIN))
                for place, (column, lines) in enumerate(zip(self._table.columns, self._rows[row], strict=True)):
                    x = xs[place] + PADDING if column.is_text else (xs[place] + xs[place + 1]) / 2
                    shapes += self._lines(x, y + self._heights[row] / 2, lines, LEFT if column.is_text else CENTRE)
                y += self._heights[row]
            shapes += [line((x, body_top), (x, y), width=THIN) for x in xs[1:-1]]
            shapes += [line((0, body_top), (self.width, body_top)), rectangle(Box(0, top, self.width, y))]
        notes = self._notes[max(0, first - count) : max(0, last - count)]
        return shapes + [Text(0, y + 1 + (row + 1) * _LINE, text, style=style) for row, text in enumerate(notes)]

    def _head_shapes(self, top: float) -> list[Shape]:
        xs, bottom, columns = self._xs, top + self._head_height, self._table.columns
        shapes: list[Shape] = []
        for title, group in groupby(range(len(columns)), lambda place: columns[place].group):
            places = list(group)
            left, right = xs[places[0]], xs[places[-1] + 1]
            under = top + self._group_height * bool(title)
            if title:
                shapes += (
                    one._replace(squeezed_to=right - left - 1)
                    for one in self._lines((left + right) / 2, (top + under) / 2, self._group_lines()[places[0]])
                )
                shapes.append(line((left, under), (right, under), width=THIN))
            for place in places:
                middle = ((xs[place] + xs[place + 1]) / 2, (under + bottom) / 2)
                shapes += moved(self._lines(0, 0, self._head[place]), *middle, turn=3 if self._turned[place] else 0)
                shapes.append(line((xs[place], top if place == places[0] else under), (xs[place], bottom), width=THIN))
        return shapes


def ruled(table: Table, number: str, room: float, style: str = SANS, *, fills: bool = False) -> list[RuledTable]:
    """With ``fills``, each part is as wide as the room."""
    return [
        RuledTable(own, [width * (room / sum(widths) if fills else 1) for width in widths], number, place > 0, style)
        for place, (own, widths) in enumerate(column_parts(table, room, style))
    ]
