"""Which measures to calculate, where one connected network has hundreds.

Each measure is a calculation of its whole network, so trying all would take the square of its size.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, zip_longest

from reldesk.methods.logic.shares import outage_shares
from reldesk.model.project import Project
from reldesk.planning.losses import Losses
from reldesk.planning.plans.candidates import Candidate
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.substations import Grid

_EFFORT = 60_000
"""Measures times elements, in one separate part."""
_FEWEST = 80
_ON_ONE_ELEMENT = ("breaker", "sectionalizer", "bay", "circuit")
"""These sorts act on the outages of the element itself. The others act on those of its site."""


def shortlisted(candidates: Sequence[Candidate], losses: Losses, order: int, tick: Progress) -> list[Candidate]:
    """All of a separate part that has few enough; of another, the most promising of each sort. The order is kept."""
    kept: set[int] = set()
    for scheme in losses.parts:
        labels = set(scheme.ids)
        places = [place for place, candidate in enumerate(candidates) if candidate.elements[0] in labels]
        most = max(_EFFORT // len(scheme.elements), _FEWEST)
        if len(places) > most:
            promise = _Promise(scheme, losses, order, tick)
            places.sort(key=lambda place: -promise.of(candidates[place]))
            places = _sorts_in_turn(places, candidates)[:most]
        kept.update(places)
    return [candidates[place] for place in sorted(kept)]


def _sorts_in_turn(places: list[int], candidates: Sequence[Candidate]) -> list[int]:
    """The first of each sort, then the second of each, and so on."""
    by_sort: dict[str, list[int]] = defaultdict(list)
    for place in places:
        by_sort[candidates[place].sort].append(place)
    return [place for place in chain.from_iterable(zip_longest(*by_sort.values())) if place is not None]


class _Promise:
    """The share of the losses that a measure can touch. It only ranks the measures of one sort."""

    def __init__(self, scheme: Project, losses: Losses, order: int, tick: Progress) -> None:
        self._shares = outage_shares(Events(Network(scheme)), order, tick)
        site_of = Grid(scheme).site_of
        self._sites = {item.id: {site_of[node].nodes[0] for node in item.nodes} for item in scheme.elements}

        # A site answers for the outages of its equipment, and bears the losses of its loads, deficits included.
        self._of_site: dict[str, float] = defaultdict(float)
        whole = sum(losses.by_load[load.id] for load in scheme.loads)
        for label, sites in self._sites.items():
            share = self._shares.get(label, 0.0)
            if label in losses.by_load and whole:
                share = losses.by_load[label] / whole
            for site in sites:
                self._of_site[site] += share / len(sites)

    def of(self, candidate: Candidate) -> float:
        if candidate.sort in _ON_ONE_ELEMENT:
            return sum(self._shares.get(label, 0.0) for label in candidate.elements)

        # A measure on the lines of a substation works at the site that they all reach.
        sites = set.intersection(*(self._sites[label] for label in candidate.elements))
        return min((self._of_site[site] for site in sites), default=0.0)
