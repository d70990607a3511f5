"""What a calculator asks for, and how it is read from text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated

from reldesk.formulas import Operand, Var
from reldesk.i18n import Phrase, current_language
from reldesk.model.fields import LARGEST
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.texts import figure, whole_number

HOURS, YEARS, KM, PERCENT = Phrase("h"), Phrase("yr"), Phrase("km"), "%"
PER_YEAR, PER_KM, HOURS_A_YEAR = Phrase("1/yr"), Phrase("1/(km·yr)"), Phrase("h/yr")
TIME, PER_TIME = "time", "1/time"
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
    title: Phrase
    symbol: Phrase | str
    example: str
    """What the form starts with."""
    unit: Phrase | str = ""
    most: float = LARGEST
    positive: bool = False
    whole: bool = False
    many: bool = False
    choices: Mapping[str, Phrase] | None = None
    default: str | None = None
    """None if it has to be given."""

    def unit_in(self, time_unit: str) -> object:
        return UNITS.get(time_unit, {}).get(str(self.unit), self.unit)

    def optional(self, default: str | None = None) -> "Input":
        return replace(self, default=self.example if default is None else default)

    def _one(self, text: str) -> float:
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
            return self._one(text)
        parts = [part for part in re.split("[;/\n\t]", text) if part.strip()]
        is_doubtful = len(parts) == 1 and "," in text and current_language() == "en"
        if is_doubtful or len(parts) > _MOST_ITEMS or not (parts or self.default is not None):
            raise ValueError(Phrase("must be up to {most} figures with “;” or “/” between", most=_MOST_ITEMS))
        return tuple(map(self._one, parts))

    def argument(self, value: Given, time_unit: str) -> Var | list[Var] | str:
        unit, joint = self.unit_in(time_unit), "" if "_" in str(self.symbol) else "_"
        if isinstance(value, tuple):
            return [named(f"{self.symbol}{joint}{place}", one, unit) for place, one in enumerate(value, 1)]
        return value if isinstance(value, str) else named(self.symbol, value, unit)


def chance(title: Phrase, symbol: Phrase | str, example: str) -> Input:
    return Input(title, symbol, example, most=1)


def count(title: Phrase, symbol: Phrase | str, example: str, most: float = LARGEST, least: int = 0) -> Input:
    return Input(title, symbol, example, most=most, positive=least > 0, whole=True)


def choice(title: Phrase, choices: Mapping[str, Phrase]) -> Input:
    return Input(title, "", next(iter(choices)), choices=choices)


Unit = Annotated[str, choice(Phrase("Unit of time"), {"h": Phrase("hour"), "yr": Phrase("year")}).optional()]
Rate = Annotated[Var, Input(Phrase("Hazard rate"), "λ", "0.001", PER_TIME, positive=True)]
Time = Annotated[Var, Input(Phrase("Time in work"), "t", "100", TIME, positive=True)]
