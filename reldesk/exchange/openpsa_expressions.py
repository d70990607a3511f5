"""The values of the expressions of an Open-PSA file, for a mission time of one year."""

import math
import operator
from collections.abc import Callable
from statistics import fmean
from xml.etree.ElementTree import Element

from reldesk.exchange import openpsa_units as units
from reldesk.exchange.openpsa_names import DEEPEST, Names, bad_file, content_of, name_of, too_deep
from reldesk.exchange.openpsa_units import PLAIN, RATE, TIME, UNITS, Quantity
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError
from reldesk.model.project import HOURS_PER_YEAR


def _exponential(rate: float, time: float) -> float:
    """The probability of a failure within the time, at a constant rate: 1 − exp(−λt)."""
    return -math.expm1(-rate * time)


def _repairable(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    """GLM: the unavailability starts at γ, and tends to λ/(λ + μ) as exp(−(λ + μ)t) dies away."""
    if on_demand > 1:
        raise ValueError
    both_rates = rate + repair_rate
    if not both_rates:
        return on_demand
    settled = _exponential(both_rates, time)
    return on_demand * (1 - settled) + rate / both_rates * settled


def _weibull(scale: float, shape: float, shift: float, time: float) -> float:
    """1 − exp(−((t − t₀)/α)^β), and nothing before t₀."""
    if not scale or not shape:
        raise ValueError
    age = max(0, time - shift)
    return -math.expm1(-math.pow(age / scale, shape))


def _periodic_test(rate: float, interval: float, first_test: float, time: float) -> float:
    """A hidden failure since the last test, which takes no time and mends all that it finds."""
    if time <= first_test:
        return _exponential(rate, time)
    since_test = (time - first_test) % interval
    # At the very moment of a test, it is not yet made.
    is_at_test = min(since_test, interval - since_test) < 1e-9 * interval
    return _exponential(rate, interval if is_at_test else since_test)


def _lognormal_mean(mu: float, sigma: float) -> float:
    return math.exp(mu + sigma**2 / 2)


_LAWS: dict[str, tuple[Callable[..., float], tuple[int, ...]]] = {
    "exponential": (_exponential, (RATE, TIME)),
    "GLM": (_repairable, (PLAIN, RATE, RATE, TIME)),
    "Weibull": (_weibull, (TIME, PLAIN, TIME, TIME)),
    "periodic-test": (_periodic_test, (RATE, TIME, TIME, TIME)),
}
"""Each law of failure, and what its arguments are."""

_KEEPING_THE_UNIT: dict[str, Callable[..., float]] = {
    "add": lambda *terms: math.fsum(terms),
    "sub": lambda first, *rest: first - math.fsum(rest),
    "neg": operator.neg,
    "abs": abs,
    "mod": lambda dividend, divisor: math.fmod(int(dividend), int(divisor)),
    "ceil": math.ceil,
    "floor": math.floor,
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "mean": lambda *terms: fmean(terms),
    # A random deviate stands for its mean.
    "uniform-deviate": lambda least, most: (least + most) / 2,
    "normal-deviate": lambda mean, _deviation: mean,
}
_COMPARISONS: dict[str, Callable[..., bool]] = {
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
}
_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "pi": lambda: math.pi,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "sinh": math.sinh,
    "cosh": math.cosh,
    "tanh": math.tanh,
    "not": operator.not_,
    "and": lambda *conditions: all(conditions),
    "or": lambda *conditions: any(conditions),
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
    "lognormal-deviate": _lognormal_mean,
}
_OF_QUANTITIES: dict[str, Callable[..., Quantity]] = {
    "mul": units.product,
    "div": units.quotient,
    "pow": lambda base, exponent: units.raised(base, exponent.number),
    "sqrt": lambda square: units.raised(square, 0.5),
    "ite": lambda condition, then, otherwise: then if condition.value else otherwise,
    "gamma-deviate": lambda shape, scale: units.product(shape, scale),
}
_OPERATIONS = {*_LAWS, *_KEEPING_THE_UNIT, *_COMPARISONS, *_OF_NUMBERS, *_OF_QUANTITIES}


