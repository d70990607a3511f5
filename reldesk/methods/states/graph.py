"""The scheme after switching, as arcs with capacities, and the aggregates whose outages take arcs away."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.labels import in_ranges
from reldesk.model.problems import refusal
from reldesk.model.project import HOURS_PER_YEAR, Element
from reldesk.model.voltages import element_voltages
from reldesk.switching.events import Cause, Events, Mode
from reldesk.switching.network import Partition

SUPPLY = 0
"""The vertex behind all sources. The loads' vertices are 1, 2, 3…"""
CIRCUITS = ("line", "transformer", "reactor", "block")
_ALMOST_ALWAYS = 1 - 1e-12
_MOST_NAMED = 5


class Arc(NamedTuple):
    """An element, or a chain of them, that carries power between two vertices."""

    tail: int
    head: int
    one_way: bool
    capacity_mw: float
    outages: frozenset[int]
    """The repair states that take it away."""
    limiter: str = ""
    """The element with the least capacity."""
    reactance: float | None = None
    """In radians for one MW; None if the flow is free."""
    is_tie: bool = False
    """It has a normally open switch."""


class Aggregate(NamedTuple):
    """Outages that take the same arcs away. An unknown figure is NaN."""

    ids: tuple[str, ...]
    elements: tuple[str, ...]
    arcs: frozenset[int]
    probability: float
    frequency: float
    repairs: tuple[tuple[float, float], ...]
    """Each member's probability and repair time."""

    @property
    def repair_rate(self) -> float:
        return self.frequency / self.probability


class Work(NamedTuple):
    """One kind of planned outage."""

    id: str
    elements: tuple[str, ...]
    arcs: frozenset[int]
    rate: float
    duration_h: float

    @property
    def probability(self) -> float:
        return self.rate * self.duration_h / HOURS_PER_YEAR


def named(ids: Iterable[str]) -> str:
    """The first few, for a message."""
    ranges = in_ranges(set(ids))
    return ", ".join(ranges[:_MOST_NAMED]) + ("…" if len(ranges) > _MOST_NAMED else "")


def in_series(first: Arc, second: Arc, middle: int) -> Arc | None:
    """None if no power can pass through the middle."""
    start, end = first.tail + first.head - middle, second.tail + second.head - middle
    forward = not (first.one_way and first.tail == middle) and not (second.one_way and second.head == middle)
    backward = not (first.one_way and first.head == middle) and not (second.one_way and second.tail == middle)
    if start == end or not (forward or backward):
        return None
    narrow = min(first, second, key=lambda arc: arc.capacity_mw)
    reactance = None if first.reactance is None or second.reactance is None else first.reactance + second.reactance
    ends = (start, end) if forward else (end, start)
    outages = first.outages | second.outages
    is_tie = first.is_tie or second.is_tie
    return Arc(*ends, forward != backward, narrow.capacity_mw, outages, narrow.limiter, reactance, is_tie)


def _chained(arcs: list[Arc], terminals: int) -> list[Arc]:
    """Without dead ends, and with each chain as one arc."""
    alive = {place: arc for place, arc in enumerate(arcs) if arc.tail != arc.head}
    at: dict[int, dict[int, None]] = defaultdict(dict)
    for place, arc in alive.items():
        at[arc.tail][place] = at[arc.head][place] = None
    stack = list(at)
    while stack:
        vertex = stack.pop()
        if vertex >= terminals and 0 < len(at[vertex]) <= 2:
            places = list(at[vertex])
            pair = [alive.pop(place) for place in places]
            for place, arc in zip(places, pair, strict=True):
                del at[arc.tail][place], at[arc.head][place]
                stack += arc[:2]
            if len(pair) == 2 and (joined := in_series(pair[0], pair[1], vertex)):
                alive[places[0]] = joined
                at[joined.tail][places[0]] = at[joined.head][places[0]] = None
    return list(alive.values())


