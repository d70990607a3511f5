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

from reldesk.gui.panels.elements_form import ElementsForm
from reldesk.gui.session import Session
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import Project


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
        if chosen := session.selection.chosen(session.project):
            self.form = ElementsForm(session, chosen, self.more.isChecked())
        elif len(session.selection.notes) == 1:
            self.form = NoteForm(session, *session.selection.notes)
        else:
            self.form = QWidget()

        self._layout.replaceWidget(old, self.form)
        self.form.show()
        self.more.setVisible(bool(chosen))
        self.keep.setVisible(len(chosen) == 1 and KINDS[chosen[0].kind].equipment)
        old.hide()
        old.deleteLater()
