"""What it takes to use oxidd safely: it cannot grow its room for nodes, and it aborts if memory or stack runs out."""

import atexit
import ctypes
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from typing import Any, TypeVar
from weakref import WeakSet

from reldesk.i18n import Phrase
from reldesk.model.problems import refusal
from reldesk.progress import Cancelled, Progress, free_bytes

T = TypeVar("T")

CAPACITIES = (2**15, 2**19, 2**21, 2**23)
"""The sizes of room for nodes. The steps are wide, so little of the work is lost when a diagram outgrows one."""

_BYTES_A_NODE = 50
"""The node, and its entry in a table that may be doubling."""
_BYTES_A_CACHE_ENTRY = 20
_SPARE_BYTES = 24 * 2**20
_FEW_BYTES = 4 * 2**20
_STACK_BYTES_A_VARIABLE = 1024
_MOST_SHALLOW_VARIABLES = 1000
"""The library recurses once for each variable. So many fit the stack of any thread."""
_CHECK_EVERY_S = 0.1
_M_ARENA_MAX = -8
_STACK_SIZE_LOCK = threading.Lock()
_LAST_WAIT_S = 5
_let_go: WeakSet[threading.Thread] = WeakSet()
"""The threads of the jobs that are no longer waited for."""


class TooLittleMemory(Exception):
    """The next step would need more memory than is free."""

    def __init__(self, needed_bytes: int, free: int) -> None:
        super().__init__()
        self.needed_bytes = needed_bytes
        self.free_bytes = free


class TooLarge(Exception):
    """A diagram has outgrown the largest room."""


def oxidd() -> Any:
    """It is loaded late, so that all else works on a system that is too old for it."""
    try:
        import oxidd as library
    except ImportError as error:
        message = Phrase("fault trees cannot be solved: a library does not load on this system ({cause})", cause=error)
        raise refusal("library", message) from error
    return library


@cache
def _keep_threads_small() -> None:
    """Each manager starts two threads that do next to nothing, and would reserve over a gigabyte for them."""
    os.environ["OXIDD_STACK_SIZE"] = str(2 * 2**20)
    if sys.platform == "linux":
        import resource

        # glibc reserves 64 MB for each thread's heap, which counts against ulimit -v.
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            with suppress(OSError, AttributeError):
                ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _cache_size(capacity: int) -> int:
    """An operation whose working does not fit the cache repeats itself without end, and cannot be stopped.

    Poor orders of the variables make such operations. So the rooms that they race in have the most generous cache.
    """
    return capacity if CAPACITIES[0] < capacity <= CAPACITIES[1] else capacity // 2


def _manager_bytes(capacity: int) -> int:
    return capacity * _BYTES_A_NODE + _cache_size(capacity) * _BYTES_A_CACHE_ENTRY


def require_bytes(count: int, capacity: int = 0) -> None:
    """Checks that so many are free, and those for a manager of this capacity besides."""
    wanted = count + _manager_bytes(capacity)
    if wanted <= _FEW_BYTES:
        _require_few(int(time.monotonic() / _CHECK_EVERY_S))
    else:
        _require(wanted + _SPARE_BYTES)


def _require(needed: int) -> None:
    if needed <= free_bytes():
        return
    # A manager that has just been dropped gives its memory back from a thread of its own.
    time.sleep(0.3)
    free = free_bytes()
    if needed > free:
        raise TooLittleMemory(needed, free)


@lru_cache(maxsize=1)
def _require_few(_moment: int) -> None:
    """Once for each moment: asking the system takes as long as solving a small tree."""
    _require(_FEW_BYTES + _SPARE_BYTES)


def have_room(capacity: int, manager_count: int) -> bool:
    return manager_count * _manager_bytes(capacity) + _SPARE_BYTES <= free_bytes()


class Managers:
    """Gives out managers of one kind. The small modules of a tree share one, which is slower to start than to use."""

    def __init__(self, kind: Callable[[int, int, int], Any]) -> None:
        self._kind = kind
        self._small: Any = None

    def get(self, capacity: int, variable_count: int) -> Any:
        if capacity > CAPACITIES[0]:
            manager = self._new(capacity)
        else:
            if self._small is None or self._small.gc_count() or self._small.num_inner_nodes() > capacity // 8:
                self._small = self._new(capacity)
            manager = self._small
        if manager.num_vars() < variable_count:
            manager.add_vars(variable_count - manager.num_vars())
        return manager

    def discard(self) -> None:
        """After a diagram has not fitted."""
        self._small = None

    def _new(self, capacity: int) -> Any:
        _keep_threads_small()
        require_bytes(0, capacity)
        return self._kind(capacity, _cache_size(capacity), 1)


def capacities_for(variable_count: int, node_count: int = 0) -> list[int]:
    """Those that are worth trying."""
    least = max(8 * variable_count, min(node_count, CAPACITIES[-1] - 1))
    return [capacity for capacity in CAPACITIES if capacity > least]


def with_stack_for(variable_count: int, job: Callable[[Progress], T], progress: Progress) -> T:
    """A deep job is run in a thread with a stack to match."""
    if variable_count <= _MOST_SHALLOW_VARIABLES:
        return job(progress)
    with in_threads(variable_count, [job], progress) as outcomes:
        return next(outcomes)


@contextmanager
def in_threads(
    variable_count: int, jobs: Sequence[Callable[[Progress], T]], progress: Progress
) -> Iterator[Iterator[T]]:
    """Starts the jobs side by side, and gives their results in the same order.

    ``progress`` is still called from the caller's thread, even while one operation of the library takes seconds.
    A job that is cancelled or no longer wanted is not waited for: it ends by itself after that operation.
    """
    stack_bytes = (2 + variable_count * _STACK_BYTES_A_VARIABLE // 2**20) * 2**20
    _keep_threads_small()
    require_bytes(stack_bytes * len(jobs))
    stopped = threading.Event()
    share_done = 0.0
    outcomes: list[Future[T]] = [Future() for _ in jobs]

    def note(share: float) -> None:
        nonlocal share_done
        share_done = share
        if stopped.is_set():
            raise Cancelled

    def run(job: Callable[[Progress], T], outcome: Future[T]) -> None:
        try:
            outcome.set_result(job(note))
        except BaseException as error:
            outcome.set_exception(error)

    threads = [threading.Thread(target=run, args=pair, daemon=True) for pair in zip(jobs, outcomes, strict=True)]

    def awaited(outcome: Future[T]) -> T:
        while wait([outcome], timeout=0.05).not_done:
            progress(share_done)
        progress(share_done)
        return outcome.result()

    try:
        with _STACK_SIZE_LOCK:
            usual = threading.stack_size(stack_bytes)
            try:
                for thread in threads:
                    thread.start()
            finally:
                threading.stack_size(usual)
        yield map(awaited, outcomes)
    finally:
        stopped.set()
        _let_go.update(threads)


@atexit.register
def _wait_for_last_operations() -> None:
    """A thread that comes back from the library while Python is shutting down crashes the process.

    An operation that outlasts this wait is unlikely to end in just that moment.
    """
    deadline = time.monotonic() + _LAST_WAIT_S
    for thread in list(_let_go):
        if thread.is_alive():
            thread.join(max(0, deadline - time.monotonic()))
