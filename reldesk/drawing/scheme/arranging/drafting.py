"""Turns the spaced columns and rows into placements and wires."""

from collections import defaultdict

from msgspec.structs import replace

from reldesk.drawing.scheme.arranging.columns import Column, leaf_band
from reldesk.drawing.scheme.arranging.rows import columns_by_joint
from reldesk.drawing.scheme.arranging.skeleton import Branch, Joint, Leaf
from reldesk.drawing.scheme.arranging.spacing import (
    OVERHANG,
    SPARE_BUSBAR,
    Down,
    banded,
    label_overhang,
    lying_width,
)
from reldesk.drawing.scheme.geometry import length, local_terminals, segment, to_sheet
from reldesk.model.project import Placement, Point, Segment


class Draft:
    """Where every element stands, and the wires between them."""

    def __init__(self, columns: list[Column], down: Down, circuit_bands: dict[int, int]) -> None:
        self.places: dict[str, Placement] = {}
        self.wires: list[Segment] = []
        self._down = down
        self._circuit_bands = circuit_bands
        self._of_joint = columns_by_joint(columns)
        self._inputs: dict[str, dict[int, int]] = defaultdict(dict)

        for joint in self._of_joint:
            self._draw_rail(joint)
        for column in columns:
            if column.tie:
                self._lay(column.tie, column.x)
            for branch in column.branches:
                self._stand(branch, column.x)
        for column in columns:
            for joint, leaf in column.leaves:
                self._hang(joint, leaf, column.x)

    def _wire(self, start: Point, end: Point) -> None:
        self.wires.append(segment(start, end))

    def _draw_rail(self, joint: Joint) -> None:
        y = self._down.joint_y(joint)
        left = self._of_joint[joint][0].x
        right = self._of_joint[joint][-1].x
        if joint.busbar:
            left -= label_overhang(joint.busbar)
            self.places[joint.busbar.id] = Placement(left, y, span=right + OVERHANG - left)
        else:
            self._wire((left, y), (right, y))

    def _stand(self, branch: Branch, x: int) -> None:
        done = self._down.joint_y(branch.start)
        for band, (element, is_backward) in banded(branch, self._circuit_bands):
            top = self._down.band_y[band]
            self._wire((x, done), (x, top))
            done = top + length(element)
            self.places[element.id] = Placement(x, done, 2) if is_backward else Placement(x, top)
        self._wire((x, done), (x, self._down.joint_y(branch.end)))

    def _lay(self, tie: Branch, x: int) -> None:
        y = self._down.joint_y(tie.start)
        done = self._of_joint[tie.start][-1].x
        for element, is_backward in tie.steps:
            width = lying_width(element)
            left = x + (width - length(element)) // 2
            self._wire((done, y), (left, y))
            done = left + length(element)
            self.places[element.id] = Placement(done, y, 1) if is_backward else Placement(left, y, 3)
            x += width
        self._wire((done, y), (self._of_joint[tie.end][0].x, y))

    def _hang(self, joint: Joint, leaf: Leaf, x: int) -> None:
        element = leaf.element
        band = leaf_band(joint, leaf)
        y = self._down.band_bottom(band) if element.kind in ("source", "bus") else self._down.band_y[band]
        if element.kind == "transformer":
            third = to_sheet(self.places[element.id], *local_terminals(element)[2])
            y = third[1]
            self._wire(third, (x, y))
        elif len(element.nodes) > 1:
            inputs = self._inputs[element.id]
            inputs[leaf.place] = x
            if len(inputs) == len(element.nodes):
                self.places[element.id] = Placement(inputs[0], y, span=inputs[1] - inputs[0])
        elif element.kind == "bus":
            self.places[element.id] = replace(SPARE_BUSBAR, x=x, y=y)
        else:
            self.places[element.id] = Placement(x, y)
        self._wire((x, self._down.joint_y(joint)), (x, y))
