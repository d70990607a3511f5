"""How one field of a record is shown and read."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from reldesk.i18n import tr
from reldesk.model.fields import FIELDS, LARGEST
from reldesk.model.texts import field_text, field_value, figure, whole_number


class Entry(NamedTuple):
    name: str
    title: str
    read: Callable[[str], Any] = str.strip
    """Raises ``ValueError`` whose argument is the message."""
    write: Callable[[Any], str] = partial(field_text, "")
    choices: Mapping[Any, str] | None = None
    hint: str = ""


def field_entry(name: str) -> Entry:
    field = FIELDS[name]
    return Entry(name, field.full_title, partial(field_value, name), partial(field_text, name), hint=str(field.hint))


def figure_entry(
    name: str,
    title: str,
    most: float = LARGEST,
    *,
    positive: bool = False,
    optional: bool = False,
    signed: bool = False,
) -> Entry:
    return Entry(
        name, title, lambda text: None if optional and not text.strip() else figure(text, most, positive, signed=signed)
    )


def count_entry(name: str, title: str, most: float = LARGEST) -> Entry:
    return Entry(name, title, partial(whole_number, most=most))


def _labels(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, re.split(";" if ";" in text else ",", text))))


def labels_entry(name: str, title: str) -> Entry:
    return Entry(name, title, _labels, "; ".join)


def flag_entry(name: str, title: str) -> Entry:
    return Entry(name, title, choices={False: tr("no"), True: tr("yes")})
