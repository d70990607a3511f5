"""Writes the engineer's report as DOCX."""

from reldesk.documents.content.note_items import Note
from reldesk.documents.layout.frame import LATER_FORM
from reldesk.documents.layout.review_pages import set_review
from reldesk.documents.writers.word.body import PartWriter, append, end_section, finished, new_document
from reldesk.model.project import Project
from reldesk.progress import Progress
from reldesk.progress import part as share_of


def review_docx_bytes(project: Project, report: Note, progress: Progress) -> bytes:
    laid = set_review(report, share_of(progress, 0, 0.3))
    document = new_document(project)
    writer = PartWriter(document, project, report)
    share = 0.7 / len(laid.parts)
    for place, (part, blocks) in enumerate(laid.parts):
        start = 0.3 + place * share
        append(document, writer.part(part, blocks, share_of(progress, start, start + share)))
        # The page of the verdict has the larger title block, so it is a section of its own.
        if place == 0:
            end_section(document)
    return finished(document, project, writer, laid, forms=(2, LATER_FORM))
