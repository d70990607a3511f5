"""What the tabs of the review's page share: a job on a worker, and the fields of the project's economics."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from reldesk.editing.naming import next_labels
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import Lack, LackView, cancelled, lack_of_result, refused
from reldesk.gui.session import Session
from reldesk.gui.widgets.typing_aids import FigureEdit
from reldesk.gui.worker import Worker
from reldesk.i18n import number, tr
from reldesk.model import variants
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.texts import figure, whole_number
from reldesk.progress import Progress

T = TypeVar("T")

_FIELD_WIDTH = 64
_MOST_YEARS = 100


class ReviewPart(QWidget, Generic[T]):
    """A row of controls over a result. The result is of the present project, or else None and out of view."""

    changed = Signal()
    """The result has come or gone."""
    outdated = Signal()
    adopted = Signal(str)
    """The title of the variant that has been made."""

    def __init__(self, calculator: Calculator, content: QWidget) -> None:
        super().__init__()
        self.calculator = calculator
        self.session = calculator.session
        self.worker = Worker(self)
        self.result: T | None = None
        self.lack = LackView(self.session)
        self.message = self.lack.message
        self._stack = QStackedWidget()
        self._stack.addWidget(self.lack)
        self._stack.addWidget(content)

        self._controls = QWidget()
        self.header = QHBoxLayout(self._controls)
        self.header.setContentsMargins(0, 0, 0, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 2)
        layout.addWidget(self._controls)
        layout.addWidget(self._stack, 1)

        calculator.changed.connect(self.outdate)
        self.worker.cancelled.connect(self._say_cancelled)

    def job(self) -> Callable[[Progress], T] | Lack:
        """What works the result out on the worker's thread, or why there is none."""
        raise NotImplementedError

    def waiting_text(self) -> str:
        return tr("Calculating…")

    def show_result(self, result: T) -> None:
        raise NotImplementedError

    def add_field(self, title: str, editor: QWidget) -> None:
        self.header.addWidget(QLabel(title))
        self.header.addWidget(editor)
        editor.setAccessibleName(title)

    def add_button(self, title: str, run: Callable[[], object]) -> QPushButton:
        button = QPushButton(title)
        button.clicked.connect(lambda: run())
        self.header.addWidget(button)
        return button

    def outdate(self) -> None:
        self.worker.cancel()
        self._say(lack_of_result(self.calculator))
        self.outdated.emit()

    def start(self) -> None:
        """Does nothing if the result is there or on its way, or if the scheme cannot be calculated."""
        if self.result is not None or self.worker.busy:
            return
        if not self.calculator.result:
            self._say(lack_of_result(self.calculator))
            return
        job = self.job()
        if isinstance(job, Lack):
            self._say(job)
        else:
            self._say(self.waiting_text())
            self.worker.start(job, self._take, self._fail)

    def stop(self) -> None:
        """When the part goes out of view."""
        self.worker.cancel()

    def adopt(self, title: str, as_variant: Callable[[Project, str, Progress], Project]) -> None:
        """Builds a changed scheme on the worker, and brings it into view as a new variant."""
        (free_title,) = next_labels([title], variants.titles(self.session.document)).values()

        def take(document: Project) -> None:
            self.session.replace_document(tr("Make it a variant"), document, len(document.variants))
            self.adopted.emit(free_title)

        self.worker.start(partial(as_variant, self.session.document, free_title), take, self._fail)

    def _say(self, lack: Lack | str) -> None:
        self.result = None
        self.lack.show_lack(lack)
        self._controls.setVisible(not self.session.project.is_empty)
        self._stack.setCurrentIndex(0)
        self.changed.emit()

    def _say_cancelled(self) -> None:
        if self.result is None:
            self._say(cancelled(self.outdate))

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._say(refused(error))

    def _take(self, result: T) -> None:
        self.result = result
        self._stack.setCurrentIndex(1)
        self.show_result(result)
        self.changed.emit()


class EconomicsField(FigureEdit):
    """One figure of the project's economics: a share, which is shown in per cent, or a number of years."""

    def __init__(self, session: Session, name: str, *, is_share: bool) -> None:
        super().__init__()
        self._session = session
        self._name = name
        self._is_share = is_share
        self.setFixedWidth(_FIELD_WIDTH)
        self.editingFinished.connect(self._commit)
        session.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        value = getattr(self._session.project.economics, self._name)
        self.setText(number(100 * value if self._is_share else value, 6))

    def _value(self) -> float:
        if self._is_share:
            return figure(self.text().strip() or "0", 100) / 100
        figure(self.text(), _MOST_YEARS, positive=True)  # refuses a life of no years
        return whole_number(self.text(), _MOST_YEARS)

    def _commit(self) -> None:
        if not self.isModified():
            return
        try:
            economics = replace(self._session.project.economics, **{self._name: self._value()})
        except ValueError as error:
            self._session.refused.emit(f"{self.accessibleName()}: {error.args[0]}")
        else:
            self._session.edit(tr("Change data"), lambda project: replace(project, economics=economics))
        self._show()
