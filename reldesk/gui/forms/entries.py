"""How one field of a record is shown and read."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from reldesk.i18n import tr
from reldesk.model.fields import FIELDS, LARGEST
from reldesk.model.kinds import KINDS
from reldesk.model.texts import field_text, field_value, figure, whole_number


class Entry(NamedTuple):
    """One field of a form: its name in the record, its title, and its text or its list of choices."""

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
    def read(text: str) -> float | None:
        if optional and not text.strip():
            return None
        return figure(text, most, positive, signed=signed)

    return Entry(name, title, read)


def count_entry(name: str, title: str, most: float = LARGEST) -> Entry:
    return Entry(name, title, partial(whole_number, most=most))


def _labels(text: str) -> tuple[str, ...]:
    """Commas part the labels only if there is no semicolon, as a label may hold a comma."""
    separator = ";" if ";" in text else ","
    labels = [label.strip() for label in text.split(separator)]
    return tuple(label for label in labels if label)


def labels_entry(name: str, title: str) -> Entry:
    return Entry(name, title, _labels, "; ".join)


def kind_entry() -> Entry:
    """The choice of a kind of equipment."""
    kinds = {name: str(kind.title) for name, kind in KINDS.items() if kind.equipment}
    return Entry("kind", tr("Kind"), choices=kinds)


def flag_entry(name: str, title: str) -> Entry:
    return Entry(name, title, choices={False: tr("no"), True: tr("yes")})
