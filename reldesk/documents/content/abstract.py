"""The abstract: a short account of each part of the note (Guide 5.1)."""

from collections.abc import Iterator

from reldesk.documents.content import thermal_report
from reldesk.documents.content.assignment import is_course_work
from reldesk.documents.content.conclusion import totals
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.note_items import NoteItem
from reldesk.documents.content.wording import listed
from reldesk.i18n import tr


def abstract_items(dossier: Dossier) -> Iterator[NoteItem]:
    has_calculation = dossier.has_scheme and bool(dossier.project.loads)
    sentences = []
    if has_calculation:
        sentences.append(
            tr("This project assesses the reliability of supply to {targets}.", targets=listed(dossier.targets))
        )
    sentences.append(
        tr(
            "The introduction states the aim and the tasks of the work. The theoretical part deals with the "
            "reliability of power systems and with the ways to assess and improve it."
        )
    )
    if is_course_work(dossier.document):
        yield " ".join(sentences)

    if has_calculation:
        yield " ".join(_calculation(dossier))
    if dossier.document.thermal_studies:
        yield tr("The temperatures of the transformers and the ageing of their insulation are calculated.")
    if not is_course_work(dossier.document):
        yield from map(thermal_report.verdict, dossier.assessments)
    if dossier.document.fault_trees:
        yield tr("The given fault trees are solved, and their minimal cut sets are found.")
    if has_calculation:
        closing = tr("The conclusion sums up the results and weighs further measures, each by a calculation.")
        yield " ".join([*totals(dossier), closing])


def _calculation(dossier: Dossier) -> Iterator[str]:
    yield tr("The calculation begins with the task, the assumptions and the data of the equipment.")
    if dossier.has_two_schemes:
        yield tr("The modernisation of the scheme is then described, with its grounds.")
    yield tr(
        "Block diagrams are drawn for short and long interruptions, and the analytical method gives their "
        "frequency and duration. The logico-probabilistic method gives the fault trees and the minimal cut "
        "sets, which show the weak places. The energy not supplied and the damage follow from these "
        "indices."
    )
