"""The switching that a substation's staff would do for each repair, proposed from the scheme alone.

- The bypass breaker stands in for a bay's breaker.
- The circuits of a busbar that is out move to the other one.
- The repair cross-link of a bridge closes when a repair would break the transit.
- The cross-link of two blocks closes when a line is out, so that the other line feeds both transformers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.model.labels import natural_key
from reldesk.model.project import Element, Project, Switching
from reldesk.switching.repair_zones import repair_zone_numbers
from reldesk.switching.substations import Grid, Site
from reldesk.switching.switchgear import Arrangement, Bay, Branch, Link, Role, Switchgear


class _Move(NamedTuple):
    """One switch, and the position that it takes."""

    switch: Element
    closes: bool


class _Repair(NamedTuple):
    """An element that is out, and the nodes that are dead for the work."""

    element: Element
    dead_nodes: frozenset[str]

    def spares(self, *nodes: str) -> bool:
        return self.dead_nodes.isdisjoint(nodes)

    def spares_devices(self, devices: Iterable[Element]) -> bool:
        return all(device is not self.element and self.spares(*device.nodes) for device in devices)


MovesBySwitchgear = dict[tuple[str, ...], dict[str, list[_Move]]]
"""By the nodes of each switchgear, and then by the element that is out."""


def proposed_switching(project: Project) -> dict[str, Switching]:
    """By element, for those whose repair calls for any. What the project already lists is not looked at."""
    return switching_from(proposed_moves(project))


def proposed_moves(project: Project) -> MovesBySwitchgear:
    """What each switchgear does on its own. ``editing.vicinity`` relies on how far from itself it looks."""
    grid = Grid(project)
    gears = [gear for gear in grid.switchgears_with_open_devices() if _has_spare_ways(gear)]
    if not gears:
        return {}

    zones = _RepairZones(project)
    moves: MovesBySwitchgear = {}
    for gear in gears:
        lines = {line.id: line for bay in gear.bays_of("line") for line in zones.lines_out_with(bay.circuit)}
        cross_links = _useful_cross_links(grid, gear)
        for element in (*gear.devices, *lines.values()):
            repair = _Repair(element, zones.of(element))
            found = [*_by_bypass(gear, repair), *_to_other_busbar(gear, repair)]
            found += _by_cross_link(gear, cross_links, repair)
            if found:
                moves.setdefault(gear.nodes, {})[element.id] = found
    return moves


def switching_from(moves: MovesBySwitchgear) -> dict[str, Switching]:
    """By element. The repair of a line may call for switching at each of its ends."""
    together: dict[str, list[_Move]] = defaultdict(list)
    for of_switchgear in moves.values():
        for label, found in of_switchgear.items():
            together[label] += found
    return {label: _as_switching(found) for label, found in together.items()}


def with_proposed_switching(project: Project) -> Project:
    """Elements that list their own switching keep it."""
    proposed = proposed_switching(project)
    elements = tuple(
        replace(element, while_out=proposed[element.id])
        if element.id in proposed and element.while_out is None
        else element
        for element in project.elements
    )
    return replace(project, elements=elements)


def _has_spare_ways(gear: Switchgear) -> bool:
    return bool(gear.links_of(Role.CROSS_LINK)) or any(bay.selectors or bay.bypasses for bay in gear.bays)


def _as_switching(moves: list[_Move]) -> Switching:
    to_close = {move.switch.id for move in moves if move.closes}
    to_open = {move.switch.id for move in moves if not move.closes}
    return Switching(close=tuple(sorted(to_close, key=natural_key)), open=tuple(sorted(to_open, key=natural_key)))


class _RepairZones:
    """The repair zones of the network, by the names of their nodes."""

    def __init__(self, project: Project) -> None:
        self._zone_at = repair_zone_numbers(project.elements)
        self._nodes_in: dict[int, list[str]] = defaultdict(list)
        for node, zone in self._zone_at.items():
            self._nodes_in[zone].append(node)

        self._lines_in: dict[int, list[Element]] = defaultdict(list)
        for element in project.elements:
            if element.kind == "line":
                self._lines_in[self._zone_at[element.nodes[0]]].append(element)

    def lines_out_with(self, line: Element) -> list[Element]:
        """The line itself, and those that it is tapped to with no switch between."""
        return self._lines_in[self._zone_at[line.nodes[0]]]

    def of(self, element: Element) -> frozenset[str]:
        if element.is_self_isolating:
            return frozenset()
        return frozenset(node for end in element.nodes for node in self._nodes_in[self._zone_at[end]])


def _closing(devices: Iterable[Element]) -> list[_Move]:
    return [_Move(device, closes=True) for device in devices if device.normally_open]


def _beyond(fork: str, start: str, devices: tuple[Element, ...]) -> tuple[Element, ...]:
    """Of devices in series from ``start``, those that follow the fork."""
    node = start
    for place, device in enumerate(devices):
        if node == fork:
            return devices[place:]
        node = device.far_node(node)
    return ()


def _fork_of(tap: Branch, devices: tuple[Element, ...], start: str, end: str) -> str:
    """The node where a tap leaves the devices that run from ``start`` to ``end``."""
    along = {start, *(node for device in devices for node in device.nodes)} - {end}
    return tap.start if tap.start in along else tap.end


def _by_bypass(gear: Switchgear, repair: _Repair) -> list[_Move]:
    for bay in gear.bays:
        for tap in bay.bypasses:
            fork = _fork_of(tap, bay.devices, bay.terminal.node, bay.hub)
            bypassed = _beyond(fork, bay.terminal.node, bay.devices)
            if repair.element not in bypassed or not repair.spares(fork, bay.hub):
                continue
            links = [link for link in gear.links_of(Role.BYPASS) if link.ends[0] == tap.other_end(fork)]
            if links:
                return _closing(tap.devices) + _bypass_breaker_to(bay.hub, links)
    return []


def _bypass_breaker_to(busbar: str, links: list[Link]) -> list[_Move]:
    """It works from the circuit's own busbar where it can, so that the sections stay loaded as they were."""
    for link in links:
        if link.ends[1] == busbar:
            return _closing(link.devices)
    for link in links:
        for selector in link.selectors:
            if busbar in (selector.start, selector.end):
                left = _beyond(selector.other_end(busbar), link.ends[0], link.devices)
                kept = [device for device in link.devices if device not in left]
                opening = [_Move(device, closes=False) for device in left if not device.normally_open]
                return _closing([*kept, *selector.devices]) + opening
    return _closing(links[0].devices)


