"""What a drawing connects.

A terminal, or the end of a wire or busbar, joins whatever it touches. Wires that only cross are not joined.
"""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

from reldesk.drawing.scheme.geometry import busbar, segment
from reldesk.drawing.scheme.nets import Conductors, nets_of, simplest_wires
from reldesk.drawing.scheme.outlines import all_terminals
from reldesk.model.project import Element, Point, Project, Segment


def _straight(wires: Iterable[Segment]) -> frozenset[Segment]:
    """Each from its lesser end. A wire of no length joins nothing, and nor does one that slants."""
    straight = []
    for wire in wires:
        x1, y1, x2, y2 = wire
        if (x1 == x2) != (y1 == y2):
            straight.append(wire if x1 < x2 or y1 < y2 else segment((x1, y1), (x2, y2)))
    return frozenset(straight)


class Part(NamedTuple):
    """Some elements and wires of a drawing."""

    elements: list[Element]
    wires: list[Segment]


class Wiring:
    """The *nets* of a drawing: the sets of points that wires and busbars join. A net is drawn for each node."""

    def __init__(self, elements: Sequence[Element], wires: Iterable[Segment]) -> None:
        self.elements = elements
        self.terminals = all_terminals(elements)
        self._of_devices = [own for one, own in zip(elements, self.terminals, strict=True) if one.kind != "bus"]
        self._lead_points = frozenset(chain.from_iterable(self._of_devices))

        busbars = frozenset([busbar(element) for element in elements if element.kind == "bus"])
        nets = nets_of(Conductors(self._lead_points, _straight(wires), busbars))
        self.net_at = nets.net_at
        self.on_busbar = nets.on_busbar
        self.beside = nets.beside.copy()
        """The wires, cut at every point where something joins them."""
        self._unpruned_wires = nets.wires
        self._pruned_nets: set[int] = set()
        self._wires: tuple[Segment, ...] | None = None

    @cached_property
    def leads(self) -> dict[Point, int]:
        """How many terminals, other than a busbar's, lie at each point."""
        return Counter(chain.from_iterable(self._of_devices))

    @cached_property
    def nets(self) -> list[list[int]]:
        """The net of each terminal of each element."""
        return [[self.net_at[point] for point in points] for points in self.terminals]

    @cached_property
    def nodes_and_nets(self) -> list[tuple[str, int]]:
        """The terminals' nodes in the project, with their nets in the drawing. Each pair comes once."""
        nodes = chain.from_iterable([element.nodes for element in self.elements])
        nets = map(self.net_at.__getitem__, chain.from_iterable(self.terminals))
        return list(dict.fromkeys(zip(nodes, nets, strict=True)))

    @cached_property
    def node_of_net(self) -> dict[int, str]:
        """Of several nodes on one net, any."""
        return {net: node for node, net in self.nodes_and_nets}

    def part(self, nets: Set[int]) -> Part:
        """The elements that have a terminal on these nets, and the nets' wires."""
        points = {point for point, net in self.net_at.items() if net in nets}
        elements = [one for one, own in zip(self.elements, self.terminals, strict=True) if not points.isdisjoint(own)]
        return Part(elements, [wire for wire in self.wires() if wire[:2] in points])

    @cached_property
    def _degrees(self) -> dict[Point, int]:
        """How many wires and terminals meet at each point that has any."""
        degrees = Counter(dict(zip(self.beside, map(len, self.beside.values()), strict=True)))
        degrees.update(chain.from_iterable(self._of_devices))
        return degrees

    def dots(self) -> list[Point]:
        """The joints that are marked: taps on a busbar, and points where three or more conductors meet."""
        taps = {point for point in self.on_busbar if self._degrees.get(point)}
        return sorted(taps.union([point for point, degree in self._degrees.items() if degree >= 3]))

    def loose_ends(self) -> list[Point]:
        """Terminals and ends of wires that touch nothing."""
        return sorted([point for point, degree in self._degrees.items() if degree == 1 and point not in self.on_busbar])

    def prune(self, ends: Iterable[Point]) -> None:
        """Removes the wires that lead nowhere from these points."""
        vars(self).pop("_degrees", None)
        self._wires = None
        for point in ends:
            while len(self.beside.get(point, ())) == 1 and not (point in self._lead_points or point in self.on_busbar):
                (other,) = self.beside.pop(point)
                self.beside[other] -= {point}
                self._pruned_nets.add(self.net_at[point])
                point = other

    def wires(self) -> tuple[Segment, ...]:
        """The wires in their simplest form: each runs straight from one joint, corner or end to the next."""
        if self._wires is None:
            self._wires = self._pruned_wires() if self._pruned_nets else self._unpruned_wires
        return self._wires

    def _pruned_wires(self) -> tuple[Segment, ...]:
        kept = [wire for wire in self._unpruned_wires if self.net_at[wire[:2]] not in self._pruned_nets]
        pruned = {point: others for point, others in self.beside.items() if self.net_at[point] in self._pruned_nets}
        return tuple(sorted([*kept, *simplest_wires(pruned, self.on_busbar | self._lead_points)]))


@lru_cache(maxsize=3)
def shared_wiring(elements: tuple[Element, ...], wires: tuple[Segment, ...]) -> Wiring:
    """Not to be pruned. The canvas reads each drawing, and the next edit asks about the same one."""
    return Wiring(elements, wires)


def is_drawn(project: Project) -> bool:
    """True if every element has a place, and the drawing joins exactly what the nodes join."""
    if not all(element.at for element in project.elements):
        return False
    if any(x1 != x2 and y1 != y2 for x1, y1, x2, y2 in project.wires):
        return False

    # Nodes and nets must match one to one.
    pairs = set(Wiring(project.elements, project.wires).nodes_and_nets)
    return len(pairs) == len({node for node, _ in pairs}) == len({net for _, net in pairs})
