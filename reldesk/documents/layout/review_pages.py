"""Sets the engineer's report on framed A4 pages. It has no title page and no contents: the verdict comes first."""

from reldesk.documents.content.note_items import Note
from reldesk.documents.layout.note_flow import Flow
from reldesk.documents.layout.note_pages import SetNote
from reldesk.progress import Progress


def set_review(report: Note, progress: Progress) -> SetNote:
    flow = Flow(report, has_form_2=True)
    parts = []
    for done, part in enumerate(report.parts):
        progress(done / len(report.parts))
        parts.append((part, flow.part(part)))
    return SetNote(flow.pages, form_2_page=1, contents=[], parts=parts)
