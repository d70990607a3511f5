"""A scheme's elements as sites and switchgears: lines part it into sites, and transformers part those further.

All this follows from the elements alone, so projects that differ only in their targets or titles share it.
"""

from collections import defaultdict
from collections.abc import Callable, Container
from functools import cached_property
from typing import NamedTuple

from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key
from reldesk.model.project import Element, Elements, Project
from reldesk.model.remembering import remembered
from reldesk.model.voltages import node_voltages
from reldesk.switching.partition import Partition
from reldesk.switching.survey import described
from reldesk.switching.switchgear import Switchgear, Terminal

_WITH_BAYS = frozenset(name for name, kind in KINDS.items() if kind.has_bay)


class Site(NamedTuple):
    """All that is joined without passing a line: a substation, a supply point, or a mere junction of lines."""

    nodes: tuple[str, ...]
    sources: tuple[Element, ...]
    transformers: tuple[Element, ...]
    loads: tuple[Element, ...]
    busbars: tuple[Element, ...]


class Consumer(NamedTuple):
    """A site that is a substation, with its own loads and the bare loads at the ends of its feeders."""

    site: Site
    loads: list[Element]


class Sites:
    """Each part is worked out when it is first needed. Until a site is asked for, it is only its number."""

    def __init__(self, elements: Elements) -> None:
        self._elements = elements
        self._made: dict[int, Site] = {}

    @cached_property
    def every_site(self) -> list[Site]:
        """In the order in which the elements first name them."""
        return [self._site(number) for number in self._site_nodes]

    @cached_property
    def site_of(self) -> dict[str, Site]:
        """By node."""
        return {node: site for site in self.every_site for node in site.nodes}

    @cached_property
    def switchgears(self) -> list[Switchgear]:
        return self.switchgears_where(lambda _devices: True)

    def switchgears_where(self, is_wanted: Callable[[list[Element]], bool]) -> list[Switchgear]:
        """``is_wanted`` is given the devices of each. The others are spared the survey, which is the slow part."""
        number_of = self._switchgear_number
        devices: dict[int, list[Element]] = defaultdict(list)
        terminals: dict[int, list[Terminal]] = defaultdict(list)
        for element in self._elements:
            if element.traits.has_bay:
                for place, node in enumerate(element.nodes):
                    terminals[number_of[node]].append(Terminal(element, place))
            else:
                devices[number_of[element.nodes[0]]].append(element)

        voltages = node_voltages(Project(elements=self._elements))
        return [
            described(nodes, devices[number], terminals[number], voltages.get(nodes[0]))
            for number, nodes in _nodes_by_number(number_of).items()
            if is_wanted(devices[number])
        ]

    @cached_property
    def switchgear_of(self) -> dict[str, Switchgear]:
        """By node."""
        return {node: switchgear for switchgear in self.switchgears for node in switchgear.nodes}

    @cached_property
    def consumers(self) -> list[Consumer]:
        """In the order of their loads' labels."""
        found = [Consumer(self._site(number), loads) for number, loads in self.loads_of_substations.items()]
        return sorted(found, key=_reading_order) if len(found) > 1 else found

    @cached_property
    def loads_of_substations(self) -> dict[int, list[Element]]:
        """By the number of each site that is a substation. Every calculation needs them, and often nothing more."""
        if "transformer" not in self._of_kind and "bus" not in self._of_kind:
            return {}
        loads_at = self._at_sites("load")
        with_busbars_and_loads = self._at_sites("bus").keys() & loads_at.keys()
        substations = with_busbars_and_loads.union(self._at_sites("transformer"))
        found = {number: list(loads_at.get(number, ())) for number in sorted(substations)}
        if loads_at.keys() <= substations:
            return found

        # Follow the feeders out through junctions, up to the next substation or source. The list grows as it is read.
        passed = substations.union(self._at_sites("source"))
        for number, loads in found.items():
            ends = self._feeder_ends(number)
            for end in ends:
                beyond = self._site_number[end]
                if beyond not in passed:
                    passed.add(beyond)
                    loads += loads_at.get(beyond, ())
                    ends += self._lines_from_site[beyond]
        return found

    def _feeder_ends(self, site: int) -> list[str]:
        """The far nodes of the lines that leave a site's secondary windings."""
        transformers = self._at_sites("transformer").get(site, ())
        windings = {node for transformer in transformers for node in transformer.nodes[1:]}
        switchgears = sorted({self._switchgear_number[node] for node in windings})
        return [far for number in switchgears for far in self._lines_from_switchgear.get(number, ())]

    def _site(self, number: int) -> Site:
        if number in self._made:
            return self._made[number]
        site = Site(
            nodes=tuple(self._site_nodes[number]),
            sources=tuple(self._at_sites("source").get(number, ())),
            transformers=tuple(self._at_sites("transformer").get(number, ())),
            loads=tuple(self._at_sites("load").get(number, ())),
            busbars=tuple(self._at_sites("bus").get(number, ())),
        )
        return self._made.setdefault(number, site)

    def _at_sites(self, kind: str) -> dict[int, list[Element]]:
        """The elements of one kind, by site."""
        return self._equipment[kind]

    @cached_property
    def _equipment(self) -> dict[str, dict[int, list[Element]]]:
        found: dict[str, dict[int, list[Element]]] = {}
        for kind in ("source", "transformer", "load", "bus"):
            found[kind] = {}
            for element in self._of_kind.get(kind, ()):
                found[kind].setdefault(self._site_number[element.nodes[0]], []).append(element)
        return found

    @cached_property
    def _of_kind(self) -> dict[str, list[Element]]:
        found = defaultdict(list)
        for element in self._elements:
            found[element.kind].append(element)
        return dict(found)

    @cached_property
    def _site_number(self) -> dict[str, int]:
        return self._numbers_parted_by({"line"})

    @cached_property
    def _site_nodes(self) -> dict[int, list[str]]:
        return _nodes_by_number(self._site_number)

    @cached_property
    def _switchgear_number(self) -> dict[str, int]:
        return self._numbers_parted_by(_WITH_BAYS)

    @cached_property
    def _node_places(self) -> dict[str, int]:
        nodes = dict.fromkeys([node for element in self._elements for node in element.nodes])
        return {node: place for place, node in enumerate(nodes)}

    def _numbers_parted_by(self, boundaries: Container[str]) -> dict[str, int]:
        """By node, the number of its connected group, where these kinds join nothing. It is its first node's place."""
        place_of = self._node_places
        joined = Partition(len(place_of))
        for kind, elements in self._of_kind.items():
            if kind not in boundaries:
                for element in elements:
                    for node in element.nodes[1:]:
                        joined.join(place_of[element.nodes[0]], place_of[node])
        return dict(zip(place_of, joined.labels(), strict=True))

    @cached_property
    def _lines_from_site(self) -> dict[int, list[str]]:
        return self._far_ends_of_lines(self._site_number)

    @cached_property
    def _lines_from_switchgear(self) -> dict[int, list[str]]:
        return self._far_ends_of_lines(self._switchgear_number)

    def _far_ends_of_lines(self, number_of: dict[str, int]) -> dict[int, list[str]]:
        """By group of nodes, the far nodes of its lines."""
        ends = defaultdict(list)
        for line in self._of_kind.get("line", ()):
            first, second = line.nodes
            ends[number_of[first]].append(second)
            ends[number_of[second]].append(first)
        return dict(ends)


@remembered
def sites_of(elements: Elements) -> Sites:
    return Sites(elements)


def _nodes_by_number(number_of: dict[str, int]) -> dict[int, list[str]]:
    groups = defaultdict(list)
    for node, number in number_of.items():
        groups[number].append(node)
    return dict(groups)


def _reading_order(consumer: Consumer) -> tuple[bool, tuple[str | int, ...]]:
    """By the first of the loads' labels, which a modernised variant keeps. Sites with no load come last."""
    members = consumer.loads or consumer.site.transformers
    return not consumer.loads, min([natural_key(member.id) for member in members])
