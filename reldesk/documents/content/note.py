"""Puts the explanatory note together: its parts, the numbers of its formulas, and the works that it cites."""

from collections.abc import Iterator
from itertools import count

from reldesk.documents.content.assignment import is_course_work
from reldesk.documents.content.catalogue import Catalogue, mentions_in
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.note_items import Entry, Formula, Note, Part, PartKind
from reldesk.documents.content.sections import REFERENCES
from reldesk.documents.content.summary import SUMMARY, upright, without_reasons
from reldesk.documents.content.tables import Table
from reldesk.documents.content.wording import captioned
from reldesk.documents.content.works import reference_list
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.progress import Progress


def note_of(dossier: Dossier, progress: Progress) -> Note:
    parts = list(_parts(dossier, progress))
    mentions = mentions_in(entry for part in parts for entry in part.entries)
    cited = list(dict.fromkeys(mention.key for mention in mentions if mention.is_work))

    listed = []
    for part in parts:
        if part.key != REFERENCES:
            listed.append(part)
        elif cited:
            listed.append(part._replace(entries=[Entry("", reference_list(cited))]))

    numbers = {part.key: part.number for part in listed if part.number}
    numbers |= {entry.key: entry.number for part in listed for entry in part.entries if entry.key and entry.number}
    return Note(listed, numbers, {work: str(place) for place, work in enumerate(cited, 1)})


def _parts(dossier: Dossier, progress: Progress) -> Iterator[Part]:
    """Formulas are numbered right through, but within each appendix apart (Guide 5.2)."""
    catalogue = Catalogue(dossier)
    sections = [section for section in catalogue.sections if section.is_in_note]
    through = (str(place) for place in count(1))
    for done, section in enumerate(sections):
        progress(done / len(sections))
        number = catalogue.part_numbers[section.key]
        apart = (f"{number}.{place}" for place in count(1))
        formula_numbers = apart if section.kind == PartKind.APPENDIX else through
        entries = []
        for entry in catalogue.entries(section):
            if isinstance(entry.item, Formula):
                entries.append(entry._replace(number=next(formula_numbers)))
            elif entry.key == SUMMARY and isinstance(entry.item, Table):
                entries.append(entry._replace(item=upright(without_reasons(entry.item, dossier))))
            else:
                entries.append(entry)
        yield Part(section.kind, number, section.title, section.key, entries)


def title_lines(project: Project) -> tuple[list[str], list[str], list[str], str]:
    """Of the title page: its head, its middle, its signatures and its foot."""
    block = project.title_block
    settings = project.note
    head = [block.organisation]
    if settings.department:
        head.append(captioned(tr("Department: {name}", name=settings.department), settings.department))
    subject = tr("Calculation of the reliability of supply")
    if not is_course_work(project):
        subject = tr("Temperatures and ageing of transformers")
    middle = [project.title, subject, tr("Explanatory note")]
    if settings.discipline:
        middle.append(tr("Discipline: {name}", name=settings.discipline))
    middle.append(block.designation)

    author = tr("Student of group {group}", group=settings.group) if settings.group else tr("Author")
    people = (
        (author, block.author),
        (tr("Supervisor"), settings.supervisor) if settings.supervisor else (tr("Checker"), block.checker),
        (tr("Standards checker"), block.standards_checker),
    )
    signatures = [f"{role} ____________ {name}" for place, (role, name) in enumerate(people) if name or place < 2]
    return head, middle, signatures, ", ".join(filter(None, (settings.city, block.date)))
