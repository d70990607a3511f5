"""Remembers how the user had a load table read, for the next file with the same headings."""

from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

import msgspec

from reldesk.exchange.loads.reading import Choices, LoadReading
from reldesk.gui.files.preferences import preferences


class Remembered(NamedTuple):
    """The choices, and the headings of the table that they led to, which may be on another sheet."""

    choices: Choices
    layout: str


def layout_key(use: str, unaided: LoadReading) -> str | None:
    """From the table as it is read with no choices. One with no headings cannot be told from any other."""
    if any(column.heading for column in unaided.columns):
        layout = unaided.layout
    elif len(unaided.sheets) > 1:
        layout = "|".join(unaided.sheets)
    else:
        return None
    # One file may hold both seasons, so the choice for the winter is not that for the summer.
    return f"load-tables/{use}-{sha256(layout.encode(errors='replace')).hexdigest()[:20]}"


def recalled(key: str) -> Remembered | None:
    try:
        return msgspec.json.decode(str(preferences().value(key, "")), type=Remembered)
    except msgspec.DecodeError:
        return None


def remember(key: str, choices: Choices, layout: str) -> None:
    # Gaps are a fault of one file, and the rating belongs to one transformer.
    lasting = replace(choices, gaps=None, rated_mva=None)
    if lasting == Choices():
        preferences().remove(key)
    else:
        preferences().setValue(key, msgspec.json.encode(Remembered(lasting, layout)).decode())
