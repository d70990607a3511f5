"""The circuits that hang on a busbar, and go where it goes."""

from collections import defaultdict
from collections.abc import Callable

from reldesk.drawing.scheme.geometry import busbar, distance, nearest, terminals
from reldesk.editing.selection import Selection
from reldesk.model.project import Element, Project


def with_circuits(project: Project, selection: Selection) -> Selection:
    """A selection of busbars alone grows by the bays on them. Any other selection stays as it is.

    A circuit that leads to no other busbar comes whole. Of one that does, only the switchgear at this end comes.
    """
    buses = selection.chosen(project)
    if not buses or any(element.kind != "bus" for element in buses):
        return selection

    circuits = _Circuits(project)
    own_nodes = {bus.nodes[0] for bus in buses}
    coming = set(selection.elements)
    for bus in buses:
        for first in circuits.at_node[bus.nodes[0]]:
            circuit = circuits.reached(first, lambda _: True)
            far_nodes = {node for element in circuit for node in element.nodes} - own_nodes
            far_buses = [far for node in far_nodes for far in circuits.buses_at.get(node, ())]
            if far_buses:
                circuit = circuits.switchgear(first, bus, far_buses)
            coming.update(element.id for element in circuit)
    return selection._replace(elements=frozenset(coming))


def _distance_to(bus: Element, element: Element) -> int:
    return min(distance(point, nearest(busbar(bus), point)) for point in terminals(element))


class _Circuits:
    """The elements of a project by their nodes, to be followed from busbar to busbar."""

    def __init__(self, project: Project) -> None:
        self.at_node: dict[str, list[Element]] = defaultdict(list)
        self.buses_at: dict[str, list[Element]] = {}
        for element in project.elements:
            for node in element.nodes:
                if element.kind == "bus":
                    self.buses_at.setdefault(node, []).append(element)
                else:
                    self.at_node[node].append(element)

    def reached(self, first: Element, admits: Callable[[Element], bool]) -> list[Element]:
        """The admitted elements that follow on from the first, as far as any busbar."""
        found = [first] if admits(first) else []
        passed: set[str] = set()
        for element in found:
            for node in element.nodes:
                if node not in passed and node not in self.buses_at:
                    passed.add(node)
                    found += [other for other in self.at_node[node] if other is not element and admits(other)]
        return found

    def switchgear(self, first: Element, bus: Element, far_buses: list[Element]) -> list[Element]:
        """The devices between a busbar and its line or transformer. A coupler midway to a far busbar is not one."""

        def belongs(element: Element) -> bool:
            if element.kind in ("line", "transformer", "load", "source"):
                return False
            return 2 * _distance_to(bus, element) < min(_distance_to(far, element) for far in far_buses)

        return self.reached(first, belongs)
