"""Asks where a document goes, and writes it on a worker."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from reldesk import api
from reldesk.gui.calculator import Calculator
from reldesk.gui.messages import report
from reldesk.gui.session import Session
from reldesk.gui.worker import Worker
from reldesk.i18n import current_language, tr


def ask_save_path(parent: QWidget, title: str, suggestion: Path, suffixes: tuple[str, ...]) -> Path | None:
    """The dialog itself adds the extension, so that it asks before any file is replaced."""
    dialog = QFileDialog(parent, title, str(suggestion.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("Folder:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Format:"))
    filters = {f"{suffix[1:].upper()} (*{suffix})": suffix[1:] for suffix in suffixes}
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(suffixes[0][1:])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(suggestion.name + suffixes[0])
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


class Exporter(QObject):
    written = Signal(object)
    """The path."""

    def __init__(self, window: QWidget, session: Session, calculator: Calculator) -> None:
        super().__init__(window)
        self._window, self._session, self._calculator = window, session, calculator
        self.worker = Worker(self)

    def ask(self, what: str, title: str) -> None:
        own = self._session.path
        suggestion = own.with_suffix("") if own else Path.home() / tr("scheme")
        if path := ask_save_path(self._window, title, suggestion, api.FORMATS[what]):
            self.write(what, path)

    def write(self, what: str, path: Path) -> None:
        export = partial(api.export, self._session.project, path, what, order=self._calculator.order)
        self.worker.start(
            lambda progress: export(language=current_language(), progress=progress),
            lambda _: self.written.emit(path),
            partial(report, self._window, tr("{file} has not been written.", file=path)),
        )
