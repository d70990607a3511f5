"""What a short circuit kills, and which devices it calls on.

- The **fault zone** is all that is reached from the fault without passing an open switch or a protective device.
- A device that sticks lets the zone grow through it (Savina 4.9).
- A sectionalizer cannot break fault current. Its short-circuiter makes the breakers farther out trip, at the edge of
  the **wide zone**; it opens in the dead time, and they reclose. If one of them sticks, the wide zone stays dead.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from reldesk.switching.conditions import Conditions
from reldesk.switching.flooding import find_de_energised
from reldesk.switching.masks import Arcs, Masks, joined, spread, without
from reldesk.switching.network import NORMAL, Edge

Device = tuple[Edge, int]
"""A protective device, with the scenarios in which it must act."""


class Protection:
    """For the short circuits at these vertices."""

    def __init__(self, conditions: Conditions, faults: Masks) -> None:
        self._conditions = conditions
        self._network = conditions.network
        self._own_zone = self._grown(faults, conditions.stuck)
        self.zone = self._own_zone
        """By vertex, the scenarios in which it is dead until the fault is cleared for good."""

        while conditions.stuck and self._network.sectionalizers:
            wide = self._widened(self.zone)
            held: Masks = defaultdict(int)
            for edge, mask in self._head_breakers(wide, only=conditions.stuck):
                for end in (edge.tail, edge.head):
                    held[end] |= mask & wide.get(end, 0)
            if not held:
                break
            self.zone = self._grown(joined(self.zone, self._widened(held)), conditions.stuck)

    @cached_property
    def wide_zone(self) -> Masks:
        """What is dead until the sectionalizers have opened."""
        return self._widened(self.zone)

    def _widened(self, zone: Masks) -> Masks:
        if not self._network.sectionalizers:
            return zone
        return self._grown(zone, dict.fromkeys(self._network.sectionalizers, self._conditions.every))

    def _grown(self, seeds: Masks, passed: Masks) -> Masks:
        """``passed`` are the protective devices that do not stop the fault."""
        zone = dict(seeds)
        arcs: Arcs = {}
        stack = list(zone)
        while stack:
            vertex = stack.pop()
            arcs[vertex] = []
            for edge in self._network.links[vertex]:
                always_passes = edge.passes_fault_from(vertex)
                if not always_passes and edge.element not in passed:
                    continue
                far = edge.other_end(vertex)
                passes = self._conditions.conducting(edge, far)
                if not always_passes:
                    passes &= passed[edge.element]
                if passes:
                    arcs[vertex].append((far, passes))
                    if far not in zone:
                        zone[far] = 0
                        stack.append(far)
        spread(zone, arcs)
        return zone

    def _on_edge(self, zone: Masks) -> Iterator[tuple[Edge, int, int]]:
        """Each closed protective device on the zone's edge, with its far side and its scenarios."""
        for vertex, mask in zone.items():
            for edge in self._network.links[vertex]:
                if not edge.passes_fault_from(vertex) and self._network.elements[edge.element].is_protective:
                    far = edge.other_end(vertex)
                    bounds = without(mask & self._conditions.conducting(edge, far), zone.get(far, 0))
                    if bounds:
                        yield edge, far, bounds

    def _fed_from_beyond(self, zone: Masks, devices: list[tuple[Edge, int, int]]) -> Iterator[Device]:
        """Only a device whose far side has supply carries fault current."""
        if devices:
            de_energised = find_de_energised(self._conditions, zone, self._conditions.out, NORMAL)
            for edge, far, mask in devices:
                if carries := without(mask, de_energised.at(far)):
                    yield edge, carries

    def clearing(self) -> Iterator[Device]:
        """The devices on the edge of the fault zone."""
        return ((edge, mask) for edge, _, mask in self._on_edge(self.zone))

    def head_breakers(self) -> Iterator[Device]:
        """The devices that trip for a sectionalizer, and then reclose."""
        return self._head_breakers(self.wide_zone)

    def _head_breakers(self, wide: Masks, only: Masks | None = None) -> Iterator[Device]:
        if wide is self.zone:
            return iter(())
        devices = []
        for edge, far, mask in self._on_edge(wide):
            beyond_zone = without(mask, self.zone.get(edge.other_end(far), 0))
            if only is not None:
                beyond_zone &= only.get(edge.element, 0)
            if beyond_zone:
                devices.append((edge, far, beyond_zone))
        return self._fed_from_beyond(wide, devices)

    def tripped(self) -> Iterator[Device]:
        """The devices that carry the fault current, and open."""
        return self._fed_from_beyond(self.zone, list(self._on_edge(self.zone)))

    def left_open(self) -> Masks:
        """After a transient fault: by element, the devices that have tripped and do not reclose."""
        opened: Masks = defaultdict(int)
        for edge, mask in self.tripped():
            if not self._network.elements[edge.element].recloses:
                opened[edge.element] |= mask

        # Where a head breaker has stuck, a sectionalizer still opens in the dead time that the next one makes.
        if self.zone is not self._own_zone:
            bounding = [one for one in self._on_edge(self._own_zone) if one[0].element in self._network.sectionalizers]
            for edge, mask in self._fed_from_beyond(self._own_zone, bounding):
                opened[edge.element] |= mask
        return opened
