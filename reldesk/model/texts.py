"""The values of fields as the user reads and types them."""

import re
from typing import Any

from reldesk.i18n import Phrase, number, parsed_number, tr
from reldesk.model.fields import FIELDS, LARGEST
from reldesk.model.problems import refusal
from reldesk.model.project import Element, Planned
from reldesk.model.validation import range_error

_YES, _NO = ("1", "yes", "true", "да", "истина", "+", "x", "✓"), ("0", "no", "false", "нет", "ложь", "-", "—")
_UNSET = Element("", "line", ())


def planned_text(planned: tuple[Planned, ...] | None) -> str:
    return "; ".join(f"{number(entry.rate, 12)} × {number(entry.duration_h, 12)}" for entry in planned or ())


def field_text(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if name == "planned":
        return planned_text(value)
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


def _planned(text: str) -> tuple[Planned, ...]:
    pairs = [re.split("[×xхX*]", entry) for entry in text.split(";") if entry.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError(Phrase("must be outages a year × hours, such as 0.75 × 28; 0.166 × 280"))
    return tuple(Planned(figure(rate), figure(hours, positive=True)) for rate, hours in pairs)


def field_value(name: str, text: str) -> Any:
    """An empty text clears the field. A wrong one raises ``ValueError`` whose argument is the message."""
    field, text = FIELDS[name], text.strip()
    if not text:
        return getattr(_UNSET, name)
    if field.type is str:
        return text
    if field.type is bool:
        if text.lower() not in _YES + _NO:
            raise ValueError(Phrase("must be “yes” or “no”"))
        return text.lower() in _YES
    if field.type is tuple:
        return _planned(text) if name == "planned" else tuple(figure(part, positive=True) for part in text.split("/"))
    return whole_number(text, field.most) if field.type is int else figure(text, field.most, field.positive)


def element_value(owner: str | None, name: str, text: str) -> Any:
    try:
        return field_value(name, text)
    except ValueError as error:
        raise refusal("value", error.args[0], owner, name) from error
