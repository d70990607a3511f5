"""Word's XML for text, fields and tables."""

import re
from collections.abc import Sequence
from itertools import groupby
from xml.sax.saxutils import escape

from reldesk.documents.tables import Table
from reldesk.i18n import SUPERSCRIPTS
from reldesk.richtext import SUBSCRIPT_END, SUBSCRIPT_START, printable

_SCRIPTS = re.compile(f"([{SUPERSCRIPTS}]+)|{SUBSCRIPT_START}([^{SUBSCRIPT_END}]*){SUBSCRIPT_END}")
LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789−")


def twips(mm: float) -> int:
    return round(mm * 1440 / 25.4)


def literal(text: str) -> str:
    return escape(printable(text))


def text_runs(text: str) -> str:
    runs = []
    for place, piece in enumerate(_SCRIPTS.split(text)):
        if piece:
            script = f'<w:rPr><w:vertAlign w:val="{("superscript", "subscript")[place % 3 - 1]}"/></w:rPr>' * bool(
                place % 3
            )
            runs.append(f'<w:r>{script}<w:t xml:space="preserve">{literal(piece.translate(LOWERED))}</w:t></w:r>')
    return "".join(runs)


def paragraph(content: str, style: str = "", further: str = "") -> str:
    named = f'<w:pStyle w:val="{style}"/>' * bool(style)
    return f"<w:p><w:pPr>{named}{further}</w:pPr>{content}</w:p>"


def field(code: str) -> str:
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f'{begin}<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>{separate}{text_runs("–")}{end}'


def cell(content: str, width_mm: float, further: str = "", align: str = "center") -> str:
    looks = f'<w:tcW w:w="{twips(width_mm)}" w:type="dxa"/>{further}<w:vAlign w:val="{align}"/>'
    return f"<w:tc><w:tcPr>{looks}</w:tcPr>{content}</w:tc>"


def grid(rows: str, widths_mm: Sequence[float], style: str = "") -> str:
    named = f'<w:tblStyle w:val="{style}"/>' * bool(style)
    margins = "".join(f'<w:{side} w:w="{twips(1.2)}" w:type="dxa"/>' for side in ("left", "right"))
    looks = f'{named}<w:tblW w:w="{twips(sum(widths_mm))}" w:type="dxa"/><w:jc w:val="center"/>'
    looks += f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
    columns = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths_mm)
    return f"<w:tbl><w:tblPr>{looks}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"


def table_xml(table: Table, widths_mm: Sequence[float]) -> str:
    def text_cell(text: str, width_mm: float, further: str = "", side: str = "center", keeps: bool = True) -> str:
        return cell(
            paragraph(text_runs(text), "Cell", "<w:keepNext/>" * keeps + f'<w:jc w:val="{side}"/>'), width_mm, further
        )

    is_deep, upper, lower = any(column.group for column in table.columns), "", ""
    for group, pairs in groupby(zip(table.columns, widths_mm, strict=True), lambda pair: pair[0].group):
        own = list(pairs)
        if group:
            upper += text_cell(group, sum(width for _, width in own), f'<w:gridSpan w:val="{len(own)}"/>')
            lower += "".join(text_cell(column.title, width) for column, width in own)
        else:
            upper += "".join(
                text_cell(column.title, width, '<w:vMerge w:val="restart"/>' * is_deep) for column, width in own
            )
            lower += "".join(text_cell("", width, "<w:vMerge/>") for _, width in own)
    rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{row}</w:tr>" for row in (upper, lower)[: 1 + is_deep]]
    for texts in table.texts():
        sides = ("left" if column.is_text else "center" for column in table.columns)
        cells = (
            text_cell(text, width, "", side, False) for text, width, side in zip(texts, widths_mm, sides, strict=True)
        )
        rows.append(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>")
    return grid("".join(rows), widths_mm, "TableGrid")
