"""The jobs that the start page offers."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from reldesk.gui.files.filing import Filing
from reldesk.gui.forms.review_source import ReviewSourceDialog, Source
from reldesk.gui.forms.templates import DistrictDialog
from reldesk.gui.session import Session
from reldesk.gui.worker import Worker
from reldesk.i18n import Phrase, tr
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.model.thermal import ThermalStudy

_USUAL_CATEGORY = 2


class Jobs(QObject):
    """Leads from a card of the start page, through a job's questions, to the page on which the job ends."""

    def __init__(self, window: QWidget, session: Session, filing: Filing) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._filing = filing
        self._builder = Worker(self)
        self._searcher = Worker(self)

    def _show(self, page: str) -> None:
        self._session.command_asked.emit(f"show_{page}")

    def _open(self, page: str, project: Project) -> None:
        self._session.open(project, None, modified=True)
        self._show(page)

    def new_district(self) -> None:
        if self._filing.may_discard():
            DistrictDialog(self._window, partial(self._open, "scheme")).open()

    def course_project(self) -> None:
        from reldesk.gui.forms.course import CourseDialog

        CourseDialog(self._window, self._session.document, self._take_course, self._builder, self._searcher).open()

    def _take_course(self, document: Project, is_of_open_project: bool) -> None:
        """The open project is given up only now, since the dialog may work on it."""
        modernised = len(document.variants)
        if is_of_open_project:
            self._session.replace_document(tr("Course project"), document, modernised)
        elif self._filing.may_discard():
            self._session.open(document, None, modified=True)
            self._session.turn_to(modernised)
        else:
            raise refusal("unsaved", Phrase("the open project has unsaved changes; save or discard them to go on"))
        if document.sheets.targets:
            self._session.choose_target(document.sheets.targets[0])
        self._show("sheets")

    def design_review(self) -> None:
        """Of the open project. With none open, it asks where the scheme comes from."""
        if self._session.document.elements:
            self._show("review")
            return

        sources = [
            Source(
                "district",
                tr("A standard scheme"),
                tr("The wizard draws it, and chooses transformers and conductors for the loads."),
                self._review_district,
            ),
            Source(
                "open",
                tr("A project file"),
                tr("A scheme that has been drawn in RelDesk."),
                partial(self._filing.ask_open, partial(self._show, "review")),
            ),
            Source(
                "paste",
                tr("A list of elements"),
                tr("A table from Excel or CSV, with a row for each element. The diagram is drawn for you."),
                self._review_list,
            ),
        ]
        ReviewSourceDialog(self._window, sources).open()

    def _review_district(self) -> None:
        if self._filing.may_discard():
            DistrictDialog(self._window, partial(self._open, "review"), _USUAL_CATEGORY).open()

    def _review_list(self) -> None:
        from reldesk.gui.forms.importing import ImportDialog

        take = partial(self._filing.open_unsaved, go_on=partial(self._show, "review"))
        ImportDialog(self._window, False, take).open()

    def transformer_check(self) -> None:
        """A project that is open gets a further study."""
        from reldesk.gui.forms.transformer_check import TransformerCheckDialog

        if self._session.document.elements or self._session.document.thermal_studies:
            self._session.command_asked.emit("add_study")
        elif self._filing.may_discard():
            TransformerCheckDialog(self._window, self._take_study).open()

    def _take_study(self, study: ThermalStudy) -> None:
        self._open("transformers", Project(title=study.title, thermal_studies=(study,)))
