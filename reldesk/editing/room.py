"""Finds room for what a gesture puts down: its neighbours give way, or it steps aside itself."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, busbar, cells, doorsteps, grown, overlap, terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing.carrying import carried, shift
from reldesk.editing.connections import meetings, rejoined
from reldesk.editing.pushing import HEADINGS, Push
from reldesk.editing.selection import around, extent
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Point, Project, Segment

_LIGHT_PUSH = 100
"""Neighbours give way if all their steps together are no more than this. Otherwise the newcomer steps aside."""
_STEPS_ASIDE = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128, 192, 256)
_WAYS_ASIDE = ((0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_MOST_TRIES_ASIDE = 12
_ROOM_FOR_LABEL = 7
_SMALL = 3
"""A newcomer of no more elements than this steps clear of wires too. For a larger one they are laid again."""

_Attempt = tuple[Project, Project]
"""The rest of the drawing, and the newcomer."""


def _ends(wires: Sequence[Segment]) -> list[Point]:
    return [end for wire in wires for end in (wire[:2], wire[2:])]


class Landing:
    """Puts a newcomer, which is a fragment that is added or moved, into the rest of a drawing.

    ``whole`` is the project with the newcomer's elements and notes in it, but without the newcomer's wires.
    ``before`` and ``stale`` are as in ``rejoined``.
    """

    def __init__(
        self, whole: Project, newcomer: Project, before: Sequence[Project], stale: Sequence[Point] = ()
    ) -> None:
        self._whole = whole
        self._newcomer = newcomer
        self._before = before
        self._stale = stale
        self._ids = frozenset(newcomer.ids)

    def done(self, motion: Point = (0, 0), *, may_step_aside: bool = True) -> Project:
        """The project with room made. ``motion`` is the way by which the newcomer has come."""
        try:
            return self.as_it_stands()
        except ProjectError as error:
            refusal = error

        for rest, newcomer in self._attempts(motion, may_step_aside):
            try:
                return self._joined(rest, newcomer, (), self._meant)
            except ProjectError:
                continue
        raise refusal

    def as_it_stands(self) -> Project:
        """The project with only wires laid again, or ``ProjectError`` if that is not enough."""
        return self._joined(self._whole, self._newcomer, self._stale)

    def _joined(
        self, rest: Project, newcomer: Project, stale: Sequence[Point], meant: list[set[str]] | None = None
    ) -> Project:
        by_id = {element.id: element for element in (*rest.elements, *newcomer.elements)}
        elements = tuple(by_id[element.id] for element in self._whole.elements)

        # A wire of the newcomer that would run through a symbol is laid again.
        wires = list(rest.wires)
        stale = list(stale)
        symbols = [body(element) for element in self._near(rest, newcomer.wires) if element.kind != "bus"]
        for wire in newcomer.wires:
            if any(overlap(wire, symbol) for symbol in symbols):
                stale += _ends([wire])
            else:
                wires.append(wire)
        project = replace(rest, elements=elements, wires=tuple(wires))
        return rejoined(project, newcomer.elements, self._before, stale, meant)

    def _near(self, rest: Project, areas: Sequence[Segment]) -> list[Element]:
        if not areas:
            return []
        whole = around(list(areas))
        return [element for element in rest.elements if element.id not in self._ids and overlap(body(element), whole)]

    @cached_property
    def _rest(self) -> Project:
        """The drawing without the newcomer, and without the wires that led only to it."""
        elements = tuple(element for element in self._whole.elements if element.id not in self._ids)
        wiring = Wiring(elements, self._whole.wires)
        wiring.prune(self._stale)
        return replace(self._whole, elements=elements, wires=wiring.wires())

    @cached_property
    def _meant(self) -> list[set[str]]:
        """The nodes that the gesture itself has brought together. Making room joins no others."""
        return meetings(Wiring(self._whole.elements, (*self._rest.wires, *self._newcomer.wires)))

    def _attempts(self, motion: Point, may_step_aside: bool) -> Iterator[_Attempt]:
        """The ways to make room, the gentlest first."""
        in_the_way = self._in_the_way()

        # A busbar holds many circuits, so it gives way only to what is pushed against it.
        holds_fast = motion == (0, 0) and any(element.kind == "bus" for element in in_the_way)
        last_resorts = []
        for effort, push in sorted(self._pushes(in_the_way, motion), key=lambda pair: pair[0]):
            if effort <= _LIGHT_PUSH and not holds_fast and self._is_clear_of_wires(rest := push.done()):
                yield rest, self._newcomer
            else:
                last_resorts.append(push)

        if may_step_aside:
            for step in islice(self._free_steps(motion), _MOST_TRIES_ASIDE):
                yield self._rest, carried(self._newcomer, shift(*step))
        for push in last_resorts:
            yield push.done(), self._newcomer

    def _is_clear_of_wires(self, rest: Project) -> bool:
        """False if a push has drawn a wire through the newcomer, so that it would have to go round."""
        drawn_out = set(rest.wires).difference(self._rest.wires)
        symbols = [body(element) for element in self._newcomer.elements if element.kind != "bus"]
        return not any(overlap(wire, symbol) for wire in drawn_out for symbol in symbols)

    def _in_the_way(self) -> list[Element]:
        """The elements that lie under the newcomer, or so close that no wire could come to a terminal."""
        areas = [body(element) for element in self._newcomer.elements]
        near = self._near(self._rest, [grown(area, 1, 1) for area in areas])
        found = []
        for other in near:
            margin = 0 if other.kind == "bus" else 1
            for element, area in zip(self._newcomer.elements, areas, strict=True):
                reach = 0 if element.kind == "bus" else margin
                if overlap(grown(area, reach, reach), body(other)):
                    found.append(other)
                    break
        return found

    def _pushes(self, in_the_way: list[Element], motion: Point) -> Iterator[tuple[float, Push]]:
        """A push for each heading, with its effort. The way of the newcomer's own motion is preferred."""
        points = self._points_in_the_way()
        if not in_the_way and not points:
            return
        nodes = {node for element in self._newcomer.elements for node in element.nodes}
        are_joined = all(nodes.intersection(element.nodes) for element in in_the_way)
        for heading in HEADINGS:
            is_onward = heading[0] * motion[0] + heading[1] * motion[1] > 0
            may_touch = are_joined and is_onward
            areas = [self._room_of(element, heading, may_touch) for element in self._newcomer.elements]
            push = Push(self._rest, heading)
            push.clear(areas, in_the_way, points)
            yield push.effort / 4 if may_touch else push.effort, push

    def _room_of(self, element: Element, heading: Point, may_touch: bool) -> Segment:
        """The area that a push clears for an element."""
        if may_touch:
            reach = 0 if element.kind == "bus" else 1  # as far as its terminals
            return grown(body(element), reach * abs(heading[0]), reach * abs(heading[1]))
        if heading[0]:
            return grown(extent(element), 2 if element.kind == "bus" else _ROOM_FOR_LABEL, 1)
        return grown(extent(element), 1, 2)

    def _points_in_the_way(self) -> list[Point]:
        """Terminals and corners of other circuits that the newcomer's busbars would touch."""
        bars = [element for element in self._newcomer.elements if element.kind == "bus"]
        if not bars:
            return []
        node_at = self._node_at
        points = []
        for bar in bars:
            points += [point for point in cells(busbar(bar)) if node_at.get(point, bar.nodes[0]) != bar.nodes[0]]
        return points

    @cached_property
    def _node_at(self) -> dict[Point, str]:
        """The node at each terminal, and at each end of a wire, in the rest of the drawing."""
        wiring = Wiring(self._rest.elements, self._rest.wires)
        node_of: dict[int, str] = {}
        for element, nets in zip(wiring.elements, wiring.nets, strict=True):
            node_of.update(zip(nets, element.nodes, strict=True))
        return {point: node_of.get(net, "") for point, net in wiring.net_at.items()}

    def _free_steps(self, motion: Point) -> Iterator[Point]:
        """Shifts that leave the newcomer clear of the rest, the shortest first. None leads back to its old place."""
        symbols: set[Point] = set()
        conductors = {point: self._node_at[wire[:2]] for wire in self._rest.wires for point in cells(wire)}
        conductors |= self._node_at
        for element in self._rest.elements:
            symbols.update(cells(body(element)))
            if element.kind == "bus":
                conductors |= dict.fromkeys(cells(busbar(element)), element.nodes[0])
        symbols_only = symbols.difference(conductors)

        covered = [point for element in self._newcomer.elements for point in cells(body(element))]
        approaches = []
        contacts = []
        for element in self._newcomer.elements:
            if element.kind == "bus":
                contacts += [(point, element.nodes[0]) for point in _ends([busbar(element)])]
            else:
                approaches += doorsteps(element)
                contacts += zip(terminals(element), element.nodes, strict=True)
        corners = _ends(self._newcomer.wires)
        taken = symbols.union(conductors if len(self._ids) <= _SMALL else self._node_at)

        def may_touch(point: Point, node: str) -> bool:
            other = conductors.get(point, node)
            return other == node or any({node, other} <= nodes for nodes in self._meant)

        def is_free(dx: int, dy: int) -> bool:
            if any((x + dx, y + dy) in taken for x, y in covered):
                return False
            if any((x + dx, y + dy) in conductors for x, y in corners):
                return False
            if not all(may_touch((x + dx, y + dy), node) for (x, y), node in contacts):
                return False
            return not any((x + dx, y + dy) in symbols_only for x, y in approaches)

        ways = sorted(_WAYS_ASIDE, key=lambda way: (all(way), -way[0] * motion[0] - way[1] * motion[1]))
        for size in _STEPS_ASIDE:
            # If two places at one distance have not served, the others will hardly do better.
            steps = [(x * size, y * size) for x, y in ways]
            yield from islice((step for step in steps if step != (-motion[0], -motion[1]) and is_free(*step)), 2)
