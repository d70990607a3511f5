"""Rebuilds a switchgear that has no busbars, and has outgrown its scheme, to a standard one.

The bays keep their devices and get those that they lack. Of the links, the bridge stays as the coupler.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.model.kinds import KINDS
from reldesk.model.modernisation import Reason
from reldesk.model.project import Element
from reldesk.planning.bays import (
    add_cell,
    add_cross_link,
    add_disconnectors,
    complete_bay,
    copy_bay,
    copy_position,
)
from reldesk.planning.works import Works
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Arrangement, Bay, Link, Role, Switchgear, Terminal


class Arrival(NamedTuple):
    """The end of a new line, which a switchgear has to take in."""

    terminal: Terminal
    beside: Bay | None = None
    """The bay of the old line whose second circuit it is."""
    is_open: bool = False
    """Its breaker stands open, and closes by itself."""
    busbar: str | None = None
    """The node that the user has asked for."""


def supplied_transformers(gear: Switchgear) -> list[Bay]:
    """The bays of the transformers that take power from it."""
    return [bay for bay in gear.bays_of("transformer") if bay.terminal.place == 0]


def _is_block(gear: Switchgear) -> bool:
    return gear.arrangement == Arrangement.BLOCK and bool(gear.bays_of("line") and supplied_transformers(gear))


def whole_switchgear(grid: Grid, node: str) -> Switchgear:
    """The one at the node. Two blocks of one substation count as one, though nothing joins them yet."""
    gear = grid.switchgear_of[node]
    if not _is_block(gear):
        return gear
    gears = (grid.switchgear_of[transformer.nodes[0]] for transformer in grid.site_of[node].transformers)
    blocks = [other for other in gears if _is_block(other) and other.voltage_kv == gear.voltage_kv]
    if len(blocks) != 2:
        return gear
    first, second = blocks
    return first._replace(
        nodes=first.nodes + second.nodes, devices=first.devices + second.devices, bays=first.bays + second.bays
    )


def add_missing_cross_link(works: Works, gear: Switchgear) -> None:
    """Two lines and two transformers have a repair cross-link behind the line disconnectors (Guide, section 6)."""
    lines = gear.bays_of("line")
    if not works.has_disconnectors or gear.busbars or len(lines) != 2 or len(supplied_transformers(gear)) != 2:
        return
    if lines[0].hub == lines[1].hub or gear.links_of(Role.CROSS_LINK) or gear.links_of(Role.RING):
        return
    add_cross_link(works, *(_behind_line_disconnector(works, bay.terminal) for bay in lines))


def _behind_line_disconnector(works: Works, terminal: Terminal) -> str:
    """The node on its station side. A line that has none gets one."""
    line = works.elements[terminal.circuit.id]
    node = line.nodes[terminal.place]
    beside = [element for element in works.at(node) if element.id != line.id]
    if len(beside) == 1 and beside[0].kind == "disconnector":
        return beside[0].far_node(node)
    works.insert("disconnector", line.id, terminal.place)
    return node


def rebuild(works: Works, grid: Grid, gear: Switchgear, arrivals: Sequence[Arrival]) -> None:
    """Chooses the scheme by the number of lines and transformers."""
    transformers = supplied_transformers(gear)
    old_lines = gear.bays_of("line")
    lines = len(old_lines) + len(arrivals)
    has_other_circuits = len(gear.bays) > len(old_lines) + len(transformers)
    works.rearranged.update(device.id for device in gear.devices)

    def record(scheme: str, reason: Reason) -> None:
        works.rebuilt[works.site] = (scheme, reason, lines)

    if lines == 2 and old_lines and not has_other_circuits and len(transformers) in (1, 2):
        if len(transformers) == 2 and _part_inlets(works, gear, arrivals[0]):
            record("", "own-lines")
        else:
            _to_bridge(works, gear, arrivals[0])
            record("6" if len(transformers) == 1 else "5N", "second-line")
    elif transformers or len(gear.bays) - len(old_lines) != 1:
        busbars = _to_busbars(works, grid, gear, arrivals, sections=2)
        # On one section, a lone transformer would wait out the repair of that busbar and of each disconnector on it.
        is_double = len(transformers) == 1 and works.has_disconnectors
        if is_double:
            _to_double_busbar(works, busbars[0])
        record("13" if is_double else "9", "many-lines" if lines > 2 else "no-busbar")
    else:
        _to_busbars(works, grid, gear, arrivals, sections=1)
        record("", "no-busbar")


def _part_inlets(works: Works, gear: Switchgear, arrival: Arrival) -> bool:
    """Where both sides of a substation hung on its one line, the new line takes the second side."""
    (bay,) = gear.bays_of("line")
    in_bay = {bay.circuit.id, *(device.id for device in bay.members)}
    inlets = [element for element in works.at(bay.hub) if element.id not in in_bay]
    if len(inlets) != 2 or not all(inlet.is_switch for inlet in inlets):
        return False

    # A line from elsewhere may have to carry power onwards, which two blocks cannot do.
    has_transit = bool(gear.links_of(Role.BRIDGE) or gear.links_of(Role.RING))
    if arrival.is_open or not (arrival.beside or has_transit):
        return False

    inlet = works.new_node()
    works.move(inlets[1].id, bay.hub, inlet)
    copy_bay(works, bay, arrival.terminal, {bay.hub: inlet})
    add_missing_cross_link(works, whole_switchgear(Grid(works.project()), inlet))
    return True


def _to_bridge(works: Works, gear: Switchgear, arrival: Arrival) -> None:
    """Scheme 5Н for two transformers. With one, the two sides are one node, and it is scheme 6."""
    (line,) = gear.bays_of("line")
    transformers = supplied_transformers(gear)
    sides = [works.new_node() for _ in transformers]
    bridge = _dismantle(works, gear, sides)
    for bay, side in zip(transformers, sides, strict=True):
        _reconnect(works, bay, side)
    _reconnect(works, line, sides[0])
    if len(sides) == 2:
        _join_sides(works, bridge, sides)

    take_in(works, arrival, sides[-1])
    complete_bay(works, line)
    if works.has_disconnectors:
        # Each line has a disconnector of its own outside the cross-link.
        terminals = (line.terminal, arrival.terminal)
        ends = [works.elements[terminal.circuit.id].nodes[terminal.place] for terminal in terminals]
        for terminal in terminals:
            works.insert("disconnector", terminal.circuit.id, terminal.place)
        add_cross_link(works, *ends)


def _to_busbars(works: Works, grid: Grid, gear: Switchgear, arrivals: Sequence[Arrival], sections: int) -> list[str]:
    """One busbar, or the two sections of scheme 9. The circuits of a double line go to different sections."""
    busbars = [works.new_node() for _ in range(sections)]
    for node in busbars:
        works.add("bus", node)
    bridge = _dismantle(works, gear, busbars)
    section_of = _sections(grid, gear, busbars)
    for bay in gear.bays:
        _reconnect(works, bay, section_of[bay.terminal])
    if sections == 2:
        _join_sides(works, bridge, busbars)

    for bay in gear.bays:
        if KINDS[bay.circuit.kind].main_circuit:
            complete_bay(works, bay)
        if not bay.breaker:
            for short_circuiter in bay.short_circuiters:
                works.remove(short_circuiter.id)

    lines_on = Counter(section_of[bay.terminal] for bay in gear.bays_of("line"))
    for arrival in arrivals:
        taken = section_of[arrival.beside.terminal] if arrival.beside else None
        busbar = min(busbars, key=lambda node: (node == taken, lines_on[node]))
        lines_on[busbar] += 1
        take_in(works, arrival, busbar)
    return busbars


def _to_double_busbar(works: Works, node: str) -> None:
    """Scheme 13 from the two sections of scheme 9: each bay gets an open disconnector to the other busbar."""
    gear = Grid(works.project()).switchgear_of[node]
    busbars = [busbar.nodes[0] for busbar in gear.busbars]
    for bay in gear.bays:
        if not bay.devices or bay.hub not in busbars:
            continue
        selector = bay.devices[-1]
        if selector.kind != "disconnector":
            selector = works.insert("disconnector", selector.id, selector.nodes.index(bay.hub))
        other = next(busbar for busbar in busbars if busbar != bay.hub)
        ends = (other if end == bay.hub else end for end in selector.nodes)
        works.add("disconnector", *ends, normally_open=True)


def complete_supply_bays(works: Works) -> None:
    """Where a line or its other circuit is rebuilt at either end, its breaker at a supply point gets disconnectors."""
    grid = Grid(works.project())
    rebuilt = {bay.circuit.id for gear in grid.switchgears if _is_rearranged(works, gear) for bay in gear.bays}
    for gear in grid.switchgears:
        if not gear.bays_of("source"):
            continue
        for bay in gear.bays_of("line"):
            other = grid.other_circuit(bay.circuit) or bay.circuit
            is_rebuilt = bay.circuit.id in rebuilt or other.id in rebuilt
            if is_rebuilt and bay.breaker and bay.breaker.kind == "breaker":
                works.go_to(grid, bay.hub)
                add_disconnectors(works, bay.breaker.id)


def _is_rearranged(works: Works, gear: Switchgear) -> bool:
    return any(device.id in works.rearranged for device in gear.devices)


def take_in(works: Works, arrival: Arrival, hub: str) -> str:
    """A new bay at the hub. Gives the breaker's label."""
    breaker = add_cell(works, hub, arrival.terminal.node)
    if arrival.is_open:
        works.edit(breaker, normally_open=True, auto_close=True)
    for device in arrival.beside.devices if arrival.beside else ():
        if device.normally_open and device.id in works.elements:
            copy_position(works, device.id, breaker)
    return breaker


