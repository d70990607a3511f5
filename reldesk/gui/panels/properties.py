"""The panel that edits what is selected: elements, or a text note."""

from msgspec.structs import replace
from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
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

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.form: QWidget = QWidget()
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
        for widget in (self.form, self.more, self.keep):
            self._layout.addWidget(widget)
        self._layout.addStretch()
        self.setWidgetResizable(True)
        self.setFrameShape(self.Shape.NoFrame)

        session.selected.connect(self._refresh)
        self.rebuild()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * 37, 300)

    def begin_entry(self) -> None:
        editor = self.form.editors.get("id") if isinstance(self.form, ElementsForm) else self.form
        if isinstance(editor, (QLineEdit, NoteForm)):
            editor.setFocus()
            editor.selectAll()

    def drop_entry(self) -> None:
        """Forgets what is being typed in a field."""
        if isinstance(self.form, ElementsForm):
            self._refresh()

    def _refresh(self) -> None:
        chosen = self._session.selection.chosen(self._session.project)
        if isinstance(self.form, ElementsForm) and self.form.ids == [element.id for element in chosen]:
            self.form.refresh(chosen)
        else:
            self.rebuild()

    def rebuild(self) -> None:
        session = self._session
        old = self.form
        old_layout = self._form_layout
        self._form_layout = None
        if chosen := session.selection.chosen(session.project):
            self._take_form_for(chosen)
        elif len(session.selection.notes) == 1:
            self.form = NoteForm(session, *session.selection.notes)
        else:
            self.form = QWidget()

        self._layout.replaceWidget(old, self.form)
        self.form.show()
        self.more.setVisible(bool(chosen))
        self.keep.setVisible(len(chosen) == 1 and KINDS[chosen[0].kind].equipment)
        # Hiding ends an entry that is being typed, so the form is spare only after that.
        old.hide()
        self._put_by(old, old_layout)

    def _take_form_for(self, chosen: list[Element]) -> None:
        fields = shown_fields(chosen, self.more.isChecked())
        if len(chosen) == 1:
            self._form_layout = (chosen[0].kind, fields)
        if self._form_layout in self._spare_forms:
            spare = self._spare_forms.pop(self._form_layout)
            spare.turn_to(chosen[0])
            self.form = spare
        else:
            self.form = ElementsForm(self._session, chosen, fields)

    def _put_by(self, form: QWidget, layout: _Layout | None) -> None:
        if not isinstance(form, ElementsForm) or layout is None or layout in self._spare_forms:
            form.deleteLater()
            return
        self._spare_forms[layout] = form
        if len(self._spare_forms) > _MOST_SPARE_FORMS:
            longest_unused = next(iter(self._spare_forms))
            self._spare_forms.pop(longest_unused).deleteLater()
