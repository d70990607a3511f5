"""Draws the devices that fail on demand: breakers that stick, and automatic transfers that do not close."""

import random
from collections import defaultdict
from collections.abc import Iterable
from math import log1p

from reldesk.methods.montecarlo.demands import States
from reldesk.switching.events import Events, State

Draws = dict[int, bool]
"""Which failures on demand occur, of those that one fault has called on so far."""


class AllDevices:
    """Draws every device of the scheme for a fault, whether the fault calls on it or not.

    The devices fail independently, and one that is not called on changes nothing by failing. So the interruptions are
    as likely as when each is drawn in its turn, and nobody need ask which are called on once a breaker has stuck.
    """

    def __init__(self, events: Events, numbers: random.Random) -> None:
        self._random = numbers
        edges = events.network.edges
        devices = [State(stuck=edge.element) for edge in edges if edge.stuck_probability]
        devices += [State(no_transfer=edge.element) for edge in events.fallible_transfers]

        self._by_probability: dict[float, list[int]] = defaultdict(list)
        for device in dict.fromkeys(map(events.place, devices)):
            self._by_probability[events.demand_probability(device)].append(device)

    def failing(self, drawn: Draws) -> States:
        """Those that are ``drawn`` already stay as they are."""
        found = [device for device, fails in drawn.items() if fails]
        for probability, devices in self._by_probability.items():
            found += [device for device in self._some_of(devices, probability) if device not in drawn]
        return tuple(found)

    def _some_of(self, devices: list[int], probability: float) -> Iterable[int]:
        """Few of them fail, so it is quicker to draw how many work before the next that fails: a geometric law."""
        if probability >= 1:
            return devices
        chosen: list[int] = []
        place = 0.0
        while True:
            place += log1p(-self._random.random()) // log1p(-probability)
            if place >= len(devices):
                return chosen
            chosen.append(devices[int(place)])
            place += 1
