"""The commands that act on the canvas and its selection."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from reldesk.drawing.scheme.layout import laid_out
from reldesk.editing import aligning, copying, groups, mirroring, moving, naming, placing, tidying
from reldesk.editing.connections import settled
from reldesk.editing.selection import Selection, everything
from reldesk.gui.canvas.adding import Placing, Wiring, part_gesture
from reldesk.gui.canvas.bays import keep_in_view
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model import storage
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.validation import structure_errors
from reldesk.progress import Progress

_FRAGMENT_MIME = "application/x-reldesk-fragment"


def _clipboard_fragment() -> Project | None:
    """Any program may have filled the clipboard, so it is checked as a file is."""
    data = QGuiApplication.clipboard().mimeData()
    content = bytes(data.data(_FRAGMENT_MIME).data()) if data else b""
    try:
        fragment = storage.loads(content)
    except ProjectError:
        return None
    return None if structure_errors(fragment) else fragment


class Editor:
    """Turns a command of a menu or a key into a gesture, or into an edit of the selection."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._session = canvas.session
        self._worker = Worker(canvas)
        self._session.changed.connect(self._worker.cancel)

    def _on_selection(self, title: str, change: Callable[[Project, Selection], Project]) -> None:
        if not self._session.selection.is_empty:
            self._session.edit(title, lambda project: change(project, self._session.selection))

    def place(self, fragment: Project) -> None:
        self._canvas.setFocus()
        self._canvas.begin(Placing(self._canvas, fragment, repeats=False))
        self._canvas.follow_pointer()

    def place_part(self, name: str) -> None:
        self._canvas.setFocus()
        self._canvas.begin(part_gesture(self._canvas, name, repeats=True))
        self._canvas.follow_pointer()

    def point(self) -> None:
        self._canvas.begin(None)

    def wire(self) -> None:
        self._canvas.setFocus()
        self._canvas.begin(Wiring(self._canvas))

    def turn(self) -> None:
        """Turns what is being placed, or else the selection."""
        if self._canvas.gesture and self._canvas.gesture.turn():
            self._canvas.viewport().update()
        else:
            self._on_selection(tr("Turn"), moving.turned)

    def flip(self) -> None:
        self._on_selection(tr("Swap ends"), moving.flipped)

    def mirror(self) -> None:
        if self._session.edit(tr("Mirror"), lambda project: mirroring.mirrored(project, self._session.selection)):
            keep_in_view(self._canvas)

    def flip_over(self) -> None:
        self._on_selection(tr("Flip left to right"), mirroring.flipped_over)

    def tidy(self) -> None:
        before = self._session.project
        is_done = self._session.edit(tr("Tidy"), lambda project: tidying.tidied(project, self._session.selection))
        if is_done and self._session.project == before:
            self._session.refused.emit(tr("Nothing to straighten here. To lay out a substation, select all of it (S)."))

    def align(self, side: str) -> None:
        self._on_selection(tr("Align"), partial(aligning.aligned, side=side))

    def distribute(self, axis: int) -> None:
        self._on_selection(tr("Distribute"), partial(aligning.distributed, axis=axis))

    def delete(self) -> None:
        self._on_selection(tr("Delete"), placing.removed)

    def duplicate(self) -> None:
        self._on_selection(tr("Duplicate"), copying.duplicated)
        keep_in_view(self._canvas)

    def renumber(self) -> None:
        self._session.edit(tr("Renumber"), lambda project: naming.renumbered(project, self._session.selection))

    def select_all(self) -> None:
        self._session.select(everything(self._session.project))

    def select_bay(self) -> None:
        self._session.select(groups.whole_bays(self._session.project, self._session.selection))

    def select_substation(self) -> None:
        self._session.select(groups.whole_substations(self._session.project, self._session.selection))

    def copy(self) -> None:
        if not self._session.selection.is_empty:
            fragment = copying.copied(self._session.project, self._session.selection)
            data = QMimeData()
            data.setData(_FRAGMENT_MIME, storage.dumps(fragment))
            QGuiApplication.clipboard().setMimeData(data)

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        fragment = _clipboard_fragment()
        if fragment is None:
            self._session.refused.emit(tr("The clipboard holds no part of a scheme."))
        else:
            self.place(copying.relabelled(self._session.project, fragment))

    def lay_out(self) -> None:
        project = self._session.project

        def work(progress: Progress) -> Project:
            unwired = replace(project, wires=())
            return settled(laid_out(unwired, progress))

        def take(tidy: Project) -> None:
            self._session.edit(tr("Lay out automatically"), lambda _: tidy)
            self._canvas.fit_all()

        if project.elements:
            self._worker.start(work, take)
