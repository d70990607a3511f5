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

_YES, _NO = ("1", "yes", "true", "да", "истина", "+", "x", "✓"), ("0", "no", "false", "нет", "ложь", "-", "—")
_CLOSE = ("close", "включить", "вкл")
_OPEN = ("open", "отключить", "откл")
_UNSET = Element("", "line", ())


_PAIRS: dict[str, Any] = {"planned": Planned, "health_parts": HealthPart, "damage_by_duration": SuddenDamage}


def pairs_text(pairs: tuple[Value, ...] | None) -> str:
    return "; ".join(" × ".join(number(one, 8, ascii_only=True) for one in astuple(pair)) for pair in pairs or ())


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
    return "/".join(map(number, value)) if isinstance(value, tuple) else number(value, 8, ascii_only=True)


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
    most = 1 if name == "health_parts" else LARGEST
    return tuple(
        _PAIRS[name](figure(a, positive=most == 1), figure(b, most, name != "damage_by_duration")) for a, b in pairs
    )


def field_value(name: str, text: str) -> Any:
    """An empty text clears the field. A wrong one raises ``ValueError`` whose argument is the message."""
    field, text = FIELDS[name], text.strip()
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
    if field.type is tuple:
        return _pairs(name, text) if name in _PAIRS else tuple(figure(part, positive=True) for part in text.split("/"))
    return whole_number(text, field.most) if field.type is int else figure(text, field.most, field.positive)


def element_value(owner: str | None, name: str, text: str) -> Any:
    try:
        return field_value(name, text)
    except ValueError as error:
        raise refusal("value", error.args[0], owner, name) from error


def figure_list(text: str) -> tuple[float, ...]:
    """Positive figures with semicolons or slashes between."""
    return tuple(figure(part, positive=True) for part in re.split("[;/]", text.strip().rstrip(";")))
