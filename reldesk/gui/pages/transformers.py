"""The page of the transformers' thermal studies."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QWidget

from reldesk.exchange.loads.reading import Purpose
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.forms.load_table import LoadTableDialog, Use, use_name
from reldesk.gui.forms.scheme_study import SchemeStudyDialog
from reldesk.gui.forms.thermal import ThermalDialog
from reldesk.gui.forms.transformer_check import TransformerCheckDialog
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.chosen_substation import chosen_transformers
from reldesk.gui.panels.lack import broken_scheme, problems_text
from reldesk.gui.panels.review_banner import VerdictBanner
from reldesk.gui.panels.tabs import Job, Lack, Page, PagesTab
from reldesk.i18n import number, tr
from reldesk.model.curves import Curve
from reldesk.model.fields import FIELDS
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element
from reldesk.model.thermal import ThermalStudy, study_errors
from reldesk.planning.review.findings import Verdict
from reldesk.progress import Progress
from reldesk.thermal.defaults import new_study, studies_of, with_figures

if TYPE_CHECKING:
    from reldesk.thermal.assessment import Assessment


def _button(row: QHBoxLayout, title: str, run: Callable[[], None]) -> QPushButton:
    button = QPushButton(title)
    button.clicked.connect(lambda: run())
    row.addWidget(button)
    return button


class TransformersPage(PagesTab):
    """Shows one of the project's thermal studies, and hands what it finds to the scheme's transformer."""

    needs_result = False
    told = Signal(str)
    """What the scheme has been given."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__(calculator)
        self._session = calculator.session
        self._found: list[Assessment] = []
        self._place: int | None = None
        """Of the study that the user has chosen, among ``studies_of``. None follows the chosen substation."""
        self.studies = narrow_combo(14)
        self.studies.setAccessibleName(tr("Transformer study"))
        self.studies.setPlaceholderText(tr("Other studies"))
        self.studies.activated.connect(self._choose)
        self.header.insertWidget(0, self.studies)

        self.edit = _button(self.header, tr("Data…"), self._edit)
        self.loads = self._loads_button()
        self.add = _button(self.header, tr("New study…"), self._add)
        self.remove = _button(self.header, tr("Delete"), self._remove)

        self.verdict = VerdictBanner()
        headline = QWidget()
        row = QHBoxLayout(headline)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.verdict, 1)
        self.save_report = _button(row, tr("Save a report…"), self._save_report)
        self.rows.insertWidget(1, headline)
        self.show_with_pages(headline)

        self._giving = QWidget()
        footer = QHBoxLayout(self._giving)
        footer.setContentsMargins(0, 0, 0, 2)
        footer.addStretch()
        self.as_capacity = _button(footer, tr("Use the overload as capacity"), self._give_capacity)
        _button(footer, tr("Let ageing raise the failure rate"), self._give_ageing)
        self.rows.addWidget(self._giving)
        self.show_with_pages(self._giving)

        self.shown.connect(self._enable)
        self.shown.connect(self._show_verdict)
        self._session.target_chosen.connect(self._follow_substation)
        self._session.opened.connect(self._follow_substation)

    def _show_verdict(self) -> None:
        assessment = self._found[0]
        title = assessment.study.title
        if assessment.passes:
            self.verdict.show_verdict(Verdict.PASSED, tr("{title} passes the check.", title=title))
        else:
            self.verdict.show_verdict(Verdict.FAILED, tr("{title} does not pass the check.", title=title))

    def _save_report(self) -> None:
        """The note has the saved studies. Those that types give are in the review's report."""
        is_saved = self.studies.currentData() < len(self._session.project.thermal_studies)
        self._session.command_asked.emit("note" if is_saved else "review")

    def _choose(self) -> None:
        self._place = self.studies.currentData()
        self.outdate()

    def _follow_substation(self) -> None:
        self._place = None
        self.outdate()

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
        place = self.studies.currentData()
        self.studies.setVisible(self.studies.count() > 0)
        for button in (self.edit, self.loads, self.add, self.remove):
            button.setVisible(place is not None)
        self.loads.setEnabled(place is not None)
        # The studies that types give come after the saved ones, and cannot be deleted.
        self.remove.setEnabled(place is not None and place < len(self._session.project.thermal_studies))
        self._giving.setVisible(bool(self.pages and self._found[0].study.element))

    def _list(self, studies: list[ThermalStudy]) -> None:
        """Those of the chosen substation first."""
        near = chosen_transformers(self._session)

        def remoteness(study: ThermalStudy) -> tuple[bool, bool]:
            return study.element not in near, bool(study.element)

        places = sorted(range(len(studies)), key=lambda place: remoteness(studies[place]))
        self.studies.clear()
        for place in places:
            self.studies.addItem(studies[place].title, place)

        is_any_near = any(study.element in near or not study.element for study in studies)
        if self._place in places:
            self.studies.setCurrentIndex(places.index(self._place))
        elif self._session.target and near and not is_any_near:
            self.studies.setCurrentIndex(-1)  # Another substation's verdict would be taken for this one's.
        else:
            self.studies.setCurrentIndex(0)
        self._enable()

    def _invitation(self) -> Lack:
        question = tr("May one transformer carry the load while the other is out?")
        element = self._transformer_in_view()
        if element is None:
            steps = tr("Choose its type and give the peak load. No scheme is needed.")
            return Lack(f"{question}\n{steps}", tr("Check a transformer…"), self.begin_study)
        steps = tr("Choose its type; the load is taken from the scheme.")
        return Lack(f"{question}\n{steps}", tr("Check {label}…", label=element.id), self.begin_study)

    def refusal(self, error: ProjectError) -> Lack:
        lack = Lack(problems_text(error.problems), tr("Go to the scheme"), "show_scheme")
        if any(problem in self.calculator.problems for problem in error.problems):
            lack = broken_scheme(error.problems)
        return lack._replace(others=((tr("Data…"), self._edit),))

    def job(self) -> Job | Lack:
        project = self._session.project
        studies = studies_of(project)
        self._list(studies)
        if self.studies.currentData() is None:
            return self._invitation()

        study = studies[self.studies.currentData()]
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
            _heading, *items, verdict = thermal_items(assessment)
            return [
                typesetter.page(tr("Check"), [verdict, *items], progress),
                typesetter.page(tr("Normal regime"), normal_figures(assessment), progress),
            ]

        return work

    def _store(self, place: int, study: ThermalStudy | None) -> None:
        """Replaces the study at this place, or adds it if that is past the last. None deletes it."""
        studies = list(self._session.project.thermal_studies)
        place = min(place, len(studies))
        studies[place : place + 1] = [study] if study else []
        self._session.apply(tr("Change data"), lambda project: replace(project, thermal_studies=tuple(studies)))
        self._place = place if study else None

    def _remove(self) -> None:
        self._store(self.studies.currentData(), None)

    def _open(self, place: int, study: ThermalStudy) -> None:
        ThermalDialog(self, self._session.project, study, lambda changed: self._store(place, changed)).open()

    def _transformer_in_view(self) -> Element | None:
        """The selected one; or else one of the chosen substation; or else the scheme's first."""
        project = self._session.project
        near = chosen_transformers(self._session)
        elements = sorted(project.elements, key=lambda element: element.id not in near)
        candidates = (*self._session.selection.chosen(project), *elements)
        return next((element for element in candidates if element.kind == "transformer"), None)

    def begin_study(self) -> None:
        """Asks only what a first verdict needs."""
        element = self._transformer_in_view()
        if element is None:
            TransformerCheckDialog(self, self._append).open()
        else:
            SchemeStudyDialog(self, self._session.project, element, self._append).open()

    def _append(self, study: ThermalStudy) -> None:
        studies = self._session.project.thermal_studies
        titles = {other.title for other in studies}
        if study.title in titles:
            study = replace(study, title=next(fresh_labels(f"{study.title}, ", titles)))
        self._store(len(studies), study)

    def _add(self) -> None:
        project = self._session.project
        self._open(len(project.thermal_studies), new_study(project, self._transformer_in_view()))

    def _edit(self) -> None:
        place = self.studies.currentData()
        self._open(place, studies_of(self._session.project)[place])

    def _read_loads(self, use: Use) -> None:
        place = self.studies.currentData()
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
