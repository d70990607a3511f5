"""How a long job reports its progress and learns that it should stop."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath

Progress = Callable[[float], None]
"""Called often with the share done, from 0 to 1. It raises ``Cancelled`` to stop the job."""

_LEAST_FREE_BYTES = 400 * 2**20
_SMALL_JOB_BYTES = 300 * 2**20
_CHECK_EVERY_S = 0.25
_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_ROOT = Path("/sys/fs/cgroup")
# By the controller's name, which is empty in version 2: the cap, the use, and the key of the idle file cache.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}
_next_check = time.monotonic() + 1


class Cancelled(Exception):
    """Raised by a progress callback to stop the job that called it."""


def free_bytes() -> int:
    """The memory that this process can still take: the least of the machine's, its ``ulimit`` and its cgroup's."""
    import psutil

    rooms = [psutil.virtual_memory().available, *_room_under_ulimits(), *_room_in_cgroups()]
    return max(0, int(min(rooms)))


def _room_under_ulimits() -> Iterator[int]:
    """What ``ulimit -v`` and ``ulimit -d`` leave. They count all that is reserved, whether it is used or not."""
    if sys.platform == "linux":
        import resource

        import psutil

        taken = psutil.Process().memory_info()
        for kind, used in ((resource.RLIMIT_AS, taken.vms), (resource.RLIMIT_DATA, taken.data)):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                yield limit - used


def _room_in_cgroups() -> Iterator[int]:
    """What the cap of a container or a service leaves, at each level from the process's own group to the root."""
    try:
        memberships = _OWN_CGROUPS.read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _number, controllers, group = membership.split(":", 2)
        if controllers not in _CGROUP_FILES:
            continue
        own = PurePosixPath(group.lstrip("/"))
        for level in (own, *own.parents):
            with contextlib.suppress(OSError, ValueError):  # this level has no cap, or is not to be seen
                yield _room_in_cgroup(_CGROUP_ROOT / controllers / level, *_CGROUP_FILES[controllers])


def _room_in_cgroup(folder: Path, cap_file: str, use_file: str, cache_key: str) -> int:
    """Files that the kernel keeps in memory count as used, but it gives that memory up when asked."""
    cap = int((folder / cap_file).read_text())
    used = int((folder / use_file).read_text())
    figures = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    cache = int(figures.get(cache_key, 0))
    return cap - used + cache


def check_memory() -> None:
    """Raises ``MemoryError`` while there is still room to say so: Linux would kill the program, and Windows crawl."""
    global _next_check
    now = time.monotonic()
    if now < _next_check:
        return
    import psutil

    _next_check = now + _CHECK_EVERY_S
    free = free_bytes()
    # A job that is small beside what is left is not what has filled the memory, and is let through.
    if free < _LEAST_FREE_BYTES and psutil.Process().memory_info().rss > max(_SMALL_JOB_BYTES, 4 * free):
        raise MemoryError


def silent(_share: float) -> None:
    """The callback of a job that nobody watches."""
    check_memory()


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback for the stage that takes the whole job from ``start`` to ``end``."""
    return lambda share: progress(start + (end - start) * share)


def never_back(progress: Progress) -> Progress:
    """Reports the greatest share so far, for work that starts afresh, as a tree does with each order of variables."""
    reached = 0.0

    def report(share: float) -> None:
        nonlocal reached
        reached = max(reached, share)
        progress(reached)

    return report
