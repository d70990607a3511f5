"""Which scheme for this substation? The standard ones, side by side."""

from reldesk.model.project import Project
from reldesk.planning.plans.results import SchemeChoice
from reldesk.progress import Progress


def schemes_for(project: Project, substation: str, progress: Progress, order: int = 2) -> SchemeChoice:
    """``substation`` is its name, or one of its loads."""
    raise NotImplementedError
