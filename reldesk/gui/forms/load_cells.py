"""A workbook's cells as its own program would show them in the user's language."""

import re
from collections.abc import Sequence
from typing import Any

from reldesk.exchange.cells import Row
from reldesk.i18n import with_decimal_mark

_FRACTION = re.compile(r"-?(0|[1-9]\d*)\.\d*[1-9](e[-+]\d+)?")
"""As the reader of workbooks writes one: with no spare zeros."""


class _WorkbookRows(Sequence[Row]):
    """There may be a million rows, so each is rewritten only when it is asked for."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return _WorkbookRows(self._rows[place])
        row = self._rows[place]
        cells = [with_decimal_mark(cell) if _FRACTION.fullmatch(cell) else cell for cell in row.cells]
        return Row(row.number, cells)


def shown_rows(rows: Sequence[Row], sheet_name: str) -> Sequence[Row]:
    """A text, whose one sheet has no name, is shown as it was written."""
    return _WorkbookRows(rows) if sheet_name else rows
