"""Reads a user's table, as spreadsheets save it, into rows of text."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from string import ascii_uppercase
from typing import NamedTuple

from reldesk.files import from_windows_1251
from reldesk.i18n import Phrase, tr
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.storage import MOST_BYTES

MOST_ROWS = 1_100_000
MOST_COLUMNS = 200
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"
_MOST_UNPACKED = 8 * MOST_BYTES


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
        letters = ("", *ascii_uppercase)[column // 26] + ascii_uppercase[column % 26]
        return tr("row {row}, column {column}", row=self.number, column=f"{column + 1} ({letters})")

    def refusal(self, message: Phrase, column: int | None = None) -> ProjectError:
        return refusal("table", message, self.place(column))


def rows_of(content: bytes) -> list[Row]:
    """Without empty rows and stray spaces."""
    if content.startswith(_OLD_EXCEL_SIGNATURE):
        raise refusal("format", Phrase("this is an old or protected Excel file; save it as XLSX or CSV"))
    if content.startswith(_ZIP_SIGNATURE):
        return _tidy(_workbook(content))
    return rows_of_text(_decoded(content))


def _tidy(rows: list[list[str]]) -> list[Row]:
    if len(rows) > MOST_ROWS or any(any(row[MOST_COLUMNS:]) for row in rows):
        message = Phrase(
            "the table has more than {rows} rows or {columns} columns", rows=MOST_ROWS, columns=MOST_COLUMNS
        )
        raise refusal("limit", message)
    cleaned = (
        Row(number, [" ".join(cell.split()) for cell in row[:MOST_COLUMNS]]) for number, row in enumerate(rows, 1)
    )
    return [row for row in cleaned if any(row.cells)]


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 10 * content[:2000].count(0) > len(content[:2000]):
        # UTF-16 with no mark: the zeros are the high bytes of digits and Latin letters.
        encoding = "utf-16-le" if content[1:2000:2].count(0) > content[0:2000:2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        if encoding == "utf-8-sig" and (text := from_windows_1251(content)):
            return text
        raise refusal("encoding", Phrase("the text is not in UTF-8, UTF-16 or Windows-1251")) from error


def _is_in_most(sign: str, lines: list[str]) -> bool:
    return len([line for line in lines if sign in line]) > len(lines) / 2


def rows_of_text(text: str) -> list[Row]:
    """The delimiter is the first of the usual ones that most lines have outside quotes, or else spaces."""
    text = re.sub("[\ufeff\u200b\x1a]", "", text)
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:100_000].splitlines() if line.strip()]
    delimiter = next((sign for sign in "\t;,|" if _is_in_most(sign, lines)), None)
    if delimiter is None:
        return _tidy([line.split() for line in text.splitlines()])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        return _tidy(list(reader))
    except csv.Error as error:
        raise Row(reader.line_num, []).refusal(
            Phrase("a quotation mark is not closed, or the cell is too long")
        ) from error


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        value = (value + datetime.timedelta(milliseconds=500)).replace(microsecond=0)
    return "" if value is None else str(value)


def _workbook(content: bytes) -> list[list[str]]:
    """The first sheet that has anything on it."""
    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MOST_UNPACKED:
            raise refusal("limit", Phrase("the file is larger than {size} MB", size=_MOST_UNPACKED // 2**20))
        with warnings.catch_warnings(action="ignore"):
            for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = []
                for row in sheet.iter_rows(values_only=True):
                    rows.append([_text(value) for value in row[: MOST_COLUMNS + 1]])
                    while rows[-1] and not rows[-1][-1]:
                        rows[-1].pop()
                    if len(rows) > MOST_ROWS:
                        break
                if any(map(any, rows)):
                    return rows
    except ProjectError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise refusal("format", Phrase("the workbook is damaged, or is not an XLSX file")) from error
    return []