class CapacityGraph:
    def __init__(self, events: Events) -> None:
        self._events, self.project = events, events.network.project
        self.loads = self.project.loads
        self.is_dc = self.project.settings.power_flow == "dc"
        arcs = _chained(list(self._arcs()), len(self.loads) + 1)
        number = {vertex: vertex for vertex in range(len(self.loads) + 1)}
        self.arcs = [
            arc._replace(tail=number.setdefault(arc.tail, len(number)), head=number.setdefault(arc.head, len(number)))
            for arc in arcs
        ]
        self.vertex_count = len(number)
        arcs_lost: dict[int, set[int]] = defaultdict(set)
        for place, arc in enumerate(self.arcs):
            for state in arc.outages:
                arcs_lost[state].add(place)
        alike: dict[frozenset[int], list[Cause]] = defaultdict(list)
        self.works: list[Work] = []
        for cause in events.causes:
            if cause.state in arcs_lost and cause.mode == Mode.REPAIR:
                alike[frozenset(arcs_lost[cause.state])].append(cause)
            elif cause.state in arcs_lost and cause.mode == Mode.PLANNED:
                label = events.outages[cause.outage].id
                self.works.append(
                    Work(
                        label, self._elements([cause]), frozenset(arcs_lost[cause.state]), cause.rate, cause.duration_h
                    )
                )
        aggregates = (self._aggregate(*pair) for pair in alike.items())
        self.aggregates = [aggregate for aggregate in aggregates if aggregate.probability > 0]

    def _elements(self, causes: Iterable[Cause]) -> tuple[str, ...]:
        members = (member for cause in causes for member in self._events.outages[cause.outage].elements)
        return tuple(dict.fromkeys(self.project.elements[member].id for member in members))

    def _aggregate(self, arcs: frozenset[int], causes: list[Cause]) -> Aggregate:
        ids, index_of = tuple(self._events.outages[cause.outage].id for cause in causes), self._events.network.index_of
        repairs = []
        for label, cause in zip(ids, causes, strict=True):
            given = self.project.elements[index_of[label]].unavailability if label in index_of else None
            chance = cause.hours / (HOURS_PER_YEAR + cause.hours) if given is None else given
            repairs.append((min(chance, _ALMOST_ALWAYS), cause.duration_h))
        log_up = max(math.fsum(math.log1p(-chance) for chance, _ in repairs), math.log1p(-_ALMOST_ALWAYS))
        rate = sum(chance / (1 - chance) * HOURS_PER_YEAR / repair_h for chance, repair_h in repairs)
        return Aggregate(
            ids, self._elements(causes), arcs, -math.expm1(log_up), math.exp(log_up) * rate, tuple(repairs)
        )

    def _reactances(self) -> dict[str, float | None]:
        """A switch has none. A circuit whose reactance is not given carries whatever is needed."""
        found: dict[str, float | None] = {}
        voltages = element_voltages(self.project)
        for element in self.project.elements:
            if element.reactance_ohm is None:
                found[element.id] = None if element.kind in CIRCUITS else 0.0
            elif any(voltages.values()) and not voltages[element.id]:
                raise refusal("no-voltage", Phrase("a reactance needs a voltage"), element.id, "voltage_kv")
            else:
                found[element.id] = element.reactance_ohm / (voltages[element.id] or 1.0) ** 2
        return found

    def _arcs(self) -> Iterator[Arc]:
        network, events = self._events.network, self._events
        isolating: dict[int, set[int]] = defaultdict(set)
        removing: dict[int, set[int]] = defaultdict(set)
        for state in {cause.state for cause in events.causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)}:
            for zone in events.states[state].zones:
                isolating[zone].add(state)
            for index in events.states[state].removed:
                removing[index].add(state)
        number = {node: place for place, node in enumerate(network.vertex_of, len(self.loads) + 1)}
        hub = len(self.loads) + 1 + len(number)
        same, reactances = Partition(hub), self._reactances() if self.is_dc else {}
        branches: list[tuple[int, Element]] = []
        for index, element in enumerate(network.elements):
            is_plain = index not in network.edges_of and element.kind != "load"
            if is_plain and element.limit_mw is None and reactances.get(element.id, 0) == 0:
                for node in element.nodes[1:]:
                    same.join(number[element.nodes[0]], number[node])
            else:
                branches.append((index, element))
        load_vertex = {load.id: place for place, load in enumerate(self.loads, 1)}
        for index, element in branches:
            ends = [same.find(number[node]) for node in element.nodes]
            dead = [frozenset(isolating[network.repair_zone_of[network.vertex_of[node]]]) for node in element.nodes]
            limit, own = math.inf if element.limit_mw is None else element.limit_mw, frozenset(removing[index])
            one_way, reactance = element.is_one_way, reactances.get(element.id)
            if element.kind == "load":
                yield from (
                    Arc(end, load_vertex[element.id], True, limit, k) for end, k in zip(ends, dead, strict=True)
                )
            elif element.kind == "source":
                yield Arc(SUPPLY, ends[0], True, limit, own | dead[0], element.id)
            elif len(ends) == 2:
                outages = own.union(*dead)
                yield Arc(ends[0], ends[1], one_way, limit, outages, element.id, reactance, element.normally_open)
            elif len(ends) == 3:
                yield Arc(ends[0], hub, one_way, limit, own | dead[0], element.id, reactance)
                for end, outages in zip(ends[1:], dead[1:], strict=True):
                    yield Arc(hub, end, one_way, limit, own | outages, element.id, reactance and 0.0)
                hub += 1