def _to_other_busbar(gear: Switchgear, repair: _Repair) -> Iterator[_Move]:
    for bay in gear.bays:
        if repair.spares(bay.hub):
            continue
        for selector in bay.selectors:
            if repair.spares_devices(selector.devices):
                yield from _closing(selector.devices)
                yield from _leaving_busbar(bay, selector)
                break


def _leaving_busbar(bay: Bay, selector: Branch) -> list[_Move]:
    fork = _fork_of(selector, bay.devices, bay.terminal.node, bay.hub)
    left = _beyond(fork, bay.terminal.node, bay.devices)
    return [
        _Move(device, closes=False) for device in left if device.kind == "disconnector" and not device.normally_open
    ]


def _useful_cross_links(grid: Grid, gear: Switchgear) -> list[Link]:
    """The open ones. That of a bridge is of use only beside a closed way that carries a transit."""
    links = [link for link in gear.links_of(Role.CROSS_LINK) if _closing(link.devices)]
    if gear.arrangement == Arrangement.TWO_BLOCKS:
        return links
    return [link for link in links if _are_joined(gear, link.ends, None) and has_transit(grid, gear)]


def _by_cross_link(gear: Switchgear, links: list[Link], repair: _Repair) -> Iterator[_Move]:
    for link in links:
        if not repair.spares_devices(link.devices):
            continue
        if gear.arrangement == Arrangement.TWO_BLOCKS:
            is_needed = repair.element.kind == "line"
        else:
            is_needed = not _are_joined(gear, link.ends, repair)
        if is_needed:
            yield from _closing(link.devices)


def _are_joined(gear: Switchgear, ends: tuple[str, str], repair: _Repair | None) -> bool:
    """Through the switchgear's closed devices."""
    closed = [device for device in gear.devices if not device.normally_open]
    if repair:
        closed = [one for one in closed if one is not repair.element and repair.dead_nodes.isdisjoint(one.nodes)]
    # This is asked for each device after each edit, and a graph for so few would cost more than the search.
    reached = {ends[0]}
    while ends[1] not in reached:
        count = len(reached)
        for device in closed:
            if not reached.isdisjoint(device.nodes):
                reached.update(device.nodes)
        if len(reached) == count:
            return False
    return True


def has_transit(grid: Grid, gear: Switchgear) -> bool:
    """A dead-end or a tapped substation has none: its cross-link would only put two lines behind one protection."""
    bays = [bay for bay in gear.bays_of("line") if not bay.passes_by]
    if len(bays) == 2 and grid.other_circuit(bays[0].circuit) == bays[1].circuit:
        return False

    neighbours = [_neighbours(grid, bay) for bay in bays]
    substations = {frozenset(name for name, site in found.items() if not site.sources) for found in neighbours}
    if len(substations) == 1 and any(substations):
        return False
    return len({frozenset(found) for found in neighbours}) > 1


def _neighbours(grid: Grid, bay: Bay) -> dict[str, Site]:
    """The substations and supply points that a line leads to, past any junctions; each by its first node."""
    home = grid.site_of[bay.terminal.node]
    seen = {home.nodes[0]}
    found = {}
    ends = [bay.circuit.far_node(bay.terminal.node)]
    for end in ends:
        site = grid.site_of[end]
        if site.nodes[0] in seen:
            continue
        seen.add(site.nodes[0])
        if site.sources or site.transformers or site.loads:
            found[site.nodes[0]] = site
        else:
            onward = grid.switchgear_of[end].bays_of("line")
            ends += [other.circuit.far_node(other.terminal.node) for other in onward]
    return found
