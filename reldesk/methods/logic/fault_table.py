"""Whom each failure interrupts: alone, during each repair, and with each other failure; and with each device failing.

What else is out when a failure comes is its *background*. A failure on a background is a *cell* of the table.

Short circuits in the same fault areas trip the same devices, unless the background opens or isolates something in those
areas. So they share their cells, and only one of them is tried.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, bit_matrix, masks_of, renumbered, set_bits, spread_out
from reldesk.methods.logic.target_sets import Sets, TargetSets
from reldesk.switching.events import NOTHING, Events, State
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
        cells, demands, sets = trials.rows(np.flatnonzero(trials.sets))
        alone = self.cell_of[:, ALONE]
        backgrounds = self._background_of[cells]
        of_failure = self.lost(alone[self._failure_of[cells]], demands)
        sets &= ~np.where(backgrounds == ALONE, 0, of_failure)

        others = backgrounds - self._backgrounds.first_failure
        of_other = self.lost(alone.take(others, mode="clip"), demands)
        sets &= ~np.where(others < 0, 0, of_other)
        return Trials(cells, demands, sets).rows(np.flatnonzero(sets))

    def written_out(self, trials: Trials, cells: Table) -> tuple[Table, Trials]:
        """For each of these cells in turn, the trials that it has: the cell's place among them, and the trial."""
        counts = np.bincount(trials.cells, minlength=len(self.working.cells))
        starts = np.cumsum(counts) - counts
        having = np.flatnonzero(counts[cells])
        which, picked = spread_out(starts[cells[having]], counts[cells[having]])
        return having[which], trials.rows(np.argsort(trials.cells, kind="stable")[picked])

    def _tried(self, cells: Table, demands: Table) -> tuple[Trials, Scenarios]:
        backgrounds = self._backgrounds
        of_rows = self._background_of[cells]
        failures = backgrounds.failures[self._failure_of][cells]
        columns = (failures, backgrounds.outages[of_rows], backgrounds.ties[of_rows], demands)
        scenarios = Scenarios(self._events, len(cells), map(masks_of, columns))
        lost = self._targets.lost(scenarios.de_energised(AUTOMATIC))
        return Trials(cells, demands, self._sets.by_row(lost, len(cells))), scenarios

    def _shared_cells(self) -> Table:
        """For each failure and background, a number that tells the failure and the background that are tried for it."""
        first_failure = self._backgrounds.first_failure
        tried = self._tried_failures()
        keys: Table = tried * tried.shape[1] + np.arange(tried.shape[1])

        # Of two failures, each is the other's background.
        ones = tried[:, first_failure:]
        keys[:, first_failure:] = np.minimum(ones, ones.T) * tried.shape[1] + first_failure + np.maximum(ones, ones.T)
        return keys

    def _tried_failures(self) -> Table:
        """For each failure and background: the first failure that acts as it does there."""
        area_of = self._events.network.fault_area_of
        disturbing = self._disturbing()
        first_alike: dict[Hashable, int] = {}
        twins = []
        apart = []
        for failure, place in enumerate(self._backgrounds.failures.tolist()):
            state = self._events.states[place]
            areas = frozenset([area_of[vertex] for vertex, _ in state.faults])
            twins.append(first_alike.setdefault((areas, state.opened and place, state.is_transient), failure))
            backgrounds = 0
            for area in areas:
                backgrounds |= disturbing[area]
            apart.append(backgrounds)

        is_apart = bit_matrix(apart, len(self._backgrounds.outages))
        return np.where(is_apart, np.arange(len(twins))[:, None], np.array(twins)[:, None])

    def _disturbing(self) -> dict[int, int]:
        """By fault area, the mask of the backgrounds that open or isolate something in it."""
        events = self._events
        area_of = events.network.fault_area_of
        found: dict[int, int] = defaultdict(int)
        for column in (self._backgrounds.outages, self._backgrounds.ties):
            for place, mask in masks_of(column).items():
                for vertex in (*events.isolated(place), *self._ends_of_opened(events.states[place])):
                    found[area_of[vertex]] |= mask
        return found

    def _ends_of_opened(self, state: State) -> list[int]:
        network = self._events.network
        elements = state.opened + state.removed
        return [network.vertex_of[node] for element in elements for node in network.elements[element].nodes]
