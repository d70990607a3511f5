"""The five tasks of the Guide's table 6.1, each made as a variant beside the base."""

from typing import NamedTuple

from reldesk.catalog.entries import shipped_catalog
from reldesk.i18n import Phrase, tr
from reldesk.model import variants
from reldesk.model.project import Project
from reldesk.planning import changes
from reldesk.progress import Progress, silent

TASKS = {
    1: Phrase("The scheme as it is"),
    2: Phrase("Double-circuit lines"),
    3: Phrase("A new line"),
    4: Phrase("Breakers in place of sectionalizers"),
    5: Phrase("Breakers in place of sectionalizers, and double-circuit lines"),
}


class NewLine(NamedTuple):
    """Each end is the name of a substation, a source or a busbar, or else a node."""

    start: str
    end: str
    length_km: float | None = None
    """None is the length of the shortest route along the lines that exist."""
    is_cable: bool = False
    is_standby: bool = False
    is_double: bool = False


class Candidate(NamedTuple):
    """A line that could be built, and the share of the scheme's losses that it would save."""

    line: NewLine
    gain: float


def candidate_lines(project: Project, progress: Progress = silent, *, is_double: bool = False) -> list[Candidate]:
    """The best first."""
    raise NotImplementedError


def line_ends(project: Project) -> list[str]:
    """The names of the supply points and substations that a new line can join."""
    raise NotImplementedError


def modernised(
    project: Project,
    task: int,
    line: NewLine | None = None,
    progress: Progress = silent,
    *,
    scheme_number: int | None = None,
) -> Project:
    """The whole document, with the modernised base as its last variant; see ``variants[-1].modernisation``."""
    scheme = variants.view(project, 0)
    if task in (4, 5):
        scheme = changes.with_breakers(scheme, (), None, shipped_catalog())
    if task in (2, 5):
        scheme = changes.all_doubled(scheme, (), shipped_catalog())
    return variants.added(project, tr("Task {number}", number=task), scheme)