def truth_of(constant: Element) -> bool:
    """XML spells truth in two ways."""
    text = constant.get("value", "").strip().lower()
    if text not in ("true", "1", "false", "0"):
        raise ValueError(text)
    return text in ("true", "1")


def _applied(tag: str, arguments: list[Quantity]) -> Quantity:
    if tag == "lognormal-deviate" and len(arguments) == 3:
        # This form is the mean, the error factor and its level of confidence.
        return arguments[0]
    if tag in _LAWS:
        law, powers = _LAWS[tag]
        values = units.in_hours(arguments, powers)
        if min(values) < 0:
            raise ValueError
        return Quantity(law(*values))
    if tag in _OF_QUANTITIES:
        return _OF_QUANTITIES[tag](*arguments)
    if tag in _OF_NUMBERS:
        return Quantity(float(_OF_NUMBERS[tag](*(argument.number for argument in arguments))))

    values, unit = units.in_one_unit(arguments)
    if tag in _COMPARISONS:
        return Quantity(float(_COMPARISONS[tag](*values)))
    return Quantity(float(_KEEPING_THE_UNIT[tag](*values)), unit)


def _in_stated_unit(quantity: Quantity, element: Element, owner: str) -> Quantity:
    name = element.get("unit", "").strip()
    if not name:
        return quantity
    if name not in UNITS:
        message = Phrase("the unit “{unit}” is not one of these: {known}", unit=name, known=", ".join(UNITS))
        raise bad_file(message, owner)
    return quantity.stated_in(UNITS[name])


class Expressions:
    """Works out the expressions of one file, and each of its parameters once."""

    def __init__(self, parameters: Names) -> None:
        self._parameters = parameters
        self._known: dict[str, Quantity] = {}

    def number(self, expression: Element, scope: tuple[str, ...], owner: str) -> float:
        """``owner`` is the definition that a refusal names."""
        return self._value(expression, scope, owner, 0).number

    def _parameter(self, reference: Element, scope: tuple[str, ...], depth: int) -> Quantity:
        label = self._parameters.find(reference, scope)
        if label is None or len(content_of(self._parameters.by_id[label].element)) != 1:
            raise bad_file(Phrase("this parameter has no value"), label or name_of(reference))
        if label not in self._known:
            definition = self._parameters.by_id[label]
            (body,) = content_of(definition.element)
            value = self._value(body, definition.scope, label, depth + 1)
            self._known[label] = _in_stated_unit(value, definition.element, label)
        return self._known[label]

    def _value(self, expression: Element, scope: tuple[str, ...], owner: str, depth: int) -> Quantity:
        tag = expression.tag
        if depth > DEEPEST:
            raise too_deep(owner)
        if tag == "system-mission-time":
            return _in_stated_unit(Quantity(HOURS_PER_YEAR, UNITS["hours"]), expression, owner)
        if tag == "parameter":
            return _in_stated_unit(self._parameter(expression, scope, depth), expression, owner)
        if tag not in ("float", "int", "bool") and tag not in _OPERATIONS:
            raise bad_file(Phrase("the expression <{tag}> is not supported; give a number", tag=tag), owner)
        if tag == "periodic-test" and len(expression) > 4:
            raise bad_file(Phrase("<periodic-test> is read only with four arguments; give a number"), owner)

        try:
            if tag == "bool":
                return Quantity(float(truth_of(expression)))
            if tag in ("float", "int"):
                return _in_stated_unit(Quantity(float(expression.get("value", ""))), expression, owner)
            return _applied(tag, [self._value(argument, scope, owner, depth + 1) for argument in expression])
        except ProjectError:
            raise
        except units.UnclearUnit as error:
            message = Phrase(
                "the units in <{tag}> are unclear; make each time and rate a parameter with its unit", tag=tag
            )
            raise bad_file(message, owner) from error
        except (ArithmeticError, TypeError, ValueError) as error:
            raise bad_file(Phrase("<{tag}> does not give a number", tag=tag), owner) from error
