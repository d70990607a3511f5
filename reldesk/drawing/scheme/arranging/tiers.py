"""Which switchgear stands under which, and how high each node lies within its switchgear."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from reldesk.model.project import Element
from reldesk.switching.network import Partition
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Bay, Role, Switchgear

MOST_IN_A_ROW = 12
"""A network with more substations is drawn as a tree that grows downwards, but for its parts with two feeders."""
_BYPASS_DEPTH = -1.5
"""Below the taps of the lines, and above the bus disconnectors."""


class Tiers:
    """The switchgears, each known by its number in the grid. Those with sources make tier 0."""

    def __init__(self, grid: Grid) -> None:
        self.switchgears = grid.switchgears
        self.number_of = {node: number for number, gear in enumerate(self.switchgears) for node in gear.nodes}
        self._circuits = [element for element in grid.project.elements if element.traits.has_bay]
        self._supplies = [self.number_of[circuit.nodes[0]] for circuit in self._circuits if circuit.kind == "source"]
        self.peers = self._peers()
        """Those that stand side by side in a row, with the lines between them above."""
        self.tier: dict[int, int] = {}
        self.station: dict[int, int] = {}
        """The place of each from left to right, as a walk along the lines meets them."""
        self._walk_from_sources()

    def tier_of(self, node: str) -> int:
        return self.tier[self.number_of[node]]

    def _peers(self) -> set[int]:
        feeding = set(self._supplies)
        networks = Partition(len(self.switchgears))
        for circuit in self._circuits:
            ends = [self.number_of[node] for node in circuit.nodes]
            if circuit.kind == "transformer":
                feeding.update(ends[1:])
            elif circuit.kind == "line":
                networks.join(*ends)

        members: dict[int, list[int]] = defaultdict(list)
        for number, network in enumerate(networks.labels()):
            if number not in feeding:
                members[network].append(number)

        peers: set[int] = set()
        for numbers in (*members.values(), *self._fed_twice(feeding)):
            substations = sum(_is_substation(self.switchgears[number]) for number in numbers)
            if 0 < substations <= MOST_IN_A_ROW:
                peers.update(numbers)
        return peers

    def _fed_twice(self, feeding: set[int]) -> list[list[int]]:
        """The parts that hang on the feeding switchgears by two lines or more, such as the shops of a plant.

        In a tree each side of a shop would stand under its own section, far from the other side.
        """
        parts = Partition(len(self.switchgears))
        fed = []
        for circuit in self._circuits:
            ends = [self.number_of[node] for node in circuit.nodes]
            if circuit.kind == "line" and feeding.intersection(ends):
                fed += [end for end in ends if end not in feeding]
            else:
                for end in ends[1:]:
                    parts.join(ends[0], end)

        part_of = parts.labels()
        feeders = Counter(part_of[number] for number in fed)
        members: dict[int, list[int]] = defaultdict(list)
        for number, part in enumerate(part_of):
            if feeders[part] > 1 and number not in feeding:
                members[part].append(number)
        return list(members.values())

    def _walk_from_sources(self) -> None:
        import networkx

        graph = networkx.Graph()
        graph.add_nodes_from(range(len(self.switchgears)))
        for circuit in self._circuits:
            first, *others = (self.number_of[node] for node in circuit.nodes)
            if circuit.kind == "line":
                graph.add_edge(first, others[0], weight=0 if self.peers.issuperset((first, others[0])) else 1)
            elif circuit.kind == "transformer":
                # The third winding's sections lie a tier below the second's.
                for drop, other in enumerate(others, start=1):
                    graph.add_edge(first, other, weight=drop)

        tops = set(self._supplies)
        for start in (*self._supplies, *graph):
            if start not in self.station:
                tops.add(start)  # It may begin a part with no source.
                for number in networkx.dfs_preorder_nodes(graph, start):
                    self.station[number] = len(self.station)
        if tops:
            graph.add_weighted_edges_from((-1, top, 0) for top in sorted(tops))
            self.tier = networkx.single_source_dijkstra_path_length(graph, -1)

    def is_incoming(self, bay: Bay) -> bool:
        """Its circuit comes from above."""
        if bay.circuit.kind in ("source", "load"):
            return bay.circuit.kind == "source"
        others = [node for place, node in enumerate(bay.circuit.nodes) if place != bay.terminal.place]
        return min(map(self.tier_of, others)) <= self.tier_of(bay.terminal.node)

    def depths(self, gear: Switchgear) -> dict[str, float]:
        """By node, counted in devices: 0 where the incoming circuits meet, negative above that, positive below."""
        incoming = [bay for bay in gear.bays if self.is_incoming(bay)]
        # A line that goes on from a tap meets the others on the way down another bay.
        on_the_way = {node for bay in incoming for device in bay.devices for node in device.nodes if node != bay.hub}
        hubs = [bay.hub for bay in incoming if bay.hub not in on_the_way]
        depths: dict[str, float] = dict.fromkeys(hubs or gear.nodes[:1], 0)
        _level_sections(gear, depths)
        for bay in sorted(incoming, key=lambda bay: bay.hub in on_the_way):
            _climb(bay.hub, bay.devices, depths)
        for busbar in gear.bypass_busbars:
            depths.setdefault(busbar.nodes[0], _BYPASS_DEPTH)
        for link in gear.links_of(Role.BYPASS):
            _climb(link.ends[1], link.devices, depths)
        _raise_first_busbar(gear, depths)
        _descend(gear, depths)

        # A cross-link lies level, even if one side has a device more.
        for link in gear.links:
            first, second = (depths[end] for end in link.ends)
            if link.role in (Role.CROSS_LINK, Role.COUPLER) and first * second > 0 and link.main_switch.normally_open:
                depths.update(dict.fromkeys(link.ends, max(first, second, key=abs)))
        return depths


def _is_substation(gear: Switchgear) -> bool:
    return bool(gear.bays_of("transformer") or (gear.busbars and gear.bays_of("load")))


def _level_sections(gear: Switchgear, depths: dict[str, float]) -> None:
    """A section with no incomer of its own lies level with the one that it is coupled to."""
    busbars = {busbar.nodes[0] for busbar in gear.busbars}
    coupled = defaultdict(list)
    for link in gear.links:
        if link.role == Role.BRIDGE or busbars.issuperset(link.ends):
            first, second = link.ends
            coupled[first].append(second)
            coupled[second].append(first)

    sections = list(depths)
    for section in sections:
        for other in coupled[section]:
            if other not in depths:
                depths[other] = 0
                sections.append(other)


def _raise_first_busbar(gear: Switchgear, depths: dict[str, float]) -> None:
    """Breaker-and-a-half chains stand between their two busbars: the one next to the lines is above them."""
    free_busbars = {busbar.nodes[0] for busbar in gear.busbars} - {bay.hub for bay in gear.bays}
    for link in gear.links_of(Role.RING):
        for end, other in (link.ends, link.ends[::-1]):
            if end in free_busbars and depths.get(other) == 0:
                depths.setdefault(end, -len(link.devices))


def _climb(hub: str, devices: Sequence[Element], depths: dict[str, float]) -> None:
    """Up a bay, whose devices are listed from the top."""
    node = hub
    for height, device in enumerate(reversed(devices), start=1):
        node = device.far_node(node)
        depths.setdefault(node, depths.get(hub, 0) - height)


def _descend(gear: Switchgear, depths: dict[str, float]) -> None:
    """Each remaining node hangs from the nearest one that has a depth, by closed devices if it can."""
    devices_at = defaultdict(list)
    for device in gear.devices:
        if len(device.nodes) == 2:
            for node in device.nodes:
                devices_at[node].append(device)

    for passes_open in (False, True):
        reached = sorted(depths, key=lambda node: abs(depths[node]))
        for node in reached:
            for device in devices_at[node]:
                below = device.far_node(node)
                if below not in depths and (passes_open or not device.normally_open):
                    depths[below] = depths[node] + 1
                    reached.append(below)
