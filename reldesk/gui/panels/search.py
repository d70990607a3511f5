"""The field that finds any command, element or calculator."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from reldesk.gui.session import Session
from reldesk.gui.widgets.actions import Commands


class Search(QLineEdit):
    """The toolbar's field."""

    element_chosen = Signal(str)
    calculator_chosen = Signal(str)

    def __init__(self, commands: Commands, session: Session) -> None:
        super().__init__()
        self._commands = commands
        self._session = session

    def begin_search(self) -> None:
        self.setFocus()
        self.selectAll()
