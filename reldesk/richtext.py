"""Subscripts inside ordinary strings, marked by two private characters, and italic Latin symbols."""

import re
from string import ascii_lowercase, ascii_uppercase

SUBSCRIPT_START = "\ue000"
SUBSCRIPT_END = "\ue001"

_LATIN = ascii_uppercase + ascii_lowercase
ITALICS = "".join(chr(ord("\N{MATHEMATICAL ITALIC CAPITAL A}") + place) for place in range(len(_LATIN)))
"""They stand for the Latin letters, which are then taken from the italic face."""
TO_LATIN = str.maketrans(ITALICS, _LATIN)
_TO_ITALICS = str.maketrans(_LATIN, ITALICS)
_UPRIGHT_NAMES = frozenset(("exp", "ln", "lg", "log", "min", "max", "sin", "cos", "tg", "det"))
_SYMBOL = re.compile(
    f"{SUBSCRIPT_START}[^{SUBSCRIPT_END}]*{SUBSCRIPT_END}"  # a whole subscript
    r"|(?<![^\W\dΑ-ω])(?<![°'’./-])(?:"  # or a letter that is no part of a word or a unit:
    f"[A-Za-z](?=′?[{SUBSCRIPT_START}(₀-₉]| = )"  # with an index, an argument or a value
    r"|(?<!\d)[b-gi-z](?![\w-]|\.\w)"  # alone, but for the English article and the hour
    r"|(?<!\d)T(?![\w-]|\.\w)"  # a time
    r"|^[A-Z](?=, [^A-Z])"  # a column's heading, before its unit
    ")"
)


def italic(symbol: str) -> str:
    """All its Latin letters are italic, apart from names such as max (Guide 5.2)."""
    return re.sub(
        "[A-Za-z]+", lambda word: word[0] if word[0] in _UPRIGHT_NAMES else word[0].translate(_TO_ITALICS), symbol
    )


def with_italic_symbols(text: str) -> str:
    """A sentence or a heading whose Latin symbols and subscripts are italic. Words and labels stay upright."""
    return _SYMBOL.sub(lambda symbol: italic(symbol[0]), text)


def subscript(text: str) -> str:
    return f"{SUBSCRIPT_START}{plain(text)}{SUBSCRIPT_END}" if text else ""


def plain(text: str) -> str:
    """The text for places that cannot set subscripts."""
    return text.replace(SUBSCRIPT_START, "[").replace(SUBSCRIPT_END, "]")


def printable(text: str) -> str:
    """Plain text without the control characters that a terminal would obey, or that XML forbids."""
    if text.isprintable():
        return text
    text = plain(text)
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else " " for character in text)
