"""Tables as text for a terminal."""

import textwrap
from collections.abc import Iterable
from itertools import groupby

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Table
from reldesk.formulas import Var
from reldesk.richtext import printable

_GAP = "  "
_LEAST_HEAD = 10


def table_text(table: Table, width: int = 110) -> str:
    """A table that is too wide is cut into parts, each with the first column."""
    rows = [[printable(text) for text in row] for row in table.texts(ascii_only=True)]
    heads, widths = [], []
    for place, column in enumerate(table.columns):
        widest = max((len(row[place]) for row in rows), default=0)
        heads.append(textwrap.wrap(printable(column.title), max(widest, _LEAST_HEAD), break_long_words=False))
        widths.append(max(widest, len(column.group) // 2, *map(len, heads[-1])))

    parts = [[0]]
    for _, group in groupby(range(1, len(widths)), lambda place: table.columns[place].group or place):
        places = list(group)
        if len(parts[-1]) > 1 and sum(widths[place] + len(_GAP) for place in parts[-1] + places) > width:
            parts.append([0])
        parts[-1] += places

    lines = [printable(table.title)]
    for part in parts:
        depth = max(len(heads[place]) for place in part)
        padded = [[""] * (depth - len(head)) + head for head in heads]
        body = [[padded[place][row] for place in part] for row in range(depth)]
        body += [["-" * widths[place] for place in part], *([row[place] for place in part] for row in rows)]
        over = []
        for title, group in groupby(part, lambda place: table.columns[place].group):
            over.append(title.center(sum(widths[place] + len(_GAP) for place in group) - len(_GAP)))
        lines += ["", _GAP.join(over)] if any(map(str.strip, over)) else [""]
        aligned = [(str.ljust if table.columns[place].is_text else str.rjust, widths[place]) for place in part]
        lines += [
            _GAP.join(align(text, size) for text, (align, size) in zip(row, aligned, strict=True)) for row in body
        ]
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
