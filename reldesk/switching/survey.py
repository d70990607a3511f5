"""Finds the bays and links of a switchgear from the connections of its devices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from reldesk.model.labels import natural_key
from reldesk.model.project import Element
from reldesk.switching.switchgear import PRIMARY, Bay, Branch, Link, Role, Switchgear, Terminal

_SWITCHGEARS_KEPT = 512


class _Same:
    """An element in a key, equal only to itself: a survey hands back the very elements that it was given."""

    def __init__(self, element: Element) -> None:
        self.element = element

    def __hash__(self) -> int:
        return id(self.element)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.element is self.element


def described(
    nodes: Sequence[str], devices: Sequence[Element], terminals: Sequence[Terminal], voltage_kv: float | None
) -> Switchgear:
    """Sorts the devices of one switchgear into bays and links. An edit leaves most as they were, so they are kept."""
    circuits = tuple((_Same(terminal.circuit), terminal.place) for terminal in terminals)
    return _surveyed(tuple(nodes), tuple(map(_Same, devices)), circuits, voltage_kv)


@lru_cache(_SWITCHGEARS_KEPT)
def _surveyed(
    nodes: tuple[str, ...], own: tuple[_Same, ...], circuits: tuple[tuple[_Same, int], ...], voltage_kv: float | None
) -> Switchgear:
    devices = [device.element for device in own]
    terminals = [Terminal(circuit.element, place) for circuit, place in circuits]

    # By label, so that the order of the file decides nothing.
    survey = _Survey(
        sorted(devices, key=lambda device: natural_key(device.id)),
        sorted(terminals, key=lambda terminal: (natural_key(terminal.circuit.id), terminal.place)),
    )
    bays = survey.bays()
    links = survey.links()

    busbars = [device for device in devices if device.kind == "bus"]
    return Switchgear(
        nodes=nodes,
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
        return len(self._ways(node)) == 1 and PRIMARY in self._windings

    @cached_property
    def _windings(self) -> set[int]:
        """Which windings of transformers are connected here, by their places."""
        return {terminal.place for terminal in self._terminals if terminal.circuit.kind == "transformer"}

    def _is_joint(self, node: str) -> bool:
        """Anything but a plain connection between two devices."""
        return node in self._bus_nodes or node in self._terminals_at or len(self._devices_at[node]) != 2

    def _chains(self) -> Iterator[Branch]:
        """The devices in series from each joint to the next."""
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
        return [
            branch for branch in branches if branch.has_only_disconnectors and branch.other_end(node) in self._bus_nodes
        ]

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
        ways = [branch for branch in self._branches_at[node] if branch not in taps and not self._is_cross_link(branch)]
        if len(ways) + len(self._terminals_at.get(node, ())) < 2:
            return ways + taps[:1]  # A circuit that stands open on every busbar.
        return ways

    def _is_hub(self, node: str) -> bool:
        """Circuits meet here: it is a busbar, or three ways or more join at it."""
        return node in self._bus_nodes or len(self._ways(node)) + len(self._terminals_at.get(node, ())) > 2

    def _has_cross_link(self, node: str) -> bool:
        return any(map(self._is_cross_link, self._branches_at[node]))

    def _walk(self, start: str, first: Branch | None = None) -> tuple[list[Branch], list[str]]:
        """The branches that lead on from a node to the next hub or circuit, and the nodes along them."""
        branches = []
        nodes = [start]
        if first:
            branches.append(first)
            nodes.append(first.other_end(start))

        while not self._is_hub(nodes[-1]):
            onward = [way for way in self._ways(nodes[-1]) if way not in branches and not self._is_taken(way)]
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

    def _is_taken(self, branch: Branch) -> bool:
        """It belongs to a bay or a link already."""
        return branch.devices[0].id in self._taken

    def _take(self, branches: list[Branch], nodes: list[str]) -> tuple[Element, ...]:
        devices = [device for branch, node in zip(branches, nodes, strict=False) for device in branch.seen_from(node)]
        self._taken.update(device.id for device in devices)
        return tuple(devices)

    def _take_short_circuiters(self, nodes: set[str]) -> tuple[Element, ...]:
        return tuple(device for node in sorted(nodes) for device in self._short_circuiters_at.pop(node, ()))

    def _take_taps(self, nodes: list[str]) -> list[Branch]:
        taps = [tap for node in nodes for tap in self._open_taps(node) if not self._is_taken(tap)]
        self._taken.update(device.id for tap in taps for device in tap.devices)
        return taps

    def links(self) -> list[Link]:
        """Call it after ``bays``."""
        found = []
        # From the busbars first, so that a bypass breaker takes its selectors with it.
        starts = sorted(self._branches_at, key=lambda node: (node not in self.bypass_nodes, not self._is_hub(node)))
        for start in starts:
            for branch in sorted(self._branches_at[start], key=lambda branch: branch.is_open):
                if not self._is_taken(branch):
                    link = self._link(start, branch)
                    passed = {node for device in link.members for node in device.nodes}
                    found.append(link._replace(short_circuiters=self._take_short_circuiters(passed)))

        # One breaker between two sides is a bridge. Several make a polygon.
        bridges = [link for link in found if link.role == Role.BRIDGE]
        if len(bridges) > 1:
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
        return bool(self._windings) and PRIMARY not in self._windings
