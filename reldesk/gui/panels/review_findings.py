"""The review's findings, beside the diagram that shows the state behind each."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSplitter

from reldesk.documents.content.review_verdict import datum_title, findings_table, gravest_first, growth_sentence
from reldesk.documents.content.tables import Column
from reldesk.editing.selection import Selection
from reldesk.gui.canvas.state_view import StateView
from reldesk.gui.forms.datum import DatumDialog
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.project import ProjectDialog
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.review_banner import verdict_colour
from reldesk.gui.panels.review_part import EconomicsField, ReviewPart
from reldesk.gui.panels.review_remedy import RemedyLine
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.gui.widgets.table_head import two_lines
from reldesk.gui.widgets.wrapping_table import WrappingTable
from reldesk.i18n import tr
from reldesk.planning.review.findings import Finding, Missing, Review, Verdict
from reldesk.progress import Progress
from reldesk.switching.story import Scene

_VERDICT_COLUMN = 2
_CHECK_WIDTH = 150
_SUBJECT_WIDTH = 80


def _scene_of(finding: Finding) -> Scene:
    state = finding.state
    remarks = tuple((label, tr("overloaded")) for label in state.overloaded)
    return Scene("", "", state.out, frozenset(), frozenset(), state.dark, remarks=remarks)


class FindingsPart(ReviewPart[Review]):
    """The failed checks come first. One that was not made has a button that asks for its data."""

    def __init__(self, calculator: Calculator) -> None:
        halves = QSplitter(childrenCollapsible=False)
        super().__init__(calculator, halves)
        self.remedy = RemedyLine()
        self.remedy.scheme_asked.connect(self._go_to_scheme)
        self.findings: list[Finding] = []
        """In the order of the table's rows."""
        self.table = WrappingTable()
        self.diagram = StateView()
        halves.addWidget(stacked(self.remedy, self.table))
        halves.addWidget(self.diagram)
        halves.setSizes([6600, 3400])
        self.table.itemSelectionChanged.connect(self._show_state)

        self.growth = EconomicsField(self.session, "load_growth", is_share=True)
        self.add_field(tr("Load growth, % a year"), self.growth)
        self.outlook = plain_label()
        self.header.addWidget(self.outlook, 1)
        self.enter_all = self.add_button(tr("Enter all the wanting data…"), self._enter_all)
        self.changed.connect(self._show_header)
        self._show_header()

    def job(self) -> Callable[[Progress], Review]:
        project = self.session.project

        def work(progress: Progress) -> Review:
            from reldesk.planning.review.checks import review

            return review(project, progress)

        return work

    def show_result(self, result: Review) -> None:
        self.table.clearSelection()
        self.remedy.show_for(None)
        self.findings = gravest_first(list(result.findings))
        self.diagram.show_scheme(self.session.project)

        table = findings_table("", self.findings, result)
        columns = [Column(tr("Check")), *table.columns]
        rows = [[finding.check.heading, *row] for finding, row in zip(self.findings, table.rows, strict=True)]
        if result.missing:
            columns.append(Column(tr("Enter")))
            rows = [[*row, ""] for row in rows]
        self.table.show_table(table._replace(columns=columns, rows=rows))
        self.table.setColumnWidth(0, _CHECK_WIDTH)
        self.table.setColumnWidth(1, _SUBJECT_WIDTH)

        for row, finding in enumerate(self.findings):
            if item := self.table.item(row, _VERDICT_COLUMN):
                item.setForeground(verdict_colour(finding.verdict))
            if finding.missing:
                self._add_entry_button(row, finding)
        if result.verdict is Verdict.FAILED:
            self.table.selectRow(0)

    def _add_entry_button(self, row: int, finding: Finding) -> None:
        first = finding.missing[0]
        button = QPushButton(two_lines(f"{datum_title(first.field)}…"))
        button.setToolTip(tooltip(", ".join(f"{label}: {datum_title(field)}" for label, field in finding.missing)))
        button.clicked.connect(partial(self._enter_for, finding))
        column = self.table.columnCount() - 1
        self.table.setCellWidget(row, column, button)
        self.table.setColumnWidth(column, max(self.table.columnWidth(column), button.sizeHint().width()))

    def _show_header(self) -> None:
        self.outlook.setText(growth_sentence(self.result) if self.result else "")
        self.enter_all.setVisible(bool(self.result and self.result.missing))

    def _show_state(self) -> None:
        if rows := self.table.selectionModel().selectedRows():
            finding = self.findings[rows[0].row()]
            lit = [finding.subject, *(datum.element for datum in finding.missing)]
            self.diagram.show_state(_scene_of(finding), lit)
            self.remedy.show_for(finding)

    def _go_to_scheme(self) -> None:
        """What is overloaded is selected there, or else what is out."""
        state = self.findings[self.table.currentRow()].state
        labels = {element.id for element in self.session.project.elements}
        self.session.command_asked.emit("show_scheme")
        self.session.select(Selection.of(*labels.intersection(state.overloaded or state.out)))

    def _enter_for(self, finding: Finding, *_: object) -> None:
        """Other elements that lack the same data are asked for too, so that one visit serves them all."""
        if self.result:
            fields = {datum.field for datum in finding.missing}
            self._ask([datum for datum in self.result.missing if datum.field in fields], finding.missing[0])

    def _enter_all(self) -> None:
        if self.result and self.result.missing:
            self._ask(self.result.missing, self.result.missing[0])

    def _ask(self, wanted: list[Missing], first: Missing) -> None:
        """A common cause is no element: its data are among the project's."""
        labels = {element.id for element in self.session.project.elements}
        if first.element in labels:
            DatumDialog(self, self.session, [datum for datum in wanted if datum.element in labels], first).open()
        else:
            dialog = ProjectDialog(self, self.session)
            (causes,) = dialog.chooser.findItems(tr("Common causes"), Qt.MatchFlag.MatchExactly)
            dialog.chooser.setCurrentItem(causes)
            dialog.open()
