"""The scheme after switching, as arcs with capacities, and the aggregates whose outages take arcs away."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.labels import in_ranges
from reldesk.model.problems import refusal
from reldesk.model.project import HOURS_PER_YEAR, Element
from reldesk.model.voltages import element_voltages
from reldesk.switching.events import Cause, Events, Mode
from reldesk.switching.network import Partition

SUPPLY = 0
"""The vertex behind all sources. The loads' vertices are 1, 2, 3…"""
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

    def other_end(self, vertex: int) -> int:
        return self.head if vertex == self.tail else self.tail

    def passes_from(self, vertex: int) -> bool:
        """Whether power can enter it at this end."""
        return not self.one_way or vertex == self.tail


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
    """The one arc that stands for both. None if no power can pass through the middle."""
    start = first.other_end(middle)
    end = second.other_end(middle)
    forward = first.passes_from(start) and second.passes_from(middle)
    backward = second.passes_from(end) and first.passes_from(middle)
    if start == end or not (forward or backward):
        return None

    narrowest = first if first.capacity_mw <= second.capacity_mw else second
    reactance = None
    if first.reactance is not None and second.reactance is not None:
        reactance = first.reactance + second.reactance
    return Arc(
        tail=start if forward else end,
        head=end if forward else start,
        one_way=not (forward and backward),
        capacity_mw=narrowest.capacity_mw,
        outages=first.outages | second.outages,
        limiter=narrowest.limiter,
        reactance=reactance,
        is_tie=first.is_tie or second.is_tie,
    )


def _chained(arcs: list[Arc], terminals: int) -> list[Arc]:
    """Without dead ends, and with each chain as one arc. The first ``terminals`` vertices always stay."""
    kept = {place: arc for place, arc in enumerate(arcs) if arc.tail != arc.head}
    places_at: dict[int, dict[int, None]] = defaultdict(dict)
    for place, arc in kept.items():
        places_at[arc.tail][place] = None
        places_at[arc.head][place] = None

    waiting = list(places_at)
    while waiting:
        vertex = waiting.pop()
        places = list(places_at[vertex])
        if vertex < terminals or len(places) > 2:
            continue

        # The vertex goes with its arcs, and its neighbours are looked at again.
        removed = [kept.pop(place) for place in places]
        for place, arc in zip(places, removed, strict=True):
            del places_at[arc.tail][place]
            del places_at[arc.head][place]
            waiting += [arc.tail, arc.head]

        if len(removed) == 2 and (joined := in_series(removed[0], removed[1], vertex)):
            place = places[0]
            kept[place] = joined
            places_at[joined.tail][place] = None
            places_at[joined.head][place] = None
    return list(kept.values())


