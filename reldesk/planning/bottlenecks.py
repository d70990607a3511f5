"""Whether anything in a scheme can be overloaded at all. Where nothing can, no deficit need be searched for."""

from collections import defaultdict
from functools import cache

from reldesk.methods.damage import Levels
from reldesk.model.project import Element, Project
from reldesk.switching.partition import Partition


def _peak_mw(load: Element, peak_share: float) -> float:
    return max((load.power_mw or 0.0) * peak_share, load.peak_mw or 0.0)


def peak_demand_mw(project: Project) -> float:
    peak_share = Levels.of(project).peak
    return sum(_peak_mw(load, peak_share) for load in project.loads)


def can_lack_capacity(project: Project) -> bool:
    """An element that can carry all the loads at once limits none of them."""
    demand_mw = peak_demand_mw(project)
    return any(element.limit_mw is not None and element.limit_mw < demand_mw for element in project.elements)


def _outlets(element: Element) -> tuple[str, ...]:
    """The nodes through which power can leave it."""
    return element.nodes[1:] if element.is_one_way and len(element.nodes) > 1 else element.nodes


def _islands(project: Project) -> dict[str, int]:
    """By node. With every switch closed, power can pass either way between the nodes of one island."""
    nodes = dict.fromkeys(node for element in project.elements for node in element.nodes)
    place_of = {node: place for place, node in enumerate(nodes)}
    islands = Partition(len(place_of))
    for element in project.elements:
        first, *others = _outlets(element)
        for node in others:
            islands.join(place_of[first], place_of[node])
    return dict(zip(nodes, islands.labels(), strict=True))


def has_bottleneck(project: Project) -> bool:
    """Whether some element is too weak for all the loads that power can reach through it, with every switch closed.

    A shop's transformer is thus held against the shop's load, and not against the whole plant's.
    """
    if not can_lack_capacity(project):
        return False
    if project.settings.power_flow == "dc":
        return True  # The reactances divide the flow, and can drive it round a loop.

    island_of = _islands(project)
    peak_share = Levels.of(project).peak
    own_mw: dict[int, float] = defaultdict(float)
    onward: dict[int, set[int]] = defaultdict(set)
    for element in project.elements:
        onward[island_of[element.nodes[0]]].add(island_of[element.nodes[-1]])
        if element.kind == "load":
            for island in {island_of[node] for node in element.nodes}:
                own_mw[island] += _peak_mw(element, peak_share)

    @cache
    def reached_mw(start: int) -> float:
        reached = {start}
        waiting = [start]
        while waiting:
            further = onward[waiting.pop()] - reached
            reached |= further
            waiting += further
        return sum(own_mw[island] for island in reached)

    return any(
        element.limit_mw is not None and element.limit_mw < reached_mw(island_of[element.nodes[-1]])
        for element in project.elements
    )
