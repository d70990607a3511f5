"""A switchgear as its staff see it: busbars, a bay for each circuit, and the links between its sides."""

from enum import StrEnum
from typing import NamedTuple

from reldesk.model.project import Element

PRIMARY = 0
"""The place of a transformer's primary winding among its terminals."""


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
