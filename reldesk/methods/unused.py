"""Which data each method cannot use, and the warnings for a project that has them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.damage import Levels
from reldesk.model.labels import first_few, in_ranges
from reldesk.model.problems import Problem, warning
from reldesk.model.project import CommonCause, Element, Project
from reldesk.switching.network import ROOT, Network

_MOST_NAMED = 5
_BY_PATHS = ("logic", "analytical", "montecarlo")
_BY_FORMULAS = ("logic", "analytical", "states")
_GIVEN_EVEN_AS_ZERO = ("protective", "short_circuit_share", "switching_h")


class Limit(NamedTuple):
    """Fields that some methods pass over."""

    methods: tuple[str, ...]
    fields: tuple[str, ...]
    message: Callable[[str], Phrase]


LIMITS = (
    Limit(
        _BY_PATHS,
        ("capacity_mw", "capacity_mva"),
        lambda ids: Phrase(
            "this method takes any path as enough, and ignores the capacities of {ids}; the state analysis uses them",
            ids=ids,
        ),
    ),
    Limit(
        _BY_PATHS,
        ("reactance_ohm",),
        lambda ids: Phrase("the reactances of {ids} are used only by the DC load flow", ids=ids),
    ),
    Limit(
        _BY_FORMULAS,
        ("weibull_shape",),
        lambda ids: Phrase("only the simulation uses the Weibull shape of {ids}", ids=ids),
    ),
    Limit(
        ("states",),
        (
            *("stuck_probability", "close_failure_probability", "switching_h", "transfer_h"),
            *("transient_rate", "transient_rate_per_km", "momentary_damage_per_mw"),
            *("protective", "short_circuit_share", "one_sided_share"),
            *("auto_close", "recloses", "unsuccessful_reclosing_share"),
        ),
        lambda ids: Phrase(
            "the state analysis covers repairs only, and ignores the data of {ids} on switching, failures on demand "
            "and transient faults",
            ids=ids,
        ),
    ),
)


def unused_data(network: Network, method: str, order: int | str) -> Iterator[Problem]:
    project = network.project
    for limit in LIMITS:
        if method in limit.methods and (ids := _having(project, limit.fields)):
            yield warning("unused-by-method", limit.message(ids))

    if method == "states" and (rated := _at_their_rating(project)):
        message = Phrase(
            "the state analysis takes {ids} at the rating; the review and the yearly loss allow an emergency overload",
            ids=rated,
        )
        yield warning("unused-by-method", message)
    if method == "states" and order == "all" and (ids := _having(project, ("planned",))):
        yield warning("unused-by-method", Phrase("the exact state analysis ignores the planned work of {ids}", ids=ids))
    if method == "states" and project.settings.power_flow != "dc" and (ids := _having(project, ("reactance_ohm",))):
        yield warning("unused-by-method", Phrase("the reactances of {ids} are used only by the DC load flow", ids=ids))
    if method in _BY_FORMULAS and project.settings.repair_law != "exponential":
        yield warning("unused-by-method", Phrase("only the simulation uses the law of repair times"))
    if method in _BY_PATHS and project.settings.power_flow == "dc":
        yield warning("unused-by-method", Phrase("only the state analysis uses the DC load flow"))
    if method in _BY_PATHS:
        yield from _small_sources(network)


def _having(project: Project, fields: tuple[str, ...]) -> str:
    """The labels of the elements and common causes that have any of them."""
    items: list[Element | CommonCause] = [*project.elements, *project.common_causes]
    ids = set()
    for field in fields:
        given = [item for item in items if getattr(item, field, None) is not None]
        for item in given:
            # Nobody typed the reactance that a type gives, so nobody expects it to count.
            if field == "reactance_ohm" and isinstance(item, Element) and item.is_from_type(field):
                continue
            if getattr(item, field) or field in _GIVEN_EVEN_AS_ZERO:
                ids.add(item.id)
    return first_few(in_ranges(ids), _MOST_NAMED)


def _at_their_rating(project: Project) -> str:
    """The labels of the transformers whose capacity is the one that their type gave."""
    labels = (one.id for one in project.elements if one.transformer_type and one.is_from_type("capacity_mva"))
    return ", ".join(in_ranges(labels))


def _small_sources(network: Network) -> Iterator[Problem]:
    """A source that cannot carry the loads which it can reach would seem to keep them all supplied."""
    small = [feed for feed in network.links[ROOT] if network.elements[feed.element].limit_mw is not None]
    peak_share = Levels.of(network.project).peak
    for feed in sorted(small, key=lambda feed: network.elements[feed.element].limit_mw or 0.0)[:_MOST_NAMED]:
        source = network.elements[feed.element]
        reached = _reached_from(network, feed.head)
        loads = [network.elements[load] for load, vertex in network.load_vertex.items() if vertex in reached]
        demand_mw = sum(_peak_mw(load, peak_share) for load in loads)
        if (source.limit_mw or 0.0) < demand_mw:
            message = Phrase(
                "gives {capacity} MW, but this method lets it carry loads of {demand} MW alone; use the state analysis",
                capacity=source.limit_mw,
                demand=demand_mw,
            )
            yield warning("small-source", message, source.id, "capacity_mw")


def _peak_mw(load: Element, peak_share: float) -> float:
    return (load.power_mw or 0.0) * peak_share if load.peak_mw is None else load.peak_mw


def _reached_from(network: Network, start: int) -> set[int]:
    """The vertices that the start can feed.

    By hand, as a plain calculation must not wait for the import of networkx. Even without that wait,
    ``graphs.reachable`` takes 8 to 10 times as long on the examples ring-110 and oil-field.
    """
    reached = {start}
    stack = [start]
    while stack:
        vertex = stack.pop()
        for edge in network.links[vertex]:
            other = edge.other_end(vertex)
            if other not in reached and edge.feeds(other):
                reached.add(other)
                stack.append(other)
    return reached
