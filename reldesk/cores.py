"""Shares a long list of like calculations, such as the changes that are tried on a plant, among the cores.

A *helper* is a second copy of the program, which gets its work through a pipe. ``multiprocessing`` is not used, as it
runs the caller's script again, and lets Ctrl+C print a traceback from a process that is just starting.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from reldesk.progress import Progress, free_bytes, never_back, silent

Item = TypeVar("Item")
Answer = TypeVar("Answer")

HELPER_FLAG = "--as-helper"
_LEAST_LEFT_S = 2.5
"""A helper takes about a second to start and to fill its caches."""
_LEAST_TIMED_S = 0.3
_MOST_HELPERS = 3
_BYTES_FOR_HELPER = 2**30
_WAIT_S = 0.02

_helpers_are_allowed = False


def allow_helpers() -> None:
    """Only the program itself starts them. A script that imports the package stays one process."""
    global _helpers_are_allowed
    _helpers_are_allowed = True


def on_all_cores(work: Callable[[Item, Progress], Answer], items: Sequence[Item], progress: Progress) -> list[Answer]:
    """The answers, in the order of the items. All three must bear pickling."""
    job = _Job(work, items, never_back(progress))
    try:
        return job.run()
    finally:
        job.stop_helpers()


def serve() -> int:
    """All that a helper does. It ends when its pipe closes, and so never outlives the program."""
    with contextlib.suppress(EOFError):
        work = pickle.load(sys.stdin.buffer)
        answer = None  # The first only says that it has started.
        while True:
            pickle.dump(answer, sys.stdout.buffer)
            sys.stdout.buffer.flush()
            answer = work(pickle.load(sys.stdin.buffer), silent)
    return 0


class _Job(Generic[Item, Answer]):
    """This process takes the items from the front of the list, and the helpers take them from its end."""

    def __init__(self, work: Callable[[Item, Progress], Answer], items: Sequence[Item], progress: Progress) -> None:
        self._work = work
        self._items = items
        self._progress = progress
        self._waiting = deque(range(len(items)))
        self._answers: dict[int, Answer] = {}
        self._helpers: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []

    def run(self) -> list[Answer]:
        begun = time.monotonic()
        may_start_helpers = _helpers_are_allowed
        while len(self._answers) < len(self._items):
            self._report(0)
            try:
                place = self._waiting.popleft()
            except IndexError:
                time.sleep(_WAIT_S)  # The last items are with the helpers.
                continue
            self._answers[place] = self._work(self._items[place], self._report)

            taken_s = time.monotonic() - begun
            left_s = taken_s / len(self._answers) * len(self._waiting)
            if may_start_helpers and taken_s >= _LEAST_TIMED_S and left_s >= _LEAST_LEFT_S:
                may_start_helpers = False
                self._start_helpers()
        return [self._answers[place] for place in range(len(self._items))]

    def _report(self, share_of_item: float) -> None:
        self._progress(min(1.0, (len(self._answers) + share_of_item) / len(self._items)))

    def _start_helpers(self) -> None:
        count = min(_MOST_HELPERS, _core_count() - 1, free_bytes() // _BYTES_FOR_HELPER)
        work = pickle.dumps(self._work)
        with contextlib.suppress(OSError):  # The work is then done here.
            for _ in range(count):
                process = _started_helper()
                thread = threading.Thread(target=self._keep_busy, args=(process, work), daemon=True)
                self._helpers.append((process, thread))
                thread.start()

    def _keep_busy(self, helper: "subprocess.Popen[bytes]", work: bytes) -> None:
        """If the helper fails in any way, its item is done here, where an error can be shown."""
        assert helper.stdin
        assert helper.stdout
        place = None
        with contextlib.suppress(Exception), helper:
            helper.stdin.write(work)
            helper.stdin.flush()
            pickle.load(helper.stdout)
            while True:
                place = self._waiting.pop()
                pickle.dump(self._items[place], helper.stdin)
                helper.stdin.flush()
                self._answers[place] = pickle.load(helper.stdout)
                place = None
        if place is not None:
            self._waiting.append(place)

    def stop_helpers(self) -> None:
        for process, _ in self._helpers:
            process.kill()
        for _, thread in self._helpers:
            if thread.is_alive():
                thread.join()


def _core_count() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _started_helper() -> "subprocess.Popen[bytes]":
    """It imports from where this process does, shows no window, and is out of the reach of Ctrl+C."""
    is_bundled = getattr(sys, "frozen", False)
    program = [sys.executable] if is_bundled else [sys.executable, "-P", "-m", "reldesk"]
    return subprocess.Popen(
        [*program, HELPER_FLAG],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
