"""The page of the calculators: calculation form for them all."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QScrollArea, QSplitter

from reldesk.catalog.own import OwnEntry
from reldesk.gui.forms.inputs import InputsForm
from reldesk.gui.forms.layouts import narrow_combo, stacked
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.gui.widgets.messages import problem_text
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Calculation
from reldesk.progress import Progress

if TYPE_CHECKING:
    from reldesk.handbook.calculator import Answer

_NAME = Qt.ItemDataRole.UserRole


class _Solved(NamedTuple):
    """The inputs as the project would keep them, and their answer."""

    calculation: Calculation
    answer: "Answer"


class _AnswerTab(PagesTab):
    """The answer to what stands in the form, with its derivation."""

    needs_result = False
    form: InputsForm | None = None
    solved: _Solved | None = None

    def job(self) -> Job | str:
        from reldesk.documents.content.handbook_report import derivation_items, findings_table

        if not self.form:
            return ""
        calculator = self.form.calculator
        typesetter = self.typesetter()
        try:
            values = calculator.read(self.form.texts())
            answer = calculator.solve(values)
        except ProjectError as error:
            return "\n".join(map(problem_text, self.form.titled(error.problems)))
        self.solved = _Solved(calculator.kept(values), answer)

        def work(progress: Progress) -> Sequence[Page]:
            figures = [plot.figure() for plot in answer.plots]
            items = [findings_table(answer), *derivation_items(calculator, answer), *figures]
            return [typesetter.page(str(calculator.title), items, progress)]

        return work


class HandbookPage(QSplitter):
    """The list of calculators, the chosen one's form, and its answer, which can be kept for the note."""

    estimated = Signal(object)
    """An ``OwnEntry`` that the user wants to keep."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(childrenCollapsible=False)
        self._session = calculator.session
        self._typed: dict[str, dict[str, str]] = {}
        """What was last typed into each calculator."""

        self.names = QListWidget()
        self._holder = QScrollArea(widgetResizable=True)
        self.answer = _AnswerTab(calculator)
        self.names.setWordWrap(True)
        self.names.setSpacing(2)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        self.kept = narrow_combo(14)
        self.add = QPushButton(tr("Add to the note"))
        self.remove = QPushButton(tr("Take out"))
        self.to_catalog = QPushButton(tr("To my catalogue…"))
        self.answer.add_before_chooser(self.add)
        self.answer.add_before_chooser(self.remove)
        self.answer.add_before_chooser(self.kept, stretch=3)
        self.answer.add_before_chooser(self.to_catalog)

        for part in (self.names, stacked(self._holder), self.answer):
            self.addWidget(part)
        self.setSizes([250, 440, 680])

        self.names.currentItemChanged.connect(self._show_form)
        self.kept.activated.connect(self._recall)
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)
        self.to_catalog.clicked.connect(self._keep_estimate)
        self.answer.shown.connect(self._enable)
        self._session.changed.connect(self._list_kept)

    def showEvent(self, event: QShowEvent) -> None:
        self._list_calculators()
        self._list_kept()

    def _list_calculators(self) -> None:
        """The calculators load SciPy, which the window's start does not wait for."""
        from reldesk.handbook.contents import CHAPTERS

        if not self.names.count():
            bold = self.names.font()
            bold.setBold(True)
            for title, chapter in CHAPTERS:
                heading = QListWidgetItem(str(title))
                self.names.addItem(heading)
                heading.setFont(bold)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setForeground(self.palette().text())
                for calculator in chapter:
                    item = QListWidgetItem(str(calculator.title))
                    self.names.addItem(item)
                    item.setData(_NAME, calculator.name)
            self.names.setCurrentRow(1)

    def show_calculator(self, name: str) -> None:
        self._list_calculators()
        rows = [self.names.item(row).data(_NAME) for row in range(self.names.count())]
        if name in rows:
            self.names.setCurrentRow(rows.index(name))

    def _show_form(self, item: QListWidgetItem | None, *_: Any) -> None:
        from reldesk.handbook.contents import CALCULATORS

        if not (item and item.data(_NAME)):
            return
        if former := self.answer.form:
            self._typed[former.calculator.name] = former.texts()

        form = InputsForm(CALCULATORS[item.data(_NAME)])
        self.answer.form = form
        self._holder.setWidget(form)
        form.edited.connect(self._outdate)
        form.show_texts(self._typed.get(form.calculator.name) or form.examples())

    def _outdate(self) -> None:
        self.answer.solved = None
        self.answer.outdate()
        self._enable()

    def _enable(self) -> None:
        solved = self.answer.solved
        kept = self._session.document.calculations
        self.add.setEnabled(bool(solved and solved.calculation not in kept))
        self.to_catalog.setVisible(bool(solved and solved.answer.entry))
        self.kept.setVisible(bool(kept))
        self.remove.setVisible(bool(kept))

    def _list_kept(self) -> None:
        if self.isVisible():
            from reldesk.handbook.contents import CALCULATORS

            self.kept.clear()
            for place, calculation in enumerate(self._session.document.calculations, 1):
                title = CALCULATORS[calculation.name].title if calculation.name in CALCULATORS else calculation.name
                self.kept.addItem(tr("In the note: {place}. {title}", place=place, title=title))
            self.kept.setCurrentIndex(self.kept.count() - 1)
            self._enable()

    def _recall(self, place: int) -> None:
        kept = self._session.document.calculations[place]
        self.show_calculator(kept.name)
        if (form := self.answer.form) and form.calculator.name == kept.name:
            texts = {}
            for assignment in kept.inputs:
                key, _, text = assignment.partition("=")
                texts[key] = text
            form.show_texts(form.localised(texts))

    def _store(self, title: str, calculations: list[Calculation]) -> None:
        document = replace(self._session.document, calculations=tuple(calculations))
        self._session.replace_document(title, document, self._session.variant)

    def _add(self) -> None:
        if solved := self.answer.solved:
            self._store(tr("Add to the note"), [*self._session.document.calculations, solved.calculation])

    def _remove(self) -> None:
        kept = enumerate(self._session.document.calculations)
        self._store(tr("Take out"), [calculation for place, calculation in kept if place != self.kept.currentIndex()])

    def _keep_estimate(self) -> None:
        if solved := self.answer.solved:
            figures: dict[str, Any] = {name: float(f"{value:.4g}") for name, value in solved.answer.entry.items()}
            kind = "line" if "failure_rate_per_km" in figures else "breaker"
            self.estimated.emit(OwnEntry(tr("Estimate"), kind, None, tr("Own records of failures"), **figures))
