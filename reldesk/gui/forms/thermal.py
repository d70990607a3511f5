"""The data of a transformer's study."""

from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QTabWidget, QVBoxLayout, QWidget

from reldesk.catalog.nameplates import nameplates
from reldesk.exchange.loads.reading import Purpose
from reldesk.gui.forms.curves import CurveButton
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, count_entry, figure_entry, flag_entry
from reldesk.gui.forms.layouts import beside, stacked
from reldesk.gui.forms.load_table import Use
from reldesk.gui.forms.records import RecordForm, RecordsTable
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import number, tr
from reldesk.model.curves import Curve
from reldesk.model.problems import Problem, ProjectError
from reldesk.model.project import Project
from reldesk.model.thermal import COOLINGS, Harmonic, ThermalStudy, study_errors


class _Step(Struct, frozen=True):
    """The load in MVA from this hour until the next step."""

    hour: float
    load: float


def _steps(curve: Curve) -> list[_Step]:
    return [_Step(hour, load) for hour, load in zip(curve.hours, curve.load, strict=False)]


def _next_step(steps: list[_Step]) -> _Step:
    hour = steps[-1].hour + 1 if steps else 0
    return _Step(hour, load=0)


class _DayTable(RecordsTable[_Step]):
    """One season's daily load curve, as a table of steps."""

    def __init__(self, title: str, curve: Curve, use: Use, purpose: Callable[[], Purpose]) -> None:
        entries = [figure_entry("hour", tr("From hour"), 48), figure_entry("load", tr("Load, MVA"))]
        super().__init__(entries, _steps(curve), _next_step, title)
        self.reader = CurveButton(use, purpose, lambda curve: self.show_records(_steps(curve)))
        self.buttons.addWidget(self.reader)

    def curve(self) -> Curve:
        steps = sorted(self.records(), key=lambda step: step.hour)
        return Curve(tuple(step.hour for step in steps), tuple(step.load for step in steps))


def _transformer_entries() -> list[Entry]:
    return [
        Entry("name", tr("Type")),
        Entry("cooling", tr("Cooling"), choices={name: str(title) for name, title in COOLINGS.items()}),
        figure_entry("rated_mva", tr("Rating, MVA")),
        figure_entry("no_load_kw", tr("No-load losses, kW")),
        figure_entry("load_loss_kw", tr("Load losses, kW")),
        figure_entry("voltage_kv", tr("Highest voltage, kV")),
        Entry("model", tr("Model"), choices={"gost": tr("GOST 14209-85"), "iec": tr("IEC 60076-7")}),
        Entry("paper", tr("Paper"), choices={"normal": tr("normal"), "upgraded": tr("thermally upgraded")}),
        *(
            figure_entry(name, title, optional=True)._replace(hint=tr("Left empty, the standard's."))
            for name, title in (
                ("oil_rise_k", tr("Rated oil rise, K")),
                ("gradient_k", tr("Rated gradient, K")),
                ("time_constant_h", tr("Oil's time constant, h")),
            )
        ),
    ]


def _duty_entries(project: Project, study: ThermalStudy) -> list[Entry]:
    """With no transformer in the scheme, nothing is asked about the scheme."""
    labels = [element.id for element in project.elements if element.kind == "transformer"]
    if not (labels or study.element or study.from_scheme):
        return [
            figure_entry("normal_share", tr("Its normal share of the load")),
            figure_entry("emergencies", tr("Emergencies in the service period")),
            figure_entry("emergency_h", tr("Duration of an emergency, h")),
        ]
    elements = {label: label or tr("none") for label in (None, *labels)}
    return [
        Entry("element", tr("Transformer in the scheme"), choices=elements),
        flag_entry("from_scheme", tr("Loads and emergencies from the scheme")),
        figure_entry("normal_share", tr("If not: its normal share of the load")),
        figure_entry("emergencies", tr("If not: emergencies in the service period")),
        figure_entry("emergency_h", tr("If not: hours of each")),
    ]


def _study_entries(project: Project, study: ThermalStudy) -> list[Entry]:
    return [
        Entry("title", tr("Title")),
        *_duty_entries(project, study),
        figure_entry("service_years", tr("Service period, years")),
        figure_entry("winter_days", tr("Winter days a year")),
        figure_entry("winter_c", tr("Equivalent winter temperature, °C"), signed=True),
        figure_entry("summer_c", tr("Equivalent summer temperature, °C"), signed=True),
        flag_entry("alone_in_summer", tr("One of two is switched off in summer")),
        figure_entry("overload_h", tr("A further duration of overload, h"), optional=True),
    ]


