"""The labels of elements."""

import re
from collections.abc import Container, Iterator
from itertools import count

_NUMBERS = re.compile(r"([0-9]{1,18})")


def natural_key(label: str) -> tuple[str | int, ...]:
    """Sorts Q2 before Q10."""
    return tuple(int(part) if place % 2 else part for place, part in enumerate(_NUMBERS.split(label)))


def fresh_labels(prefix: str, taken: Container[str]) -> Iterator[str]:
    """The prefix with 1, 2, 3…, passing over those that are taken."""
    return (label for number in count(1) if (label := f"{prefix}{number}") not in taken)
