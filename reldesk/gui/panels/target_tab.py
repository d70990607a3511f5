"""The tabs that show how one target's figures come about."""

from collections.abc import Sequence

from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.lack import Lack
from reldesk.gui.panels.tabs import Job, Page, PagesTab
from reldesk.gui.panels.target_chooser import no_loads, target_in_view
from reldesk.i18n import tr
from reldesk.progress import Progress


class TargetTab(PagesTab):
    """The pages of one kind, named as in ``target_pages.PAGES``, for the session's substation or other target."""

    def __init__(self, calculator: Calculator, name: str) -> None:
        super().__init__(calculator)
        self._name = name
        calculator.session.target_chosen.connect(self.outdate)

    def job(self) -> Job | Lack:
        assert self.calculator.result
        logic = self.calculator.result
        target = target_in_view(self.calculator.session)
        if not target:
            return no_loads()
        if self._name == "blocks" and any(tree.id == target for tree in logic.project.fault_trees):
            text = tr("{name} is a fault tree of your own, so it has no block diagram.", name=target)
            return Lack(text, tr("Show the tree"), "show_trees")

        name = self._name
        order = self.calculator.order
        typesetter = self.typesetter()

        def work(progress: Progress) -> Sequence[Page]:
            # Imported late, so that the window starts without the methods.
            from reldesk.gui.panels.target_pages import PAGES, Asked
            from reldesk.methods.study import TargetWork

            study = TargetWork(logic.project, progress).study
            return PAGES[name](Asked(study, target, logic, order, typesetter))

        return work
