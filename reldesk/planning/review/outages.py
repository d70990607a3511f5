"""Which outages the review tries, and by which name it calls a group of them."""

from collections.abc import Iterable

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.model.kinds import UNRANKED
from reldesk.model.labels import natural_key
from reldesk.model.project import Element, Planned, Project
from reldesk.switching.events import Events
from reldesk.switching.network import Network

_TOKEN_RATE = 1e-9
"""The review asks what an outage does, not how often it comes, so any rate will serve."""


def lacks_failure_data(element: Element) -> bool:
    """A rate of zero is a datum: the user has said that the element does not fail."""
    given = (element.failure_rate, element.failure_rate_per_km, element.unavailability)
    return given == (None, None, None) and not (element.static_rate or element.operation_rate)


def _able_to_fail(element: Element) -> Element:
    if element.traits.circuit and lacks_failure_data(element):
        return replace(element, failure_rate=_TOKEN_RATE)
    return element


def _with_times(element: Element) -> Element:
    if element.kind == "load":
        return element
    element = replace(element, repair_h=element.repair_h or 1.0)
    if element.traits.circuit and element.planned is None and not element.maintenance_group:
        return replace(element, planned=(Planned(_TOKEN_RATE, 1.0),))
    return element


def events_for_categories(project: Project) -> Events:
    """Every circuit can fail, with or without data. A repair time that is not given stays unknown."""
    elements = tuple(_able_to_fail(element) for element in project.elements)
    return Events(Network(replace(project, elements=elements)))


def events_for_capacities(project: Project) -> Events:
    """Every circuit can fail and has planned repairs. Durations play no part."""
    elements = tuple(_with_times(_able_to_fail(element)) for element in project.elements)
    return Events(Network(replace(project, elements=elements)))


class OutageNames:
    """The elements behind the id of an outage, and the order in which an engineer would name outages."""

    def __init__(self, events: Events) -> None:
        elements = events.network.elements
        self._members = {outage.id: [elements[member] for member in outage.elements] for outage in events.outages}

    def members(self, outage: str) -> list[Element]:
        return self._members.get(outage, [])

    def out(self, *outages: str) -> tuple[str, ...]:
        return in_order(member.id for outage in outages for member in self.members(outage))

    def in_sentence(self, outage: str) -> str | Phrase:
        """A group's name is in words, which Russian would have to decline, so it is quoted after a noun."""
        if any(member.id == outage for member in self.members(outage)):
            return outage
        return Phrase("the group “{name}”", name=outage)

    def rank(self, outage: str) -> tuple[int, tuple[str | int, ...]]:
        """A line or a transformer comes before the switches of its bay."""
        prominence = min((member.traits.prominence for member in self.members(outage)), default=UNRANKED)
        return prominence, natural_key(outage)


def in_order(ids: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(ids), key=natural_key))
