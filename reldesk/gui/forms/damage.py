"""The question that comes before a document whose loads have no specific damage."""

from collections.abc import Callable

from msgspec import Struct
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from reldesk.editing.valuation import with_damage_rate
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, figure_entry
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import Phrase, tr
from reldesk.model.problems import refusal


class DamageRate(Struct, frozen=True):
    """The damage from one MWh that is not supplied, as it has been entered."""

    per_mwh: float | None = None
    currency: str = ""


def rate_entries() -> list[Entry]:
    return [
        figure_entry("per_mwh", tr("Damage from one MWh"), positive=True, optional=True),
        Entry("currency", tr("Currency")),
    ]


class DamageRateDialog(FormDialog):
    """Calls ``go_on`` once it has closed, with a rate or without one. Cancel calls nothing.

    With no ``go_on``, it only asks for the rate.
    """

    def __init__(self, parent: QWidget, session: Session, go_on: Callable[[], None] | None = None) -> None:
        form = RecordForm(rate_entries(), DamageRate(currency=session.document.economics.currency))
        request = tr(
            "Enter the damage from one MWh that is not supplied (1000 times that from one kWh). It goes to every "
            "load of every variant."
        )
        reason = tr("No load has a specific damage, so the document would show no damage.")
        question = plain_label(f"{reason} {request}" if go_on else request)
        super().__init__(parent, tr("Specific damage"), stacked(question, form), self._apply)
        self._session = session
        self.form = form
        self.without = self.buttons.addButton(tr("Go on without damage"), QDialogButtonBox.ButtonRole.ActionRole)
        self.without.setAutoDefault(False)
        self.without.clicked.connect(lambda: self.done(self.DialogCode.Accepted))
        self._may_go_on = go_on is not None
        self.without.setVisible(self._may_go_on)
        if go_on:
            self.accepted.connect(go_on)
        self.setMinimumWidth(520)

    def _apply(self) -> None:
        rate = self.form.record()
        if rate.per_mwh is None:
            message = Phrase("enter the damage, or go on without it") if self._may_go_on else Phrase("enter the damage")
            raise refusal("missing", message)
        document = with_damage_rate(self._session.document, rate.per_mwh, rate.currency)
        self._session.replace_document(tr("Specific damage"), document, self._session.variant)
