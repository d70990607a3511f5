"""Numbers that carry their derivation. Arithmetic on them gives the value and the formula at once."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property, lru_cache

from reldesk.i18n import Phrase, current_language, grouped, number, significant, tr_count, ungrouped
from reldesk.richtext import subscript

YEARS = Phrase("yr")
"""The one unit that is a whole word in Russian, and so agrees with its figure."""
_AS_A_FRACTION = 2
"""A count that takes the form which a fraction takes: 2 года, 7,15 года."""


def _special(name: str, *values: float) -> float:
    from scipy import special

    return float(getattr(special, name)(*values))


_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": lambda *terms: sum(terms),
    "·": lambda *factors: math.prod(factors),
    "−": operator.sub,
    "/": operator.truediv,
    "^": math.pow,
    "neg": operator.neg,
    "exp": math.exp,
    "ln": math.log,
    "√": math.sqrt,
    "Γ": math.gamma,
    "Φ": lambda z: math.erfc(-z / math.sqrt(2)) / 2,
    "Q": lambda shape, x: _special("gammaincc", shape, x),
    "χ²": lambda level, freedom: 2 * _special("gammaincinv", freedom / 2, level),
}
SUM, PRODUCT, POWER, ATOM = range(4)
"""How tightly an expression holds together, the loosest first. It decides the brackets."""
_BINDING = {"+": SUM, "−": SUM, "neg": SUM, "·": PRODUCT, "/": PRODUCT, "^": POWER}
_DATA_DIGITS = 6
_MOST_DIGITS = 15
_TERMS_KEPT = 4096
"""The derivations of neighbouring targets have most terms in common. The latest are not written out again."""
_significant_figures = ContextVar("significant_figures", default=4)


@contextmanager
def significant_figures(count: int) -> Iterator[None]:
    """The quantities that are made meanwhile print so many, unless they ask for their own number."""
    token = _significant_figures.set(count)
    try:
        yield
    finally:
        _significant_figures.reset(token)


def _apply(operation: str, values: list[float]) -> float:
    try:
        return _OPERATIONS[operation](*values)
    except (ArithmeticError, ValueError):
        return math.nan


def _with_true_minus(text: str, value: float) -> str:
    """The sign of a negative number as it is printed, in place of the hyphen."""
    return text.replace("-", "−", 1) if value < 0 else text


class Expr:
    """An operation on its arguments, or with none, a constant. An unknown value is NaN."""

    def __init__(self, operation: str, arguments: tuple["Expr", ...], value: float) -> None:
        self.operation = operation
        self.arguments = arguments
        self.value = value

    def __add__(self, other: "Operand") -> "Expr":
        return total([self, other])

    def __radd__(self, other: float) -> "Expr":
        return total([other, self])

    def __sub__(self, other: "Operand") -> "Expr":
        return call("−", self, other)

    def __rsub__(self, other: float) -> "Expr":
        return call("−", other, self)

    def __mul__(self, other: "Operand") -> "Expr":
        return product([self, other])

    def __rmul__(self, other: float) -> "Expr":
        return product([other, self])

    def __truediv__(self, other: "Operand") -> "Expr":
        return call("/", self, other)

    def __rtruediv__(self, other: float) -> "Expr":
        return call("/", other, self)

    def __pow__(self, other: "Operand") -> "Expr":
        return call("^", self, other)

    def __rpow__(self, other: float) -> "Expr":
        return call("^", other, self)

    def __neg__(self) -> "Expr":
        return call("neg", self)

    def variables(self) -> Iterator["Var"]:
        for argument in self.arguments:
            yield from argument.variables()

    def atom(self, digits: int | None) -> str:
        """A constant or a variable: its symbol, or with ``digits``, its value."""
        return number(self.value, _MOST_DIGITS)

    def rounded(self, digits: int) -> float:
        """The value that a reader gets from the numbers as printed."""
        if not self.arguments:
            return self.value
        return _apply(self.operation, [_rounded(argument, digits) for argument in self.arguments])

    def binding(self, digits: int | None) -> int:
        if self.arguments:
            return _BINDING.get(self.operation, ATOM)
        text = self.text(digits)
        if text.startswith("−"):
            return SUM
        if "·10" in text:
            return PRODUCT
        return ATOM

    def needs_brackets(self, place: int, digits: int | None) -> bool:
        """Whether an argument needs brackets when the expression is written in one line."""
        argument = self.arguments[place]
        is_first = place == 0
        if self.operation in ("+", "−") and is_first:
            return False

        # A later term needs them only to keep two signs apart: a + (−b).
        if self.operation == "+":
            is_negative_number = not argument.arguments and argument.value < 0 and argument.binding(digits) == SUM
            return is_negative_number or argument.operation == "neg"

        binding = argument.binding(digits)
        if self.operation == "^":
            return binding < ATOM
        if self.operation == "/" and not is_first:
            return binding <= PRODUCT
        return binding == SUM

    def text(self, digits: int | None = None) -> str:
        """In symbols, or with ``digits``, in numbers."""
        return _text(self, digits, current_language())

    def _written(self, digits: int | None) -> str:
        if not self.arguments:
            return _with_true_minus(self.atom(digits), self.value)
        texts = [argument.text(digits) for argument in self.arguments]
        if self.operation not in _BINDING:
            return f"{self.operation}({'; '.join(texts)})"

        texts = [f"({text})" if self.needs_brackets(place, digits) else text for place, text in enumerate(texts)]
        if self.operation == "neg":
            return f"−{texts[0]}"
        if self.operation == "^":
            return "^".join(texts)
        return f" {self.operation} ".join(texts)


Operand = Expr | float


@lru_cache(_TERMS_KEPT)
def _text(expression: Expr, digits: int | None, _language: str) -> str:
    """The language is given only so that each has its own texts."""
    return expression._written(digits)


@lru_cache(_TERMS_KEPT)
def _rounded(expression: Expr, digits: int) -> float:
    return expression.rounded(digits)


class Var(Expr):
    """A named quantity: a given figure, or the result of its ``definition``."""

    def __init__(self, letter: str, index: str, value: Operand, unit: object = "", digits: int | None = None) -> None:
        digits = digits or _significant_figures.get()
        super().__init__("", (), value.value if isinstance(value, Expr) else value)
        self.letter = letter
        self.index = index
        self.unit = unit
        self.digits = digits
        self.definition = value if isinstance(value, Expr) else None
        self._least_digits = digits if self.definition else max(digits, _DATA_DIGITS)
        self._is_money = False
        self._is_estimate = False

    def in_money(self) -> "Var":
        """Makes it a sum or a price, which is printed with spaces between its thousands."""
        self._is_money = True
        return self

    def as_estimate(self) -> "Var":
        """Makes it an expected sum of money, whose whole part is rounded too: it is not known to the rouble."""
        self._is_estimate = True
        return self.in_money()

    def as_rounded(self) -> "Var":
        """The same quantity as a figure that was calculated elsewhere: it has no derivation, and may be rounded."""
        given = Var(self.letter, self.index, self.value, self.unit, self.digits)
        given._least_digits = self.digits
        given._is_money = self._is_money
        given._is_estimate = self._is_estimate
        return given

    @property
    def symbol(self) -> str:
        return self.letter + subscript(self.index)

    def variables(self) -> Iterator["Var"]:
        yield self

    def _digits(self, digits: int) -> int:
        return max(digits, self._least_digits)

    def _number(self, value: float, digits: int, *, ascii_only: bool = False) -> str:
        if self._is_estimate:
            value = significant(value, digits)
        return number(value, digits, ascii_only=ascii_only)

    def atom(self, digits: int | None) -> str:
        if digits is None:
            return self.symbol
        figure = self._number(self.value, self._digits(digits))
        return grouped(figure) if self._is_money else figure

    def rounded(self, digits: int) -> float:
        if not math.isfinite(self.value):
            return self.value
        return float(self._number(self.value, self._digits(digits), ascii_only=True).replace(",", "."))

    @cached_property
    def substituted_digits(self) -> int:
        """The fewest digits with which the printed numbers give the printed result."""
        assert self.definition
        wanted = self._number(self.value, self.digits)
        for digits in range(min(4, self.digits), _MOST_DIGITS):
            if self._number(self.definition.rounded(digits), self.digits) == wanted:
                return digits
        return _MOST_DIGITS

    @property
    def figure(self) -> str:
        """The value as it is printed."""
        figure = self._number(self.value, self.digits)
        return grouped(figure) if self._is_money else figure

    @property
    def result(self) -> str:
        figure = self.figure.replace("-", "−")
        if self.unit is YEARS:
            count = int(figure) if figure.isdecimal() else _AS_A_FRACTION
            return tr_count("{figure} yr", "{figure} yr", count, figure=figure)
        return f"{figure} {self.unit}".rstrip()

    def sides(self) -> list[tuple[Expr, int | None]]:
        """What stands between the symbol and the result: the formula, and with digits, its numbers."""
        formula = self.definition
        if isinstance(formula, Var) and formula.symbol != self.symbol:
            return [(formula, None)]
        if formula is None or not formula.arguments:
            return []

        # A formula of constants alone is not written twice.
        digits = self.substituted_digits
        if formula.text() == formula.text(digits):
            return [(formula, None)]
        return [(formula, None), (formula, digits)]

    def equation(self) -> str:
        """Symbol = formula = numbers = result and unit."""
        return " = ".join([self.symbol, *(expr.text(digits) for expr, digits in self.sides()), self.result])

    def substitution(self) -> str:
        """Numbers = result, for a table's cell: its heading has the formula and the unit."""
        figure = _with_true_minus(self.figure, self.value)
        if self.definition is None or not self.definition.arguments or math.isnan(self.value):
            return figure
        numbers = self.definition.text(self.substituted_digits).replace(" · ", "·")
        return f"{numbers} = {figure}"

    def plain_equation(self) -> str:
        """The same for JSON, where numbers have no spaces."""
        return ungrouped(self.equation())


