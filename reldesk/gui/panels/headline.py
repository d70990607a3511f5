"""The chosen substation's result in one line."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from reldesk.documents.content.sentences import Sentence, bare_sentence, sentences
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.target_chooser import target_in_view
from reldesk.gui.widgets.messages import tooltip
from reldesk.gui.worker import Worker

_PAUSE_MS = 300


class Headline(QLabel):
    """The sentence, cut to the room that there is, or why there is none. Its tooltip has the whole of it."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._lacks_cause = False
        self.worker = Worker(self)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

        # The figures are there at once. The cause takes a search, which waits for a pause in the editing.
        self._later = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._later.timeout.connect(self._seek_cause)
        calculator.changed.connect(self._refresh)
        calculator.worker.busy_changed.connect(self._show_status)
        calculator.session.target_chosen.connect(self._refresh)
        self._refresh()

    def _say(self, text: str, remarks: tuple[str, ...] = ()) -> None:
        self.setText(text)
        self.setToolTip("".join(tooltip(line) for line in (text, *remarks)))

    def _show_status(self) -> None:
        if not self._calculator.result:
            self._say(self._calculator.status)

    def _refresh(self) -> None:
        self.worker.cancel()
        result = self._calculator.result
        self._lacks_cause = False
        self._show_status()
        if result:
            target = target_in_view(self._calculator.session)
            self._say(bare_sentence(result, target) if target else "")
            self._lacks_cause = bool(target)
            self._later.start()

    def _seek_cause(self) -> None:
        result = self._calculator.result
        if result and self._lacks_cause and self.isVisible():
            target = target_in_view(self._calculator.session)
            self.worker.start(partial(sentences, result, [target]), self._take)

    def _take(self, found: list[Sentence]) -> None:
        self._lacks_cause = False
        self._say(found[0].text, found[0].remarks)

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
        with QPainter(self) as painter:
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, text)

    def showEvent(self, event: QShowEvent) -> None:
        self._later.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.worker.cancel()
