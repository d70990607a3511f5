"""Tables as text for a terminal."""

import textwrap
from collections.abc import Iterable
from functools import lru_cache

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Column, Table
from reldesk.formulas import Var
from reldesk.richtext import printable

_GAP = "  "
_LEAST_HEAD = 10


def _span(places: list[int], widths: list[int]) -> int:
    """Of neighbouring columns, with the gaps between them."""
    return sum(widths[place] for place in places) + len(_GAP) * (len(places) - 1)


def _places_of_parts(table: Table, widths: list[int], room: int) -> list[list[int]]:
    parts = [[0]]
    for run in table.inseparable_columns():
        if len(parts[-1]) > 1 and _span(parts[-1] + run, widths) + len(_GAP) > room:
            parts.append([0])
        parts[-1] += run
    return parts


def _column_lines(column: Column, head: list[str], texts: list[str], width: int, head_depth: int) -> list[str]:
    """The heading ends on the last of the lines that the headings have."""
    lines = [""] * (head_depth - len(head)) + head + ["-" * width] + texts
    if column.is_text:
        return [line.ljust(width) for line in lines]
    return [line.rjust(width) for line in lines]


@lru_cache(maxsize=1024)
def _head(title: str, width: int) -> list[str]:
    """The tables of all the targets have the same headings."""
    return textwrap.wrap(printable(title), width, break_long_words=False)


def _all_printable(texts: list[str]) -> list[str]:
    return texts if "".join(texts).isprintable() else [printable(text) for text in texts]


def table_text(table: Table, width: int = 110) -> str:
    """A table that is too wide is cut into parts, each with the first column."""
    by_column = [_all_printable(texts) for texts in table.column_texts(ascii_only=True)]
    heads = []
    widths = []
    for column, texts in zip(table.columns, by_column, strict=True):
        widest = max(map(len, texts), default=0)
        head = _head(column.title, max(widest, _LEAST_HEAD))
        heads.append(head)
        widths.append(max(widest, len(column.group) // 2, *map(len, head)))

    lines = [printable(table.title)]
    for places in _places_of_parts(table, widths, width):
        lines.append("")
        group_titles = [group.title.center(_span(group.places, widths)) for group in table.groups(places)]
        if any(title.strip() for title in group_titles):
            lines.append(_GAP.join(group_titles))

        head_depth = max(len(heads[place]) for place in places)
        if table.columns[places[-1]].is_text:
            # A long text runs on past the page, but its rule need not.
            widths[places[-1]] = min(widths[places[-1]], width)
        part = [
            _column_lines(table.columns[place], heads[place], by_column[place], widths[place], head_depth)
            for place in places
        ]
        lines += map(_GAP.join, zip(*part, strict=True))

    if table.notes:
        lines += ["", *map(printable, table.notes)]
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
            parts.append(printable(item))
    return "\n".join(parts)
