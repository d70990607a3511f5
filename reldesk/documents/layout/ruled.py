"""A table as ruled shapes, which can be cut between rows."""

import math
from itertools import accumulate, pairwise

from reldesk.documents.content.tables import ColumnGroup, Table
from reldesk.documents.layout.column_widths import PADDING, column_parts, turned_head, widest
from reldesk.drawing.fonts import SANS, wrapped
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

_LINE = LETTER * LINE_SPACING
_NARROWEST_CAPTION = 60
_LEAST_BODY_HEIGHT = 20.0
_MOST_ROWS_UNCUT = 5
_LEAST_FIRST_ROWS = 3


def _row_height(cells: list[list[str]]) -> float:
    """Each cell is a list of lines."""
    most_lines = max(len(lines) for lines in cells)
    return lines_height(most_lines, LETTER) + 2 * PADDING + 0.8


class RuledTable:
    """A table with its caption and notes, in columns of given widths.

    For cutting, the lines of the notes count as further rows after the table's own.
    """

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
        self._table = table
        self._number = number
        self._is_continued = is_continued
        self._style = style
        self._edges = [0.0, *accumulate(widths)]
        self.width = self._edges[-1]
        text_widths = [width - 2 * PADDING for width in widths]

        self._groups = table.groups(range(len(table.columns)))
        self._group_height = _row_height([[""], *map(self._group_lines, self._groups)])
        self._is_turned = [turns_head and not column.is_text for column in table.columns]
        self._heads = [self._head_lines(place, width) for place, width in enumerate(text_widths)]
        self._head_height = max(self._height_of_head(place) for place in range(len(widths)))

        self._rows = []
        for texts in table.texts():
            self._rows.append([self._wrapped(text, width) for text, width in zip(texts, text_widths, strict=True)])
        self._note_lines = [text for note in table.notes for text in self._wrapped(note, self.width)]
        self._heights = [_row_height(row) for row in self._rows]
        self._heights += [_LINE + 0.2 for _ in self._note_lines]

    # Measures

    def _wrapped(self, text: str, width: float) -> list[str]:
        return wrapped(text, LETTER, width, self._style)

    def _span(self, group: ColumnGroup) -> tuple[float, float]:
        """Its left and right edges."""
        return self._edges[group.places[0]], self._edges[group.places[-1] + 1]

    def _middle(self, place: int) -> float:
        return (self._edges[place] + self._edges[place + 1]) / 2

    def _group_lines(self, group: ColumnGroup) -> list[str]:
        left, right = self._span(group)
        return self._wrapped(group.title, right - left - 1)

    def _head_lines(self, place: int, width: float) -> list[str]:
        title = self._table.columns[place].title
        if self._is_turned[place]:
            return turned_head(title, self._style)
        return self._wrapped(title, width)

    def _height_of_head(self, place: int) -> float:
        lines = self._heads[place]
        height = widest(lines, self._style) + 2 * PADDING if self._is_turned[place] else _row_height([lines])
        if self._table.columns[place].group:
            height += self._group_height
        return height

    def _caption(self, first_row: int) -> list[str]:
        if first_row or self._is_continued:
            caption = tr("Table {number}, continued", number=self._number)
        else:
            caption = tr("Table {number} — {title}", number=self._number, title=self._table.title)
        return self._wrapped(caption, max(self.width, _NARROWEST_CAPTION))

    @property
    def caption_height(self) -> float:
        return len(self._caption(0)) * _LINE

    @property
    def _overhead(self) -> float:
        """What every part needs besides its rows."""
        return self.caption_height + self._head_height + 4

    @property
    def height(self) -> float:
        """In one part, with its caption and notes."""
        return self._overhead + sum(self._heights)

    @property
    def least_height(self) -> float:
        """With its first rows. A short table is not cut."""
        if len(self._rows) <= _MOST_ROWS_UNCUT:
            return self.height
        return self._overhead + sum(self._heights[:_LEAST_FIRST_ROWS])

    # Cutting

    def parts(self, height: float, first_height: float | None = None) -> list[list[Shape]]:
        """With no ``first_height``, in as few parts of about equal length as fit."""
        later_room = max(_LEAST_BODY_HEIGHT, height - self._overhead)
        if first_height is None:
            later_room = self._even_room(later_room)
            room = later_room
        else:
            room = first_height - self._overhead

        starts = [0]
        used = 0.0
        for row, row_height in enumerate(self._heights):
            needed = row_height
            if row == len(self._rows) - 1 and sum(self._heights[row:]) <= later_room:
                # The notes stay with the last row, so that no part is a caption over a line of notes.
                needed = sum(self._heights[row:])
            if used and used + needed > room:
                starts.append(row)
                used = 0.0
                room = later_room
            used += row_height
        return [self._shapes(start, end) for start, end in pairwise([*starts, len(self._heights)])]

    def _even_room(self, room: float) -> float:
        """An equal share of the rows for each part, and one row to spare, so that the last part is no stub."""
        total = sum(self._heights)
        if not total:
            return room
        count = math.ceil(total / room)
        return min(room, total / count + max(self._heights))

    # Drawing

    def _lines(self, x: float, middle: float, lines: list[str], anchor: float = CENTRE) -> list[Text]:
        return text_lines(x, middle, lines, LETTER, anchor, self._style)

    def _shapes(self, start: int, end: int) -> list[Shape]:
        """The part with the rows from ``start`` up to ``end``."""
        shapes: list[Shape] = []
        caption = self._caption(start)
        for row, text in enumerate(caption):
            shapes.append(Text(0, LETTER + row * _LINE, text, style=self._style))
        top = len(caption) * _LINE + 1
        y = top

        # A later part may hold nothing but notes.
        count = len(self._rows)
        if start == 0 or start < count:
            shapes += self._head_shapes(top)
            body_top = top + self._head_height
            y = body_top
            for row in range(start, min(end, count)):
                shapes += self._row_shapes(row, y)
                y += self._heights[row]
            shapes += [line((x, body_top), (x, y), width=THIN) for x in self._edges[1:-1]]
            shapes.append(line((0, body_top), (self.width, body_top)))
            shapes.append(rectangle(Box(0, top, self.width, y)))

        first_note = max(0, start - count)
        end_of_notes = max(0, end - count)
        for row, text in enumerate(self._note_lines[first_note:end_of_notes], 1):
            shapes.append(Text(0, y + 1 + row * _LINE, text, style=self._style))
        return shapes

    def _row_shapes(self, row: int, top: float) -> list[Shape]:
        shapes: list[Shape] = [line((0, top), (self.width, top), width=THIN)]
        middle = top + self._heights[row] / 2
        for place, lines in enumerate(self._rows[row]):
            if self._table.columns[place].is_text:
                shapes += self._lines(self._edges[place] + PADDING, middle, lines, LEFT)
            else:
                shapes += self._lines(self._middle(place), middle, lines)
        return shapes

    def _head_shapes(self, top: float) -> list[Shape]:
        bottom = top + self._head_height
        shapes: list[Shape] = []
        for group in self._groups:
            heads_top = top
            if group.title:
                heads_top += self._group_height
                shapes += self._group_shapes(group, top, heads_top)

            for place in group.places:
                lines = self._lines(0, 0, self._heads[place])
                turn = 3 if self._is_turned[place] else 0
                shapes += moved(lines, self._middle(place), (heads_top + bottom) / 2, turn=turn)

                # The rules between a group's columns stop under its heading.
                rule_top = top if place == group.places[0] else heads_top
                x = self._edges[place]
                shapes.append(line((x, rule_top), (x, bottom), width=THIN))
        return shapes

    def _group_shapes(self, group: ColumnGroup, top: float, bottom: float) -> list[Shape]:
        left, right = self._span(group)
        lines = self._lines((left + right) / 2, (top + bottom) / 2, self._group_lines(group))
        squeezed = [text._replace(squeezed_to=right - left - 1) for text in lines]
        return [*squeezed, line((left, bottom), (right, bottom), width=THIN)]


def ruled(table: Table, number: str, room: float, style: str = SANS, *, fills: bool = False) -> list[RuledTable]:
    """The table in parts that fit the width. With ``fills``, each part is as wide as the room."""
    parts: list[RuledTable] = []
    for part, widths in column_parts(table, room, style):
        stretch = room / sum(widths) if fills else 1
        stretched = [width * stretch for width in widths]
        parts.append(RuledTable(part, stretched, number, is_continued=bool(parts), style=style))
    return parts
