"""Keeps the problems and the result of the session's project."""

from PySide6.QtCore import QObject, Signal

from reldesk import api
from reldesk.gui.session import Session
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.methods.calculation import calculate
from reldesk.methods.indices import Result
from reldesk.model.problems import Problem
from reldesk.progress import Progress


class Calculator(QObject):
    """``result`` is of the current project and order, or else None."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.worker = Worker(self)
        self.order = 2
        self.result: Result | None = None
        self.problems: list[Problem] = []
        session.changed.connect(self._forget)

    @property
    def status(self) -> str:
        """Why there is nothing to show yet."""
        if self.worker.busy or self.result:
            return tr("Calculating…")
        if any(problem.severity == "error" for problem in self.problems):
            return tr("The scheme cannot be calculated yet; see the list of problems.")
        return tr("Press Calculate (F5).")

    def set_order(self, order: int) -> None:
        self.order = order
        self._forget()

    def _forget(self) -> None:
        self.worker.cancel()
        self._take((None, []))

    def calculate(self) -> None:
        project, order = self._session.project, self.order

        def work(progress: Progress) -> tuple[Result | None, list[Problem]]:
            problems = api.check(project)
            if any(problem.severity == "error" for problem in problems):
                return None, problems
            result = calculate(project, order=order, progress=progress)
            return result, [*problems, *result.remarks]

        self.worker.start(work, self._take)

    def _take(self, outcome: tuple[Result | None, list[Problem]]) -> None:
        self.result, self.problems = outcome
        self.changed.emit()
