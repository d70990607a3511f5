"""The tabs that show how one target's figures come about."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from reldesk.documents.content.analytical_report import notation
from reldesk.documents.content.logic_report import logic_items
from reldesk.documents.content.report import Item
from reldesk.documents.content.target_report import (
    analytical_items,
    block_diagram_pages,
    cut_set_items,
    cut_set_tables,
    fault_tree_pages,
)
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.tabs import Job, Page, PagesTab, Typesetter
from reldesk.i18n import tr
from reldesk.methods.indices import Result
from reldesk.methods.study import Study
from reldesk.progress import Progress

_REPORT_ROWS = 40


class Asked(NamedTuple):
    """What a tab's pages are made from."""

    study: Study
    target: str
    logic: Result
    order: int
    typesetter: Typesetter


def block_pages(asked: Asked) -> Sequence[Page]:
    return block_diagram_pages(asked.study, asked.target)


def tree_pages(asked: Asked) -> Sequence[Page]:
    return fault_tree_pages(asked.study, asked.target)


def cut_set_pages(asked: Asked) -> Sequence[Page]:
    return cut_set_tables(asked.study, asked.target, asked.logic, asked.order)


def derivation_pages(asked: Asked) -> Sequence[Page]:
    study = asked.study
    target = asked.target
    reports: dict[str, list[Item]] = {}
    if target not in study.own_trees:
        reports[tr("Analytical method")] = [notation(), *analytical_items(study, target, asked.logic)]

    by_device = logic_items(study, target, asked.order, _REPORT_ROWS, modes=())
    if target not in study.own_trees and study.modes(target):
        by_device.append(tr("The trees of the repair modes are on the tabs “Fault trees” and “Cut sets”."))
    reports[tr("Logico-probabilistic method")] = [*cut_set_items(study, target), *by_device]
    return [asked.typesetter.page(title, items, study.progress) for title, items in reports.items()]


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
    """The pages that ``make`` gives for the chosen load, criterion or fault tree."""

    def __init__(self, calculator: Calculator, chosen: ChosenTarget, make: Callable[[Asked], Sequence[Page]]) -> None:
        super().__init__(calculator)
        self._chosen = chosen
        self._make = make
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

        make = self._make
        order = self.calculator.order
        typesetter = self.typesetter()

        def work(progress: Progress) -> Sequence[Page]:
            # The study tells no share done, but each of its reports is a chance to cancel.
            study = Study(project, lambda _: progress(0))
            return make(Asked(study, target, logic, order, typesetter))

        return work
