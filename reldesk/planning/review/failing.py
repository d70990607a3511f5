"""Which of several variants must not be built, whatever they cost?"""

from collections.abc import Sequence

from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.planning.comparison import Candidate
from reldesk.planning.review.checks import review
from reldesk.progress import Progress, part


def _fails_review(scheme: Project, progress: Progress) -> bool:
    """A scheme with no category is not under review."""
    if not any(load.category for load in scheme.loads):
        return False
    try:
        return review(scheme, progress).passes is False
    except ProjectError:
        return False  # The review itself tells why it cannot be made. The comparison stands without it.


def failing_titles(candidates: Sequence[Candidate], progress: Progress) -> list[str]:
    failing = []
    for place, candidate in enumerate(candidates):
        step = part(progress, place / len(candidates), (place + 1) / len(candidates))
        if _fails_review(candidate.project, step):
            failing.append(candidate.title)
    return failing
