"""What the author should know before the note is written. None of it goes into the note's text."""

from collections.abc import Iterator

from reldesk.documents.content.assignment import is_course_work
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.results import result_of
from reldesk.i18n import CountPhrase, Phrase
from reldesk.methods.damage import is_priced, lacks_damage_rate
from reldesk.methods.unused import LIMITS
from reldesk.model.labels import first_few, in_ranges
from reldesk.model.problems import Problem, ProjectError, warning
from reldesk.model.project import Project
from reldesk.progress import Progress

_MOST_NAMED = 8


def note_warnings(dossier: Dossier) -> list[Problem]:
    return [*title_warnings(dossier.document), *calculation_warnings(dossier)]


def title_warnings(document: Project) -> Iterator[Problem]:
    block = document.title_block
    if not (block.author and block.designation and block.organisation):
        yield warning(
            "no-title",
            Phrase("the title block lacks the author, the designation or the organisation; they are left blank"),
        )
    has_names = document.note.group and (document.note.supervisor or block.checker)
    if is_course_work(document) and not has_names:
        yield warning(
            "no-title", Phrase("the group or the supervisor is not given; the assignment has blanks for them")
        )


def _named(ids: list[str]) -> str:
    return first_few(in_ranges(set(ids)), _MOST_NAMED)


def calculation_warnings(dossier: Dossier) -> Iterator[Problem]:
    """A scheme that cannot be calculated raises ``ProjectError``."""
    if not dossier.has_scheme:
        return

    loads = dossier.project.loads
    if lacks_damage_rate(dossier.document):
        message = Phrase("no load has a specific damage (damage_per_mwh), so the document shows no damage")
        yield warning("no-data", message)
    elif any(map(is_priced, loads)) and (unpriced := [load.id for load in loads if not is_priced(load)]):
        yield warning("no-data", Phrase("these loads have no specific damage: {ids}", ids=_named(unpriced)))

    if powerless := [load.id for load in loads if load.power_mw is None]:
        yield warning(
            "no-data",
            Phrase("the energy not supplied is unknown, since these loads have no power: {ids}", ids=_named(powerless)),
        )

    if assumed := [element.id for element in (*dossier.base.elements, *dossier.project.elements) if element.assumed]:
        yield warning(
            "assumed",
            Phrase(
                "some data of {ids} are assumptions with no source; the note marks them, so be ready to defend them",
                ids=_named(assumed),
            ),
        )

    if len(dossier.targets) < len(dossier.all_targets):
        yield warning(
            "targets",
            CountPhrase(
                "the calculation is written out for {count} target of {whole}; "
                "choose them in the settings of the sheets",
                "the calculation is written out for {count} targets of {whole}; "
                "choose them in the settings of the sheets",
                len(dossier.targets),
                whole=len(dossier.all_targets),
            ),
        )

    yield from {str(remark): remark for result in dossier.results for remark in result.remarks}.values()


def _is_of_capacities(remark: Problem) -> bool:
    templates = [limit.message("").template for limit in LIMITS if "capacity_mw" in limit.fields]
    return remark.code == "small-source" or remark.message.template in templates


def result_warnings(document: Project, what: str, order: int, tick: Progress) -> list[Problem]:
    """Those of the results behind any other export. The export itself tells why a scheme cannot be calculated."""
    own = Dossier(document, order, tick)
    try:
        results = own.results if what == "sheets" else [result_of(document, order, tick)]
    except ProjectError:
        return []
    remarks = [remark for result in results for remark in result.remarks]
    if what in ("review", "review-sheet"):
        # The review does hold the loads against the capacities, which the logic method alone passes over.
        remarks = [remark for remark in remarks if not _is_of_capacities(remark)]
    return list({str(remark): remark for remark in remarks}.values())
