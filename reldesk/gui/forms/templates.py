"""The dialogs that make a substation or a district, with a preview."""

from collections.abc import Callable

from msgspec import Struct
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.picture import Diagram
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, flag_entry
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.forms.substation_rows import SubstationChoice, SubstationRows, substation_entries
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.i18n import number, tr
from reldesk.model.project import Project
from reldesk.model.texts import figure_list
from reldesk.planning import templates


class _NetworkChoice(Struct, frozen=True):
    """What a district's substations have in common."""

    network: str = "ring"
    size: int = 3
    voltage_kv: float = 110.0
    low_kv: float = 10.0
    lengths_km: tuple[float, ...] = (20.0,)
    category: int = 0
    """Of every load. With 0, the scheme gets no data for a review."""


class _LoneChoice(SubstationChoice, frozen=True):
    """A substation that is no part of a district."""

    voltage_kv: float = 110.0
    low_kv: float = 10.0
    has_supply: bool = True
    category: int = 0


def _voltage_entries() -> list[Entry]:
    return [
        Entry("voltage_kv", tr("Highest voltage, kV"), choices={float(kv): str(kv) for kv in templates.VOLTAGES_KV}),
        Entry("low_kv", tr("Lowest voltage, kV"), choices={10.0: "10", 6.0: "6"}),
    ]


def _review_entry() -> Entry:
    choices = {0: tr("no: coursework")}
    for category in (1, 2, 3):
        choices[category] = tr("yes: category {number}", number=category)
    hint = tr("Sets the loads' peaks, and the smallest conductors and transformer types that carry them.")
    return Entry("category", tr("Data for a design review"), choices=choices, hint=hint)


def _network_entries() -> list[Entry]:
    sizes = range(1, templates.MOST_SUBSTATIONS + 1)
    return [
        Entry("network", tr("Network"), choices={name: str(title) for name, title in templates.NETWORKS.items()}),
        Entry("size", tr("Substations"), choices={size: str(size) for size in sizes}),
        *_voltage_entries(),
        Entry(
            "lengths_km",
            tr("Lengths of the lines, km"),
            figure_list,
            lambda lengths: "; ".join(map(number, lengths)),
            hint=tr("In order, with semicolons between. The last figure serves for the rest."),
        ),
        _review_entry(),
    ]


class _TemplateDialog(FormDialog):
    """The choices, and beside or below them the scheme that they give."""

    def __init__(
        self, parent: QWidget, title: str, choices: QWidget, way: Qt.Orientation, take: Callable[[Project], None]
    ) -> None:
        parts = QSplitter(way, childrenCollapsible=False)
        super().__init__(parent, title, parts, lambda: take(self._made()))
        self.preview = PictureView()
        parts.addWidget(choices)
        parts.addWidget(self.preview)
        parts.setStretchFactor(1, 1)
        self.resize(1240, 700)

    def _made(self) -> Project:
        raise NotImplementedError

    def _refresh(self) -> None:
        # A refused choice must not leave the last good picture in view.
        self.preview.show_figure(Figure("", []))
        self.attempt(lambda: self.preview.show_figure(Figure("", Diagram(self._made()).shapes()), whole=True))


class DistrictDialog(_TemplateDialog):
    """A network, with a row for each of its substations."""

    def __init__(self, parent: QWidget, take: Callable[[Project], None], category: int = 0) -> None:
        choices = QWidget()
        super().__init__(parent, tr("New district…"), choices, Qt.Orientation.Vertical, take)
        self.form = RecordForm(_network_entries(), _NetworkChoice(category=category))
        self.form.setMinimumWidth(400)
        self.rows = SubstationRows(_NetworkChoice().size)
        layout = QHBoxLayout(choices)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.form)
        layout.addWidget(self.rows, 1)
        self.form.edited.connect(self._refresh)
        self.rows.edited.connect(self._refresh)
        self._refresh()

    def _made(self) -> Project:
        network = self.form.record()
        self.rows.show_count(network.size)
        members = self.rows.records()
        plan = templates.District(
            network=network.network,
            voltage_kv=network.voltage_kv,
            size=network.size,
            lengths_km=network.lengths_km,
            low_kv=network.low_kv,
            schemes=[member.scheme for member in members],
            windings=[member.windings for member in members],
            feeders=[member.feeders for member in members],
            loads_mw=[member.power_mw for member in members],
            category=network.category or None,
        )
        return templates.district(plan)


class SubstationDialog(_TemplateDialog):
    """One substation, to be placed on the diagram."""

    def __init__(self, parent: QWidget, take: Callable[[Project], None]) -> None:
        entries = [*substation_entries(), *_voltage_entries(), flag_entry("has_supply", tr("With sources and lines"))]
        entries.append(_review_entry())
        form = RecordForm(entries, _LoneChoice())
        form.setMinimumWidth(620)
        super().__init__(parent, tr("Insert a substation…"), form, Qt.Orientation.Horizontal, take)
        self.form = form
        self.form.edited.connect(self._refresh)
        self._refresh()

    def _made(self) -> Project:
        choice = self.form.record()
        return templates.substation(
            choice.scheme,
            choice.voltage_kv,
            low_kv=choice.low_kv,
            power_mw=choice.power_mw,
            length_km=20.0 if choice.has_supply else None,
            windings=choice.windings,
            feeders=choice.feeders,
            category=choice.category or None,
        )
