"""The dialogs that make a substation or a district, with a preview."""

import re
from collections.abc import Callable

from msgspec import Struct
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QGridLayout, QSplitter, QStackedWidget, QWidget

from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.picture import Diagram
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, flag_entry
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.forms.substation_rows import SubstationChoice, SubstationRows, show_choices_whole, substation_entries
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.picture_view import PictureView
from reldesk.i18n import number, tr
from reldesk.model.project import Project
from reldesk.model.texts import figure_list
from reldesk.planning import templates

WIZARD_SIZE = QSize(1320, 690)
"""Fits a screen of 1366×768."""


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


def _lengths(text: str) -> tuple[float, ...]:
    """Spaces part the figures too: “80 120” is two lines, and not one of 80 120 km."""
    return figure_list(re.sub(r"(?<=\d),?\s+(?=\d)", ";", text))


def _lengths_hint() -> str:
    return tr("Lengths in order, one for a double line: 25; 30.5; 18. The last serves for the rest.")


def _network_entries() -> list[Entry]:
    sizes = range(1, templates.MOST_SUBSTATIONS + 1)
    return [
        Entry("network", tr("Network"), choices={name: str(title) for name, title in templates.NETWORKS.items()}),
        Entry("size", tr("Substations"), choices={size: str(size) for size in sizes}),
        *_voltage_entries(),
        Entry(
            "lengths_km",
            tr("Lengths of the lines, km"),
            _lengths,
            lambda lengths: "; ".join(map(number, lengths)),
            hint=_lengths_hint(),
        ),
    ]


def _show_scheme(host: FormDialog, preview: PictureView, made: Callable[[], Project]) -> None:
    # A refused choice must not leave the last good picture in view.
    preview.show_figure(Figure("", []))
    host.attempt(lambda: preview.show_figure(Figure("", Diagram(made()).shapes()), whole=True))


class DistrictForm(QWidget):
    """A network, a row for each of its substations, and the scheme that they give. The ``host`` shows refusals."""

    def __init__(self, host: FormDialog, category: int | None) -> None:
        """With a ``category`` of None, the data for a review are not offered."""
        super().__init__()
        self._host = host
        entries = _network_entries() if category is None else [*_network_entries(), _review_entry()]
        self.form = RecordForm(entries, _NetworkChoice(category=category or 0))
        show_choices_whole(self.form)
        self.rows = SubstationRows(_NetworkChoice().size)
        self.preview = PictureView()

        hint = plain_label(_lengths_hint())
        hint.setIndent(9)

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.form, 0, 0)
        grid.addWidget(self.rows, 0, 1, 2, 1)
        grid.addWidget(hint, 1, 0)
        grid.addWidget(self.preview, 2, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(2, 1)
        grid.setVerticalSpacing(2)
        self.form.edited.connect(self._refresh)
        self.rows.edited.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        _show_scheme(self._host, self.preview, self.made)

    def made(self) -> Project:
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


class DistrictDialog(FormDialog):
    """The wizard of a district."""

    def __init__(self, parent: QWidget, take: Callable[[Project], None], category: int = 0) -> None:
        holder = QStackedWidget()
        super().__init__(parent, tr("New district…"), holder, lambda: take(district.made()))
        district = DistrictForm(self, category)
        holder.addWidget(district)
        self.form = district.form
        self.rows = district.rows
        self.preview = district.preview
        self.resize(WIZARD_SIZE)


class SubstationDialog(FormDialog):
    """One substation, to be placed on the diagram."""

    def __init__(self, parent: QWidget, take: Callable[[Project], None]) -> None:
        parts = QSplitter(childrenCollapsible=False)
        super().__init__(parent, tr("Insert a substation…"), parts, lambda: take(self._made()))
        entries = [*substation_entries(), *_voltage_entries(), flag_entry("has_supply", tr("With sources and lines"))]
        entries.append(_review_entry())
        self.form = RecordForm(entries, _LoneChoice())
        show_choices_whole(self.form)
        self.preview = PictureView()
        parts.addWidget(self.form)
        parts.addWidget(self.preview)
        parts.setStretchFactor(1, 1)
        self.resize(WIZARD_SIZE)
        self.form.edited.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        _show_scheme(self, self.preview, self._made)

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
