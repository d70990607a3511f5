"""What a page says when it has nothing to show: what it needs, and the buttons that lead there."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.i18n import tr
from reldesk.model.problems import Problem, ProjectError

Command = str | Callable[[], object]
"""The name of a command of the window, or a function of the page itself."""

_MOST_PROBLEMS = 4
_BUTTON_HEIGHT = 34
_SIDE_MARGIN = 24


class Lack(NamedTuple):
    """Why a page is empty, and the way to mend that."""

    text: str
    button_title: str = ""
    command_name: Command = ""
    others: tuple[tuple[str, Command], ...] = ()
    """Further buttons, each with its title."""


def problems_text(problems: Sequence[Problem]) -> str:
    """The first few, a line each."""
    lines = [problem_text(problem) for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        lines.append(tr("And {count} more.", count=len(problems) - _MOST_PROBLEMS))
    return "\n".join(lines)


def refused(error: ProjectError) -> Lack:
    """For a job that cannot use the scheme's data."""
    return Lack(problems_text(error.problems), tr("Go to the scheme"), "show_scheme")


def broken_scheme(errors: Sequence[Problem]) -> Lack:
    text = f"{tr('The scheme cannot be calculated until its errors are mended:')}\n\n{problems_text(errors)}"
    return Lack(text, tr("Show the problems"), "show_problems")


def empty_sheet() -> Lack:
    text = tr("The sheet is empty. Draw a source, a load and what lies between them, or take a ready district.")
    return Lack(text, tr("Draw the scheme"), "show_scheme", ((tr("New district…"), "district"),))


def cancelled(start_again: Command) -> Lack:
    return Lack(tr("The calculation has been cancelled."), tr("Start again"), start_again)


def lack_of_result(calculator: Calculator) -> Lack:
    """Why the scheme has no result yet."""
    if calculator.status == tr("Calculating…"):
        return Lack(calculator.status)
    if calculator.session.project.is_empty:
        return empty_sheet()

    errors = [problem for problem in calculator.problems if problem.severity == "error"]
    if errors:
        return broken_scheme(errors)
    if calculator.is_automatic:
        return cancelled("calculate")
    text = tr("The scheme has not been calculated since the last edit: automatic calculation is off.")
    return Lack(text, tr("Calculate"), "calculate", ((tr("Calculate after each edit"), "automatic"),))


def lack_in_drawer(calculator: Calculator) -> Lack:
    """As ``lack_of_result``, for a low panel that has the diagram over it already."""
    lack = lack_of_result(calculator)
    if lack.command_name == "show_scheme":
        return Lack(lack.text, tr("New district…"), "district")
    if lack.command_name == "show_problems":
        return lack._replace(text=calculator.status)
    return lack


class LackView(QWidget):
    """A text in the middle of the page, with its buttons under it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.lack = Lack("")
        self.message = plain_label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons: list[QPushButton] = []
        """Those in view, the chief one first."""

        self._row = QHBoxLayout()
        self._row.addStretch()
        self._row.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_SIDE_MARGIN, 0, _SIDE_MARGIN, 0)
        layout.setSpacing(12)
        layout.addStretch(2)
        layout.addWidget(self.message)
        layout.addLayout(self._row)
        layout.addStretch(3)

    def show_lack(self, lack: Lack | str) -> None:
        if isinstance(lack, str):
            lack = Lack(lack)
        if lack == self.lack:
            return
        self.lack = lack
        self.message.setText(lack.text)

        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        if lack.button_title:
            self._add_button(lack.button_title, lack.command_name).setDefault(True)
        for title, command in lack.others:
            self._add_button(title, command)

    def _add_button(self, title: str, command: Command) -> QPushButton:
        # An ampersand in a user's label is no mark of a key.
        button = QPushButton(title.replace("&", "&&"))
        button.setMinimumHeight(_BUTTON_HEIGHT)
        button.setMinimumWidth(button.sizeHint().width() + _SIDE_MARGIN)
        button.clicked.connect(partial(self._run, command))
        self._row.insertWidget(self._row.count() - 1, button)
        self.buttons.append(button)
        return button

    def _run(self, command: Command, *_: object) -> None:
        if isinstance(command, str):
            self._session.command_asked.emit(command)
        else:
            command()
