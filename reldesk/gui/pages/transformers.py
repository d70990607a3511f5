"""The page of the transformers' thermal studies."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton

from reldesk.exchange.loads.reading import Purpose
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.forms.load_table import LoadTableDialog, Use, use_name
from reldesk.gui.forms.thermal import ThermalDialog
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.i18n import number, tr
from reldesk.model.curves import Curve
from reldesk.model.fields import FIELDS
from reldesk.model.problems import ProjectError
from reldesk.model.thermal import ThermalStudy, study_errors
from reldesk.progress import Progress
from reldesk.thermal.defaults import new_study, studies_of, with_figures

if TYPE_CHECKING:
    from reldesk.thermal.assessment import Assessment


class TransformersPage(PagesTab):
    """Shows one of the project's thermal studies, and hands what it finds to the scheme's transformer."""

    needs_result = False
    told = Signal(str)
    """What the scheme has been given."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._session = calculator.session
        self._found: list[Assessment] = []
        self.studies = narrow_combo(14)
        self.studies.activated.connect(self.outdate)
        self.header.insertWidget(0, self.studies)

        self.add = self._button(tr("New study…"), self.begin_study)
        self.edit = self._button(tr("Data…"), self._edit)
        self.loads = self._loads_button()
        self.remove = self._button(tr("Delete"), lambda: self._store(self.studies.currentIndex(), None))
        self.as_capacity = self._button(tr("Use the overload as capacity"), self._give_capacity)
        self.as_rate = self._button(tr("Let ageing raise the failure rate"), self._give_ageing)
        self.shown.connect(self._enable)

    def _button(self, title: str, run: Callable[[], None]) -> QPushButton:
        button = QPushButton(title)
        button.clicked.connect(lambda: run())
        self.header.addWidget(button)
        return button

    def _loads_button(self) -> QPushButton:
        button = QPushButton(tr("Load table"))
        menu = QMenu(button)
        uses: tuple[Use, ...] = ("winter", "summer", "measured")
        for use in uses:
            menu.addAction(f"{use_name(use)}…", partial(self._read_loads, use))
        button.setMenu(menu)
        self.header.addWidget(button)
        return button

    def _enable(self) -> None:
        for button in (self.edit, self.loads, self.studies):
            button.setEnabled(self.studies.count() > 0)
        # The studies that types give come after the saved ones, and cannot be deleted.
        self.remove.setEnabled(0 <= self.studies.currentIndex() < len(self._session.project.thermal_studies))
        for button in (self.as_capacity, self.as_rate):
            button.setEnabled(bool(self.pages and self._found[0].study.element))

    def job(self) -> Job | str:
        project = self._session.project
        place = max(0, self.studies.currentIndex())
        self.studies.clear()
        studies = studies_of(project)
        self.studies.addItems([study.title for study in studies])
        self.studies.setCurrentIndex(min(place, self.studies.count() - 1))
        self._enable()
        if not studies:
            return tr(
                "May one transformer carry the load while the other is out? Choose its type on the diagram, or select"
                " it and choose New study."
            )

        study = studies[self.studies.currentIndex()]
        typesetter = self.typesetter()
        # The job fills a list of its own, so that a cancelled one cannot add to the next one's.
        found: list[Assessment] = []
        self._found = found

        def work(progress: Progress) -> Sequence[Page]:
            from reldesk.documents.content.thermal_report import normal_figures, thermal_items
            from reldesk.thermal.assessment import assess

            assessment = assess(project, study, progress)
            found.append(assessment)
            # On the screen the verdict comes first, so that it is seen without scrolling.
            heading, *items, verdict = thermal_items(assessment)
            return [
                typesetter.page(tr("Check"), [heading, verdict, *items], progress),
                typesetter.page(tr("Normal regime"), normal_figures(assessment), progress),
            ]

        return work

    def _store(self, place: int, study: ThermalStudy | None) -> None:
        """Replaces the study at this place, or adds it if that is past the last. None deletes it."""
        studies = list(self._session.project.thermal_studies)
        place = min(place, len(studies))
        is_added = place == len(studies)
        studies[place : place + 1] = [study] if study else []
        self._session.apply(tr("Change data"), lambda project: replace(project, thermal_studies=tuple(studies)))
        if study and is_added:
            if place == self.studies.count():
                self.studies.addItem(study.title)
            self.studies.setCurrentIndex(place)

    def _open(self, place: int, study: ThermalStudy) -> None:
        ThermalDialog(self, self._session.project, study, lambda changed: self._store(place, changed)).open()

    def begin_study(self) -> None:
        project = self._session.project
        # A selected transformer goes before the scheme's first.
        candidates = (*self._session.selection.chosen(project), *project.elements)
        element = next((element for element in candidates if element.kind == "transformer"), None)
        self._open(len(project.thermal_studies), new_study(project, element))

    def _edit(self) -> None:
        place = self.studies.currentIndex()
        self._open(place, studies_of(self._session.project)[place])

    def _read_loads(self, use: Use) -> None:
        place = self.studies.currentIndex()
        study = studies_of(self._session.project)[place]

        def take(curve: Curve) -> None:
            # Only a measured series keeps its own temperatures; a season has its equivalent one.
            kept = curve if use == "measured" else replace(curve, ambient_c=())
            changed = replace(study, **{use: kept})
            if problems := list(study_errors(changed)):
                raise ProjectError(problems)
            self._store(place, changed)

        purpose = Purpose(rated_mva=study.transformer.rated_mva, voltage_kv=study.transformer.voltage_kv)
        dialog = LoadTableDialog(self, use, purpose, take)
        if study.from_scheme and use != "measured":
            dialog.note = tr("This study takes its loads from the scheme, so only the shape of the curve counts.")
        dialog.open()

    def _give(self, **figures: float | None) -> None:
        label = self._found[0].study.element
        if self._session.edit(tr("Change data"), lambda project: with_figures(project, label, **figures)):
            given = (f"{FIELDS[name].full_title}: {number(value)}" for name, value in figures.items() if value)
            self.told.emit(f"{label}. {'; '.join(given)}")

    def _give_capacity(self) -> None:
        assessment = self._found[0]
        permissible_mva = assessment.permissible * assessment.rated_mva
        self._give(capacity_mw=None, capacity_mva=round(permissible_mva, 3))

    def _give_ageing(self) -> None:
        self._give(ageing_factor=round(self._found[0].ageing_factor, 4))
