"""The jobs that the start page offers."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from reldesk.gui.files.filing import Filing
from reldesk.gui.forms.templates import DistrictDialog
from reldesk.gui.session import Session
from reldesk.model.project import Project


class Jobs(QObject):
    """Leads from a card of the start page to the page on which the job ends."""

    def __init__(self, window: QWidget, session: Session, filing: Filing) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._filing = filing

    def _open(self, command: str, project: Project) -> None:
        self._session.open(project, None, modified=True)
        self._session.command_asked.emit(command)

    def new_district(self) -> None:
        if self._filing.may_discard():
            DistrictDialog(self._window, lambda project: self._open("show_scheme", project)).open()

    def course_project(self) -> None:
        if self._filing.may_discard():
            DistrictDialog(self._window, lambda project: self._open("show_sheets", project)).open()

    def design_review(self) -> None:
        if self._session.document.elements:
            self._session.command_asked.emit("show_review")
        elif self._filing.may_discard():
            DistrictDialog(self._window, lambda project: self._open("show_review", project), category=2).open()

    def transformer_check(self) -> None:
        if self._filing.may_discard():
            self._open("show_transformers", Project())
