"""Reads a list of elements or of catalogue entries, and shows it before anything changes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QHBoxLayout, QPlainTextEdit, QPushButton, QWidget

from reldesk import api
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.lists import elements_table, entries_preview
from reldesk.documents.content.tables import Table
from reldesk.documents.writers.blanks import BLANK_FORMATS, write_blank
from reldesk.exchange.lists import read_elements, read_entries
from reldesk.exchange.tables import Row, rows_of, rows_of_text
from reldesk.gui.files.exporting import ask_save_path
from reldesk.gui.forms.curves import table_kinds
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.storage import read_bytes
from reldesk.progress import Progress

_MOST_WARNINGS = 50


def _read(rows: Callable[[], list[Row]], of_entries: bool, _: Progress) -> tuple[Any, Table]:
    """What the rows hold, and the table that shows it."""
    if of_entries:
        entries = read_entries(rows())
        return entries, entries_preview(entries)
    project = read_elements(rows(), whole_catalog())
    notes = [problem_text(problem) for problem in api.check(project)[:_MOST_WARNINGS]]
    return project, elements_table(project).without_empty_columns()._replace(notes=notes)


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

        preview = TableView()
        remarks = QPlainTextEdit(readOnly=True)
        remarks.setMaximumHeight(130)
        sources = QWidget()
        content = stacked(plain_label(hint), sources, remarks, preview)
        super().__init__(parent, title, content, lambda: take(self._found))
        self.preview = preview
        self.remarks = remarks
        self._of_entries = of_entries
        self._worker = Worker(self)
        self._found: Any = None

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

        self.finished.connect(self._worker.finish)
        self._show(None, Table("", [], []))
        self.resize(1100, 600)

    def _show(self, found: Any, table: Table) -> None:
        self._found = found
        self.preview.show_table(table)
        self.remarks.setPlainText("\n".join(table.notes))
        self.remarks.setVisible(bool(table.notes))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(found is not None)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._show(None, Table("", [], [], [tr("The table cannot be read."), *map(problem_text, error.problems)]))

    def _start(self, rows: Callable[[], list[Row]]) -> None:
        self._show(None, Table("", [], [], [tr("Reading…")]))
        self._worker.start(partial(_read, rows, self._of_entries), lambda outcome: self._show(*outcome), self._fail)

    def read_file(self, path: str | Path) -> None:
        self._start(lambda: rows_of(read_bytes(path)))

    def paste(self) -> None:
        self._start(partial(rows_of_text, QGuiApplication.clipboard().text()))

    def _ask(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, self.windowTitle(), "", table_kinds())
        if name:
            self.read_file(name)

    def _save_blank(self) -> None:
        if path := ask_save_path(self, tr("Save a blank…"), Path.home() / self.windowTitle(), BLANK_FORMATS):
            self.attempt(partial(write_blank, path, self._of_entries))
