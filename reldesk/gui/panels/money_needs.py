"""The strip over a page whose result would be in money, if the project had the figures."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from reldesk.gui.forms.damage import DamageRateDialog
from reldesk.gui.forms.prices import PricesDialog
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import tr
from reldesk.methods.damage import lacks_damage_rate
from reldesk.model.project import Project

_STYLE = "#need { background: rgba(255, 170, 0, 45); border-left: 4px solid #e09000 }"


def _lacks_prices(document: Project) -> bool:
    if document.economics.prices or any(variant.capital for variant in document.variants):
        return False
    schemes = [document.elements, *(variant.elements for variant in document.variants)]
    return all(element.cost is None for elements in schemes for element in elements)


class _Need(QFrame):
    """One figure that is wanting, and the button that asks for it."""

    def __init__(self, text: str, button_title: str, ask: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("need")
        self.setStyleSheet(_STYLE)
        self.button = QPushButton(button_title)
        self.button.clicked.connect(lambda: ask())
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 3, 4, 3)
        row.addWidget(plain_label(text), 1)
        row.addWidget(self.button)


class MoneyNeeds(QWidget):
    """A row for each of the loads' powers, the specific damage and the prices, while that is wanting."""

    def __init__(self, session: Session, *, needs_prices: bool) -> None:
        super().__init__()
        self._session = session
        self._needs_prices = needs_prices
        self.powers = _Need(
            tr("No load has a power, so the loss is counted in hours without supply."),
            tr("Enter the powers"),
            lambda: session.command_asked.emit("show_elements"),
        )
        self.damage = _Need(
            tr("No load has a specific damage, so the loss is counted in energy and not in money."),
            tr("Specific damage") + "…",
            lambda: DamageRateDialog(self.window(), session).open(),
        )
        self.prices = _Need(
            tr("The equipment has no prices, so the cost of a change is unknown."),
            tr("Prices…"),
            lambda: PricesDialog(self.window(), session).open(),
        )

        rows = QVBoxLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(2)
        for need in (self.powers, self.damage, self.prices):
            rows.addWidget(need)

    def showEvent(self, event: QShowEvent) -> None:
        """The strip comes and goes with the page's result, so it is never out of date."""
        document = self._session.document
        self.powers.setVisible(not any(load.power_mw for load in self._session.project.loads))
        self.damage.setVisible(lacks_damage_rate(document))
        self.prices.setVisible(self._needs_prices and _lacks_prices(document))
