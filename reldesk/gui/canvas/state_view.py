"""A diagram that is only looked at, with one state of the scheme marked on it."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRect, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from reldesk.drawing.shapes import PAPER
from reldesk.editing.selection import Selection, around, extent
from reldesk.gui.canvas.marks import Marks, MarksPainter
from reldesk.gui.canvas.scene import SchemeScene, rectangle_of
from reldesk.gui.widgets.theme import is_dark, on_screen
from reldesk.gui.widgets.zooming import ZoomingView
from reldesk.methods.indices import Result
from reldesk.model.project import Project
from reldesk.switching.story import Scene

_AROUND_MM = 30.0
"""So much of the diagram is kept in view round what is marked."""
_SCROLLED_MM = 1000.0


class StateView(ZoomingView):
    """It zooms with the wheel, and pans with the left button."""

    def __init__(self) -> None:
        self.scheme = SchemeScene()
        self.marks = Marks()
        super().__init__(self.scheme)
        self.scheme.setParent(self)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_scheme(self, project: Project) -> None:
        self._draw(project)
        self.show_state(None, ())

    def _draw(self, project: Project) -> None:
        self.scheme.show(project, is_dark())
        self.scheme.setBackgroundBrush(on_screen(PAPER, is_dark()))
        whole = self.scheme.itemsBoundingRect()
        self.setSceneRect(whole.adjusted(-_SCROLLED_MM, -_SCROLLED_MM, _SCROLLED_MM, _SCROLLED_MM))

    def show_state(
        self, scene: Scene | None, lit: Sequence[str], result: Result | None = None, also_seen: Sequence[str] = ()
    ) -> None:
        """Brings all that is marked into view, with the elements ``also_seen``; with neither, the whole scheme."""
        self.marks = Marks(lit=lit, story=scene, result=result)
        marked = [*lit, *also_seen]
        if scene:
            marked += [*scene.failed, *scene.dark_loads, *(label for label, _ in scene.remarks)]
        extents = [extent(self.scheme.elements[label]) for label in marked if label in self.scheme.elements]

        area = self.scheme.itemsBoundingRect().adjusted(-8, -4, 8, 8)
        if extents:
            area = area.intersected(rectangle_of(around(extents), _AROUND_MM))
        self.fit(area)
        self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        MarksPainter(painter, self.scheme, QRectF(rect), is_dark()).paint(self.marks, Selection())

    def _pans(self, event: QMouseEvent) -> bool:
        return event.button() != Qt.MouseButton.RightButton

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw(self.scheme.diagram.project)
