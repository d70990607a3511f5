"""The dialog that takes the data for want of which a check was not made."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPushButton, QScrollArea, QWidget

from reldesk.editing.data import with_texts
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.layouts import narrow_combo, stacked
from reldesk.gui.panels.type_choices import CHOSEN_FIELDS, choices
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.gui.widgets.typing_aids import FigureEdit
from reldesk.i18n import tr
from reldesk.model.fields import FIELDS
from reldesk.model.labels import natural_key
from reldesk.model.project import Element
from reldesk.model.voltages import element_voltages
from reldesk.planning.review.findings import Missing

Editor = QLineEdit | QComboBox


def _editor(field: str, element: Element, voltage_kv: float | None) -> Editor:
    if field not in CHOSEN_FIELDS:
        return FigureEdit()
    box = narrow_combo(18)
    for value, title in choices(field, element, voltage_kv).items():
        box.addItem(title, value)
    return box


def _text(editor: Editor) -> str:
    return editor.currentData() if isinstance(editor, QComboBox) else editor.text().strip()


def _copy(source: Editor, target: Editor) -> None:
    if isinstance(target, QComboBox):
        target.setCurrentIndex(max(0, target.findData(_text(source))))
    else:
        target.setText(_text(source))


class DatumDialog(FormDialog):
    """A row for each element that lacks a datum. What is left empty stays as it is; the rest is one undoable step."""

    def __init__(self, parent: QWidget, session: Session, wanted: Sequence[Missing], first: Missing) -> None:
        """The cursor starts at ``first``."""
        self._session = session
        self.editors: dict[Missing, Editor] = {}
        rows = QWidget()
        form = QFormLayout(rows)
        for field in dict.fromkeys(datum.field for datum in wanted):
            self._add_field(form, field, [datum.element for datum in wanted if datum.field == field])

        scrolled = QScrollArea(widgetResizable=True)
        scrolled.setWidget(rows)
        self.fill = QPushButton(tr("Fill each empty row from the one above"), autoDefault=False)
        self.fill.clicked.connect(self._fill_down)
        super().__init__(parent, tr("Data that are wanting"), stacked(self.fill, scrolled), self._apply)
        self.resize(560, min(620, rows.sizeHint().height() + 160))
        self.editors[first].setFocus()
        scrolled.ensureWidgetVisible(self.editors[first])

    def _add_field(self, form: QFormLayout, field: str, labels: list[str]) -> None:
        project = self._session.project
        elements = {element.id: element for element in project.elements}
        voltages = element_voltages(project)
        heading = plain_label(FIELDS[field].full_title)
        heading.setStyleSheet("font-weight: bold")
        form.addRow(heading)

        for label in sorted(labels, key=natural_key):
            editor = _editor(field, elements[label], voltages[label])
            editor.setAccessibleName(f"{label}: {FIELDS[field].title}")
            editor.setToolTip(tooltip(str(FIELDS[field].hint)))
            caption = plain_label(label)
            caption.setToolTip(tooltip(elements[label].name))
            form.addRow(caption, editor)
            self.editors[Missing(label, field)] = editor

    def _fill_down(self) -> None:
        above: dict[str, Editor] = {}
        for datum, editor in self.editors.items():
            if _text(editor):
                above[datum.field] = editor
            elif datum.field in above:
                _copy(above[datum.field], editor)

    def _apply(self) -> None:
        cells = [(datum.element, datum.field, _text(editor)) for datum, editor in self.editors.items() if _text(editor)]
        self._session.apply(tr("Change data"), lambda project: with_texts(project, cells))
