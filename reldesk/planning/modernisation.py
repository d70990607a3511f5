"""The five tasks of the Guide's table 6.1, each made as a variant beside the base."""

import re
from typing import Literal, cast

from msgspec.structs import replace

from reldesk.catalog.own import whole_catalog
from reldesk.i18n import Phrase, current_language, language, tr
from reldesk.model import variants
from reldesk.model.modernisation import Modernisation
from reldesk.model.problems import refusal
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.commissioning import Commissioned, commissioned
from reldesk.planning.lines import NewLine, add_line, double_lines, single_lines
from reldesk.planning.routes import Candidate, candidate_lines, line_ends
from reldesk.planning.sectionalizers import replace_sectionalizers
from reldesk.planning.works import Works
from reldesk.progress import Progress, part, silent
from reldesk.switching.checks import sound_network
from reldesk.switching.substations import Grid

__all__ = ["TASKS", "Candidate", "NewLine", "candidate_lines", "line_ends", "lines_to_double", "modernised"]

TASKS = {
    1: Phrase("The scheme as it is"),
    2: Phrase("Double-circuit lines"),
    3: Phrase("A new line"),
    4: Phrase("Breakers in place of sectionalizers"),
    5: Phrase("Breakers in place of sectionalizers, and double-circuit lines"),
}
LAST_SCHEME = 99
_CYRILLIC = re.compile("[А-Яа-яЁё]")
_DISTRIBUTION_KV = 40.0
"""Lines up to 35 kV are the consumers' feeders, where the scheme has a supply network above them."""


def modernised(
    project: Project,
    task: int,
    line: NewLine | None = None,
    progress: Progress = silent,
    *,
    scheme_number: int | None = None,
) -> Project:
    """The whole document, with the modernised base as its last variant; see ``variants[-1].modernisation``.

    ``line`` is the new line of task 3, or a new double-circuit line in tasks 2 and 5.
    """
    _check(task, line, scheme_number)
    base = variants.view(project, 0)
    sound_network(base)
    if not base.repair_modes:
        project = replace(project, repair_modes=_with_repair_modes(base).repair_modes)
    assignment = "" if scheme_number is None else f"{scheme_number:02}{task}"

    # The variant's title and its groups' names are saved, so a Russian project gets Russian ones on any system.
    with language("ru" if _CYRILLIC.search(project.title) else current_language()):
        done = Commissioned(base, (), ()) if task == 1 else _carried_out(base, task, line, progress)
        record = Modernisation(cast(Literal[1, 2, 3, 4, 5], task), assignment, done.lines, done.sites)
        return _set_for_the_course(project, _with_repair_modes(done.scheme), record)


def _check(task: int, line: NewLine | None, scheme_number: int | None) -> None:
    if task not in TASKS:
        raise refusal("range", Phrase("must be from {least} to {most}", least=1, most=len(TASKS)), None, tr("Task"))
    if scheme_number is not None and not 1 <= scheme_number <= LAST_SCHEME:
        message = Phrase("must be from {least} to {most}", least=1, most=LAST_SCHEME)
        raise refusal("range", message, None, tr("Scheme number"))
    if line and task in (1, 4):
        raise refusal("range", Phrase("task {number} adds no line", number=task))
    if line and line.is_cable and task != 3:
        raise refusal("range", Phrase("task {number} adds overhead lines; a cable belongs to task 3", number=task))


def lines_to_double(project: Project) -> list[Element]:
    """The single-circuit overhead lines of the supply network."""
    voltages = element_voltages(project)
    lines = (element for element in project.elements if element.kind == "line")
    supply = {line.id for line in lines if (voltages[line.id] or float("inf")) > _DISTRIBUTION_KV}
    return single_lines(project, supply)


def _carried_out(base: Project, task: int, line: NewLine | None, progress: Progress) -> Commissioned:
    works = Works(base)
    catalog = whole_catalog()
    sectionalizers = [element for element in base.elements if element.kind == "sectionalizer"]
    if task == 4 and not sectionalizers:
        raise refusal("nothing", Phrase("there is no sectionalizer to replace"))
    if task in (4, 5):
        replace_sectionalizers(works, sectionalizers)

    is_double = task in (2, 5)
    singles = lines_to_double(works.project()) if is_double else []
    if singles:
        double_lines(works, singles, catalog)

    # Table 6.1 says "add, or replace single ones": a network that has none to replace gets a new line.
    if line is None and task != 4 and not singles:
        line = _best_line(works.project(), is_double, part(progress, 0, 0.8))
    if line:
        add_line(works, line._replace(is_double=line.is_double or is_double), catalog)
    return commissioned(works, draw=True, progress=part(progress, 0.8, 1))


def _best_line(scheme: Project, is_double: bool, progress: Progress) -> NewLine:
    for candidate in candidate_lines(scheme, progress, is_double=is_double):
        return candidate.line._replace(length_km=None)  # So that the length is marked as an assumption.
    raise refusal("nothing", Phrase("no new line can be proposed; name its ends and its length"))


def _with_repair_modes(scheme: Project) -> Project:
    """Those of bridges, cross-links, couplers and double-circuit lines, which the sheets must show (Guide 5.3)."""
    grid = Grid(scheme)
    found = [mode.element.id for substation in grid.substations for mode in grid.repair_modes(substation)]
    return replace(scheme, repair_modes=tuple(dict.fromkeys([*scheme.repair_modes, *found])))


def _set_for_the_course(project: Project, scheme: Project, record: Modernisation) -> Project:
    """The documents show the new variant, in the frame of a text document (Guide 5.3), under its number."""
    wanted = tr("Task {number}", number=record.assignment or record.task)
    title = wanted
    copies = 1
    while title in variants.titles(project):
        copies += 1
        title = f"{wanted} ({copies})"
    variant = replace(variants.added(project, title, scheme).variants[-1], modernisation=record)

    block = project.title_block
    earlier = {other.modernisation.assignment for other in project.variants if other.modernisation}
    if record.assignment and block.designation in {"", *earlier}:
        block = replace(block, designation=record.assignment)
    sheets = replace(project.sheets, variant=title, form=2)
    return replace(project, variants=(*project.variants, variant), sheets=sheets, title_block=block)
