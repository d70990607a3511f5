"""Writes the note as DOCX, in the order in which its PDF is set."""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import Any

import docx

from reldesk.documents.content.note import title_lines
from reldesk.documents.content.note_items import Brief, Entry, Formula, Listing, Note, Part, PartKind
from reldesk.documents.content.report import Heading
from reldesk.documents.layout.frame import LATER_FORM
from reldesk.documents.layout.inks import in_black_and_white
from reldesk.documents.layout.note_figures import Picture
from reldesk.documents.layout.note_flow import OWN_NUMBER, Block, Listed
from reldesk.documents.layout.note_format import (
    FRONT_KINDS,
    LEFT_MM,
    NUMBER_MM,
    WIDTH_MM,
    hint,
    part_heading,
    printed,
    where_lines,
)
from reldesk.documents.layout.note_pages import SetNote, set_note
from reldesk.documents.layout.note_tables import FittedTable
from reldesk.documents.writers.raster import png_bytes
from reldesk.documents.writers.word.drawings import WHITE, box_xml, picture_xml
from reldesk.documents.writers.word.equations import equation_xml
from reldesk.documents.writers.word.frames import set_frame
from reldesk.documents.writers.word.markup import (
    FIELD_END,
    KEEP_NEXT,
    TAB,
    aligned,
    cell,
    field,
    field_start,
    grid,
    paragraph,
    parsed,
    text_runs,
    twips,
)
from reldesk.documents.writers.word.references import References
from reldesk.documents.writers.word.styles import DASHED_LIST, set_lists, set_page, set_styles
from reldesk.documents.writers.word.tables import CONTINUATION_MM, table_xml
from reldesk.drawing.shapes import Box, page_around
from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.progress import Progress
from reldesk.progress import part as share_of
from reldesk.richtext import printable

_DPI = 220
_LONG_TABLE_MM = 75.0
"""A longer table may run on to the next page."""


def _title_page(project: Project) -> Iterator[str]:
    head, middle, signatures, foot = title_lines(project)
    for texts, before_mm, side in (
        (head, 0, "center"),
        (middle, 70, "center"),
        (signatures, 55, "right"),
        ([foot], 30, "center"),
    ):
        for place, text in enumerate(texts):
            looks = f'<w:spacing w:before="{twips(3 if place else before_mm)}"/>{aligned(side)}'
            yield paragraph(text_runs(text), "Title" if text == project.title else "TitlePage", looks)


def _contents(lines: list[Listed]) -> Iterator[str]:
    """It is filled in with the PDF's pages, until Word updates it."""
    yield paragraph(text_runs(tr("Contents")), "FrontHeading")
    for place, (text, level, page) in enumerate(lines, 1):
        name = f"_Toc{place:06}"
        runs = text_runs(text) + TAB + field(f"PAGEREF {name} \\h", str(page))
        runs = f'<w:hyperlink w:anchor="{name}">{runs}</w:hyperlink>'
        if place == 1:
            runs = field_start('TOC \\o "1-2" \\h \\z') + runs
        if place == len(lines):
            runs += FIELD_END
        yield paragraph(runs, f"TOC{level}")