def _expr(operand: Operand) -> Expr:
    return operand if isinstance(operand, Expr) else Expr("", (), operand)


def call(operation: str, *operands: Operand) -> Expr:
    arguments = tuple(map(_expr, operands))
    return Expr(operation, arguments, _apply(operation, [argument.value for argument in arguments]))


def _joined(operation: str, operands: Iterable[Operand], empty: float) -> Expr:
    """A sum or a product, with those nested in it opened. With no operands it is the constant ``empty``."""
    flat: list[Expr] = []
    for operand in map(_expr, operands):
        if operand.operation == operation:
            flat += operand.arguments
        else:
            flat.append(operand)
    if len(flat) < 2:
        return flat[0] if flat else _expr(empty)
    return Expr(operation, tuple(flat), _apply(operation, [operand.value for operand in flat]))


def total(terms: Iterable[Operand]) -> Expr:
    return _joined("+", terms, 0.0)


def product(factors: Iterable[Operand]) -> Expr:
    return _joined("·", factors, 1.0)


def exp(operand: Operand) -> Expr:
    return call("exp", operand)


def ln(operand: Operand) -> Expr:
    return call("ln", operand)


@dataclass(frozen=True)
class Step:
    """A heading, or a sentence with the formulas and the picture that follow it."""

    text: str
    formulas: tuple[Var, ...] = ()
    picture: object = None
    is_heading: bool = False


class Derivation:
    """Steps in order. A formula appears once, and after those of the quantities that it uses."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._shown: set[Var] = set()

    def copy(self) -> "Derivation":
        made = Derivation()
        made.steps = list(self.steps)
        made._shown = set(self._shown)
        return made

    def heading(self, text: str) -> None:
        self.steps.append(Step(text, is_heading=True))

    def add(self, text: str, *results: Var | None, picture: object = None) -> None:
        """A step with the formulas of the results. It is left out if all of them have been shown already."""
        formulas = []
        stack = [(result, False) for result in reversed(results) if result]
        while stack:
            quantity, are_inputs_shown = stack.pop()
            if are_inputs_shown:
                formulas.append(quantity)
            elif quantity.definition and quantity not in self._shown:
                self._shown.add(quantity)
                if not math.isnan(quantity.value):
                    # It comes off the stack again after all that its formula uses.
                    stack.append((quantity, True))
                    inputs = list(quantity.definition.variables())
                    stack += [(used, False) for used in reversed(inputs)]

        if formulas or not any(results):
            self.steps.append(Step(text, tuple(formulas), picture))
