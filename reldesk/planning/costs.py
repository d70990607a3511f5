"""What a scheme costs to build."""

from typing import NamedTuple

from reldesk.model.economics import Economics
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages, same_class


class Capital(NamedTuple):
    known: float
    unpriced: tuple[str, ...]
    """The elements that it leaves out, for want of a price."""
    bought: tuple[tuple[Element, float], ...] = ()


def price_of(element: Element, voltage_kv: float | None, economics: Economics) -> float | None:
    """Its own cost, or else the most particular row of the price list."""
    if element.cost is not None:
        return element.cost
    fitting = [
        price
        for price in economics.prices
        if price.kind == element.kind
        and price.catalog in (None, element.catalog)
        and (price.voltage_kv is None or (voltage_kv and same_class(price.voltage_kv, voltage_kv)))
    ]
    best = max(fitting, key=lambda price: (price.catalog is not None, price.voltage_kv is not None), default=None)
    if best is None or (element.kind == "line" and element.length_km is None):
        return None
    return best.cost * (element.length_km or 0.0) if element.kind == "line" else best.cost


def _identity(element: Element) -> tuple[object, ...]:
    """A line that gets a second circuit is still the line that it was."""
    return element.id, element.kind, (element.catalog or "").removesuffix("-double"), element.length_km, element.cost


def capital_of(scheme: Project, built: Project | None) -> Capital:
    """Of the equipment that ``built`` does not have already. Nothing is gained from what is taken away."""
    there, voltages = set(map(_identity, built.elements if built else ())), element_voltages(scheme)
    new = (e for e in scheme.elements if _identity(e) not in there and (e.kind not in ("load", "source") or e.cost))
    prices = [(element, price_of(element, voltages[element.id], scheme.economics)) for element in new]
    bought = tuple((element, cost) for element, cost in prices if cost)
    return Capital(sum((cost for _, cost in bought), 0.0), tuple(e.id for e, cost in prices if cost is None), bought)
