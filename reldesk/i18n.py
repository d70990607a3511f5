"""Russian and English: messages, and numbers with each language's decimal mark.

The English text is the key into the gettext catalogue ``resources/translations/ru.po``. A message is translated at once
(``tr``, ``tr_count``, ``tr_context``) or when it is shown (``Phrase``, ``CountPhrase``, ``ContextPhrase``).
"""

import locale
import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from reldesk.resources import RESOURCES

if TYPE_CHECKING:
    from gettext import GNUTranslations

LANGUAGES = ("ru", "en")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISE = str.maketrans("0123456789-", SUPERSCRIPTS)
_LOWER = str.maketrans(SUPERSCRIPTS, "0123456789-")
_WINDOWS_RUSSIAN = 0x19
THOUSANDS_SPACE = "\N{NO-BREAK SPACE}"
_MOST_MONEY = 1e15
"""A larger sum gets a power of ten."""


def system_language() -> str:
    """Russian where the system asks for it, otherwise English."""
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return "ru" if value.lower().startswith("ru") else "en"
    if sys.platform == "win32":
        import ctypes

        return "ru" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0xFF == _WINDOWS_RUSSIAN else "en"
    return "ru" if (locale.getlocale()[0] or "").lower().startswith("ru") else "en"


_default = system_language()
_override: ContextVar[str | None] = ContextVar("language", default=None)


def current_language() -> str:
    return _override.get() or _default


def set_language(code: str) -> None:
    """Sets the language of every thread."""
    global _default
    _default = code


@contextmanager
def language(code: str) -> Iterator[None]:
    """Uses another language on this thread for a while."""
    if code not in LANGUAGES:
        raise ValueError(f"language must be one of {LANGUAGES}, not {code!r}")
    token = _override.set(code)
    try:
        yield
    finally:
        _override.reset(token)


@cache
def _russian() -> "GNUTranslations":
    """The compiled catalogue, read when the first Russian message is needed."""
    from gettext import GNUTranslations

    with (RESOURCES / "translations" / "ru.mo").open("rb") as stream:
        return GNUTranslations(stream)


def _filled(template: str, values: dict[str, object]) -> str:
    if not values:
        return template
    printed = {name: number(value, 6) if isinstance(value, float) else value for name, value in values.items()}
    return template.format_map(printed)


def tr(template: str, /, **values: object) -> str:
    """The message in the current language. Values are never read as a template."""
    if current_language() == "ru":
        template = _russian().gettext(template)
    return _filled(template, values)


def tr_count(singular: str, plural: str, count: int, /, **values: object) -> str:
    """A message whose words agree with ``{count}``: 1 отказ, 2 отказа, 5 отказов."""
    if current_language() == "ru":
        template = _russian().ngettext(singular, plural, count)
    else:
        template = singular if count == 1 else plural
    return _filled(template, {"count": count} | values)


def tr_context(context: str, template: str, /, **values: object) -> str:
    """A message too short to have only one translation. The context says what is meant, and is not shown."""
    if current_language() == "ru":
        template = _russian().pgettext(context, template)
    return _filled(template, values)


class Phrase:
    """A message that is translated when it is shown, not when it is made."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return tr(self.template, **self.values)

    def __repr__(self) -> str:
        return f"Phrase({str(self)!r})"


class CountPhrase(Phrase):
    """A phrase whose words agree with ``{count}``, as in ``tr_count``."""

    __slots__ = ("count", "plural")

    def __init__(self, singular: str, plural: str, count: int, /, **values: object) -> None:
        super().__init__(singular, **values)
        self.plural = plural
        self.count = count

    def __str__(self) -> str:
        return tr_count(self.template, self.plural, self.count, **self.values)


class ContextPhrase(Phrase):
    """A phrase with a context, as in ``tr_context``."""

    __slots__ = ("context",)

    def __init__(self, context: str, template: str, /, **values: object) -> None:
        super().__init__(template, **values)
        self.context = context

    def __str__(self) -> str:
        return tr_context(self.context, self.template, **self.values)


def with_decimal_mark(text: str) -> str:
    return text.replace(".", ",") if current_language() == "ru" else text


def number(value: float | None, digits: int = 4, *, ascii_only: bool = False) -> str:
    """Rounds to significant digits, but never a whole part; small values get a power of ten. Unknown is a dash."""
    if value is None or math.isnan(value):
        return "?" if ascii_only else "—"
    if math.isinf(value):
        sign = "-" if value < 0 else ""
        return sign + ("inf" if ascii_only else "∞")
    if value == 0:
        return "0"
    return with_decimal_mark(_rounded(value, digits, ascii_only))


def significant(value: float, digits: int) -> float:
    """Rounded to significant digits, the whole part too: 10 908 is 10 900 in three."""
    return float(f"{value:.{digits}g}")


def grouped(figure: str) -> str:
    """A printed number with no-break spaces between the thousands of its whole part."""
    whole = re.match(r"-?[0-9]*", figure)
    assert whole
    return re.sub(r"(?<=[0-9])(?=(?:[0-9]{3})+$)", THOUSANDS_SPACE, whole[0]) + figure[whole.end() :]


def ungrouped(text: str) -> str:
    return re.sub(f"(?<=[0-9]){THOUSANDS_SPACE}(?=[0-9]{{3}})", "", text)


def money(value: float | None, digits: int = 4, *, ascii_only: bool = False) -> str:
    """Such as 1 234 568 or 12.35: whole units from a thousand up, unless more digits are asked for."""
    if value is None or not 1 <= abs(value) < _MOST_MONEY:
        return number(value, digits, ascii_only=ascii_only)
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    text = grouped(with_decimal_mark(_trimmed(f"{value:.{max(0, digits - 1 - exponent)}f}")))
    return text.replace(THOUSANDS_SPACE, " ") if ascii_only else text


@lru_cache(maxsize=4096)
def _rounded(value: float, digits: int, ascii_only: bool) -> str:
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    exponent = int(power)
    if -3 <= exponent < 9:
        return _trimmed(f"{value:.{max(0, digits - 1 - exponent)}f}")
    if ascii_only:
        return f"{_trimmed(mantissa)}e{exponent}"
    return f"{_trimmed(mantissa)}·10{str(exponent).translate(_RAISE)}"


def _trimmed(decimal: str) -> str:
    return decimal.rstrip("0").rstrip(".") if "." in decimal else decimal


def parsed_number(text: str) -> float:
    """Takes either decimal mark, spaces between thousands, and 10⁻⁴. ``ValueError`` has the message as its argument."""
    plain = re.sub(r"(?<=\d)\s(?=\d{3}(?!\d))", "", text.strip()).replace("−", "-").replace(",", ".")
    plain = re.sub(f"\\s*[·×*]\\s*10(?:\\^|(?=[{SUPERSCRIPTS}]))", "e", plain).translate(_LOWER)
    if not re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", plain):
        raise ValueError(Phrase("“{text}” is not a number", text=text.strip()[:40]))
    return float(plain)
