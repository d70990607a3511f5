"""The progress bar and the Cancel button of the status bar."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QWidget

from reldesk.gui.worker import Worker
from reldesk.i18n import tr

_BAR_STEPS = 1000


class Activity(QWidget):
    """Visible while any of the workers that it watches is busy. The bar follows the one that started last."""

    def __init__(self) -> None:
        super().__init__()
        self._busy: list[Worker] = []
        self.bar = QProgressBar(maximum=_BAR_STEPS, textVisible=False)
        self.bar.setFixedSize(160, 14)
        self.button = QPushButton(tr("Cancel"))
        self.button.clicked.connect(self.cancel)

        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.bar)
        layout.addWidget(self.button)

        # Its room is kept while it is hidden, so that the status bar does not jump.
        policy = QSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()

    def watch(self, worker: Worker) -> None:
        worker.busy_changed.connect(partial(self._set_busy, worker))
        worker.progressed.connect(partial(self._set_share, worker))

    def cancel(self) -> None:
        for worker in list(self._busy):
            worker.cancel()
            worker.cancelled.emit()

    def _set_busy(self, worker: Worker, busy: bool) -> None:
        self._busy = [other for other in self._busy if other is not worker]
        if busy:
            self._busy.append(worker)
        self.bar.setValue(0)
        self.setVisible(bool(self._busy))

    def _set_share(self, worker: Worker, share: float) -> None:
        if self._busy and self._busy[-1] is worker:
            self.bar.setMaximum(_BAR_STEPS if share else 0)  # with no share known, the bar only shows life
            self.bar.setValue(round(share * _BAR_STEPS))
