"""The repair zones by the names of their nodes, for edits that need nothing else of the ``Network``."""

from collections.abc import Sequence

from reldesk.model.project import Element
from reldesk.switching.partition import Partition


def joins_repair_zone(element: Element) -> bool:
    """True if it cannot be opened, so that its nodes are isolated together."""
    return not (element.is_switch or element.is_self_isolating or element.kind == "load")


def repair_zone_numbers(elements: Sequence[Element]) -> dict[str, int]:
    """By node. Two nodes have the same number if no switch parts them."""
    nodes = dict.fromkeys([node for element in elements for node in element.nodes])
    place_of = {node: place for place, node in enumerate(nodes)}
    zones = Partition(len(nodes))
    for element in filter(joins_repair_zone, elements):
        for node in element.nodes[1:]:
            zones.join(place_of[element.nodes[0]], place_of[node])
    return dict(zip(nodes, zones.labels(), strict=True))
