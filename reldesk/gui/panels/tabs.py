"""Tabs whose content is worked out on a worker, and only while they are visible."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from reldesk.documents.content.report import Item
from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import Lack, LackView, cancelled, lack_of_result, refused
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.gui.widgets.report_view import ReportView, Typeset, typeset
from reldesk.gui.widgets.subscripts import in_line
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.widgets.theme import is_dark
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.progress import Progress

__all__ = ["Job", "Lack", "Page", "PagesTab", "Typesetter"]

Page = Figure | Table | Typeset
Job = Callable[[Progress], Sequence[Page]]
"""Runs on the worker's thread, so it must not touch a widget."""


class Typesetter(NamedTuple):
    """The theme and the screen that a report is set for. They are read before a job leaves the window's thread."""

    dark: bool
    pixel_ratio: float

    def page(self, title: str, items: Iterable[Item], progress: Progress) -> Typeset:
        return typeset(title, items, self.dark, self.pixel_ratio, progress)


def _notes_of(page: Page) -> str:
    if isinstance(page, Table):
        return " ".join(page.notes)
    return page.note if isinstance(page, Figure) else ""


class PagesTab(QWidget):
    """Figures, tables or reports, one at a time. What is out of date is taken down at once."""

    pointed = Signal(object)
    """The ids of the elements that the chosen block or row stands for."""
    shown = Signal()
    needs_result = True
    """Whether the pages wait for a scheme that can be calculated."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.calculator = calculator
        self.worker = Worker(self)
        self.pages: Sequence[Page] = ()
        self._is_current = False

        self.chooser = narrow_combo(16)
        self.chooser.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.chooser.activated.connect(self._turn_to)
        self._wanted_page = 0

        self.lack = LackView(calculator.session)
        self.message = self.lack.message
        self.notes = plain_label()
        self.picture = PictureView()
        self.table = TableView()
        self.report = ReportView()
        self._stack = QStackedWidget()
        for widget in (self.lack, self.picture, self.table, self.report):
            self._stack.addWidget(widget)

        self.header = QHBoxLayout()
        self.header.addWidget(self.chooser, 1)
        self.header.addStretch()
        self._accessories: list[QWidget] = []
        self.rows = QVBoxLayout(self)
        self.rows.setContentsMargins(4, 4, 4, 2)
        self.rows.setSpacing(3)
        self.rows.addLayout(self.header)
        self.rows.addWidget(self._stack, 1)
        self.rows.addWidget(self.notes)

        self.picture.pointed.connect(self.pointed)
        self.report.pointed.connect(self.pointed)
        self.table.row_chosen.connect(self._point_at_row)

        self._is_blank = False
        """The pages are down already. Each edit outdates every tab, and most are out of view."""

        # The timer lets several changes in a row start one job.
        self._start_timer = QTimer(self, singleShot=True)
        self._start_timer.timeout.connect(self._start)
        if self.needs_result:
            calculator.changed.connect(self.outdate)
        else:
            calculator.session.changed.connect(self.outdate)
        self.worker.cancelled.connect(lambda: self._say(cancelled(self.outdate)))
        calculator.changed.connect(self._start_soon)
        self.outdate()

    def job(self) -> Job | Lack | str:
        """What works the pages out, or why there are none."""
        raise NotImplementedError

    def refusal(self, error: ProjectError) -> Lack:
        """What to say when the job refuses its data."""
        return refused(error)

    def typesetter(self) -> Typesetter:
        return Typesetter(is_dark(), self.devicePixelRatioF())

    def add_before_chooser(self, widget: QWidget, stretch: int = 0) -> None:
        self.header.insertWidget(self.header.indexOf(self.chooser), widget, stretch)

    def show_with_pages(self, widget: QWidget) -> None:
        """The widget is hidden while there is no page for it to act on."""
        self._accessories.append(widget)
        widget.setVisible(bool(self.pages))

    def outdate(self, *_: Any) -> None:
        """Takes the pages down, and has them worked out anew."""
        self.worker.cancel()
        self._is_current = False
        self._say(lack_of_result(self.calculator) if self.needs_result else tr("Calculating…"))
        self._start_soon()

    def _start_soon(self) -> None:
        if self.isVisible():
            self._start_timer.start()

    def _say(self, lack: Lack | str) -> None:
        self.lack.show_lack(lack)
        if self._is_blank:
            return
        self._is_blank = True
        self.pages = ()
        self._stack.setCurrentWidget(self.lack)
        for widget in (self.chooser, self.notes, *self._accessories):
            widget.hide()

    def _start(self) -> None:
        if not self.isVisible() or self._is_current or self.worker.busy:
            return
        if self.needs_result and not self.calculator.result:
            self._say(lack_of_result(self.calculator))
            return

        job = self.job()
        if isinstance(job, Lack | str):
            self._say(job)
        else:
            self._say(tr("Calculating…"))
            self.worker.start(job, self._take, self._fail)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._say(self.refusal(error))

    def _take(self, pages: Sequence[Page]) -> None:
        self._is_current = True
        self._is_blank = False
        self.pages = pages
        self.chooser.clear()
        self.chooser.addItems([in_line(page.title) for page in pages])
        self.chooser.setVisible(len(pages) > 1)
        if pages:
            for widget in self._accessories:
                widget.show()
            self._turn_to(self._wanted_page if self._wanted_page < len(pages) else 0)
        else:
            self._say(tr("There is nothing to show."))
        self.shown.emit()

    def _turn_to(self, place: int) -> None:
        self._wanted_page = place
        page = self.pages[place]
        self.chooser.setCurrentIndex(place)
        self.notes.setText(in_line(_notes_of(page)))
        self.notes.setVisible(bool(self.notes.text()))

        if isinstance(page, Figure):
            self._stack.setCurrentWidget(self.picture)
            self.picture.show_figure(page)
        elif isinstance(page, Table):
            self._stack.setCurrentWidget(self.table)
            self.table.show_table(page)
        else:
            self._stack.setCurrentWidget(self.report)
            self.report.show_report(page)

    def _point_at_row(self, row: int) -> None:
        elements = self.table.rows.table.elements
        self.pointed.emit(elements[row] if elements else ())

    def changeEvent(self, event: QEvent) -> None:
        """A report's formulas and plots are set in the ink of one theme."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and any(isinstance(page, Typeset) for page in self.pages):
            self.outdate()

    def showEvent(self, event: QShowEvent) -> None:
        self._start_timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.worker.cancel()
        self.pointed.emit(())
