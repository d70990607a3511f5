"""What a calculator asks for, and how it is read from text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated

from reldesk.formulas import YEARS, Operand, Var
from reldesk.i18n import Phrase, current_language
from reldesk.model.fields import LARGEST
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.texts import figure, whole_number

HOURS = Phrase("h")
KM = Phrase("km")
PERCENT = "%"
PER_YEAR = Phrase("1/yr")
PER_KM = Phrase("1/(km·yr)")
HOURS_A_YEAR = Phrase("h/yr")
TIME = "time"
PER_TIME = "1/time"
"""Units that follow the calculator's ``unit``."""
UNITS = {"h": {TIME: HOURS, PER_TIME: Phrase("1/h")}, "yr": {TIME: YEARS, PER_TIME: PER_YEAR}}
_MOST_ITEMS = 1000

Given = float | tuple[float, ...] | str


def named(symbol: object, value: Operand, unit: object = "", digits: int = 4) -> Var:
    """``symbol`` has its index after an underscore."""
    letter, _, index = str(symbol).partition("_")
    return Var(letter, index, value, unit, digits)


def out_of_range(key: str, message: Phrase) -> ProjectError:
    return refusal("value", message, None, key)


@dataclass(frozen=True)
class Input:
    """One argument of a calculator: its label in the form, and the values that it takes."""

    title: Phrase
    symbol: Phrase | str
    example: str
    """What the form starts with."""
    unit: Phrase | str = ""
    most: float = LARGEST
    positive: bool = False
    whole: bool = False
    many: bool = False
    """It takes a list of figures."""
    choices: Mapping[str, Phrase] | None = None
    default: str | None = None
    """None if it has to be given."""

    def unit_in(self, time_unit: str) -> object:
        return UNITS.get(time_unit, {}).get(str(self.unit), self.unit)

    def optional(self, default: str | None = None) -> "Input":
        return replace(self, default=self.example if default is None else default)

    def _figure(self, text: str) -> float:
        value = figure(text, self.most, self.positive)
        return whole_number(text, self.most) if self.whole else value

    def read(self, text: str) -> Given:
        """Raises ``ValueError`` whose argument is the message."""
        if not (text := text.strip()):
            if self.default is None:
                raise ValueError(Phrase("must be given"))
            text = self.default
        if self.choices:
            if text not in self.choices:
                raise ValueError(Phrase("must be one of: {known}", known=", ".join(self.choices)))
            return text
        if not self.many:
            return self._figure(text)

        parts = [part for part in re.split("[;/\n\t]", text) if part.strip()]
        # In English, “1,5” may be one figure or two.
        is_doubtful = len(parts) == 1 and "," in text and current_language() == "en"
        is_missing = not parts and self.default is None
        if is_doubtful or is_missing or len(parts) > _MOST_ITEMS:
            raise ValueError(Phrase("must be up to {most} figures with “;” or “/” between", most=_MOST_ITEMS))
        return tuple(map(self._figure, parts))

    def argument(self, value: Given, time_unit: str) -> Var | list[Var] | str:
        """The value as the calculator takes it. The figures of a list are numbered in their index."""
        if isinstance(value, str):
            return value
        unit = self.unit_in(time_unit)
        if not isinstance(value, tuple):
            return named(self.symbol, value, unit)

        stem = str(self.symbol)
        if "_" not in stem:
            stem += "_"
        return [named(f"{stem}{place}", member, unit) for place, member in enumerate(value, 1)]


def chance(title: Phrase, symbol: Phrase | str, example: str) -> Input:
    return Input(title, symbol, example, most=1)


def count(title: Phrase, symbol: Phrase | str, example: str, most: float = LARGEST, least: int = 0) -> Input:
    return Input(title, symbol, example, most=most, positive=least > 0, whole=True)


def choice(title: Phrase, choices: Mapping[str, Phrase]) -> Input:
    return Input(title, "", next(iter(choices)), choices=choices)


Unit = Annotated[str, choice(Phrase("Unit of time"), {"h": Phrase("hour"), "yr": Phrase("year")}).optional()]
Rate = Annotated[Var, Input(Phrase("Hazard rate"), "λ", "0.001", PER_TIME, positive=True)]
Time = Annotated[Var, Input(Phrase("Time in work"), "t", "100", TIME, positive=True)]
