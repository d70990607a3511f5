"""Sums the cut sets of a specimen over the real branches of a plant.

A cut set of the specimen has its members in the trunk and in a few seats (see ``specimen``). It stands for one real
cut set for each way of putting different branches in those seats. Their figures fill a grid with an axis for each
seat, and are summed along its axes for the targets of each branch.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Batch, Table, bit_matrix, failing_device
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.specimen import SEATS, Specimen
from reldesk.switching.targets import Lost, Targets

_NO_SEAT = -1
"""In the trunk, or in a branch that stands for itself alone."""
_MOST_CELLS = 2**18
"""Of a grid that is filled at once."""

Figures = Callable[[Numbers, Numbers], list[Numbers]]
"""All that is to be summed of cut sets with these frequencies and hours."""
Sum = tuple[Table, Numbers]
"""Some real targets, and a row of figures for each."""


class _Counterparts:
    """Tells, of the causes, elements or targets in the seats, what stands for them in each branch of the family.

    The seats of family n are numbered from ``n * SEATS``.
    """

    def __init__(self, count: int, families: list[Table]) -> None:
        """A family's table has a row for each of its branches, with the things in the same order in all."""
        self._families = families
        self.seat_of = np.full(count, _NO_SEAT, np.intp)
        self._column_of = np.zeros(count, np.intp)
        for family, table in enumerate(families):
            for seat, things in enumerate(table[:SEATS], family * SEATS):
                self.seat_of[things] = seat
                self._column_of[things] = np.arange(len(things))

    def of(self, things: Table, seat: int, branches: Table) -> Table:
        """For things that are all in this seat. The two tables broadcast."""
        found: Table = self._families[seat // SEATS][branches, self._column_of[things]]
        return found


class Spreading:
    """Weighs what the search finds in a specimen by the figures of every real branch."""

    def __init__(self, specimen: Specimen, weigher: Weigher, targets: Targets) -> None:
        """The weigher and the targets are of the whole plant."""
        self._specimen = specimen
        self._weigher = weigher
        self._sizes = [len(family) for family in specimen.families]
        network = specimen.whole.network

        elements = [np.array([branch.elements for branch in family]) for family in specimen.families]
        self._elements = _Counterparts(len(network.elements), elements)
        self._causes = _Counterparts(len(weigher.causes), self._causes_by_branch())
        self._targets = _Counterparts(len(targets.ids), self._targets_by_branch(targets))

        place_of = {label: place for place, label in enumerate(targets.ids)}
        self._real_target = np.array([place_of[label] for label in specimen.targets.ids], np.intp)
        self._seat_of_target = self._targets.seat_of[self._real_target]

        # Savina (4.79): the chance that a device fails when a fault calls on it, by the letter of its class.
        self._chances = {"Q": np.zeros(len(network.elements))}
        for element, edges in network.edges_of.items():
            self._chances["Q"][element] = edges[0].stuck_probability
        self._chances["A"] = np.array([element.close_failure_probability or 0.0 for element in network.elements])

    def _causes_by_branch(self) -> list[Table]:
        of_outage: list[list[int]] = [[] for _ in self._specimen.whole.outages]
        by_mode = np.argsort(self._weigher.mode_of, kind="stable")
        for cause, outage in zip(by_mode.tolist(), self._weigher.outage_of[by_mode].tolist(), strict=True):
            of_outage[outage].append(cause)
        return [
            np.array([[cause for place in branch.outages for cause in of_outage[place]] for branch in family], np.intp)
            for family in self._specimen.families
        ]

    def _targets_by_branch(self, targets: Targets) -> list[Table]:
        of_load = {load: target for target, load in enumerate(self._specimen.whole.network.loads)}
        tables = []
        for family in self._specimen.families:
            loads = [[of_load[index] for index in branch.elements if index in of_load] for branch in family]
            criteria = [[targets.load_count + place for place in branch.criteria] for branch in family]
            tables.append(np.hstack([np.array(loads, np.intp), np.array(criteria, np.intp)]))
        return tables

    def sums(self, batch: Batch, lost: Lost, figures: Figures) -> Iterator[tuple[str, Table, Numbers]]:
        """For a batch of the specimen: a class of cut sets, some real targets, and what it adds to each of them."""
        if not any(lost.masks):
            return
        batch = self._specimen.in_whole(batch)
        is_lost = np.repeat(bit_matrix(lost.masks, len(batch)), np.diff(lost.starts), axis=0)
        devices = self._devices(batch.demands)

        for found in self._weigher.overlaps(batch):
            of_causes = [self._causes.seat_of[column] for column in found.causes]
            seats = np.vstack([*of_causes, self._elements.seat_of[devices[found.rows].T]])
            for chosen, of_members in _by_seats(seats):
                rows = found.rows[chosen]
                grid = _Grid(of_members, self._sizes)
                for part in grid.parts(len(chosen)):
                    cells = figures(*self._weighed(found, chosen, batch, devices[rows], part))
                    for targets, sums in self._summed(np.array(cells), is_lost[:, rows], part):
                        yield found.code, targets, sums

    def _devices(self, demands: Table) -> Table:
        """The elements that fail, in the order of a class's code: the stuck ones first."""
        states = self._specimen.whole.states
        count = len(self._specimen.whole.network.elements)
        key_of = np.zeros(len(states), np.intp)
        for demand in np.unique(demands).tolist():
            is_transfer = failing_device(states[demand]) == states[demand].no_transfer
            key_of[demand] = failing_device(states[demand]) + (count if is_transfer else 0)
        return np.sort(key_of[demands], axis=1) % count

    def _weighed(
        self, found: Overlaps, chosen: Table, batch: Batch, devices: Table, grid: "_Grid"
    ) -> tuple[Numbers, Numbers]:
        """The frequencies and hours of the chosen cut sets, with a grid for each."""
        outage_count = len(found.causes)
        causes = [grid.spread(self._causes, column[chosen], member) for member, column in enumerate(found.causes)]
        frequency, hours = self._weigher.figures(found.code, causes, batch.wait)

        chance = grid.along_rows(batch.share[found.rows[chosen]])
        for member, column in enumerate(devices.T, outage_count):
            chance = chance * self._chances[found.code[member]][grid.spread(self._elements, column, member)]
        return frequency * chance, hours * chance

    def _summed(self, cells: Numbers, is_lost: NDArray[np.uint8], grid: "_Grid") -> Iterator[Sum]:
        """``cells`` has a grid for each figure and cut set; ``is_lost`` has the cut sets of each target."""
        # The other free seats only repeat the first.
        seats = {_NO_SEAT, *grid.seats, *grid.first_free_seats()}
        interrupted = np.flatnonzero(is_lost.any(axis=1)).tolist()
        counted = np.array([target for target in interrupted if self._seat_of_target[target] in seats], np.intp)
        by_target = is_lost[counted] @ cells.reshape(*cells.shape[:2], -1)
        by_target = by_target.reshape(len(cells), len(counted), *cells.shape[2:]) * grid.is_real()

        in_all = by_target.sum(axis=tuple(range(2, by_target.ndim)))
        with_branch = grid.by_branch(by_target)
        seat_of = self._seat_of_target[counted]
        for seat in set(seat_of.tolist()):
            chosen = seat_of == seat
            targets = self._real_target[counted[chosen]]
            if seat == _NO_SEAT:
                yield targets, in_all[:, chosen].T
                continue

            if seat in with_branch:
                sums = with_branch[seat][:, chosen]
            else:
                # The target's branch has no member of the cut set, so it may be any branch that is in no seat.
                seated = [by_branch for other, by_branch in with_branch.items() if other // SEATS == seat // SEATS]
                sums = np.zeros(self._sizes[seat // SEATS]) + in_all[:, chosen, None]
                sums = np.maximum(0, sums - sum(by_branch[:, chosen] for by_branch in seated))
            real = self._targets.of(targets[:, None], seat, np.arange(sums.shape[2]))
            yield real.ravel(), sums.reshape(len(sums), -1).T


class _Grid:
    """The ways of putting branches in the seats of some cut sets. Its first axis is for the cut sets themselves."""

    def __init__(self, seat_of_member: list[int], sizes: list[int], first: slice = slice(None)) -> None:
        """``sizes`` are of the families. The first seat takes only the ``first`` of its branches."""
        self._seat_of_member = seat_of_member
        self._sizes = sizes
        self._first = first
        self.seats = sorted(set(seat_of_member) - {_NO_SEAT})
        ranges = [np.arange(sizes[seat // SEATS]) for seat in self.seats]
        ranges[:1] = [branches[first] for branches in ranges[:1]]
        self._branches = dict(zip(self.seats, np.ix_(*ranges), strict=True))

    def parts(self, row_count: int) -> Iterator["_Grid"]:
        """Slices of it that are small enough to be filled at once."""
        sizes = [self._sizes[seat // SEATS] for seat in self.seats]
        if row_count * math.prod(sizes) <= _MOST_CELLS or not sizes:
            yield self
            return
        step = max(1, _MOST_CELLS // (row_count * math.prod(sizes[1:])))
        for start in range(0, sizes[0], step):
            yield _Grid(self._seat_of_member, self._sizes, slice(start, start + step))

    def along_rows(self, column: np.ndarray) -> np.ndarray:
        return column.reshape(-1, *[1] * len(self.seats))

    def spread(self, counterparts: _Counterparts, column: Table, member: int) -> Table:
        """What stands for this member of each cut set, in each branch that may take its seat."""
        seat = self._seat_of_member[member]
        if seat == _NO_SEAT:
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


def _by_seats(seats: Table) -> Iterator[tuple[Table, list[int]]]:
    """Takes the seat of each member, with a column for each cut set. Gives the cut sets that have the same.

    One that skips a seat of a family is left out, as it repeats one that does not.
    """
    keys = np.ravel_multi_index(tuple(seats + 1), (int(seats.max()) + 2,) * len(seats))
    in_order = np.argsort(keys, kind="stable")
    for chosen in np.split(in_order, np.flatnonzero(np.diff(keys[in_order])) + 1):
        of_members: list[int] = seats[:, chosen[0]].tolist()
        if all(seat == _NO_SEAT or seat % SEATS == 0 or seat - 1 in of_members for seat in of_members):
            yield chosen, of_members
