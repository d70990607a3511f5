"""Redraws a bay, or any other chain of devices, in one straight line with equal gaps."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low, mode
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import busbar, distance, length, nearest, overlap, placement, segment, terminals
from reldesk.model.project import Element, Placement, Point, Project

_USUAL_GAP = 2
_WIDEST_GAP = 3
_TURN_TOWARDS = {(0, 1): 0, (-1, 0): 1, (0, -1): 2, (1, 0): 3}
"""The turn of a symbol whose second terminal lies in this direction from its first."""


class Step(NamedTuple):
    """An element of a chain, with the terminals by which the chain enters and leaves it. They may be the same."""

    element: Element
    entry: int
    exit: int

    @property
    def size(self) -> int:
        """From the entry to the exit."""
        return 0 if self.entry == self.exit else length(self.element)


def chain_of(elements: Sequence[Element]) -> list[Step] | None:
    """The connected elements in series, from one end. None if they form no chain."""
    if any(element.kind == "bus" or (element.kind == "load" and len(element.nodes) > 1) for element in elements):
        return None
    on_node = defaultdict(list)
    for element in elements:
        for node in element.nodes[:2]:
            on_node[node].append(element)
    if any(len(neighbours) > 2 for neighbours in on_node.values()):
        return None

    # A chain begins at a source or a load, or at a node that only one of its elements has.
    starts = [(element, 0) for element in elements if len(element.nodes) == 1]
    starts += [(found[0], found[0].nodes.index(node)) for node, found in on_node.items() if len(found) == 1]
    if not starts:
        return None

    steps = []
    element, entry = starts[0]
    while True:
        step = Step(element, entry, entry if len(element.nodes) == 1 else 1 - entry)
        steps.append(step)
        node = element.nodes[step.exit]
        following = [other for other in on_node[node] if other is not element]
        if not following or (len(steps) > 1 and len(element.nodes) == 1):
            return steps if len(steps) == len(elements) else None
        element = following[0]
        entry = element.nodes.index(node)


def _reversed(chain: list[Step]) -> list[Step]:
    return [Step(step.element, step.exit, step.entry) for step in reversed(chain)]


def _start(chain: list[Step]) -> Point:
    return terminals(chain[0].element)[chain[0].entry]


def _holders(project: Project, chain: list[Step]) -> list[Element]:
    """What else is joined to the chain's beginning; a busbar first."""
    if len(chain[0].element.nodes) == 1:
        return []
    node = chain[0].element.nodes[chain[0].entry]
    own = {step.element.id for step in chain}
    others = [element for element in project.elements if node in element.nodes and element.id not in own]
    return sorted(others, key=lambda element: element.kind != "bus")


def _firmness(project: Project, chain: list[Step]) -> tuple[bool, bool, int, int]:
    """A chain is laid from a busbar, or else from where it is joined, or else from its top or left end."""
    holders = _holders(project, chain)
    x, y = _start(chain)
    return any(holder.kind == "bus" for holder in holders), bool(holders), -y, -x


def _direction(chain: list[Step]) -> Point:
    """Upright, unless most of the symbols lie."""
    x1, y1 = _start(chain)
    x2, y2 = _start(_reversed(chain))
    lying = sum(placement(step.element).turn % 2 for step in chain)
    if 2 * lying > len(chain):
        return (1, 0) if x2 >= x1 else (-1, 0)
    return (0, 1) if y2 >= y1 else (0, -1)


def _along(start: Point, end: Point, direction: Point) -> int:
    return (end[0] - start[0]) * direction[0] + (end[1] - start[1]) * direction[1]


def _foot(project: Project, chain: list[Step], direction: Point) -> Point | None:
    """The point of a busbar from which the chain sets out. None if there is none, or another busbar lies between."""
    holders = _holders(project, chain)
    if not holders or holders[0].kind != "bus":
        return None
    start = _start(chain)
    foot = nearest(busbar(holders[0]), start)
    others = (element for element in project.elements if element.kind == "bus" and element is not holders[0])
    if any(overlap(busbar(bus), segment(foot, start)) for bus in others):
        return None
    return foot if _along(foot, _start(_reversed(chain)), direction) > 0 else None


def _in_line(project: Project, chain: list[Step], direction: Point) -> Point:
    """The chain's beginning, on the line on which most of its elements and their neighbours stand."""
    is_lying = direction[1] == 0
    neighbours = [*_holders(project, chain), *_holders(project, _reversed(chain))]
    voters = [*(step.element for step in chain), *(element for element in neighbours if element.kind != "bus")]
    places = [at for at in map(placement, voters) if at.turn % 2 == is_lying]
    x, y = _start(chain)
    return (x, mode(at.y for at in places)) if is_lying else (mode(at.x for at in places), y)


def _usual_gap(chain: list[Step]) -> int:
    """The gap that the chain has already, within reason."""
    gaps = [
        distance(terminals(first.element)[first.exit], terminals(second.element)[second.entry])
        for first, second in pairwise(chain)
    ]
    return min(max(median_low(gaps or [_USUAL_GAP]), 1), _USUAL_GAP)


def straightened(project: Project, chain: list[Step]) -> list[Element] | None:
    """The chain's elements in their new places. None if it doubles back, as a coupler of two busbars may."""
    chain = max(chain, _reversed(chain), key=lambda steps: _firmness(project, steps))
    direction = _direction(chain)
    if not _holders(project, _reversed(chain)):
        gap = _usual_gap(chain)
        if foot := _foot(project, chain, direction):
            return _laid(chain, (foot[0] + gap * direction[0], foot[1] + gap * direction[1]), direction, gap)
        return _laid(chain, _in_line(project, chain, direction), direction, gap)

    # A chain that is joined at both ends shares out the room between them.
    room = _along(_start(chain), _start(_reversed(chain)), direction) - sum(step.size for step in chain)
    if room < 0 and _holders(project, _reversed(chain))[0].kind == "bus":
        return None
    gap = min(max(room // max(len(chain) - 1, 1), 0), _WIDEST_GAP)
    return _laid(chain, _in_line(project, chain, direction), direction, gap)


def _laid(chain: list[Step], start: Point, direction: Point, gap: int) -> list[Element]:
    x, y = start
    dx, dy = direction
    placed = []
    along = 0
    for step in chain:
        is_backward = step.entry == 1 or _faces_back(step, chain)
        first = along + step.size if is_backward else along
        turn = _TURN_TOWARDS[(-dx, -dy) if is_backward else direction]
        label = placement(step.element).label if turn == placement(step.element).turn else None
        placed.append(replace(step.element, at=Placement(x + first * dx, y + first * dy, turn, label=label)))
        along += step.size + gap
    return placed


def _faces_back(step: Step, chain: list[Step]) -> bool:
    """A source stands over its terminal and a load hangs under it. Either must be outside the chain."""
    if step.element.kind == "source":
        return step is not chain[0]
    return len(step.element.nodes) == 1 and step is chain[0]
