"""The load on each transformer while something is out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from reldesk.model.project import POWER_FACTOR
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.restoration import Restoration
from reldesk.thermal.sharing import Sharing, Supply
from reldesk.thermal.shops import TRUNK, Shops

_NOTABLE = 1.02
"""An outage counts as an emergency if it raises the load by more than this factor."""


class Demand(NamedTuple):
    """The load on a transformer: its mean over the year, and its peak."""

    mean_mva: float
    peak_mva: float

    def exceeds(self, other: "Demand") -> bool:
        return self.mean_mva > _NOTABLE * other.mean_mva or self.peak_mva > _NOTABLE * other.peak_mva


class Demands:
    """Of all the transformers at once, as the switching and the sharing in a state are the same for them all.

    An outage within a shop is judged on that shop and the trunk alone. No power passes through a shop,
    so the others carry what they did, and the trunk carries their load on top of this one's.
    """

    def __init__(self, events: Events, repairs: Iterable[int], powers_mw: tuple[dict[str, float], ...]) -> None:
        self._events = events
        self._powers_mw = powers_mw
        self.restoration = Restoration(events)
        self._choices = {repair: self._find_choices(repair) for repair in (NOTHING, *repairs)}
        self._supply = Supply(events, [(repair, one) for repair, choices in self._choices.items() for one in choices])
        self._everything = range(len(events.network.elements))
        self.normal = self._worst(NOTHING, self._everything)

        self._shops = Shops(events.network)
        self._members: dict[int, list[int]] = defaultdict(list)
        for place, shop in enumerate(self._shops.of_element):
            self._members[shop].append(place)
        self._normal_with: dict[int, dict[str, Demand]] = {}
        """By shop: the normal state of a scheme that has no other shop."""

    def changed_by(self, repair: int) -> dict[str, Demand]:
        """By transformer. An outage leaves most of them as they were, and those are left out."""
        shop = self._shop_with(repair)
        if shop == TRUNK:
            demands = self._worst(repair, self._everything)
            return {label: demand for label, demand in demands.items() if demand != self.normal[label]}

        places = sorted(self._members[TRUNK] + self._members[shop])
        if shop not in self._normal_with:
            self._normal_with[shop] = self._worst(NOTHING, places)

        changed = {}
        for label, after in self._worst(repair, places).items():
            before = self._normal_with[shop][label]
            if after != before:
                # What it carries for the other shops stays.
                changed[label] = Demand(
                    mean_mva=self.normal[label].mean_mva - before.mean_mva + after.mean_mva,
                    peak_mva=self.normal[label].peak_mva - before.peak_mva + after.peak_mva,
                )
        return changed

    def _shop_with(self, repair: int) -> int:
        """The one that holds all that is out or switched; or else the trunk."""
        found = {self._shops.of_vertex[vertex] for vertex in self._events.isolated(repair)}
        for place in (repair, *self._choices[repair]):
            state = self._events.states[place]
            found.update(self._shops.of_element[element] for element in state.removed + state.opened + state.closed)
        return found.pop() if len(found) == 1 else TRUNK

    def _find_choices(self, repair: int) -> set[int]:
        """A search for any figure meets every set of ties of every island. Mostly there is no choice."""
        choices: set[int] = set()

        def noted(switching: int) -> float:
            choices.add(switching)
            return 0.0

        self.restoration.most(repair, noted)
        return choices

    def _worst(self, repair: int, places: Sequence[int]) -> dict[str, Demand]:
        """In a scheme of these elements. The staff may close any of the choices, so each must bear its heaviest."""

        @cache
        def carried_mw(switching: int) -> list[dict[str, float]]:
            sharing = Sharing(self._supply, repair, switching, places)
            return [sharing.carried_mw(demand_mw) for demand_mw in self._powers_mw]

        def most_mw(label: str, level: int) -> float:
            figures = {carried_mw(switching)[level].get(label, 0.0) for switching in self._choices[repair]}
            if len(figures) == 1:
                return figures.pop()  # It is a sum over the islands, and no island's choice moves it.
            return self.restoration.most(repair, lambda switching: carried_mw(switching)[level].get(label, 0.0))

        demands = {}
        for place in places:
            element = self._events.network.elements[place]
            if element.kind == "transformer":
                power_factor = element.power_factor or POWER_FACTOR
                demands[element.id] = Demand(
                    mean_mva=most_mw(element.id, 0) / power_factor,
                    peak_mva=most_mw(element.id, 1) / power_factor,
                )
        return demands
