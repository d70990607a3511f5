"""The panel that edits what is selected: elements, or a text note."""

from msgspec.structs import replace
from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from reldesk.gui.panels.elements_form import ElementsForm, shown_fields
from reldesk.gui.session import Session
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Project

_Layout = tuple[str, tuple[str, ...]]
"""Of the form of one element: its kind, and the fields that it shows."""

_MOST_SPARE_FORMS = 12
_PAUSE_MS = 80
"""In this time an edit and its indices have been painted."""


class NoteForm(QPlainTextEdit):
    """The text of a note on the diagram. It is stored on leaving the field, and an emptied note is deleted."""

    def __init__(self, session: Session, place: int) -> None:
        super().__init__(session.project.notes[place].text)
        self._session = session
        self._note = session.project.notes[place]

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._session.edit(tr("Change text"), self._changed)

    def _changed(self, project: Project) -> Project:
        notes = (replace(note, text=self.toPlainText()) if note is self._note else note for note in project.notes)
        return replace(project, notes=tuple(note for note in notes if note.text.strip()))


class PropertiesPanel(QScrollArea):
    """Holds the form that suits the selection."""

    kept = Signal()
    """The user wants the selected element's figures in the own catalogue."""
    refreshed = Signal()
    """The form suits the selection."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._form: QWidget = QWidget()
        self._shown: list[Element] = []
        self._form_layout: _Layout | None = None
        self._spare_forms: dict[_Layout, ElementsForm] = {}
        """Hidden, the longest unused first. Making a form takes several times as long as filling one."""
        self.more = QPushButton(tr("All fields"))
        self.keep = QPushButton(tr("Add to my catalogue…"))
        self.more.setCheckable(True)
        self.more.toggled.connect(self.rebuild)
        self.keep.clicked.connect(self.kept)

        self.content = QWidget()
        self.setWidget(self.content)
        self._layout = QVBoxLayout(self.content)
        self._layout.setContentsMargins(6, 4, 6, 4)
        for widget in (self._form, self.more, self.keep):
            self._layout.addWidget(widget)
        self._layout.addStretch()
        self.setWidgetResizable(True)
        self.setFrameShape(self.Shape.NoFrame)

        self._is_just_edited = False
        self._later = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._later.timeout.connect(self._refresh)
        session.changed.connect(self._note_edit)
        session.selected.connect(self._follow_selection)
        self.rebuild()

    @property
    def is_behind(self) -> bool:
        """The form waits until the latest edit and its indices have been painted."""
        return self._later.isActive()

    @property
    def form(self) -> QWidget:
        """That of what is selected now."""
        self.catch_up()
        return self._form

    def catch_up(self) -> None:
        if self.is_behind:
            self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * 37, 300)

    def begin_entry(self) -> None:
        form = self.form
        editor = form.editors.get("id") if isinstance(form, ElementsForm) else form
        if isinstance(editor, (QLineEdit, NoteForm)):
            editor.setFocus()
            editor.selectAll()

    def drop_entry(self) -> None:
        """Forgets what is being typed in a field."""
        if isinstance(self._form, ElementsForm):
            self._refresh()

    def _note_edit(self) -> None:
        self._is_just_edited = True

    def _follow_selection(self) -> None:
        """What an edit has changed in the form is shown at once. Any other work on it waits for the edit's picture."""
        was_edited = self._is_just_edited
        self._is_just_edited = False
        if was_edited and not self._is_in_use() and not self._shows_outdated_figures():
            self._later.start()
        else:
            self._refresh()

    def _shows_outdated_figures(self) -> bool:
        chosen = self._session.selection.chosen(self._session.project)
        return self._is_form_of(chosen) and chosen != self._shown

    def _is_form_of(self, chosen: list[Element]) -> bool:
        return isinstance(self._form, ElementsForm) and self._form.ids == [element.id for element in chosen]

    def _refresh(self) -> None:
        self._later.stop()
        chosen = self._session.selection.chosen(self._session.project)
        if isinstance(self._form, ElementsForm) and self._is_form_of(chosen):
            self._shown = chosen
            self._form.refresh(chosen)
            self.refreshed.emit()
        else:
            self.rebuild()

    def _is_in_use(self) -> bool:
        focused = QApplication.focusWidget()
        return focused is not None and (focused is self._form or self._form.isAncestorOf(focused))

    def rebuild(self) -> None:
        self._later.stop()
        session = self._session
        old = self._form
        old_layout = self._form_layout
        self._form_layout = None
        chosen = session.selection.chosen(session.project)
        self._shown = chosen
        if chosen:
            self._take_form_for(chosen)
        elif len(session.selection.notes) == 1:
            self._form = NoteForm(session, *session.selection.notes)
        else:
            self._form = QWidget()

        self._layout.replaceWidget(old, self._form)
        self._form.show()
        self.more.setVisible(bool(chosen))
        self.keep.setVisible(len(chosen) == 1 and KINDS[chosen[0].kind].equipment)
        # Hiding ends an entry that is being typed, so the form is spare only after that.
        old.hide()
        self._put_by(old, old_layout)
        self.refreshed.emit()

    def _take_form_for(self, chosen: list[Element]) -> None:
        fields = shown_fields(chosen, self.more.isChecked())
        if len(chosen) == 1:
            self._form_layout = (chosen[0].kind, fields)
        if self._form_layout in self._spare_forms:
            spare = self._spare_forms.pop(self._form_layout)
            spare.turn_to(chosen[0])
            self._form = spare
        else:
            self._form = ElementsForm(self._session, chosen, fields)

    def _put_by(self, form: QWidget, layout: _Layout | None) -> None:
        if not isinstance(form, ElementsForm) or layout is None or layout in self._spare_forms:
            form.deleteLater()
            return
        self._spare_forms[layout] = form
        if len(self._spare_forms) > _MOST_SPARE_FORMS:
            longest_unused = next(iter(self._spare_forms))
            self._spare_forms.pop(longest_unused).deleteLater()
