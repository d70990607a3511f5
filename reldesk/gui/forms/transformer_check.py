"""The few questions that a transformer's check needs when no scheme is drawn."""

from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from reldesk.catalog.daily_curves import DAILY_CURVES, HOURS, USUAL_CURVE
from reldesk.catalog.nameplates import nameplates
from reldesk.gui.forms.entries import Entry, figure_entry
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.forms.short_check import ShortCheckDialog
from reldesk.gui.forms.substation_rows import show_choices_whole
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import Phrase, tr
from reldesk.model.curves import Curve
from reldesk.model.problems import Problem, ProjectError, refusal
from reldesk.model.project import Project
from reldesk.model.thermal import ThermalStudy, study_errors


class _Check(Struct, frozen=True):
    """What has been entered."""

    type: str = "ТРДН-40000/110"
    peak_mva: float | None = None
    curve: str = USUAL_CURVE
    winter_c: float = 0.0
    summer_c: float = 20.0


def _entries() -> list[Entry]:
    curves = {name: str(curve.title) for name, curve in DAILY_CURVES.items()}
    return [
        Entry("type", tr("Type"), choices={name: name for name in nameplates()}),
        figure_entry("peak_mva", tr("Peak load of the substation, MVA"), positive=True, optional=True),
        Entry("curve", tr("Typical daily curve"), choices=curves),
        figure_entry("winter_c", tr("Equivalent winter temperature, °C"), signed=True),
        figure_entry("summer_c", tr("Equivalent summer temperature, °C"), signed=True),
    ]


def _day(shares: tuple[float, ...], peak_mva: float) -> Curve:
    return Curve(HOURS, tuple(round(share * peak_mva, 3) for share in shares))


def _study(check: _Check, peak_mva: float) -> ThermalStudy:
    shape = DAILY_CURVES[check.curve]
    return ThermalStudy(
        title=check.type,
        transformer=nameplates()[check.type].transformer,
        winter=_day(shape.winter, peak_mva),
        summer=_day(shape.summer, peak_mva),
        winter_c=check.winter_c,
        summer_c=check.summer_c,
    )


class TransformerCheckDialog(ShortCheckDialog):
    """A standard type under a typical load. Any other is entered in the study's own dialog, which this one opens."""

    def __init__(self, parent: QWidget, take: Callable[[ThermalStudy], None]) -> None:
        form = RecordForm(_entries(), _Check())
        show_choices_whole(form)
        question = plain_label(tr("May one of two transformers carry the whole load while the other is out?"))
        super().__init__(parent, stacked(question, form), Project(), take)
        self.form = form
        self.setMinimumWidth(600)
        form.editors["peak_mva"].setFocus()

    def checked_study(self) -> ThermalStudy:
        check = self.form.record()
        if check.peak_mva is None:
            raise refusal("missing", Phrase("enter the peak load"))
        study = _study(check, check.peak_mva)

        # An error names its field as the form does. Both curves come of the peak.
        titles = {entry.name: entry.title for entry in _entries()}
        for error in study_errors(study):
            field = titles.get(error.field or "", titles["peak_mva"])
            raise ProjectError([Problem(error.code, error.message, None, field)])
        return study

    def draft_study(self) -> ThermalStudy:
        check = self.form.record()
        study = _study(check, check.peak_mva or 0)
        if check.peak_mva is None:
            # A load that nobody has given must not get a verdict.
            study = replace(study, winter=Curve((), ()), summer=Curve((), ()))
        return study
