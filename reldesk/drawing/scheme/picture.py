"""The whole single-line diagram as shapes."""

from functools import cached_property

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.drawing.scheme.label_places import LabelPlaces
from reldesk.drawing.scheme.labels import label, note_shapes
from reldesk.drawing.scheme.symbols import symbol, voltage_colour
from reldesk.drawing.scheme.wiring import shared_wiring
from reldesk.drawing.shapes import INK, THIN, Circle, Path, Shape, line, moved, owned_by
from reldesk.model.project import Element, Point, Project, Segment
from reldesk.model.voltages import node_voltages


class Diagram:
    """A drawn project, with the colour of each of its parts."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.wiring = shared_wiring(tuple(project.elements), tuple(project.wires))
        voltages = node_voltages(project)
        of_voltage = {voltage_kv: voltage_colour(voltage_kv) for voltage_kv in set(voltages.values())}
        self._of_node = {node: of_voltage[voltage_kv] for node, voltage_kv in voltages.items()}
        self.node_of_net = self.wiring.node_of_net
        self._of_net = {net: self._of_node[node] for net, node in self.node_of_net.items() if node in self._of_node}

    @cached_property
    def labelled(self) -> list[Element]:
        """The elements as they are drawn: a label whose usual place is taken has been moved aside."""
        return LabelPlaces().labelled(self.project)

    def colours(self, element: Element) -> tuple[str, ...]:
        return tuple([self._of_node.get(node, INK) for node in element.nodes])

    def node_at(self, point: Point) -> str | None:
        net = self.wiring.net_at.get(point)
        return None if net is None else self.node_of_net.get(net)

    def colour_at(self, point: Point) -> str:
        net = self.wiring.net_at.get(point)
        return INK if net is None else self._of_net.get(net, INK)

    def shapes(self) -> list[Shape]:
        shapes: list[Shape] = [wire_shape(wire, self.colour_at(wire[:2])) for wire in self.project.wires]
        for element in self.labelled:
            at = placement(element)
            placed = owned_by(element.id, [*symbol(element, self.colours(element)), *label(element)])
            shapes += moved(placed, at.x * GRID_MM, at.y * GRID_MM)
        shapes += [
            dot_shape(point, self.colour_at(point), point in self.wiring.on_busbar) for point in self.wiring.dots()
        ]
        for note in self.project.notes:
            shapes += moved(note_shapes(note), note.x * GRID_MM, note.y * GRID_MM)
        return shapes


def wire_shape(wire: Segment, colour: str) -> Path:
    return line((wire[0] * GRID_MM, wire[1] * GRID_MM), (wire[2] * GRID_MM, wire[3] * GRID_MM), colour=colour)


def dot_shape(point: Point, colour: str, on_busbar: bool) -> Circle:
    return Circle(point[0] * GRID_MM, point[1] * GRID_MM, 1.15 if on_busbar else 0.7, THIN, colour, colour)
