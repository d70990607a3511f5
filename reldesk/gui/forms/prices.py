"""The dialog that prices the kinds of equipment which a plan for this scheme may buy."""

from msgspec.structs import replace
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import plain_label
from reldesk.gui.widgets.typing_aids import FigureEdit
from reldesk.i18n import number, tr
from reldesk.model.economics import Price
from reldesk.model.kinds import KINDS
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.model.texts import field_text, figure
from reldesk.model.voltages import element_voltages

_OF_ANY_SWITCHGEAR = ("breaker", "disconnector", "bus")
_OF_THE_SCHEME = ("line", "transformer")

Article = tuple[str, float | None]
"""A kind of equipment and its voltage."""


def _articles(project: Project) -> list[Article]:
    """The highest voltage first."""
    voltages = element_voltages(project)
    present = {(element.kind, voltages[element.id]) for element in project.elements}
    articles: list[Article] = []
    for voltage_kv in sorted(set(voltages.values()), key=lambda kv: -(kv or 0)):
        articles += [(kind, voltage_kv) for kind in _OF_ANY_SWITCHGEAR]
        articles += [(kind, voltage_kv) for kind in _OF_THE_SCHEME if (kind, voltage_kv) in present]
    return articles


def _title(article: Article) -> str:
    kind, voltage_kv = article
    parts = [str(KINDS[kind].title)]
    if voltage_kv:
        parts.append(f"{number(voltage_kv)} {tr('kV')}")
    if kind == "line":
        parts.append(tr("for one km"))
    return ", ".join(parts)


def _is_of(price: Price, article: Article) -> bool:
    return price.catalog is None and (price.kind, price.voltage_kv) == article


class PricesDialog(FormDialog):
    """A row for each kind and voltage. The other rows of the project's price list stay as they are."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        self._session = session
        economics = session.project.economics
        rows = QWidget()
        form = QFormLayout(rows)
        form.setVerticalSpacing(4)
        self.currency = QLineEdit(economics.currency)
        self.currency.setPlaceholderText(tr("one unit for prices, damage and budget"))
        form.addRow(tr("Currency"), self.currency)

        self.editors: dict[Article, QLineEdit] = {}
        for article in _articles(session.project):
            cost = next((price.cost for price in economics.prices if _is_of(price, article)), None)
            self.editors[article] = FigureEdit()
            self.editors[article].setText(field_text("cost", cost))
            form.addRow(_title(article), self.editors[article])

        hint = plain_label(
            tr("A measure enters a plan only if all that it buys has a price. Project data → Costs has the rest.")
        )
        super().__init__(parent, tr("Prices…"), stacked(hint, rows), self._apply)
        self.setMinimumWidth(540)

    def _apply(self) -> None:
        economics = self._session.project.economics
        prices = [price for price in economics.prices if not any(_is_of(price, article) for article in self.editors)]
        for article, editor in self.editors.items():
            if not editor.text().strip():
                continue
            try:
                cost = figure(editor.text())
            except ValueError as error:
                raise refusal("value", error.args[0], _title(article)) from error
            kind, voltage_kv = article
            prices.append(Price(kind, cost, voltage_kv))

        priced = replace(economics, prices=tuple(prices), currency=self.currency.text().strip())
        self._session.apply(tr("Change data"), lambda project: replace(project, economics=priced))
