"""The page of the calculators: one form for them all."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QScrollArea, QSplitter

from reldesk.catalog.own import OwnEntry
from reldesk.gui.forms.inputs import InputsForm
from reldesk.gui.forms.records import stacked
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab, narrow_combo
from reldesk.gui.widgets.messages import problem_text
from reldesk.gui.widgets.report_view import typeset
from reldesk.gui.widgets.theme import is_dark
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Calculation
from reldesk.progress import Progress

if TYPE_CHECKING:
    from reldesk.handbook.calculator import Answer

_NAME = Qt.ItemDataRole.UserRole


class _AnswerTab(PagesTab):
    needs_result = False
    form: InputsForm | None = None
    solved: "tuple[Calculation, Answer] | None" = None

    def job(self) -> Job | str:
        from reldesk.documents.content.handbook_report import derivation_items, findings_table

        if not self.form:
            return ""
        calculator, looks = self.form.calculator, (is_dark(), self.devicePixelRatioF())
        try:
            values = calculator.read(self.form.texts())
            answer = calculator.solve(values)
        except ProjectError as error:
            return "\n".join(map(problem_text, self.form.titled(error.problems)))
        self.solved = calculator.kept(values), answer

        def work(progress: Progress) -> Sequence[Page]:
            items = [findings_table(answer), *derivation_items(calculator, answer), *(p.figure() for p in answer.plots)]
            return [typeset(str(calculator.title), items, *looks, progress)]

        return work


class HandbookPage(QSplitter):
    estimated = Signal(object)
    """An ``OwnEntry`` that the user wants to keep."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(childrenCollapsible=False)
        self._session = calculator.session
        self._typed: dict[str, dict[str, str]] = {}
        self.names, self._holder, self.answer = QListWidget(), QScrollArea(widgetResizable=True), _AnswerTab(calculator)
        self.names.setWordWrap(True)
        self.names.setSpacing(2)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.kept = narrow_combo(14)
        self.add, self.remove, self.to_catalog = map(
            QPushButton, (tr("Add to the note"), tr("Take out"), tr("To my catalogue…"))
        )
        for widget in (self.to_catalog, self.kept, self.remove, self.add)[::-1]:
            self.answer.header.insertWidget(self.answer.header.count() - 2, widget, 3 * (widget is self.kept))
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
        """The calculators load SciPy, which the window's start does not wait for."""
        from reldesk.handbook.contents import CHAPTERS

        if not self.names.count():
            bold = self.names.font()
            bold.setBold(True)
            for title, chapter in CHAPTERS:
                self.names.addItem(heading := QListWidgetItem(str(title)))
                heading.setFont(bold)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setForeground(self.palette().text())
                for one in chapter:
                    self.names.addItem(item := QListWidgetItem(str(one.title)))
                    item.setData(_NAME, one.name)
            self.names.setCurrentRow(1)
        self._list_kept()

    def choose(self, name: str) -> None:
        rows = [self.names.item(row).data(_NAME) for row in range(self.names.count())]
        if name in rows:
            self.names.setCurrentRow(rows.index(name))

    def _show_form(self, item: QListWidgetItem | None, *_: Any) -> None:
        from reldesk.handbook.contents import CALCULATORS

        if not (item and item.data(_NAME)):
            return
        if former := self.answer.form:
            self._typed[former.calculator.name] = former.texts()
        self.answer.form = form = InputsForm(CALCULATORS[item.data(_NAME)])
        self._holder.setWidget(form)
        form.edited.connect(self._outdate)
        form.show_texts(self._typed.get(form.calculator.name) or form.examples())

    def _outdate(self) -> None:
        self.answer.solved = None
        self.answer.outdate()
        self._enable()

    def _enable(self) -> None:
        solved, kept = self.answer.solved, self._session.document.calculations
        self.add.setEnabled(bool(solved and solved[0] not in kept))
        self.to_catalog.setVisible(bool(solved and solved[1].entry))
        self.kept.setVisible(bool(kept))
        self.remove.setVisible(bool(kept))

    def _list_kept(self) -> None:
        if self.isVisible():
            from reldesk.handbook.contents import CALCULATORS

            self.kept.clear()
            for place, one in enumerate(self._session.document.calculations, 1):
                title = CALCULATORS[one.name].title if one.name in CALCULATORS else one.name
                self.kept.addItem(tr("In the note: {place}. {title}", place=place, title=title))
            self.kept.setCurrentIndex(self.kept.count() - 1)
            self._enable()

    def _recall(self, place: int) -> None:
        kept = self._session.document.calculations[place]
        self.choose(kept.name)
        if (form := self.answer.form) and form.calculator.name == kept.name:
            form.show_texts(form.localised({key: text for key, _, text in (one.partition("=") for one in kept.inputs)}))

    def _store(self, title: str, calculations: list[Calculation]) -> None:
        document = replace(self._session.document, calculations=tuple(calculations))
        self._session.replace_document(title, document, self._session.variant)

    def _add(self) -> None:
        if solved := self.answer.solved:
            self._store(tr("Add to the note"), [*self._session.document.calculations, solved[0]])

    def _remove(self) -> None:
        kept = enumerate(self._session.document.calculations)
        self._store(tr("Take out"), [one for place, one in kept if place != self.kept.currentIndex()])

    def _keep_estimate(self) -> None:
        if solved := self.answer.solved:
            figures: dict[str, Any] = {name: float(f"{value:.4g}") for name, value in solved[1].entry.items()}
            kind = "line" if "failure_rate_per_km" in figures else "breaker"
            self.estimated.emit(OwnEntry(tr("Estimate"), kind, None, tr("Own records of failures"), **figures))
