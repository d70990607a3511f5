"""The title block of the sheets and the title page of the note. The names in them are remembered between projects."""

from msgspec.structs import replace
from PySide6.QtWidgets import QGridLayout, QGroupBox, QVBoxLayout, QWidget

from reldesk.gui.files.preferences import preferences
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.session import Session
from reldesk.i18n import tr
from reldesk.model.note import NoteSettings
from reldesk.model.project import Project, TitleBlock

_KEPT_OF_BLOCK = ("author", "checker", "organisation", "standards_checker", "approver")
_KEPT_OF_PAGE = ("group", "supervisor", "department", "discipline", "city")
"""What stays the same from one project to the next, unlike a designation or a date."""


def title_block_form(project: Project) -> RecordForm[TitleBlock]:
    titles = {
        "author": tr("Author"),
        "checker": tr("Checker"),
        "organisation": tr("Organisation or group"),
        "designation": tr("Designation"),
        "standards_checker": tr("Standards checker"),
        "approver": tr("Approver"),
        "letter": tr("Letter of the stage"),
        "date": tr("Date"),
    }
    return RecordForm([Entry(name, title) for name, title in titles.items()], project.title_block)


def title_page_form(project: Project) -> RecordForm[NoteSettings]:
    entries = [
        Entry("group", tr("Student's group")),
        Entry("supervisor", tr("Supervisor"), hint=tr("If it is left empty, the checker is named.")),
        Entry("department", tr("Department")),
        Entry("discipline", tr("Discipline")),
        Entry("city", tr("City")),
        Entry("issued", tr("Assignment issued on")),
        Entry("due", tr("Due on")),
    ]
    return RecordForm(entries, project.note)


def _recalled(record: TitleBlock | NoteSettings, names: tuple[str, ...]) -> dict[str, str]:
    return {name: getattr(record, name) or str(preferences().value(f"titles/{name}", "")) for name in names}


def _with_remembered_names(project: Project) -> Project:
    """A project that has an author may be someone else's, and gets none."""
    if project.title_block.author:
        return project
    block = replace(project.title_block, **_recalled(project.title_block, _KEPT_OF_BLOCK))
    note = replace(project.note, **_recalled(project.note, _KEPT_OF_PAGE))
    return replace(project, title_block=block, note=note)


def remember_names(project: Project) -> None:
    settings = preferences()
    for name in _KEPT_OF_BLOCK:
        settings.setValue(f"titles/{name}", getattr(project.title_block, name))
    for name in _KEPT_OF_PAGE:
        settings.setValue(f"titles/{name}", getattr(project.note, name))


def framed(title: str, *widgets: QWidget) -> QGroupBox:
    box = QGroupBox(title)
    layout = QVBoxLayout(box)
    for widget in widgets:
        layout.addWidget(widget)
    return box


class TitlesForm(QWidget):
    """The work's title over both forms, which begin with the names that were entered last."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        project = _with_remembered_names(project)
        self.general = RecordForm([Entry("title", tr("Title"))], project)
        self.block = title_block_form(project)
        self.page = title_page_form(project)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.general, 0, 0, 1, 2)
        grid.addWidget(framed(tr("Title block"), self.block), 1, 0)
        grid.addWidget(framed(tr("Title page of the note"), self.page), 1, 1)
        grid.setRowStretch(2, 1)
        self.setFocusProxy(self.block.editors["author"])

    def entered(self, project: Project) -> Project:
        return replace(
            project, title=self.general.record().title, title_block=self.block.record(), note=self.page.record()
        )


class TitlesDialog(FormDialog):
    """The titles of the open project."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        form = TitlesForm(session.document)
        super().__init__(parent, tr("Title block"), form, self._apply)
        self._session = session
        self.form = form
        self.setMinimumWidth(860)
        form.block.editors["author"].setFocus()

    def _apply(self) -> None:
        document = self.form.entered(self._session.document)
        remember_names(document)
        if document != self._session.document:
            self._session.replace_document(tr("Title block"), document, self._session.variant)
