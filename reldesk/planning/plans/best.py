"""The best plan for a budget."""

from reldesk.model.project import Project
from reldesk.planning.plans.results import Plans
from reldesk.progress import Progress


def best_plan(project: Project, budget: float | None, progress: Progress, order: int = 2) -> Plans:
    """``project`` is one variant's view. With no budget, the plan is that of the least annual cost."""
    raise NotImplementedError
