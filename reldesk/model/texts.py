"""The values of fields as the user reads and types them."""

import re
from typing import Any

from msgspec.structs import astuple

from reldesk.i18n import Phrase, number, parsed_number, tr
from reldesk.model.fields import FIELDS, LARGEST
from reldesk.model.problems import refusal
from reldesk.model.project import Element, HealthPart, Planned, SuddenDamage, Switching
from reldesk.model.validation import range_error
from reldesk.model.values import Value

_YES = ("1", "yes", "true", "да", "истина", "+", "x", "✓")
_NO = ("0", "no", "false", "нет", "ложь", "-", "—")
_CLOSE = ("close", "включить", "вкл")
_OPEN = ("open", "отключить", "откл")
_UNSET = Element("", "line", ())
_PAIRS = ("planned", "health_parts", "damage_by_duration")
"""The fields that hold pairs of figures."""


def pairs_text(pairs: tuple[Value, ...] | None) -> str:
    """Such as “0.75 × 28; 0.166 × 280”."""
    entries = [" × ".join(map(_figure_text, astuple(pair))) for pair in pairs or ()]
    return "; ".join(entries)


def _figure_text(value: float) -> str:
    return number(value, 8, ascii_only=True)


def switching_text(switching: Switching) -> str:
    """Such as “close QS1, QO; open QS2”."""
    orders = []
    if switching.close:
        orders.append(tr("close {ids}", ids=", ".join(switching.close)))
    if switching.open:
        orders.append(tr("open {ids}", ids=", ".join(switching.open)))
    return "; ".join(orders)


def _switching(text: str) -> Switching | None:
    """Reads what ``switching_text`` writes, in either language."""
    closed: list[str] = []
    opened: list[str] = []
    for order in filter(str.strip, text.split(";")):
        verb, _, listed = order.strip().partition(" ")
        verb = verb.lower().rstrip(".:")
        labels = [label.strip() for label in listed.split(",") if label.strip()]
        if labels and verb in _CLOSE:
            closed += labels
        elif labels and verb in _OPEN:
            opened += labels
        else:
            raise ValueError(Phrase("must list the switches like this: close QS1, QO; open QS2"))
    return Switching(tuple(closed), tuple(opened)) if closed or opened else None


def field_text(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, Switching):
        return switching_text(value)
    if name in _PAIRS:
        return pairs_text(value)
    if isinstance(value, tuple):
        return "/".join(map(number, value))
    return _figure_text(value)


def figure(text: str, most: float = LARGEST, positive: bool = False, *, signed: bool = False) -> float:
    """A number in range, or ``ValueError`` whose argument is the message."""
    value = parsed_number(text)
    if message := range_error(abs(value) if signed else value, most, positive):
        raise ValueError(message)
    return value


def whole_number(text: str, most: float = LARGEST) -> int:
    if (value := figure(text, most)) != int(value):
        raise ValueError(Phrase("must be a whole number"))
    return int(value)


def _pairs(name: str, text: str) -> tuple[Value, ...]:
    pairs = [re.split("[×xхX*]", entry) for entry in text.split(";") if entry.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError(Phrase("must be pairs of figures, such as 0.75 × 28; 0.166 × 280"))
    return tuple(_pair(name, first, second) for first, second in pairs)


def _pair(name: str, first: str, second: str) -> Value:
    if name == "health_parts":
        return HealthPart(weight=figure(first, positive=True), index=figure(second, most=1, positive=True))
    if name == "planned":
        return Planned(rate=figure(first), duration_h=figure(second, positive=True))
    return SuddenDamage(duration_h=figure(first), per_mw=figure(second))


def field_value(name: str, text: str) -> Any:
    """An empty text clears the field. A wrong one raises ``ValueError`` whose argument is the message."""
    field = FIELDS[name]
    text = text.strip()
    if not text:
        return getattr(_UNSET, name)
    if field.type is str:
        return text
    if field.type is Switching:
        return _switching(text)
    if field.type is bool:
        if text.lower() not in _YES + _NO:
            raise ValueError(Phrase("must be “yes” or “no”"))
        return text.lower() in _YES
    if name in _PAIRS:
        return _pairs(name, text)
    if field.type is tuple:
        return tuple(figure(part, positive=True) for part in text.split("/"))
    if field.type is int:
        return whole_number(text, field.most)
    return figure(text, field.most, field.positive)


def element_value(owner: str | None, name: str, text: str) -> Any:
    try:
        return field_value(name, text)
    except ValueError as error:
        raise refusal("value", error.args[0], owner, name) from error


def figure_list(text: str) -> tuple[float, ...]:
    """Positive figures with semicolons or slashes between."""
    return tuple(figure(part, positive=True) for part in re.split("[;/]", text.strip().rstrip(";")))
