"""What a scheme costs to build."""

import math
from typing import NamedTuple

from reldesk.model.economics import Economics
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages, same_class


class Capital(NamedTuple):
    """The price of the equipment that has to be bought."""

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
        and price.catalog in (None, element.catalog, element.type_name)
        and (price.voltage_kv is None or (voltage_kv and same_class(price.voltage_kv, voltage_kv)))
    ]
    best = max(fitting, key=lambda price: (price.catalog is not None, price.voltage_kv is not None), default=None)
    if best is None:
        return None
    if element.kind != "line":
        return best.cost
    # A line's price is for one km.
    return None if element.length_km is None else best.cost * element.length_km


def _identity(element: Element) -> tuple[object, ...]:
    """A line that gets a second circuit is still the line that it was."""
    entry = (element.catalog or "").removesuffix("-double")
    return element.id, element.kind, entry, element.type_name, element.length_km, element.cost


def capital_of(scheme: Project, built: Project | None) -> Capital:
    """Of the equipment that ``built`` does not have already. Nothing is gained from what is taken away."""
    existing = {_identity(element) for element in built.elements} if built else set()
    voltages = element_voltages(scheme)

    bought = []
    unpriced = []
    for element in scheme.elements:
        if _identity(element) in existing:
            continue
        # Sources and loads are not the network's equipment, unless they are given a cost.
        if KINDS[element.kind].endpoint and not element.cost:
            continue
        price = price_of(element, voltages[element.id], scheme.economics)
        if price is None:
            unpriced.append(element.id)
        elif price:
            bought.append((element, price))
    return Capital(sum((price for _, price in bought), 0.0), tuple(unpriced), tuple(bought))


def annual_cost(capital: float, damage: float, economics: Economics) -> float:
    """З = (E + p)·K + У: the charge on the capital, its upkeep and a year's damage."""
    return (economics.capital_charge + economics.upkeep) * capital + damage


def discounted_cost(capital: float, damage: float, economics: Economics) -> float:
    """The capital, spent now, and the present value of the upkeep and damage at the end of each year of service."""
    rate = economics.discount_rate
    years = economics.service_life_years
    annuity_factor = (1 - math.pow(1 + rate, -years)) / rate if rate else years
    return capital + annuity_factor * (economics.upkeep * capital + damage)
