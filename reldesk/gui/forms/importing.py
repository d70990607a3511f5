"""Reads a list of elements or of catalogue entries, and shows it before anything changes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QHBoxLayout, QPlainTextEdit, QPushButton, QWidget

from reldesk import api
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.lists import blank_tables, elements_table, entries_preview
from reldesk.documents.content.tables import Table
from reldesk.documents.writers.blanks import BLANK_FORMATS, write_blank
from reldesk.exchange.finding import Table as SourceTable
from reldesk.exchange.list_columns import SKIP, Column, columns_of, role_titles, role_units, with_unit
from reldesk.exchange.list_units import UNITS, unit_splits
from reldesk.exchange.lists import list_table, read_elements, read_entries
from reldesk.exchange.questions import Question
from reldesk.exchange.tables import Sheet, sheets_of, sheets_of_text
from reldesk.gui.files.exporting import ask_save_path
from reldesk.gui.files.list_layouts import remember_columns, remembered_columns
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.load_cells import shown_rows
from reldesk.gui.widgets.column_roles import ColumnRole, ColumnRolesView
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.widgets.typing_aids import SteadyCombo
from reldesk.gui.worker import Worker
from reldesk.i18n import number, tr
from reldesk.model.problems import ProjectError
from reldesk.model.storage import read_bytes
from reldesk.progress import Progress

_MOST_WARNINGS = 50


class _Source(NamedTuple):
    """The user's table, as it was found."""

    sheets: list[Sheet]
    table: SourceTable
    columns: list[Column]
    doubt: str
    """Why the user should look at which sheet is shown."""


def _find(load: Callable[[], list[Sheet]], of_entries: bool, sheet: str | None, _: Progress) -> _Source:
    sheets = load()
    doubt = ""
    try:
        table = list_table(sheets, of_entries, sheet)
    except Question as question:
        table = list_table(sheets, of_entries, question.choices[0])
        doubt = str(question.text)
    return _Source(sheets, table, columns_of(table, of_entries), doubt)


def _read(table: SourceTable, of_entries: bool, chosen: dict[int, Column], _: Progress) -> tuple[Any, Table]:
    """What the rows hold, and the table that shows it."""
    if of_entries:
        entries = read_entries(table, chosen)
        preview = entries_preview(entries.found)
        notes = [entries.summary, *map(problem_text, entries.warnings), *preview.notes]
        return entries.found, preview._replace(notes=notes)

    elements = read_elements(table, whole_catalog(), chosen)
    problems = [*elements.warnings, *api.check(elements.found)]
    notes = [elements.summary, *map(problem_text, problems[:_MOST_WARNINGS])]
    return elements.found, elements_table(elements.found).without_empty_columns()._replace(notes=notes)


def _shown(heading: str, column: Column) -> ColumnRole:
    units = {name: str(UNITS[name].title) for name in role_units(column.role)}
    if column.exponent:
        units = {name: f"{number(10.0**column.exponent)} × {title}" for name, title in units.items()}
    return ColumnRole(heading, column.role, column.unit or next(iter(units), None), units, column.role != SKIP)


