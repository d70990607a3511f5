"""The course project in three steps: the network, the task, and what the documents need besides."""

from collections.abc import Callable
from html import escape

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QHBoxLayout, QLabel, QStackedWidget, QWidget

from reldesk.editing.valuation import with_damage_rate
from reldesk.gui.forms.damage import DamageRate, rate_entries
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.modernise import TaskChoice, TaskForm
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.forms.templates import WIZARD_SIZE, DistrictForm
from reldesk.gui.forms.titles import TitlesForm, framed, remember_names
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.methods.damage import lacks_damage_rate
from reldesk.model.project import Project
from reldesk.switching.checks import sound_network
from reldesk.switching.substations import Grid

_NETWORK, _TASK, _DOCUMENTS = range(3)
_EXAMPLES_RATE = 150.0
"""Thousand roubles for one MWh, as in the examples. It is an assumption, and the form says so."""


class _Study(DamageRate, frozen=True):
    """What the documents calculate."""

    target: str = ""
    """Empty for every substation."""


def _study_form(base: Project) -> RecordForm[_Study]:
    """Loads that have their own specific damage keep it."""
    targets = {"": tr("every substation")}
    for substation in Grid(base).substations:
        if substation.target:
            targets[substation.target] = substation.name
    entries = [Entry("target", tr("In detail"), choices=targets)]
    if not lacks_damage_rate(base):
        return RecordForm(entries, _Study())

    entries += rate_entries()
    if base.economics.currency:  # The examples' figure would be wrong in another currency.
        return RecordForm(entries, _Study(currency=base.economics.currency))
    return RecordForm(entries, _Study(per_mwh=_EXAMPLES_RATE, currency=tr("k RUB")))


class _DocumentsStep(QWidget):
    """The substation that is studied, the damage rate and the titles."""

    def __init__(self, base: Project) -> None:
        super().__init__()
        self.study = _study_form(base)
        self.titles = TitlesForm(base)
        designation = self.titles.block.editors["designation"]
        designation.setToolTip(tr("If it is left empty, it is the number of the assignment."))

        hint = plain_label(
            tr(
                "Enter the damage that your assignment gives; a figure that stands here at first is only an example."
                " In thousand roubles for a MWh it is the same as in roubles for a kWh. Left empty, no damage is shown."
            )
        )
        study = framed(tr("Calculation"), self.study, hint)
        hint.setVisible("per_mwh" in self.study.editors)
        for editor in self.study.editors.values():
            editor.setMaximumWidth(240)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(stacked(study, self.titles))

    def entered(self, modernised: Project) -> Project:
        study = self.study.record()
        document = self.titles.entered(modernised)
        if not document.title_block.designation:
            block = replace(document.title_block, designation=modernised.title_block.designation)
            document = replace(document, title_block=block)
        if study.per_mwh is not None:
            document = with_damage_rate(document, study.per_mwh, study.currency)
        targets = (study.target,) if study.target else ()
        return replace(document, sheets=replace(document.sheets, targets=targets))

    def take_over(self, former: "_DocumentsStep") -> None:
        """Keeps what was typed for another network. The title is the new network's."""
        self.titles.block.show_values(former.titles.block.record(), list(self.titles.block.editors))
        self.titles.page.show_values(former.titles.page.record(), list(self.titles.page.editors))
        for name in ("per_mwh", "currency"):
            editor = self.study.editors.get(name)
            typed = former.study.editors.get(name)
            if editor and typed:
                editor.setProperty("text", typed.property("text"))


