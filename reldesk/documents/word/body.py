"""Writes the note's items, with headings in place for the parts that the author writes."""

import io
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import docx

from reldesk.documents.captions import captioned_parts
from reldesk.documents.frame import LATER_FORM
from reldesk.documents.inks import in_black_and_white
from reldesk.documents.note import title_lines
from reldesk.documents.note_pages import LEAST_SCALE, WIDTH_MM
from reldesk.documents.raster import png_bytes
from reldesk.documents.report import PAGE_ROOM, Drawing, Heading
from reldesk.documents.ruled import column_parts
from reldesk.documents.sections import Numbered
from reldesk.documents.tables import Table
from reldesk.documents.word.equations import equation_xml
from reldesk.documents.word.markup import cell, field, grid, paragraph, table_xml, text_runs, twips
from reldesk.documents.word.setup import parsed, picture_xml, set_frame, set_page, set_styles
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import SERIF
from reldesk.drawing.shapes import page_around
from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.progress import Progress
from reldesk.richtext import printable

_NUMBER_MM = 14.0
_NEW_PAGE = "<w:pageBreakBefore/>"


def _title_page(project: Project) -> Iterator[str]:
    head, middle, signatures, foot = title_lines(project)
    for texts, before_mm, side in (
        (head, 0, "center"),
        (middle, 70, "center"),
        (signatures, 50, "right"),
        ([foot], 30, "center"),
    ):
        for place, text in enumerate(texts):
            yield paragraph(
                text_runs(text),
                "Centred",
                f'<w:spacing w:before="{twips(3 if place else before_mm)}"/><w:jc w:val="{side}"/>',
            )


def _authors_parts(*titles: str) -> list[Numbered]:
    return [
        Numbered("", item) for title in titles for item in (Heading(title, 1), tr("[To be written by the author.]"))
    ]


def _contents(items: Sequence[Numbered]) -> Iterator[str]:
    """Of references to pages, which LibreOffice fills in by itself; a table of contents it would leave blank."""
    listed = [(place, one) for place, one in enumerate(items) if isinstance(one.item, Heading) and one.item.level < 3]
    yield paragraph(text_runs(tr("Contents")), "Centred", _NEW_PAGE)
    for place, (number, heading) in listed:
        assert isinstance(heading, Heading)
        entry = (
            text_runs(f"{number} {heading.text}".strip()) + "<w:r><w:tab/></w:r>" + field(f"PAGEREF _Toc{place} \\h")
        )
        yield paragraph(entry, f"toc{heading.level}")


def _formula(number: str, var: Var, mark: str) -> str:
    lines = "".join(paragraph(line, "Formula") for line in equation_xml(var, WIDTH_MM - _NUMBER_MM - 8, mark))
    label = cell(paragraph(text_runs(f"({number})"), "Formula", '<w:jc w:val="right"/>'), _NUMBER_MM, align="bottom")
    return grid(
        f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{cell(lines, WIDTH_MM - _NUMBER_MM)}{label}</w:tr>",
        (WIDTH_MM - _NUMBER_MM, _NUMBER_MM),
    )


def _table(number: str, table: Table) -> Iterator[str]:
    for place, (own, widths) in enumerate(column_parts(table, WIDTH_MM, SERIF)):
        caption = (
            tr("Table {number}, continued", number=number)
            if place
            else tr("Table {number} — {title}", number=number, title=table.title)
        )
        yield paragraph(text_runs(caption), "Caption", '<w:keepNext/><w:spacing w:after="60"/><w:jc w:val="left"/>')
        yield table_xml(own, [width * WIDTH_MM / sum(widths) for width in widths])
        yield from (paragraph(text_runs(note), "Remark") for note in own.notes or [""])


class _Writer:
    def __init__(self, document: Any, project: Project) -> None:
        self._part, self._is_coloured, self._pictures = document.part, project.sheets.colour, count(1)

    def _figure(self, number: str, item: Figure | Drawing) -> Iterator[str]:
        for shapes, caption in captioned_parts(item, number, PAGE_ROOM, LEAST_SCALE):
            page = page_around(shapes if self._is_coloured else in_black_and_white(shapes), 1)
            picture = picture_xml(self._part, png_bytes(page, 220), page.width, page.height, next(self._pictures))
            yield paragraph(picture, "Centred", "<w:keepNext/>") + paragraph(text_runs(caption), "Caption")

    def items(self, items: Sequence[Numbered], progress: Progress) -> Iterator[str]:
        for place, (number, item) in enumerate(items):
            progress(place / len(items))
            if isinstance(item, Heading):
                text = text_runs(f"{number} {item.text}".strip())
                marked = f'<w:bookmarkStart w:id="{place}" w:name="_Toc{place}"/>{text}<w:bookmarkEnd w:id="{place}"/>'
                yield paragraph(marked, f"Heading{item.level}", _NEW_PAGE * (not place or number == "1"))
            elif isinstance(item, Var):
                yield _formula(number, item, ";" if isinstance(items[place + 1].item, Var) else ".")
            elif isinstance(item, Table):
                yield from _table(number, item)
            elif isinstance(item, str):
                yield paragraph(text_runs(item), "", "<w:keepNext/>" * item.endswith(":"))
            else:
                yield from self._figure(number, item)


def docx_bytes(project: Project, items: Sequence[Numbered], progress: Progress) -> bytes:
    document: Any = docx.Document()
    own = document.core_properties
    own.title, own.author, own.comments = (
        printable(project.title)[:255],
        printable(project.title_block.author)[:255],
        "",
    )
    set_styles(document)
    set_page(document.sections[0])

    def add(pieces: Iterator[str]) -> None:
        for element in parsed("".join(pieces)):
            document.element.body[-1].addprevious(element)

    add(_title_page(project))
    document.add_section().different_first_page_header_footer = True
    title, text = document.sections
    set_frame(title.header, title.footer, project, None)
    set_frame(text.first_page_header, text.first_page_footer, project, 2)
    set_frame(text.header, text.footer, project, LATER_FORM)
    for heading in (tr("Annotation"), tr("Assignment")):
        add(
            iter((paragraph(text_runs(heading), "Centred"), paragraph(text_runs(tr("[To be written by the author.]")))))
        )
    items = [*_authors_parts(tr("Introduction"), tr("Theory")), *items]
    add(_contents(items))
    add(_Writer(document, project).items(items, progress))
    document.save(stream := io.BytesIO())
    return stream.getvalue()
