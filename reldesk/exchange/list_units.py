"""The units in which a list may give its figures, however they are spelt."""

import re
from functools import cache
from typing import NamedTuple

from reldesk.i18n import ContextPhrase, Phrase

_HOURS_A_YEAR = 8760
_POWER_OF_TEN = re.compile(r"[·×*xх∙⋅]?\s*10\s*(?:\^\s*(-?\d)|(-\d))(?!\d)")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−–", "-0123456789--")


class Unit(NamedTuple):
    """A unit of a column, or of one cell."""

    title: Phrase
    quantity: str
    factor: float
    """A figure is multiplied by it to come to the unit that a project keeps."""
    pattern: str
    """Its spellings, as ``_squeezed`` leaves them."""


_YEAR = "(?:года?|г|лет|yr|years?|y|a)"
_HOUR = "(?:ч|час|часа|часов|часы|часах|h|hrs?|hours?)"
_KM = "(?:км|km)"
_EVENTS = "(?:1|отк|откл|отказов|отказ|раз|шт|failures|f|occ)?"
_PER = "(?:/|в|на|per)"
_EACH = "(?:/отказ|/откл|/отк|/ремонт)?"


def _per_length(length: str) -> str:
    return (
        f"{_EVENTS}{_PER}{_YEAR}(?:{_PER}?){length}|{_EVENTS}{_PER}{length}{_PER}?{_YEAR}|{_EVENTS}{_PER}{length}"
        f"|{_YEAR}-1{_PER}{length}|{_PER}{length}(?:1/{_YEAR}|{_YEAR}-1)"
    )


UNITS = {
    "1/yr": Unit(Phrase("1/yr"), "rate", 1, f"{_EVENTS}{_PER}{_YEAR}|{_YEAR}-1"),
    "1/h": Unit(Phrase("1/h"), "rate", _HOURS_A_YEAR, f"{_EVENTS}{_PER}{_HOUR}|{_HOUR}-1"),
    "1/km": Unit(
        Phrase("1/(km·yr)"), "rate per km", 1, _per_length(f"1?{_KM}") + f"|{_KM}-1{_YEAR}-1|{_YEAR}-1{_KM}-1"
    ),
    "1/100km": Unit(Phrase("1/(100 km·yr)"), "rate per km", 0.01, _per_length(f"100{_KM}")),
    "h": Unit(Phrase("h"), "time", 1, _HOUR + _EACH),
    "min": Unit(Phrase("min"), "time", 1 / 60, "мин|минут[ыа]?|min|minutes"),
    "days": Unit(Phrase("days"), "time", 24, "сут|сутки|суток|дн|дни|дней|d|days?"),
    "years": Unit(Phrase("years"), "time", _HOURS_A_YEAR, f"(?:года?|лет|yr|years?){_EACH}"),
    "km": Unit(Phrase("km"), "length", 1, _KM),
    "m": Unit(ContextPhrase("unit of length", "m"), "length", 0.001, "м|m"),
    "MW": Unit(Phrase("MW"), "power", 1, "[мm][вb][тt]|mw|тысквт"),
    "kW": Unit(Phrase("kW"), "power", 0.001, "[кk][вb][тt]|kw"),
    "MVA": Unit(Phrase("MVA"), "apparent power", 1, "[мm][вbv][аa]|тысква"),
    "kVA": Unit(Phrase("kVA"), "apparent power", 0.001, "[кk][вbv][аa]"),
    "kV": Unit(Phrase("kV"), "voltage", 1, "[кk][вbv]"),
    "V": Unit(Phrase("V"), "voltage", 0.001, "в|v"),
    "pu": Unit(Phrase("p.u."), "share", 1, "ое|отнед|pu"),
    "%": Unit(Phrase("%"), "share", 0.01, "%"),
    "ohm": Unit(Phrase("Ω"), "reactance", 1, "ом|ohms?|ω"),
}
"""The first unit of each quantity is the one that a project keeps."""


def with_plain_powers(text: str) -> str:
    """“год^-1” for “год⁻¹”."""
    return re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_SUPERSCRIPTS)


def _squeezed(text: str) -> str:
    return re.sub(r"[\s.,()\[\]·∙⋅*×^]|(?<=[^\W\d])-(?=[^\W\d])", "", with_plain_powers(text).casefold())


@cache
def unit_named(text: str) -> str | None:
    """Its key in ``UNITS``."""
    squeezed = _squeezed(text)
    return next((name for name, unit in UNITS.items() if re.fullmatch(unit.pattern, squeezed)), None)


def unit_splits(heading: str) -> list[tuple[str, str | None]]:
    """Each way to read the heading as a name and a unit, the longest unit first; or else the heading and None."""
    splits: list[tuple[str, str | None]] = []
    for gap in re.finditer(r"[\s,(\[/]+", heading):
        name = heading[: gap.start()]
        if name and (unit := unit_named(heading[gap.end() :])):
            splits.append((re.sub(r"\s(?:в|in)$", "", name), unit))
    return splits or [(heading, None)]


def split_power_of_ten(heading: str) -> tuple[str, int]:
    """The heading without a multiplier such as “·10⁻³”, and its exponent, or 0."""
    heading = with_plain_powers(heading)
    if found := _POWER_OF_TEN.search(heading):
        return f"{heading[: found.start()]} {heading[found.end() :]}".strip(" ,"), int(found[1] or found[2])
    return heading, 0
