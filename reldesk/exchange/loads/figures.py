"""The figures of one column."""

import re
from collections.abc import Sequence

from reldesk.exchange.cells import Formula, Row, unsaved_formula
from reldesk.exchange.loads.headings import unit_in
from reldesk.exchange.loads.roles import Unit
from reldesk.i18n import Phrase, parsed_number

_LARGEST = 1e15
_NO_READING = re.compile(r"[-–—?xх]*|н/?д|нет(?: данных)?|n/?a|#n/a|#н/д|null|none", re.I)
_WITH_UNIT = re.compile(r"([-+−]?[\d.,' ]*\d) ?([^\d\s.,].{0,11})")
_GROUPED = {
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"),
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"),
}
"""By the mark between thousands."""


def is_missing(cell: str) -> bool:
    return not cell[:1].isdigit() and bool(_NO_READING.fullmatch(cell))


def split_unit(cell: str) -> tuple[str, Unit | None]:
    """“45 %” is the figure 45 and its unit."""
    if not cell[-1:].isdigit() and (found := _WITH_UNIT.fullmatch(cell)) and (unit := unit_in(f", {found[2]}")):
        return found[1], unit
    return cell, None


def is_figure(cell: str) -> bool:
    text = split_unit(cell)[0]
    return isinstance(cell, Formula) or bool(re.fullmatch(r"[-+−]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?", text))


def may_be_thousands(rows: Sequence[Row], column: int) -> bool:
    """Whether every figure is like 18,000, which is eighteen or eighteen thousand."""
    cells = [cell for row in rows if (cell := row.cell(column)) != "0"]
    return bool(cells) and any(all(map(pattern.fullmatch, cells)) for pattern in _GROUPED.values())


def _thousands_mark(texts: Sequence[str]) -> str | None:
    """The comma or the point, if the column shows that it parts thousands."""
    for mark, pattern in _GROUPED.items():
        marked = [text for text in texts if mark in text]
        if not marked or not all(map(pattern.fullmatch, marked)):
            continue
        has_two_marks = any(text.count(",") + text.count(".") > 1 for text in marked)
        # Among 950 and 980, 1,020 is no small fraction.
        bare = [text.lstrip("+-−") for text in texts if mark not in text and text.strip("0")]
        hundreds = [text for text in bare if re.fullmatch(r"\d{3}(?:[.,]\d+)?", text)]
        has_hundreds = 2 * len(hundreds) > len(bare)
        if has_two_marks or (has_hundreds and any(re.match(r"\D?\d[.,]", text) for text in marked)):
            return mark
    return None


def figures(rows: Sequence[Row], column: int) -> list[float | None]:
    """``None`` where there is no reading. A unit in the cells must be the same in all."""
    cells = [row.cell(column) for row in rows]
    parts = [("", None) if is_missing(cell) else split_unit(cell) for cell in cells]
    first_unit = next((unit for text, unit in parts if text), None)
    mark = _thousands_mark([text for text, _ in parts if text]) or "'"

    found: list[float | None] = []
    for row, cell, (text, unit) in zip(rows, cells, parts, strict=True):
        if isinstance(cell, Formula):
            raise row.refusal(unsaved_formula(cell), column)
        if not text:
            found.append(None)
            continue
        try:
            value = parsed_number(text.replace(mark, "").replace("’", ""))
        except ValueError as error:
            raise row.refusal(error.args[0], column) from error
        if unit != first_unit:
            raise row.refusal(Phrase("“{text}” is not in the unit of the first row", text=cell[:40]), column)
        if abs(value) > _LARGEST:
            raise row.refusal(Phrase("must be a finite number"), column)
        found.append(value)
    return found
