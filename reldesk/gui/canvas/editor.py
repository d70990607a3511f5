"""The commands that act on the canvas and its selection."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from reldesk.drawing.scheme.layout import laid_out
from reldesk.editing import moving, naming, placing
from reldesk.editing.connections import settled
from reldesk.editing.parts import NOTE, fragment_of
from reldesk.editing.selection import Selection, everything
from reldesk.gui.canvas.adding import Placing, Wiring
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model import storage
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.validation import structure_errors

_FRAGMENT_MIME = "application/x-reldesk-fragment"


class Editor:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._session = canvas, canvas.session
        self._worker = Worker(canvas)
        self._session.changed.connect(self._worker.cancel)

    def _on_selection(self, title: str, change: Callable[[Project, Selection], Project]) -> None:
        if not self._session.selection.is_empty:
            self._session.edit(title, lambda project: change(project, self._session.selection))

    def place(self, fragment: Project, *, repeats: bool = False) -> None:
        self._canvas.setFocus()
        self._canvas.begin(Placing(self._canvas, fragment, repeats=repeats))
        self._canvas.follow_pointer()

    def place_part(self, name: str) -> None:
        self.place(fragment_of(name), repeats=name != NOTE)

    def point(self) -> None:
        self._canvas.begin(None)

    def wire(self) -> None:
        self._canvas.setFocus()
        self._canvas.begin(Wiring(self._canvas))

    def turn(self) -> None:
        if self._canvas.gesture and self._canvas.gesture.turn():
            self._canvas.viewport().update()
        else:
            self._on_selection(tr("Turn"), moving.turned)

    def flip(self) -> None:
        self._on_selection(tr("Swap ends"), moving.flipped)

    def delete(self) -> None:
        self._on_selection(tr("Delete"), placing.removed)

    def duplicate(self) -> None:
        self._on_selection(tr("Duplicate"), placing.duplicated)

    def renumber(self) -> None:
        self._session.edit(tr("Renumber"), lambda project: naming.renumbered(project, self._session.selection))

    def select_all(self) -> None:
        self._session.select(everything(self._session.project))

    def copy(self) -> None:
        if not self._session.selection.is_empty:
            data = QMimeData()
            data.setData(_FRAGMENT_MIME, storage.dumps(placing.copied(self._session.project, self._session.selection)))
            QGuiApplication.clipboard().setMimeData(data)

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        data = QGuiApplication.clipboard().mimeData()
        try:
            fragment = storage.loads(bytes(data.data(_FRAGMENT_MIME).data()) if data else b"")
        except ProjectError:
            fragment = None
        if fragment is None or structure_errors(fragment):
            self._session.refused.emit(tr("The clipboard holds no part of a scheme."))
        else:
            self.place(fragment)

    def lay_out(self) -> None:
        project = self._session.project

        def take(tidy: Project) -> None:
            self._session.edit(tr("Lay out automatically"), lambda _: tidy)
            self._canvas.fit_all()

        if project.elements:
            self._worker.start(lambda progress: settled(laid_out(replace(project, wires=()), progress)), take)
