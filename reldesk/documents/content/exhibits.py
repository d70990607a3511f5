"""Figures and tables that a sheet asks for by key, and that have the same number there as in the note (Guide 5.3).

A section of the note yields ``Keyed(key, item)`` in place of the bare item, and names the key's kind in its
``Section.kinds``. A sheet calls ``catalogue.Catalogue.find(key)``, and gets the ``Exhibit`` with its number.
"""

from typing import NamedTuple

from reldesk.documents.content.report import Drawing, Heading
from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure


def key_of(kind: str, subject: str = "") -> str:
    """Such as ``long-tree:PS1``. Projects save keys, so a key depends on neither language nor numbering."""
    return f"{kind}:{subject}" if subject else kind


def kind_of(key: str) -> str:
    return key.partition(":")[0]


class Keyed(NamedTuple):
    """A figure or table as its section gives it; or a subsection's heading that the text refers to."""

    key: str
    item: Figure | Drawing | Table | Heading


class Exhibit(NamedTuple):
    """A figure or table with its number in the note."""

    key: str
    number: str
    item: Figure | Drawing | Table
