"""The voltage of each node, as its elements declare it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.problems import Problem, warning
from reldesk.model.project import Element, Elements, Project
from reldesk.model.remembering import remembered

_SAME_CLASS = 1.15
"""115 kV and 110 kV, or 10.5 kV and 10 kV, are one voltage class."""
_CARRYING = frozenset(name for name, kind in KINDS.items() if kind.equipment and not kind.changes_voltage)
"""The kinds whose two nodes are at one voltage."""


def same_class(first_kv: float, second_kv: float) -> bool:
    return max(first_kv, second_kv) <= _SAME_CLASS * min(first_kv, second_kv)


class _Voltage(NamedTuple):
    """A node's voltage, and the id of the element that gave it."""

    kv: float
    origin: str


def _declared(element: Element) -> Iterator[tuple[str, float]]:
    """The nodes whose voltage the element itself states."""
    if element.winding_kv:
        yield from zip(element.nodes, element.winding_kv, strict=False)
    elif element.voltage_kv:
        nodes = element.nodes[:1] if element.traits.changes_voltage else element.nodes
        for node in nodes:
            yield node, element.voltage_kv


@remembered
def _settled(elements: Elements) -> dict[str, _Voltage]:
    """By node: the voltage of the nearest element that states one, and of a source or winding before others."""
    found: dict[str, _Voltage] = {}
    stating = [element for element in elements if element.voltage_kv or element.winding_kv]
    for element in sorted(stating, key=lambda element: not element.traits.sets_voltage):
        for node, voltage_kv in _declared(element):
            if node not in found:
                found[node] = _Voltage(voltage_kv, element.id)
    if not found:
        return found

    neighbours = defaultdict(list)
    for element in elements:
        if element.kind in _CARRYING and len(element.nodes) == 2:
            first, second = element.nodes
            neighbours[first].append(second)
            neighbours[second].append(first)

    # Breadth first by hand: every check and drawing needs it, and must not wait for networkx to be imported.
    queue = list(found)
    for node in queue:
        for neighbour in neighbours[node]:
            if neighbour not in found:
                found[neighbour] = found[node]
                queue.append(neighbour)
    return found


def node_voltages(project: Project) -> dict[str, float]:
    return {node: voltage.kv for node, voltage in _settled(project.elements).items()}


def element_voltages(project: Project) -> dict[str, float | None]:
    """The voltage by which each element's equipment is chosen: for a transformer, the highest."""
    return _element_voltages(project.elements).copy()


@remembered
def _element_voltages(elements: Elements) -> dict[str, float | None]:
    of_node = {node: voltage.kv for node, voltage in _settled(elements).items()}
    voltages: dict[str, float | None] = {}
    for element in elements:
        if element.winding_kv:
            voltages[element.id] = max(element.winding_kv)
        else:
            voltages[element.id] = element.voltage_kv or of_node.get(element.nodes[0])
    return voltages


def voltage_warnings(project: Project) -> Iterator[Problem]:
    """Where an element joins two voltage classes."""
    settled = _settled(project.elements)
    if not settled:
        return
    for element in project.elements:
        expected: Iterable[tuple[str, float]]
        if element.voltage_kv or element.winding_kv:
            expected = _declared(element)
        elif element.kind in _CARRYING and len(element.nodes) == 2 and element.nodes[0] in settled:
            # One that states no voltage brings that of its first node to its second.
            expected = [(element.nodes[1], settled[element.nodes[0]].kv)]
        else:
            continue

        for node, expected_kv in expected:
            met = settled[node]
            if expected_kv != met.kv and not same_class(expected_kv, met.kv):
                message = Phrase(
                    "joins {own} kV to the {met} kV of {origin}", own=expected_kv, met=met.kv, origin=met.origin
                )
                yield warning("voltage", message, element.id, "voltage_kv")
                break
