"""A switchgear as its staff see it: busbars, a bay for each circuit, and the links between its sides."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from reldesk.model.labels import natural_key
from reldesk.model.project import Element


class Terminal(NamedTuple):
    """Where a circuit (a line, a transformer's winding, a source or a load) enters a switchgear."""

    circuit: Element
    place: int
    """Which of the circuit's nodes this is."""

    @property
    def node(self) -> str:
        return self.circuit.nodes[self.place]


class Branch(NamedTuple):
    """Devices in series between two joints, in order from the first."""

    start: str
    end: str
    devices: tuple[Element, ...]

    def other_end(self, node: str) -> str:
        return self.end if node == self.start else self.start

    def seen_from(self, node: str) -> tuple[Element, ...]:
        return self.devices if node == self.start else self.devices[::-1]

    @property
    def breaker(self) -> Element | None:
        return next((device for device in self.devices if device.is_protective), None)

    @property
    def is_open(self) -> bool:
        return any(device.normally_open for device in self.devices)

    @property
    def has_only_disconnectors(self) -> bool:
        return all(device.kind == "disconnector" for device in self.devices)


class Bay(NamedTuple):
    """The devices that serve one circuit (присоединение). A circuit that is tapped on bare has none."""

    terminal: Terminal
    devices: tuple[Element, ...]
    """In series, from the circuit to the hub."""
    hub: str
    """The node where the circuit meets others in the normal state: a busbar, or a side of a bridge."""
    selectors: tuple[Branch, ...] = ()
    """Open disconnectors that can put the circuit on the other working busbar."""
    bypasses: tuple[Branch, ...] = ()
    """Open disconnectors to a bypass busbar."""
    short_circuiters: tuple[Element, ...] = ()
    passes_by: bool = False
    """A line that only runs on from a tap. The tap's switches are in the bay of the line before it."""

    @property
    def circuit(self) -> Element:
        return self.terminal.circuit

    @property
    def breaker(self) -> Element | None:
        """The device that clears the circuit's faults, which may be a sectionalizer or a fuse."""
        return next((device for device in self.devices if device.is_protective), None)

    @property
    def members(self) -> list[Element]:
        taps = [device for branch in (*self.selectors, *self.bypasses) for device in branch.devices]
        return [*self.devices, *taps, *self.short_circuiters]


class Role(StrEnum):
    """What a link is for."""

    BRIDGE = "bridge"
    CROSS_LINK = "cross-link"
    COUPLER = "coupler"
    BYPASS = "bypass"
    RING = "ring"
    """One breaker of a polygon, or of a breaker-and-a-half chain."""
    SPARE = "spare"
    """Devices that lead nowhere yet."""


class Link(NamedTuple):
    """Devices that join two parts of a switchgear and belong to no circuit."""

    role: Role
    devices: tuple[Element, ...]
    """In series, from the first end. A bypass breaker's link begins at the bypass busbar."""
    ends: tuple[str, str]
    selectors: tuple[Branch, ...] = ()
    """Open disconnectors that can put the link on another busbar."""
    short_circuiters: tuple[Element, ...] = ()

    @property
    def main_switch(self) -> Element:
        """The one that is operated: the breaker, or else the switch that stands open."""
        return max(self.devices, key=lambda device: (device.is_protective, device.normally_open))

    @property
    def members(self) -> list[Element]:
        taps = [device for branch in self.selectors for device in branch.devices]
        return [*self.devices, *taps, *self.short_circuiters]


class Arrangement(StrEnum):
    """The family of standard schemes that a switchgear belongs to."""

    BLOCK = "block"
    TWO_BLOCKS = "two-blocks"
    BRIDGE = "bridge"
    POLYGON = "polygon"
    JUNCTION = "junction"
    """Three circuits or more that meet with no busbar."""
    BUSBAR = "busbar"
    SECTIONS = "sections"
    DOUBLE_BUS = "double-bus"
    BYPASS = "bypass"


class Switchgear(NamedTuple):
    """All that is joined without passing a line or a transformer (распределительное устройство)."""

    nodes: tuple[str, ...]
    voltage_kv: float | None
    devices: tuple[Element, ...]
    """All its equipment, busbars too, but not its circuits."""
    busbars: tuple[Element, ...]
    """The working ones."""
    bypass_busbars: tuple[Element, ...]
    bays: tuple[Bay, ...]
    links: tuple[Link, ...]

    def bays_of(self, kind: str) -> list[Bay]:
        return [bay for bay in self.bays if bay.circuit.kind == kind]

    def links_of(self, role: Role) -> list[Link]:
        return [link for link in self.links if link.role == role]

    def is_inlet(self, link: Link) -> bool:
        """Closed disconnectors by which one line feeds a side of the switchgear, as where both hang on that line."""
        at_lines = {bay.hub for bay in self.bays_of("line") if not bay.devices}
        is_closed = not any(device.normally_open for device in link.devices)
        return link.role == Role.CROSS_LINK and is_closed and len(at_lines.intersection(link.ends)) == 1

    @property
    def arrangement(self) -> Arrangement:
        roles = {link.role for link in self.links}
        if self.bypass_busbars:
            return Arrangement.BYPASS
        if any(bay.selectors for bay in self.bays):
            return Arrangement.DOUBLE_BUS
        if Role.RING in roles:
            return Arrangement.POLYGON
        if Role.BRIDGE in roles:
            return Arrangement.BRIDGE
        if Role.COUPLER in roles or len(self.busbars) > 1:
            return Arrangement.SECTIONS
        if self.busbars:
            return Arrangement.BUSBAR
        if Role.CROSS_LINK in roles and len(self.bays_of("transformer")) > 1:
            return Arrangement.TWO_BLOCKS
        circuits = [bay for bay in self.bays if not bay.passes_by]
        return Arrangement.JUNCTION if len(circuits) > 2 else Arrangement.BLOCK


def described(
    nodes: Sequence[str], devices: Sequence[Element], terminals: Sequence[Terminal], voltage_kv: float | None
) -> Switchgear:
    """Sorts the devices of one switchgear into bays and links."""
    # By label, so that the order of the file decides nothing.
    survey = _Survey(
        sorted(devices, key=lambda device: natural_key(device.id)),
        sorted(terminals, key=lambda terminal: (natural_key(terminal.circuit.id), terminal.place)),
    )
    bays = survey.bays()
    links = survey.links()

    busbars = [device for device in devices if device.kind == "bus"]
    return Switchgear(
        nodes=tuple(nodes),
        voltage_kv=voltage_kv,
        devices=tuple(devices),
        busbars=tuple(bus for bus in busbars if bus.nodes[0] not in survey.bypass_nodes),
        bypass_busbars=tuple(bus for bus in busbars if bus.nodes[0] in survey.bypass_nodes),
        bays=tuple(bays),
        links=tuple(links),
    )


class _Survey:
    """Walks a switchgear from each circuit inwards. What no walk takes is a link."""

    def __init__(self, devices: Sequence[Element], terminals: Sequence[Terminal]) -> None:
        self._terminals = terminals
        self._terminals_at: dict[str, list[Terminal]] = defaultdict(list)
        for terminal in terminals:
            self._terminals_at[terminal.node].append(terminal)

        self._devices_at: dict[str, list[Element]] = defaultdict(list)
        self._short_circuiters_at: dict[str, list[Element]] = defaultdict(list)
        self._bus_nodes: set[str] = set()
        for device in devices:
            if device.kind == "bus":
                self._bus_nodes.add(device.nodes[0])
            elif len(device.nodes) == 1:
                self._short_circuiters_at[device.nodes[0]].append(device)
            else:
                for node in device.nodes:
                    self._devices_at[node].append(device)

        self._branches = list(self._chains())
        self._branches_at: dict[str, list[Branch]] = defaultdict(list)
        for branch in self._branches:
            self._branches_at[branch.start].append(branch)
            self._branches_at[branch.end].append(branch)

        self.bypass_nodes = {node for node in self._bus_nodes if self._is_bypass_busbar(node)}
        self._taken: set[str] = set()

        # At a tap the substation sees one circuit, though the line is drawn as a section on either side.
        self._passing: list[Terminal] = []
        for node in list(filter(self._is_line_tap, self._terminals_at)):
            self._passing += self._terminals_at[node][1:]
            del self._terminals_at[node][1:]

    def _is_line_tap(self, node: str) -> bool:
        """Sections of a line meet here, and one way leads in to the transformers (отпайка)."""
        kinds = [terminal.circuit.kind for terminal in self._terminals_at[node]]
        if len(kinds) < 2 or set(kinds) != {"line"} or node in self._bus_nodes:
            return False
        return len(self._ways(node)) == 1 and 0 in self._windings

    @cached_property
    def _windings(self) -> set[int]:
        """Those of the transformers that stand here; 0 is a primary."""
        return {terminal.place for terminal in self._terminals if terminal.circuit.kind == "transformer"}

    def _is_joint(self, node: str) -> bool:
        return node in self._bus_nodes or node in self._terminals_at or len(self._devices_at[node]) != 2

    def _chains(self) -> Iterator[Branch]:
        walked: set[str] = set()
        for start in filter(self._is_joint, list(self._devices_at)):
            for device in self._devices_at[start]:
                if device.id in walked:
                    continue
                chain = [device]
                node = device.far_node(start)
                while not self._is_joint(node):
                    chain.append(next(other for other in self._devices_at[node] if other is not chain[-1]))
                    node = chain[-1].far_node(node)
                walked.update(member.id for member in chain)
                yield Branch(start, node, tuple(chain))

    def _is_bypass_busbar(self, node: str) -> bool:
        """It is normally dead, and its disconnectors reach the circuits outside their breakers."""
        branches = self._branches_at[node]
        if node in self._terminals_at or not all(branch.is_open for branch in branches):
            return False
        for tap in branches:
            far = tap.other_end(node)
            if tap.has_only_disconnectors and far not in self._bus_nodes and not self._closed_selectors(far):
                return True
        return False

    def _to_busbars(self, node: str) -> list[Branch]:
        """The bare disconnectors from a fork to busbars."""
        branches = self._branches_at[node]
        return [b for b in branches if b.has_only_disconnectors and b.other_end(node) in self._bus_nodes]

    def _closed_selectors(self, node: str) -> list[Branch]:
        return [branch for branch in self._to_busbars(node) if not branch.is_open]

    def _open_taps(self, node: str) -> list[Branch]:
        return [branch for branch in self._to_busbars(node) if branch.is_open]

    def _is_cross_link(self, branch: Branch) -> bool:
        """Open disconnectors between two circuits that each go on from there."""
        ends = (branch.start, branch.end)
        if not (branch.has_only_disconnectors and branch.is_open and self._bus_nodes.isdisjoint(ends)):
            return False
        return all(len(self._branches_at[end]) + len(self._terminals_at.get(end, ())) > 1 for end in ends)

    def _ways(self, node: str) -> list[Branch]:
        """The branches that carry a circuit on, as against taps and cross-links that stand open beside it."""
        taps = self._open_taps(node)
        ways = [b for b in self._branches_at[node] if b not in taps and not self._is_cross_link(b)]
        if len(ways) + len(self._terminals_at.get(node, ())) < 2:
            return ways + taps[:1]  # A circuit that stands open on every busbar.
        return ways

    def _is_hub(self, node: str) -> bool:
        return node in self._bus_nodes or len(self._ways(node)) + len(self._terminals_at.get(node, ())) > 2

    def _has_cross_link(self, node: str) -> bool:
        return any(map(self._is_cross_link, self._branches_at[node]))

    def _walk(self, start: str, first: Branch | None = None) -> tuple[list[Branch], list[str]]:
        """The branches that lead on from a node to the next hub or circuit, and the nodes along them."""
        branches = [first] if first else []
        nodes = [start, first.other_end(start)] if first else [start]
        while not self._is_hub(nodes[-1]):
            onward = [b for b in self._ways(nodes[-1]) if b not in branches and b.devices[0].id not in self._taken]
            if not onward:
                break
            branches.append(onward[0])
            nodes.append(onward[0].other_end(nodes[-1]))
        return branches, nodes

    def bays(self) -> list[Bay]:
        # In a block the line runs into its transformer, and the switches between them are the transformer's.
        turns = {"transformer": 0, "line": 1}
        in_turn = sorted(self._terminals, key=lambda terminal: turns.get(terminal.circuit.kind, 2))
        found = [self._bay(terminal) for terminal in in_turn]
        return sorted(found, key=lambda bay: (natural_key(bay.circuit.id), bay.terminal.place))

    def _bay(self, terminal: Terminal) -> Bay:
        if terminal in self._passing:
            return Bay(terminal, (), terminal.node, passes_by=True)

        branches, nodes = self._walk(terminal.node)
        if not self._is_hub(nodes[-1]):
            # Two blocks have no hub; their cross-link parts the line's bay from the transformer's.
            last = next((place for place, node in enumerate(nodes) if self._has_cross_link(node)), len(branches))
            branches = branches[:last]
            nodes = nodes[: last + 1]

        devices = self._take(branches, nodes)
        taps = self._take_taps(nodes[:-1])
        passed = {terminal.node, *(node for device in devices for node in device.nodes)}
        passed.update(node for tap in taps for device in tap.devices for node in device.nodes)
        return Bay(
            terminal=terminal,
            devices=devices,
            hub=nodes[-1],
            selectors=tuple(tap for tap in taps if self.bypass_nodes.isdisjoint((tap.start, tap.end))),
            bypasses=tuple(tap for tap in taps if not self.bypass_nodes.isdisjoint((tap.start, tap.end))),
            short_circuiters=self._take_short_circuiters(passed),
        )

    def _take(self, branches: list[Branch], nodes: list[str]) -> tuple[Element, ...]:
        devices = [device for branch, node in zip(branches, nodes, strict=False) for device in branch.seen_from(node)]
        self._taken.update(device.id for device in devices)
        return tuple(devices)

    def _take_short_circuiters(self, nodes: set[str]) -> tuple[Element, ...]:
        return tuple(device for node in sorted(nodes) for device in self._short_circuiters_at.pop(node, ()))

    def _take_taps(self, nodes: list[str]) -> list[Branch]:
        taps = [tap for node in nodes for tap in self._open_taps(node) if tap.devices[0].id not in self._taken]
        self._taken.update(device.id for tap in taps for device in tap.devices)
        return taps

    def links(self) -> list[Link]:
        """Call it after ``bays``."""
        found = []
        # From the busbars first, so that a bypass breaker takes its selectors with it.
        starts = sorted(self._branches_at, key=lambda node: (node not in self.bypass_nodes, not self._is_hub(node)))
        for start in starts:
            for branch in sorted(self._branches_at[start], key=lambda branch: branch.is_open):
                if branch.devices[0].id not in self._taken:
                    link = self._link(start, branch)
                    passed = {node for device in link.members for node in device.nodes}
                    found.append(link._replace(short_circuiters=self._take_short_circuiters(passed)))

        # One breaker between two sides is a bridge. Several make a polygon.
        if sum(link.role == Role.BRIDGE for link in found) > 1:
            found = [link._replace(role=Role.RING) if link.role == Role.BRIDGE else link for link in found]
        return sorted(found, key=lambda link: natural_key(link.main_switch.id))

    def _link(self, start: str, first: Branch) -> Link:
        if self._is_cross_link(first):
            ends = [start, first.other_end(start)]
            role = Role.COUPLER if self._is_secondary() else Role.CROSS_LINK
            return Link(role, self._take([first], ends), (ends[0], ends[1]))

        branches, nodes = self._walk(start, first)
        devices = self._take(branches, nodes)
        selectors = self._take_taps(nodes[1:-1])
        if self._is_dead_end(start) or self._is_dead_end(nodes[-1]):
            role = Role.SPARE
        elif start in self.bypass_nodes:
            role = Role.BYPASS
        elif self._bus_nodes.issuperset((start, nodes[-1])) or self._is_secondary():
            role = Role.COUPLER
        elif any(device.is_protective for device in devices):
            role = Role.BRIDGE
        else:
            role = Role.CROSS_LINK
        return Link(role, devices, (start, nodes[-1]), tuple(selectors))

    def _is_dead_end(self, node: str) -> bool:
        return len(self._devices_at[node]) == 1 and node not in self._bus_nodes and node not in self._terminals_at

    def _is_secondary(self) -> bool:
        """Fed by transformers and feeding none: its sections need not be drawn as busbars."""
        return bool(self._windings) and 0 not in self._windings
