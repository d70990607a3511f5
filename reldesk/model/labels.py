"""The labels of elements."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import count

_NUMBERS = re.compile(r"([0-9]{1,18})")
_NUMBERED = re.compile(r"(.*?)([1-9][0-9]{0,17})")


@lru_cache(maxsize=4096)
def natural_key(label: str) -> tuple[str | int, ...]:
    """Sorts Q2 before Q10."""
    # The split gives text and numbers in turn, so the numbers stand at odd places.
    parts = _NUMBERS.split(label)
    parts[1::2] = map(int, parts[1::2])
    return tuple(parts)


def fresh_labels(prefix: str, taken: Container[str]) -> Iterator[str]:
    """The prefix with 1, 2, 3…, passing over those that are taken."""
    return (label for number in count(1) if (label := f"{prefix}{number}") not in taken)


def in_ranges(labels: Iterable[str]) -> list[str]:
    """Sorted, with three or more in a row as one: Q1–Q4."""
    runs: list[list[str]] = []
    for label in sorted(labels, key=natural_key):
        if runs and label == _successor(runs[-1][-1]):
            runs[-1].append(label)
        else:
            runs.append([label])

    texts = []
    for run in runs:
        if len(run) > 2:
            texts.append(f"{run[0]}–{run[-1]}")
        else:
            texts += run
    return texts


def _successor(label: str) -> str | None:
    """Q5 for Q4; None if the label does not end in a number."""
    match = _NUMBERED.fullmatch(label)
    if not match:
        return None
    letters, number = match.groups()
    return f"{letters}{int(number) + 1}"


def first_few(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """With an ellipsis if some are left out."""
    text = separator.join(names[:most])
    return f"{text}…" if len(names) > most else text
