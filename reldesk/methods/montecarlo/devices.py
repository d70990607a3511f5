"""Draws the devices that fail on demand: breakers that stick, and automatic transfers that do not close."""

from collections.abc import Mapping

import numpy as np

from reldesk.methods.logic.batches import Table
from reldesk.methods.montecarlo.course import Draws, table_of
from reldesk.switching.events import Events, State


class AllDevices:
    """Draws every device of the scheme for a fault, whether the fault calls on it or not.

    The devices fail independently, and one that is not called on changes nothing by failing. So the interruptions are
    as likely as when each is drawn in its turn, and nobody need ask which are called on once a breaker has stuck.
    """

    def __init__(self, events: Events, random: np.random.Generator) -> None:
        self._random = random
        edges = events.network.edges
        devices = [State(stuck=edge.element) for edge in edges if edge.stuck_probability]
        devices += [State(no_transfer=edge.element) for edge in events.fallible_transfers]

        self._devices = list(dict.fromkeys(map(events.place, devices)))
        self._place_of = {device: place for place, device in enumerate(self._devices)}
        self._probabilities = list(map(events.demand_probability, self._devices))

    def failing(self, count: int, drawn: Mapping[int, Draws]) -> Table:
        """A row for each of so many faults. What is ``drawn`` already for some of the rows stays as it is."""
        fails = np.zeros((len(self._devices), count), bool)
        for of_device, probability in zip(fails, self._probabilities, strict=True):
            of_device[:] = self._random.random(count) < probability
        for row, draws in drawn.items():
            for device, has_failed in draws.items():
                fails[self._place_of[device], row] = has_failed

        places, rows = np.divmod(np.flatnonzero(fails), count)
        return table_of(rows, np.array(self._devices, np.intp)[places], count)
