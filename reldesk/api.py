"""The functions that the package offers to other programs, and that the window and the command line call."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from reldesk import i18n
from reldesk.catalog import attach as attaching
from reldesk.catalog.own import whole_catalog
from reldesk.catalog.types import type_warnings, typed
from reldesk.files import write_atomically
from reldesk.i18n import Phrase
from reldesk.model import storage, variants
from reldesk.model.collector import collecting_seldom
from reldesk.model.problems import Problem, ProjectError, refusal
from reldesk.model.project import Project
from reldesk.model.validation import structure_errors
from reldesk.progress import Progress, silent
from reldesk.switching import checks

if TYPE_CHECKING:
    from reldesk.planning.review.findings import Review

TABLES = (".csv", ".xlsx", ".tsv", ".xls", ".xlsm", ".ods")
_PICTURES = (".pdf", ".svg", ".dxf", ".png")
FORMATS = {
    "sheets": _PICTURES,
    "note": (".pdf", ".docx"),
    "review": (".pdf", ".docx"),
    "review-sheet": _PICTURES,
    "diagram": _PICTURES,
    "tables": (".xlsx", ".csv", ".pdf"),
    "block-diagram": _PICTURES,
    "fault-tree": (*_PICTURES, ".xml"),
}
"""What can be exported, with the extensions that each takes."""


def _load_list(path: str | os.PathLike[str]) -> Project:
    """What was assumed is told through ``warnings``."""
    from reldesk.exchange.lists import list_table, read_elements
    from reldesk.exchange.questions import Question, TableRemark
    from reldesk.exchange.tables import sheets_of

    try:
        reading = read_elements(list_table(sheets_of(storage.read_bytes(path)), of_entries=False), whole_catalog())
    except Question as question:
        flag = f"reldesk import TABLE -o OUT {question.flag}"
        raise Question(question.text, flag, question.choices, question.problems[0].element) from None
    for problem in reading.warnings:
        warnings.warn(TableRemark(problem), stacklevel=4)
    return reading.found


@collecting_seldom()
def load(path: str | os.PathLike[str]) -> Project:
    """Reads a project, an Open-PSA file or a list of elements. Wrong figures are left for the user to correct."""
    if Path(path).suffix.lower() in TABLES:
        return _load_list(path)
    if Path(path).suffix.lower() == ".xml":
        from reldesk.exchange.openpsa_reader import read_openpsa

        project = Project(Path(path).stem, fault_trees=tuple(read_openpsa(storage.read_bytes(path))))
    else:
        project = storage.loads(storage.read_bytes(path))

    # Each variant is a whole scheme, and is checked and given its catalogue figures as the base is.
    project = _usable(project)
    alternatives = []
    for number, alternative in enumerate(project.variants, 1):
        with variants.naming(alternative.title):
            scheme = _usable(variants.view(project, number))
        alternatives.append(replace(alternative, elements=scheme.elements, common_causes=scheme.common_causes))
    return replace(project, variants=tuple(alternatives))


def _usable(project: Project) -> Project:
    if problems := structure_errors(project):
        raise ProjectError(problems)
    return typed(attaching.resolved(project, whole_catalog()))


def variant(project: Project, name: str | int) -> Project:
    """One of the project's variants, by title or number, as a project of its own. Number 0 is the base."""
    return variants.view(project, variants.number_of(project, str(name)))


@collecting_seldom()
def check(project: Project) -> list[Problem]:
    """Every error in a project, and then every warning."""
    if problems := structure_errors(project):
        return problems
    return [*checks.check(project), *attaching.catalog_warnings(project, whole_catalog()), *type_warnings(project)]


def attach(project: Project, ids: Sequence[str], entry: str) -> Project:
    """A copy of the project in which these elements have the figures of a catalogue entry."""
    return attaching.attach(project, ids, entry, whole_catalog())


def modernise(
    project: Project,
    task: int,
    *,
    line: Sequence[str] | None = None,
    length_km: float | None = None,
    cable: bool = False,
    standby: bool = False,
    scheme_number: int | None = None,
    progress: Progress = silent,
) -> Project:
    """A copy of the project with one more variant: its base after a task of the Guide's table 6.1."""
    from reldesk.planning.modernisation import NewLine, modernised

    if line is not None and (isinstance(line, str) or len(line) != 2):
        raise ValueError(f"line must be the names of two ends, not {line!r}")
    if line is None and (length_km is not None or cable or standby):
        raise refusal("missing-field", Phrase("name the new line's ends too"))
    new = NewLine(line[0], line[1], length_km, cable, standby) if line else None
    return modernised(project, task, new, progress, scheme_number=scheme_number)


def review(project: Project, *, progress: Progress = silent) -> "Review":
    """The design review: categories, N−1 and transformers, each passed, failed or not checked."""
    from reldesk.planning.review import checks as reviewing

    return reviewing.review(project, progress)


def export(
    project: Project,
    path: str | os.PathLike[str],
    what: str = "sheets",
    *,
    order: int = 2,
    target: str | None = None,
    interruption: str | None = None,
    sheet: int | None = None,
    tiled: bool = False,
    budget: float | None = None,
    variant_title: str | None = None,
    language: str = "ru",
    progress: Progress = silent,
) -> None:
    """Writes a document in the format of the path's extension. If that fails, an older file is left whole."""
    if what not in FORMATS:
        raise ValueError(f"what must be one of {tuple(FORMATS)}, not {what!r}")
    if interruption not in (None, "short", "long"):
        raise ValueError(f"interruption must be 'short', 'long' or None, not {interruption!r}")
    if budget is not None and not budget >= 0:
        raise ValueError(f"budget must be 0 or more, or None, not {budget!r}")
    if budget is None:
        budget = project.economics.budget
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS[what]:
        message = Phrase("the output's extension must be one of: {known}", known=", ".join(FORMATS[what]))
        raise refusal("extension", message, Path(path).name)

    from reldesk.documents.export import Request, document_bytes

    with i18n.language(language):
        request = Request(project, suffix, order, target, interruption, sheet, tiled, progress, budget, variant_title)
        content = document_bytes(what, request)
    write_atomically(path, content)
