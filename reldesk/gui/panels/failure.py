"""“Fail this element”: the steps that follow one failure."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QListWidget, QStackedLayout, QVBoxLayout, QWidget

from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import Lack, LackView, lack_in_drawer
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.progress import Progress
from reldesk.switching.network import Network
from reldesk.switching.story import Scene, Story


class _Told(NamedTuple):
    """The steps of one failure, and the devices that could fail to trip on it."""

    can_stick: tuple[str, ...]
    scenes: list[Scene]


class FailurePanel(QWidget):
    """Tells, step by step, what the selected element's failure does, with a stuck device if one is chosen."""

    played = Signal(object)
    """The scene to show on the diagram, or None."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._session = calculator.session
        self._worker = Worker(self)
        self.scenes: list[Scene] = []
        self.heading = plain_label()
        self.stuck = narrow_combo(10)
        self.steps = QListWidget()
        self.steps.setWordWrap(True)
        self.steps.setSpacing(2)
        self.transient = QCheckBox(tr("Transient fault"))
        self.transient.toggled.connect(self._refresh)

        header = QHBoxLayout()
        header.addWidget(self.heading, 1)
        header.addWidget(self.transient)
        header.addWidget(QLabel(tr("Stuck device:")))
        header.addWidget(self.stuck)
        self._story = QWidget()
        column = QVBoxLayout(self._story)
        column.setContentsMargins(4, 4, 4, 4)
        column.addLayout(header)
        column.addWidget(self.steps)
        self.lack = LackView(self._session)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.lack)
        self._stack.addWidget(self._story)

        self.steps.currentRowChanged.connect(self._play)
        self.stuck.activated.connect(self._refresh)
        calculator.changed.connect(self._refresh)
        self._session.selected.connect(self._refresh)

    def _refresh(self) -> None:
        self._worker.cancel()
        self.scenes = []
        self.steps.clear()
        self.stuck.setEnabled(False)
        if not self.isVisible():
            return

        project = self._session.project
        stuck = self.stuck.currentData()
        is_transient = self.transient.isChecked()
        chosen = [element.id for element in self._session.selection.chosen(project) if KINDS[element.kind].equipment]
        if not self._calculator.result:
            self._say(lack_in_drawer(self._calculator))
        elif len(chosen) != 1:
            self._say(Lack(tr("Click a line, a transformer or a breaker on the diagram to see what its failure does.")))
        else:

            def work(_: Progress) -> _Told:
                story = Story(Network(project), chosen[0], stuck, is_transient=is_transient)
                return _Told(story.can_stick, story.scenes())

            self.heading.setText(tr("Failure of {id}. Choose a step to see it on the diagram.", id=chosen[0]))
            self._stack.setCurrentWidget(self._story)
            self._worker.start(work, self._take)

    def _say(self, lack: Lack) -> None:
        self.lack.show_lack(lack)
        self._stack.setCurrentWidget(self.lack)

    def _take(self, told: _Told) -> None:
        # The device that was stuck stays so, if this failure calls on it too.
        stuck = self.stuck.currentData()
        self.stuck.clear()
        for label in (None, *told.can_stick):
            self.stuck.addItem(label or tr("none"), label)
        self.stuck.setCurrentIndex(max(0, self.stuck.findData(stuck)))
        self.stuck.setEnabled(bool(told.can_stick))

        self.scenes = told.scenes
        self.steps.addItems([f"{place}. {scene.title}. {scene.text}" for place, scene in enumerate(self.scenes, 1)])
        self.steps.setCurrentRow(0)

    def _play(self, row: int) -> None:
        self.played.emit(self.scenes[row] if 0 <= row < len(self.scenes) else None)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._worker.cancel()
        self.steps.clear()
        self.played.emit(None)