class CapacityGraph:
    """The network that the state analysis solves: its arcs, and the repairs and planned work that take them away."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self.project = events.network.project
        self.loads = self.project.loads
        self.is_dc = self.project.settings.power_flow == "dc"

        # The vertices that are left after the chains are joined are numbered anew, without gaps.
        terminals = len(self.loads) + 1
        number = {vertex: vertex for vertex in range(terminals)}
        self.arcs: list[Arc] = []
        for arc in _chained(list(self._arcs()), terminals):
            tail = number.setdefault(arc.tail, len(number))
            head = number.setdefault(arc.head, len(number))
            self.arcs.append(arc._replace(tail=tail, head=head))
        self.vertex_count = len(number)

        self.works: list[Work] = []
        self.aggregates: list[Aggregate] = []
        self._add_outages()

    def _add_outages(self) -> None:
        """An outage that takes no arc away cannot cause a deficit, and is left out."""
        arcs_lost: dict[int, set[int]] = defaultdict(set)
        for place, arc in enumerate(self.arcs):
            for state in arc.outages:
                arcs_lost[state].add(place)

        repairs_of: dict[frozenset[int], list[Cause]] = defaultdict(list)
        for cause in self._events.causes:
            if cause.state not in arcs_lost:
                continue
            arcs = frozenset(arcs_lost[cause.state])
            if cause.mode == Mode.REPAIR:
                repairs_of[arcs].append(cause)
            elif cause.mode == Mode.PLANNED:
                label = self._events.outages[cause.outage].id
                self.works.append(Work(label, self._elements([cause]), arcs, cause.rate, cause.duration_h))

        for arcs, causes in repairs_of.items():
            aggregate = self._aggregate(arcs, causes)
            if aggregate.probability > 0:
                self.aggregates.append(aggregate)

    def _elements(self, causes: Iterable[Cause]) -> tuple[str, ...]:
        members = (member for cause in causes for member in self._events.outages[cause.outage].elements)
        return tuple(dict.fromkeys(self.project.elements[member].id for member in members))

    def _aggregate(self, arcs: frozenset[int], causes: list[Cause]) -> Aggregate:
        ids = tuple(self._events.outages[cause.outage].id for cause in causes)
        index_of = self._events.network.index_of

        # q = ωT / (8760 + ωT): an element cannot fail while it is under repair.
        repairs = []
        for label, cause in zip(ids, causes, strict=True):
            given = self.project.elements[index_of[label]].unavailability if label in index_of else None
            chance = cause.hours / (HOURS_PER_YEAR + cause.hours) if given is None else given
            repairs.append((min(chance, _ALMOST_ALWAYS), cause.duration_h))

        # The aggregate works while all its members do, Π(1 − q), and only then can it fail, at the sum of their rates.
        log_up = max(math.fsum(math.log1p(-chance) for chance, _ in repairs), math.log1p(-_ALMOST_ALWAYS))
        rate = sum(chance / (1 - chance) * HOURS_PER_YEAR / repair_h for chance, repair_h in repairs)
        probability = -math.expm1(log_up)
        frequency = math.exp(log_up) * rate
        return Aggregate(ids, self._elements(causes), arcs, probability, frequency, tuple(repairs))

    def _reactances(self) -> dict[str, float | None]:
        """A switch has none. A circuit whose reactance is not given carries whatever is needed."""
        found: dict[str, float | None] = {}
        voltages = element_voltages(self.project)
        for element in self.project.elements:
            if element.reactance_ohm is None:
                found[element.id] = None if KINDS[element.kind].circuit else 0.0
            elif any(voltages.values()) and not voltages[element.id]:
                raise refusal("no-voltage", Phrase("a reactance needs a voltage"), element.id, "voltage_kv")
            else:
                # x / U², so that lines of different voltages can be compared.
                found[element.id] = element.reactance_ohm / (voltages[element.id] or 1.0) ** 2
        return found

    def _repair_states(self) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
        """The states that isolate each repair zone, and the states that remove each element."""
        events = self._events
        isolating: dict[int, set[int]] = defaultdict(set)
        removing: dict[int, set[int]] = defaultdict(set)
        for state in {cause.state for cause in events.causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)}:
            for zone in events.states[state].zones:
                isolating[zone].add(state)
            for index in events.states[state].removed:
                removing[index].add(state)
        return isolating, removing

    def _arcs(self) -> Iterator[Arc]:
        network = self._events.network
        isolating, removing = self._repair_states()
        reactances = self._reactances() if self.is_dc else {}

        # The vertices: the supply, the loads, the scheme's nodes, and the star points of three-winding transformers.
        load_vertex = {load.id: place for place, load in enumerate(self.loads, 1)}
        node_vertex = {node: place for place, node in enumerate(network.vertex_of, len(self.loads) + 1)}
        star_point = len(self.loads) + 1 + len(node_vertex)

        # An element that neither switches nor limits the flow only joins its nodes into one vertex.
        joined = Partition(star_point)
        branches: list[tuple[int, Element]] = []
        for index, element in enumerate(network.elements):
            is_plain = index not in network.edges_of and element.kind != "load"
            if is_plain and element.limit_mw is None and reactances.get(element.id, 0) == 0:
                for node in element.nodes[1:]:
                    joined.join(node_vertex[element.nodes[0]], node_vertex[node])
            else:
                branches.append((index, element))

        for index, element in branches:
            ends = [joined.find(node_vertex[node]) for node in element.nodes]
            zones = [network.repair_zone_of[network.vertex_of[node]] for node in element.nodes]
            out_at_end = [frozenset(isolating[zone]) for zone in zones]
            out_itself = frozenset(removing[index])
            limit_mw = math.inf if element.limit_mw is None else element.limit_mw
            one_way = element.is_one_way
            reactance = reactances.get(element.id)

            if element.kind == "load":
                for end, outages in zip(ends, out_at_end, strict=True):
                    yield Arc(end, load_vertex[element.id], True, limit_mw, outages)
            elif element.kind == "source":
                yield Arc(SUPPLY, ends[0], True, limit_mw, out_itself | out_at_end[0], element.id)
            elif len(ends) == 2:
                outages = out_itself.union(*out_at_end)
                yield Arc(ends[0], ends[1], one_way, limit_mw, outages, element.id, reactance, element.normally_open)
            elif len(ends) == 3:
                # The whole reactance is put in the first winding.
                yield Arc(ends[0], star_point, one_way, limit_mw, out_itself | out_at_end[0], element.id, reactance)
                no_reactance = None if reactance is None else 0.0
                for end, outages in zip(ends[1:], out_at_end[1:], strict=True):
                    yield Arc(star_point, end, one_way, limit_mw, out_itself | outages, element.id, no_reactance)
                star_point += 1
