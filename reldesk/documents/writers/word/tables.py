"""A table as Word's XML, with a head that repeats on every page."""

from collections.abc import Callable
from itertools import groupby

from reldesk.documents.layout.note_tables import FittedTable
from reldesk.documents.writers.word.markup import KEEP_NEXT, aligned, cell, grid, paragraph, twips

CONTINUATION_MM = 5.5
_TURNED_MM = 34.0
_PADDING_MM = 1.0
_HEAD = "<w:cantSplit/><w:tblHeader/>"


def _row(cells: str, looks: str) -> str:
    return f"<w:tr><w:trPr>{looks}</w:trPr>{cells}</w:tr>"


def _continuation(runs: str, widths: list[float]) -> str:
    """A row without rules above the head, which repeats with it."""
    unruled = "".join(f'<w:{side} w:val="nil"/>' for side in ("top", "left", "right"))
    looks = f'<w:gridSpan w:val="{len(widths)}"/><w:tcBorders>{unruled}</w:tcBorders>'
    text = paragraph(runs, "TableCaption", '<w:spacing w:before="0" w:after="0"/>')
    height = f'<w:trHeight w:val="{twips(CONTINUATION_MM)}" w:hRule="exact"/>'
    return _row(cell(text, sum(widths), looks, "top"), _HEAD + height)


def table_xml(fitted: FittedTable, runs: Callable[[str], str], continuation: str) -> str:
    """A table with no ``continuation``, the runs that stand over its later pages, is kept on one page."""
    table = fitted.table
    widths = [width * fitted.scale for width in fitted.widths]
    style = "TableText" if fitted.scale == 1 else "SmallTableText"

    def head_cell(text: str, width: float, further: str = "", *, is_turned: bool = False) -> str:
        direction = '<w:textDirection w:val="btLr"/>' if is_turned else ""
        return cell(paragraph(runs(text), style, KEEP_NEXT), width, further + direction)

    is_deep = any(column.group for column in table.columns)
    upper = ""
    lower = ""
    for group, pairs in groupby(zip(table.columns, widths, strict=True), lambda pair: pair[0].group):
        members = list(pairs)
        if group:
            upper += head_cell(group, sum(width for _, width in members), f'<w:gridSpan w:val="{len(members)}"/>')
        for column, width in members:
            is_turned = fitted.turns_head and not column.is_text
            if is_deep and not group:
                upper += head_cell(column.title, width, '<w:vMerge w:val="restart"/>', is_turned=is_turned)
                lower += head_cell("", width, "<w:vMerge/>")
            else:
                lower += head_cell(column.title, width, is_turned=is_turned)

    rows = [_continuation(continuation, widths)] if continuation else []
    if is_deep:
        rows.append(_row(upper, _HEAD))
    rows.append(_row(lower, _HEAD + (f'<w:trHeight w:val="{twips(_TURNED_MM)}"/>' if fitted.turns_head else "")))
    for place, texts in enumerate(table.texts(), 1):
        stays = bool(table.notes) if place == len(table.rows) else place == 1 or not continuation
        cells = []
        for text, column, width in zip(texts, table.columns, widths, strict=True):
            looks = (KEEP_NEXT if stays else "") + (aligned("left") if column.is_text else "")
            cells.append(cell(paragraph(runs(text), style, looks), width))
        rows.append(_row("".join(cells), "<w:cantSplit/>"))
    return grid("".join(rows), widths, "TableGrid", _PADDING_MM)
