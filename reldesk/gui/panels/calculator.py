"""Keeps the problems and the result of the session's project."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from reldesk import api
from reldesk.gui.session import Session
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.methods.calculation import calculate
from reldesk.methods.indices import Result
from reldesk.model.problems import Problem, ProjectError
from reldesk.model.project import Project
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.network import Network

_PAUSE_MS = 120
_QUICK_S = 0.3
"""A calculation that takes no longer follows each edit at once."""
_QUICK_ELEMENTS = 400
"""With more, the edit itself takes a while, and is shown first."""
_LONGEST_WAIT_S = 0.06
"""For one that is quicker still, the picture of the edit waits."""


class _Outcome(NamedTuple):
    """What one calculation brings back from the worker."""

    result: Result | None
    problems: list[Problem]
    shares: dict[str, float]


def _outcome(project: Project, order: int, wants_shares: bool, progress: Progress) -> _Outcome:
    problems = api.check(project)
    if any(problem.severity == "error" for problem in problems):
        return _Outcome(None, problems, {})

    try:
        result = calculate(project, order=order, progress=part(progress, 0, 0.5 if wants_shares else 1))
    except ProjectError as error:
        return _Outcome(None, [*error.problems, *problems], {})

    shares = {}
    if wants_shares and result.loads:
        from reldesk.methods.logic.shares import outage_shares

        shares = outage_shares(Events(Network(project)), order, part(progress, 0.5, 1))
    return _Outcome(result, [*problems, *result.remarks], shares)


def _timed_outcome(project: Project, order: int, wants_shares: bool, progress: Progress) -> tuple[_Outcome, float]:
    """With the seconds of the processor that it took, which other programs do not lengthen."""
    begun = time.thread_time()
    outcome = _outcome(project, order, wants_shares, progress)
    return outcome, time.thread_time() - begun


class Calculator(QObject):
    """``result`` is of the current project and order, or else None."""

    changed = Signal()
    _edited = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.worker = Worker(self)
        self.order = 2
        self.is_automatic = True
        self.wants_shares = False
        self.result: Result | None = None
        self.problems: list[Problem] = []
        self.shares: dict[str, float] = {}
        self.is_awaited = False
        """The next painting waits for the result. If that is late, ``changed`` comes again before the painting."""
        self._last_s = math.inf
        """How long the last calculation took."""

        # A pause lets a run of edits start one slow calculation.
        self._later = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._later.timeout.connect(self.calculate)
        self._edited.connect(self._calculate_if_quick, Qt.ConnectionType.QueuedConnection)
        session.changed.connect(self._forget)
        session.opened.connect(self._forget_without_waiting)
        self.worker.cancelled.connect(self.changed)

    @property
    def status(self) -> str:
        """Why there is nothing to show yet."""
        if self.worker.busy or self._later.isActive() or self.result:
            return tr("Calculating…")
        if self.session.project.is_empty:
            return tr("Draw a source, a load and what lies between them.")
        if any(problem.severity == "error" for problem in self.problems):
            return tr("The scheme cannot be calculated yet; see the list of problems.")
        return tr("Press Calculate (F5).")

    def set_order(self, order: int) -> None:
        self.order = order
        self._forget_without_waiting()

    def set_automatic(self, automatic: bool) -> None:
        self.is_automatic = automatic
        if not self.result:
            self._forget()

    def set_wants_shares(self, wanted: bool) -> None:
        self.wants_shares = wanted
        self._forget_without_waiting()

    def _forget_without_waiting(self) -> None:
        """Another project, order or question may take far longer than the last, so the painting must not wait."""
        self._last_s = max(self._last_s, _LONGEST_WAIT_S)
        self._forget()

    def _forget(self) -> None:
        self.worker.cancel()
        self._later.stop()
        self.is_awaited = False
        if self.is_automatic and not self.session.project.is_empty:
            self._later.start()
            self.is_awaited = self._is_quicker_than(_LONGEST_WAIT_S)
            self._edited.emit()
        self._take(_Outcome(None, [], {}))

    def _is_quicker_than(self, seconds: float) -> bool:
        return len(self.session.project.elements) <= _QUICK_ELEMENTS and self._last_s < min(seconds, _QUICK_S)

    def _calculate_if_quick(self) -> None:
        """Runs before the edit is painted. The edit and its indices then appear together, and nothing blinks."""
        was_awaited = self.is_awaited
        self.is_awaited = False
        if self._later.isActive() and was_awaited:
            self._later.stop()
            # If this one is not over in time, the next edit does not wait.
            self._last_s = _LONGEST_WAIT_S
            self.worker.start_and_wait(self._work(), self._take_timed, _LONGEST_WAIT_S)
        elif self._later.isActive() and self._is_quicker_than(_QUICK_S):
            self.calculate()
        if was_awaited and not self.result:
            self.changed.emit()

    def calculate(self) -> None:
        self._later.stop()
        self.worker.start(self._work(), self._take_timed)

    def _work(self) -> Callable[[Progress], tuple[_Outcome, float]]:
        return partial(_timed_outcome, self.session.project, self.order, self.wants_shares)

    def _take_timed(self, timed: tuple[_Outcome, float]) -> None:
        outcome, seconds = timed
        self._last_s = seconds
        self._take(outcome)

    def stop(self) -> None:
        self.is_automatic = False
        self._later.stop()

    def _take(self, outcome: _Outcome) -> None:
        self.result = outcome.result
        self.problems = outcome.problems
        self.shares = outcome.shares
        self.changed.emit()
