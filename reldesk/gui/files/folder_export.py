"""Writes the sheets and the note into one folder, after one question."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from reldesk import api
from reldesk.files import written_together
from reldesk.gui.files.exporting import suggested_path
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.messages import confirm, report
from reldesk.gui.worker import Worker
from reldesk.i18n import current_language, tr
from reldesk.model.problems import Problem
from reldesk.progress import Progress, part


class FolderExporter(QObject):
    """The sheets go out as a PDF. The note is a DOCX, since its author has the introduction to write."""

    written = Signal(list, list)
    """The paths, and the warnings that the author should know of."""

    def __init__(self, parent: QWidget, calculator: Calculator) -> None:
        super().__init__(parent)
        self._parent = parent
        self._calculator = calculator
        self._session = calculator.session
        self.worker = Worker(self)

    def ask(self) -> None:
        sheets = suggested_path(self._session, tr("Sheets…"))
        note = suggested_path(self._session, tr("Explanatory note…"))
        title = tr("The folder for the sheets and the note")
        folder = QFileDialog.getExistingDirectory(self._parent, title, str(sheets.parent))
        if not folder:
            return

        paths = {"sheets": Path(folder, f"{sheets.name}.pdf"), "note": Path(folder, f"{note.name}.docx")}
        # The note that is there may hold its author's own text.
        if existing := [path.name for path in paths.values() if path.exists()]:
            question = tr("The folder has these files already. Replace them?")
            confirm(self._parent, question, existing, partial(self._write, paths))
        else:
            self._write(paths)

    def _write(self, paths: dict[str, Path]) -> None:
        document = self._session.document
        order = self._calculator.order
        language = current_language()

        def work(progress: Progress) -> list[Problem]:
            from reldesk.documents.content.dossier import Dossier
            from reldesk.documents.content.note_warnings import note_warnings

            export = partial(api.export, document, order=order, language=language)
            with written_together():
                export(paths["sheets"], "sheets", progress=part(progress, 0, 0.3))
                export(paths["note"], "note", progress=part(progress, 0.3, 0.95))
                return note_warnings(Dossier(document, order, part(progress, 0.95, 1)))

        self.worker.start(
            work,
            lambda warnings: self.written.emit(list(paths.values()), warnings),
            partial(report, self._parent, tr("Not all the documents have been written.")),
        )
