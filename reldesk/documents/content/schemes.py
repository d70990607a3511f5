"""The single-line diagrams: the original, and the modernised one with its changes marked."""

from collections.abc import Iterator

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed, key_of
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.changes import marked_changes, marked_removals
from reldesk.drawing.scheme.layout import drawn, laid_out
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import bounds
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.progress import Progress

SCHEME = "scheme"
ORIGINAL = key_of(SCHEME, "original")
MODERNISED = key_of(SCHEME, "modernised")

_WIDEST_PAIR_MM = 800.0
"""Two schemes that are wider together cannot stand side by side on an A1 sheet as they are drawn."""
_MUCH_NARROWER = 0.85
_MOST_REDRAWN = 300
"""Elements. A larger scheme would not fit in any case."""


def _width(project: Project) -> float:
    return bounds(Diagram(project).shapes()).width


def _compact(project: Project, tick: Progress) -> Project:
    """With the automatic layout, if that is much narrower than its own drawing."""
    if len(project.elements) > _MOST_REDRAWN:
        return project
    try:
        redrawn = laid_out(project, tick)
    except ProjectError:
        return project
    return redrawn if _width(redrawn) < _MUCH_NARROWER * _width(project) else project


def scheme_exhibits(dossier: Dossier) -> Iterator[Keyed]:
    base = drawn(dossier.base, dossier.tick)
    if not dossier.has_two_schemes:
        yield Keyed(ORIGINAL, Figure(tr("Single-line diagram"), Diagram(base).shapes()))
        return
    project = drawn(dossier.project, dossier.tick)
    # A modernised scheme that has been laid out afresh would look smaller than the one that it adds to.
    is_task = dossier.document.variants[dossier.number - 1].modernisation is not None
    looks_smaller = is_task and _width(project) < _MUCH_NARROWER * _width(base)
    if looks_smaller or _width(base) + _width(project) > _WIDEST_PAIR_MM:
        base = _compact(base, dossier.tick)
    if _width(base) + _width(project) > _WIDEST_PAIR_MM:
        project = _compact(project, dossier.tick)
    yield Keyed(ORIGINAL, Figure(tr("The original scheme"), marked_removals(base, project)))
    yield Keyed(MODERNISED, Figure(tr("The modernised scheme"), marked_changes(base, project)))
