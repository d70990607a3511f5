"""Tabs whose content is worked out on a worker, and only while they are visible."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.gui.widgets.report_view import ReportView, Typeset
from reldesk.gui.widgets.table_view import TableView
from reldesk.gui.widgets.typing_aids import SteadyCombo
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.progress import Progress
from reldesk.richtext import plain

Page = Figure | Table | Typeset
Job = Callable[[Progress], Sequence[Page]]


def narrow_combo(characters: int) -> QComboBox:
    """A list that its longest item cannot widen."""
    combo = SteadyCombo()
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(characters)
    return combo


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
        self.calculator, self.worker = calculator, Worker(self)
        self.pages: Sequence[Page] = ()
        self._is_current = False
        self.chooser = narrow_combo(16)
        self.chooser.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.chooser.activated.connect(self._turn_to)
        self._wanted = 0
        self.message, self.notes = plain_label(), plain_label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.picture, self.table, self.report = PictureView(), TableView(), ReportView()
        self._stack = QStackedWidget()
        for widget in (self.message, self.picture, self.table, self.report):
            self._stack.addWidget(widget)
        self.header = QHBoxLayout()
        self.header.addWidget(self.chooser, 1)
        self.header.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 2)
        layout.setSpacing(3)
        layout.addLayout(self.header)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.notes)
        self.picture.pointed.connect(self.pointed)
        self.report.pointed.connect(self.pointed)
        self.table.row_chosen.connect(self._point_at_row)
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._start)
        (calculator if self.needs_result else calculator.session).changed.connect(self.outdate)
        self.worker.cancelled.connect(partial(self._say, tr("Cancelled. Press Calculate (F5) to start again.")))
        calculator.changed.connect(self._later.start)
        self.outdate()

    def job(self) -> Job | str:
        """What works the pages out, or why there are none."""
        raise NotImplementedError

    def outdate(self, *_: Any) -> None:
        self.worker.cancel()
        self._is_current = False
        self._say(self.calculator.status if self.needs_result else tr("Calculating…"))
        self._later.start()

    def _say(self, text: str) -> None:
        self.pages = ()
        self.message.setText(text)
        self._stack.setCurrentWidget(self.message)
        self.chooser.hide()
        self.notes.hide()

    def _start(self) -> None:
        if (
            self.isVisible()
            and not (self._is_current or self.worker.busy)
            and (self.calculator.result or not self.needs_result)
        ):
            job = self.job()
            self._say(job if isinstance(job, str) else tr("Calculating…"))
            if not isinstance(job, str):
                self.worker.start(job, self._take, self._fail)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._say("\n".join(map(problem_text, error.problems[:8])))

    def _take(self, pages: Sequence[Page]) -> None:
        self._is_current, self.pages = True, pages
        self.chooser.clear()
        self.chooser.addItems([plain(page.title) for page in pages])
        self.chooser.setVisible(len(pages) > 1)
        if pages:
            self._turn_to(self._wanted if self._wanted < len(pages) else 0)
        else:
            self._say(tr("There is nothing to show."))
        self.shown.emit()

    def _turn_to(self, place: int) -> None:
        self._wanted, page = place, self.pages[place]
        self.chooser.setCurrentIndex(place)
        self.notes.setText(plain(_notes_of(page)))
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

    def showEvent(self, event: QShowEvent) -> None:
        self._later.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.worker.cancel()
        self.pointed.emit(())
