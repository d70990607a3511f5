"""References inside the note's text. They are written by key, and get their numbers when the note is put together.

A paragraph, a table's cell or a table's note may hold them. Each is a few private characters round its key.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

_START = "\ue010"
_END = "\ue011"
_MENTION = re.compile(f"{_START}([WX])([^{_END}]*){_END}")


class Mention(NamedTuple):
    """Of a work in the list of references, or else of a figure, table, formula, section or appendix."""

    is_work: bool
    key: str


def cite(work: str) -> str:
    """Becomes the work's bare number, so that the sentence sets its own brackets: [1], or [1, formula (5.43)]."""
    return f"{_START}W{work}{_END}"


def number_of(key: str) -> str:
    """Becomes the bare number of the item that has this key, such as 3.2."""
    return f"{_START}X{key}{_END}"


def pieces(text: str) -> Iterator[str | Mention]:
    """The text and its mentions, in order."""
    position = 0
    for found in _MENTION.finditer(text):
        yield text[position : found.start()]
        yield Mention(found[1] == "W", found[2])
        position = found.end()
    yield text[position:]


def resolved(text: str, number: Callable[[Mention], str]) -> str:
    return "".join(piece if isinstance(piece, str) else number(piece) for piece in pieces(text))
