"""Reads the visible sheets of XLSX, XLS and ODS files."""

import datetime
import io
import zipfile
from collections.abc import Iterable

from reldesk.exchange.cells import Sheet, check_size, numbered, plain
from reldesk.exchange.workbook_marks import Marks, Span, ods_marks, percent_text, xlsx_marks
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.storage import MOST_BYTES

OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
ZIP_SIGNATURE = b"PK\x03\x04"
_MOST_UNPACKED = 8 * MOST_BYTES
_HALF_SECOND = datetime.timedelta(milliseconds=500)


def workbook_sheets(content: bytes) -> list[Sheet]:
    try:
        return _sheets(content)
    except (ProjectError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        message = Phrase("the workbook is damaged, is protected by a password, or is not an XLSX, XLS or ODS file")
        raise refusal("format", message) from error


def _marks(content: bytes) -> dict[str, Marks]:
    if not content.startswith(ZIP_SIGNATURE):
        return {}
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
        raise refusal("limit", Phrase("the file is larger than {size} MB", size=_MOST_UNPACKED // 2**20))
    return ods_marks(archive) if "content.xml" in archive.namelist() else xlsx_marks(archive)


def _sheets(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    # The marks come first: finding them checks the sizes, and calamine takes memory for a sheet's whole rectangle.
    marks = _marks(content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    sheets = []
    for about in workbook.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible or about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None and about.name not in marks:
            continue
        last_row, last_column = sheet.end or (0, 0)
        check_size(last_row + 1, last_column + 1)

        grid = [list(map(_text, values)) for values in sheet.to_python(skip_empty_area=False)]
        sheet_marks = marks.get(about.name, Marks())
        _mark(grid, sheet_marks)
        _spread(grid, sheet.merged_cell_ranges or sheet_marks.merged)
        sheets.append(Sheet(about.name, numbered(grid)))
    return sheets


def _text(value: object) -> str:
    if isinstance(value, str):
        return plain(value)
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return str((value + _HALF_SECOND).replace(microsecond=0))
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return _text(value).zfill(len("00:00:00"))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _mark(grid: list[list[str]], marks: Marks) -> None:
    for (row, column), text in marks.texts.items():
        grid.extend([] for _ in range(row + 1 - len(grid)))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = text
    for row, column in marks.percents:
        if row < len(grid) and column < len(grid[row]):
            grid[row][column] = percent_text(grid[row][column])


def _spread(grid: list[list[str]], merged: Iterable[Span]) -> None:
    """Gives each cell of a merged range the range's text."""
    # Ranges do not overlap in a sound file, so together they are no larger than the sheet.
    room = sum(map(len, grid))
    for (top, left), (bottom, right) in merged:
        if top >= len(grid) or left >= len(grid[top]):
            continue
        text = grid[top][left]
        for cells in grid[top : bottom + 1]:
            width = len(cells[left : right + 1])
            cells[left : right + 1] = [text] * width
            room -= width
        if room < 0:
            raise ValueError("merged ranges overlap")
