"""Sums the cut sets of a specimen over the real branches of a plant.

A cut set of the specimen has its members in the trunk and in a few seats (see ``specimen``). It stands for one real
cut set for each way of putting different branches in those seats. Their figures fill a grid with an axis for each
seat, and are summed along its axes for the targets of each branch.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Batch, Table, bits_by_target, failing_devices
from reldesk.methods.logic.overlaps import Numbers, Overlaps, Weigher
from reldesk.methods.logic.seating import NO_SEAT, Counterparts, Grid, by_seats
from reldesk.methods.logic.specimen import SEATS, Specimen
from reldesk.switching.targets import Lost, Targets

Figures = Callable[[Numbers, Numbers], list[Numbers]]
"""All that is to be summed of cut sets with these frequencies and hours."""
Sum = tuple[Table, Numbers]
"""Some real targets, and a row of figures for each."""


class Spreading:
    """Weighs what the search finds in a specimen by the figures of every real branch."""

    def __init__(self, specimen: Specimen, weigher: Weigher, targets: Targets) -> None:
        """The weigher and the targets are of the whole plant."""
        self._specimen = specimen
        self._weigher = weigher
        self._sizes = [len(family) for family in specimen.families]
        network = specimen.whole.network

        elements = [np.array([branch.elements for branch in family]) for family in specimen.families]
        self._elements = Counterparts(len(network.elements), elements)
        self._causes = Counterparts(len(weigher.causes), self._causes_by_branch())
        self._targets = Counterparts(len(targets.ids), self._targets_by_branch(targets))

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
        is_lost = bits_by_target(lost, len(batch))
        devices = failing_devices(self._specimen.whole, batch.demands)

        for found, chosen, grid in self._grids(batch, devices):
            rows = found.rows[chosen]
            for part in grid.parts(len(chosen)):
                cells = figures(*self._weighed(found, chosen, batch, devices[rows], part))
                for targets, sums in self._summed(np.array(cells), is_lost[:, rows], part):
                    yield found.code, targets, sums

    def _grids(self, batch: Batch, devices: Table) -> Iterator[tuple[Overlaps, Table, Grid]]:
        """A class of the batch's cut sets, those of them that have each member in the same seat, and their grid."""
        for found in self._weigher.overlaps(batch):
            of_causes = [self._causes.seat_of[column] for column in found.causes]
            seats = np.vstack([*of_causes, self._elements.seat_of[devices[found.rows].T]])
            for chosen, of_members in by_seats(seats):
                yield found, chosen, Grid(of_members, self._sizes)

    def _weighed(
        self, found: Overlaps, chosen: Table, batch: Batch, devices: Table, grid: Grid
    ) -> tuple[Numbers, Numbers]:
        """The frequencies and hours of the chosen cut sets, with a grid for each."""
        outage_count = len(found.causes)
        causes = [grid.spread(self._causes, column[chosen], member) for member, column in enumerate(found.causes)]
        frequency, hours = self._weigher.figures(found.code, causes, batch.wait)

        chance = grid.along_rows(batch.share[found.rows[chosen]])
        for member, column in enumerate(devices.T, outage_count):
            chance = chance * self._chances[found.code[member]][grid.spread(self._elements, column, member)]
        return frequency * chance, hours * chance

    def _summed(self, cells: Numbers, is_lost: NDArray[np.uint8], grid: Grid) -> Iterator[Sum]:
        """``cells`` has a grid for each figure and cut set; ``is_lost`` has the cut sets of each target."""
        # The other free seats only repeat the first.
        seats = {NO_SEAT, *grid.seats, *grid.first_free_seats()}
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
            if seat == NO_SEAT:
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
