"""The automatic layout: sources on top, each joint a horizontal rail, and ties between neighbouring rails."""

import math
from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import (
    GRID_MM,
    LOAD_SPAN,
    body,
    busbar,
    cells,
    length,
    placement,
    terminals,
)
from reldesk.drawing.scheme.labels import label
from reldesk.drawing.scheme.outline import Chain, Item, Joint, outline
from reldesk.drawing.scheme.router import Router
from reldesk.drawing.scheme.wiring import Wiring, is_drawn
from reldesk.drawing.shapes import Box, bounds
from reldesk.i18n import Phrase, language
from reldesk.model.problems import refusal
from reldesk.model.project import Element, Placement, Project, Segment
from reldesk.progress import Progress, silent

_DROP = 3
"""From a rail to the first terminal below it."""
_TIE_PITCH = 8


def drawn(project: Project, progress: Progress = silent) -> Project:
    """The project with a drawing that agrees with its nodes; it keeps as much of its own as it can."""
    if is_drawn(project):
        return project
    if all(element.at for element in project.elements) and (rewired := _wired(project, {}, progress)):
        return rewired
    return laid_out(project, progress)


def laid_out(project: Project, progress: Progress = silent) -> Project:
    for room in (0, 4, 12, 40):
        with language("ru"):  # the wider labels, so that the layout suits both languages
            plan = _Plan(project.elements, room)
            elements = tuple(replace(element, at=plan.places[element.id]) for element in project.elements)
            if result := _wired(replace(project, elements=elements), plan.rails, progress):
                return result
    raise refusal("layout", Phrase("the scheme is too tangled to be drawn automatically"))


def _wired(project: Project, rails: dict[str, Segment], progress: Progress) -> Project | None:
    router = Router(project.elements, rails.values())
    pieces: dict[str, list[Segment]] = defaultdict(list, {node: [rail] for node, rail in rails.items()})
    for element in sorted(project.elements, key=lambda element: element.kind != "bus"):
        for node, point in zip(element.nodes, terminals(element), strict=True):
            pieces[node].append(busbar(element) if element.kind == "bus" else (*point, *point))
    wires = list(rails.values())
    joined = {node: parts[:1] for node, parts in pieces.items()}
    awkward = []
    for node, parts in pieces.items():
        for part in parts[1:]:
            found = router.straight(part[:2], parts[:1])
            if found is None:
                awkward.append((node, part))
            else:
                joined[node] += [part, *found]
                wires += found
    if awkward:
        router.crowded = {point for element in project.elements for point in cells(_label_area(element))}
    for done, (node, part) in enumerate(awkward):
        progress(done / len(awkward))
        if (found := router.route([part], joined[node])) is None:
            return None
        joined[node] += [part, *found]
        wires += found
    wiring = Wiring(project.elements, wires)
    wiring.prune(wiring.loose_ends())
    project = replace(project, wires=wiring.wires())
    return project if is_drawn(project) else None


def _label_area(element: Element) -> Segment:
    at, box = placement(element), Box(*(value / GRID_MM for value in bounds(label(element))))
    return (
        at.x + math.floor(box.left),
        at.y + math.floor(box.top),
        at.x + math.ceil(box.right),
        at.y + math.ceil(box.bottom),
    )


def _extent(element: Element, turn: int = 0) -> tuple[int, int]:
    """How far the symbol and its label reach to the left and to the right of the first terminal."""
    element = replace(element, at=Placement(0, 0, turn, 8 * (element.kind == "bus")))
    symbol, text = body(element), _label_area(element)
    return -min(symbol[0], text[0]), max(symbol[2] + 3 * (len(element.nodes) == 3), text[2])


def _height(chain: Chain) -> int:
    return sum(length(element) + 1 for element, _ in chain)


def _slots(chain: Chain) -> list[int]:
    """The room that each element of a lying chain needs for its label."""
    return [max(length(element) + 2, sum(_extent(element, 3)) + 1) for element, _ in chain]


