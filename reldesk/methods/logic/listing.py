"""Cut sets as numbers, so that tens of thousands can be added together and ranked before any is put in words."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import Table
from reldesk.methods.logic.overlaps import Numbers
from reldesk.switching.events import Events

_MOST_MEMBERS = 3
CODES = [
    "".join(letters) for size in range(1, _MOST_MEMBERS + 1) for letters in combinations_with_replacement("SRPQA", size)
]
"""Of every class that there could be."""


class Listing(NamedTuple):
    """Cut sets of any classes. The three tables have the same shape."""

    keys: Table
    frequency: Numbers
    hours: Numbers

    def at(self, places: Table) -> "Listing":
        return Listing(self.keys[places], self.frequency[places], self.hours[places])

    @staticmethod
    def joined(parts: Sequence["Listing"]) -> "Listing":
        """One after another along the first axis."""
        if not parts:
            return Listing(np.empty(0, np.intp), np.empty(0), np.empty(0))
        return Listing(*(np.concatenate(tables) for tables in zip(*parts, strict=True)))


class Keys:
    """A cut set's key is one number. Its first digit is the class, and the others are the members.

    The digit of a fault, a repair or a planned outage is the outage's place; that of a device is the element's.
    """

    def __init__(self, events: Events) -> None:
        self._events = events
        self._base = max(len(events.outages), len(events.network.elements))

    def of(self, code: str, members: Sequence[Table]) -> Table:
        """Takes a table of digits for each letter. Like members are put in rising order, so a set has one key."""
        digits = list(members)
        for last in reversed(range(len(code))):
            for place in range(last):
                if code[place] == code[place + 1]:
                    pair = digits[place : place + 2]
                    digits[place : place + 2] = [np.minimum(*pair), np.maximum(*pair)]

        keys = np.array(CODES.index(code) * self._base**_MOST_MEMBERS)
        for power, digit in enumerate(reversed(digits)):
            keys = keys + digit * self._base**power
        return keys

    def classes(self, keys: Table) -> Table:
        """Places in ``CODES``."""
        places: Table = keys // self._base**_MOST_MEMBERS
        return places

    def labels(self, key: int) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
        """The code of the cut set with this key, the labels of its members, and those of their elements."""
        code = CODES[key // self._base**_MOST_MEMBERS]
        elements = self._events.network.elements
        members = []
        element_ids = []
        for power, letter in zip(reversed(range(len(code))), code, strict=True):
            digit = key // self._base**power % self._base
            if letter in "QA":
                members.append(elements[digit].id)
                element_ids.append(elements[digit].id)
            else:
                outage = self._events.outages[digit]
                members.append(outage.id)
                element_ids += [elements[place].id for place in outage.elements]
        return code, tuple(members), tuple(element_ids)