class CourseDialog(FormDialog):
    """``take`` gets the document with its modernised variant, and whether it was made of the ``open_project``."""

    def __init__(
        self,
        parent: QWidget,
        open_project: Project,
        take: Callable[[Project, bool], None],
        builder: Worker,
        searcher: Worker,
    ) -> None:
        heading = QLabel()
        hint = plain_label()
        steps = QStackedWidget()
        super().__init__(parent, tr("Course project"), stacked(heading, hint, steps), self._hand_over)
        self._heading = heading
        self._hint = hint
        self._steps = steps
        self._open_project = open_project
        self._take = take
        self._builder = builder
        self._searcher = searcher
        self._base: Project | None = None
        self.task: TaskForm | None = None
        self.documents: _DocumentsStep | None = None

        self.network = DistrictForm(self, category=None)
        self.takes_open = QCheckBox(tr("Take the scheme that is open instead"))
        self.takes_open.toggled.connect(self.network.setDisabled)
        steps.addWidget(stacked(self.takes_open, self.network))
        self.takes_open.setVisible(bool(open_project.elements))

        self._add_buttons()
        self._show_step(_NETWORK)
        self.resize(WIZARD_SIZE)

    def _add_buttons(self) -> None:
        """In a wizard's order, whatever the desktop's habit. Next is what Enter presses."""
        self.buttons.clear()
        role = QDialogButtonBox.ButtonRole.ActionRole
        self.back = self.buttons.addButton(tr("< Back"), role)
        self.next = self.buttons.addButton(tr("Next >"), role)
        cancel = self.buttons.addButton(tr("Cancel"), role)
        self.back.clicked.connect(lambda: self._show_step(self.step - 1))
        self.next.clicked.connect(self.accept)
        cancel.clicked.connect(self.reject)
        for button in (self.back, self.next, cancel):
            button.setAutoDefault(False)
            button.setMinimumSize(110, 30)
        self.next.setDefault(True)

    @property
    def step(self) -> int:
        return self._steps.currentIndex()

    def _show_step(self, step: int) -> None:
        hints = {
            tr("Network"): tr(
                "Set the network as your assignment gives it. If it is not among these, change the nearest one on"
                " the diagram or draw your own, and then choose File → Course project."
            ),
            tr("Task"): tr("Choose the task of your assignment. The modernised scheme is shown with what is new."),
            tr("Damage and title block"): tr("All of this can be changed later. The names are kept for next time."),
        }
        names = []
        for place, title in enumerate(hints):
            name = escape(f"{place + 1}. {title}")
            names.append(f"<b>{name}</b>" if place == step else f'<span style="color: gray">{name}</span>')
        self._heading.setText(f"<big>{' &nbsp; › &nbsp; '.join(names)}</big>")
        self._hint.setText(list(hints.values())[step])

        if self.task:
            self.task.stop_waiting()
        self._steps.setCurrentIndex(step)
        self.error.hide()
        self.back.setEnabled(step > _NETWORK)
        self.next.setText(tr("Show the sheets") if step == _DOCUMENTS else tr("Next >"))

    def accept(self) -> None:
        """Goes one step on."""
        if self.step == _NETWORK:
            self.attempt(self._go_to_task)
        elif self.task:
            self.task.when_ready(self._go_to_documents if self.step == _TASK else super().accept)

    def _go_to_task(self) -> None:
        base = self._open_project if self.takes_open.isChecked() else self.network.made()
        if base != self._base:
            sound_network(base)
            self._base = base
            self._renew_steps(base)
        self._show_step(_TASK)
        assert self.task
        self.task.form.editors["task"].setFocus()

    def _renew_steps(self, base: Project) -> None:
        """For another network, with the answers that were given for the last one."""
        choice = TaskChoice()
        documents = _DocumentsStep(base)
        if self.task and self.documents:
            choice = self.task.last_choice
            documents.take_over(self.documents)
            self.task.stop()
            for former in (self.task, self.documents):
                self._steps.removeWidget(former)
                former.deleteLater()

        self.task = TaskForm(self, base, self._builder, self._searcher, choice)
        self.documents = documents
        self._steps.addWidget(self.task)
        self._steps.addWidget(documents)

    def _go_to_documents(self) -> None:
        self._show_step(_DOCUMENTS)
        assert self.documents
        self.documents.titles.setFocus()

    def _hand_over(self) -> None:
        assert self.task and self.task.outcome and self.documents
        document = self.documents.entered(self.task.outcome.document)
        remember_names(document)
        self._take(document, self.takes_open.isChecked())
