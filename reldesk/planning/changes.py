"""Single changes to a scheme, as the menu and the advice make them. A scheme that was drawn is drawn afresh."""

from collections.abc import Collection

from reldesk.catalog.entries import Catalog, shipped_catalog
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Project
from reldesk.planning.commissioning import commissioned
from reldesk.planning.lines import NewLine, add_line, double_lines, single_lines
from reldesk.planning.sectionalizers import replace_sectionalizers
from reldesk.planning.works import Works

__all__ = ["NewLine", "all_doubled", "doubled", "single_lines", "with_breakers", "with_line"]


def _nothing(message: Phrase, ids: Collection[str]) -> ProjectError:
    narrowed = Phrase("{message} in the selection; clear it to change the whole scheme", message=message)
    return refusal("nothing", narrowed if ids else message)


def _finished(works: Works) -> Project:
    was_drawn = all(element.at for element in works.base.elements)
    return commissioned(works, draw=was_drawn).scheme


def doubled(project: Project, label: str, catalog: Catalog) -> Project:
    return all_doubled(project, [label], catalog)


def all_doubled(project: Project, ids: Collection[str], catalog: Catalog) -> Project:
    """A second circuit for the chosen single-circuit overhead lines, or for all."""
    lines = single_lines(project, ids)
    if not lines:
        raise _nothing(Phrase("there is no single-circuit overhead line to make double"), ids)
    works = Works(project)
    double_lines(works, lines, catalog)
    return _finished(works)


def with_line(project: Project, new: NewLine) -> Project:
    works = Works(project)
    add_line(works, new, shipped_catalog())
    return _finished(works)


def with_breakers(project: Project, ids: Collection[str], entry_id: str | None, catalog: Catalog) -> Project:
    """In place of the chosen sectionalizers, or of all; their short-circuiters go. With no entry, the usual one."""
    chosen = [
        element for element in project.elements if element.kind == "sectionalizer" and (not ids or element.id in ids)
    ]
    if not chosen:
        raise _nothing(Phrase("there is no sectionalizer to replace"), ids)
    works = Works(project)
    replace_sectionalizers(works, chosen, catalog[entry_id] if entry_id else None)
    return _finished(works)
