"""States that differ only in switches which have a bypass, and so need solving once.

A *link* is an arc that passes any power both ways, as a switch does. If other links join its ends, its outage changes
nothing; nor does that of a link to a dead end. What is left of an outage without such links is its *core*. The repair
of a transformer and those of the switches beside it have one core, and that of a bridge breaker may have none at all.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from reldesk.methods.states.combinations import distinct
from reldesk.methods.states.graph import Arc
from reldesk.methods.states.outcomes import Places

_MOST_SEARCHED = 30
"""Vertices. A bypass is looked for within the switchgear, as a long one would be in the way of too many outages."""


class Bypasses:
    """The cores of some outages. An outage is a set of arcs, and ``links`` are places among the arcs too."""

    def __init__(self, arcs: Sequence[Arc], links: set[int], outages: Sequence[frozenset[int]]) -> None:
        self._arcs = arcs
        self._links = links
        self._arcs_at: dict[int, list[int]] = defaultdict(list)
        for place, arc in enumerate(arcs):
            self._arcs_at[arc.tail].append(place)
            self._arcs_at[arc.head].append(place)

        taking: dict[int, list[int]] = defaultdict(list)
        for place, outage in enumerate(outages):
            for arc_place in outage:
                taking[arc_place].append(place)

        place_of = {outage: place for place, outage in enumerate(outages)}
        self.outages = list(outages)
        """The given ones, and then the cores that are not among them."""
        self.core_of = np.arange(len(outages))
        self.is_in_the_way = np.zeros((len(outages), len(outages)), bool)
        """By outage and outage: one takes away a bypass of the other."""

        cores = [self._core(outage) for outage in outages]
        sharing = Counter(core for core, _ in cores)
        for place, (core, relied_on) in enumerate(cores):
            # A core that no other outage has would spare no state.
            if sharing[core] == 1:
                continue
            if core not in place_of:
                place_of[core] = len(self.outages)
                self.outages.append(core)
            self.core_of[place] = place_of[core]

            others = [other for arc_place in relied_on for other in taking[arc_place]]
            self.is_in_the_way[place, others] = True
            self.is_in_the_way[others, place] = True

    def to_solve(self, states: Places) -> tuple[Places, Places]:
        """The distinct states that stand for these, and for each of these, which of them it is.

        The cores stand for a state unless one of its outages takes away a bypass of another.
        """
        simpler = self.core_of[states]
        for first, second in combinations(states.T, 2):
            kept = np.flatnonzero(self.is_in_the_way[first, second])
            simpler[kept] = states[kept]
        simpler.sort(axis=1)
        examples, kind_of = distinct(*simpler.T)
        return simpler[examples], kind_of

    def _core(self, outage: frozenset[int]) -> tuple[frozenset[int], set[int]]:
        """Puts the links back one by one while that changes nothing. Also gives the arcs on which this relies."""
        out = set(outage)
        relied_on: set[int] = set()
        for link in sorted(outage & self._links):
            bypass = self._bypass(self._arcs[link], out)
            if bypass is not None:
                out.remove(link)
                relied_on.update([link, *bypass])
        return frozenset(out), relied_on

    def _bypass(self, link: Arc, out: set[int]) -> list[int] | None:
        """The shortest way between its ends over links in service. A dead end needs none."""
        if any(out.issuperset(self._arcs_at[end]) for end in (link.tail, link.head)):
            return []

        way_to: dict[int, list[int]] = {link.tail: []}
        reached = [link.tail]
        for vertex in reached:
            for place in self._arcs_at[vertex]:
                far = self._arcs[place].other_end(vertex)
                if place in self._links and place not in out and far not in way_to:
                    way_to[far] = [*way_to[vertex], place]
                    reached.append(far)
            if link.head in way_to or len(reached) > _MOST_SEARCHED:
                break
        return way_to.get(link.head)
