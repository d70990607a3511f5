"""Tables as text for a terminal."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from functools import lru_cache

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Column, Table
from reldesk.formulas import Var
from reldesk.richtext import printable

_GAP = "  "
_LEAST_HEAD = 10
_PIPE_WIDTH = 110
_NARROWEST_TEXT = 20
"""Text is wrapped as narrow as this to keep a table in one piece."""
_TEXT_IN_PARTS = 40
"""And as narrow as this in a table that has to be cut anyway."""
_SPACE_IN_NUMBER = re.compile(r"(?<=\d) (?=\d{3}(?!\d)|%)")
_NO_BREAK = "\N{NO-BREAK SPACE}"


def _terminal_width() -> int | None:
    """None for a pipe or a file, whose text must not depend on the window that it was made in."""
    if sys.stdout is None or not sys.stdout.isatty():
        return None
    # Some terminals add an empty line after one that fills the last column.
    return max(_NARROWEST_TEXT, shutil.get_terminal_size().columns - 1)


def _wrapped(text: str, width: int) -> list[str]:
    """Broken only at spaces, and never inside a number."""
    if len(text) <= width:
        return [text]
    lines = textwrap.wrap(_SPACE_IN_NUMBER.sub(_NO_BREAK, text), width, break_long_words=False, break_on_hyphens=False)
    return [line.replace(_NO_BREAK, " ") for line in lines] or [""]


def _paragraph(text: str) -> str:
    """In a pipe it stays one line, so that a search finds it."""
    width = _terminal_width()
    return "\n".join(_wrapped(printable(text), width)) if width else printable(text)


@lru_cache(maxsize=1024)
def _head(title: str, width: int) -> list[str]:
    """The tables of all the targets have the same headings."""
    return textwrap.wrap(printable(title), width, break_long_words=False)


class _Printed:
    """A column with the texts of its cells."""

    def __init__(self, column: Column, texts: list[str]) -> None:
        self._column = column
        self._texts = texts if "".join(texts).isprintable() else [printable(text) for text in texts]
        self._longest = max(map(len, self._texts), default=0)
        self.width = self._width_around(self._longest)
        """With no cell wrapped."""

    def _width_around(self, longest: int) -> int:
        return max(longest, len(self._column.group) // 2, *map(len, self._head_over(longest)))

    def _head_over(self, longest: int) -> list[str]:
        return _head(self._column.title, max(longest, _LEAST_HEAD)) or [""]

    def width_within(self, limit: int) -> int:
        """Numbers and long words may exceed the limit."""
        if not self._column.is_text or self._longest <= limit:
            return self.width
        return self._width_around(max(len(line) for text in set(self._texts) for line in _wrapped(text, limit)))

    def head(self, width: int) -> list[str]:
        return self._head_over(min(width, self._longest))

    def cells(self, width: int) -> list[list[str]]:
        """The lines of each."""
        return [_wrapped(text, width) for text in self._texts]

    def aligned(self, lines: list[str], width: int) -> list[str]:
        if self._column.is_text:
            return [line.ljust(width) for line in lines]
        return [line.rjust(width) for line in lines]


def _span(widths: list[int]) -> int:
    """Of neighbouring columns, with the gaps between them."""
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _places_of_parts(table: Table, columns: list[_Printed], room: int) -> list[list[int]]:
    is_narrow = _span([column.width for column in columns]) <= room
    if is_narrow or _span([column.width_within(_NARROWEST_TEXT) for column in columns]) <= room:
        return [list(range(len(columns)))]

    widths = [column.width_within(_TEXT_IN_PARTS) for column in columns]
    parts = [[0]]
    for run in table.inseparable_columns():
        if len(parts[-1]) > 1 and _span([widths[place] for place in parts[-1] + run]) > room:
            parts.append([0])
        parts[-1] += run
    return parts


def _fitted_widths(columns: list[_Printed], room: int) -> list[int]:
    """The widest columns of text give way first."""
    widths = [column.width for column in columns]
    if _span(widths) <= room:
        return widths

    # The largest limit that fits is found by halving.
    low = _NARROWEST_TEXT
    high = room
    while low < high:
        middle = (low + high + 1) // 2
        if _span([column.width_within(middle) for column in columns]) <= room:
            low = middle
        else:
            high = middle - 1
    return [column.width_within(low) for column in columns]


def _group_lines(table: Table, width_at: dict[int, int]) -> Iterable[str]:
    """Each heading is wrapped to the columns that it stands over. There are no lines if no column has one."""
    groups = table.groups(width_at)
    spans = [_span([width_at[place] for place in group.places]) for group in groups]
    heads = [_head(group.title, max(span, 1)) for group, span in zip(groups, spans, strict=True)]
    depth = max(map(len, heads))
    printed = []
    for head, span in zip(heads, spans, strict=True):
        printed.append([line.center(span) for line in [""] * (depth - len(head)) + head])
    return map(_GAP.join, zip(*printed, strict=True))


def _part_lines(columns: list[_Printed], widths: list[int]) -> Iterable[str]:
    """The headings end on one line, and the cells of a row begin on one."""
    heads = [column.head(width) for column, width in zip(columns, widths, strict=True)]
    head_depth = max(map(len, heads))
    by_column = [column.cells(width) for column, width in zip(columns, widths, strict=True)]
    row_depths = [max(map(len, row)) for row in zip(*by_column, strict=True)]

    printed = []
    for column, width, head, cells in zip(columns, widths, heads, by_column, strict=True):
        lines = [""] * (head_depth - len(head)) + head + ["-" * width]
        for cell, depth in zip(cells, row_depths, strict=True):
            lines += cell + [""] * (depth - len(cell))
        printed.append(column.aligned(lines, width))
    return map(_GAP.join, zip(*printed, strict=True))


def table_text(table: Table, width: int | None = None) -> str:
    """Text is wrapped to the width, by default the terminal's.

    A table that is still too wide is cut into parts, each with the first column.
    """
    room = width or _terminal_width() or _PIPE_WIDTH
    by_column = table.column_texts(ascii_only=True)
    columns = [_Printed(column, texts) for column, texts in zip(table.columns, by_column, strict=True)]

    lines = [_paragraph(table.title)]
    for places in _places_of_parts(table, columns, room):
        part = [columns[place] for place in places]
        widths = _fitted_widths(part, room)
        lines.append("")
        lines += _group_lines(table, dict(zip(places, widths, strict=True)))
        lines += _part_lines(part, widths)

    if table.notes:
        lines += ["", *map(_paragraph, table.notes)]
    return "\n".join(line.rstrip() for line in lines)


def report_text(items: Iterable[Item]) -> str:
    """Figures are left out."""
    parts = []
    for item in items:
        if isinstance(item, Heading):
            parts.append(f"\n{printable(item.text)}\n{'=' * len(item.text)}")
        elif isinstance(item, Table):
            parts.append(f"\n{table_text(item)}\n")
        elif isinstance(item, Var):
            parts.append(f"    {printable(item.equation())}")
        elif isinstance(item, str):
            parts.append(_paragraph(item))
    return "\n".join(parts)
