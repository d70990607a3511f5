"""The sheet of the assignment (Guide 5.1), filled from the project. What the project lacks is a blank to fill in."""

from collections.abc import Iterator

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.note_items import Listing, NoteItem
from reldesk.documents.content.wording import captioned, punctuated, scheme_facts, task_in_words, task_record
from reldesk.i18n import tr
from reldesk.model.project import Project

_BLANK = "_" * 16


def is_course_work(document: Project) -> bool:
    """A check of transformers alone is an engineer's, unless it names a student's group."""
    is_check_alone = bool(document.thermal_studies) and not (document.elements or document.fault_trees)
    return bool(document.note.group) or not is_check_alone


def assignment_items(dossier: Dossier) -> Iterator[NoteItem]:
    block = dossier.document.title_block
    settings = dossier.document.note
    record = task_record(dossier)
    supervisor = settings.supervisor or block.checker

    if settings.department:
        yield captioned(tr("Department: {name}", name=settings.department), settings.department)
    if settings.discipline:
        yield tr("Discipline: {name}", name=settings.discipline)
    yield tr("Student: {name}, group {group}", name=block.author or _BLANK, group=settings.group or _BLANK)
    subject = tr("Subject: calculation of the reliability indices of consumers' supply.")
    yield f"{subject} {dossier.document.title.rstrip('.')}." if dossier.document.title else subject
    if record:
        yield tr("Variant {number}: {task}.", number=record.assignment or record.task, task=task_in_words(record))

    if dossier.has_scheme and (facts := scheme_facts(dossier.base)):
        yield tr("Given:")
        yield Listing(punctuated(facts))
        yield tr("The note is to contain:")
        yield Listing(punctuated(list(_contents(dossier))))
        yield tr("The drawings show the single-line diagrams, the block diagrams, the fault trees and the results.")

    yield tr("Issued on {issued}, due on {due}", issued=settings.issued or _BLANK, due=settings.due or _BLANK)
    yield f"{tr('Supervisor')} {_BLANK} {supervisor}".strip()
    yield tr("Accepted by the student {blank} {name}", blank=_BLANK, name=block.author).strip()


def _contents(dossier: Dossier) -> Iterator[str]:
    yield tr("the theory of assessing and improving reliability")
    if dossier.has_two_schemes:
        yield tr("the modernisation of the scheme")
    yield tr("the indices by the analytical and the logico-probabilistic method")
    yield tr("the energy not supplied and the damage")
    if dossier.has_two_schemes:
        yield tr("a comparison of the original and the modernised scheme")
    yield tr("conclusions and recommendations")
