"""The few questions that the check of a scheme's transformer needs."""

from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from reldesk.catalog.nameplates import nameplates
from reldesk.gui.forms.entries import Entry, figure_entry
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.forms.short_check import ShortCheckDialog
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import tr
from reldesk.model.problems import Problem, ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.thermal import ThermalStudy, study_errors
from reldesk.thermal.defaults import new_study


class _Answers(Struct, frozen=True):
    """What has been entered."""

    type: str
    winter_c: float
    summer_c: float


def _entries() -> list[Entry]:
    return [
        Entry("type", tr("Type"), choices={name: name for name in nameplates()}),
        figure_entry("winter_c", tr("Equivalent winter temperature, °C"), signed=True),
        figure_entry("summer_c", tr("Equivalent summer temperature, °C"), signed=True),
    ]


class SchemeStudyDialog(ShortCheckDialog):
    """A standard type under the scheme's loads, with their typical daily curves."""

    def __init__(
        self, parent: QWidget, project: Project, element: Element, take: Callable[[ThermalStudy], None]
    ) -> None:
        proposed = new_study(project, element)
        form = RecordForm(_entries(), _Answers(proposed.transformer.name, proposed.winter_c, proposed.summer_c))
        about = plain_label(
            tr(
                "The load that {label} carries alone, and how often and how long, are taken from the scheme. Make "
                "sure of the type.",
                label=element.id,
            )
        )
        super().__init__(parent, stacked(about, form), project, take)
        self._element = element
        self.form = form
        self.setMinimumWidth(560)

    def checked_study(self) -> ThermalStudy:
        answers = self.form.record()
        typical = new_study(self._project, replace(self._element, transformer_type=answers.type))
        study = replace(typical, winter_c=answers.winter_c, summer_c=answers.summer_c)

        # An error names its field as the form does.
        titles = {entry.name: entry.title for entry in _entries()}
        problems = [
            Problem(error.code, error.message, None, titles.get(error.field or "")) for error in study_errors(study)
        ]
        if problems:
            raise ProjectError(problems)
        return study
