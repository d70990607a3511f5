"""Tables for a spreadsheet: XLSX, CSV and the clipboard. Numbers stay numbers, and text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from reldesk.documents.content.tables import Cell, Marked, Table, cell_text
from reldesk.formulas import Var
from reldesk.i18n import current_language, with_decimal_mark
from reldesk.richtext import printable

_FORMULA_STARTS = ("=", "+", "-", "@")
_TITLE_ROW = 1
_HEADINGS_ROW = 2
_LONGEST_SHEET_NAME = 31
_BARRED_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]']")


def _value(cell: Cell) -> str | float:
    if isinstance(cell, Marked | Var):
        cell = cell.value
    if cell is None or isinstance(cell, str):
        return printable(cell or "")
    return cell if math.isfinite(cell) else cell_text(cell)


def field(cell: Cell) -> str:
    """A cell in delimited text. An apostrophe keeps a spreadsheet from running it as a formula."""
    value = _value(cell)
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
    return with_decimal_mark(f"{value:.12g}")


def delimited(rows: Iterable[Sequence[Cell]], delimiter: str) -> str:
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([field(cell) for cell in row] for row in rows)
    return stream.getvalue()


def _rows(table: Table) -> list[Sequence[Cell]]:
    headings = [column.full_title for column in table.columns]
    notes = [[note] for note in table.notes]
    return [[table.title], headings, *table.rows, *notes]


def csv_bytes(tables: Sequence[Table]) -> bytes:
    """With a byte-order mark, and in Russian with semicolons, as Excel expects."""
    rows = [row for table in tables for row in (*_rows(table), [])]
    return delimited(rows, ";" if current_language() == "ru" else ",").encode("utf-8-sig")


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Alignment, Font

    for row, cells in enumerate(_rows(table), 1):
        for column, content in enumerate(cells, 1):
            value = _value(content)
            if value == "":
                continue
            cell = sheet.cell(row, column, value)
            if isinstance(value, str):
                cell.data_type = "s"  # never a formula
            if row in (_TITLE_ROW, _HEADINGS_ROW):
                cell.font = Font(bold=True)
                cell.alignment = Alignment(wrap_text=row == _HEADINGS_ROW, vertical="top")


def _column_width(table: Table, place: int) -> int:
    """In characters."""
    widest = 0
    if table.columns[place].is_text:
        widest = max((len(cell_text(row[place])) for row in table.rows), default=0)
    return min(70, max(16, widest + 2))


def xlsx_bytes(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "RelDesk"

    for number, table in enumerate(tables, 1):
        name = _BARRED_IN_SHEET_NAME.sub(" ", printable(f"{number} {table.title}"))
        sheet = book.create_sheet(name[:_LONGEST_SHEET_NAME])
        _fill(sheet, table)
        for place in range(len(table.columns)):
            sheet.column_dimensions[get_column_letter(place + 1)].width = _column_width(table, place)
        sheet.freeze_panes = f"A{_HEADINGS_ROW + 1}"

    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