class _Plan:
    def __init__(self, elements: tuple[Element, ...], room: int) -> None:
        self.places: dict[str, Placement] = {}
        self.rails: dict[str, Segment] = {}
        self._room, self._cursor = room, 0
        self._columns: list[int] = []
        self._joints = outline(elements)
        self._ties = self._lying_ties()
        self._set_levels()
        self._wide_loads: dict[str, list[Item]] = defaultdict(list)
        stack = [self._hang(self._joints[0])]
        while stack:
            child = next(stack[-1], None)
            stack.append(self._hang(child)) if child else stack.pop()
        self._lay_ties()
        self._place_wide_loads()

    def _lying_ties(self) -> dict[Joint, list[tuple[Joint, Chain]]]:
        """Links between neighbours of one rank lie level. They are listed under the right-hand joint."""
        ties: dict[Joint, list[tuple[Joint, Chain]]] = defaultdict(list)
        last: dict[int, Joint] = {}
        for joint in self._joints:
            left, last[joint.rank] = last.get(joint.rank), joint
            for item in joint.items:
                if item.partner and item.partner.owner is left and left.node is not None and joint.node is not None:
                    chain = (
                        item.partner.chains[0] if item.partner.chains else [(e, not b) for e, b in item.chains[0][::-1]]
                    )
                    ties[joint].append((left, chain))
                    item.chains = item.partner.chains = []
        return ties

    def _set_levels(self) -> None:
        heights: dict[int, int] = defaultdict(int)
        for joint in self._joints:
            chains = [chain for item in joint.items for chain in item.chains]
            need = max(map(_height, chains), default=0) + (2 * _DROP if joint.node is not None else 0)
            need = max(need, _TIE_PITCH * len(self._ties.get(joint, ())) + 2 if joint in self._ties else 0)
            heights[joint.rank] = max(heights[joint.rank], need + self._room)
        levels = [0]
        for rank in range(max(heights)):
            levels.append(levels[-1] + heights[rank])
        for joint in self._joints[1:]:
            joint.y = levels[joint.rank]

    def _column(self, elements: list[Element], at_least: int = 0) -> int:
        extents = [_extent(element) for element in elements] or [(0, 0)]
        x = max(at_least, self._cursor + max(left for left, _ in extents))
        self._cursor = x + max(4, *(right for _, right in extents)) + 2 + self._room
        self._columns.append(x)
        return x

    def _hang(self, joint: Joint) -> Iterator[Joint]:
        """Places a joint's subtree. It yields each child to be placed first, in place of a recursive call."""
        for left, chain in self._ties.get(joint, ()):
            self._cursor = max(self._cursor, self._rail(left)[2] + sum(_slots(chain)) + 2 + self._room)
        if joint.busbar:
            self._cursor += self._overhang(joint) - 2
        start = self._cursor
        for item in joint.items:
            if item.child:
                yield item.child
                joint.columns += self._feed(item, item.child)
            elif item.chains:
                joint.columns.append(self._column([element for element, _ in item.chains[0]]))
                self._stand(item.chains[0], joint.columns[-1], joint.y + _DROP)
            elif leaf := item.leaf:
                wide = len(leaf.nodes) > 1
                item.x = self._column([replace(leaf, nodes=leaf.nodes[:1]) if wide and self._room == 0 else leaf])
                joint.columns.append(item.x)
                self.places[leaf.id] = Placement(item.x, joint.y + _DROP + 1, span=8 * (leaf.kind == "bus"))
                if wide:
                    self._wide_loads[leaf.id].append(item)
        if not joint.columns:
            joint.columns.append(self._column([], start + 2))

    def _feed(self, item: Item, child: Joint) -> list[int]:
        """Places what feeds a joint over its middle, and then its rail."""
        feeds = [[element for element, _ in chain] for chain in item.chains] + [[source] for source in child.sources]
        through = [x for other in child.items if other.child for x in other.child.columns if x in child.columns]
        if child.node is None:
            middle = child.columns[0]
        elif through and sum(bool(other.child) for other in child.items) == 1 and not child.busbar:
            middle = (min(through) + max(through)) // 2
        else:
            middle = (min(child.columns) + max(child.columns)) // 2
        reach = [max((_extent(element)[1] for element in feed), default=0) for feed in feeds] or [0]
        pitch = max(reach) + 4 + self._room
        first = max(min(child.columns), middle - pitch * (len(feeds) - 1) // 2)
        xs = [first + pitch * place for place in range(len(feeds))]
        for x, chain in zip(xs, item.chains, strict=False):
            self._stand(chain, x, item.owner.y + _DROP)
        for x, source in zip(xs[len(item.chains) :], child.sources, strict=True):
            self.places[source.id] = Placement(x, child.y - _DROP)
        child.columns += xs
        self._cursor = max(self._cursor, max(xs, default=0) + reach[-1] + 2, self._rail(child)[2] + 3)
        rail = self._rail(child)
        if child.busbar:
            self.places[child.busbar.id] = Placement(rail[0], child.y, span=rail[2] - rail[0])
        elif child.node is not None and rail[0] != rail[2]:
            self.rails[child.node] = rail
        return xs[: len(item.chains)]

    def _overhang(self, joint: Joint) -> int:
        """A busbar reaches left of its first wire far enough to carry its label."""
        return max(2, _label_area(replace(joint.busbar, at=None))[2] + 1) if joint.busbar else 0

    def _rail(self, joint: Joint) -> Segment:
        return min(joint.columns) - self._overhang(joint), joint.y, max(joint.columns) + 2 * bool(joint.busbar), joint.y

    def _stand(self, chain: Chain, x: int, y: int) -> None:
        for element, backward in chain:
            self.places[element.id] = Placement(x, y + length(element), 2) if backward else Placement(x, y)
            y += length(element) + 1

    def _lay_ties(self) -> None:
        for joint, ties in self._ties.items():
            for row, (left, chain) in enumerate(ties):
                slots = _slots(chain)
                x, y = self._rail(left)[2], joint.y + row * _TIE_PITCH
                # Beyond the left joint's own columns and their labels, as near the middle as that allows.
                x = max((x + self._rail(joint)[0] - sum(slots)) // 2, x + 1)
                for (element, backward), slot in zip(chain, slots, strict=True):
                    start = x + (slot - length(element)) // 2
                    self.places[element.id] = (
                        Placement(start + length(element), y, 1) if backward else Placement(start, y, 3)
                    )
                    x += slot

    def _place_wide_loads(self) -> None:
        """A load on two neighbouring columns spans them; any other stands in its first column."""
        order = {x: place for place, x in enumerate(sorted(self._columns))}
        for name, items in self._wide_loads.items():
            assert items[0].leaf
            nodes = items[0].leaf.nodes
            first, second = sorted(items, key=lambda item: nodes.index(item.owner.node or ""))[:2]
            if len(items) == 2 and abs(order[first.x] - order[second.x]) == 1 and self._room == 0:
                y = max(first.owner.y, second.owner.y) + 1
                self.places[name] = Placement(first.x, y, span=second.x - first.x)
            else:
                self.places[name] = Placement(first.x, first.owner.y + _DROP + 1, span=LOAD_SPAN)
