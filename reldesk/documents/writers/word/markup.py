"""Word's XML for text, fields and tables."""

import re
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml

from reldesk.i18n import SUPERSCRIPTS
from reldesk.richtext import ITALICS, SUBSCRIPT_END, SUBSCRIPT_START, TO_LATIN, printable

LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789−")
KEEP_NEXT = "<w:keepNext/>"
TAB = "<w:r><w:tab/></w:r>"
FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
_SCRIPTS = re.compile(f"([{SUPERSCRIPTS}]+)|{SUBSCRIPT_START}([^{SUBSCRIPT_END}]*){SUBSCRIPT_END}")
_SCRIPT_LOOKS = ("", '<w:vertAlign w:val="superscript"/>', '<w:vertAlign w:val="subscript"/>')
_ITALIC = re.compile(f"([{ITALICS}]+)")
_NO_BREAK = "\N{NO-BREAK SPACE}"


def parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w', 'm', 'r', 'wp', 'a', 'pic')}>{xml}</w:body>"))


def twips(mm: float) -> int:
    return round(mm * 1440 / 25.4)


def literal(text: str) -> str:
    return escape(_NO_BREAK.join(printable(piece) for piece in text.split(_NO_BREAK)))


def slanted_pieces(text: str) -> list[tuple[str, bool]]:
    """Each in ordinary letters, and whether it is italic."""
    pieces = enumerate(_ITALIC.split(text))
    return [(piece.translate(TO_LATIN), place % 2 == 1) for place, piece in pieces if piece]


def text_runs(text: str, looks: str = "") -> str:
    runs = []
    for place, piece in enumerate(_SCRIPTS.split(text)):
        for words, is_italic in slanted_pieces((piece or "").translate(LOWERED)):
            properties = ("<w:i/>" if is_italic else "") + looks + _SCRIPT_LOOKS[place % 3]
            lines = "<w:br/>".join(f'<w:t xml:space="preserve">{literal(row)}</w:t>' for row in words.split("\n"))
            runs.append(f"<w:r><w:rPr>{properties}</w:rPr>{lines}</w:r>")
    return "".join(runs)


def paragraph(content: str, style: str, further: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{further}</w:pPr>{content}</w:p>'


def aligned(side: str) -> str:
    return f'<w:jc w:val="{side}"/>'


def field_start(code: str, looks: str = "") -> str:
    contents = (
        '<w:fldChar w:fldCharType="begin"/>',
        f'<w:instrText xml:space="preserve"> {escape(code)} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )
    return "".join(f"<w:r><w:rPr>{looks}</w:rPr>{content}</w:r>" for content in contents)


def field(code: str, shown: str, looks: str = "") -> str:
    """``shown`` stands until Word updates the field."""
    return field_start(code, looks) + text_runs(shown, looks) + FIELD_END


def cell(content: str, width_mm: float, further: str = "", align: str = "center") -> str:
    looks = f'<w:tcW w:w="{twips(width_mm)}" w:type="dxa"/>{further}<w:vAlign w:val="{align}"/>'
    return f"<w:tc><w:tcPr>{looks}</w:tcPr>{content}</w:tc>"


def grid(rows: str, widths_mm: Sequence[float], style: str = "", padding_mm: float = 0.0) -> str:
    named = f'<w:tblStyle w:val="{style}"/>' if style else ""
    margins = "".join(f'<w:{side} w:w="{twips(padding_mm)}" w:type="dxa"/>' for side in ("left", "right"))
    looks = f'{named}<w:tblW w:w="{twips(sum(widths_mm))}" w:type="dxa"/>{aligned("center")}'
    looks += f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
    columns = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths_mm)
    return f"<w:tbl><w:tblPr>{looks}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
