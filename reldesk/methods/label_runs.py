"""Shortens a list with a label from each of many like feeders: Q3.1, Q4.1 … Q49.1."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache

from reldesk.model.labels import in_ranges, natural_key

LEAST_ALIKE = 30
"""Fewer like things are written and drawn one by one, as are all those of the largest district from the wizard."""
_LEAST_RUN = 5

_Pattern = tuple[tuple[str | int, ...], tuple[str | int, ...]]
"""What stands before a label's running number, and what stands after it."""


def in_runs(labels: Iterable[str]) -> list[str]:
    """As ``in_ranges``, which follows only a number at the end. Nothing is left out: a run has every number.

    A run gives its first two labels, to show which number changes.
    """
    texts = in_ranges(labels)
    if len(texts) < LEAST_ALIKE:
        return texts

    counts = Counter(pattern for text in texts for pattern in _numbers(text))
    entries: list[list[str]] = []
    runs: dict[_Pattern, dict[int, list[str]]] = defaultdict(dict)
    for text in texts:
        numbers = _numbers(text)
        pattern = max(numbers, key=counts.__getitem__, default=None)
        if pattern is None or counts[pattern] < LEAST_ALIKE:
            entries.append([text])
            continue
        # The runs of a pattern are kept by their last numbers.
        run = runs[pattern].pop(numbers[pattern] - 1, [])
        if not run:
            entries.append(run)
        run.append(text)
        runs[pattern][numbers[pattern]] = run

    shortened = []
    for run in entries:
        shortened += run if len(run) < _LEAST_RUN else [run[0], f"{run[1]} … {run[-1]}"]
    return shortened


@lru_cache(maxsize=4096)
def _numbers(label: str) -> dict[_Pattern, int]:
    """Each number in the label, by what stands round it."""
    parts = natural_key(label)
    return {(parts[:place], parts[place + 1 :]): part for place, part in enumerate(parts) if isinstance(part, int)}
