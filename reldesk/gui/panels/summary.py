"""The first view of the analysis: a sentence for each substation, with the table of indices behind them."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from reldesk.documents.content.sentences import Sentence, sentences, subjects, worst
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import Lack, LackView, cancelled, lack_of_result
from reldesk.gui.panels.results import ResultsPanel
from reldesk.gui.panels.target_chooser import no_loads, target_in_view
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.sentence_list import SentenceList
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.methods.indices import Result
from reldesk.progress import Progress


class _Told(NamedTuple):
    """The sentences, and what must be known of them all."""

    sentences: list[Sentence]
    note: str


def _told(result: Result, target: str, progress: Progress) -> _Told:
    """The chosen target has its sentence even if it is no substation, or not among the worst."""
    all_labels = subjects(result)
    labels = worst(result, all_labels)
    notes = [tr("The figures are long-run means. Click a sentence to see its cause on the scheme.")]
    if len(labels) < len(all_labels):
        shown = tr(
            "Shown are the {shown} of {count} that are longest without supply; the table has them all.",
            shown=len(labels),
            count=len(all_labels),
        )
        notes.insert(0, shown)
    for remark in result.remarks:
        if remark.code == "truncated":
            text = str(remark.message)
            notes.append(f"{text[:1].upper()}{text[1:]}.")

    if target not in labels:
        labels.insert(0, target)
    return _Told(sentences(result, labels, progress), " ".join(notes))


class SummaryView(QWidget):
    """A click on a sentence makes its substation that of every view, and points at its cause."""

    pointed = Signal(object)
    """The ids of the elements of the leading cause."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._session = calculator.session
        self.worker = Worker(self)
        self.lack = LackView(self._session)
        self.list = SentenceList()
        self.note = plain_label()
        self.results = ResultsPanel(calculator)
        self.table_button = QPushButton(tr("Table of indices"))
        self.table_button.setCheckable(True)
        self._lay_out()

        self.table_button.toggled.connect(self.results.setVisible)
        self.list.currentRowChanged.connect(self._choose)
        self.list.clicked.connect(lambda index: self._choose(index.row()))

        # The timer lets several changes in a row start one job.
        self._start_timer = QTimer(self, singleShot=True)
        self._start_timer.timeout.connect(self._start)
        calculator.changed.connect(self._outdate)
        self._session.target_chosen.connect(self._follow_target)
        self.worker.cancelled.connect(lambda: self._say(cancelled(self._outdate)))
        self._outdate()

    def _lay_out(self) -> None:
        foot = QHBoxLayout()
        foot.setContentsMargins(8, 4, 4, 4)
        foot.addWidget(self.note, 1)
        foot.addWidget(self.table_button)
        told = QWidget()
        column = QVBoxLayout(told)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.list, 1)
        column.addLayout(foot)

        self._content = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._content.addWidget(told)
        self._content.addWidget(self.results)
        self.results.hide()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.lack)
        self._stack.addWidget(self._content)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._stack)

    def _say(self, lack: Lack | str) -> None:
        self.list.show_sentences(())
        self.lack.show_lack(lack)
        self._stack.setCurrentWidget(self.lack)

    def _outdate(self) -> None:
        self.worker.cancel()
        self._say(lack_of_result(self._calculator))
        self._start_timer.start()

    def _start(self) -> None:
        if not self.isVisible() or self.worker.busy or self._mark_target():
            return
        result = self._calculator.result
        target = target_in_view(self._session)
        if not result:
            self._say(lack_of_result(self._calculator))
        elif not target:
            self._say(no_loads())
        else:
            self.worker.start(lambda progress: _told(result, target, progress), self._take)

    def _take(self, told: _Told) -> None:
        self.list.show_sentences(told.sentences)
        self.note.setText(told.note)
        self._stack.setCurrentWidget(self._content)
        self._mark_target()

    def _mark_target(self) -> bool:
        """Selects its sentence and points at its cause; false if it has none in the list."""
        labels = [sentence.target for sentence in self.list.sentences]
        target = target_in_view(self._session)
        if target not in labels:
            return False
        # A target that is only fallen back on must not become the session's choice.
        row = labels.index(target)
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(row)
        self.pointed.emit(self.list.sentences[row].elements)
        return True

    def _follow_target(self) -> None:
        self.worker.cancel()
        self._start_timer.start()

    def _choose(self, row: int) -> None:
        if row >= 0:
            sentence = self.list.sentences[row]
            self._session.choose_target(sentence.target)
            self.pointed.emit(sentence.elements)

    def showEvent(self, event: QShowEvent) -> None:
        self._start_timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.worker.cancel()
