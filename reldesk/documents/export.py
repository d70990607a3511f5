"""Makes the bytes of each kind of document."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.documents.content.analytical_report import block_figures
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.input_tables import input_table
from reldesk.documents.content.logic_report import trees_of
from reldesk.documents.content.result_tables import classes_table, damage_table, indices_table, system_table
from reldesk.documents.content.results import result_of
from reldesk.documents.content.target_report import drawn_trees
from reldesk.documents.layout import sheets
from reldesk.documents.layout.inks import in_black_and_white
from reldesk.documents.layout.topics import table_topic, topics_of
from reldesk.documents.writers.pdf import pdf_bytes
from reldesk.documents.writers.spreadsheet import csv_bytes, xlsx_bytes
from reldesk.documents.writers.svg import svg_bytes
from reldesk.drawing.figures import Figure, stacked
from reldesk.drawing.fonts import lettering
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Page, moved, page_around
from reldesk.exchange.openpsa_writer import openpsa_bytes
from reldesk.i18n import Phrase
from reldesk.methods.study import TargetWork
from reldesk.model.collector import collecting_seldom
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Project
from reldesk.progress import Progress, part

_BETWEEN_PAGES_MM = 20.0


def _one_under_another(pages: list[Page]) -> Page:
    shapes = []
    y = 0.0
    for page in pages:
        shapes += moved(page.shapes, 0, y)
        y += page.height + _BETWEEN_PAGES_MM
    return Page(max(page.width for page in pages), y - _BETWEEN_PAGES_MM, shapes)


def inked(pages: list[Page], project: Project) -> list[Page]:
    """In colour or in black and white, as the project asks."""
    if project.sheets.colour:
        return pages
    return [page._replace(shapes=in_black_and_white(page.shapes)) for page in pages]


def checked_sheets(project: Project, order: int, progress: Progress) -> list[Page]:
    """Refuses an arrangement of the user's in which blocks overlap or leave the sheet."""
    dossier = Dossier(project, order, lambda _: progress(0))
    topics = topics_of(dossier, part(progress, 0, 0.7))
    blocks = sheets.placed(topics, project.sheets, part(progress, 0.7, 1))

    if project.sheets.places and (problems := sheets.clashes(blocks, project.sheets)):
        raise ProjectError(problems.values())
    return sheets.sheet_pages(project, blocks)


class Request(NamedTuple):
    """What the user has asked to export, and the steps that all kinds of document share."""

    project: Project
    suffix: str
    """The file's extension, which chooses the writer."""
    order: int
    """The highest order of cut sets."""
    target: str | None
    interruption: str | None
    sheet: int | None
    """From 1. None stands for all."""
    tiled: bool
    """Whether a PDF is cut into A4 pieces."""
    progress: Progress
    budget: float | None = None
    """Of the review's plan. None sets no limit."""
    variant_title: str | None = None
    """By which the review names the scheme."""

    @property
    def preparing(self) -> Progress:
        return part(self.progress, 0, 0.5)

    @property
    def arranging(self) -> Progress:
        return part(self.progress, 0.5, 0.7)

    def dossier(self) -> Dossier:
        return Dossier(self.project, self.order, lambda _: self.progress(0))

    def _chosen(self, pages: list[Page]) -> list[Page]:
        if self.sheet is None:
            return pages
        if not 1 <= self.sheet <= len(pages):
            message = Phrase("must be from {least} to {most}", least=1, most=len(pages))
            raise refusal("range", message, None, "sheet")
        return [pages[self.sheet - 1]]

    def painted(self, pages: list[Page]) -> bytes:
        painting = part(self.progress, 0.7, 1)
        pages = inked(self._chosen(pages), self.project)
        if self.suffix == ".pdf":
            return pdf_bytes(pages, self.project.title, painting, tiled=self.tiled)

        # The other formats have no pages. Their libraries are slow to import, so each waits until it is needed.
        page = _one_under_another(pages)
        if self.suffix == ".png":
            from reldesk.documents.writers.raster import png_bytes

            return png_bytes(page, progress=painting)
        if self.suffix == ".dxf":
            from reldesk.documents.writers.dxf import dxf_bytes

            return dxf_bytes(page, painting)
        return svg_bytes(page)

    def pictures(self, groups: Iterable[list[Figure]]) -> bytes:
        """A page for each group, or one empty page if there are none. A group is let go once it is on its page."""
        pages = [page_around(stacked(group).shapes) for group in groups]
        return self.painted(pages or [page_around([])])


