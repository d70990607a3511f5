"""Arithmetic on the figures of an Open-PSA file, which may be given in hours, in years or with no unit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reldesk.model.project import HOURS_PER_YEAR

TIME = 1
RATE = -1
PLAIN = 0
_LONGEST_BARE_YEARS = 200
"""A longer time with no unit, beside a rate per year, was more likely meant in hours."""


class UnclearUnit(Exception):
    """The units do not fit together, or a figure with no unit could be in either of two."""


class Unit(NamedTuple):
    """A power of time, and its size in that power of hours."""

    power: int
    size: float


NO_UNIT = Unit(PLAIN, 1)
UNITS = {
    "hours": Unit(TIME, 1),
    "years": Unit(TIME, HOURS_PER_YEAR),
    "hours-1": Unit(RATE, 1),
    "years-1": Unit(RATE, 1 / HOURS_PER_YEAR),
    "fit": Unit(RATE, 1e-9),
    "bool": NO_UNIT,
    "int": NO_UNIT,
    "float": NO_UNIT,
    "demands": NO_UNIT,
}


class Quantity(NamedTuple):
    """A figure as the file has it, and its unit."""

    value: float
    unit: Unit = NO_UNIT

    @property
    def number(self) -> float:
        """Where a plain number is wanted. A rate per year times hours is divided by 8760 here."""
        return self.value * self.unit.size if self.unit.power == PLAIN else self.value

    def stated_in(self, unit: Unit) -> "Quantity":
        """Converted from another unit of the same kind. Any other figure is just given the unit."""
        if self.unit.power == unit.power:
            return Quantity(self.value * self.unit.size / unit.size, unit)
        return Quantity(self.number, unit)


def _scaled(quantity: Quantity, factor: float) -> Quantity:
    """A file that divides a rate per year by 8760 has converted it itself, and it must not be converted again."""
    power, size = quantity.unit
    for unit in UNITS.values():
        if unit.power == power and unit.size != size and math.isclose(unit.size * factor, size, rel_tol=0.005):
            return Quantity(quantity.value * factor, unit)
    return Quantity(quantity.value * factor, quantity.unit)


def product(*factors: Quantity) -> Quantity:
    measured = [factor for factor in factors if factor.unit != NO_UNIT]
    power = sum(factor.unit.power for factor in measured)
    size = math.prod(factor.unit.size for factor in measured)
    if math.isclose(size, 1):
        size = 1

    result = Quantity(math.prod(factor.value for factor in measured), Unit(power, size))
    for factor in factors:
        if factor.unit == NO_UNIT:
            result = _scaled(result, factor.value)
    return result


def raised(base: Quantity, exponent: float) -> Quantity:
    power = base.unit.power * exponent
    if power != round(power):
        return Quantity(math.pow(base.number, exponent))
    return Quantity(math.pow(base.value, exponent), Unit(round(power), math.pow(base.unit.size, exponent)))


def quotient(dividend: Quantity, *divisors: Quantity) -> Quantity:
    if dividend.unit == NO_UNIT and all(divisor.unit == NO_UNIT for divisor in divisors):
        return Quantity(dividend.value / math.prod(divisor.value for divisor in divisors))
    return product(dividend, *(raised(divisor, -1) for divisor in divisors))


def in_one_unit(terms: Sequence[Quantity]) -> tuple[list[float], Unit]:
    """The terms of a sum or a comparison. One with no unit is in that of the others."""
    units = [term.unit for term in terms if term.unit.power != PLAIN]
    if not units:
        return [term.number for term in terms], NO_UNIT

    has_bare_term = any(term.unit.power == PLAIN and term.value for term in terms)
    are_of_one_kind = len({unit.power for unit in units}) == 1
    if len({unit.size for unit in units}) > 1 and (has_bare_term or not are_of_one_kind):
        raise UnclearUnit
    return [term.stated_in(units[0]).value for term in terms], units[0]


def in_hours(arguments: Sequence[Quantity], powers: Sequence[int]) -> list[float]:
    """The arguments of a law of failure. A time or a rate with no unit is in hours or years, as the others are."""
    yearly = (UNITS["years"], UNITS["years-1"])
    units = [argument.unit for argument in arguments if argument.unit.power != PLAIN]
    has_years = any(math.isclose(unit.size, year.size) for unit in units for year in yearly)
    has_hours = any(unit.size == 1 or unit == UNITS["fit"] for unit in units)

    values = []
    for argument, power in zip(arguments, powers, strict=True):
        if power == PLAIN or not argument.value:
            values.append(argument.number)
        elif argument.unit.power == power:
            values.append(argument.value * argument.unit.size)
        elif argument.unit.power != PLAIN:
            raise UnclearUnit
        elif not has_years:
            values.append(argument.number)
        elif has_hours or (power == TIME and argument.number > _LONGEST_BARE_YEARS):
            raise UnclearUnit
        else:
            values.append(argument.number * math.pow(HOURS_PER_YEAR, power))
    return values
