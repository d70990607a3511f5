"""Runs every check of the design review."""

from reldesk.model.project import Project
from reldesk.planning.review.findings import Review
from reldesk.progress import Progress, silent


def review(project: Project, progress: Progress = silent) -> Review:
    """The findings on a scheme, from what is on its diagram alone."""
    raise NotImplementedError
