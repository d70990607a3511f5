"""Asks for a load curve from a file or the clipboard."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QMenu, QPushButton

from reldesk.exchange.load_curves import read_curve
from reldesk.exchange.tables import Row, rows_of, rows_of_text
from reldesk.gui.widgets.messages import complain, report
from reldesk.i18n import tr
from reldesk.model.curves import Curve
from reldesk.model.problems import ProjectError
from reldesk.model.storage import read_bytes


def table_kinds() -> str:
    return f"{tr('Tables')} (*.csv *.xlsx *.txt *.tsv);;{tr('All files')} (*)"


class CurveButton(QPushButton):
    """A button whose menu reads a curve and hands it to ``take``; ``apparent`` is for one in MVA."""

    def __init__(self, take: Callable[[Curve], None], *, apparent: bool) -> None:
        super().__init__(tr("Read a load curve"))
        self._take = take
        self._apparent = apparent
        menu = QMenu(self)
        self.setMenu(menu)
        menu.addAction(tr("From a file…"), self._ask)
        menu.addAction(tr("From the clipboard"), self.paste)

    def _ask(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, self.text(), "", table_kinds())
        if name:
            self._read(lambda: rows_of(read_bytes(name)))

    def paste(self) -> None:
        self._read(lambda: rows_of_text(QGuiApplication.clipboard().text()))

    def _read(self, rows: Callable[[], list[Row]]) -> None:
        try:
            curve, warnings = read_curve(rows(), apparent=self._apparent)
            self._take(curve)
        except ProjectError as error:
            report(self, tr("The load curve cannot be read."), error)
            return
        if warnings:
            complain(self, tr("The load curve has been read, with warnings."), [str(warning) for warning in warnings])
