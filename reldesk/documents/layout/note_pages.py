"""Sets the note on framed A4 pages, in the order of Guide 5.1."""

from typing import NamedTuple

from reldesk.documents.content.note import title_lines
from reldesk.documents.content.note_items import Note, Part, PartKind
from reldesk.documents.layout.frame import LATER_FORM, text_frame
from reldesk.documents.layout.note_flow import MIDDLE_MM, Block, Flow, Listed
from reldesk.documents.layout.note_format import A4, FRONT_KINDS, LEFT_MM, TEXT_PT, WIDTH_MM, capitals_mm
from reldesk.drawing.fonts import BOLD, SERIF, wrapped
from reldesk.drawing.shapes import CENTRE, RIGHT, Page, Shape, Text
from reldesk.model.project import Project
from reldesk.progress import Progress


class SetNote(NamedTuple):
    """The note in pages, without their frames."""

    pages: list[list[Shape]]
    form_2_page: int
    """From 1. The pages before it have a frame and no title block."""
    contents: list[Listed]
    """With the pages' printed numbers."""
    parts: list[tuple[Part, list[Block]]]

    def form_of(self, page: int) -> int | None:
        """Of the page's title block, if it has one."""
        if page < self.form_2_page:
            return None
        return 2 if page == self.form_2_page else LATER_FORM


def _title_page(project: Project) -> list[Shape]:
    head, middle, signatures, foot = title_lines(project)
    shapes: list[Shape] = []
    for y, texts, x, anchor in (
        (25.0, head, MIDDLE_MM, CENTRE),
        (105.0, middle, MIDDLE_MM, CENTRE),
        (215.0, signatures, LEFT_MM + WIDTH_MM, RIGHT),
        (278.0, [foot], MIDDLE_MM, CENTRE),
    ):
        for text in filter(None, texts):
            is_title = text == project.title and len(text) < 200
            height = capitals_mm(18 if is_title else TEXT_PT)
            style = BOLD if is_title else SERIF
            for row in wrapped(text, height, WIDTH_MM, style)[: 1 if text is foot else 8]:
                shapes.append(Text(x, y, row, height, anchor, style=style))
                y += 2 * height
            y += 4
    return shapes


def set_note(project: Project, note: Note, progress: Progress, *, leaves_pages: bool = False) -> SetNote:
    assignment = Flow(note)
    front = Flow(note, has_form_2=True)
    body = Flow(note, leaves_pages=leaves_pages)
    flows = {PartKind.ASSIGNMENT: assignment, PartKind.ABSTRACT: front}
    parts = []
    for done, part in enumerate(note.parts):
        progress(done / len(note.parts))
        parts.append((part, (flows[part.kind] if part.kind in FRONT_KINDS else body).part(part)))

    # The contents are set twice: the first time only to count their own pages.
    trial = Flow(note, has_form_2=not front.pages)
    trial.table_of_contents(body.contents, 0)
    form_2_page = 2 + len(assignment.pages)
    first_page = form_2_page + len(front.pages) + len(trial.pages)
    front.table_of_contents(body.contents, first_page)

    pages = [_title_page(project), *assignment.pages, *front.pages, *body.pages]
    contents = [listed._replace(page=listed.page + first_page) for listed in body.contents]
    return SetNote(pages, form_2_page, contents, parts)


def note_pages(project: Project, note: Note, progress: Progress) -> list[Page]:
    return framed_pages(project, set_note(project, note, progress, leaves_pages=project.note.leaves_pages))


def framed_pages(project: Project, laid: SetNote) -> list[Page]:
    pages = []
    for number, shapes in enumerate(laid.pages, 1):
        form = laid.form_of(number)
        frame = text_frame(form, project.title, project.title_block, str(number), str(len(laid.pages)))
        pages.append(Page(*A4, [*frame, *shapes]))
    return pages
