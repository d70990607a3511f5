"""What the documents still lack, each with the button that supplies it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QWidget

from reldesk import api
from reldesk.gui.forms.damage import DamageRateDialog
from reldesk.gui.forms.titles import TitlesDialog
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.i18n import tr
from reldesk.methods.damage import lacks_damage_rate
from reldesk.model import variants
from reldesk.model.problems import Problem


class Need(NamedTuple):
    """A sentence, and the button that answers it."""

    sentence: str
    button: str
    run: Callable[[], None]


class SheetNeeds(QFrame):
    """A bar over the preview. It is hidden while nothing is lacking."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rows: list[QWidget] = []
        self.buttons: dict[str, QPushButton] = {}
        self.setObjectName("needs")
        self.setStyleSheet("#needs { background: #fff6d6; border: 1px solid #d9b441; } QLabel { color: #5c4500; }")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 4, 4, 4)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(0, 1)
        self.hide()

    def refresh(self, error: Problem | None) -> None:
        """``error`` is why the sheets cannot be made."""
        for widget in self._rows:
            widget.hide()
            widget.deleteLater()
        self._rows = []
        self.buttons = {}
        for need in self._needs(error):
            self.add(need)
        self.setVisible(bool(self._rows))

    def add(self, need: Need) -> None:
        """It stays until the next ``refresh``."""
        row = len(self.buttons)
        label = plain_label(need.sentence)
        button = QPushButton(need.button)
        button.clicked.connect(lambda: need.run())
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(button, row, 1)
        self._rows += [label, button]
        self.buttons[need.button] = button
        self.show()

    def _needs(self, error: Problem | None) -> Iterator[Need]:
        document = self._session.document
        ask = self._session.command_asked.emit
        if not document.elements and error:
            sentence = tr("There is no scheme yet. Draw one, or make it from your assignment.")
            yield Need(sentence, tr("Course project"), partial(ask, "course_project"))
            return
        if error:
            sentence = tr("The sheets cannot be made. {problem}.", problem=problem_text(error))
            yield Need(sentence, tr("Show the problems"), self._show_problems)
            return

        if document.elements and not document.variants:
            sentence = tr("There is no modernised scheme, so the sheets compare nothing.")
            yield Need(sentence, tr("Modernise…"), partial(ask, "modernise"))
        if lacks_damage_rate(document):
            sentence = tr("The loads have no specific damage, so no damage is shown.")
            yield Need(sentence, tr("Enter the damage…"), self._ask_damage)
        if not document.title_block.author:
            yield Need(tr("The title block names no author."), tr("Fill it in…"), self.ask_titles)

    def _show_problems(self) -> None:
        """Of the first scheme that has errors, which may not be the one in view."""
        document = self._session.document
        for number in range(len(document.variants) + 1):
            if any(problem.severity == "error" for problem in api.check(variants.view(document, number))):
                self._session.turn_to(number)
                break
        self._session.command_asked.emit("show_problems")

    def _ask_damage(self) -> None:
        DamageRateDialog(self.window(), self._session).open()

    def ask_titles(self) -> None:
        TitlesDialog(self.window(), self._session).open()
