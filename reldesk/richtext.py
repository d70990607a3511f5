"""Subscripts inside ordinary strings, marked by two private characters."""

SUBSCRIPT_START, SUBSCRIPT_END = "\ue000", "\ue001"


def subscript(text: str) -> str:
    return f"{SUBSCRIPT_START}{plain(text)}{SUBSCRIPT_END}" if text else ""


def plain(text: str) -> str:
    """The text for places that cannot set subscripts."""
    return text.replace(SUBSCRIPT_START, "[").replace(SUBSCRIPT_END, "]")


def printable(text: str) -> str:
    """Plain text without the control characters that a terminal would obey, or that XML forbids."""
    return "".join(character if character.isprintable() else " " for character in plain(text))
