"""Asked before the note is written: its title page, its appendices, and what the author should know of it."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QGridLayout, QGroupBox, QLineEdit, QVBoxLayout, QWidget

from reldesk.documents.content.note_warnings import title_warnings
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.titles import title_block_form, title_page_form
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.i18n import tr
from reldesk.model.note import Appendix
from reldesk.model.problems import Problem
from reldesk.model.project import Project

_MOST_WARNINGS = 8


class NoteDialog(FormDialog):
    """What is entered is kept in the project. ``go_on`` is called once it is accepted."""

    def __init__(
        self, parent: QWidget, session: Session, warnings: Sequence[Problem], go_on: Callable[[], None]
    ) -> None:
        content = QWidget()
        super().__init__(parent, tr("Explanatory note…"), content, self._apply)
        self._session = session
        self._warnings = warnings
        self.title_block = title_block_form(session.project)
        self.settings = title_page_form(session.project)
        self._make_choices(session.project)
        self.warnings = plain_label()
        self.warnings.setStyleSheet("background: #fff6d6; color: #5c4500; border: 1px solid #d9b441; padding: 5px")

        choices = QGroupBox(tr("What to include"))
        column = QVBoxLayout(choices)
        for box in (self.leaves_pages, *self.appendices.values()):
            column.addWidget(box)
        grid = QGridLayout(content)
        grid.addWidget(self.title_block, 0, 0)
        grid.addWidget(self.settings, 0, 1)
        grid.addWidget(choices, 1, 0, 1, 2)
        grid.addWidget(self.warnings, 2, 0, 1, 2)
        self.setMinimumWidth(760)

        self._show_warnings()
        for editor in self.findChildren(QLineEdit):
            editor.textChanged.connect(self._show_warnings)
        self.accepted.connect(go_on)

    def _make_choices(self, project: Project) -> None:
        self.leaves_pages = QCheckBox(tr("Leave pages free in the PDF for the introduction and the theory"))
        self.leaves_pages.setChecked(project.note.leaves_pages)
        self.appendices: dict[Appendix, QCheckBox] = {
            "simulation": QCheckBox(tr("Appendix: a check by simulation")),
            "states": QCheckBox(tr("Appendix: the state analysis")),
            "devices": QCheckBox(tr("Appendix: the cut sets device by device")),
        }
        for name, box in self.appendices.items():
            box.setChecked(name in project.note.appendices)

    def _entered(self, project: Project) -> Project:
        ticked = tuple(name for name, box in self.appendices.items() if box.isChecked())
        note = replace(self.settings.record(), leaves_pages=self.leaves_pages.isChecked(), appendices=ticked)
        return replace(project, note=note, title_block=self.title_block.record())

    def _show_warnings(self) -> None:
        problems = [*title_warnings(self._entered(self._session.project)), *self._warnings]
        lines = [f"• {problem_text(problem)}." for problem in problems[:_MOST_WARNINGS]]
        if len(problems) > _MOST_WARNINGS:
            lines.append(tr("further warnings: {count}", count=len(problems) - _MOST_WARNINGS))
        self.warnings.setText("\n".join(lines))
        self.warnings.setVisible(bool(lines))

    def _apply(self) -> None:
        if self._entered(self._session.project) != self._session.project:
            self._session.apply(tr("Change data"), self._entered)
