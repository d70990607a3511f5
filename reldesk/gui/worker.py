"""Runs jobs off the window's thread."""

import gc
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal

from reldesk.model.problems import out_of_memory
from reldesk.progress import Cancelled, Progress, check_memory

T = TypeVar("T")

_REPORT_EVERY_S = 0.05
_COLLECT_EVERY_MS = 500
_SWITCH_INTERVAL_S = 0.0003
"""Each call from Python into Qt waits this long for a busy worker to hand the interpreter back."""


@dataclass(eq=False)
class _Job:
    """Work for the worker's thread, and what to call on the window's thread when it ends."""

    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    stop: threading.Event = field(default_factory=threading.Event)


def _reraise(error: Exception) -> None:
    raise error


def _collect_garbage() -> None:
    """Collects the oldest generation that is due, as the interpreter itself would."""
    counts = gc.get_count()
    thresholds = gc.get_threshold()
    if counts[0] <= thresholds[0]:
        return
    due = [generation for generation in (0, 1, 2) if counts[generation] > thresholds[generation]]
    gc.collect(max(due))


@cache
def _share_interpreter() -> QTimer:
    """Collects garbage on the window's thread only: a widget that is destroyed on another thread crashes Qt."""
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    gc.disable()
    timer = QTimer(QCoreApplication.instance(), interval=_COLLECT_EVERY_MS)
    timer.timeout.connect(_collect_garbage)
    timer.start()
    return timer


class Worker(QObject):
    """One job at a time. A job that is cancelled, or replaced by a newer one, never calls back."""

    progressed = Signal(float)
    busy_changed = Signal(bool)
    cancelled = Signal()
    """By the user, and not by a newer job."""
    _reported = Signal(object, float)
    _ended = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        _share_interpreter()
        self._thread = ThreadPoolExecutor(1, "reldesk")
        self._job: _Job | None = None
        self._is_known_busy = False
        """What ``busy_changed`` said last."""
        self._running: list[Future[None]] = []
        self._reported.connect(self._report, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._end, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self, work: Callable[[Progress], T], done: Callable[[T], None], failed: Callable[[Exception], None] = _reraise
    ) -> None:
        self._submit(_Job(work, done, failed))
        self._tell_busy()

    def start_and_wait(self, work: Callable[[Progress], T], done: Callable[[T], None], most_s: float) -> None:
        """Holds the window's thread. A job that ends within this time calls back at once, and never shows as busy."""
        self._submit(_Job(work, done, _reraise))
        wait(self._running, most_s)
        QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)
        if self.busy:
            self._tell_busy()

    def _submit(self, job: _Job) -> None:
        if self._job:
            self._job.stop.set()
        self._job = job
        self._running = [self._thread.submit(self._run, job)]

    def _tell_busy(self) -> None:
        self._is_known_busy = True
        self.busy_changed.emit(True)

    def _become_idle(self) -> None:
        self._job = None
        if self._is_known_busy:
            self._is_known_busy = False
            self.busy_changed.emit(False)

    def cancel(self) -> None:
        if self._job:
            self._job.stop.set()
            self._become_idle()

    def finish(self) -> None:
        """Cancels, and waits until the thread is idle."""
        self.cancel()
        # The one thread takes jobs in turn, so an empty job ends after all the others.
        self._thread.submit(lambda: None).result()

    def _run(self, job: _Job) -> None:
        """On the worker's thread. It reaches the window only through queued signals."""
        last_report = time.monotonic()

        def progress(share: float) -> None:
            nonlocal last_report
            if job.stop.is_set():
                raise Cancelled
            # A job that ends sooner cannot fill the memory, and is spared the time that a look at it takes.
            if time.monotonic() - last_report > _REPORT_EVERY_S:
                check_memory()
                last_report = time.monotonic()
                self._reported.emit(job, share)

        try:
            progress(0)
            outcome = job.work(progress)
        except Cancelled:
            pass
        except MemoryError:
            self._ended.emit(job, partial(job.failed, out_of_memory()))
        except Exception as error:
            self._ended.emit(job, partial(job.failed, error))
        else:
            self._ended.emit(job, partial(job.done, outcome))

    def _report(self, job: _Job, share: float) -> None:
        # A bar that moves is painted at once, which would only delay an outcome that is waiting.
        if job is self._job and not self._running[0].done():
            self.progressed.emit(share)

    def _end(self, job: _Job, callback: Callable[[], None]) -> None:
        if job is self._job:
            self._become_idle()
            callback()
