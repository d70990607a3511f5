"""A form for one record and a table for many. A field that the user has not touched keeps its exact value."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal, SignalInstance
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from reldesk.gui.forms.entries import Entry
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.gui.widgets.table_head import two_lines
from reldesk.gui.widgets.table_view import pasted_cells
from reldesk.i18n import tr
from reldesk.model.problems import refusal

R = TypeVar("R", bound=Struct)


def _chooser(entry: Entry, value: Any) -> QComboBox:
    box = narrow_combo(12)
    choices = entry.choices or {}
    box.addItems(list(choices.values()))
    box.setCurrentIndex(list(choices).index(value) if value in choices else -1)
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
    return box


def _changes(record: Struct, entries: Sequence[Entry], given: Sequence[str | int], owner: str | None) -> dict[str, Any]:
    """``given`` has each entry's text, or the place of its choice."""
    changes = {}
    for entry, answer in zip(entries, given, strict=True):
        value = getattr(record, entry.name)
        try:
            if isinstance(answer, int):
                # Nothing is chosen (-1) if the record's value is not among the choices. It then stays.
                choices = list(entry.choices or ())
                changes[entry.name] = choices[answer] if answer >= 0 else value
            elif answer != entry.write(value):
                changes[entry.name] = entry.read(answer)
        except ValueError as error:
            raise refusal("value", error.args[0], owner, entry.title) from error
    return changes


def entry_editor(entry: Entry, value: Any, edited: SignalInstance) -> QLineEdit | QComboBox:
    """A list of choices or a line of text, which emits ``edited`` when the user has changed it."""
    editor: QLineEdit | QComboBox
    if entry.choices:
        editor = _chooser(entry, value)
        editor.activated.connect(edited)
    else:
        editor = QLineEdit(entry.write(value))
        editor.editingFinished.connect(edited)
    editor.setToolTip(tooltip(entry.hint))
    return editor


def show_value(editor: QLineEdit | QComboBox, entry: Entry, value: Any) -> None:
    if isinstance(editor, QComboBox):
        editor.setCurrentIndex(list(entry.choices or ()).index(value))
    else:
        editor.setText(entry.write(value))


def entered(
    record: R, entries: Sequence[Entry], editors: Mapping[str, QLineEdit | QComboBox], owner: str | None = None
) -> R:
    """The record with what stands in the entries' editors. A refusal names the ``owner``."""
    shown = [editors[entry.name] for entry in entries]
    given = [editor.currentIndex() if isinstance(editor, QComboBox) else editor.text() for editor in shown]
    return replace(record, **_changes(record, entries, given, owner))


class RecordForm(QWidget, Generic[R]):
    """A row for each entry. ``record`` gives the record with what has been entered, or refuses it."""

    edited = Signal()

    def __init__(self, entries: Sequence[Entry], record: R) -> None:
        super().__init__()
        self._entries = entries
        self._record = record
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        layout = QFormLayout(self)
        layout.setVerticalSpacing(4)
        for entry in entries:
            self.editors[entry.name] = entry_editor(entry, getattr(record, entry.name), self.edited)
            layout.addRow(entry.title, self.editors[entry.name])

    def show_values(self, record: R, names: Sequence[str]) -> None:
        for entry in self._entries:
            if entry.name in names:
                show_value(self.editors[entry.name], entry, getattr(record, entry.name))

    def record(self) -> R:
        return entered(self._record, self._entries, self.editors)


class RecordsTable(QWidget, Generic[R]):
    """A row for each record and a column for each entry. Rows are added, deleted, and pasted from a spreadsheet."""

    def __init__(
        self,
        entries: Sequence[Entry],
        records: Sequence[R],
        blank: Callable[[list[R]], R],
        hint: str = "",
        changed: Callable[..., R] = replace,
    ) -> None:
        """``blank`` makes a new record, given the others."""
        super().__init__()
        self._entries = entries
        self._blank = blank
        self._changed = changed
        self._records: list[R] = []

        self.table = QTableWidget(0, len(entries))
        self.table.setHorizontalHeaderLabels([two_lines(entry.title) for entry in entries])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setMinimumSectionSize(110)

        self.add = QPushButton(tr("Add"))
        self.remove = QPushButton(tr("Delete"))
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)
        QShortcut(QKeySequence.StandardKey.Paste, self.table, self._paste, context=Qt.ShortcutContext.WidgetShortcut)
        self.buttons = QHBoxLayout()
        for button in (self.add, self.remove):
            self.buttons.addWidget(button)
        self.buttons.addStretch()

        layout = QVBoxLayout(self)
        if hint:
            layout.addWidget(plain_label(hint))
        layout.addWidget(self.table, 1)
        layout.addLayout(self.buttons)
        self.show_records(records)

    def show_records(self, records: Sequence[R]) -> None:
        self._records = []
        self.table.setRowCount(0)
        for record in records:
            self._append(record)
        for column, entry in enumerate(self._entries):
            if not (entry.choices and records):
                self.table.resizeColumnToContents(column)

    def _append(self, record: R) -> None:
        row = len(self._records)
        self._records.append(record)
        self.table.insertRow(row)
        for column, entry in enumerate(self._entries):
            if entry.choices:
                box = _chooser(entry, getattr(record, entry.name))
                self.table.setCellWidget(row, column, box)
                wanted = min(box.view().minimumWidth() + 10, 260)
                self.table.setColumnWidth(column, max(wanted, self.table.columnWidth(column)))
            else:
                self.table.setItem(row, column, QTableWidgetItem(entry.write(getattr(record, entry.name))))

    def _add(self) -> None:
        self._append(self._blank(self._records))
        self.table.setCurrentCell(len(self._records) - 1, 0)
        self.table.setFocus()

    def _remove(self) -> None:
        for row in sorted({index.row() for index in self.table.selectedIndexes()}, reverse=True):
            del self._records[row]
            self.table.removeRow(row)

    def _paste(self) -> None:
        for (row, column), text in pasted_cells(self.table).items():
            while row >= len(self._records):
                self._append(self._blank(self._records))
            if item := self.table.item(row, column):
                item.setText(text)

    def _given(self, row: int, column: int) -> str | int:
        """The cell's text, or the place of its choice."""
        box = self.table.cellWidget(row, column)
        if isinstance(box, QComboBox):
            return box.currentIndex()
        item = self.table.item(row, column)
        return item.text() if item else ""

    def records(self) -> tuple[R, ...]:
        found = []
        for row, record in enumerate(self._records):
            given = [self._given(row, column) for column in range(len(self._entries))]
            changes = _changes(record, self._entries, given, tr("Row {row}", row=row + 1))
            found.append(self._changed(record, **changes))
        return tuple(found)