class PartWriter:
    """Turns the blocks of each part into Word's paragraphs and tables."""

    def __init__(self, document: Any, project: Project, note: Note) -> None:
        self.drawings = count(1)
        self.last_list = DASHED_LIST
        self._package = document.part
        self._is_coloured = project.sheets.colour
        self._printed = partial(printed, note)
        self._references = References(note)
        self._listed = count(1)

    def part(self, part: Part, blocks: list[Block], progress: Progress) -> Iterator[str]:
        is_listed = part.kind not in FRONT_KINDS
        number = self._references.target(text_runs(part.number), part.key)
        runs = self._with_number(part_heading(part, OWN_NUMBER if part.number else ""), number)
        looks = "" if part.kind == PartKind.SECTION else f'<w:ind w:firstLine="0"/>{aligned("center")}'
        yield paragraph(self._in_contents(runs), "Heading1", looks) if is_listed else paragraph(runs, "FrontHeading")
        for place, block in enumerate(blocks):
            progress(place / len(blocks))
            following = blocks[place + 1].entry.item if place + 1 < len(blocks) else None
            yield from self._block(block, is_listed, isinstance(following, Var | Formula))

    def _block(self, block: Block, is_listed: bool, is_before_formula: bool) -> Iterator[str]:
        entry = block.entry
        item = entry.item
        if isinstance(block.fitted, Picture):
            yield from self._figure(entry, block.fitted)
        elif isinstance(block.fitted, FittedTable):
            yield from self._table(entry, block.fitted)
        elif isinstance(item, Heading):
            yield self._heading(entry, item, is_listed)
        elif isinstance(item, Formula):
            yield from self._formula(entry, item, block.mark)
        elif isinstance(item, Var):
            lines = equation_xml(item, WIDTH_MM, block.mark)
            for place, line in enumerate(lines, 1):
                yield paragraph(line, "Formula", KEEP_NEXT if place < len(lines) else "")
        elif isinstance(item, Brief):
            yield paragraph(self._references.runs(hint(item)), "Hint")
            yield paragraph("", "BodyText")
        elif isinstance(item, Listing):
            yield from self._listing(item)
        elif isinstance(item, str):
            leads_in = is_before_formula or item.endswith(":")
            yield paragraph(self._references.runs(item), "BodyText", KEEP_NEXT if leads_in else "")

    def _with_number(self, text: str, number: str) -> str:
        return number.join(self._references.runs(piece) for piece in text.split(OWN_NUMBER))

    def _in_contents(self, runs: str) -> str:
        return self._references.bookmarked(runs, f"_Toc{next(self._listed):06}")

    def _heading(self, entry: Entry, heading: Heading, is_listed: bool) -> str:
        runs = self._references.runs(heading.text)
        if entry.number:
            runs = self._references.target(text_runs(entry.number), entry.key) + text_runs(" ") + runs
        if not is_listed:
            return paragraph(runs, "Heading3")
        return paragraph(self._in_contents(runs) if heading.level < 3 else runs, f"Heading{min(3, heading.level)}")

    def _listing(self, listing: Listing) -> Iterator[str]:
        if listing.is_numbered:
            self.last_list += 1
        number = self.last_list if listing.is_numbered else DASHED_LIST
        for text in listing.entries:
            looks = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{number}"/></w:numPr>'
            yield paragraph(self._references.runs(text), "ListParagraph", looks)

    def _formula(self, entry: Entry, formula: Formula, mark: str) -> Iterator[str]:
        """A row without rules: the formula is in the middle, and its number is level with its last line."""
        widths = (NUMBER_MM, WIDTH_MM - 2 * NUMBER_MM, NUMBER_MM)
        keep = KEEP_NEXT if formula.where else ""
        lines = equation_xml(formula.quantity, widths[1], mark, in_letters=True)
        number = text_runs("(") + self._references.counted(tr("Formula"), entry) + text_runs(")")
        cells = (
            cell(paragraph("", "Formula", keep), NUMBER_MM),
            cell("".join(paragraph(line, "Formula", keep) for line in lines), widths[1]),
            cell(
                paragraph(number, "Formula", keep + aligned("right")),
                NUMBER_MM,
                align="bottom" if lines[1:] else "center",
            ),
        )
        yield grid(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>", widths)
        for place, text in enumerate(where_lines(formula)):
            yield paragraph(text_runs("" if place else tr("where")) + TAB + self._references.runs(text), "Where")

    def _number(self, sequence: str, entry: Entry, is_first: bool) -> str:
        if is_first:
            return self._references.counted(sequence, entry)
        return self._references.repeated(entry.number, entry.key)

    def _figure(self, entry: Entry, picture: Picture) -> Iterator[str]:
        page = page_around(picture.shapes if self._is_coloured else in_black_and_white(picture.shapes), 0.5)
        scale = min(1.0, WIDTH_MM / page.width)
        png = png_bytes(page, _DPI)
        yield paragraph(
            picture_xml(self._package, png, page.width * scale, page.height * scale, next(self.drawings)), "Figure"
        )
        number = self._number(tr("Figure"), entry, picture.is_first)
        yield paragraph(self._with_number(picture.caption, number), "Caption")

    def _table(self, entry: Entry, fitted: FittedTable) -> Iterator[str]:
        continued = tr("Table {number}, continued", number=OWN_NUMBER)
        caption = tr("Table {number} — {title}", number=OWN_NUMBER, title=fitted.table.title)
        number = self._number(tr("Table"), entry, not fitted.is_continued)
        yield paragraph(self._with_number(continued if fitted.is_continued else caption, number), "TableCaption")

        # Word repeats the same head on every page. So the head of a long table begins with the words
        # “Table 3.2, continued”, and on the first page a white strip covers them.
        continuation = ""
        if fitted.ruled(entry.number, self._printed).height * fitted.scale > _LONG_TABLE_MM:
            continuation = self._with_number(continued, self._references.repeated(entry.number, entry.key))
            strip = Box(LEFT_MM - 1, 0, LEFT_MM + WIDTH_MM, CONTINUATION_MM)
            yield paragraph(box_xml(strip, WHITE, next(self.drawings)), "Anchor", KEEP_NEXT)
        yield table_xml(fitted, self._references.runs, continuation)
        for text in fitted.table.notes:
            yield paragraph(self._references.runs(text), "TableNote")
        if not fitted.table.notes:
            yield paragraph("", "Anchor", '<w:spacing w:after="140"/>')


def new_document(project: Project) -> Any:
    """Empty, with its styles and its page."""
    document: Any = docx.Document()
    document.core_properties.title = printable(project.title)[:255]
    document.core_properties.author = printable(project.title_block.author)[:255]
    document.core_properties.comments = ""
    set_styles(document)
    set_page(document.sections[0])
    return document


def append(document: Any, pieces: Iterable[str]) -> None:
    end = document.element.body[-1]
    for piece in pieces:
        for element in parsed(piece):
            end.addprevious(element)


def end_section(document: Any) -> None:
    document.add_section()
    document.paragraphs[-1].style = document.styles["Anchor"]


def finished(document: Any, project: Project, writer: PartWriter, laid: SetNote, forms: Sequence[int | None]) -> bytes:
    """The file, with its lists and frames. ``forms`` are those of the sections' title blocks."""
    set_lists(document, writer.last_list)
    sheets = (laid.form_2_page, len(laid.pages))
    for section, form in zip(document.sections, forms, strict=True):
        set_frame(section.header, section.footer, project, form, sheets, writer.drawings)
    stream = io.BytesIO()
    document.save(stream)
    return stream.getvalue()


def docx_bytes(project: Project, note: Note, progress: Progress) -> bytes:
    laid = set_note(project, note, share_of(progress, 0, 0.3))
    document = new_document(project)
    writer = PartWriter(document, project, note)

    def add_parts(*kinds: PartKind) -> None:
        for place, (part, blocks) in enumerate(laid.parts):
            if part.kind in kinds:
                start = 0.3 + 0.7 * place / len(laid.parts)
                append(document, writer.part(part, blocks, share_of(progress, start, start + 0.7 / len(laid.parts))))

    append(document, _title_page(project))
    add_parts(PartKind.ASSIGNMENT)
    end_section(document)
    if any(part.kind == PartKind.ABSTRACT for part in note.parts):
        add_parts(PartKind.ABSTRACT)
        end_section(document)
        append(document, _contents(laid.contents))
    else:
        append(document, _contents(laid.contents))
        end_section(document)
    add_parts(PartKind.PLAIN, PartKind.SECTION, PartKind.APPENDIX)
    return finished(document, project, writer, laid, forms=(None, 2, LATER_FORM))
