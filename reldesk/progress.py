"""How a long job reports its progress and learns that it should stop."""

import time
from collections.abc import Callable

Progress = Callable[[float], None]
"""Called often with the share done, from 0 to 1. It raises ``Cancelled`` to stop the job."""

_LEAST_FREE_BYTES = 400 * 2**20
_CHECK_EVERY_S = 0.25
_next_check = time.monotonic() + 1


class Cancelled(Exception):
    """Raised by a progress callback to stop the job that called it."""


def check_memory() -> None:
    """Raises ``MemoryError`` while there is still room to say so: Linux would kill the program, and Windows crawl."""
    global _next_check
    now = time.monotonic()
    if now < _next_check:
        return
    import psutil

    _next_check = now + _CHECK_EVERY_S
    free = psutil.virtual_memory().available
    # A small job is not what has filled the memory, and is let through.
    if free < _LEAST_FREE_BYTES and psutil.Process().memory_info().rss > 2 * _LEAST_FREE_BYTES:
        raise MemoryError


def silent(_share: float) -> None:
    """The callback of a job that nobody watches."""
    check_memory()


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback for the stage that takes the whole job from ``start`` to ``end``."""
    return lambda share: progress(start + (end - start) * share)