class ThermalDialog(FormDialog):
    """A study in four tabs. ``take`` gets it once it has no errors."""

    def __init__(
        self, parent: QWidget, project: Project, study: ThermalStudy, take: Callable[[ThermalStudy], None]
    ) -> None:
        tabs = QTabWidget()
        super().__init__(parent, tr("Transformer study"), tabs, lambda: take(self._study()))
        self.tabs = tabs
        self._original = study
        self._entries = [*_study_entries(project, study), *_transformer_entries()]
        self.general = RecordForm(_study_entries(project, study), study)
        self.transformer = RecordForm(_transformer_entries(), study.transformer)
        for name in ("oil_rise_k", "gradient_k", "time_constant_h"):
            self.transformer.editors[name].setPlaceholderText(tr("the standard's"))
        self.types = QComboBox(placeholderText=tr("Take a standard type…"))
        self.types.addItems(list(nameplates()))
        self.types.textActivated.connect(self._take_type)

        self.winter = _DayTable(tr("Winter"), study.winter, "winter", self._purpose)
        self.summer = _DayTable(tr("Summer"), study.summer, "summer", self._purpose)
        hint = plain_label(
            tr(
                "The load that the transformer carries alone in the emergency. If the loads come from the scheme, "
                "only the shape counts."
            )
        )

        tabs.addTab(beside(self.general, stacked(self.types, self.transformer)), tr("Transformer"))
        self._curves_page = stacked(hint, beside(self.winter, self.summer))
        tabs.addTab(self._curves_page, tr("Load curves"))
        tabs.addTab(self._quality_page(study), tr("Power quality"))
        tabs.addTab(self._measured_page(study), tr("Measured series"))
        self.resize(1080, 520)

    def _purpose(self) -> Purpose:
        """While the transformer's figures are wrong, a table that needs them asks for them."""
        try:
            transformer = self.transformer.record()
        except ProjectError:
            return Purpose()
        return Purpose(rated_mva=transformer.rated_mva or None, voltage_kv=transformer.voltage_kv or None)

    def _quality_page(self, study: ThermalStudy) -> QWidget:
        titles = {
            "negative_current_pct": tr("Negative-sequence current, %"),
            "zero_current_pct": tr("Zero-sequence current, %"),
            "negative_voltage_pct": tr("Negative-sequence voltage, %"),
            "zero_voltage_pct": tr("Zero-sequence voltage, %"),
        }
        self.unbalance = RecordForm(
            [figure_entry(name, title, 100) for name, title in titles.items()], study.distortion
        )

        entries = [
            count_entry("order", tr("Harmonic"), 50),
            figure_entry("current_pct", tr("Current, %"), 100),
            figure_entry("voltage_pct", tr("Voltage, %"), 100),
        ]
        # New rows take the odd orders in turn: 3, 5, 7 and so on.
        self.harmonics = RecordsTable(entries, study.distortion.harmonics, lambda rows: Harmonic(3 + 2 * len(rows)))
        return beside(self.unbalance, self.harmonics)

    def _measured_page(self, study: ThermalStudy) -> QWidget:
        self._about = plain_label()
        clear = QPushButton(tr("Delete"))
        self.series = CurveButton("measured", self._purpose, self._take_series)
        clear.clicked.connect(lambda: self._take_series(None))
        self._take_series(study.measured)

        page = QWidget()
        layout = QVBoxLayout(page)
        buttons = QHBoxLayout()
        layout.addWidget(
            plain_label(
                tr("A table of time, this transformer's load in MVA and the ambient temperature, with any step.")
            )
        )
        layout.addWidget(self._about)
        layout.addLayout(buttons)
        for button in (self.series, clear):
            buttons.addWidget(button)
        buttons.addStretch()
        layout.addStretch()
        return page

    def _take_series(self, curve: Curve | None) -> None:
        self._measured = curve
        if not curve:
            self._about.setText("")
            return
        hours = number(curve.hours[-1] - curve.hours[0]) if curve.hours else ""
        self._about.setText(tr("Rows: {count}, over {hours} h.", count=len(curve.hours), hours=hours))

    def _take_type(self, name: str) -> None:
        self.transformer.show_values(
            nameplates()[name].transformer, ("name", "cooling", "rated_mva", "no_load_kw", "load_loss_kw", "voltage_kv")
        )

    def _study(self) -> ThermalStudy:
        study = replace(
            self.general.record(),
            transformer=self.transformer.record(),
            winter=self.winter.curve(),
            summer=self.summer.curve(),
            distortion=replace(self.unbalance.record(), harmonics=self.harmonics.records()),
            measured=self._measured,
        )

        # A study that was named after its type must not give another type's verdict under that name.
        if study.title == self._original.title == self._original.transformer.name:
            study = replace(study, title=study.transformer.name or tr("Transformer"))

        # An error names its field as the dialog does.
        titles = {entry.name: entry.title for entry in self._entries}
        titles |= {
            "winter": tr("Winter"),
            "summer": tr("Summer"),
            "measured": tr("Measured series"),
            "order": tr("Harmonic"),
        }
        problems: list[Problem] = []
        for error in study_errors(study):
            if not problems and error.field in ("winter", "summer"):
                self.tabs.setCurrentWidget(self._curves_page)
            field = titles.get(error.field or "", error.field)
            problems.append(Problem(error.code, error.message, None, field))
        if problems:
            raise ProjectError(problems)
        return study
