"""The labels of elements."""

import re
from collections.abc import Container, Iterable, Iterator
from itertools import count

_NUMBERS = re.compile(r"([0-9]{1,18})")


def natural_key(label: str) -> tuple[str | int, ...]:
    """Sorts Q2 before Q10."""
    return tuple(int(part) if place % 2 else part for place, part in enumerate(_NUMBERS.split(label)))


def fresh_labels(prefix: str, taken: Container[str]) -> Iterator[str]:
    """The prefix with 1, 2, 3…, passing over those that are taken."""
    return (label for number in count(1) if (label := f"{prefix}{number}") not in taken)


def in_ranges(labels: Iterable[str]) -> list[str]:
    """Sorted, with three or more in a row as one: Q1–Q4."""
    runs: list[list[str]] = []
    for label in sorted(labels, key=natural_key):
        last = re.fullmatch(r"(.*?)([1-9][0-9]{0,17})", runs[-1][-1]) if runs else None
        if last and label == f"{last[1]}{int(last[2]) + 1}":
            runs[-1].append(label)
        else:
            runs.append([label])
    return [text for run in runs for text in ([f"{run[0]}–{run[-1]}"] if len(run) > 2 else run)]
