"""The line over the plans that names the cheapest one after which the scheme passes."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from reldesk.documents.content.review_plan import passing_sentence
from reldesk.gui.widgets.messages import plain_label, problem_text
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.planning.plans.results import Plans
from reldesk.planning.review.findings import Verdict
from reldesk.progress import Progress


class PassingLine(QWidget):
    """Each plan has to be reviewed, so this is worked out after the plans are in view."""

    chosen = Signal(int)
    """The place on the front of the plan that is to be made a variant."""
    found = Signal(int)
    """The place of the cheapest plan that passes."""

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.place: int | None = None
        self._answered: Plans | None = None

        self.sentence = plain_label()
        bold = self.sentence.font()
        bold.setBold(True)
        self.sentence.setFont(bold)
        self.make_variant = QPushButton(tr("Take this plan"))
        self.make_variant.clicked.connect(lambda: self.chosen.emit(self.place))
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 0, 0)
        row.addWidget(self.sentence, 1)
        row.addWidget(self.make_variant)

        self.worker.cancelled.connect(self.forget)
        self.forget()

    def forget(self) -> None:
        self.worker.cancel()
        self._answered = None
        self._say("")

    def look_among(self, plans: Plans) -> None:
        if self.worker.busy or plans is self._answered:
            return

        def work(progress: Progress) -> tuple[int, Verdict] | None:
            from reldesk.planning.plans.passing import cheapest_passing

            return cheapest_passing(plans, progress)

        self._say(tr("Looking for the cheapest plan after which the scheme passes…"))
        self.worker.start(work, lambda found: self._take(plans, found), self._fail)

    def _take(self, plans: Plans, found: tuple[int, Verdict] | None) -> None:
        self._answered = plans
        if found is None and plans.budget is not None:
            self._say(tr("None of these plans makes the scheme pass. Clear the budget to see the dearer ones."))
        elif found is None:
            self._say(tr("None of these plans makes the scheme pass. Change it by hand, as the findings advise."))
        elif found[0] == 0:
            self._say("")  # No check fails today.
        else:
            self._say(passing_sentence(plans, *found), place=found[0])
            self.found.emit(found[0])

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._say(problem_text(error.problems[0]))

    def _say(self, text: str, place: int | None = None) -> None:
        self.place = place
        self.sentence.setText(text)
        self.sentence.setVisible(bool(text))
        self.make_variant.setVisible(place is not None)
