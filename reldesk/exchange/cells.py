"""A sheet of a user's file as rows of text, and the limits on its size."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from reldesk.i18n import Phrase, tr
from reldesk.model.problems import ProjectError, refusal

MOST_ROWS = 1_100_000
MOST_COLUMNS = 200
MOST_CELLS = 20_000_000
"""In the rectangles that hold all that a workbook's sheets have."""


class Formula(str):
    """The text of a formula whose value the workbook has not saved, such as ``=E4*0.012``."""


class Row(NamedTuple):
    """A row of a user's table, which can name its place in a message."""

    number: int
    """As the user's program shows it."""
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int | None = None) -> str:
        if column is None:
            return tr("row {row}", row=self.number)
        return tr("row {row}, column {column}", row=self.number, column=f"{column + 1} ({column_letters(column)})")

    def refusal(self, message: Phrase, column: int | None = None) -> ProjectError:
        return refusal("table", message, self.place(column))


class Sheet(NamedTuple):
    """A visible sheet, without empty rows and stray spaces. A text is one sheet with no name."""

    name: str
    rows: list[Row]


def column_letters(column: int) -> str:
    first, last = divmod(column, len(ascii_uppercase))
    return (column_letters(first - 1) if first else "") + ascii_uppercase[last]


def too_large() -> ProjectError:
    message = Phrase("the table has more than {rows} rows or {columns} columns", rows=MOST_ROWS, columns=MOST_COLUMNS)
    return refusal("limit", message)


def check_size(height: int, width: int) -> None:
    if height > MOST_ROWS or width > MOST_COLUMNS:
        raise too_large()
    if height * width > MOST_CELLS:
        raise refusal("limit", Phrase("the table has more than {count} cells", count=MOST_CELLS))


def plain(text: str) -> str:
    """With single spaces between words, and none of the marks that cannot be seen."""
    if not text.isascii():
        text = text.replace("\u200b", "").replace("\ufeff", "").replace("\xad", "")
    return " ".join(text.split())


def numbered(grid: Iterable[Sequence[str]]) -> list[Row]:
    """The rows that have anything in them."""
    rows = []
    for number, cells in enumerate(grid, 1):
        if number > MOST_ROWS or any(cells[MOST_COLUMNS:]):
            raise too_large()
        if any(cells):
            rows.append(Row(number, list(cells[:MOST_COLUMNS])))
    return rows


def unsaved_formula(text: str) -> Phrase:
    return Phrase(
        "the formula “{text}” has no saved value; open the file in a spreadsheet program and save it again",
        text=text[:60],
    )
