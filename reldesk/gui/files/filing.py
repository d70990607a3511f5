"""Opening and saving, with the questions that keep work from being lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from reldesk import api
from reldesk.drawing.scheme.layout import drawn
from reldesk.editing.connections import settled
from reldesk.gui.files.exporting import ask_save_path, project_name
from reldesk.gui.files.preferences import recent_files, remember_file
from reldesk.gui.files.recovery import Autosave, Copy, abandoned_copies
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import report
from reldesk.gui.widgets.typing_aids import end_entry
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model import storage, variants
from reldesk.model.project import Project
from reldesk.progress import Progress
from reldesk.resources import EXAMPLES

Button = QMessageBox.StandardButton


def _nothing() -> None:
    """What follows the opening of a project, unless a job goes on."""


def _drawn_whole(source: Path | Project, progress: Progress) -> Project:
    """The project with the base scheme and every variant drawn: a file may give the connections alone."""
    document = api.load(source) if isinstance(source, Path) else source
    for number in range(len(document.variants) + 1):
        variant = variants.view(document, number)
        variant = settled(drawn(variant, progress))
        document = variants.stored(document, number, variant)
    return document


class Filing(QObject):
    """Brings projects from files into the session and back. Files are read on a worker."""

    saved = Signal()
    list_given = Signal(Path)
    """A list of elements is to be opened, and the user should first see how it is understood."""

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._worker = Worker(self)
        self.autosave = Autosave(session)
        session.changed.connect(self._worker.cancel)  # a file that opens late must not replace fresh edits

    @property
    def name(self) -> str:
        if self._session.path:
            return self._session.path.name
        return self._session.project.title or tr("Untitled")

    def _ask(self, text: str, buttons: Button, titles: dict[Button, str] | None = None) -> int:
        box = QMessageBox(QMessageBox.Icon.Question, "RelDesk", text, buttons, self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        for button, title in (titles or {}).items():
            box.button(button).setText(title)
        answer = box.exec()
        box.deleteLater()
        return answer

    def may_discard(self) -> bool:
        """Offers to save unsaved work. False if the user cancels, or the saving fails."""
        end_entry()
        if not self._session.is_modified:
            return True
        answer = self._ask(
            tr("Save the changes to {name}?", name=self.name),
            Button.Save | Button.Discard | Button.Cancel,
            {Button.Discard: tr("Do not save")},
        )
        if answer == Button.Save:
            return self.save()
        return answer == Button.Discard

    def new(self) -> None:
        if self.may_discard():
            # Substations that have no name are named in the alphabet of the project's title.
            self._session.open(Project(title=tr("Supply scheme")), None)

    def ask_open(self, go_on: Callable[[], None] = _nothing) -> None:
        folder = next((str(path.parent) for path in recent_files()), "")
        kinds = "RelDesk (*.reldesk);;Open-PSA (*.xml)"
        name, _ = QFileDialog.getOpenFileName(self._window, tr("Open…"), folder, kinds)
        if name:
            self.open(Path(name), go_on)

    def open(self, path: Path, go_on: Callable[[], None] = _nothing) -> None:
        """An example, or another program's file, is never saved over. ``go_on`` is called once the project is open."""
        if path.suffix.lower() in api.TABLES:
            self.list_given.emit(path)
            return

        is_example = EXAMPLES in path.resolve().parents
        is_foreign = path.suffix.lower() == ".xml"

        def take(project: Project) -> None:
            if is_example or is_foreign:
                self._session.open(project, None)
            else:
                remember_file(path)
                self._session.open(project, path.absolute())
            go_on()

        if self.may_discard():
            self._read(path, take)

    def open_unsaved(self, project: Project, go_on: Callable[[], None] = _nothing) -> None:
        def take(whole: Project) -> None:
            self._session.open(whole, None, modified=True)
            go_on()

        if self.may_discard():
            self._worker.start(partial(_drawn_whole, project), take)

    def _read(self, path: Path, take: Callable[[Project], None]) -> None:
        failed = partial(report, self._window, tr("{file} cannot be opened.", file=path))
        self._worker.start(partial(_drawn_whole, path), take, failed)

    def save(self) -> bool:
        return self._write(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        folder = next((path.parent for path in recent_files()), Path.home())
        suggestion = self._session.path.with_suffix("") if self._session.path else folder / project_name(self._session)
        path = ask_save_path(self._window, tr("Save as…"), suggestion, (".reldesk",))
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        try:
            storage.save(self._session.document, path)
        except OSError as error:
            report(self._window, tr("{file} has not been written.", file=path), error)
            return False

        self._session.path = path
        self._session.history.setClean()
        self.autosave.save()
        remember_file(path)
        self.saved.emit()
        return True

    def offer_recovery(self) -> bool:
        """True if work is being recovered. A copy that is neither opened nor discarded is offered again next time."""
        titles = {Button.Open: tr("Recover"), Button.Discard: tr("Delete the copy"), Button.Cancel: tr("Later")}
        for copy in abandoned_copies():
            text = tr("RelDesk ended with unsaved changes to {name}. Open them?", name=copy.original or tr("Untitled"))
            answer = self._ask(text, Button.Open | Button.Discard | Button.Cancel, titles)
            if answer == Button.Open:
                self._read(copy.file, partial(self._recover, copy))
                return True
            if answer == Button.Discard:
                copy.discard()
            copy.lock.unlock()
        return False

    def _recover(self, copy: Copy, project: Project) -> None:
        self._session.open(project, copy.original, modified=True)
        # The old copy goes only when there is a new one.
        if self.autosave.save():
            copy.discard()
