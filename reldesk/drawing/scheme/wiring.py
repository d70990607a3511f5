"""What a drawing connects.

A terminal, or the end of a wire or busbar, joins whatever it touches. Wires that only cross are not joined.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from reldesk.drawing.scheme.geometry import busbar, segment, terminals
from reldesk.model.project import Element, Point, Project, Segment
from reldesk.switching.network import Partition


class Wiring:
    """The *nets* of a drawing: the sets of points that wires and busbars join. A net is drawn for each node."""

    def __init__(self, elements: Sequence[Element], wires: Iterable[Segment]) -> None:
        self.elements = elements
        self.terminals = [terminals(element) for element in elements]
        bars = [busbar(element) for element in elements if element.kind == "bus"]
        wires = [segment(wire[:2], wire[2:]) for wire in wires if wire[:2] != wire[2:]]
        self.leads: dict[Point, int] = defaultdict(int)
        """How many terminals, other than a busbar's, lie at each point."""
        for element, points in zip(elements, self.terminals, strict=True):
            if element.kind != "bus":
                for point in points:
                    self.leads[point] += 1

        # Anchors are the only points at which anything can be joined: terminals, and ends of wires and busbars.
        anchors = sorted({*self.leads, *(end for piece in (*wires, *bars) for end in (piece[:2], piece[2:]))})
        self._columns: dict[int, list[Point]] = defaultdict(list)
        self._rows: dict[int, list[Point]] = defaultdict(list)
        for point in anchors:
            self._columns[point[0]].append(point)
            self._rows[point[1]].append(point)

        # Neighbouring anchors on a wire or busbar are in one net. A wire that lies along a busbar is not kept.
        # This runs after every edit, and networkx's ``UnionFind`` takes 8 times as long on ring-110 and oil-field.
        place = {point: index for index, point in enumerate(anchors)}
        nets = Partition(len(anchors))
        self.on_busbar: set[Point] = set()
        covered: set[tuple[Point, Point]] = set()
        for bar in bars:
            points = self._anchors_on(bar)
            self.on_busbar.update(points)
            covered.update(pairwise(points))
        pieces = {pair for wire in wires for pair in pairwise(self._anchors_on(wire))}
        for first, second in pieces | covered:
            nets.join(place[first], place[second])

        self.beside: dict[Point, set[Point]] = defaultdict(set)
        """The wires, cut at every point where something joins them."""
        for first, second in pieces - covered:
            self.beside[first].add(second)
            self.beside[second].add(first)
        self.net_at = dict(zip(anchors, nets.labels(), strict=True))

    def _anchors_on(self, piece: Segment) -> list[Point]:
        points = self._columns[piece[0]] if piece[0] == piece[2] else self._rows[piece[1]]
        return points[bisect_left(points, piece[:2]) : bisect_right(points, piece[2:])]

    @cached_property
    def nets(self) -> list[list[int]]:
        """The net of each terminal of each element."""
        return [[self.net_at[point] for point in points] for points in self.terminals]

    def _degree(self, point: Point) -> int:
        return len(self.beside.get(point, ())) + self.leads.get(point, 0)

    def dots(self) -> list[Point]:
        """The joints that are marked: taps on a busbar, and points where three or more conductors meet."""
        return [point for point in self.net_at if self._degree(point) >= (1 if point in self.on_busbar else 3)]

    def loose_ends(self) -> list[Point]:
        """Terminals and ends of wires that touch nothing."""
        return [point for point in self.net_at if self._degree(point) == 1 and point not in self.on_busbar]

    def prune(self, ends: Iterable[Point]) -> None:
        """Removes the wires that lead nowhere from these points."""
        for point in ends:
            while len(self.beside.get(point, ())) == 1 and point not in self.leads and point not in self.on_busbar:
                (other,) = self.beside.pop(point)
                self.beside[other].remove(point)
                point = other

    def wires(self) -> tuple[Segment, ...]:
        """The wires in their simplest form: each runs straight from one joint, corner or end to the next."""
        found = []
        for start, others in self.beside.items():
            if not self._runs_through(start):
                for end in others:
                    if end > start:
                        while self._runs_through(end):
                            end = max(self.beside[end])
                        found.append((*start, *end))
        return tuple(sorted(found))

    def _runs_through(self, point: Point) -> bool:
        if len(self.beside[point]) != 2 or point in self.leads or point in self.on_busbar:
            return False
        first, second = self.beside[point]
        return first[0] == second[0] or first[1] == second[1]


def is_drawn(project: Project) -> bool:
    """True if every element has a place, and the drawing joins exactly what the nodes join."""
    if not all(element.at for element in project.elements):
        return False
    if any(x1 != x2 and y1 != y2 for x1, y1, x2, y2 in project.wires):
        return False
    nets = Wiring(project.elements, project.wires).nets

    # Nodes and nets must match one to one.
    pairs: set[tuple[str, int]] = set()
    for element, terminal_nets in zip(project.elements, nets, strict=True):
        pairs.update(zip(element.nodes, terminal_nets, strict=True))
    return len(pairs) == len({node for node, _ in pairs}) == len({net for _, net in pairs})