def _diagram(request: Request) -> bytes:
    diagram = Diagram(drawn(request.project, request.preparing))
    return request.painted([page_around(diagram.shapes())])


def _sheets(request: Request) -> bytes:
    return request.painted(checked_sheets(request.project, request.order, part(request.progress, 0, 0.7)))


def _note(request: Request) -> bytes:
    from reldesk.documents.content.note import note_of
    from reldesk.documents.layout.note_pages import note_pages

    note = note_of(request.dossier(), request.preparing)
    if request.suffix == ".docx":
        from reldesk.documents.writers.word.body import docx_bytes

        return docx_bytes(request.project, note, part(request.progress, 0.5, 1))
    return request.painted(note_pages(request.project, note, request.arranging))


def _review(request: Request) -> bytes:
    from reldesk.documents.content.review_note import reviewed
    from reldesk.documents.layout.note_pages import framed_pages
    from reldesk.documents.layout.review_pages import set_review, short_report

    found = reviewed(request.project, request.budget, request.order, request.preparing, request.variant_title)
    report = short_report(found, part(request.progress, 0.5, 0.5))
    if request.suffix == ".docx":
        from reldesk.documents.writers.word.review import review_docx_bytes

        return review_docx_bytes(request.project, report, part(request.progress, 0.5, 1))
    return request.painted(framed_pages(request.project, set_review(report, request.arranging)))


def _review_sheet(request: Request) -> bytes:
    from reldesk.documents.content.review_note import reviewed
    from reldesk.documents.layout.review_sheet import review_sheet

    found = reviewed(request.project, request.budget, request.order, request.preparing, request.variant_title)
    return request.painted(review_sheet(found, request.arranging))


def _tables(request: Request) -> bytes:
    project = request.project
    result = result_of(project, request.order, request.preparing)
    tables = [
        indices_table(result),
        system_table(result),
        damage_table(result),
        classes_table(result),
        input_table(project),
    ]
    tables = [table for table in tables if table.rows]

    if request.suffix == ".pdf":
        settings = replace(project.sheets, places=(), hidden=())
        every = sheets.placed([table_topic(settings, tables)], settings, request.arranging)
        return request.painted(sheets.sheet_pages(project, every))
    return xlsx_bytes(tables) if request.suffix == ".xlsx" else csv_bytes(tables)


def _block_diagrams(request: Request) -> bytes:
    work = TargetWork(request.project, part(request.progress, 0, 0.7))
    study = work.study
    targets = [request.target] if request.target else study.project.target_ids
    return request.pictures(block_figures(study, target) for target in work.in_turn(targets))


def _fault_trees(request: Request) -> bytes:
    work = TargetWork(request.project, part(request.progress, 0, 0.7))
    study = work.study
    targets = [request.target] if request.target else [*study.project.target_ids, *study.own_trees]
    if request.suffix == ".xml":
        interruption = request.interruption or "long"
        of_normal_mode = [trees_of(study, target, interruption)[0] for target in work.in_turn(targets)]
        return openpsa_bytes(of_normal_mode)

    of_targets = (drawn_trees(study, target, request.interruption) for target in work.in_turn(targets))
    return request.pictures(parts for trees in of_targets for parts in trees)


_MAKERS: dict[str, Callable[[Request], bytes]] = {
    "sheets": _sheets,
    "note": _note,
    "review": _review,
    "review-sheet": _review_sheet,
    "diagram": _diagram,
    "tables": _tables,
    "block-diagram": _block_diagrams,
    "fault-tree": _fault_trees,
}


def document_bytes(what: str, request: Request) -> bytes:
    with lettering(request.project.sheets.font), collecting_seldom():
        return _MAKERS[what](request)
