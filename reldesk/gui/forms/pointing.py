"""A dialog that points at the diagram behind it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QWidget

from reldesk.editing.selection import around, extent
from reldesk.gui.canvas.scene import rectangle_of
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.pages.scheme import SchemePage

_WIDTH = 540
_MARGIN = 40
_SURROUNDINGS = 16
_LEAST_IN_VIEW = 0.25


class PointingDialog(FormDialog):
    """Stands at the window's right edge, so that the devices which it lights stay in view."""

    def __init__(self, page: SchemePage, title: str, content: QWidget, commit: Callable[[], None]) -> None:
        window = page.window()
        super().__init__(window, title, content, commit)
        self._page = page
        self.resize(_WIDTH, window.height() - 2 * _MARGIN)
        self.move(window.mapToGlobal(QPoint(max(0, window.width() - _WIDTH), _MARGIN)))

    def light(self, labels: Sequence[str]) -> None:
        self._page.light(labels)
        canvas = self._page.canvas
        lit = [canvas.scheme.elements[label] for label in labels if label in canvas.scheme.elements]
        if not lit:
            return

        # They are fitted into the part of the canvas that lies left of the dialog.
        area = rectangle_of(around([extent(element) for element in lit]), _SURROUNDINGS)
        in_view = (self.x() - canvas.mapToGlobal(QPoint(0, 0)).x()) / canvas.width()
        if _LEAST_IN_VIEW < in_view < 1:
            area.setWidth(area.width() / in_view)
        canvas.fit(area)

    def done(self, result: int) -> None:
        self._page.light(())
        super().done(result)
