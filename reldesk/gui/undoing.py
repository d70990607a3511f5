"""Undo and Redo, which must never change the project unseen."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from reldesk.gui.session import Session
from reldesk.gui.workspace import Workspace
from reldesk.i18n import tr


class Undoing(QObject):
    """Steps through the history, and says what a step was when its effect is not in view."""

    told = Signal(str)

    def __init__(self, session: Session, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._session = session
        self._workspace = workspace

    def undo(self) -> None:
        history = self._session.history
        self._step(history.undo, tr("Undone: {edit}", edit=history.undoText()))

    def redo(self) -> None:
        history = self._session.history
        self._step(history.redo, tr("Redone: {edit}", edit=history.redoText()))

    def _step(self, step: Callable[[], None], message: str) -> None:
        session = self._session
        before = session.project
        variant = session.variant
        step()
        is_same_scheme = self._workspace.shows_scheme and session.variant == variant
        if not (is_same_scheme and self._workspace.scheme.shows_change_from(before)):
            self.told.emit(message)
