"""A table as data. The window, the console, the sheets and the spreadsheets all show the same one."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from reldesk.formulas import Var
from reldesk.i18n import money, number, significant


class Marked(NamedTuple):
    """A figure with the sign of a footnote."""

    value: float | str
    mark: str


Cell = str | float | Marked | Var | None
"""None is an unknown figure. A ``Var`` is printed as its substitution: numbers = result."""


class Column(NamedTuple):
    """A heading, and how the cells under it are printed."""

    title: str
    group: str = ""
    """A heading over neighbouring columns."""
    digits: int = 4
    """Significant ones."""
    is_text: bool = False
    is_money: bool = False
    is_estimate: bool = False
    """An expected sum, unlike a price, is not known to the rouble: its whole part is rounded too."""

    @property
    def full_title(self) -> str:
        return f"{self.group}: {self.title}" if self.group else self.title

    def text(self, cell: Cell, ascii_only: bool = False) -> str:
        if isinstance(cell, Marked):
            return self.text(cell.value, ascii_only) + cell.mark
        if self.is_money and isinstance(cell, float | int):
            value = significant(cell, self.digits) if self.is_estimate else cell
            return money(value, self.digits, ascii_only=ascii_only)
        return cell_text(cell, self.digits, ascii_only)


class ColumnGroup(NamedTuple):
    """Neighbouring columns under one heading, which may be empty."""

    title: str
    places: list[int]


class Table(NamedTuple):
    """Rows of cells, still as numbers, with a title above and notes below."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    elements: Sequence[tuple[str, ...]] = ()
    """For each row, the elements that it speaks of."""
    sum_rows: int = 0
    """So many of the last rows are sums, and stay at the foot when the window sorts the table."""

    def texts(self, *, ascii_only: bool = False) -> list[list[str]]:
        """Row by row."""
        by_column = self.column_texts(ascii_only=ascii_only)
        return [[texts[place] for texts in by_column] for place in range(len(self.rows))]

    def column_texts(self, *, ascii_only: bool = False) -> list[list[str]]:
        """Column by column. Like devices repeat their figures, and each is printed once."""
        by_column = zip(*self.rows, strict=True) if self.rows else [()] * len(self.columns)
        printed = []
        for column, cells in zip(self.columns, by_column, strict=True):
            text_of = {cell: column.text(cell, ascii_only) for cell in set(cells)}
            printed.append([text_of[cell] for cell in cells])
        return printed

    def groups(self, places: Iterable[int]) -> list[ColumnGroup]:
        """The columns at these places, by the headings over them."""
        runs = groupby(places, lambda place: self.columns[place].group)
        return [ColumnGroup(title, list(run)) for title, run in runs]

    def inseparable_columns(self) -> list[list[int]]:
        """The places after the first, in runs that stay together when a wide table is cut."""
        runs = []
        for group in self.groups(range(1, len(self.columns))):
            if group.title:
                runs.append(group.places)
            else:
                runs += [[place] for place in group.places]
        return runs

    def with_columns(self, places: Sequence[int]) -> "Table":
        columns = [self.columns[place] for place in places]
        rows = [[row[place] for place in places] for row in self.rows]
        return self._replace(columns=columns, rows=rows)

    def without_empty_columns(self) -> "Table":
        filled = [place for place in range(len(self.columns)) if any(row[place] != "" for row in self.rows)]
        return self.with_columns(filled)


def text_column(title: str, group: str = "") -> Column:
    return Column(title, group, is_text=True)


def money_column(title: str, group: str = "", digits: int = 4) -> Column:
    return Column(title, group, digits, is_money=True)


def damage_column(title: str, group: str = "", digits: int = 4) -> Column:
    return Column(title, group, digits, is_money=True, is_estimate=True)


def cell_text(cell: Cell, digits: int = 4, ascii_only: bool = False) -> str:
    if isinstance(cell, Marked):
        return cell_text(cell.value, digits, ascii_only) + cell.mark
    if isinstance(cell, Var):
        return cell.substitution()
    return cell if isinstance(cell, str) else number(cell, digits, ascii_only=ascii_only)
