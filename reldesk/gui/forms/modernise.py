"""The dialog that carries out a task of the Guide's table 6.1, and shows the result before it is taken."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msgspec import Struct
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QProgressBar, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from reldesk.documents.content.changes import told
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.changes import marked_changes
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.shapes import Shape
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry
from reldesk.gui.forms.new_line import NewLineChooser
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.gui.worker import Worker
from reldesk.i18n import Phrase, tr
from reldesk.model import variants
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Project
from reldesk.model.texts import whole_number
from reldesk.planning.modernisation import LAST_SCHEME, TASKS, NewLine, candidate_lines, line_ends, modernised
from reldesk.progress import Progress

_NEW_LINE_TASK = 3
_REPLACEMENT_TASK = 4
_COMBINED_TASK = 5


class TaskChoice(Struct, frozen=True):
    """The assignment."""

    task: int = 2
    scheme_number: int | None = None


class _Request(NamedTuple):
    """All that the result depends on."""

    task: int
    scheme_number: int | None
    line: NewLine | None


class _Outcome(NamedTuple):
    """The document with its new variant, and how that variant is shown."""

    document: Project
    shapes: list[Shape]
    paragraphs: list[str]


def _scheme_number(text: str) -> int | None:
    return whole_number(text) if text.strip() else None


def _entries() -> list[Entry]:
    hint = tr(
        "Of your assignment, from 1 to {most}. It goes into the title block, and may be left empty.", most=LAST_SCHEME
    )
    return [
        Entry("task", tr("Task"), choices={task: f"{task}. {title}" for task, title in TASKS.items()}),
        Entry("scheme_number", tr("Scheme number"), _scheme_number, hint=hint),
    ]


def _outcome(before: Project, request: _Request, progress: Progress) -> _Outcome:
    document = modernised(before, request.task, request.line, progress, scheme_number=request.scheme_number)
    scheme = drawn(variants.view(document, len(document.variants)))
    shapes = marked_changes(document, scheme)
    return _Outcome(document, shapes, told(document, document.variants[-1]))


def _raise(error: Exception) -> None:
    raise error


class TaskForm(QWidget):
    """The task, and the variant that it gives. The ``host`` shows refusals.

    The ``builder`` makes the variant, while the ``searcher`` may look for lines. Both outlive the form.
    """

    def __init__(
        self, host: FormDialog, document: Project, builder: Worker, searcher: Worker, choice: TaskChoice
    ) -> None:
        super().__init__()
        self._host = host
        self._document = document
        self._builder = builder
        self._searcher = searcher
        self._request: _Request | None = None
        self._has_searched = False
        self._refusal: Exception | None = None
        self._waiting: Callable[[], None] | None = None
        self.outcome: _Outcome | None = None
        self.last_choice = choice
        """The last that could be read."""

        self.form = RecordForm(_entries(), choice)
        self.form.editors["scheme_number"].setMaximumWidth(80)
        if not any(element.kind == "sectionalizer" for element in document.elements):
            self._withhold_replacement()
        self.lines = NewLineChooser(line_ends(variants.view(document, 0)))
        self.words = QPlainTextEdit(readOnly=True)
        self.preview = PictureView()
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setFixedHeight(8)
        parts = QSplitter(childrenCollapsible=False)
        parts.addWidget(self._choices())
        parts.addWidget(self._picture())
        parts.setStretchFactor(1, 1)
        parts.setSizes([480, 820])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.form)
        layout.addWidget(parts, 1)

        self.form.edited.connect(self._refresh)
        self.lines.edited.connect(self._refresh)
        for worker in (builder, searcher):
            worker.busy_changed.connect(self._show_activity)
            worker.progressed.connect(self._show_progress)
        host.finished.connect(self.stop)
        self._refresh()

    def stop(self) -> None:
        self._builder.cancel()
        self._searcher.cancel()

    def _withhold_replacement(self) -> None:
        """Task 4 cannot be done on a scheme with no sectionalizers, and task 5 is then task 2. The list says so."""
        box = self.form.editors["task"]
        assert isinstance(box, QComboBox)
        model = box.model()
        assert isinstance(model, QStandardItemModel)
        replacement = model.item(list(TASKS).index(_REPLACEMENT_TASK))
        replacement.setText(tr("{task} (the scheme has no sectionalizers)", task=replacement.text()))
        replacement.setEnabled(False)
        both = model.item(list(TASKS).index(_COMBINED_TASK))
        both.setText(tr("{task} (no sectionalizers: the lines alone)", task=both.text()))

    def _choices(self) -> QWidget:
        side = QWidget()
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.lines, 1)
        layout.addWidget(self.words, 1)
        return side

    def _picture(self) -> QWidget:
        side = QWidget()
        layout = QVBoxLayout(side)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.preview, 1)
        layout.addWidget(self.bar)
        layout.addWidget(plain_label(tr("The base scheme stays as it is.")))
        return side

    def _show_activity(self) -> None:
        self.bar.setMaximum(0)  # Until a share is known, the bar only shows life.
        self.bar.setVisible(self._builder.busy or self._is_searching)

    def _show_progress(self, share: float) -> None:
        self.bar.setMaximum(1000)
        self.bar.setValue(round(1000 * share))

    @property
    def _is_searching(self) -> bool:
        return self._searcher.busy and not self.lines.isHidden()

    def _refresh(self) -> None:
        if not self._host.attempt(self._ask):
            self._forget()
            self._waiting = None
        elif self._refusal:
            # A field reports an edit whenever it loses the focus. The same request keeps its result, or its refusal.
            self._host.attempt(partial(_raise, self._refusal))

    def _ask(self) -> None:
        choice = self.form.record()
        self.last_choice = choice
        needs_line = choice.task == _NEW_LINE_TASK
        self.lines.setVisible(needs_line)
        if needs_line and not self._has_searched:
            self._has_searched = True
            search = partial(candidate_lines, variants.view(self._document, 0))
            self._searcher.start(search, self.lines.show_candidates, self._search_failed)

        request = _Request(choice.task, choice.scheme_number, self.lines.line() if needs_line else None)
        if request == self._request:
            return
        if self._builder.busy:
            self._waiting = None  # The user has thought again.
        self._forget()
        self._request = request
        if needs_line and request.line is None:
            self.words.setPlainText(tr("Choose a proposed line, or both ends of another."))
        else:
            self.words.setPlainText(tr("Calculating…"))
            self._builder.start(partial(_outcome, self._document, request), self._show_outcome, self._refused)
        self._show_activity()

    def _forget(self) -> None:
        """What is shown must never belong to an earlier choice."""
        self._builder.cancel()
        self._request = None
        self._refusal = None
        self.outcome = None
        self.words.clear()
        self.preview.show_figure(Figure("", []))

    def _show_outcome(self, outcome: _Outcome) -> None:
        self.outcome = outcome
        self.words.setPlainText("\n\n".join(outcome.paragraphs))
        self.preview.show_figure(Figure("", outcome.shapes), whole=True)
        if go_on := self._waiting:
            self._waiting = None
            go_on()

    def _refused(self, error: Exception) -> None:
        self._waiting = None
        self._refusal = error
        self.words.clear()
        self._host.attempt(partial(_raise, error))

    def _search_failed(self, error: Exception) -> None:
        self.lines.show_candidates(())
        if not isinstance(error, ProjectError):
            raise error
        self.lines.status.setText(f"{self.lines.status.text()}\n{problem_text(error.problems[0])}")

    def when_ready(self, go_on: Callable[[], None]) -> None:
        """Calls ``go_on`` as soon as there is an outcome, unless the task is refused or changed first."""
        self._refresh()
        if self.outcome:
            go_on()
        elif self._builder.busy or self._is_searching:
            self._waiting = go_on
        elif self._request and not self._refusal:
            if self._request.task == _NEW_LINE_TASK and self._request.line is None:
                self._host.attempt(partial(_raise, refusal("missing", Phrase("choose both ends of the new line"))))
            else:  # The work has been cancelled.
                self._forget()
                self.when_ready(go_on)

    def stop_waiting(self) -> None:
        self._waiting = None


class ModerniseDialog(FormDialog):
    """OK that is pressed before the variant is ready takes it as soon as it is."""

    def __init__(
        self, parent: QWidget, document: Project, take: Callable[[Project], None], builder: Worker, searcher: Worker
    ) -> None:
        holder = QStackedWidget()
        super().__init__(parent, tr("Modernise…"), holder, self._hand_over)
        self._take = take
        self.task = TaskForm(self, document, builder, searcher, TaskChoice())
        holder.addWidget(self.task)
        self.resize(1300, 690)

    def _hand_over(self) -> None:
        assert self.task.outcome
        self._take(self.task.outcome.document)

    def accept(self) -> None:
        self.task.when_ready(super().accept)