def _sections(grid: Grid, gear: Switchgear, busbars: Sequence[str]) -> dict[Terminal, str]:
    """What stood on one side of a bridge stays together. Otherwise the circuits of each kind take turns."""
    hubs = list(dict.fromkeys(bay.hub for bay in (*gear.bays_of("transformer"), *gear.bays)))
    has_two_sides = len(hubs) == len(busbars) == 2
    found: dict[Terminal, str] = {}
    section_of_line: dict[str, str] = {}
    counts: Counter[tuple[str, str]] = Counter()
    for bay in gear.bays:
        kind = bay.circuit.kind
        other = grid.other_circuit(bay.circuit)
        taken = section_of_line.get(other.id) if other else None
        same_side = busbars[hubs.index(bay.hub)] if has_two_sides else None
        busbar = min(busbars, key=lambda node: (node == taken, node != same_side, counts[kind, node]))
        counts[kind, busbar] += 1
        found[bay.terminal] = busbar
        section_of_line[bay.circuit.id] = busbar
    return found


def _dismantle(works: Works, gear: Switchgear, sides: Sequence[str]) -> Link | None:
    """Takes out all that belongs to no bay, except the link that will join two sides."""
    roles = (Role.BRIDGE, Role.COUPLER, Role.RING)
    bridge = next((link for link in gear.links if link.role in roles), None) if len(sides) == 2 else None
    kept = {device.id for bay in gear.bays for device in bay.members}
    kept.update(device.id for device in (bridge.devices if bridge else ()))
    for device in gear.devices:
        if device.id not in kept:
            works.remove(device.id)
    works.merge_nodes(gear.nodes, sides[0])
    return bridge


