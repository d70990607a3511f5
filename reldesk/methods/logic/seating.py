"""The ways of putting a plant's real branches in the seats of its specimen, as grids with an axis for each seat."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from reldesk.methods.logic.batches import Table
from reldesk.methods.logic.overlaps import Numbers
from reldesk.methods.logic.specimen import SEATS

NO_SEAT = -1
"""In the trunk, or in a branch that stands for itself alone."""
_MOST_CELLS = 2**18
"""Of a grid that is filled at once."""


class Counterparts:
    """Tells, of the causes, elements or targets in the seats, what stands for them in each branch of the family.

    The seats of family n are numbered from ``n * SEATS``.
    """

    def __init__(self, count: int, families: list[Table]) -> None:
        """A family's table has a row for each of its branches, with the things in the same order in all."""
        self._families = families
        self.seat_of = np.full(count, NO_SEAT, np.intp)
        self._column_of = np.zeros(count, np.intp)
        for family, table in enumerate(families):
            for seat, things in enumerate(table[:SEATS], family * SEATS):
                self.seat_of[things] = seat
                self._column_of[things] = np.arange(len(things))

    def of(self, things: Table, seat: int, branches: Table) -> Table:
        """For things that are all in this seat. The two tables broadcast."""
        found: Table = self._families[seat // SEATS][branches, self._column_of[things]]
        return found


class Grid:
    """The ways of putting branches in the seats of some cut sets. Its first axis is for the cut sets themselves."""

    def __init__(self, seat_of_member: list[int], sizes: list[int], first: slice = slice(None)) -> None:
        """``sizes`` are of the families. The first seat takes only the ``first`` of its branches."""
        self._seat_of_member = seat_of_member
        self._sizes = sizes
        self._first = first
        self.seats = sorted(set(seat_of_member) - {NO_SEAT})
        ranges = [np.arange(sizes[seat // SEATS]) for seat in self.seats]
        ranges[:1] = [branches[first] for branches in ranges[:1]]
        self._branches = dict(zip(self.seats, np.ix_(*ranges), strict=True))

    def parts(self, row_count: int) -> Iterator["Grid"]:
        """Slices of it that are small enough to be filled at once."""
        sizes = [self._sizes[seat // SEATS] for seat in self.seats]
        if row_count * math.prod(sizes) <= _MOST_CELLS or not sizes:
            yield self
            return
        step = max(1, _MOST_CELLS // (row_count * math.prod(sizes[1:])))
        for start in range(0, sizes[0], step):
            yield Grid(self._seat_of_member, self._sizes, slice(start, start + step))

    def along_rows(self, column: np.ndarray) -> np.ndarray:
        return column.reshape(-1, *[1] * len(self.seats))

    def spread(self, counterparts: Counterparts, column: Table, member: int) -> Table:
        """What stands for this member of each cut set, in each branch that may take its seat."""
        seat = self._seat_of_member[member]
        if seat == NO_SEAT:
            return self.along_rows(column)
        return counterparts.of(self.along_rows(column), seat, self._branches[seat])

    def is_real(self) -> np.ndarray | bool:
        """A family's branches take its seats in rising order: the specimen has each cut set in the other orders too."""
        is_rising: np.ndarray | bool = True
        for one, other in combinations(self.seats, 2):
            if one // SEATS == other // SEATS:
                is_rising = is_rising & (self._branches[one] < self._branches[other])
        return is_rising

    def first_free_seats(self) -> list[int]:
        """Of each family that has one."""
        free = (
            set(range(family * SEATS, (family + 1) * SEATS)) - set(self.seats) for family in range(len(self._sizes))
        )
        return [min(seats) for seats in free if seats]

    def by_branch(self, cells: Numbers) -> dict[int, Numbers]:
        """For each seat, the sums with each branch of the family in it. The grid is on the last axes of ``cells``."""
        axes = range(cells.ndim - len(self.seats), cells.ndim)
        sums = {}
        for seat, axis in zip(self.seats, axes, strict=True):
            sums[seat] = np.zeros((*cells.shape[: axes[0]], self._sizes[seat // SEATS]))
            sums[seat][..., self._branches[seat].ravel()] = cells.sum(axis=tuple(set(axes) - {axis}))
        return sums


def by_seats(seats: Table) -> Iterator[tuple[Table, list[int]]]:
    """Takes the seat of each member, with a column for each cut set. Gives the cut sets that have the same.

    One that skips a seat of a family is left out, as it repeats one that does not.
    """
    keys = np.ravel_multi_index(tuple(seats + 1), (int(seats.max()) + 2,) * len(seats))
    in_order = np.argsort(keys, kind="stable")
    for chosen in np.split(in_order, np.flatnonzero(np.diff(keys[in_order])) + 1):
        of_members: list[int] = seats[:, chosen[0]].tolist()
        if all(seat == NO_SEAT or seat % SEATS == 0 or seat - 1 in of_members for seat in of_members):
            yield chosen, of_members
