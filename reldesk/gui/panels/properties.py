"""The figures of the selected elements."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from reldesk.catalog.attach import is_overridden
from reldesk.catalog.fitting import fitting_entries
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.input_tables import ASSUMED, OVERRIDDEN
from reldesk.editing.data import with_catalog_entry, with_texts
from reldesk.gui.panels.tabs import narrow_combo
from reldesk.gui.session import Change, Session
from reldesk.gui.widgets.messages import error_label, plain_label, problem_text, tooltip
from reldesk.gui.widgets.typing_aids import FigureEdit
from reldesk.i18n import number, tr
from reldesk.model.fields import FIELDS, MONEY, is_usual
from reldesk.model.kinds import KINDS
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.texts import field_text
from reldesk.model.voltages import element_voltages

_WIDE = ("id", "name", "maintenance_group", "while_out")
_BELOW_CAPTION = ("planned", "while_out")
_BY_KIND = {"one_way": "is_one_way", "protective": "is_protective", "self_isolating": "is_self_isolating"}


class ElementsForm(QWidget):
    """It edits the elements that it was made for, whatever is selected by the time an entry ends."""

    def __init__(self, session: Session, elements: list[Element], whole: bool) -> None:
        super().__init__()
        self._session, self.ids = session, [element.id for element in elements]
        self.editors: dict[str, QLineEdit | QCheckBox] = {}
        self._units: dict[str, QLabel] = {}
        kinds = {element.kind for element in elements}
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 2)
        title = str(KINDS[elements[0].kind].title) if len(kinds) == 1 else tr("Elements")
        heading = plain_label(title if len(elements) == 1 else f"{title} × {len(elements)}")
        heading.setStyleSheet("font-weight: bold")
        self.entries, self._source, self.error = narrow_combo(12), plain_label(), error_label()
        self._source.setStyleSheet("color: #8c8c8c")
        self._add_wide(heading)
        if len(kinds) == 1 and kinds != {"load"}:
            self._add_wide(self.entries)
            self.entries.activated.connect(self._choose_entry)
        if len(elements) == 1:
            self._add("id", tr("Label"), tr("Unique in the project."), FigureEdit())
        for name, field in FIELDS.items():
            is_given = any(getattr(element, name) not in (None, (), "", False) for element in elements)
            is_for_ties = name == "transfer_h" and all(element.normally_open for element in elements)
            if kinds <= field.kinds and (whole or is_given or is_for_ties or all(is_usual(name, k) for k in kinds)):
                self._add(name, str(field.title), str(field.hint), QCheckBox() if field.type is bool else FigureEdit())
        self._add_wide(self.error)
        self._add_wide(self._source)
        self.refresh(elements)

    def _add_wide(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 3)

    def _add(self, name: str, title: str, hint: str, editor: QLineEdit | QCheckBox) -> None:
        row, self.editors[name], self._units[name] = self._grid.rowCount(), editor, QLabel()
        caption = plain_label(tr("Planned outages, 1/yr × h") if name == "planned" else title)
        if name in _BELOW_CAPTION:
            self._grid.addWidget(caption, row, 0, 1, 3)
            row += 1
            first_column = 0
        else:
            self._grid.addWidget(caption, row, 0)
            first_column = 1
        if name in _WIDE:
            self._grid.addWidget(editor, row, first_column, 1, 3 - first_column)
        else:
            self._grid.addWidget(editor, row, first_column, 1, 2 - first_column)
            self._grid.addWidget(self._units[name], row, 2)
        for widget in (caption, editor):
            widget.setToolTip(tooltip(hint))
        editor.setAccessibleName(title)
        if isinstance(editor, QCheckBox):
            editor.clicked.connect(partial(self._commit, name))
        else:
            editor.setMinimumWidth(90)
            editor.editingFinished.connect(partial(self._commit, name))

    def _commit(self, name: str, *_: object) -> None:
        editor = self.editors[name]
        if isinstance(editor, QCheckBox):
            text = "0" if editor.checkState() == Qt.CheckState.Unchecked else "1"
        elif editor.isModified():
            text = editor.text()
            editor.setModified(False)
        else:
            return
        cells = [(label, name, text) for label in self.ids]
        self._apply(lambda project: with_texts(project, cells), [text.strip()] if name == "id" else None)

    def _choose_entry(self, place: int) -> None:
        entry = self.entries.itemData(place)
        if entry is None or entry in whole_catalog():
            self._apply(lambda project: with_catalog_entry(project, self.ids, entry, whole_catalog()))

    def _apply(self, change: Change, ids: list[str] | None = None) -> None:
        """``ids`` are what the elements will be called."""
        self.error.hide()
        if set(self.ids) <= set(self._session.project.ids):
            former, self.ids = self.ids, ids or self.ids
            try:
                self._session.apply(tr("Change data"), change)
            except ProjectError as error:
                self.ids = former
                self.error.setText(problem_text(error.problems[0]))
                self.error.show()
                self._session.refused.emit(self.error.text())

    def refresh(self, elements: list[Element]) -> None:
        voltages = element_voltages(self._session.project)
        voltage_kv, *others = {voltages[element.id] for element in elements}
        marks: set[str] = set()
        for name, editor in self.editors.items():
            value, *different = {getattr(element, _BY_KIND.get(name, name)) for element in elements}
            if isinstance(editor, QCheckBox):
                editor.setCheckState(Qt.CheckState(1 if different else 2 * value))
            else:
                editor.setText("" if different else value if name == "id" else field_text(name, value))
                editor.setCursorPosition(0)
                inherited = number(voltage_kv) if name == "voltage_kv" and voltage_kv and not others else ""
                editor.setPlaceholderText(tr("various") if different else inherited)
            mark = ASSUMED * any(name in element.assumed for element in elements)
            mark += OVERRIDDEN * any(is_overridden(element, name) for element in elements)
            marks.update(mark)
            currency = self._session.project.economics.currency * (name in MONEY)
            self._units[name].setTextFormat(Qt.TextFormat.PlainText)
            self._units[name].setText(f"{currency} {FIELDS[name].unit or '' if name in FIELDS else ''} {mark}".strip())
        meanings = {
            ASSUMED: tr("An assumption with no source."),
            OVERRIDDEN: tr("Entered in place of the catalogue's."),
        }
        source = self._list_entries(self.entries, elements, None if others else voltage_kv)
        self._source.setText(
            "\n".join([*(f"{m} {text}" for m, text in meanings.items() if m in marks), source]).strip()
        )

    @staticmethod
    def _list_entries(box: QComboBox, elements: list[Element], voltage_kv: float | None) -> str:
        catalog, (chosen, *others) = whole_catalog(), {element.catalog for element in elements}
        box.clear()
        box.addItem(tr("Own figures, with no catalogue entry"), None)
        for entry in fitting_entries(catalog, elements[0].kind, voltage_kv):
            box.addItem(entry.name, entry.id)
        if chosen and box.findData(chosen) < 0:
            box.addItem(catalog[chosen].name if chosen in catalog else chosen, chosen)
        box.setCurrentIndex(-1 if others else max(0, box.findData(chosen)))
        box.view().setMinimumWidth(min(640, box.view().sizeHintForColumn(0) + 24))
        box.setToolTip(tooltip(box.currentText()))
        return tr("Source: {source}", source=catalog[chosen].source) if chosen in catalog and not others else ""


class NoteForm(QPlainTextEdit):
    def __init__(self, session: Session, place: int) -> None:
        super().__init__(session.project.notes[place].text)
        self._session, self._note = session, session.project.notes[place]

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._session.edit(tr("Change text"), self._changed)

    def _changed(self, project: Project) -> Project:
        notes = (replace(note, text=self.toPlainText()) if note is self._note else note for note in project.notes)
        return replace(project, notes=tuple(note for note in notes if note.text.strip()))


class PropertiesPanel(QScrollArea):
    kept = Signal()
    """The user wants the selected element's figures in the own catalogue."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.form: QWidget = QWidget()
        self.more, self.keep = QPushButton(tr("All fields")), QPushButton(tr("Add to my catalogue…"))
        self.more.setCheckable(True)
        self.more.toggled.connect(self.rebuild)
        self.keep.clicked.connect(self.kept)
        self.setWidget(content := QWidget())
        self._layout = QVBoxLayout(content)
        self._layout.setContentsMargins(6, 4, 6, 4)
        for widget in (self.form, self.more, self.keep):
            self._layout.addWidget(widget)
        self._layout.addStretch()
        self.setWidgetResizable(True)
        self.setFrameShape(self.Shape.NoFrame)
        session.selected.connect(self._refresh)
        self.rebuild()

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0") * 40, 300)

    def begin_entry(self) -> None:
        editor = self.form.editors.get("id") if isinstance(self.form, ElementsForm) else self.form
        if isinstance(editor, (QLineEdit, NoteForm)):
            editor.setFocus()
            editor.selectAll()

    def _refresh(self) -> None:
        chosen = self._session.selection.chosen(self._session.project)
        if isinstance(self.form, ElementsForm) and self.form.ids == [element.id for element in chosen]:
            self.form.refresh(chosen)
        else:
            self.rebuild()

    def rebuild(self) -> None:
        session, old = self._session, self.form
        if chosen := session.selection.chosen(session.project):
            self.form = ElementsForm(session, chosen, self.more.isChecked())
        elif len(session.selection.notes) == 1:
            self.form = NoteForm(session, *session.selection.notes)
        else:
            self.form = plain_label(tr("Select an element to see and change its data."))
        self._layout.replaceWidget(old, self.form)
        self.more.setVisible(bool(chosen))
        self.keep.setVisible(len(chosen) == 1 and chosen[0].kind != "load")
        old.hide()
        old.deleteLater()
