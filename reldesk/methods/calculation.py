"""Runs a method on a project."""

from reldesk.methods.indices import Result
from reldesk.model.project import Project
from reldesk.progress import Progress, silent
from reldesk.switching.checks import sound_network
from reldesk.switching.events import Events

METHODS = ("logic",)
ORDERS = (1, 2, 3)


def calculate(project: Project, method: str = "logic", order: int = 2, *, progress: Progress = silent) -> Result:
    """The indices of every load and criterion. A project that cannot be calculated raises ``ProjectError``."""
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    if order not in ORDERS:
        raise ValueError(f"order must be one of {ORDERS}, not {order!r}")
    from reldesk.methods.logic.sums import logic_indices

    return logic_indices(Events(sound_network(project)), order, progress)
