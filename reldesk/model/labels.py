"""The labels of elements."""

import re

_NUMBERS = re.compile(r"([0-9]{1,18})")


def natural_key(label: str) -> tuple[str | int, ...]:
    """Sorts Q2 before Q10."""
    return tuple(int(part) if place % 2 else part for place, part in enumerate(_NUMBERS.split(label)))
