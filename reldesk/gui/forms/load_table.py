"""Shows how a load table was understood, and lets that be corrected before the curve is taken."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QSplitter,
    QWidget,
)

from reldesk.drawing.figures import Figure
from reldesk.exchange.loads.reading import Choices, LoadReading, Purpose, Topic
from reldesk.exchange.loads.roles import LOAD_ROLES, UNITS, Meaning, Role, Unit, role_name, unit_name
from reldesk.exchange.tables import Sheet, sheets_of, sheets_of_text
from reldesk.gui.files.load_choices import remember
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.layouts import narrow_combo, stacked
from reldesk.gui.forms.load_answers import LoadAnswers
from reldesk.gui.forms.load_cells import shown_rows
from reldesk.gui.forms.load_preview import Opened, Preview, opened, preview
from reldesk.gui.widgets.column_roles import ColumnRole, ColumnRolesView
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.gui.worker import Worker
from reldesk.i18n import Phrase, number, tr
from reldesk.model.curves import Curve
from reldesk.model.problems import Problem, ProjectError, refusal
from reldesk.model.storage import read_bytes

Use = Literal["winter", "summer", "measured", "levels"]
"""What the curve becomes."""

_TYPING_PAUSE_MS = 350
_MOST_REMARKS = 50
_ASKING_STYLE = "background: #fff4d6; color: #5c4400; border: 1px solid #d9a400; padding: 5px"


def table_kinds() -> str:
    return f"{tr('Tables')} (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;{tr('All files')} (*)"


def use_name(use: Use) -> str:
    return {
        "winter": tr("Winter day"),
        "summer": tr("Summer day"),
        "measured": tr("Measured series"),
        "levels": tr("Load levels"),
    }[use]


def _remark(problem: Problem) -> str:
    """Without its field, which is a choice's name in the code."""
    return problem_text(Problem(problem.code, problem.message, problem.element))


