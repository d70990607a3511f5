"""Which commands can be used now."""

from collections.abc import Sequence

from PySide6.QtGui import QAction

from reldesk.gui import drawing_commands
from reldesk.gui.session import Session
from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import tr

_NEED_NO_PROJECT = (
    "new",
    "district",
    "course_project",
    "design_review",
    "transformer_check",
    "open",
    "quit",
    "find",
    "guide",
    "about",
    "catalog",
    "show_handbook",
    "elements",
    "entries",
)
_NEED_A_SELECTION = (*drawing_commands.NEED_A_SELECTION, "properties")
_NEED_A_VARIANT = ("edit_variant", "delete_variant")


class Availability:
    """Commands belong to what is in view. One that is disabled has no key either."""

    def __init__(self, commands: Commands, session: Session, of_scheme: Sequence[str]) -> None:
        """``of_scheme`` names the commands that act on the diagram."""
        self._commands = commands
        self._session = session
        self._of_scheme = {*of_scheme, "shares"}
        self._place = ""

    def follow(self, place: str) -> None:
        """``place`` is a stage's name, ``tools``, or empty on the start page."""
        self._place = place
        for name, action in self._commands.items():
            action.setEnabled(self._is_usable(name, place))

        history = self._session.history
        _name_step(self._commands["undo"], tr("Undo"), history.undoText())
        _name_step(self._commands["redo"], tr("Redo"), history.redoText())

    def follow_selection(self) -> None:
        for name in (*_NEED_A_SELECTION, *_NEED_A_VARIANT):
            self._commands[name].setEnabled(self._is_usable(name, self._place))

    def _is_usable(self, name: str, place: str) -> bool:
        session = self._session
        if name in self._of_scheme:
            return place == "scheme" and not (name in _NEED_A_SELECTION and session.selection.is_empty)
        if name in _NEED_A_VARIANT:
            return session.variant > 0
        if name == "undo":
            return session.history.canUndo()
        if name == "redo":
            return session.history.canRedo()
        if name == "back":
            return place == "tools"
        is_preference = self._commands[name].isCheckable()
        return bool(place) or is_preference or name in _NEED_NO_PROJECT


def _name_step(action: QAction, verb: str, edit_title: str) -> None:
    """Names the edit that Undo or Redo would act on."""
    action.setText(f"{verb}: {edit_title}" if edit_title else verb)
