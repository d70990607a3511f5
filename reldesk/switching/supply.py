"""Who has supply in a scenario: the one place that says what protection, automation and switching do."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from reldesk.switching.conditions import Conditions
from reldesk.switching.events import Events, State
from reldesk.switching.flooding import DeEnergised, find_de_energised
from reldesk.switching.masks import Masks, joined, without
from reldesk.switching.network import AUTOMATIC, NORMAL
from reldesk.switching.protection import Protection


class Scenarios:
    """Many combinations of states, settled at once.

    There are ``count`` scenarios. ``states`` gives, by state, the mask of those that it takes part in.
    """

    def __init__(self, events: Events, count: int, states: Iterable[Masks]) -> None:
        self._events = events
        self._network = events.network
        self.conditions = Conditions(events, count, states)

    def hold_open(self, ties: Iterable[int]) -> None:
        """Bars these ties to the staff, except where they are closed already or close by themselves."""
        conditions = self.conditions
        for tie in ties:
            (edge,) = self._network.edges_of[tie]
            conditions.out[tie] |= without(conditions.every, conditions.tie_closed(edge, AUTOMATIC))

    @cached_property
    def sustained(self) -> Protection:
        """What protection does about the short circuits that last."""
        return Protection(self.conditions, self.conditions.sustained)

    @cached_property
    def transient(self) -> Protection:
        """What it does about those that go out by themselves."""
        return Protection(self.conditions, self.conditions.transient)

    def de_energised(self, level: int) -> DeEnergised:
        """What has no supply after protection (``NORMAL``), automation (``AUTOMATIC``) or switching (``MANUAL``)."""
        conditions = self.conditions
        dead = self.sustained.zone
        out = conditions.out
        if conditions.transient and level == NORMAL:
            dead = joined(dead, self.transient.zone)
        elif conditions.transient:
            # The arc has gone out, and only the devices that do not reclose keep the supply off.
            out = joined(out, self.transient.left_open())
        return find_de_energised(conditions, dead, out, level)

    def de_energised_in_dead_time(self) -> DeEnergised:
        """What has no supply at the first moment, before any transfer or reclosing."""
        dead = joined(self.sustained.wide_zone, self.transient.wide_zone)
        return find_de_energised(self.conditions, dead, self.conditions.out, NORMAL)

    def demands(self) -> Iterator[tuple[int, int]]:
        """Each failure on demand, as a state, with the scenarios in which it could cut somebody off."""
        yield from self.stuck_demands()
        yield from self.transfer_demands()

    def stuck_demands(self) -> Iterator[tuple[int, int]]:
        """Those of ``demands`` that are protective devices."""
        if self._events.has_stuck_devices:
            for element, mask in self._could_stick().items():
                yield self._events.place(State(stuck=element)), mask

    def _could_stick(self) -> Masks:
        """By protective device, the scenarios that call on it and in which its sticking could matter."""
        called: Masks = {}
        for protection in (self.sustained, self.transient):
            for device in (*protection.clearing(), *protection.head_breakers()):
                edge = device.edge
                if not edge.stuck_probability:
                    continue
                # Beyond a dead gateway everything is de-energised already.
                gateway = self._network.gateway_over(edge)
                mask = without(device.scenarios, self.sustained.zone.get(gateway, 0))
                if mask:
                    called[edge.element] = called.get(edge.element, 0) | mask
        return called

    def transfer_demands(self) -> Iterator[tuple[int, int]]:
        """A transfer is called on where a side of it has lost supply, and it can close onto sound equipment."""
        if not self._events.fallible_transfers:
            return
        conditions = self.conditions
        de_energised = self.de_energised(NORMAL)

        # The scenarios in which something that is normally live has lost supply.
        disturbed = 0
        for vertex in de_energised.solved:
            if self._network.level[vertex] == NORMAL:
                disturbed |= de_energised.at(vertex)

        for edge in self._events.fallible_transfers:
            mask = (de_energised.at(edge.tail) | de_energised.at(edge.head)) & disturbed
            for unable in (conditions.closed, conditions.out, conditions.no_transfer):
                mask = without(mask, unable.get(edge.element, 0))
            for end in (edge.tail, edge.head):
                mask = without(mask, self.sustained.zone.get(end, 0) | conditions.isolated.get(end, 0))
            if mask:
                yield self._events.place(State(no_transfer=edge.element)), mask
