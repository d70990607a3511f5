"""Tells which outages and devices of a whole plant the members of an equivalent scheme's cut sets stand for."""

from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table, each_choice
from reldesk.methods.logic.equivalents import Equivalent
from reldesk.methods.logic.overlaps import Numbers
from reldesk.switching.events import NO_ELEMENT, Events


class CutSets(NamedTuple):
    """Cut sets of one class, with their members."""

    code: str
    rows: Table
    """The row of the batch that each comes from."""
    outages: list[Table]
    """A column for each S, R and P of the code, with places in ``Events.outages``."""
    devices: list[Table]
    """A column for each Q and A, with places of elements."""
    frequency: Numbers
    hours: Numbers


class RealMembers:
    """An outage of an equivalent feeder is many real ones, which share each of its cut sets by their rates."""

    def __init__(self, equivalent: Equivalent, whole: Events) -> None:
        place_of = {(outage.id, outage.is_group): place for place, outage in enumerate(whole.outages)}
        self._first_breaker = len(equivalent.whole_index)
        breaker_count = len(equivalent.network.elements) - self._first_breaker
        self._element = np.array(equivalent.whole_index + [NO_ELEMENT] * breaker_count, np.intp)

        # The real outages stand in one table, in the order of those that stand for them.
        counts = []
        outages = []
        shares = []
        stuck = []
        for place, outage in enumerate(equivalent.outages):
            if place not in equivalent.summed:
                counts.append(1)
                outages.append(place_of[outage.id, outage.is_group])
                shares.append(1.0)
                stuck.append([NO_ELEMENT] * breaker_count)
                continue

            summed = equivalent.summed[place]
            counts.append(len(summed.influences))
            for influence in summed.influences:
                outages.append(influence.cause.outage)
                shares.append(influence.rate / summed.rate if summed.rate else 0.0)
                stuck.append([NO_ELEMENT] * breaker_count)
                for breaker, device in zip(summed.breakers, influence.devices, strict=True):
                    stuck[-1][breaker - self._first_breaker] = device

        self._counts = np.array(counts, np.intp)
        self._starts = np.cumsum(self._counts) - self._counts
        self._outage = np.array(outages, np.intp)
        self._share = np.array(shares)
        self._stuck = np.array(stuck, np.intp)
        """For each breaker of the feeders, the real device that sticks in its place."""

    def of(self, found: CutSets) -> CutSets:
        """A cut set for each choice of a real outage for every member."""
        origins, chosen = each_choice(found.outages, self._starts, self._counts)
        share = np.prod([self._share[column] for column in chosen], axis=0)
        return CutSets(
            code=found.code,
            rows=found.rows[origins],
            outages=[self._outage[column] for column in chosen],
            devices=[self._real_devices(column[origins], chosen) for column in found.devices],
            frequency=found.frequency[origins] * share,
            hours=found.hours[origins] * share,
        )

    def _real_devices(self, devices: Table, chosen: list[Table]) -> Table:
        """In a minimal cut set, only one fault is behind a feeder's stuck breaker."""
        real: Table = self._element[devices]
        of_feeders = np.flatnonzero(real == NO_ELEMENT)
        breakers = devices[of_feeders] - self._first_breaker
        real[of_feeders] = np.max([self._stuck[column[of_feeders], breakers] for column in chosen], axis=0)
        return real
