"""Lists the cut sets of each target of a plant from those of its specimen, so that the whole plant is not searched.

A cut set of the specimen stands for one real cut set for each *seating*: each way of putting real branches in its
seats (see ``spreading``). It interrupts a real target if it interrupts the like target in the seat that the target's
branch has taken; or, if that branch has taken none, the like target in the first free seat.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Batch, Table, bits_by_target, failing_devices
from reldesk.methods.logic.listing import Keys, Listing
from reldesk.methods.logic.overlaps import Overlaps, Weigher
from reldesk.methods.logic.seating import NO_SEAT, Grid
from reldesk.methods.logic.specimen import SEATS, Specimen
from reldesk.methods.logic.spreading import Spreading
from reldesk.switching.targets import Lost, Targets

_MOST_CELLS = 6_000_000
"""Of all the grids together: about 300 MB."""

_Part = tuple[Listing, NDArray[np.uint8]]
"""A row for each cut set of the specimen, with a column for each seating; and the rows of each of its targets."""


class _SameSeats:
    """The cut sets of the specimen that have their members in the same seats."""

    def __init__(self, seats: tuple[int, ...], seatings: Table, parts: list[_Part]) -> None:
        self._seats = seats
        self._seatings = seatings
        """A row for each, with the branch in each seat."""
        self._cut_sets = Listing.joined([listing for listing, _ in parts])
        self._is_lost = np.hstack([is_lost for _, is_lost in parts])
        self._of_like_target = cache(self._added_together)

    def _added_together(self, target: int) -> Listing:
        """Those of a target of the specimen, with a row for each seating. Sets with the same members become one."""
        keys, frequency, hours = self._cut_sets
        rows = np.flatnonzero(self._is_lost[target])
        rows = rows[np.argsort(keys[rows, 0], kind="stable")]
        _, starts = np.unique(keys[rows, 0], return_index=True)
        frequency = np.add.reduceat(frequency[rows], starts)
        hours = np.add.reduceat(hours[rows], starts)
        return Listing(keys[rows[starts]].T.copy(), frequency.T.copy(), hours.T.copy())

    def of_unseated(self, target: int) -> Listing:
        """For a target that stands for itself alone."""
        return self._of_like_target(target)

    def of_branch(self, branch: int, like_targets: dict[int, int]) -> Iterator[Listing]:
        """For a target in this branch of its family. ``like_targets`` has the specimen's, by their seats."""
        is_elsewhere = np.ones(len(self._seatings), bool)
        for seat, like_target in like_targets.items():
            if seat not in self._seats:
                yield self._of_like_target(like_target).at(np.flatnonzero(is_elsewhere))
                return
            is_seated = self._seatings[:, self._seats.index(seat)] == branch
            is_elsewhere &= ~is_seated
            yield self._of_like_target(like_target).at(np.flatnonzero(is_seated))


class PlantListing(Spreading):
    """Keeps the grids that a spreading only sums."""

    def __init__(self, specimen: Specimen, weigher: Weigher, targets: Targets, keys: Keys) -> None:
        super().__init__(specimen, weigher, targets)
        self._keys = keys
        self._by_seats: list[_SameSeats] = []

        self._branch_of: dict[int, int] = {}
        self._like_targets: dict[int, dict[int, int]] = defaultdict(dict)
        """For each real target, the targets of the specimen that stand for it, by their seats in rising order."""
        for like_target in np.argsort(self._seat_of_target).tolist():
            seat = int(self._seat_of_target[like_target])
            real = self._real_target[[like_target]]
            if seat != NO_SEAT:
                real = self._targets.of(real, seat, np.arange(self._sizes[seat // SEATS]))
            for branch, target in enumerate(real.tolist()):
                self._branch_of[target] = branch
                self._like_targets[target][seat] = like_target

    def fill(self, search: Iterable[tuple[Batch, Lost]]) -> bool:
        """From the search of the specimen. False if the cut sets are too many to keep."""
        parts: dict[tuple[int, ...], list[_Part]] = defaultdict(list)
        seatings: dict[tuple[int, ...], Table] = {}
        cell_count = 0
        for in_specimen, lost in search:
            batch = self._specimen.in_whole(in_specimen)
            is_lost = bits_by_target(lost, len(batch))
            devices = failing_devices(self._specimen.whole, batch.demands)
            for found, chosen, grid in self._grids(batch, devices):
                seats = tuple(grid.seats)
                shape = [self._sizes[seat // SEATS] for seat in seats]
                cell_count += len(chosen) * math.prod(shape)
                if cell_count > _MOST_CELLS:
                    return False

                is_real = np.broadcast_to(grid.is_real(), shape)
                seatings[seats] = np.argwhere(is_real)
                rows = found.rows[chosen]
                keys = self._real_keys(found, chosen, devices[rows], grid)
                frequency, hours = self._weighed(found, chosen, batch, devices[rows], grid)
                listing = Listing(keys[:, is_real], frequency[:, is_real], hours[:, is_real])
                parts[seats].append((listing, is_lost[:, rows]))

        self._by_seats = [_SameSeats(seats, seatings[seats], of_seats) for seats, of_seats in parts.items()]
        return True

    def _real_keys(self, found: Overlaps, chosen: Table, devices: Table, grid: Grid) -> Table:
        members = []
        for member, column in enumerate(found.causes):
            members.append(self._weigher.outage_of[grid.spread(self._causes, column[chosen], member)])
        for member, column in enumerate(devices.T, len(found.causes)):
            members.append(grid.spread(self._elements, column, member))
        return self._keys.of(found.code, members)

    def of(self, target: int) -> Listing:
        """Each cut set of a real target once."""
        like_targets = self._like_targets[target]
        parts = []
        for same_seats in self._by_seats:
            if NO_SEAT in like_targets:
                parts.append(same_seats.of_unseated(like_targets[NO_SEAT]))
            else:
                parts += same_seats.of_branch(self._branch_of[target], like_targets)
        return Listing.joined([part.flattened() for part in parts])
