"""Sets the engineer's report on framed A4 pages. It has no title page and no contents: the verdict comes first."""

from reldesk.documents.content.note_items import Note
from reldesk.documents.content.review_note import Reviewed, review_note
from reldesk.documents.layout.note_flow import Flow
from reldesk.documents.layout.note_pages import SetNote
from reldesk.progress import Progress

_MOST_PAGES = 10


def set_review(report: Note, progress: Progress) -> SetNote:
    flow = Flow(report, has_form_2=True)
    parts = []
    for done, part in enumerate(report.parts):
        progress(done / len(report.parts))
        parts.append((part, flow.part(part)))
    return SetNote(flow.pages, form_2_page=1, contents=[], parts=parts)


def short_report(found: Reviewed, progress: Progress) -> Note:
    """A report that would be too long goes without the diagram after the plan, and then with fewer plans."""
    for has_both_diagrams in (True, False):
        report = review_note(found, has_both_diagrams=has_both_diagrams)
        if len(set_review(report, progress).pages) <= _MOST_PAGES:
            return report
    return review_note(found, has_both_diagrams=False, is_brief=True)
