"""Asks for a load curve from a file or the clipboard."""

from collections.abc import Callable

from PySide6.QtWidgets import QFileDialog, QMenu, QPushButton

from reldesk.exchange.loads.reading import Purpose
from reldesk.gui.forms.load_table import LoadTableDialog, Use, table_kinds
from reldesk.i18n import tr
from reldesk.model.curves import Curve


class CurveButton(QPushButton):
    """A button whose menu opens a table in the dialog for load tables, which hands the curve to ``take``."""

    def __init__(self, use: Use, purpose: Callable[[], Purpose], take: Callable[[Curve], None]) -> None:
        """``purpose`` is asked each time, since the form's transformer may have changed."""
        super().__init__(tr("Read a load curve"))
        self._use = use
        self._purpose = purpose
        self._take = take
        menu = QMenu(self)
        self.setMenu(menu)
        menu.addAction(tr("From a file…"), self._ask)
        menu.addAction(tr("From the clipboard"), self.paste)

    def _open(self) -> LoadTableDialog:
        dialog = LoadTableDialog(self, self._use, self._purpose(), self._take)
        dialog.open()
        return dialog

    def _ask(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, self.text(), "", table_kinds())
        if name:
            self._open().read_file(name)

    def paste(self) -> None:
        self._open().paste()
