"""The field that finds any page, command, substation, element or calculator."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMoveEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget
from shiboken6 import isValid

from reldesk.editing.groups import whole_substations
from reldesk.editing.selection import Selection
from reldesk.gui.panels.search_entries import (
    Findable,
    Group,
    calculator_entries,
    command_entries,
    matches,
    scheme_entries,
)
from reldesk.gui.panels.search_list import SearchList
from reldesk.gui.session import Session
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.worker import Worker
from reldesk.i18n import Phrase, current_language, tr
from reldesk.switching.substations import Grid

_NARROWEST = 130
_WIDEST = 220
_LONGEST_QUERY = 200
_STEPS: dict[int, int] = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: 6, Qt.Key.Key_PageUp: -6}

_NO_VARIANT = Phrase("Choose a variant first")
_OBSTACLES = {
    "undo": Phrase("There is nothing to undo"),
    "redo": Phrase("There is nothing to redo"),
    "back": Phrase("No tool is open"),
    "edit_variant": _NO_VARIANT,
    "delete_variant": _NO_VARIANT,
}
"""Why these may be disabled. Any other disabled command of an open project belongs to the diagram."""


class Search(QLineEdit):
    """Lists the matches as the user types. The arrows and Enter choose one, and so does a click."""

    element_chosen = Signal(str)
    calculator_chosen = Signal(str)

    def __init__(self, commands: Commands, session: Session) -> None:
        super().__init__(clearButtonEnabled=True)
        self._commands = commands
        self._session = session
        self._of_scheme: list[Findable] | None = None
        """Made when the scheme is first searched after an edit."""
        self._calculators: list[Findable] = []
        self.worker = Worker(self)
        self._former_focus: QWidget | None = None

        keys = QKeySequence("Ctrl+F").toString(QKeySequence.SequenceFormat.NativeText)
        self.setPlaceholderText(tr("Search ({keys})", keys=keys))
        self.setAccessibleName(tr("Find"))
        self.setToolTip(tr("Finds a page, a command, a substation, an element or a calculator"))
        self.setMinimumWidth(_NARROWEST)
        self.setMaximumWidth(_WIDEST)
        self.setMaxLength(_LONGEST_QUERY)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

        self.matches = SearchList(self, self._remark_on)
        self.matches.chosen.connect(self._go_to)
        self.textChanged.connect(self._list_matches)
        session.changed.connect(self._forget_scheme)

    def begin_search(self) -> None:
        if not self.hasFocus():
            self._former_focus = QApplication.focusWidget()
        self.setFocus()
        self.selectAll()

    def found(self, text: str) -> dict[Group, list[Findable]]:
        if self._of_scheme is None:
            self._of_scheme = scheme_entries(self._session.project)
        return matches([*self._of_scheme, *command_entries(self._commands), *self._calculators], text)

    def _load_calculators(self) -> None:
        """They bring SciPy with them, which the typing should not wait for."""
        if not self._calculators and not self.worker.busy:
            language = current_language()
            self.worker.start(lambda _: calculator_entries(language), self._take_calculators)

    def _take_calculators(self, entries: list[Findable]) -> None:
        self._calculators = entries
        if self.matches.isVisible():
            self.matches.add_matches(self.found(self.text()))

    def _forget_scheme(self) -> None:
        self._of_scheme = None
        self.matches.hide()

    def _list_matches(self) -> None:
        if self.text().strip():
            self._load_calculators()
            self.matches.show_matches(self.found(self.text()))
        else:
            self.matches.hide()

    @property
    def _is_diagram_in_view(self) -> bool:
        return self._commands["point"].isEnabled()

    def _obstacle(self, name: str) -> str:
        """Why the command cannot be run. Empty if it can be, or if it only waits for the diagram to come into view."""
        if self._commands[name].isEnabled():
            return ""
        if not self._commands["show_scheme"].isEnabled():
            return tr("Open or begin a project first")
        if name in _OBSTACLES:
            return str(_OBSTACLES[name])
        return tr("Select something on the diagram first") if self._is_diagram_in_view else ""

    def _remark_on(self, entry: Findable) -> str:
        return self._obstacle(entry.key) if entry.group in (Group.PAGE, Group.COMMAND) else ""

    def _go_to(self, entry: Findable) -> None:
        self._leave()
        if entry.group is Group.ELEMENT:
            self.element_chosen.emit(entry.key)
        elif entry.group is Group.SUBSTATION:
            self._choose_substation(entry.key)
        elif entry.group is Group.CALCULATOR:
            self.calculator_chosen.emit(entry.key)
        else:
            self._run(entry)

    def _choose_substation(self, name: str) -> None:
        """Every view follows the choice. The diagram, if it is in view, moves to the substation and selects it."""
        substation = next(one for one in Grid(self._session.project).substations if one.name == name)
        if substation.loads:
            self._session.choose_target(substation.target or substation.loads[0])
        if self._is_diagram_in_view or not substation.loads:
            parts = [part.id for site in substation.sites for part in (*site.transformers, *site.busbars)]
            labels = [*parts, *substation.loads]
            if name in labels:
                self.element_chosen.emit(name)  # It is named after this element, whose label has been typed.
            elif labels:
                self.element_chosen.emit(labels[0])
                self._session.select(whole_substations(self._session.project, Selection.of(*labels)))

    def _run(self, entry: Findable) -> None:
        action = self._commands[entry.key]
        if not action.isEnabled() and not self._obstacle(entry.key):
            self._commands["show_scheme"].trigger()
        if action.isEnabled():
            action.trigger()
        else:
            self._session.refused.emit(f"{entry.title}. {self._obstacle(entry.key)}.")

    def _leave(self) -> None:
        """Hands the keyboard back."""
        self.clear()
        self.clearFocus()
        former = self._former_focus
        self._former_focus = None
        # It may have been deleted meanwhile.
        if former and isValid(former) and former.isVisible():
            former.setFocus()

    def event(self, event: QEvent) -> bool:
        # While the field has the keyboard, Esc is its own and not the window's.
        is_key_asked = event.type() == QEvent.Type.ShortcutOverride
        if is_key_asked and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Escape:
            self._leave()
        elif not is_enter and event.key() not in _STEPS:
            super().keyPressEvent(event)
        elif not self.matches.isVisible():
            self._list_matches()
        elif is_enter:
            self.matches.choose_current()
        else:
            self.matches.step(_STEPS[event.key()])

    def moveEvent(self, event: QMoveEvent) -> None:
        if self.matches.isVisible():
            self._list_matches()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._load_calculators()
        self._list_matches()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.matches.hide()
