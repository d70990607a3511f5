"""Whom each failure interrupts: alone, during each repair, and with each other failure; and with each device failing.

What else is out when a failure comes is its *background*. A failure on a background is a *cell* of the table. Failures
that act alike on a background share one cell (``like_faults``).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import Table, masks_of, renumbered, set_bits, spread_out
from reldesk.methods.logic.like_faults import tried_failures
from reldesk.methods.logic.target_sets import Sets, TargetSets, with_targets
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.network import AUTOMATIC
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Targets

ALONE = 0
"""The background in which nothing is out."""


class Backgrounds(NamedTuple):
    """A row has an outage and the state of the ties. ``ALONE`` is first, then come the repairs, then the failures."""

    outages: Table
    ties: Table
    first_failure: int

    @property
    def failures(self) -> Table:
        """A failure is known by its place here."""
        return self.outages[self.first_failure :]


class Trials(NamedTuple):
    """Cells, each with the device that fails on demand, or ``NOTHING``, and with a set of targets."""

    cells: Table
    demands: Table
    sets: Sets

    def rows(self, chosen: Table) -> "Trials":
        return Trials(self.cells[chosen], self.demands[chosen], self.sets[chosen])


class Written(NamedTuple):
    """Trials, each with the failure and the background that it stands for."""

    failures: Table
    backgrounds: Table
    cells: Table
    demands: Table
    sets: Sets

    def rows(self, chosen: Table) -> "Written":
        return Written._make(column[chosen] for column in self)


class FaultTable:
    """Two walks over the scheme fill it: one with every device working, and one with each that is called on failing."""

    def __init__(
        self, events: Events, targets: Targets, sets: TargetSets, backgrounds: Backgrounds, tick: Callable[[], None]
    ) -> None:
        self._events = events
        self._targets = targets
        self._sets = sets
        self._backgrounds = backgrounds

        cells, self.cell_of = renumbered(self._shared_cells())
        """By failure and background."""
        self._failure_of, self._background_of = np.divmod(cells, len(backgrounds.outages))

        every_cell = np.arange(len(cells))
        self.working, scenarios = self._tried(every_cell, np.full(len(cells), NOTHING))
        """Every cell, with the targets that the automation leaves without supply."""
        called = list(scenarios.demands())
        devices = np.array([state for state, _ in called], np.intp)
        which, calling = set_bits([mask for _, mask in called], len(cells))
        tick()
        self.failing = self._tried(calling, devices[which])[0] if called else self.working.rows(calling)
        """The same with each device that a cell calls on."""

        # A device that is not called on changes nothing by failing, so each layer starts as a copy of the first.
        self._layer_of = np.zeros(len(events.states), np.intp)
        self._layer_of[devices] = np.arange(1, len(devices) + 1)
        self._lost = np.tile(self.working.sets, len(devices) + 1)
        self._lost[self._places(calling, self.failing.demands)] = self.failing.sets

    def lost(self, cells: Table, demands: Table) -> Sets:
        """The targets that the automation leaves without supply."""
        return self._lost.take(self._places(cells, demands))

    def _places(self, cells: Table, demands: Table) -> Table:
        # A state that is newer than the table is not called on in it, as ``NOTHING`` is not.
        layers = self._layer_of.take(np.where(demands < len(self._layer_of), demands, NOTHING))
        return layers * len(self.working.cells) + cells

    def interrupting(self) -> tuple[Trials, Trials]:
        """With every device working, and with one failing: the targets that need that device and both outages."""
        cells, demands, sets = self.failing
        for_device = Trials(cells, demands, sets & ~self.working.sets[cells])
        return self._beyond_single_failures(self.working), self._beyond_single_failures(for_device)

    def _beyond_single_failures(self, trials: Trials) -> Trials:
        cells, demands, sets = trials.rows(with_targets(trials.sets))
        alone = self.cell_of[:, ALONE]
        backgrounds = self._background_of[cells]
        of_failure = self.lost(alone[self._failure_of[cells]], demands)
        sets &= ~np.where(backgrounds == ALONE, 0, of_failure)

        others = backgrounds - self._backgrounds.first_failure
        of_other = self.lost(alone.take(others, mode="clip"), demands)
        sets &= ~np.where(others < 0, 0, of_other)
        return Trials(cells, demands, sets).rows(with_targets(sets))

    def failing_alone(self) -> Trials:
        """The trials of ``failing`` in which nothing else is out."""
        is_alone = self._background_of == ALONE
        return self.failing.rows(np.flatnonzero(is_alone.take(self.failing.cells)))

    def written_out(self, trials: Trials, is_wanted: NDArray[np.bool_]) -> Written:
        """For each failure and background that is wanted, the trials of its cell. No later background is wanted."""
        counts = np.bincount(trials.cells, minlength=len(self.working.cells))
        starts = np.cumsum(counts) - counts
        cell_of = self.cell_of[:, : is_wanted.shape[1]]
        has_trials = is_wanted & (counts > 0).take(cell_of)
        failures, backgrounds = np.divmod(np.flatnonzero(has_trials), is_wanted.shape[1])

        cells = cell_of[failures, backgrounds]
        which, picked = spread_out(starts[cells], counts[cells])
        # Short numbers are sorted quickest.
        in_order = np.argsort(trials.cells.astype(np.min_scalar_type(len(counts))), kind="stable")
        found = trials.rows(in_order[picked])
        return Written(failures[which], backgrounds[which], *found)

    def _tried(self, cells: Table, demands: Table) -> tuple[Trials, Scenarios]:
        backgrounds = self._backgrounds
        of_rows = self._background_of.take(cells)
        failures = backgrounds.failures.take(self._failure_of).take(cells)
        columns = (failures, backgrounds.outages.take(of_rows), backgrounds.ties.take(of_rows), demands)
        scenarios = Scenarios(self._events, len(cells), map(masks_of, columns))
        lost = self._targets.lost(scenarios.de_energised(AUTOMATIC))
        return Trials(cells, demands, self._sets.by_row(lost, len(cells))), scenarios

    def _shared_cells(self) -> Table:
        """For each failure and background, a number that tells the failure and the background that are tried for it."""
        outages, ties, first_failure = self._backgrounds
        tried = tried_failures(self._events, self._backgrounds.failures, [outages, ties])
        keys: Table = tried * tried.shape[1] + np.arange(tried.shape[1])

        # Of two failures, each is the other's background.
        ones = tried[:, first_failure:]
        keys[:, first_failure:] = np.minimum(ones, ones.T) * tried.shape[1] + first_failure + np.maximum(ones, ones.T)
        return keys
