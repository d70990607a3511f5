"""What only the explanatory note is made of, beside the items of any report (Guide 5.1, 5.2)."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from reldesk.documents.content.report import Item
from reldesk.formulas import Var


class PartKind(StrEnum):
    """How a part's heading is set, and how its figures, tables and formulas are numbered."""

    ASSIGNMENT = "assignment"
    """Before the contents, and not listed in them."""
    ABSTRACT = "abstract"
    """The same; its page has the title block of form 2, and the contents follow it."""
    PLAIN = "plain"
    """With no number: the introduction, the conclusion, the references."""
    SECTION = "section"
    APPENDIX = "appendix"
    """Lettered. Its formulas are numbered apart, as (А.1)."""


class Brief(NamedTuple):
    """What the author is to write here. The PDF may leave so many pages free for it."""

    text: str
    pages: int


class Symbol(NamedTuple):
    """One line after «где»."""

    symbol: Var
    meaning: str
    """Its unit is the variable's."""


class Formula(NamedTuple):
    """A formula in letters alone, with its number and the meanings of the symbols that are new.

    A bare ``Var`` in the note is a substitution: the formula again, its numbers and its result. It has no number.
    """

    key: str
    quantity: Var
    where: Sequence[Symbol] = ()


class Listing(NamedTuple):
    """A list of sentences, with numbers or with dashes."""

    entries: Sequence[str]
    is_numbered: bool = False


NoteItem = Item | Brief | Formula | Listing


class Entry(NamedTuple):
    """An item in its place. The number and the key are empty for what has none."""

    number: str
    item: NoteItem
    key: str = ""


class Part(NamedTuple):
    """All under one first-level heading."""

    kind: PartKind
    number: str
    """A section's number or an appendix's letter."""
    title: str
    key: str
    entries: Sequence[Entry]


class Note(NamedTuple):
    """The note as the PDF and the DOCX get it. Its texts still hold their mentions."""

    parts: Sequence[Part]
    numbers: Mapping[str, str]
    """Of the parts and entries, by key."""
    works: Mapping[str, str]
    """The number of each cited work, by its key."""
