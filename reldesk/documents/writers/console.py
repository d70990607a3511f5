"""Tables as text for a terminal."""

import textwrap
from collections.abc import Iterable

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Table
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


def _head_rows(heads: list[list[str]]) -> list[list[str]]:
    """The headings' lines side by side, all ending on the last row."""
    depth = max(len(head) for head in heads)
    padded = [[""] * (depth - len(head)) + head for head in heads]
    return [list(row) for row in zip(*padded, strict=True)]


def _row_text(table: Table, places: list[int], widths: list[int], texts: list[str]) -> str:
    cells = []
    for place, text in zip(places, texts, strict=True):
        if table.columns[place].is_text:
            cells.append(text.ljust(widths[place]))
        else:
            cells.append(text.rjust(widths[place]))
    return _GAP.join(cells)


def table_text(table: Table, width: int = 110) -> str:
    """A table that is too wide is cut into parts, each with the first column."""
    rows = [[printable(text) for text in row] for row in table.texts(ascii_only=True)]
    heads = []
    widths = []
    for place, column in enumerate(table.columns):
        widest = max((len(row[place]) for row in rows), default=0)
        head = textwrap.wrap(printable(column.title), max(widest, _LEAST_HEAD), break_long_words=False)
        heads.append(head)
        widths.append(max(widest, len(column.group) // 2, *map(len, head)))

    lines = [printable(table.title)]
    for places in _places_of_parts(table, widths, width):
        lines.append("")
        group_titles = [group.title.center(_span(group.places, widths)) for group in table.groups(places)]
        if any(title.strip() for title in group_titles):
            lines.append(_GAP.join(group_titles))

        part = _head_rows([heads[place] for place in places])
        part.append(["-" * widths[place] for place in places])
        part += [[row[place] for place in places] for row in rows]
        lines += [_row_text(table, places, widths, texts) for texts in part]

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
