"""Finds the table on a sheet: its header, and its data among titles, sections, totals and notes."""

import re
from collections.abc import Callable, Hashable, Sequence
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from reldesk.exchange.cells import Formula, Row, Sheet
from reldesk.exchange.questions import Question, quoted
from reldesk.i18n import Phrase
from reldesk.model.problems import refusal

Meaning = Callable[[str], Hashable | None]
"""What a heading means to the caller; None for one that it does not know."""

_MOST_ABOVE = 60
"""Among how many rows the header is looked for."""
_MOST_TIERS = 4
_LONGEST_HEADING = 200
_DASHES = "-–—"
_VALUE = re.compile(r"[-+−(]?[.,]?\d[-+−–—\d\s.,:/%()eEеЕTZ*]*")
_UNIT_WORD = (
    r"[кмkm]?(?:вт|ва|вар|в|а|w|va|var|v|a)(?:ч|h)?|ч|час\w*|h|hrs?|hours?|мин\w*|min|сут\w*|days?|с|c|г|год\w*|лет"
    r"|yr|years?|км|km|м|m|ом|ohm|шт|руб|тыс|о\.? ?е|отн|ед|p\.?u|град|откл?|раз|на|per|чч|мм|дд|гггг|hh|mm"
)
_UNIT = re.compile(rf"(?:(?:{_UNIT_WORD})(?![^\W\d¹²³])|[\W\d¹²³])++", re.IGNORECASE)
_TOTAL = re.compile(
    r"(?:итог\w*|всего|сумм\w*|макс(?:имум|имальн\w+)?|мин(?:имум|имальн\w+)?|средн\w*|пик|в среднем|за сутки|за месяц"
    r"|(?:sub|grand )?totals?|sum|max(?:imum)?|min(?:imum)?|average|avg|mean|peak|[spq] ?(?:max|min|макс|мин|ср)|[σ∑])"
    r"(?![\w-])",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"[*¹²³]|#\s|\d\)\s|(?:примечани|прим\.|notes?\b|составил|исполнител|проверил|подпись|начальник|главный инженер)",
    re.IGNORECASE,
)
_FOOTNOTE_MARK = re.compile(r"(?<=[\w.)%°])(?<!\b10)\s?[¹²³⁴⁵]+[)⁾]?$|(?<=[\w.)%°¹])\s?(?:\*+\)?|\[\d\])$")
_MARK_ENDS = tuple("*¹²³⁴⁵)⁾]")


class Aside(Enum):
    """Why a row under the header is not data."""

    SECTION = "section"
    """One text, which names the rows under it or is a remark."""
    TOTAL = "total"
    """A sum, a maximum, a minimum or a mean."""
    NOTE = "note"
    HEADER = "header"
    """The header again, or the numbers of the columns."""


class Table(NamedTuple):
    """The table of a sheet. Its rows keep their numbers, and its cells their columns."""

    sheet: Sheet
    titles: list[Row]
    """All that is above the header."""
    header: list[Row]
    """As it is written: no row, one, or several."""
    tiers: list[tuple[str, ...]]
    """For each column, the parts of its heading from the top down, such as (“Нагрузка”, “кВА”)."""
    rows: list[Row]
    """The data, without the footnote marks of figures."""
    asides: list[tuple[Row, Aside]]

    @property
    def headings(self) -> list[str]:
        """One for each column, such as “Нагрузка, кВА”; empty where there is none."""
        return [", ".join(parts) for parts in self.tiers]


def is_value(text: str) -> bool:
    """Whether it is a figure, a date or a time, and not words."""
    return isinstance(text, Formula) or bool(_VALUE.fullmatch(text))


def is_unit(text: str) -> bool:
    if len(text) > _LONGEST_HEADING:
        return False
    is_quantity = re.match(r"[\d.,]+ ?[^\W\d¹²³]", text)
    return not is_value(text) and not is_quantity and bool(_UNIT.fullmatch(text))


def without_mark(text: str) -> str:
    """Without the mark of a footnote. The star of “S*” means per unit, and stays; so does the power of “год⁻¹”."""
    if len(text) > _LONGEST_HEADING or not text.endswith(_MARK_ENDS):
        return text
    if isinstance(text, Formula) or re.fullmatch(r"[^\W\d]\*", text):
        return text
    return _FOOTNOTE_MARK.sub("", text)


