"""The choice of a new line: the proposed ones, best first, and a form for any other."""

from collections.abc import Sequence

from msgspec import Struct
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from reldesk.gui.forms.entries import Entry, figure_entry, flag_entry
from reldesk.gui.forms.records import RecordForm, entered
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import number, tr
from reldesk.planning.modernisation import Candidate, NewLine


class _LineChoice(Struct, frozen=True):
    """The form's fields. An empty end has not been chosen yet."""

    start: str = ""
    end: str = ""
    length_km: float | None = None
    is_cable: bool = False
    is_standby: bool = False


class NewLineChooser(QWidget):
    """A click on a proposed line fills the form, and the form alone says which line is built."""

    edited = Signal()

    def __init__(self, ends: Sequence[str]) -> None:
        super().__init__()
        self._candidates: Sequence[Candidate] = ()
        self.status = plain_label(tr("Looking for the line that gains most…"))
        self.proposed = QTreeWidget()
        self.proposed.setRootIsDecorated(False)
        self.proposed.setHeaderLabels([tr("From"), tr("To"), tr("Length, km"), tr("Gain, %")])
        self.proposed.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.proposed.setMinimumHeight(110)
        self.proposed.itemSelectionChanged.connect(self._take_proposed)

        places = {"": ""} | {name: name for name in ends}
        length = figure_entry("length_km", tr("Length, km"), positive=True, optional=True)
        self._end_entries = [Entry("start", tr("From"), choices=places), Entry("end", tr("To"), choices=places)]
        entries = [
            *self._end_entries,
            length._replace(hint=tr("If it is left empty, the shortest route along the existing lines is assumed.")),
            flag_entry("is_cable", tr("Cable line")),
            flag_entry("is_standby", tr("Standby, with automatic transfer")),
        ]
        self.form = RecordForm(entries, _LineChoice())
        self.form.edited.connect(self._take_entered)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.status)
        layout.addWidget(self.proposed, 1)
        layout.addWidget(self.form)

    def line(self) -> NewLine | None:
        """None until both ends are chosen."""
        choice = self.form.record()
        if not choice.start or not choice.end:
            return None
        return NewLine(choice.start, choice.end, choice.length_km, choice.is_cable, choice.is_standby)

    def show_candidates(self, candidates: Sequence[Candidate]) -> None:
        """The best is chosen, unless the user has begun to name another."""
        self._candidates = candidates
        if not candidates:
            self.status.setText(tr("No line can be proposed. Choose its ends."))
            return
        self.status.setText(
            tr(
                "Proposed lines, best first. The gain is the fall in damage or in energy not supplied, with capacity "
                "deficits and planned interruptions."
            )
        )
        for line, gain in candidates:
            QTreeWidgetItem(self.proposed, [line.start, line.end, number(line.length_km, 3), number(100 * gain, 3)])
        if self._ends() == {""}:
            self.proposed.setCurrentIndex(self.proposed.model().index(0, 0))

    def _ends(self) -> set[str]:
        choice = entered(_LineChoice(), self._end_entries, self.form.editors)
        return {choice.start, choice.end}

    def _take_proposed(self) -> None:
        for index in self.proposed.selectionModel().selectedRows():
            line = self._candidates[index.row()].line
            # The length stays empty, so that the variant marks it as an assumption.
            choice = _LineChoice(line.start, line.end, None, line.is_cable, line.is_standby)
            self.form.show_values(choice, _LineChoice.__struct_fields__)
            self.edited.emit()

    def _take_entered(self) -> None:
        for index in self.proposed.selectionModel().selectedRows():
            line = self._candidates[index.row()].line
            if self._ends() != {line.start, line.end}:
                self.proposed.clearSelection()
        self.edited.emit()
