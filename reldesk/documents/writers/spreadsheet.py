"""Tables for a spreadsheet: XLSX, CSV and the clipboard. Numbers stay numbers, and text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

from reldesk.documents.content.tables import Cell, Marked, Table, cell_text
from reldesk.formulas import Var
from reldesk.i18n import current_language, with_decimal_mark
from reldesk.richtext import printable

_FORMULA_STARTS = ("=", "+", "-", "@")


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
    return [[table.title], [column.full_title for column in table.columns], *table.rows, *([n] for n in table.notes)]


def csv_bytes(tables: Sequence[Table]) -> bytes:
    """With a byte-order mark, and in Russian with semicolons, as Excel expects."""
    rows = [row for table in tables for row in (*_rows(table), [])]
    return delimited(rows, ";" if current_language() == "ru" else ",").encode("utf-8-sig")


def xlsx_bytes(tables: Sequence[Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "RelDesk"
    for number, table in enumerate(tables, 1):
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", printable(f"{number} {table.title}"))[:31])
        for row, cells in enumerate(_rows(table), 1):
            for column, content in enumerate(cells, 1):
                if (value := _value(content)) != "":
                    cell = sheet.cell(row, column, value)
                    if isinstance(value, str):
                        cell.data_type = "s"
                    if row <= 2:
                        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=row == 2, vertical="top")
        for place, heading in enumerate(table.columns):
            widest = max((len(cell_text(row[place])) for row in table.rows), default=0) if heading.is_text else 0
            sheet.column_dimensions[get_column_letter(place + 1)].width = min(70, max(16, widest + 2))
        sheet.freeze_panes = "A3"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
