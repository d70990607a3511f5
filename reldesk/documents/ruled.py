"""A table as ruled shapes, which can be cut between rows."""

from itertools import accumulate, groupby

from reldesk.documents.tables import Table
from reldesk.drawing.fonts import text_width, wrapped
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
    rectangle,
    text_lines,
)
from reldesk.i18n import tr

_PADDING = 1.8
_WIDEST_TEXT = 105.0
_NARROWEST_HEAD = 20.0
_LINE = LETTER * LINE_SPACING


def _height(cells: list[list[str]]) -> float:
    return lines_height(max(map(len, cells)), LETTER) + 2 * _PADDING + 0.6


class RuledTable:
    def __init__(self, table: Table, number: int) -> None:
        self._table, self._number = table, number
        texts = table.texts()
        inner = []
        for place, column in enumerate(table.columns):
            head_width = max(_NARROWEST_HEAD, *(text_width(word, LETTER) + 0.01 for word in column.title.split(" ")))
            words = [*wrapped(column.title, LETTER, head_width), *(row[place] for row in texts)]
            sharing = sum(other.group == column.group for other in table.columns)
            widest = max(text_width(word, LETTER) for word in words)
            inner.append(min(_WIDEST_TEXT, max(widest, text_width(column.group, LETTER) / sharing, 6)) + 0.01)
        self._xs = [0.0, *accumulate(width + 2 * _PADDING for width in inner)]
        self.width = self._xs[-1]
        self._head = [wrapped(column.title, LETTER, width) for column, width in zip(table.columns, inner, strict=True)]
        self._rows = [[wrapped(text, LETTER, width) for text, width in zip(row, inner, strict=True)] for row in texts]
        self._heights = [_height(row) for row in self._rows]
        self._notes = [text for note in table.notes for text in wrapped(note, LETTER, self.width)]
        self._group_height = _height([[""]])
        self._head_height = max(
            _height([head]) + self._group_height * bool(column.group)
            for head, column in zip(self._head, table.columns, strict=True)
        )

    def _caption(self, first: int) -> list[str]:
        if first:
            return wrapped(tr("Table {number}, continued", number=self._number), LETTER, self.width)
        return wrapped(tr("Table {number} — {title}", number=self._number, title=self._table.title), LETTER, self.width)

    def parts(self, height: float) -> list[list[Shape]]:
        """The table in as few parts of about equal length as fit the height."""
        room = max(20.0, height - len(self._caption(0)) * _LINE - self._head_height - 4)
        heights = self._heights + [_LINE + 0.2] * len(self._notes)
        total = sum(heights)
        limit = min(room, total / -(-total // room) + max(heights)) if heights else room
        starts, used = [0], 0.0
        for row, own in enumerate(heights):
            if used + own > limit and used:
                starts.append(row)
                used = 0.0
            used += own
        return [self._shapes(first, last) for first, last in zip(starts, [*starts[1:], len(heights)], strict=True)]

    def _shapes(self, first: int, last: int) -> list[Shape]:
        xs, count = self._xs, len(self._rows)
        caption = self._caption(first)
        shapes: list[Shape] = [Text(0, LETTER + row * _LINE, text) for row, text in enumerate(caption)]
        top = y = len(caption) * _LINE + 1
        if first < count or not first:
            shapes += self._head_shapes(top)
            body_top = y = top + self._head_height
            for row in range(first, min(last, count)):
                shapes.append(line((0, y), (self.width, y), width=THIN))
                for place, (column, lines) in enumerate(zip(self._table.columns, self._rows[row], strict=True)):
                    x = xs[place] + _PADDING if column.is_text else (xs[place] + xs[place + 1]) / 2
                    shapes += text_lines(
                        x, y + self._heights[row] / 2, lines, LETTER, LEFT if column.is_text else CENTRE
                    )
                y += self._heights[row]
            shapes += [line((x, body_top), (x, y), width=THIN) for x in xs[1:-1]]
            shapes += [line((0, body_top), (self.width, body_top)), rectangle(Box(0, top, self.width, y))]
        notes = self._notes[max(0, first - count) : max(0, last - count)]
        return shapes + [Text(0, y + 1 + (row + 1) * _LINE, text) for row, text in enumerate(notes)]

    def _head_shapes(self, top: float) -> list[Shape]:
        xs, bottom, columns = self._xs, top + self._head_height, self._table.columns
        shapes: list[Shape] = []
        for title, group in groupby(range(len(columns)), lambda place: columns[place].group):
            places = list(group)
            left, right = xs[places[0]], xs[places[-1] + 1]
            under = top + self._group_height * bool(title)
            if title:
                shapes += text_lines((left + right) / 2, (top + under) / 2, [title], LETTER, CENTRE)
                shapes.append(line((left, under), (right, under), width=THIN))
            for place in places:
                shapes += text_lines(
                    (xs[place] + xs[place + 1]) / 2, (under + bottom) / 2, self._head[place], LETTER, CENTRE
                )
                shapes.append(line((xs[place], top if place == places[0] else under), (xs[place], bottom), width=THIN))
        return shapes
