"""How the load divides among the transformers in one state of the scheme."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations

from reldesk.model.project import Element
from reldesk.switching.events import Events
from reldesk.switching.network import NORMAL, Partition
from reldesk.switching.supply import Scenarios

_GRID = -1
"""The island behind all sources."""


class Supply:
    """Which nodes are live after a repair with its switching. The given pairs are settled in one pass, a bit each."""

    def __init__(self, events: Events, pairs: Iterable[tuple[int, int]]) -> None:
        self.events = events
        self._bit_of = {pair: 1 << number for number, pair in enumerate(dict.fromkeys(pairs))}
        masks: dict[int, int] = defaultdict(int)
        for (repair, switching), bit in self._bit_of.items():
            masks[repair] |= bit
            masks[switching] |= bit
        self._de_energised = Scenarios(events, len(self._bit_of), [dict(masks)]).de_energised(NORMAL)

    def live(self, repair: int, switching: int, nodes: Iterable[str]) -> list[str]:
        bit = self._bit_of.get((repair, switching))
        if bit is None:
            return Supply(self.events, [(repair, switching)]).live(repair, switching, nodes)
        vertex_of = self.events.network.vertex_of
        return [node for node in nodes if not self._de_energised.at(vertex_of[node]) & bit]


class Sharing:
    """The scheme after the switching for a repair, as islands: live parts that only transformers join.

    Transformers that feed one island share its load as their capacities do, and equally if one has none.
    ``places`` are those of the elements that are taken into account.
    """

    def __init__(self, supply: Supply, repair: int, switching: int, places: Sequence[int]) -> None:
        events = supply.events
        elements = {place: events.network.elements[place] for place in places}
        out = {*events.states[repair].removed, *events.states[switching].opened}
        closed = events.states[switching].closed
        working = [
            element
            for place, element in elements.items()
            if place not in out and (not element.normally_open or place in closed)
        ]

        nodes = dict.fromkeys(node for element in elements.values() for node in element.nodes)
        self._island_of = _islands(supply.live(repair, switching, nodes), working)
        self._loads = [element for element in elements.values() if element.kind == "load"]

        self._feeders: dict[int, dict[str, Element]] = defaultdict(dict)
        """By island, the transformers that bring power to it."""
        self._onward: dict[int, dict[str, Element]] = defaultdict(dict)
        """By island, the transformers that draw power from it."""
        self._find_directions(working)

    def _islands_at(self, nodes: tuple[str, ...]) -> list[int]:
        return [self._island_of[node] for node in nodes if node in self._island_of]

    def _find_directions(self, working: list[Element]) -> None:
        import networkx as nx

        graph = nx.MultiDiGraph()
        graph.add_node(_GRID)
        for source in (element for element in working if element.kind == "source"):
            graph.add_edges_from((_GRID, island) for island in self._islands_at(source.nodes))

        transformers = [element for element in working if element.kind == "transformer"]
        for transformer in transformers:
            for primary in self._islands_at(transformer.nodes[:1]):
                for secondary in self._islands_at(transformer.nodes[1:]):
                    graph.add_edge(primary, secondary, transformer=transformer)

        # Power flows back through a transformer only to an island that has no other supply.
        supplied = nx.descendants(graph, _GRID)
        for transformer in (element for element in transformers if not element.is_one_way):
            for tail, head in permutations(self._islands_at(transformer.nodes), 2):
                if head not in supplied:
                    graph.add_edge(tail, head, transformer=transformer)

        # A transformer that is live only from the island that it should feed brings that island nothing.
        dominator = nx.immediate_dominators(graph, _GRID)
        for tail, head, transformer in graph.edges(data="transformer"):
            if transformer is not None and tail in dominator and not _is_fed_through(tail, head, dominator):
                self._feeders[head][transformer.id] = transformer
                self._onward[tail][transformer.id] = transformer

    def carried_mw(self, demand_mw: Mapping[str, float]) -> dict[str, float]:
        """By transformer that feeds anything, with each load at the power that ``demand_mw`` gives for its id."""
        island_mw: dict[int, float] = defaultdict(float)
        for load in self._loads:
            islands = self._islands_at(load.nodes)
            for island in islands:
                island_mw[island] += demand_mw[load.id] / len(islands)
        feeding = {label: feeder for feeders in self._feeders.values() for label, feeder in feeders.items()}
        return {label: self._through(feeder, island_mw, frozenset()) for label, feeder in feeding.items()}

    def _through(self, transformer: Element, island_mw: dict[int, float], upstream: frozenset[int]) -> float:
        carried_mw = 0.0
        for island in set(self._islands_at(transformer.nodes)) - upstream:
            feeders = self._feeders[island]
            if transformer.id in feeders:
                onward = (other for other in self._onward[island].values() if other.id != transformer.id)
                onward_mw = sum(self._through(other, island_mw, upstream | {island}) for other in onward)
                carried_mw += (island_mw[island] + onward_mw) * _share(transformer.id, feeders)
        return carried_mw


def _islands(live: list[str], working: list[Element]) -> dict[str, int]:
    place_of = {node: place for place, node in enumerate(live)}
    islands = Partition(len(live))
    for element in working:
        if element.kind not in ("transformer", "load"):
            places = [place_of[node] for node in element.nodes if node in place_of]
            for place in places[1:]:
                islands.join(places[0], place)
    return {node: islands.find(place) for node, place in place_of.items()}


def _is_fed_through(island: int, other: int, dominator: Mapping[int, int]) -> bool:
    """Whether every path from the sources to the island passes the other."""
    while island not in (other, _GRID):
        island = dominator[island]
    return island == other


def _share(label: str, feeders: dict[str, Element]) -> float:
    """Units in parallel have like short-circuit voltages, so each takes load in proportion to its size."""
    capacities = {feeder.id: feeder.limit_mw or 0.0 for feeder in feeders.values()}
    if not all(capacities.values()):
        return 1 / len(feeders)
    return capacities[label] / sum(capacities.values())
