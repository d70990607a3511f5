"""Fits a table to the note's page: by wrapping, by smaller letters, by a turned head, and only then by cutting it."""

from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from reldesk.documents.content.tables import Table
from reldesk.documents.layout.column_widths import PADDING, column_widths
from reldesk.documents.layout.note_format import WIDTH_MM
from reldesk.documents.layout.ruled import RuledTable
from reldesk.drawing.fonts import SERIF, text_width
from reldesk.drawing.mathematics import broken_substitution
from reldesk.drawing.shapes import LETTER

_SMALL = 9 / 10.8
"""Letters of 9 points, whose capitals are 2.1 mm high."""
_TRIALS = ((1.0, False), (10 / 10.8, False), (_SMALL, False), (10 / 10.8, True), (_SMALL, True))
"""The scale, and whether the head is turned."""


class FittedTable(NamedTuple):
    """Its cells are texts that still hold their mentions. Its widths are those before the scale."""

    table: Table
    widths: list[float]
    scale: float
    turns_head: bool
    is_continued: bool

    def ruled(self, number: str, printed: Callable[[str], str]) -> RuledTable:
        table = _reworded(self.table, printed)
        return RuledTable(table, self.widths, number, self.is_continued, SERIF, turns_head=self.turns_head)


def _reworded(table: Table, printed: Callable[[str], str]) -> Table:
    return table._replace(
        title=printed(table.title),
        columns=[one._replace(title=printed(one.title), group=printed(one.group)) for one in table.columns],
        rows=[[printed(text) for text in row] for row in table.texts()],
        notes=[printed(text) for text in table.notes],
    )


def _shared_out(widths: list[tuple[float, float]], lengths: list[float], room: float) -> list[float]:
    """Each column gets its least. The rest goes to those with the most text, until they have what they like."""
    given = [least for least, _ in widths]
    while room - sum(given) >= 1:
        wanting = [place for place, (_, liked) in enumerate(widths) if given[place] < liked]
        if not wanting:
            break
        # A column's lines number length / width, so a millimetre saves length / width² of them.
        neediest = max(wanting, key=lambda place: lengths[place] / given[place] ** 2)
        given[neediest] = min(given[neediest] + 1, widths[neediest][1])
    return [width * room / sum(given) for width in given]


def _column_runs(table: Table, least: list[float], room: float) -> list[list[int]]:
    """The columns of each part, which all begin with the first."""
    parts = [[0]]
    for _, group in groupby(range(1, len(least)), lambda place: table.columns[place].group or place):
        places = list(group)
        fits_alone = sum(least[place] for place in (0, *places)) <= room
        for some in [places] if fits_alone else [[place] for place in places]:
            if len(parts[-1]) > 1 and sum(least[place] for place in parts[-1] + some) > room:
                parts.append([0])
            parts[-1] += some
    return parts


def fitted_tables(table: Table, printed: Callable[[str], str]) -> list[FittedTable]:
    """One part, unless nothing else makes the table fit."""
    texts = table.texts()
    shown = _reworded(table._replace(rows=texts), printed)
    measured = {turns: column_widths(shown, SERIF, is_tight=True, turns_head=turns) for turns in (False, True)}
    fitting = (trial for trial in _TRIALS if sum(least for least, _ in measured[trial[1]]) * trial[0] <= WIDTH_MM)
    scale, turns_head = next(fitting, (_SMALL, False))
    room = WIDTH_MM / scale
    widths = measured[turns_head]
    lengths = [
        sum(text_width(text, LETTER, SERIF) for text in cells)
        for cells in zip([column.title for column in shown.columns], *shown.texts(), strict=True)
    ]

    parts = _column_runs(table, [least for least, _ in widths], room)
    found = []
    for places in parts:
        given = _shared_out([widths[place] for place in places], [lengths[place] for place in places], room)
        rows = [
            [
                broken_substitution(row[place], LETTER, width - 2 * PADDING)
                for place, width in zip(places, given, strict=True)
            ]
            for row in texts
        ]
        columns = [table.columns[place] for place in places]
        part = Table(table.title, columns, rows, table.notes if places is parts[-1] else ())
        found.append(FittedTable(part, given, scale, turns_head, places is not parts[0]))
    return found
