"""The DOCX's styles, page and frames."""

import io
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import parse_xml
from docx.shared import Mm, Pt, RGBColor

from reldesk.documents.frame import text_frame
from reldesk.documents.note_pages import A4, BOTTOM_MM, LEFT_MM, TOP_MM, WIDTH_MM
from reldesk.documents.raster import png_bytes
from reldesk.documents.word.markup import field, paragraph, twips
from reldesk.drawing.shapes import Page
from reldesk.i18n import current_language
from reldesk.model.project import Project

_SIDE = WD_ALIGN_PARAGRAPH
_STYLES = {
    "Normal": (14, _SIDE.JUSTIFY, 12.5, 0, 0),
    "Heading 1": (14, _SIDE.LEFT, 12.5, 18, 10),
    "Heading 2": (14, _SIDE.LEFT, 12.5, 12, 6),
    "Heading 3": (14, _SIDE.LEFT, 12.5, 8, 4),
    "Caption": (12, _SIDE.CENTER, 0, 6, 10),
    "Centred": (14, _SIDE.CENTER, 0, 6, 0),
    "Formula": (12, _SIDE.CENTER, 0, 2, 2),
    "Cell": (10, _SIDE.LEFT, 0, 1, 1),
    "Remark": (10, _SIDE.LEFT, 0, 2, 6),
    "toc 1": (14, _SIDE.LEFT, 0, 0, 0),
    "toc 2": (14, _SIDE.LEFT, 6, 0, 0),
}
"""The size in points, the alignment, the indent in mm, and the points before and after."""


def parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w', 'm', 'r', 'wp', 'a', 'pic')}>{xml}</w:body>"))


def set_styles(document: Any) -> None:
    for name, (size, side, indent_mm, before, after) in _STYLES.items():
        style = (
            document.styles[name]
            if name in document.styles
            else document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        )
        for fonts in style.element.xpath("w:rPr/w:rFonts"):
            fonts.getparent().remove(fonts)
        style.font.name, style.font.size, style.font.bold = "Times New Roman", Pt(size), name.startswith("Heading")
        style.font.color.rgb, own = RGBColor(0, 0, 0), style.paragraph_format
        own.alignment, own.first_line_indent, own.space_before, own.space_after = (
            side,
            Mm(indent_mm),
            Pt(before),
            Pt(after),
        )
        own.line_spacing = 1.15 if name == "Normal" else 1.0
        if name.startswith("toc"):
            own.tab_stops.add_tab_stop(Mm(WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "ru-RU" if current_language() == "ru" else "en-GB")
    next(document.settings.element.iter(qn("w:compat"))).addprevious(*parsed('<w:updateFields w:val="true"/>'))


def set_page(section: Any) -> None:
    section.page_width, section.page_height, section.header_distance, section.footer_distance = (
        *map(Mm, A4),
        Mm(5),
        Mm(5),
    )
    section.left_margin, section.right_margin = Mm(LEFT_MM), Mm(A4[0] - LEFT_MM - WIDTH_MM)
    section.top_margin, section.bottom_margin = Mm(TOP_MM), Mm(A4[1] - BOTTOM_MM)


def picture_xml(part: Any, png: bytes, width_mm: float, height_mm: float, number: int, *, behind: bool = False) -> str:
    """In the line, or behind the whole page. ``number`` is unique in the document."""
    size, (link, _) = f'cx="{Mm(width_mm)}" cy="{Mm(height_mm)}"', part.get_or_add_image(io.BytesIO(png))
    graphic = (
        f'<wp:docPr id="{number}" name="Picture {number}"/><a:graphic>'
        '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
        f'<pic:nvPicPr><pic:cNvPr id="0" name="{number}.png"/><pic:cNvPicPr/></pic:nvPicPr>'
        f'<pic:blipFill><a:blip r:embed="{link}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic>"
    )
    if not behind:
        return f"<w:r><w:drawing><wp:inline><wp:extent {size}/>{graphic}</wp:inline></w:drawing></w:r>"
    corner = "".join(
        f'<wp:position{way} relativeFrom="page"><wp:posOffset>0</wp:posOffset></wp:position{way}>' for way in "HV"
    )
    flags = 'behindDoc="1" simplePos="0" relativeHeight="0" locked="1" layoutInCell="0" allowOverlap="1"'
    anchor = (
        f'<wp:anchor {flags}><wp:simplePos x="0" y="0"/>{corner}<wp:extent {size}/><wp:wrapNone/>{graphic}</wp:anchor>'
    )
    return f"<w:r><w:drawing>{anchor}</w:drawing></w:r>"


def _counter(code: str, x: float, y: float, width: float) -> str:
    place = f'w:w="{twips(width)}" w:hAnchor="page" w:vAnchor="page" w:x="{twips(x)}" w:y="{twips(y)}" w:wrap="around"'
    return paragraph(field(code), "Cell", f'<w:framePr {place}/><w:jc w:val="center"/>')


def set_frame(header: Any, footer: Any, project: Project, form: int | None) -> None:
    """The frame is a picture in the header. Word itself counts the sheets."""
    header.is_linked_to_previous = footer.is_linked_to_previous = False
    png = png_bytes(Page(*A4, text_frame(form, project.title, project.title_block, "", "")), 250, transparent=True)
    counters = (
        _counter("PAGE", 170, 272.2, 15) + _counter("NUMPAGES", 185, 272.2, 20)
        if form == 2
        else _counter("PAGE", 195, 285.5, 10)
    )
    room = f'<w:spacing w:before="{twips(44)}"/>' * (form == 2)
    contents = (
        paragraph(picture_xml(header.part, png, *A4, 100_000 + (form or 0), behind=True), "Cell"),
        counters * bool(form) + paragraph("", "Cell", room),
    )
    for holder, xml in zip((header, footer), contents, strict=True):
        holder.paragraphs[0]._p.getparent()[:] = parsed(xml)
