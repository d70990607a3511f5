"""The voltage of each node, as its elements declare it."""

from collections import defaultdict
from collections.abc import Iterator

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, warning
from reldesk.model.project import Element, Project

_SAME_CLASS = 1.15
"""115 kV and 110 kV, or 10.5 kV and 10 kV, are one voltage class."""


def same_class(first_kv: float, second_kv: float) -> bool:
    return max(first_kv, second_kv) <= _SAME_CLASS * min(first_kv, second_kv)


def _declared(element: Element) -> Iterator[tuple[str, float]]:
    if element.winding_kv:
        yield from zip(element.nodes, element.winding_kv, strict=False)
    elif element.voltage_kv:
        for node in element.nodes[:1] if element.kind in ("transformer", "block") else element.nodes:
            yield node, element.voltage_kv


def _settled(project: Project) -> dict[str, tuple[float, str]]:
    """Each node's voltage and the element that gave it: the nearest one, and a source or winding before others."""
    found: dict[str, tuple[float, str]] = {}
    for element in sorted(project.elements, key=lambda e: e.kind not in ("source", "transformer")):
        for node, voltage_kv in _declared(element):
            found.setdefault(node, (voltage_kv, element.id))
    if not found:
        return found
    beside = defaultdict(list)
    for element in project.elements:
        if _carries_voltage(element):
            beside[element.nodes[0]].append(element.nodes[1])
            beside[element.nodes[1]].append(element.nodes[0])
    queue = list(found)
    for node in queue:
        for other in beside[node]:
            if other not in found:
                found[other] = found[node]
                queue.append(other)
    return found


def _carries_voltage(element: Element) -> bool:
    return len(element.nodes) == 2 and element.kind not in ("transformer", "block", "load")


def node_voltages(project: Project) -> dict[str, float]:
    return {node: voltage_kv for node, (voltage_kv, _) in _settled(project).items()}


def element_voltages(project: Project) -> dict[str, float | None]:
    """The voltage by which each element's equipment is chosen: for a transformer, the highest."""
    of_node = node_voltages(project)
    return {e.id: max(e.winding_kv, default=e.voltage_kv or of_node.get(e.nodes[0])) for e in project.elements}


def voltage_warnings(project: Project) -> Iterator[Problem]:
    settled = _settled(project)
    for element in project.elements:
        pairs = [(own, *settled[node]) for node, own in _declared(element)]
        if not pairs and _carries_voltage(element) and element.nodes[0] in settled:
            pairs = [(settled[element.nodes[0]][0], *settled[element.nodes[1]])]
        for own, met, origin in pairs:
            if not same_class(own, met):
                message = Phrase("joins {own} kV to the {met} kV of {origin}", own=own, met=met, origin=origin)
                yield warning("voltage", message, element.id, "voltage_kv")
                break
