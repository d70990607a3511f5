"""A table as data. The window, the console, the sheets and the spreadsheets all show the same one."""

from collections.abc import Sequence
from typing import NamedTuple

from reldesk.formulas import Var
from reldesk.i18n import money, number


class Marked(NamedTuple):
    """A figure with the sign of a footnote."""

    value: float | str
    mark: str


Cell = str | float | Marked | Var | None
"""None is an unknown figure. A ``Var`` is printed as its substitution: numbers = result."""


class Column(NamedTuple):
    title: str
    group: str = ""
    """A heading over neighbouring columns."""
    digits: int = 4
    is_text: bool = False
    is_money: bool = False

    @property
    def full_title(self) -> str:
        return f"{self.group}: {self.title}" if self.group else self.title

    def text(self, cell: Cell, ascii_only: bool = False) -> str:
        if isinstance(cell, Marked):
            return self.text(cell.value, ascii_only) + cell.mark
        if self.is_money and isinstance(cell, float | int):
            return money(cell, self.digits, ascii_only=ascii_only)
        return cell_text(cell, self.digits, ascii_only)


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    elements: Sequence[tuple[str, ...]] = ()
    """For each row, the elements that it speaks of."""

    def texts(self, *, ascii_only: bool = False) -> list[list[str]]:
        return [
            [column.text(cell, ascii_only) for cell, column in zip(row, self.columns, strict=True)] for row in self.rows
        ]

    def without_empty_columns(self) -> "Table":
        kept = [place for place in range(len(self.columns)) if any(row[place] != "" for row in self.rows)]
        return self._replace(
            columns=[self.columns[p] for p in kept], rows=[[row[p] for p in kept] for row in self.rows]
        )


def text_column(title: str, group: str = "") -> Column:
    return Column(title, group, is_text=True)


def money_column(title: str, group: str = "", digits: int = 4) -> Column:
    return Column(title, group, digits, is_money=True)


def cell_text(cell: Cell, digits: int = 4, ascii_only: bool = False) -> str:
    if isinstance(cell, Marked):
        return cell_text(cell.value, digits, ascii_only) + cell.mark
    if isinstance(cell, Var):
        return cell.substitution()
    return cell if isinstance(cell, str) else number(cell, digits, ascii_only=ascii_only)
