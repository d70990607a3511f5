"""The form that shows and edits the fields of one element, or of several at once."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QWidget,
)

from reldesk.catalog.attach import is_overridden
from reldesk.catalog.fitting import fitting_entries
from reldesk.catalog.own import whole_catalog
from reldesk.catalog.types import TYPE_FIELDS
from reldesk.documents.content.input_tables import ASSUMED, OVERRIDDEN
from reldesk.editing.data import with_catalog_entry, with_texts
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.panels.type_choices import CHOSEN_FIELDS, choices, type_note
from reldesk.gui.session import Change, Session
from reldesk.gui.widgets.messages import error_label, plain_label, problem_text, tooltip
from reldesk.gui.widgets.typing_aids import FigureEdit
from reldesk.i18n import number, tr
from reldesk.model.fields import FIELDS, MONEY, is_usual
from reldesk.model.kinds import KINDS
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element
from reldesk.model.texts import field_text
from reldesk.model.voltages import element_voltages

_Items = list[tuple[str | None, str]]
"""Of a list to choose from: each value with its title."""

_WIDEST_LIST = 640
_WIDE = ("id", "name", "maintenance_group", "while_out")
_BELOW_CAPTION = ("planned", "while_out")
_BY_KIND = {"one_way": "is_one_way", "protective": "is_protective", "self_isolating": "is_self_isolating"}
"""Flags that an element takes from its kind unless it sets them, and the property that gives the one in force."""


def _is_shown(name: str, elements: list[Element], all_fields: bool) -> bool:
    """A field must suit every element. The short form has it only if it is filled in, or usually needed."""
    kinds = {element.kind for element in elements}
    if not kinds <= FIELDS[name].kinds:
        return False
    is_given = any(getattr(element, name) not in (None, (), "", False) for element in elements)
    is_for_ties = name == "transfer_h" and all(element.normally_open for element in elements)
    # A type or a conductor gives these, so their rows must be there when one is chosen.
    is_for_types = name in ("capacity_mva", "reactance_ohm") and kinds <= set(TYPE_FIELDS)
    return all_fields or is_given or is_for_types or is_for_ties or all(is_usual(name, kind) for kind in kinds)


def shown_fields(elements: list[Element], all_fields: bool) -> tuple[str, ...]:
    return tuple([name for name in FIELDS if _is_shown(name, elements, all_fields)])


def _overrides_type(element: Element, name: str) -> bool:
    return (
        name in dict(element.from_type or ()) and getattr(element, name) is not None and not element.is_from_type(name)
    )


def _marks(name: str, elements: list[Element]) -> str:
    """The signs that tell where a figure comes from."""
    marks = ""
    if any(name in element.assumed for element in elements):
        marks += ASSUMED
    if any(is_overridden(element, name) or _overrides_type(element, name) for element in elements):
        marks += OVERRIDDEN
    return marks


class ElementsForm(QWidget):
    """It edits the elements that it was given, whatever is selected by the time an entry ends."""

    def __init__(self, session: Session, elements: list[Element], fields: tuple[str, ...]) -> None:
        super().__init__()
        self._session = session
        self.ids = [element.id for element in elements]
        self.editors: dict[str, QLineEdit | QCheckBox] = {}
        self.choosers: dict[str, QComboBox] = {}
        self._units: dict[str, QLabel] = {}
        self._listed: dict[QComboBox, _Items] = {}
        kinds = {element.kind for element in elements}

        grid = QGridLayout(self)
        self._grid = grid
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 2)

        title = str(KINDS[elements[0].kind].title) if len(kinds) == 1 else tr("Elements")
        heading = plain_label(title if len(elements) == 1 else f"{title} × {len(elements)}")
        heading.setStyleSheet("font-weight: bold")
        self.entries = narrow_combo(12)
        self._source = plain_label()
        self.error = error_label()
        self._source.setStyleSheet("color: #8c8c8c")
        self._add_wide(heading)
        if len(kinds) == 1 and KINDS[elements[0].kind].equipment:
            self._add_wide(self.entries)
            self.entries.activated.connect(self._choose_entry)

        if len(elements) == 1:
            self._add("id", tr("Label"), tr("Unique in the project."), FigureEdit())
        for name in fields:
            field = FIELDS[name]
            if name in CHOSEN_FIELDS:
                self._add_chooser(name)
            else:
                editor = QCheckBox() if field.type is bool else FigureEdit()
                self._add(name, str(field.title), str(field.hint), editor)

        self._add_wide(self.error)
        self._add_wide(self._source)
        self.refresh(elements)

    def turn_to(self, element: Element) -> None:
        """A form of one element that is out of use is given another, of the same kind and with the same fields."""
        self.ids = [element.id]
        self.error.hide()
        self.refresh([element])

    def _add_wide(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 3)

    def _add_chooser(self, name: str) -> None:
        field = FIELDS[name]
        row = self._grid.rowCount()
        box = narrow_combo(8)
        box.setToolTip(tooltip(str(field.hint)))
        box.setAccessibleName(str(field.title))
        box.activated.connect(partial(self._choose, name))
        self.choosers[name] = box
        self._grid.addWidget(plain_label(str(field.title)), row, 0)
        self._grid.addWidget(box, row, 1, 1, 2)

    def _choose(self, name: str, place: int) -> None:
        cells = [(label, name, self.choosers[name].itemData(place)) for label in self.ids]
        self._apply(lambda project: with_texts(project, cells))

    def _show_choice(self, name: str, elements: list[Element], common_kv: float | None) -> None:
        box = self.choosers[name]
        chosen, *others = {getattr(element, name) or "" for element in elements}
        self._fill(box, list(choices(name, elements[0], common_kv).items()))
        box.setCurrentIndex(-1 if others else box.findData(chosen))

    def _fill(self, box: QComboBox, items: _Items) -> None:
        """The form is refreshed after every edit, and its lists seldom change."""
        if items != self._listed.get(box):
            self._listed[box] = items
            box.clear()
            for value, title in items:
                box.addItem(title, value)
            box.view().setMinimumWidth(min(_WIDEST_LIST, box.view().sizeHintForColumn(0) + 24))

    def _add(self, name: str, title: str, hint: str, editor: QLineEdit | QCheckBox) -> None:
        row = self._grid.rowCount()
        self.editors[name] = editor
        self._units[name] = QLabel(wordWrap=name in MONEY)
        caption = plain_label(tr("Planned outages, 1/yr × h") if name == "planned" else title)

        # The three columns hold the caption, the editor and the unit.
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
        new_ids = [text.strip()] if name == "id" else None
        self._apply(lambda project: with_texts(project, cells), new_ids)

    def _choose_entry(self, place: int) -> None:
        entry = self.entries.itemData(place)
        if entry is None or entry in whole_catalog():
            self._apply(lambda project: with_catalog_entry(project, self.ids, entry, whole_catalog()))

    def _apply(self, change: Change, new_ids: list[str] | None = None) -> None:
        """``new_ids`` are what the elements will be called."""
        self.error.hide()
        if not set(self.ids) <= set(self._session.project.ids):
            return

        # The form takes the new labels first, so that the panel knows it for the renamed element's and keeps it.
        former_ids = self.ids
        self.ids = new_ids or former_ids
        try:
            self._session.apply(tr("Change data"), change)
        except ProjectError as error:
            self.ids = former_ids
            self.error.setText(problem_text(error.problems[0]))
            self.error.show()
            self._session.refused.emit(self.error.text())

    def refresh(self, elements: list[Element]) -> None:
        voltage_of = element_voltages(self._session.project)
        voltages = {voltage_of[element.id] for element in elements}
        common_kv = voltages.pop() if len(voltages) == 1 else None

        used_marks: set[str] = set()
        for name in self.editors:
            marks = _marks(name, elements)
            used_marks.update(marks)
            self._show_value(name, elements, common_kv)
            self._show_unit(name, marks)

        for name in self.choosers:
            self._show_choice(name, elements, common_kv)

        footnotes = []
        if ASSUMED in used_marks:
            footnotes.append(f"{ASSUMED} " + tr("An assumption with no source."))
        if OVERRIDDEN in used_marks:
            footnotes.append(f"{OVERRIDDEN} " + tr("Entered in place of the catalogue's."))
        footnotes.append(self._list_entries(elements, common_kv))
        if len(elements) == 1:
            footnotes.append(type_note(elements[0]))
        self._source.setText("\n".join(filter(None, footnotes)))

    def _show_value(self, name: str, elements: list[Element], common_kv: float | None) -> None:
        editor = self.editors[name]
        attribute = _BY_KIND.get(name, name)
        value, *other_values = {getattr(element, attribute) for element in elements}

        if isinstance(editor, QCheckBox):
            state = Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
            editor.setCheckState(Qt.CheckState.PartiallyChecked if other_values else state)
            return

        if other_values:
            editor.setText("")
            editor.setPlaceholderText(tr("various"))
        else:
            editor.setText(value if name == "id" else field_text(name, value))
            # An element with no voltage of its own has that of its neighbours.
            inherited = number(common_kv) if name == "voltage_kv" and common_kv else ""
            editor.setPlaceholderText(inherited)
        editor.setCursorPosition(0)

    def _show_unit(self, name: str, marks: str) -> None:
        currency = self._session.project.economics.currency if name in MONEY else ""
        unit = FIELDS[name].unit if name in FIELDS else None
        self._units[name].setTextFormat(Qt.TextFormat.PlainText)
        self._units[name].setText(f"{currency} {unit or ''} {marks}".strip())

    def _list_entries(self, elements: list[Element], voltage_kv: float | None) -> str:
        """Fills the list of catalogue entries, and returns the line that names the chosen one's source."""
        catalog = whole_catalog()
        chosen, *others = {element.catalog for element in elements}

        names: dict[str | None, str] = {None: tr("Own figures, with no catalogue entry")}
        names |= {entry.id: entry.name for entry in fitting_entries(catalog, elements[0].kind, voltage_kv)}
        if chosen and chosen not in names:
            names[chosen] = catalog[chosen].name if chosen in catalog else chosen

        box = self.entries
        self._fill(box, list(names.items()))
        box.setCurrentIndex(-1 if others else max(0, box.findData(chosen)))
        box.setToolTip(tooltip(box.currentText()))

        if chosen in catalog and not others:
            return tr("Source: {source}", source=catalog[chosen].source)
        return ""