def _reconnect(works: Works, bay: Bay, hub: str) -> None:
    """Moves a bay to the hub. Of two disconnectors in a row, which had a cross-link between them, one is enough."""
    devices: list[Element] = list(bay.devices)
    for outer, inner in pairwise(bay.devices):
        if outer.kind == inner.kind == "disconnector" and not inner.normally_open:
            devices.remove(inner)
            works.remove(inner.id)
    if not devices:
        works.connect(bay.circuit.id, bay.terminal.place, hub)
        return

    # From the hub outwards, as a sectionalizer's terminals must lie.
    nodes = [bay.terminal.node, *(works.new_node() for _ in devices[1:]), hub]
    for device, (outer_node, inner_node) in zip(devices, pairwise(nodes), strict=True):
        works.edit(device.id, nodes=(inner_node, outer_node))
    for short_circuiter in bay.short_circuiters:
        works.edit(short_circuiter.id, nodes=(bay.terminal.node,))


def _join_sides(works: Works, bridge: Link | None, sides: Sequence[str]) -> None:
    if bridge is None:
        add_cell(works, sides[0], sides[1])
        return
    works.move(bridge.devices[0].id, bridge.ends[0], sides[0])
    works.move(bridge.devices[-1].id, bridge.ends[1], sides[1])
    if bridge.main_switch.is_protective:
        add_disconnectors(works, bridge.main_switch.id)
