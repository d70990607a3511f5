"""The dialogs that make a substation or a district, with a preview."""

from collections.abc import Callable

from msgspec import Struct
from PySide6.QtWidgets import QSplitter, QWidget

from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.picture import Diagram
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, figure_entry, flag_entry
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.picture_view import PictureView
from reldesk.i18n import number, tr
from reldesk.model.project import Project
from reldesk.model.texts import figure_list
from reldesk.planning import templates
from reldesk.planning.substations import SUBSTATIONS


class _Choice(Struct, frozen=True):
    network: str = "ring"
    scheme: str = "5N"
    voltage_kv: float = 110.0
    low_kv: float = 10.0
    size: int = 3
    lengths_km: tuple[float, ...] = (20.0,)
    loads_mw: tuple[float, ...] = (20.0,)
    power_mw: float = 20.0
    has_supply: bool = True


def _entries(is_district: bool) -> list[Entry]:
    def listed(name: str, title: str) -> Entry:
        hint = tr("In order, with semicolons between. The last figure serves for the rest.")
        return Entry(name, title, figure_list, lambda values: "; ".join(map(number, values)), hint=hint)

    common = [
        Entry("scheme", tr("Switchgear"), choices={name: templates.scheme_title(name) for name in SUBSTATIONS}),
        Entry("voltage_kv", tr("Highest voltage, kV"), choices={float(kv): str(kv) for kv in templates.VOLTAGES_KV}),
        Entry("low_kv", tr("Lowest voltage, kV"), choices={10.0: "10", 6.0: "6"}),
    ]
    if not is_district:
        return [
            *common,
            figure_entry("power_mw", tr("Mean load, MW"), positive=True),
            flag_entry("has_supply", tr("With sources and lines")),
        ]
    return [
        Entry("network", tr("Network"), choices={name: str(title) for name, title in templates.NETWORKS.items()}),
        Entry(
            "size", tr("Substations"), choices={size: str(size) for size in range(1, templates.MOST_SUBSTATIONS + 1)}
        ),
        *common,
        listed("lengths_km", tr("Lengths of the lines, km")),
        listed("loads_mw", tr("Mean loads of the substations, MW")),
    ]


class TemplateDialog(FormDialog):
    def __init__(self, parent: QWidget, is_district: bool, take: Callable[[Project], None]) -> None:
        title = tr("New district…") if is_district else tr("Insert a substation…")
        super().__init__(parent, title, parts := QSplitter(), lambda: take(self._made()))
        self._is_district, self.form, self._preview = (
            is_district,
            RecordForm(_entries(is_district), _Choice()),
            PictureView(),
        )
        parts.addWidget(self.form)
        parts.addWidget(self._preview)
        parts.setSizes([640, 560])
        self.resize(1180, 600)
        self.form.edited.connect(self._refresh)
        self._refresh()

    def _made(self) -> Project:
        own = self.form.record()
        if self._is_district:
            return templates.district(
                templates.District(
                    own.network, own.scheme, own.voltage_kv, own.size, own.lengths_km, own.loads_mw, own.low_kv
                )
            )
        return templates.substation(
            own.scheme,
            own.voltage_kv,
            low_kv=own.low_kv,
            power_mw=own.power_mw,
            length_km=20.0 if own.has_supply else None,
        )

    def _refresh(self) -> None:
        self.attempt(lambda: self._preview.show_figure(Figure("", Diagram(self._made()).shapes()), whole=True))
