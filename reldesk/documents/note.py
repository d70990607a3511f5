"""The explanatory note as a list of numbered items, which the PDF and the DOCX set in their own ways."""

from collections.abc import Iterator
from itertools import count, groupby

from reldesk.documents.bibliography import references
from reldesk.documents.dossier import Dossier
from reldesk.documents.report import Drawing, Heading
from reldesk.documents.sections import Numbered, numbered, sections
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.progress import Progress


def _mention(run: list[Numbered]) -> str:
    figures, tables = (
        [one.number for one in run if isinstance(one.item, Table) == is_table] for is_table in (False, True)
    )
    parts = []
    if figures:
        parts.append(
            tr("figures {first}–{last}", first=figures[0], last=figures[-1])
            if figures[1:]
            else tr("figure {number}", number=figures[0])
        )
    if tables:
        parts.append(
            tr("tables {first}–{last}", first=tables[0], last=tables[-1])
            if tables[1:]
            else tr("table {number}", number=tables[0])
        )
    return tr("See {what}.", what=f" {tr('and')} ".join(parts))


def _with_mentions(items: Iterator[Numbered]) -> Iterator[Numbered]:
    """The text refers to every figure and table."""
    for is_exhibit, group in groupby(items, lambda one: isinstance(one.item, (Figure, Drawing, Table))):
        run = list(group)
        yield from [Numbered("", _mention(run)), *run] if is_exhibit else run


def note_items(own: Dossier, progress: Progress) -> list[Numbered]:
    found, formulas, every = list[Numbered](), count(1), sections(own)
    for place, section in enumerate(every, 1):
        progress(place / len(every))
        found.append(Numbered(str(place), Heading(section.title, 1)))
        for one in _with_mentions(numbered(place, (*section.shown(), *section.further()))):
            found.append(Numbered(str(next(formulas)), one.item) if isinstance(one.item, Var) else one)
    return [*found, Numbered("", Heading(tr("References"), 1)), *(Numbered("", text) for text in references(own))]


def title_lines(project: Project) -> tuple[list[str], list[str], list[str], str]:
    """Of the title page: its head, its middle, its signatures and its foot."""
    block = project.title_block
    middle = [project.title, tr("Calculation of the reliability of supply"), tr("Explanatory note"), block.designation]
    people = (
        (tr("Author"), block.author),
        (tr("Checker"), block.checker),
        (tr("Standards checker"), block.standards_checker),
    )
    signatures = [f"{role} ____________ {name}" for place, (role, name) in enumerate(people) if name or place < 2]
    return [block.organisation], middle, signatures, block.date
