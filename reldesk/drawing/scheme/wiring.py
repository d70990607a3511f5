"""What a drawing connects.

A terminal, or the end of a wire or busbar, joins whatever it touches. Wires that only cross are not joined.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain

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


class Wiring:
    """The *nets* of a drawing: the sets of points that wires and busbars join. A net is drawn for each node."""

    def __init__(self, elements: Sequence[Element], wires: Iterable[Segment]) -> None:
        self.elements = elements
        self.terminals = all_terminals(elements)
        of_devices = [points for element, points in zip(elements, self.terminals, strict=True) if element.kind != "bus"]
        self.leads: dict[Point, int] = Counter(chain.from_iterable(of_devices))
        """How many terminals, other than a busbar's, lie at each point."""

        busbars = frozenset([busbar(element) for element in elements if element.kind == "bus"])
        nets = nets_of(Conductors(frozenset(self.leads), _straight(wires), busbars))
        self.net_at = nets.net_at
        self.on_busbar = nets.on_busbar
        self.beside = nets.beside.copy()
        """The wires, cut at every point where something joins them."""
        self._unpruned_wires = nets.wires
        self._pruned_nets: set[int] = set()

    @cached_property
    def nets(self) -> list[list[int]]:
        """The net of each terminal of each element."""
        return [[self.net_at[point] for point in points] for points in self.terminals]

    @cached_property
    def nodes_and_nets(self) -> list[tuple[str, int]]:
        """For each terminal, its node in the project and its net in the drawing."""
        nodes = [node for element in self.elements for node in element.nodes]
        nets = [self.net_at[point] for points in self.terminals for point in points]
        return list(zip(nodes, nets, strict=True))

    @cached_property
    def _degrees(self) -> dict[Point, int]:
        """How many wires and terminals meet at each anchor."""
        degrees = dict.fromkeys(self.net_at, 0)
        degrees.update(self.leads)
        for point, others in self.beside.items():
            degrees[point] += len(others)
        return degrees

    def dots(self) -> list[Point]:
        """The joints that are marked: taps on a busbar, and points where three or more conductors meet."""
        degrees = self._degrees.items()
        return sorted([point for point, degree in degrees if degree >= (1 if point in self.on_busbar else 3)])

    def loose_ends(self) -> list[Point]:
        """Terminals and ends of wires that touch nothing."""
        return sorted([point for point, degree in self._degrees.items() if degree == 1 and point not in self.on_busbar])

    def prune(self, ends: Iterable[Point]) -> None:
        """Removes the wires that lead nowhere from these points."""
        vars(self).pop("_degrees", None)
        for point in ends:
            while len(self.beside.get(point, ())) == 1 and point not in self.leads and point not in self.on_busbar:
                (other,) = self.beside.pop(point)
                self.beside[other] -= {point}
                self._pruned_nets.add(self.net_at[point])
                point = other

    def wires(self) -> tuple[Segment, ...]:
        """The wires in their simplest form: each runs straight from one joint, corner or end to the next."""
        if not self._pruned_nets:
            return self._unpruned_wires
        kept = [wire for wire in self._unpruned_wires if self.net_at[wire[:2]] not in self._pruned_nets]
        pruned = {point: others for point, others in self.beside.items() if self.net_at[point] in self._pruned_nets}
        return tuple(sorted([*kept, *simplest_wires(pruned, self.on_busbar.union(self.leads))]))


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
