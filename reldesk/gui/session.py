"""The open project, what is selected in it, and the history of its edits."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from reldesk.catalog.fitting import refitted
from reldesk.catalog.types import typed
from reldesk.editing.selection import Selection
from reldesk.editing.upkeep import with_repairs_in_step
from reldesk.gui.widgets.messages import problem_text
from reldesk.model import variants
from reldesk.model.lengths import remark_on_lengths, remark_on_other_circuit
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.validation import structure_errors

Change = Callable[[Project], Project]


class _State(NamedTuple):
    """All that Undo brings back."""

    document: Project
    variant: int
    selection: Selection


class _Edit(QUndoCommand):
    """One step of the history. A project never changes in place, so a step just keeps both states."""

    def __init__(self, title: str, history: QUndoStack, before: _State, after: _State) -> None:
        super().__init__(title)
        self._history = history
        self._before = before
        self._after = after

    def _show(self, state: _State) -> None:
        # Not kept: the history passes to a new session when the language changes.
        session = self._history.parent()
        assert isinstance(session, Session)
        session.show(state.document, state.variant, state.selection)

    def undo(self) -> None:
        self._show(self._before)

    def redo(self) -> None:
        self._show(self._after)


class Session(QObject):
    """The project that all parts of the window share. Every edit goes through here, so each can be undone."""

    changed = Signal()
    opened = Signal()
    turned = Signal()
    """The user has chosen another variant."""
    rearranged = Signal()
    """An edit has laid the scheme out anew."""
    selected = Signal()
    refused = Signal(str)
    """Why an edit has not been made."""
    remarked = Signal(str)
    """What the user may not expect of an edit that has been made."""
    target_chosen = Signal()
    command_asked = Signal(str)
    """The name of a command of the window, which a page wants carried out: to open a dialog, or another page."""

    def __init__(self, parent: QObject | None = None, former: "Session | None" = None) -> None:
        """Takes over the work of a ``former`` session."""
        super().__init__(parent)
        self.document: Project = former.document if former else Project()
        """With all its variants; ``project`` is the one in view."""
        self.variant: int = former.variant if former else 0
        """The number of the variant in view; 0 is the base scheme."""
        self.project = variants.view(self.document, self.variant)
        self.selection = Selection()
        self.target: str = former.target if former else ""
        """The substation, load, criterion or fault tree that every view shows."""
        self.path: Path | None = former.path if former else None
        self.history: QUndoStack = former.history if former else QUndoStack()
        self.history.setParent(self)

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    def open(self, project: Project, path: Path | None, *, modified: bool = False) -> None:
        self.path = path
        self.target = ""
        self.history.clear()
        if modified:
            self.history.resetClean()
        self.show(project, 0, Selection())
        self.opened.emit()

    def turn_to(self, variant: int) -> None:
        self.show(self.document, variant, Selection())
        self.turned.emit()

    def show(self, document: Project, variant: int, selection: Selection) -> None:
        self.document = document
        self.variant = variant
        self.selection = selection
        self.project = variants.view(document, variant)
        self.changed.emit()
        self.selected.emit()

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def choose_target(self, label: str) -> None:
        if label != self.target:
            self.target = label
            self.target_chosen.emit()

    def apply(self, title: str, change: Change) -> None:
        """One undoable step; ``ProjectError`` leaves all as it was. New and renamed elements become the selection."""
        before = self.project
        after = change(before)
        if problems := structure_errors(after):
            raise ProjectError(problems)
        after = typed(refitted(before, with_repairs_in_step(before, after)))
        if after == before:
            return

        document = variants.stored(self.document, self.variant, after)
        self._push(title, _State(document, self.variant, self._selection_after(before, after)))
        on_base = remark_on_lengths(document, before, after) if self.variant else ""
        if remark := f"{on_base} {remark_on_other_circuit(before, after)}".strip():
            self.remarked.emit(remark)

    def _selection_after(self, before: Project, after: Project) -> Selection:
        labels = frozenset([element.id for element in after.elements])
        new_labels = labels.difference([element.id for element in before.elements])
        added = Selection(new_labels, notes=frozenset(range(len(before.notes), len(after.notes))))
        # Notes are known by their places in a list, so a deleted one makes the old selection wrong.
        if added.is_empty and len(after.notes) == len(before.notes):
            return self.selection.within(after)
        return added

    def replace_document(self, title: str, document: Project, variant: int) -> None:
        """One undoable step that changes the variants themselves."""
        self._push(title, _State(document, variant, Selection()))

    def _push(self, title: str, after: _State) -> None:
        before = _State(self.document, self.variant, self.selection)
        self.history.push(_Edit(title, self.history, before, after))

    def edit(self, title: str, change: Change) -> bool:
        """As ``apply``, but a refusal is announced."""
        try:
            self.apply(title, change)
        except ProjectError as error:
            self.refused.emit(problem_text(error.problems[0]))
            return False
        return True
