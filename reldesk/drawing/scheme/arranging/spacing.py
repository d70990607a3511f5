"""How far apart the columns and the rows must be for their symbols and labels to keep clear of each other."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.arranging.columns import Column, leaf_band
from reldesk.drawing.scheme.arranging.rows import columns_by_joint
from reldesk.drawing.scheme.arranging.skeleton import Branch, Joint, Step
from reldesk.drawing.scheme.geometry import GRID_MM, body, length
from reldesk.drawing.scheme.labels import label, label_area
from reldesk.drawing.shapes import bounds
from reldesk.model.project import Element, Placement, Segment

SPARE_BUSBAR = Placement(0, 0, span=8, label=(1, 0))
"""A second busbar on one node hangs from the first by its left end."""
OVERHANG = 2
"""Of a busbar beyond its last circuit."""
_GAP = 1
_RAIL_GAP = 2
"""Between a rail and a terminal, or the next rail."""
_BUSBAR_GAP = 3
_LABEL_CLEARANCE_MM = 0.7
_LYING = 3


class Reach(NamedTuple):
    """How far something extends to either side of its column."""

    left: int
    right: int


def extent(element: Element, turn: int = 0) -> Segment:
    """The corners of a symbol and its label, from its first terminal."""
    element = replace(element, at=SPARE_BUSBAR if element.kind == "bus" else Placement(0, 0, turn))
    symbol = body(element)
    text = label_area(element)
    return min(symbol[0], text[0]), min(symbol[1], text[1]), max(symbol[2], text[2]), max(symbol[3], text[3])


def lying_width(element: Element) -> int:
    left, _, right, _ = extent(element, _LYING)
    return max(length(element) + _GAP, right - left + _GAP)


def label_overhang(busbar: Element) -> int:
    """A busbar reaches left of its first circuit far enough to carry its label."""
    width_mm = bounds(label(replace(busbar, at=None))).right + _LABEL_CLEARANCE_MM
    return max(OVERHANG, math.ceil(width_mm / GRID_MM))


def banded(branch: Branch, circuit_bands: dict[int, int]) -> Iterator[tuple[int, Step]]:
    """The band of each device of an upright branch. The circuits that leave one tier stand in one band."""
    first = circuit_bands[branch.start.height.tier] if branch.is_circuit else branch.start.level
    return enumerate(branch.steps, start=first)


def _standing(column: Column, circuit_bands: dict[int, int]) -> Iterator[tuple[int, Element]]:
    for branch in column.branches:
        for band, step in banded(branch, circuit_bands):
            yield band, step.element
    for joint, leaf in column.leaves:
        if leaf.element.kind != "transformer":
            yield leaf_band(joint, leaf), leaf.element


class Across:
    """Sets the x of every column. A *strip* is a level or a band: level n is strip 2n, and its band is strip 2n + 1."""

    def __init__(self, columns: list[Column], circuit_bands: dict[int, int]) -> None:
        self._columns = columns
        self._circuit_bands = circuit_bands
        self._of_joint = columns_by_joint(columns)
        self._tied_on_the_left = {column.tie.end for column in columns if column.tie}
        self._reaches = {column: self._reach(column) for column in columns}

    def _reach(self, column: Column) -> dict[int, Reach]:
        if column.tie:
            strip = 2 * column.tie.start.level
            width = sum(lying_width(step.element) for step in column.tie.steps)
            return {strip - 1: Reach(0, width - _GAP), strip: Reach(0, width)}

        bands = column.bands()
        levels = [joint.level for joint in column.joints]
        first = min(2 * bands.start + 1, 2 * min(levels))
        last = max(2 * bands.stop - 1, 2 * max(levels))
        reaches = dict.fromkeys(range(first, last + 1), Reach(1, 1))

        def widen(strip: int, left: int, right: int) -> None:
            known = reaches.get(strip, Reach(0, 0))
            reaches[strip] = Reach(max(known.left, left), max(known.right, right))

        for band, element in _standing(column, self._circuit_bands):
            if element.kind == "load":
                element = replace(element, nodes=element.nodes[:1])
            left, _, right, _ = extent(element)
            widen(2 * band + 1, -left, right)
        for joint in dict.fromkeys(column.joints):
            if joint.busbar and self._of_joint[joint][0] is column:
                overhang = label_overhang(joint.busbar)
                widen(2 * joint.level - 1, overhang, 0)
                widen(2 * joint.level, overhang + (0 if joint in self._tied_on_the_left else _BUSBAR_GAP), 0)
            if joint.busbar and self._of_joint[joint][-1] is column:
                widen(2 * joint.level, 0, OVERHANG)
        return reaches

    def place(self) -> None:
        """Packs the columns to the left, and then moves back those that this has drawn away from their rails."""
        edges: dict[int, int] = defaultdict(int)
        for column in self._columns:
            reaches = self._reaches[column].items()
            column.x = max(edges[strip] + reach.left for strip, reach in reaches)
            for strip, reach in reaches:
                edges[strip] = column.x + reach.right + _GAP

        limits: dict[int, float] = defaultdict(lambda: math.inf)
        for column in reversed(self._columns):
            reaches = self._reaches[column].items()
            limit = min(limits[strip] - reach.right for strip, reach in reaches)
            column.x = max(column.x, int(min(limit, self._best_x(column))))
            for strip, reach in reaches:
                limits[strip] = column.x - reach.left - _GAP

    def _best_x(self, column: Column) -> int:
        if column.tie:
            left = self._of_joint[column.tie.start][-1].x
            right = self._of_joint[column.tie.end][0].x
            if column.tie.end.busbar:
                right -= label_overhang(column.tie.end.busbar)
            return (left + right - self._reaches[column][2 * column.tie.start.level].right) // 2

        rails = [self._of_joint[joint] for joint in column.joints if len(self._of_joint[joint]) > 1]
        if not rails or any(rail[-1] is column for rail in rails) or any(leaf.is_rigid for _, leaf in column.leaves):
            return column.x
        return min(rail[-1].x for rail in rails)


class Down:
    """The y of every joint, and that of the upper terminals in every band."""

    def __init__(self, columns: list[Column], rows: dict[Joint, int], circuit_bands: dict[int, int]) -> None:
        self._rows = rows
        self._needs: dict[int, int] = defaultdict(int)
        self._headroom: dict[tuple[int, int], int] = {}
        """By level and row, for those that have a rail: the height of the labels above it."""
        self._footroom: dict[tuple[int, int], int] = defaultdict(int)
        for column in columns:
            for band, element in _standing(column, circuit_bands):
                self._needs[band] = max(self._needs[band], _standing_height(element))
            if column.tie:
                self._add_rail(column.tie.start, _RAIL_GAP)
                for step in column.tie.steps:
                    _, top, _, bottom = extent(step.element, _LYING)
                    self._add_rail(column.tie.start, _GAP - top, bottom - _GAP)
        for joint, joint_columns in columns_by_joint(columns).items():
            if joint.busbar:
                self._add_rail(joint, _GAP - extent(joint.busbar)[1])
            elif len(joint_columns) > 1:
                self._add_rail(joint, _RAIL_GAP)

        self._row_y: dict[tuple[int, int], int] = {}
        self.band_y: dict[int, int] = {}
        self._stack({joint.level for column in columns for joint in column.joints})

    def _add_rail(self, joint: Joint, headroom: int, footroom: int = 0) -> None:
        row = (joint.level, self._rows[joint])
        self._headroom[row] = max(self._headroom.get(row, 0), headroom)
        self._footroom[row] = max(self._footroom[row], footroom)

    def _stack(self, levels: set[int]) -> None:
        bottom = 0
        """Of the last device or rail."""
        last_rail = -math.inf
        for level in range(max(levels, default=0) + 1):
            y = bottom + _GAP if level in levels or level in self._needs else bottom
            row = 0
            while (level, row) in self._headroom:
                # Labels rise into the band above, where room is kept for them, but no higher.
                above = max(last_rail, self.band_y.get(level - 1, 0) - _GAP)
                y = int(max(bottom + _RAIL_GAP, above + max(self._headroom[level, row], _BUSBAR_GAP)))
                self._row_y[level, row] = y
                y += self._footroom[level, row]
                bottom = y
                last_rail = y
                row += 1
            self.band_y[level] = y + _RAIL_GAP if row else y
            bottom = self.band_y[level] + self._needs[level] if level in self._needs else y

    def joint_y(self, joint: Joint) -> int:
        if joint not in self._rows:
            return self.band_y[joint.level]  # Clear of the rails that cross its column.
        return self._row_y[joint.level, self._rows[joint]]

    def band_bottom(self, band: int) -> int:
        return self.band_y[band] + self._needs[band]


def _standing_height(element: Element) -> int:
    _, top, _, bottom = extent(element)
    if element.kind in ("source", "bus"):
        return -top + _GAP
    if element.kind == "load":
        return bottom
    return max(length(element), bottom - top - _GAP)
