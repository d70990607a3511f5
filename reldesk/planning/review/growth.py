"""The growth of the load over the years."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple


class Growth(NamedTuple):
    """Every load grows by the same per cent each year. Today is year 0."""

    per_cent: float
    years: int

    def factor(self, year: int) -> float:
        return (1 + self.per_cent / 100) ** year

    def first_year(self, fails: Callable[[int], bool], known: int | None = None) -> int | None:
        """The first year in which a check fails, or the ``known`` one if that is no later.

        What fails under a load fails under a greater one, so the years are halved.
        """
        if known == 0 or fails(0):
            return 0
        last = self.years if known is None else known - 1
        if self.per_cent <= 0 or not fails(last):
            return known
        return bisect_left(range(last), True, key=fails)
