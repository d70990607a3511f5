"""Data that can be calculated, but that contradict each other or are unlikely to be meant."""

from collections.abc import Iterator

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, warning
from reldesk.model.project import HOURS_PER_YEAR, Element
from reldesk.switching.network import ROOT, Network

_AGREEMENT = 0.1
"""How far an unavailability may lie from the one that the rate and the repair time give."""
_MOST_TIME_OUT = 0.2
"""The sums over cut sets take outages as rare."""
_MOST_FAILURES_PER_KM = 1.0


def data_doubts(network: Network) -> Iterator[Problem]:
    for element in network.elements:
        if element.kind == "load":
            yield from _load_doubts(element)
        else:
            yield from _outage_doubts(element)
            yield from _idle_fields(element)
    yield from _blocked_sources(network)


def _load_doubts(load: Element) -> Iterator[Problem]:
    if load.peak_mw is not None and load.power_mw is not None and load.peak_mw < load.power_mw:
        message = Phrase(
            "its peak, {peak} MW, is below its mean power, {mean} MW", peak=load.peak_mw, mean=load.power_mw
        )
        yield warning("contradiction", message, load.id, "peak_mw")

    most_mw = load.power_mw if load.peak_mw is None else load.peak_mw
    if load.minimum_mw is not None and most_mw is not None and load.minimum_mw > most_mw:
        message = Phrase("its technological minimum is above its power, {power} MW", power=most_mw)
        yield warning("contradiction", message, load.id, "minimum_mw")

    if load.damage_per_mw and load.damage_by_duration:
        message = Phrase("has a suddenness damage both as one figure and by duration; that by duration is used")
        yield warning("contradiction", message, load.id, "damage_per_mw")


def _outage_doubts(element: Element) -> Iterator[Problem]:
    repair_hours = (element.static_rate + element.operation_rate) * (element.repair_h or 0.0)
    if repair_hours and element.unavailability is not None:
        # q = T_repair / (T_work + T_repair), where the element works 8760 / ω hours between failures.
        implied = repair_hours / (HOURS_PER_YEAR + repair_hours)
        if abs(element.unavailability - implied) > _AGREEMENT * implied:
            message = Phrase(
                "its unavailability is {given}, but its rate and repair time give {implied}; the state analysis and "
                "exact probabilities take the first, and the other methods the second",
                given=element.unavailability,
                implied=float(f"{implied:.3g}"),
            )
            yield warning("contradiction", message, element.id, "unavailability")

    hours = repair_hours + sum(entry.rate * entry.duration_h for entry in element.planned or ())
    if hours > _MOST_TIME_OUT * HOURS_PER_YEAR:
        message = Phrase(
            "is out for {hours} h a year; check the units, as the sums over cut sets hold only for rare outages",
            hours=round(hours),
        )
        yield warning("suspicious", message, element.id, "repair_h" if repair_hours > hours / 2 else "planned")

    if (element.failure_rate_per_km or 0.0) > _MOST_FAILURES_PER_KM:
        message = Phrase("its rate is for one km; a handbook's figure for 100 km must be divided by 100")
        yield warning("suspicious", message, element.id, "failure_rate_per_km")


def _idle_fields(element: Element) -> Iterator[Problem]:
    """Figures that no method will use, given what else the element is."""
    if element.stuck_probability and not element.is_protective:
        message = Phrase("does not clear faults, so its stuck probability is not used")
        yield warning("unused", message, element.id, "stuck_probability")
    if element.kind == "bus" and element.limit_mw is not None:
        yield warning("unused", Phrase("a busbar's capacity is not used"), element.id, "capacity_mw")


def _blocked_sources(network: Network) -> Iterator[Problem]:
    """A transformer passes power one way unless it says otherwise, and the user may not know."""
    behind = _behind_transformers(network)
    for feed in network.links[ROOT]:
        if feed.head not in behind:
            continue
        for transformer in _transformers_fed_backwards(network, feed.head):
            message = Phrase(
                "the source {source} stands behind it, and cannot feed through it; set “One-way” to say whether it may",
                source=network.elements[feed.element].id,
            )
            yield warning("blocked-source", message, transformer.id, "one_way")


def _behind_transformers(network: Network) -> set[int]:
    """The vertices from which power can come to a secondary winding. One search so clears most sources at once."""
    windings = {edge for edge in network.edges if network.elements[edge.element].kind == "transformer"}
    found = {edge.head for edge in windings if network.elements[edge.element].one_way is None}
    stack = list(found)
    while stack:
        vertex = stack.pop()
        for edge in network.links[vertex]:
            far = edge.other_end(vertex)
            if far not in found and edge not in windings and edge.feeds(vertex):
                found.add(far)
                stack.append(far)
    return found


def _transformers_fed_backwards(network: Network, start: int) -> list[Element]:
    """Those of unstated direction that power from this vertex reaches only at a secondary winding."""
    reached = {ROOT, start}
    stack = [start]
    met_from_behind = {}
    while stack:
        vertex = stack.pop()
        for edge in network.links[vertex]:
            element = network.elements[edge.element]
            far = edge.other_end(vertex)
            if element.kind == "transformer":
                if element.one_way is None and vertex == edge.head:
                    met_from_behind[element.id] = element
            elif far not in reached and edge.feeds(far):
                reached.add(far)
                stack.append(far)
    return [element for element in met_from_behind.values() if network.vertex_of[element.nodes[0]] not in reached]
