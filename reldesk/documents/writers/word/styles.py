"""The DOCX's styles and page."""

from typing import Any, NamedTuple

from docx.oxml.ns import qn
from docx.shared import Mm

from reldesk.documents.layout.note_format import (
    A4,
    BOTTOM_MM,
    CAPTION_PT,
    FORMULA_PT,
    INDENT_MM,
    LEFT_MM,
    TEXT_PT,
    TOP_MM,
    WIDTH_MM,
)
from reldesk.documents.writers.word.markup import KEEP_NEXT, aligned, parsed, twips
from reldesk.i18n import current_language

DASHED_LIST = 900
"""The number of the list with dashes. Each numbered list has one of those that follow."""


class _Style(NamedTuple):
    """A paragraph style. Its size and the room before and after it are in points."""

    name: str
    size: float = TEXT_PT
    side: str = "left"
    indent_mm: float = 0.0
    before: float = 0.0
    after: float = 0.0
    left_mm: float = 0.0
    flow: str = ""
    letters: str = ""
    level: int | None = None
    font: str = "Times New Roman"


_KEPT = f"{KEEP_NEXT}<w:keepLines/>"
_NEW_PAGE = f"{_KEPT}<w:pageBreakBefore/>"
_DOTS = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{twips(WIDTH_MM)}"/></w:tabs>'
_BAR = '<w:pBdr><w:left w:val="single" w:sz="12" w:space="8" w:color="000000"/></w:pBdr>'
_SHADED = '<w:shd w:val="clear" w:color="auto" w:fill="F2F2F2"/>'
_STYLES = {
    "Normal": _Style("Normal", side="both", indent_mm=INDENT_MM, flow="<w:widowControl/>"),
    "BodyText": _Style("Body Text", side="both", indent_mm=INDENT_MM),
    "Heading1": _Style("heading 1", indent_mm=INDENT_MM, after=8, flow=_NEW_PAGE, letters="<w:b/>", level=0),
    "Heading2": _Style("heading 2", indent_mm=INDENT_MM, before=11, after=6, flow=_KEPT, letters="<w:b/>", level=1),
    "Heading3": _Style("heading 3", indent_mm=INDENT_MM, before=8, after=6, flow=_KEPT, letters="<w:b/>", level=2),
    "FrontHeading": _Style("Front Heading", side="center", after=8, flow=_NEW_PAGE, letters="<w:b/>"),
    "Title": _Style("Title", 18, "center", letters="<w:b/>"),
    "TitlePage": _Style("Title Page", side="center"),
    "Caption": _Style("caption", CAPTION_PT, "center", before=4, after=8, flow="<w:keepLines/>"),
    "TableCaption": _Style("Table Caption", CAPTION_PT, before=8, after=2, flow=_KEPT),
    "Figure": _Style("Figure", side="center", before=8, flow=KEEP_NEXT),
    "Formula": _Style("Formula", FORMULA_PT, "center", before=2, after=2),
    "Where": _Style("Where", indent_mm=-INDENT_MM, left_mm=INDENT_MM),
    "ListParagraph": _Style("List Paragraph", side="both", indent_mm=INDENT_MM),
    "Hint": _Style("Hint", CAPTION_PT, after=6, left_mm=INDENT_MM, flow=_BAR + _SHADED, letters="<w:i/>"),
    "TableText": _Style("Table Text", 10.5, "center", before=1.5, after=1.5),
    "SmallTableText": _Style("Small Table Text", 9, "center", before=1.5, after=1.5),
    "TableNote": _Style("Table Note", 10.5, before=3, after=6),
    "TitleBlock": _Style("Title Block", 9, "center", font="Arial"),
    "Anchor": _Style("Anchor", 1),
    "TOC1": _Style("toc 1", flow=_DOTS),
    "TOC2": _Style("toc 2", left_mm=5, flow=_DOTS),
}


def _style_xml(key: str, style: _Style) -> str:
    first_line = "hanging" if style.indent_mm < 0 else "firstLine"
    head = f'<w:name w:val="{style.name}"/>'
    if key != "Normal":
        head += '<w:basedOn w:val="Normal"/>'
    if "Heading" in key:
        head += '<w:next w:val="BodyText"/>'
    layout = (
        f'{style.flow}<w:spacing w:before="{round(20 * style.before)}" w:after="{round(20 * style.after)}"'
        ' w:line="240" w:lineRule="auto"/>'
        f'<w:ind w:left="{twips(style.left_mm)}" w:{first_line}="{twips(abs(style.indent_mm))}"/>{aligned(style.side)}'
    )
    if style.level is not None:
        layout += f'<w:outlineLvl w:val="{style.level}"/>'
    fonts = " ".join(f'w:{script}="{style.font}"' for script in ("ascii", "hAnsi", "cs", "eastAsia"))
    letters = f'<w:rFonts {fonts}/>{style.letters}<w:sz w:val="{round(2 * style.size)}"/>'
    default = ' w:default="1"' if key == "Normal" else ""
    return (
        f'<w:style w:type="paragraph"{default} w:styleId="{key}">{head}<w:qFormat/>'
        f"<w:pPr>{layout}</w:pPr><w:rPr>{letters}</w:rPr></w:style>"
    )


def set_styles(document: Any) -> None:
    """Of the library's template, only the defaults and the ruled table stay."""
    styles = document.styles.element
    for style in styles.findall(qn("w:style")):
        if style.get(qn("w:styleId")) not in ("DefaultParagraphFont", "TableNormal", "NoList", "TableGrid"):
            styles.remove(style)
    styles.extend(parsed("".join(_style_xml(key, style) for key, style in _STYLES.items())))
    for language in styles.iter(qn("w:lang")):
        language.set(qn("w:val"), "ru-RU" if current_language() == "ru" else "en-GB")

    compatibility = next(document.settings.element.iter(qn("w:compat")))
    compatibility.addprevious(*parsed('<w:updateFields w:val="true"/>'))
    compatibility[:] = parsed(
        '<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
    )


def set_lists(document: Any, last: int) -> None:
    """The list with dashes, and the numbered ones up to the ``last``, which each count from 1."""
    kinds = []
    lists = []
    for number in range(DASHED_LIST, last + 1):
        form, marker = ("bullet", "–") if number == DASHED_LIST else ("decimal", "%1)")
        kinds.append(
            f'<w:abstractNum w:abstractNumId="{number}"><w:lvl w:ilvl="0"><w:start w:val="1"/>'
            f'<w:numFmt w:val="{form}"/><w:suff w:val="space"/><w:lvlText w:val="{marker}"/>'
            f'<w:pPr><w:ind w:left="0" w:firstLine="{twips(INDENT_MM)}"/></w:pPr></w:lvl></w:abstractNum>'
        )
        lists.append(f'<w:num w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>')
    document.part.numbering_part.element[:] = parsed("".join(kinds + lists))


def set_page(section: Any) -> None:
    section.page_width = Mm(A4[0])
    section.page_height = Mm(A4[1])
    section.header_distance = Mm(5)
    section.footer_distance = Mm(4.4)  # the paragraph that must follow the title block takes the rest
    section.left_margin = Mm(LEFT_MM)
    section.right_margin = Mm(A4[0] - LEFT_MM - WIDTH_MM)
    section.top_margin = Mm(TOP_MM)
    section.bottom_margin = Mm(A4[1] - BOTTOM_MM)
