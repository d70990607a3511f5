"""The wizard's table, with a row for each substation."""

from msgspec import Struct
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QPushButton, QWidget

from reldesk.gui.forms.entries import Entry, figure_entry
from reldesk.gui.forms.records import entered, entry_editor, show_value
from reldesk.gui.widgets.table_head import two_lines
from reldesk.i18n import tr
from reldesk.planning import templates
from reldesk.planning.sections import MOST_FEEDERS, WINDINGS
from reldesk.planning.substations import SUBSTATIONS

_COLUMN_STRETCHES = (0, 1, 0, 0, 0)


class SubstationChoice(Struct, frozen=True):
    """What the user chooses for one substation."""

    scheme: str = "5N"
    windings: str = "two"
    feeders: int = 0
    power_mw: float = 20.0


def substation_entries() -> list[Entry]:
    feeders = {0: tr("one load")} | {count: str(count) for count in range(1, MOST_FEEDERS + 1)}
    return [
        Entry("scheme", tr("Switchgear"), choices={name: templates.scheme_title(name) for name in SUBSTATIONS}),
        Entry("windings", tr("Transformers"), choices={name: str(title) for name, title in WINDINGS.items()}),
        Entry(
            "feeders",
            tr("Feeders on a section"),
            choices=feeders,
            hint=tr("Each feeder has its own breaker and an equal share of the load."),
        ),
        figure_entry("power_mw", tr("Mean load, MW"), positive=True),
    ]


def show_choices_whole(form: QWidget) -> None:
    """Makes each list of the form as wide as its longest choice."""
    for box in form.findChildren(QComboBox):
        box.setMinimumContentsLength(0)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)


class SubstationRows(QWidget):
    """Rows beyond the number of substations are hidden, and keep what was entered in them."""

    edited = Signal()

    def __init__(self, count: int) -> None:
        super().__init__()
        self._entries = substation_entries()
        self._names: list[QLabel] = []
        self.editors: list[dict[str, QLineEdit | QComboBox]] = []
        self._grid = QGridLayout(self)
        self._grid.setVerticalSpacing(4)
        self._grid.setContentsMargins(0, 0, 0, 0)
        for column, entry in enumerate(self._entries, 1):
            self._grid.addWidget(QLabel(two_lines(entry.title)), 0, column, Qt.AlignmentFlag.AlignBottom)
        for column, stretch in enumerate(_COLUMN_STRETCHES):
            self._grid.setColumnStretch(column, stretch)
        for place in range(templates.MOST_SUBSTATIONS):
            self._add_row(place)
        show_choices_whole(self)

        self.copy = QPushButton(tr("Make all like the first"), autoDefault=False)
        self.copy.clicked.connect(self._copy_first)
        last_row = templates.MOST_SUBSTATIONS + 1
        self._grid.addWidget(self.copy, last_row, 1, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self._grid.setRowStretch(last_row, 1)
        self.show_count(count)

    def _add_row(self, place: int) -> None:
        name = QLabel(templates.substation_name(place))
        self._grid.addWidget(name, place + 1, 0)
        editors = {}
        for column, entry in enumerate(self._entries, 1):
            editor = entry_editor(entry, getattr(SubstationChoice(), entry.name), self.edited)
            if isinstance(editor, QLineEdit):
                editor.setMaximumWidth(90)
            self._grid.addWidget(editor, place + 1, column)
            editors[entry.name] = editor
        self._names.append(name)
        self.editors.append(editors)

    def show_count(self, count: int) -> None:
        self._count = count
        for place, name in enumerate(self._names):
            for widget in (name, *self.editors[place].values()):
                widget.setVisible(place < count)
        self.copy.setEnabled(count > 1)

    def records(self) -> list[SubstationChoice]:
        return [
            entered(SubstationChoice(), self._entries, self.editors[place], templates.substation_name(place))
            for place in range(self._count)
        ]

    def _copy_first(self) -> None:
        """The equipment only: each substation keeps its load."""
        equipment = [entry for entry in self._entries if entry.name != "power_mw"]
        first = entered(SubstationChoice(), equipment, self.editors[0])
        for editors in self.editors[1:]:
            for entry in equipment:
                show_value(editors[entry.name], entry, getattr(first, entry.name))
        self.edited.emit()