def find_table(sheet: Sheet, meaning: Meaning | None = None) -> Table:
    """The header is about the row with the most headings that ``meaning`` knows; without it, with the most words."""
    rows = sheet.rows
    anchor = _anchor(rows, meaning)
    if anchor is None:
        top = next((place for place, row in enumerate(rows) if _has_values(row) and _texts(row) > 1), 0)
        end = top
    else:
        top = anchor
        end = anchor + 1
        while end < len(rows) and end - top < _MOST_TIERS and _is_lower_tier(rows[end - 1], rows[end], rows[anchor]):
            end += 1
        while top > 0 and end - top < _MOST_TIERS and _is_upper_tier(rows[top - 1], rows[top]):
            top -= 1

    header = rows[top:end]
    data, asides = _sorted_out(rows[end:], header)
    width = max((len(row.cells) for row in (*header, *data)), default=0)
    return Table(sheet, rows[:top], header, _tiers(header, width), data, asides)


def choose_table(
    sheets: Sequence[Sheet], score: Callable[[Table], float], name: str | None = None, meaning: Meaning | None = None
) -> Table:
    """The table of the sheet ``name``, or else the one that scores most. Where different ones tie above 0, it asks."""
    if not sheets:
        return find_table(Sheet("", []))
    if name is not None:
        return find_table(_named(sheets, name), meaning)

    tables = [find_table(sheet, meaning) for sheet in sheets]
    if len(tables) == 1:
        return tables[0]
    scores = [score(table) for table in tables]
    best = [table for table, points in zip(tables, scores, strict=True) if points == max(scores)]
    if max(scores) > 0 and any(table.sheet.rows != best[0].sheet.rows for table in best):
        names = [table.sheet.name for table in best]
        text = Phrase("Several sheets have such a table: {names}. Which is meant?", names=quoted(names))
        raise Question(text, "--sheet NAME", names)
    return best[0]


