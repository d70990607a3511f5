"""What a short circuit takes out, and which devices it calls on.

- The **fault zone** is all that is reached from the fault without passing an open switch or a protective device.
- A device that sticks lets the zone grow through it (Savina 4.9). ``switching.stuck`` has the whole rule.
- A sectionalizer cannot break fault current. Its short-circuiter makes the breakers farther out trip, at the edge of
  the **wide zone**; it opens in the dead time, and they reclose. If one of them sticks, the wide zone stays dead.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from reldesk.switching.conditions import Conditions
from reldesk.switching.flooding import find_de_energised
from reldesk.switching.masks import Arcs, Masks, joined, spread, without
from reldesk.switching.network import NORMAL, Edge


class Device(NamedTuple):
    """A closed protective device on the edge of a zone."""

    edge: Edge
    far: int
    """Its vertex outside the zone."""
    scenarios: int
    """The mask of those in which it must act."""


class Protection:
    """The fault zones of the short circuits at some vertices, and the devices that clear them, in many scenarios."""

    def __init__(self, conditions: Conditions, faults: Masks) -> None:
        self._conditions = conditions
        self._network = conditions.network

        # The stuck-breaker rule: the zone grows through a stuck device as if it were not there.
        self._direct_zone = self._grown(faults, through=conditions.stuck)
        self.zone = self._direct_zone
        """By vertex, the scenarios in which it is dead until the fault is cleared for good."""

        if conditions.stuck and self._network.sectionalizers:
            self._grow_through_stuck_head_breakers()

    def _grow_through_stuck_head_breakers(self) -> None:
        """A stuck head breaker keeps its wide zone dead, and the zone behind it too, where more may be stuck."""
        stuck = self._conditions.stuck
        while True:
            wide = self._widened(self.zone)
            held_dead: Masks = defaultdict(int)
            for breaker in self._head_breakers(wide, among=stuck):
                for end in (breaker.edge.tail, breaker.edge.head):
                    held_dead[end] |= breaker.scenarios & wide.get(end, 0)
            if not held_dead:
                return
            self.zone = self._grown(joined(self.zone, self._widened(held_dead)), through=stuck)

    @cached_property
    def wide_zone(self) -> Masks:
        """What is dead until the sectionalizers have opened."""
        return self._widened(self.zone)

    def _widened(self, zone: Masks) -> Masks:
        if not self._network.sectionalizers:
            return zone
        return self._grown(zone, through=dict.fromkeys(self._network.sectionalizers, self._conditions.every))

    def _grown(self, seeds: Masks, through: Masks) -> Masks:
        """All that faults at the seeds reach. The protective devices in ``through`` do not stop them."""
        # First find where a fault can pass in any scenario, then carry each scenario as far as it goes.
        zone = dict(seeds)
        arcs: Arcs = {}
        stack = list(zone)
        while stack:
            vertex = stack.pop()
            arcs[vertex] = []
            for edge, far, always_passes in self._network.exits[vertex]:
                if not always_passes and edge.element not in through:
                    continue

                passes = self._conditions.conducting(edge, far)
                if not always_passes:
                    passes &= through[edge.element]
                if passes:
                    arcs[vertex].append((far, passes))
                    if far not in zone:
                        zone[far] = 0
                        stack.append(far)

        spread(zone, arcs)
        return zone

    def _on_edge_of(self, zone: Masks) -> Iterator[Device]:
        for vertex, mask in zone.items():
            for edge, far, passes_fault in self._network.exits[vertex]:
                if not passes_fault and self._network.elements[edge.element].is_protective:
                    closed = mask & self._conditions.conducting(edge, far)
                    bounding = without(closed, zone.get(far, 0))
                    if bounding:
                        yield Device(edge, far, bounding)

    def _carrying_current(self, zone: Masks, devices: list[Device]) -> Iterator[Device]:
        """Only a device whose far side has supply carries fault current."""
        if not devices:
            return
        de_energised = find_de_energised(self._conditions, zone, self._conditions.out, NORMAL)
        for device in devices:
            carrying = without(device.scenarios, de_energised.at(device.far))
            if carrying:
                yield Device(device.edge, device.far, carrying)

    def clearing(self) -> Iterator[Device]:
        """The devices on the edge of the fault zone. Each of them may stick."""
        return self._on_edge_of(self.zone)

    def head_breakers(self) -> Iterator[Device]:
        """The devices that trip for a sectionalizer, and then reclose."""
        return self._head_breakers(self.wide_zone)

    def _head_breakers(self, wide: Masks, among: Masks | None = None) -> Iterator[Device]:
        """The devices that bound the wide zone but not the fault zone itself."""
        if wide is self.zone:
            return iter(())

        breakers = []
        for device in self._on_edge_of(wide):
            near = device.edge.other_end(device.far)
            scenarios = without(device.scenarios, self.zone.get(near, 0))
            if among is not None:
                scenarios &= among.get(device.edge.element, 0)
            if scenarios:
                breakers.append(Device(device.edge, device.far, scenarios))
        return self._carrying_current(wide, breakers)

    def tripped(self) -> Iterator[Device]:
        """The devices that carry the fault current, and open."""
        return self._carrying_current(self.zone, list(self.clearing()))

    def left_open(self) -> Masks:
        """After a transient fault: by element, the devices that have tripped and do not reclose."""
        opened: Masks = defaultdict(int)
        for device in self.tripped():
            if not self._network.elements[device.edge.element].recloses:
                opened[device.edge.element] |= device.scenarios

        # Where a head breaker has stuck, a sectionalizer still opens in the dead time that the next one makes.
        if self.zone is not self._direct_zone:
            bounding = self._on_edge_of(self._direct_zone)
            sectionalizers = [device for device in bounding if device.edge.element in self._network.sectionalizers]
            for device in self._carrying_current(self._direct_zone, sectionalizers):
                opened[device.edge.element] |= device.scenarios
        return opened
