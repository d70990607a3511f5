"""The line over the findings that says what can be done about a failed check, and leads there."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import Phrase, tr
from reldesk.planning.review.findings import Check, Finding, Verdict

_OF_CATEGORY = Phrase(
    "What to do: give the load a second supply that the same outage does not take away. Category 1 needs it to be "
    "switched in automatically; a failure of the coupler between the two supplies counts too."
)
_OF_CAPACITY = Phrase(
    "What to do: take a larger transformer or conductor where the diagram shows an overload, or add a circuit."
)
_OF_HEATING = Phrase("What to do: take a larger type, or shed load while the transformer works alone.")


def _remedy(finding: Finding) -> Phrase:
    if finding.check is Check.TRANSFORMER:
        return _OF_HEATING
    if finding.check is not Check.CATEGORY and finding.state.overloaded:
        return _OF_CAPACITY
    return _OF_CATEGORY


class RemedyLine(QWidget):
    """In view only while a failed finding is chosen."""

    plan_asked = Signal()
    scheme_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sentence = plain_label()
        self.find_plan = QPushButton(tr("Find a plan"))
        self.find_plan.clicked.connect(self.plan_asked)
        self.change_scheme = QPushButton(tr("Change the scheme"))
        self.change_scheme.clicked.connect(self.scheme_asked)

        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.sentence, 1)
        row.addWidget(self.find_plan)
        row.addWidget(self.change_scheme)
        self.hide()

    def show_for(self, finding: Finding | None) -> None:
        if finding and finding.verdict is Verdict.FAILED:
            self.sentence.setText(str(_remedy(finding)))
            self.show()
        else:
            self.hide()
