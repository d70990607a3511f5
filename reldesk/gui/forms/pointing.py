"""A dialog that points at the diagram behind it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QWidget

from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.scheme_page import SchemePage

_WIDTH = 540
_MARGIN = 40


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
        self._page.canvas.reveal(labels)

    def done(self, result: int) -> None:
        self._page.light(())
        super().done(result)
