"""Frequencies, durations and causes of interruptions as an engineer would say them."""

from typing import TYPE_CHECKING

from reldesk.i18n import Phrase, grouped, number, tr, tr_count
from reldesk.model.labels import natural_key

if TYPE_CHECKING:
    from reldesk.methods.logic.causes import LeadingCause

_DIGITS = 2
_MOST_YEARS = 1e6
_MOST_NAMED = 4
_SIXTY = 60

_FAILURES = {
    "source": Phrase("a failure of source"),
    "bus": Phrase("a failure of busbar"),
    "line": Phrase("a failure of line"),
    "transformer": Phrase("a failure of transformer"),
    "breaker": Phrase("a failure of breaker"),
    "disconnector": Phrase("a failure of disconnector"),
    "sectionalizer": Phrase("a failure of sectionalizer"),
    "short_circuiter": Phrase("a failure of short-circuiter"),
    "fuse": Phrase("a failure of fuse"),
    "reactor": Phrase("a failure of reactor"),
}
_CIRCUMSTANCES = {
    "R": Phrase("during an emergency repair of other equipment"),
    "P": Phrase("during a planned repair of other equipment"),
    "Q": Phrase("with a protective device failing to trip"),
    "A": Phrase("with the automatic transfer failing"),
}


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _printed(value: float) -> str:
    return grouped(number(_rounded(value), _DIGITS))


def how_often(frequency: float) -> str:
    """Such as "once in 12 years" or "2.5 times a year". The frequency must not be nil."""
    if frequency * _MOST_YEARS < 1:
        return tr("less than once in a million years")
    times = _rounded(frequency)
    years = _rounded(1 / frequency)
    if 1 in (times, years):
        return tr("once a year")

    # In Russian a fraction has one form of the noun, and a whole number one of three.
    if times > 1 and times.is_integer():
        return tr_count("{count} time a year", "{count} times a year", int(times), count=_printed(times))
    if times > 1:
        return tr("{fraction} times a year", fraction=_printed(times))
    if years.is_integer():
        return tr_count("once in {count} year", "once in {count} years", int(years), count=_printed(years))
    return tr("once in {fraction} years", fraction=_printed(years))


def how_long(hours: float) -> str:
    minutes = hours * _SIXTY
    seconds = minutes * _SIXTY
    if _rounded(seconds) < _SIXTY:
        text = tr("{value} s", value=_printed(seconds))
    elif _rounded(minutes) < _SIXTY:
        text = tr("{value} min", value=_printed(minutes))
    else:
        text = tr("{value} h", value=_printed(hours))
    return text.replace(" ", "\u00a0")


def in_percent(share: float) -> str:
    """In whole percent, but a part is never rounded to the whole, nor to nothing."""
    percent = 100 * share
    if 99.5 <= percent < 100 - 1e-6:
        return ">\u00a099\u00a0%"
    if percent < 0.5:
        return "<\u00a01\u00a0%"
    return f"{percent:.0f}\u00a0%"


def _named(labels: tuple[str, ...], *, as_alternatives: bool) -> str:
    """Of many, only the first few."""
    if len(labels) > _MOST_NAMED:
        return tr("{ids} and others", ids=", ".join(labels[: _MOST_NAMED - 1]))
    *others, last = sorted(labels, key=natural_key)
    if not others:
        return last
    if as_alternatives:
        return tr("{ids} or {last}", ids=", ".join(others), last=last)
    return tr("{ids} and {last}", ids=", ".join(others), last=last)


def _failure_in_words(cause: "LeadingCause") -> str:
    from reldesk.methods.logic.causes import COMMON, SEVERAL, failure_count

    if not cause.elements:
        return tr("an overlap of several failures")

    # A list of all who take part must not read as if they all failed at once.
    if cause.kind == SEVERAL and len(cause.elements) > failure_count(cause.code):
        return tr("an overlap of failures among {ids}", ids=_named(cause.elements, as_alternatives=False))
    if cause.kind == COMMON and cause.elements != cause.foremost:
        return tr("a common-cause failure, such as of {ids}", ids=_named(cause.foremost, as_alternatives=False))

    if cause.kind == SEVERAL:
        return tr("an overlap of failures of {ids}", ids=_named(cause.elements, as_alternatives=False))
    if cause.kind == COMMON:
        return tr("a common-cause failure of {ids}", ids=_named(cause.elements, as_alternatives=False))
    failure = _FAILURES.get(cause.kind, tr("a failure of element"))
    return f"{failure} {_named(cause.elements, as_alternatives=True)}"


def cause_in_words(cause: "LeadingCause") -> str:
    """Such as "a failure of line W1 or W2 during a planned repair of other equipment"."""
    letters = dict.fromkeys(cause.code.lstrip(cause.code[0]))
    circumstances = ", ".join(str(_CIRCUMSTANCES[letter]) for letter in letters)
    return f"{_failure_in_words(cause)} {circumstances}".strip()