class ImportDialog(FormDialog):
    """Reads a table on a worker, and shows what it holds. OK is possible only once it has been read."""

    def __init__(self, parent: QWidget, of_entries: bool, take: Callable[[Any], None]) -> None:
        """``take`` gets the project, or the entries."""
        if of_entries:
            title = tr("Catalogue entries…")
            hint = tr("A row for each entry: its name, kind and figures. The entries are added to My catalogue.")
        else:
            title = tr("List of elements…")
            hint = tr(
                "A row for each element: its label, kind, nodes, and a catalogue entry or figures. Elements that name"
                " the same node are joined. The list opens as a new project."
            )

        cells = ColumnRolesView()
        cells.setMinimumHeight(260)
        preview = TableView()
        remarks = QPlainTextEdit(readOnly=True)
        remarks.setMaximumHeight(100)
        sources = QWidget()
        content = stacked(plain_label(hint), sources, cells, remarks, preview)
        super().__init__(parent, title, content, lambda: self._hand_over(take))
        self.cells = cells
        self.preview = preview
        self.remarks = remarks
        self._of_entries = of_entries
        self._worker = Worker(self)
        self._found: Any = None
        self._source: _Source | None = None
        self._chosen: dict[int, Column] = {}
        self.sheets = SteadyCombo()
        self.sheets.setAccessibleName(tr("Sheet of the workbook"))
        self.sheets.setToolTip(tr("Sheet of the workbook"))
        self.sheets.setSizeAdjustPolicy(SteadyCombo.SizeAdjustPolicy.AdjustToContents)

        row = QHBoxLayout(sources)
        row.setContentsMargins(0, 0, 0, 0)
        for text, run in (
            (tr("From a file…"), self._ask),
            (tr("From the clipboard"), self.paste),
            (tr("Save a blank…"), self._save_blank),
        ):
            button = QPushButton(text, autoDefault=False)
            row.addWidget(button)
            button.clicked.connect(run)
        row.addStretch()
        row.addWidget(self.sheets)
        self.sheets.hide()

        self.sheets.activated.connect(self._choose_sheet)
        cells.role_chosen.connect(self._choose_role)
        cells.unit_chosen.connect(self._choose_unit)
        self.finished.connect(self._worker.finish)
        self._show_example()
        self.resize(1100, 700)

    def _show_example(self) -> None:
        _blank, example, *_ = blank_tables(self._of_entries)
        note = tr("No table has been opened yet. Below is an example; your columns may have other names and order.")
        self.cells.hide()
        self._show(None, example.without_empty_columns()._replace(notes=[note]))

    def _show(self, found: Any, table: Table, doubt: str = "") -> None:
        self._found = found
        self.preview.show_table(table)
        self.remarks.setPlainText("\n".join(filter(None, [doubt, *table.notes])))
        self.remarks.setVisible(bool(table.notes))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(found is not None)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        if isinstance(error, Question):
            notes = [tr("Choose what the column holds in the list above it."), str(error.text)]
        else:
            notes = [tr("The table cannot be read."), *map(problem_text, error.problems)]
        self._show(None, Table("", [], [], notes))

    def _start(self, load: Callable[[], list[Sheet]], sheet: str | None = None) -> None:
        self._source = None
        self.cells.show_cells([], [], {})
        self.cells.show()
        self.sheets.hide()
        self._show(None, Table("", [], [], [tr("Reading…")]))
        self._worker.start(partial(_find, load, self._of_entries, sheet), self._take_source, self._fail)

    def _take_source(self, source: _Source) -> None:
        self._source = source
        self._chosen = remembered_columns(source.table, self._of_entries)
        self.sheets.clear()
        self.sheets.addItems([sheet.name for sheet in source.sheets])
        self.sheets.setCurrentText(source.table.sheet.name)
        self.sheets.setVisible(len(source.sheets) > 1)
        self._read_again(source)

    def _read_again(self, source: _Source) -> None:
        roles = {SKIP: tr("Not used")} | {role: str(title) for role, title in role_titles(self._of_entries).items()}
        columns = [self._chosen.get(place, column) for place, column in enumerate(source.columns)]
        under_header = source.table.sheet.rows[len(source.table.titles) + len(source.table.header) :]
        rows = shown_rows(under_header, source.table.sheet.name)
        self.cells.show_cells(rows, list(map(_shown, source.table.headings, columns)), roles)

        self._show(None, Table("", [], [], [tr("Reading…")]))
        read = partial(_read, source.table, self._of_entries, dict(self._chosen))
        self._worker.start(read, partial(self._show_outcome, source.doubt), self._fail)

    def _show_outcome(self, doubt: str, outcome: tuple[Any, Table]) -> None:
        self._show(*outcome, doubt)

    def _choose_sheet(self, place: int) -> None:
        if self._source:
            self._start(self._source.sheets.copy, self._source.sheets[place].name)

    def _choose_role(self, place: int, role: str) -> None:
        """The column that had the role loses it."""
        if not self._source:
            return
        for other, column in enumerate(self._source.columns):
            if self._chosen.get(other, column).role == role != SKIP:
                self._chosen[other] = Column(SKIP)

        _, written_unit = unit_splits(self._source.table.headings[place][:200])[0]
        self._chosen[place] = with_unit(role, written_unit) or Column(role)
        self._read_again(self._source)

    def _choose_unit(self, place: int, unit: str) -> None:
        if self._source:
            self._chosen[place] = self._chosen.get(place, self._source.columns[place])._replace(unit=unit)
            self._read_again(self._source)

    def _hand_over(self, take: Callable[[Any], None]) -> None:
        take(self._found)
        if self._source:
            remember_columns(self._source.table, self._of_entries, self._chosen)

    def read_file(self, path: str | Path) -> None:
        self._start(lambda: sheets_of(read_bytes(path)))

    def paste(self) -> None:
        self._start(partial(sheets_of_text, QGuiApplication.clipboard().text()))

    def _ask(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (*api.TABLES, ".txt"))
        kinds = f"{tr('Tables')} ({patterns});;{tr('All files')} (*)"
        name, _ = QFileDialog.getOpenFileName(self, self.windowTitle(), "", kinds)
        if name:
            self.read_file(name)

    def _save_blank(self) -> None:
        if path := ask_save_path(self, tr("Save a blank…"), Path.home() / self.windowTitle(), BLANK_FORMATS):
            self.attempt(partial(write_blank, path, self._of_entries))
