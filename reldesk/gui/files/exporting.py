"""Asks where a document goes, and writes it on a worker."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from reldesk import api
from reldesk.drawing.fonts import lettering
from reldesk.gui.forms.damage import DamageRateDialog
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import complain, confirm, problem_text, report
from reldesk.gui.worker import Worker
from reldesk.i18n import current_language, tr
from reldesk.methods.damage import lacks_damage_rate
from reldesk.model import variants
from reldesk.model.problems import Problem
from reldesk.model.sheets import SIZES
from reldesk.progress import Progress

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

_LONGEST_NAME = 60


def ask_save_path(parent: QWidget, title: str, suggestion: Path, suffixes: tuple[str, ...]) -> Path | None:
    """The dialog itself adds the extension, so that it asks before any file is replaced."""
    dialog = QFileDialog(parent, title, str(suggestion.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    extensions = [suffix.removeprefix(".") for suffix in suffixes]
    filters = {f"{extension.upper()} (*.{extension})": extension for extension in extensions}
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(extensions[0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(suggestion.name + suffixes[0])

    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def project_name(session: Session) -> str:
    """That of its file. Until it is saved, its title, less what a file's name may not hold."""
    if session.path:
        return session.path.stem
    words = re.sub(r'[\x00-\x1f<>:"/\\|?*]', " ", session.document.title).split()
    return " ".join(words)[:_LONGEST_NAME].strip(" .") or tr("scheme")


def suggested_path(session: Session, title: str) -> Path:
    """Beside the project's file, named after it and the document, with no extension."""
    folder = session.path.parent if session.path else Path.home()
    document_name = title.rstrip("…").lower()
    return folder / f"{project_name(session)} - {document_name}"


class Exporter(QObject):
    """Leads from an export or print command to the document. ``what`` names a document as ``api.export`` does.

    A dialog or a calculation does not hold up the window, so each step is given the next one as ``go_on``.
    """

    written = Signal(object)
    """The path."""

    def __init__(self, window: QWidget, session: Session, calculator: Calculator) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._calculator = calculator
        self._budget: float | None = None
        self.worker = Worker(self)

    def set_budget(self, budget: float | None) -> None:
        """Of the plan in the review's documents."""
        self._budget = budget

    def ask(self, what: str, title: str, *, tiled: bool = False) -> None:
        choose_file = partial(self._ask_file, what, title, tiled)
        if what == "note":
            self._with_damage_rate(partial(self._with_note_settings, choose_file))
        elif what == "sheets":
            self._with_damage_rate(choose_file)
        else:
            choose_file()

    def _with_damage_rate(self, go_on: Callable[[], None]) -> None:
        if lacks_damage_rate(self._session.document):
            DamageRateDialog(self._window, self._session, go_on).open()
        else:
            go_on()

    def _with_note_settings(self, go_on: Callable[[], None]) -> None:
        """Some warnings come of the calculation, so the dialog waits for it."""
        from reldesk.documents.content.dossier import Dossier
        from reldesk.documents.content.note_warnings import calculation_warnings
        from reldesk.gui.forms.note import NoteDialog

        document = self._session.document
        order = self._calculator.order

        def warnings(progress: Progress) -> list[Problem]:
            found = list(calculation_warnings(Dossier(document, order, progress)))
            return [*found, *api.check(document)] if document.elements else found

        self.worker.start(
            warnings,
            lambda found: NoteDialog(self._window, self._session, found, go_on).open(),
            partial(report, self._window, tr("The note cannot be written.")),
        )

    def _ask_file(self, what: str, title: str, tiled: bool) -> None:
        suggestion = suggested_path(self._session, title)
        suffixes = (".pdf",) if tiled else api.FORMATS[what]
        if path := ask_save_path(self._window, title, suggestion, suffixes):
            self._with_warnings_seen(what, partial(self.write, what, path, tiled=tiled))

    def _with_warnings_seen(self, what: str, go_on: Callable[[], None]) -> None:
        """The note has shown its warnings already, and the diagram has no results."""
        from reldesk.documents.content.note_warnings import result_warnings

        if what in ("note", "diagram"):
            go_on()
            return

        def done(found: list[Problem]) -> None:
            if found:
                lines = [problem_text(problem) for problem in found]
                confirm(self._window, tr("The results have warnings. Go on?"), lines, go_on)
            else:
                go_on()

        project = self._session.document if what == "sheets" else self._session.project
        self.worker.start(
            partial(result_warnings, project, what, self._calculator.order),
            done,
            partial(report, self._window, tr("The results cannot be calculated.")),
        )

    def write(self, what: str, path: Path, *, tiled: bool = False) -> None:
        """The sheets and the note tell of all the variants; anything else, of the one in view."""
        project = self._session.document if what in ("sheets", "note") else self._session.project
        titles = variants.titles(self._session.document)
        variant_title = titles[self._session.variant] if len(titles) > 1 else None
        export = partial(
            api.export,
            project,
            path,
            what,
            order=self._calculator.order,
            tiled=tiled,
            budget=self._budget,
            variant_title=variant_title,
        )
        self.worker.start(
            lambda progress: export(language=current_language(), progress=progress),
            lambda _: self.written.emit(path),
            partial(report, self._window, tr("{file} has not been written.", file=path)),
        )

    def ask_print(self) -> None:
        self._with_damage_rate(self._ask_printer)

    def _ask_printer(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog

        from reldesk.gui.files.printing import printer_for

        printer = printer_for(SIZES[self._session.document.sheets.size])
        if QPrintDialog(printer, self._window).exec():
            self._with_warnings_seen("sheets", partial(self.print_on, printer))

    def print_on(self, printer: "QPrinter") -> None:
        from reldesk.documents.export import checked_sheets, inked
        from reldesk.gui.files.printing import print_pages

        project = self._session.document
        order = self._calculator.order
        headline = tr("The sheets have not been printed.")

        def work(progress: Progress) -> bool:
            with lettering(project.sheets.font):
                sheets = checked_sheets(project, order, progress)
                return print_pages(printer, inked(sheets, project))

        def done(is_printed: bool) -> None:
            if not is_printed:
                complain(self._window, headline, [tr("The printer does not answer.")])

        self.worker.start(work, done, partial(report, self._window, headline))