def _named(sheets: Sequence[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    if not sheets[0].name:
        raise refusal("table", Phrase("a text file has no sheets"), None, "--sheet")
    names = [sheet.name for sheet in sheets]
    text = Phrase(
        "No visible sheet is called “{name}”; there are {names}. Which is meant?", name=name, names=quoted(names)
    )
    raise Question(text, "--sheet NAME", names)


def _texts(row: Row) -> int:
    """How many different ones it has."""
    return len(set(row.cells) - {""})


def _has_values(row: Row) -> bool:
    return any(map(is_value, row.cells))


def _anchor(rows: Sequence[Row], meaning: Meaning | None) -> int | None:
    """The place of the header's main row."""
    best = None
    best_score = (0, 0)
    rows_of_values = 0
    for place, row in enumerate(rows[:_MOST_ABOVE]):
        words = [without_mark(cell) for cell in row.cells if cell and not is_value(cell)]
        if meaning is None:
            # With nothing to know headings by, the header is above the first run of figures.
            rows_of_values = rows_of_values + 1 if 2 * len(words) <= _texts(row) else 0
            if rows_of_values > 2:
                break
        if _aside(row, ()) in (Aside.TOTAL, Aside.NOTE) and _has_values(row):
            continue

        known = set(map(meaning, words)) - {None} if meaning else set(words)
        # Of two such rows the one with no figures is the header, and the other a title such as “Дата; 13.01.2025”.
        score = (len(known) if _texts(row) > 1 else 0, len(known) if not _has_values(row) else 0)
        is_title = not score[0] and any(_texts(below) > 1 for below in rows[place + 1 : place + _MOST_ABOVE])
        if known and not is_title and score > best_score:
            best = place
            best_score = score
    return best


def _is_spread(upper: Row, column: int) -> bool:
    """Whether the cell is a part of a wider one: merged, or as CSV keeps that, with gaps after the text."""
    text = upper.cell(column)
    return not text or text == upper.cell(column + 1) or (column > 0 and text == upper.cell(column - 1))


def _is_lower_tier(upper: Row, row: Row, anchor: Row) -> bool:
    own = [column for column, cell in enumerate(row.cells) if cell and cell != upper.cell(column)]
    upper_texts = [cell for column, cell in enumerate(upper.cells) if cell and cell != anchor.cell(column)]
    if own and upper_texts and all(map(is_unit, upper_texts)):
        # A row of units ends the header.
        return False
    if any(is_value(row.cells[column]) for column in own):
        # Hours under a merged “Нагрузка по часам”, beside a heading that is merged downwards.
        return len(own) > 3 and _continues_first(row, anchor) and all(_is_spread(upper, column) for column in own[1:])
    if all(is_unit(row.cells[column]) for column in own):
        return True
    if not _continues_first(row, anchor):
        return False
    with_units = {column for column in own if is_unit(row.cells[column].rpartition(",")[2].strip())}
    in_groups = {column for column in own if _is_spread(upper, column)}
    in_groups |= {column for column in own if column + 1 in own and not upper.cell(column + 1)}
    return 2 * len(with_units | in_groups) > len(own) and (len(own) > 1 or bool(with_units))


def _continues_first(row: Row, anchor: Row) -> bool:
    """Whether the first heading reaches down into the row, where data would have a label or a time."""
    first = next(column for column, cell in enumerate(anchor.cells) if cell)
    return row.cell(first) in ("", anchor.cells[first])


def _is_upper_tier(row: Row, lower: Row) -> bool:
    if row.number + 1 != lower.number or _has_values(row) or any(cell.endswith(":") for cell in row.cells):
        return False
    first = next(column for column, cell in enumerate(row.cells) if cell)
    if _texts(row) == 1:
        # A title begins at the table's edge; a heading of a group of columns need not.
        return any(lower.cells[:first]) and row.cells.count(row.cells[first]) > 1
    has_gaps_below = any(cell and lower.cell(column) in ("", cell) for column, cell in enumerate(row.cells))
    has_groups = any(left and left == right for left, right in pairwise(row.cells))
    return has_gaps_below or has_groups or all(is_unit(cell) for cell in lower.cells if cell)


def _tiers(header: Sequence[Row], width: int) -> list[tuple[str, ...]]:
    grid = [[without_mark(row.cell(column)) for column in range(width)] for row in header]
    # Text files keep a merged heading in its first cell only.
    for upper, lower in pairwise(grid):
        for column in range(1, width):
            is_in_group = lower[column] and lower[column - 1] and not is_unit(lower[column - 1])
            is_group_of_units = is_unit(lower[column]) and is_unit(lower[column - 1])
            if not upper[column] and (is_in_group or is_group_of_units):
                upper[column] = upper[column - 1]
    return [
        tuple(dict.fromkeys(cells[column] for cells in grid if cells[column].strip(_DASHES))) for column in range(width)
    ]


def _numbers_columns(row: Row, following: Sequence[Row]) -> bool:
    """Whether it is the row “1 2 3 …”, and not hour 1 with a load of 2, which hour 2 would follow."""
    filled = [cell.strip("().") for cell in row.cells if cell]
    if len(filled) < 2 or filled != [str(number) for number in range(1, len(filled) + 1)]:
        return False
    return len(filled) > 3 or not following or next(filter(None, following[0].cells)) != "2"


def _aside(row: Row, header: Sequence[Row]) -> Aside | None:
    first = next(filter(None, row.cells))
    if is_value(first):
        # A total may stand beside its date or its number.
        is_total = len(row.cells) > 2 and _TOTAL.match(row.cells[1])
        return Aside.TOTAL if is_total else None
    if any(row.cells == tier.cells for tier in header):
        return Aside.HEADER
    if _TOTAL.match(first):
        return Aside.TOTAL
    if _NOTE.match(first):
        return Aside.NOTE
    return Aside.SECTION if _texts(row) == 1 else None


def _sorted_out(rows: Sequence[Row], header: Sequence[Row]) -> tuple[list[Row], list[tuple[Row, Aside]]]:
    data = []
    asides = []
    is_under_header = bool(header)
    for place, row in enumerate(rows):
        aside = _aside(row, header)
        if is_under_header and _numbers_columns(row, rows[place + 1 : place + 2]):
            aside = Aside.HEADER
        is_under_header = aside is Aside.HEADER

        if aside:
            asides.append((row, aside))
        else:
            cells = [_figure_without_mark(cell) if cell.endswith(_MARK_ENDS) else cell for cell in row.cells]
            data.append(Row(row.number, cells))
    return data, asides


def _figure_without_mark(text: str) -> str:
    bare = without_mark(text)
    return bare if is_value(bare) else text
