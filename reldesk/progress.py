"""How a long job reports its progress and learns that it should stop."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called often with the share done, from 0 to 1. It raises ``Cancelled`` to stop the job."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the job that called it."""


def silent(_share: float) -> None:
    """The callback of a job that nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback for the stage that takes the whole job from ``start`` to ``end``."""
    return lambda share: progress(start + (end - start) * share)
