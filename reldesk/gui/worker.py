"""Runs jobs off the window's thread."""

import gc
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from reldesk.model.problems import out_of_memory
from reldesk.progress import Cancelled, Progress, check_memory

T = TypeVar("T")

_REPORT_EVERY_S = 0.05
_SWITCH_INTERVAL_S = 0.0003
"""Each call from Python into Qt waits this long for a busy worker to hand the interpreter back."""


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    stop: threading.Event = field(default_factory=threading.Event)


def _reraise(error: Exception) -> None:
    raise error


@cache
def _share_interpreter() -> QTimer:
    """Collects garbage on the window's thread only: a widget that is destroyed on another thread crashes Qt."""

    def collect() -> None:
        counts, thresholds = gc.get_count(), gc.get_threshold()
        if counts[0] > thresholds[0]:
            gc.collect(2 if counts[2] > thresholds[2] else 1 if counts[1] > thresholds[1] else 0)

    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    gc.disable()
    timer = QTimer(QCoreApplication.instance(), interval=500)
    timer.timeout.connect(collect)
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
        self._reported.connect(self._report, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._end, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self, work: Callable[[Progress], T], done: Callable[[T], None], failed: Callable[[Exception], None] = _reraise
    ) -> None:
        if self._job:
            self._job.stop.set()
        self._job = _Job(work, done, failed)
        self._thread.submit(self._run, self._job)
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self._job:
            self._job.stop.set()
            self._job = None
            self.busy_changed.emit(False)

    def finish(self) -> None:
        """Cancels, and waits until the thread is idle."""
        self.cancel()
        self._thread.submit(int).result()

    def _run(self, job: _Job) -> None:
        reported = time.monotonic()

        def progress(share: float) -> None:
            nonlocal reported
            if job.stop.is_set():
                raise Cancelled
            check_memory()
            if time.monotonic() - reported > _REPORT_EVERY_S:
                reported = time.monotonic()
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
        if job is self._job:
            self.progressed.emit(share)

    def _end(self, job: _Job, callback: Callable[[], None]) -> None:
        if job is self._job:
            self._job = None
            self.busy_changed.emit(False)
            callback()
