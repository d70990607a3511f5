"""The tabs that show how one target's figures come about."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.i18n import tr
from reldesk.progress import Progress


class ChosenTarget(QObject):
    """The target that all these tabs show."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.id = ""

    def choose(self, label: str) -> None:
        if label != self.id:
            self.id = label
            self.changed.emit()


class TargetTab(PagesTab):
    """The pages of one kind, named as in ``target_pages.PAGES``, for the chosen load, criterion or fault tree."""

    def __init__(self, calculator: Calculator, chosen: ChosenTarget, name: str) -> None:
        super().__init__(calculator)
        self._chosen = chosen
        self._name = name
        self.targets = narrow_combo(12)
        self.targets.setToolTip(tr("Load or criterion"))
        self.targets.textActivated.connect(chosen.choose)
        self.header.insertWidget(0, self.targets)
        chosen.changed.connect(self.outdate)

    def job(self) -> Job:
        assert self.calculator.result
        logic = self.calculator.result
        project = logic.project
        labels = [*project.target_ids, *(tree.id for tree in project.fault_trees)]
        target = self._chosen.id if self._chosen.id in labels else labels[0]
        self.targets.clear()
        self.targets.addItems(labels)
        self.targets.setCurrentIndex(labels.index(target))

        name = self._name
        order = self.calculator.order
        typesetter = self.typesetter()

        def work(progress: Progress) -> Sequence[Page]:
            # Imported late, so that the window starts without the methods.
            from reldesk.gui.panels.target_pages import PAGES, Asked
            from reldesk.methods.study import Study

            # The study tells no share done, but each of its reports is a chance to cancel.
            study = Study(project, lambda _: progress(0))
            return PAGES[name](Asked(study, target, logic, order, typesetter))

        return work
