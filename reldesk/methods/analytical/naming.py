"""Names for calculation elements, as an engineer would give them, and their order from the sources to the busbars.

| Name | Is |
|---|---|
| A, B… | a supply: what lies outside the target's own substation |
| T1, K1, W1 | the chain of that transformer, busbar or line |
| N1, N2… | a node of the substation's switchgear that has no busbar |
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count

from reldesk.i18n import tr
from reldesk.methods.analytical.elements import Name
from reldesk.methods.analytical.equipment import COMMON_CAUSE
from reldesk.methods.analytical.outages import Outages
from reldesk.methods.analytical.sources import Sources
from reldesk.model.kinds import KINDS
from reldesk.model.labels import first_few, in_ranges, natural_key
from reldesk.model.project import Element
from reldesk.switching.events import Cause
from reldesk.switching.network import ROOT
from reldesk.switching.substations import Grid

_SUPPLY_LETTERS = "ABCDEGHJ"
"""F is the failure function of a tree, and I is the first stage of a block diagram."""
_MOST_PLACES = 8
"""A series part that stands in more places is taken as one supply and what is inside the substation."""
_MOST_LISTED = 4

_Rank = tuple[int, tuple[str | int, ...]]


class Naming:
    """For one target. A group is the causes of one element."""

    def __init__(self, outages: Outages, grid: Grid, sources: Sources, target: str) -> None:
        self._sources = sources
        self._outages = outages
        self._events = outages.structure.events
        self._network = outages.structure.network
        self._grid = grid
        self._loads = [self._network.index_of[load] for load in outages.structure.criterion(target).loads]

        nodes = [node for load in self._loads for node in self._network.elements[load].nodes]
        sites = [grid.site_of[node] for node in nodes]
        if substation := grid.substation(target):
            sites += substation.sites
        self._home = {node for site in sites for node in site.nodes}
        self._ranks: dict[str, _Rank] = {}

    def by_place(self, causes: Sequence[Cause]) -> list[list[Cause]]:
        """The series part in groups: each line and each transformer with its bays, and the rest by switchgear."""
        places: dict[str, list[Cause]] = defaultdict(list)
        for cause in causes:
            places[self._place(self._leading(self._devices([cause])))].append(cause)
        if len(places) <= _MOST_PLACES:
            return list(places.values())

        inside = [group for group in places.values() if self._is_inside(group)]
        outside = [cause for group in places.values() if not self._is_inside(group) for cause in group]
        return [outside, *inside] if outside else inside

    def _place(self, device: Element) -> str:
        kind = KINDS[device.kind]
        if kind.circuit or (kind.has_bay and kind.equipment):
            return f"circuit {device.id}"
        switchgear = self._grid.switchgear_of[device.nodes[0]]
        for bay in switchgear.bays:
            if device in bay.members and KINDS[bay.circuit.kind].equipment:
                return f"circuit {bay.circuit.id}"
        return f"switchgear {switchgear.nodes[0]}"

    def reading_order(self, groups: Sequence[list[Cause]]) -> list[int]:
        """The groups' places, from the sources to the busbars. Of equals, the one with the first label leads."""

        def rank(place: int) -> tuple[float, tuple[str | int, ...]]:
            distance = min(map(self._distance, self._devices(groups[place])))
            return -distance, natural_key(self._leading(self._devices(groups[place])).id)

        return sorted(range(len(groups)), key=rank)

    def _distance(self, device: Element) -> float:
        steps = self._steps
        vertex_of = self._network.vertex_of
        return sum([steps.get(vertex_of[node], len(steps)) for node in device.nodes]) / len(device.nodes)

    @cached_property
    def _steps(self) -> dict[int, int]:
        """How many devices part each vertex from the target, with no path through the sources."""
        steps = {self._network.load_vertex[load]: 0 for load in self._loads}
        queue = list(steps)
        for vertex in queue:
            for edge in self._network.links[vertex]:
                other = edge.other_end(vertex)
                if other not in steps and other != ROOT:
                    steps[other] = steps[vertex] + 1
                    queue.append(other)
        return steps

    def names(self, groups: Sequence[list[Cause]]) -> list[Name]:
        names: dict[int, Name] = {}
        supplies = []
        nodes = []
        taken: set[str] = set()
        by_label = sorted(range(len(groups)), key=lambda n: natural_key(self._leading(self._devices(groups[n])).id))
        for place in by_label:
            leading = self._leading(self._devices(groups[place]))
            if not self._is_inside(groups[place]) and leading.kind != "block":
                supplies.append(place)
            elif (leading.is_switch and len(self._devices(groups[place])) > 1) or leading.id in taken:
                nodes.append(place)
            else:
                names[place] = Name(leading.id, self._chain_title(leading, groups[place]), leading.kind)
                taken.add(leading.id)

        titles = self._supply_titles([groups[place] for place in supplies])
        for place, letter, title in zip(supplies, _supply_letters(taken), titles, strict=False):
            names[place] = Name(letter, title, "supply")
        numbers = (number for number in count(1) if f"N{number}" not in taken)
        for place, number in zip(nodes, numbers, strict=False):
            names[place] = Name(f"N{number}", self._node_title(number, groups[place]), "node")
        return [names[place] for place in range(len(groups))]

    def _devices(self, causes: Sequence[Cause]) -> list[Element]:
        members = (member for cause in causes for member in self._events.outages[cause.outage].elements)
        return [self._network.elements[member] for member in dict.fromkeys(members)]

    def _leading(self, devices: Sequence[Element]) -> Element:
        """The device by which they are known: a transformer at home, or else a line, a busbar, and so on."""

        ranks = self._ranks
        for device in devices:
            if device.id not in ranks:
                ranks[device.id] = self._rank(device)
        return min(devices, key=lambda device: ranks[device.id])

    def _rank(self, device: Element) -> _Rank:
        chain_rank = KINDS[device.kind].chain_rank
        if self._home.issuperset(device.nodes):
            # At home a transformer ranks first, with the lines outside, and moves the other kinds down a place.
            chain_rank = 1 if device.kind == "transformer" else chain_rank + 1
        return chain_rank, natural_key(device.id)

    def _is_inside(self, causes: Sequence[Cause]) -> bool:
        leading = self._leading(self._devices(causes))
        return leading.kind not in ("line", "source") and self._home.issuperset(leading.nodes)

    def _chain_title(self, leading: Element, causes: Sequence[Cause]) -> str:
        if leading.kind == "transformer":
            return tr("chain of transformer {id}", id=leading.id)
        if leading.kind == "bus":
            return tr("busbar section {id}", id=leading.id)
        if len(self._devices(causes)) > 1:
            return tr("chain of {id}", id=leading.id)
        return leading.name or f"{str(KINDS[leading.kind].title).lower()} {leading.id}"

    def _node_title(self, number: int, causes: Sequence[Cause]) -> str:
        switchgear = self._grid.switchgear_of[self._leading(self._devices(causes)).nodes[0]]
        if switchgear.voltage_kv:
            return tr("node {number} of the {voltage} kV switchgear", number=number, voltage=switchgear.voltage_kv)
        return tr("node {number} of the switchgear", number=number)

    def _supply_titles(self, groups: Sequence[list[Cause]]) -> list[str]:
        """After the sources that an element cuts off, if no other does the same; or else after its lines."""
        cut_off = [self._sources.cut_off(causes[0].state, self._loads) for causes in groups]
        sharing = Counter(cut_off)
        titles = []
        for causes, sources in zip(groups, cut_off, strict=True):
            if sources and sharing[sources] == 1 and not self._is_double_line(causes):
                titles.append(tr("supply from {names}", names=_listed(sources)))
            else:
                titles.append(self._circuit_title(causes))
        return titles

    def _circuit_title(self, causes: Sequence[Cause]) -> str:
        devices = self._devices(causes)
        leading = self._leading(devices)
        names = _listed([device.id for device in devices if device.kind == leading.kind])
        if leading.kind == "bus":
            return tr("busbars {names} of the supply network", names=names)
        if self._is_double_line(causes):
            pairs = sorted({self._outages.item(cause).id for cause in causes}, key=natural_key)
            if len(pairs) > 1:
                return tr("both circuits of one of the lines {names}", names=_listed(pairs))
            return tr("both circuits {names}", names=names)
        return tr("supply through {names}", names=names)

    def _is_double_line(self, causes: Sequence[Cause]) -> bool:
        """Nothing but outages of both circuits at once."""
        is_line = self._leading(self._devices(causes)).kind == "line"
        return is_line and all(self._outages.item(cause).data.kind == COMMON_CAUSE for cause in causes)


def _listed(labels: Sequence[str]) -> str:
    return first_few(in_ranges(labels), _MOST_LISTED)


def _supply_letters(taken: set[str]) -> Iterator[str]:
    for turn in count():
        for letter in _SUPPLY_LETTERS:
            name = f"{letter}{turn}" if turn else letter
            if name not in taken:
                yield name
