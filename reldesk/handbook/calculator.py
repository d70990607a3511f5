"""A calculator is a pure function whose annotations describe its inputs, and whose answer holds its derivation."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, get_type_hints

from reldesk.drawing.plots import Plot
from reldesk.formulas import Derivation, Expr, Operand, Var
from reldesk.handbook.inputs import Given, Input, named
from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, ProjectError, refusal, with_nearest
from reldesk.model.project import Calculation

PROBABILITY_DIGITS = 5


def exactly(formula: Expr, value: float) -> Expr:
    """The formula with its value found another way, where plain arithmetic would lose the digits."""
    return Expr(formula.operation, formula.arguments, float(value))


class Finding(NamedTuple):
    """One result of a calculator, with the formula that gives it."""

    title: str
    var: Var


class Answer:
    """What a calculator has found: its results and verdicts by key, their derivation, and plots."""

    def __init__(self) -> None:
        self.derivation = Derivation()
        self.findings: dict[str, Finding] = {}
        self.verdicts: dict[str, tuple[bool | None, str]] = {}
        self.plots: list[Plot] = []
        self.entry: dict[str, float] = {}
        """The figures for a catalogue entry, if it gives any."""

    def give(self, key: str, title: str, symbol: str, value: Operand, unit: object = "", digits: int = 4) -> Var:
        """Records a result and shows its formula. Returns it as a quantity for the formulas that follow."""
        var = named(symbol, value if isinstance(value, Expr) else Expr("", (), value), unit, digits)
        self.findings[key] = Finding(title, var)
        self.derivation.add(f"{title}:", var)
        return var

    def chance(self, key: str, title: str, symbol: str, value: Operand) -> Var:
        return self.give(key, title, symbol, value, digits=PROBABILITY_DIGITS)

    def say(self, text: str) -> None:
        self.derivation.add(text)


@dataclass(frozen=True)
class Calculator:
    """One calculator of the handbook. It reads its inputs from text, and solves the book's formulas for them."""

    name: str
    title: Phrase
    formulas: str
    """Their numbers in Savina's book."""
    function: Callable[..., Answer]

    @cached_property
    def inputs(self) -> dict[str, Input]:
        hints = get_type_hints(self.function, include_extras=True)
        return {key: hint.__metadata__[0] for key, hint in hints.items() if key != "return"}

    def read(self, texts: Mapping[str, str]) -> dict[str, Given]:
        problems = [
            Problem("key", with_nearest(Phrase("there is no such input"), key, self.inputs), None, key)
            for key in texts
            if key not in self.inputs
        ]
        values = {}
        for key, wanted in self.inputs.items():
            try:
                values[key] = wanted.read(texts.get(key, ""))
            except ValueError as error:
                problems.append(Problem("value", error.args[0], None, key))
        if problems:
            raise ProjectError(problems)
        return values

    def solve(self, values: Mapping[str, Given]) -> Answer:
        import numpy

        unit = str(values.get("unit"))
        arguments = {key: wanted.argument(values[key], unit) for key, wanted in self.inputs.items()}
        with numpy.errstate(all="ignore"):
            answer = self.function(**arguments)

        for title, var in answer.findings.values():
            if not math.isfinite(var.value):
                raise refusal("range", Phrase("cannot be found: the inputs are too large or too small"), title)
        return answer

    def kept(self, values: Mapping[str, Given]) -> Calculation:
        """As the project file holds it, the same in either language."""

        def text(value: Given) -> str:
            return ";".join(map(text, value)) if isinstance(value, tuple) else str(value).removesuffix(".0")

        return Calculation(self.name, tuple(f"{key}={text(value)}" for key, value in values.items()))


def calculator(name: str, title: Phrase, formulas: str) -> Callable[[Callable[..., Answer]], Calculator]:
    return lambda function: Calculator(name, title, formulas, function)


def texts_of(pairs: Sequence[str]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for pair in pairs:
        key, sign, text = pair.partition("=")
        if not sign or key.strip() in texts:
            raise refusal("key", Phrase("each input must be given once, as KEY=VALUE"), None, pair[:40])
        texts[key.strip()] = text
    return texts
