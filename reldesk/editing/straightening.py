"""Redraws a bay, or any other chain of devices, in one straight line with equal gaps."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import mode
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import busbar, length, nearest, placement, terminals
from reldesk.editing import moving
from reldesk.model.project import Element, Placement, Point, Project

_LEAST_GAP = 1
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
    """The connected elements in series, without short-circuiters and open taps. None if they form no chain."""
    if any(element.kind == "bus" or (element.kind == "load" and len(element.nodes) > 1) for element in elements):
        return None
    devices = [element for element in elements if element.kind != "short_circuiter"]
    closed = [element for element in devices if not (element.kind == "disconnector" and element.normally_open)]
    return _in_series(devices) or _in_series(closed)


def _in_series(elements: Sequence[Element]) -> list[Step] | None:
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


def _foot(project: Project, chain: list[Step], direction: Point) -> Point | None:
    """The point of a busbar from which the chain sets out; None if it does not begin at one."""
    holders = _holders(project, chain)
    if not holders or holders[0].kind != "bus":
        return None
    foot = nearest(busbar(holders[0]), _start(chain))
    x, y = _start(_reversed(chain))
    is_behind = (x - foot[0]) * direction[0] + (y - foot[1]) * direction[1] >= 0
    return foot if is_behind else None


def _in_line(project: Project, chain: list[Step], direction: Point) -> Point:
    """The chain's beginning, on the line on which most of its elements and their neighbours stand."""
    is_lying = direction[1] == 0
    neighbours = [*_holders(project, chain), *_holders(project, _reversed(chain))]
    voters = [*(element for element in neighbours if element.kind != "bus"), *(step.element for step in chain)]
    places = [at for at in map(placement, voters) if at.turn % 2 == is_lying]
    x, y = _start(chain)
    return (x, mode(at.y for at in places)) if is_lying else (mode(at.x for at in places), y)


def straightened(project: Project, elements: Sequence[Element], chain: list[Step]) -> list[Element]:
    """The elements in their new places. Those that are not in the chain keep their places beside it."""
    chain = max(chain, _reversed(chain), key=lambda steps: _firmness(project, steps))
    direction = _direction(chain)
    dx, dy = direction
    foot = _foot(project, chain, direction)
    x, y = foot or _in_line(project, chain, direction)

    # A chain that is joined at both ends fills the room between them.
    gap = _LEAST_GAP
    backwards = _reversed(chain)
    if _holders(project, backwards):
        far_foot = _foot(project, backwards, (-dx, -dy))
        far_x, far_y = far_foot or _start(backwards)
        room = (far_x - x) * dx + (far_y - y) * dy - sum(step.size for step in chain)
        gaps = len(chain) - 1 + (foot is not None) + (far_foot is not None)
        gap = min(max(room // max(gaps, 1), _LEAST_GAP), _WIDEST_GAP)

    placed = []
    along = gap if foot else 0
    for step in chain:
        is_backward = step.entry == 1 or _faces_back(step, chain)
        first = along + step.size if is_backward else along
        turn = _TURN_TOWARDS[(-dx, -dy) if is_backward else direction]
        placed.append(replace(step.element, at=Placement(x + first * dx, y + first * dy, turn)))
        along += step.size + gap
    return placed + _taps_following(elements, chain, placed)


def _faces_back(step: Step, chain: list[Step]) -> bool:
    """A source stands over its terminal and a load hangs under it. Either must be outside the chain."""
    if step.element.kind == "source":
        return step is not chain[0]
    return len(step.element.nodes) == 1 and step is chain[0]


def _taps_following(elements: Sequence[Element], chain: list[Step], placed: list[Element]) -> list[Element]:
    """Each moves as the terminal of the chain that it hangs on."""
    shifts = {}
    for step, element in zip(chain, placed, strict=True):
        for node, old, new in zip(element.nodes, terminals(step.element), terminals(element), strict=True):
            shifts.setdefault(node, moving.shift(new[0] - old[0], new[1] - old[1]))

    in_chain = {element.id for element in placed}
    taps = []
    for element in elements:
        if element.id not in in_chain:
            to = next((shifts[node] for node in element.nodes if node in shifts), moving.shift(0, 0))
            taps.append(moving.carried_element(element, to))
    return taps
