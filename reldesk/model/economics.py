"""Prices, and the rates by which variants are compared."""

from reldesk.model.values import Value


class Price(Value, frozen=True):
    """Of one piece of equipment, or of one km of a line."""

    kind: str
    cost: float
    voltage_kv: float | None = None
    catalog: str | None = None
    """A catalogue entry, a transformer type or a conductor."""


class Economics(Value, frozen=True):
    """The project's currency, price list and yearly charges on capital."""

    currency: str = ""
    capital_charge: float = 0.12
    """This and the upkeep are shares of the capital, a year."""
    upkeep: float = 0.06
    is_built: bool = True
    """The base exists, so a variant pays only for what it adds or replaces."""
    prices: tuple[Price, ...] = ()
    are_prices_assumed: bool = False
    """The prices have no source, and a review says so."""
    load_growth: float = 0.0
    """The share by which every load grows in a year."""
    discount_rate: float = 0.1
    """A share a year."""
    service_life_years: int = 25
    budget: float | None = None
    """The most that the review's plan may cost; None for no limit."""