class LoadTableDialog(FormDialog):
    """Reads on a worker, anew after each change. OK is possible only while the curve on show is up to date."""

    def __init__(self, parent: QWidget, use: Use, purpose: Purpose, take: Callable[[Curve], None]) -> None:
        sources = QWidget()
        parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        title = tr("Load table: {use}", use=use_name(use).lower())
        super().__init__(parent, title, stacked(sources, parts), self._hand_over)
        self._use = use
        self._purpose = purpose
        self._take = take
        self._table: Opened | None = None
        self._choices = Choices()
        self.reading = LoadReading()
        self._is_current = False
        self.note = ""
        """What the owner has to say of any curve that is read."""

        self.worker = Worker(self)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._read_again)
        self.finished.connect(self._pause.stop)
        self.finished.connect(self.worker.finish)

        self.cells = ColumnRolesView()
        self.cells.role_chosen.connect(self._choose_role)
        self.cells.unit_chosen.connect(self._choose_unit)
        self._fill_sources(sources)
        parts.addWidget(self.cells)
        parts.addWidget(self._outcome())
        parts.setSizes([300, 300])

        # Enter, pressed after a figure while OK is still disabled, must not cancel.
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setDefault(True)
        self._show_nothing(tr("Open a meter's export or any other table of time and load, or paste one."))
        self.resize(1100, 660)

    def _fill_sources(self, sources: QWidget) -> None:
        from_file = QPushButton(tr("From a file…"), autoDefault=False)
        from_file.clicked.connect(self.ask_for_file)
        from_clipboard = QPushButton(tr("From the clipboard"), autoDefault=False)
        from_clipboard.clicked.connect(self.paste)
        self.source = plain_label()
        self.sheets = narrow_combo(18)
        self.sheets.setPlaceholderText(tr("Choose…"))
        self.sheets.textActivated.connect(self._choose_sheet)
        self._sheets_title = QLabel(tr("Worksheet"))
        self.afresh = QPushButton(tr("Discard my choices"), autoDefault=False)
        self.afresh.clicked.connect(lambda: self._start_over(Choices()))

        row = QHBoxLayout(sources)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (from_file, from_clipboard, self.source, self._sheets_title, self.sheets, self.afresh):
            row.addWidget(widget)
        row.setStretchFactor(self.source, 1)

    def _outcome(self) -> QWidget:
        self.peak = plain_label()
        self.peak.setStyleSheet("font-weight: bold")
        self.questions = plain_label()
        self.questions.setStyleSheet(_ASKING_STYLE)
        self.answers = LoadAnswers(self._purpose)
        self.answers.chosen.connect(self._answer)
        self.answers.typed.connect(self._wait_for_typing)
        self.remarks = QPlainTextEdit(readOnly=True)
        self.plot = PictureView()
        self.plot.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.plot.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        outcome = QWidget()
        row = QHBoxLayout(outcome)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(stacked(self.peak, self.questions, self.answers, self.remarks), 2)
        row.addWidget(self.plot, 3)
        return outcome

    def ask_for_file(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, self.windowTitle(), "", table_kinds())
        if name:
            self.read_file(name)

    def read_file(self, path: str | Path) -> None:
        self._open(Path(path).name, lambda: sheets_of(read_bytes(path)))

    def paste(self) -> None:
        self._open("", partial(sheets_of_text, QGuiApplication.clipboard().text()))

    def _open(self, name: str, source: Callable[[], list[Sheet]]) -> None:
        self.source.setText(name)
        self._show_nothing(tr("Reading…"))
        self.worker.start(partial(opened, source, self._purpose, self._use), self._show_opened, self._fail)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._show_nothing(tr("The table cannot be read."))
        self.remarks.setPlainText("\n".join(map(problem_text, error.problems)))

    def _show_nothing(self, message: str) -> None:
        self._pause.stop()
        self._table = None
        self._choices = Choices()
        self.answers.start_with(self._choices)
        self._show(Preview(LoadReading(), Figure("", [])))
        self.peak.setText(message)

    def _show_opened(self, table: Opened) -> None:
        self._table = table
        self._choices = table.choices
        self.answers.start_with(table.choices)
        self._show(table.preview)

    def _show(self, found: Preview) -> None:
        reading = found.reading
        self.reading = reading
        self._set_current(True)
        self.afresh.setEnabled(self._choices != Choices())
        self.answers.show_reading(reading, self._choices)
        self.plot.show_figure(found.plot, whole=True)

        self.sheets.clear()
        self.sheets.addItems(reading.sheets)
        is_sheet_open = any(question.topic == "sheet" for question in reading.questions)
        self.sheets.setCurrentIndex(-1 if is_sheet_open else self.sheets.findText(reading.sheet))
        for widget in (self._sheets_title, self.sheets):
            widget.setVisible(any(reading.sheets))

        columns = []
        for column in reading.columns:
            units = {unit.value: unit_name(unit) for unit in UNITS[column.role]}
            columns.append(ColumnRole(column.heading, column.role, column.unit, units, column.role != Role.IGNORED))
        rows = shown_rows(reading.rows, reading.sheet)
        self.cells.show_cells(rows, columns, {role.value: role_name(role) for role in Role})

        self.peak.setText(self._headline())
        self.questions.setText("\n".join(str(question.message) for question in reading.questions))
        self.questions.setVisible(bool(reading.questions))
        self.remarks.setPlainText("\n".join(self._remarks()))
        self.attempt(self._check_length)

    def _headline(self) -> str:
        peak = self.reading.peak
        if peak is None:
            return tr("The table cannot be read.") if self.reading.errors else tr("An answer is needed.")
        if not self._purpose.apparent:
            return tr("Peak: {peak}. Only the shape of the curve is used.", peak=number(peak))
        if not self._purpose.rated_mva:
            return tr("Peak: {peak} MVA", peak=number(peak))
        share = number(peak / self._purpose.rated_mva, 3)
        return tr("Peak: {peak} MVA, or {share} of the rating", peak=number(peak), share=share)

    def _remarks(self) -> list[str]:
        lines = [_remark(error) for error in self.reading.errors[:_MOST_REMARKS]]
        if self._table and self._choices != Choices() and self._choices == self._table.choices:
            lines.append(tr("Your choices for the last table with these headings are applied; check them."))
        for warning in self.reading.warnings[:_MOST_REMARKS]:
            lines.append(tr("Warning: {text}", text=_remark(warning)))
        if self.note and self.reading.curve:
            lines.append(self.note)
        if self.reading.summary:
            lines.append(tr("Taken: {summary}.", summary=self.reading.summary))
        return lines

    def _set_current(self, is_current: bool) -> None:
        self._is_current = is_current
        has_curve = is_current and self.reading.curve is not None
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(has_curve)

    def _choose_sheet(self, name: str) -> None:
        # What was said of one sheet's columns does not hold for another's.
        self._start_over(Choices(sheet=name))

    def _start_over(self, choices: Choices) -> None:
        self._choices = choices
        self.answers.start_with(choices)
        self._read_again()

    def _answer(self, topic: Topic, answer: str) -> None:
        if topic == "sheet":
            self._choose_sheet(answer)
            return
        self._choices = self._choices.answering(topic, answer)
        if topic in ("column", "unit"):
            # The latest word counts, and a column's own lists would go before this one.
            meanings = self._choices.meanings
            others = {place: meaning for place, meaning in meanings.items() if meaning.role not in LOAD_ROLES}
            if topic == "unit":
                others = {place: others.get(place, Meaning(meaning.role)) for place, meaning in meanings.items()}
            self._choices = replace(self._choices, meanings=others)
        self._read_again()

    def _settled_meanings(self) -> dict[int, Meaning]:
        """A time with no heading was known only by its place, and must not be lost when another column changes."""
        meanings = dict(self._choices.meanings)
        for column in self.reading.columns:
            if column.role in (Role.DATE, Role.TIME) and not column.heading:
                meanings.setdefault(column.place, Meaning(column.role))
        return meanings

    def _choose_role(self, place: int, key: str) -> None:
        role = Role(key)
        if role == self.reading.columns[place].role and role != Role.IGNORED:
            return
        # The role moves here from the column that had it, and the load is made of one kind of figure.
        rivals = LOAD_ROLES if role in LOAD_ROLES else (role,)
        meanings = self._settled_meanings()
        for column in self.reading.columns:
            if column.role in rivals and role != Role.IGNORED:
                meanings[column.place] = Meaning(Role.IGNORED)
        meanings[place] = Meaning(role)

        self._choices = replace(self._choices, meanings=meanings)
        if role in LOAD_ROLES:
            self._choices = replace(self._choices, column=None, unit=None)
        self._read_again()

    def _choose_unit(self, place: int, key: str) -> None:
        meaning = Meaning(self.reading.columns[place].role, Unit(key))
        self._choices = replace(self._choices, meanings={**self._settled_meanings(), place: meaning})
        if meaning.role in LOAD_ROLES:
            self._choices = replace(self._choices, unit=None)
        self._read_again()

    def _wait_for_typing(self) -> None:
        self.worker.cancel()
        self._set_current(False)
        self.error.hide()
        self._pause.start()

    def _take_figures(self) -> None:
        self._choices = self.answers.with_figures(self._choices)

    def _read_again(self) -> None:
        self.worker.cancel()
        self._set_current(False)
        if self._table and self.attempt(self._take_figures):
            self.peak.setText(tr("Reading…"))
            work = partial(preview, self._table.sheets, self._purpose, self._choices)
            self.worker.start(work, self._show, self._fail)

    def _check_length(self) -> None:
        if self._use in ("winter", "summer") and self.reading.curve and not self.reading.curve.is_daily:
            message = Phrase("the table is longer than a day; read it as a measured series, or paste one day of it")
            raise refusal("range", message)

    def _hand_over(self) -> None:
        curve = self.reading.curve
        if not (self._table and curve and self._is_current):
            raise refusal("table", Phrase("the table has not been read yet"))
        self._check_length()
        self._take(curve)
        if self._table.key:
            remember(self._table.key, self._choices, self.reading.layout)
