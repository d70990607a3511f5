"""How the switches stand while something is out.

First the staff do the switching that the elements list in ``while_out``. If loads still lack supply, they close ties.
Of the sets of ties that restore supply they take, in this order of precedence:

1. those that least often leave two circuits behind one protective device;
2. the smallest;
3. those with the most automatic transfers.

The rest are equally likely, so that no result depends on the elements' names or order.

The searches are by hand: they run for every pair of repairs, and look only at the few vertices that have lost supply.
"""

import math
from collections.abc import Callable, Hashable
from itertools import product

from reldesk.switching.events import Events
from reldesk.switching.island import Island
from reldesk.switching.under_repair import SchemeUnderRepair, Ties, Ways

MOST_CHOICES = 64


class Restoration:
    """Finds, and remembers, the switching for each combination of repairs."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._ways = Ways(events.network)
        self._known: dict[tuple[int, ...], list[int]] = {}
        self._ties_of_island: dict[Hashable, list[Ties]] = {}
        self.sampled = False
        """True once a search had too many choices, and kept only some of them."""

    def choices(self, *repairs: int) -> list[int]:
        """The equally likely states of the switches that go with these repair states."""
        if repairs not in self._known:
            scheme = SchemeUnderRepair(self._events, self._ways, repairs)
            self._known[repairs] = [self._events.place(scheme.with_ties(ties)) for ties in self._best_ties(scheme)]
        return self._known[repairs]

    def most(self, repair: int, figure: Callable[[int], float]) -> float:
        """The largest figure of any equally likely state of the switches, however many there are.

        The figure must be a sum over the islands, as a load is: each island's ties are then chosen alone.
        """
        scheme = SchemeUnderRepair(self._events, self._ways, (repair,))
        options = self._options_by_island(scheme)

        def figure_with(parts: list[Ties]) -> float:
            return figure(self._events.place(scheme.with_ties(frozenset().union(*parts))))

        chosen = [option[0] for option in options]
        for place, option in enumerate(options):
            trials = ([*chosen[:place], ties, *chosen[place + 1 :]] for ties in option)
            chosen = max(trials, key=figure_with)
        return figure_with(chosen)

    def _options_by_island(self, scheme: SchemeUnderRepair) -> list[list[Ties]]:
        """For each island, the equally good sets of ties. Many repairs leave the same island, which is solved once."""
        options = []
        for vertices, loads in scheme.islands():
            key = scheme.all_about(vertices)
            if key not in self._ties_of_island:
                island = Island(scheme, vertices, loads)
                self._ties_of_island[key] = island.best_ties()
                self.sampled |= island.sampled
            options.append(self._ties_of_island[key])
        return options

    def _best_ties(self, scheme: SchemeUnderRepair) -> list[Ties]:
        options = self._options_by_island(scheme)
        if not options:
            return [frozenset()]
        if math.prod(map(len, options)) <= MOST_CHOICES:
            return [frozenset().union(*parts) for parts in product(*options)]

        # Too many combinations: the islands go through their options in step, each about equally often.
        self.sampled = True
        count = min(MOST_CHOICES, math.lcm(*map(len, options)))
        return [frozenset().union(*(option[turn % len(option)] for option in options)) for turn in range(count)]
