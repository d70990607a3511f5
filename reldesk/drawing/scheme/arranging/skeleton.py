"""A scheme as joints, which are drawn as horizontal rails, and the branches between them."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from reldesk.drawing.scheme.arranging.tiers import Tiers
from reldesk.model.project import Element


class Stage(IntEnum):
    """The parts of a tier, from the top."""

    TRACKS = 0
    """Where the lines between the switchgears of one tier run."""
    SWITCHGEAR = 1
    OUTLETS = 2
    """Above three-winding transformers, and above loads with several inputs."""
    SECONDARIES = 3


class Height(NamedTuple):
    """Of two joints, the one with the lesser is drawn higher."""

    tier: int
    stage: Stage
    depth: float = 0


class Step(NamedTuple):
    """An element of a branch."""

    element: Element
    is_backward: bool = False
    """It is met from its second terminal."""


class Leaf(NamedTuple):
    """A terminal that leads to no other joint: that of a source, a load, a short-circuiter or a third winding."""

    element: Element
    place: int = 0
    is_rigid: bool = False
    """An input of a load that keeps its usual width, instead of stretching to stand under each of its bays."""

    @property
    def is_above(self) -> bool:
        return self.element.kind in ("source", "transformer")


@dataclass(eq=False)
class Joint:
    """A node where the scheme forks or a circuit ends, or a corner of a wire."""

    height: Height
    switchgear: int
    busbar: Element | None = None
    branches: list["Branch"] = field(default_factory=list)
    leaves: list[Leaf] = field(default_factory=list)
    first_outlet: float = math.inf
    """Of the outgoing bays of its switchgear, in the order of their labels, the first that begins here."""
    level: int = 0

    @property
    def is_hub(self) -> bool:
        return self.height.stage == Stage.SWITCHGEAR and self.height.depth == 0

    @property
    def is_third_lead(self) -> bool:
        return self.height.stage == Stage.SECONDARIES and bool(self.leaves)

    @property
    def ups(self) -> list["Branch"]:
        return [branch for branch in self.branches if branch.start is not self and not branch.is_tie]

    @property
    def downs(self) -> list["Branch"]:
        return [branch for branch in self.branches if branch.start is self and not branch.is_tie]

    @property
    def ties(self) -> list["Branch"]:
        return [branch for branch in self.branches if branch.is_tie]


@dataclass(eq=False)
class Branch:
    """Elements in series, from the higher joint to the lower. With none it is a plain wire."""

    start: Joint
    end: Joint
    steps: list[Step]

    @property
    def is_tie(self) -> bool:
        """It lies level."""
        return self.start.height == self.end.height

    @property
    def is_open(self) -> bool:
        return any(step.element.normally_open for step in self.steps)

    @property
    def is_circuit(self) -> bool:
        return any(step.element.traits.has_bay for step in self.steps)

    @property
    def is_tap(self) -> bool:
        """An open disconnector beside a bay, to the other busbar or to the bypass busbar."""
        return self.is_open and len(self.steps) == 1 and self.steps[0].element.kind == "disconnector"

    def other_end(self, joint: Joint) -> Joint:
        return self.end if joint is self.start else self.start

    def reverse(self) -> None:
        start = self.start
        self.start = self.end
        self.end = start
        self.steps = [Step(step.element, not step.is_backward) for step in reversed(self.steps)]


def join(start: Joint, end: Joint, steps: list[Step]) -> Branch:
    branch = Branch(start, end, steps)
    if end.height < start.height:
        branch.reverse()
    start.branches.append(branch)
    if end is not start:
        end.branches.append(branch)
    return branch


class Skeleton:
    """Builds the joints of a scheme."""

    def __init__(self, elements: tuple[Element, ...], tiers: Tiers) -> None:
        self.joints: list[Joint] = []
        self._tiers = tiers
        self._depths = {node: depth for gear in tiers.switchgears for node, depth in tiers.depths(gear).items()}
        self._elements_at: dict[str, list[Element]] = defaultdict(list)
        for element in elements:
            for node in element.nodes:
                self._elements_at[node].append(element)

        self._joint_at: dict[str, Joint] = {}
        for node, here in self._elements_at.items():
            if len(here) != 2 or not all(map(_is_series_device, here)):
                self._add_joint(node)
        for element in elements:
            if len(element.nodes) == 1:
                self._add_leaf(element)

        for gear in tiers.switchgears:
            for place, bay in reversed(list(enumerate(gear.bays))):
                if bay.hub in self._joint_at and not tiers.is_incoming(bay):
                    self._joint_at[bay.hub].first_outlet = place

        lines = [element for element in elements if len(element.nodes) == 2 and element.kind in ("line", "transformer")]
        self._add_lines(lines)
        self._add_chains([element for element in elements if _is_series_device(element)])
        for element in elements:
            if element.kind == "transformer" and len(element.nodes) == 3:
                self._add_three_windings(element)
        self._add_wide_loads([element for element in elements if element.kind == "load" and len(element.nodes) > 1])
        for joint in list(self.joints):
            self._raise_cross_link(joint)

    def _add_joint(self, node: str) -> None:
        height = Height(self._tiers.tier_of(node), Stage.SWITCHGEAR, self._depths[node])
        self._joint_at[node] = Joint(height, self._tiers.number_of[node])
        self.joints.append(self._joint_at[node])

    def _corner(self, joint: Joint, height: Height) -> Joint:
        """The same node at another height."""
        corner = Joint(height, joint.switchgear)
        self.joints.append(corner)
        join(joint, corner, [])
        return corner

    def _add_leaf(self, element: Element) -> None:
        joint = self._joint_at[element.nodes[0]]
        if element.kind == "bus" and joint.busbar is None:
            joint.busbar = element
        else:
            joint.leaves.append(Leaf(element))

    def _add_lines(self, lines: list[Element]) -> None:
        """A line within one tier rises to a track. Where it only passes a tap, the next line goes on in that track."""
        tier_of = self._tiers.tier_of
        level_nodes = {node for line in lines if len(set(map(tier_of, line.nodes))) == 1 for node in line.nodes}
        arrivals = Counter(
            node for line in lines for node in line.nodes if tier_of(line.far_node(node)) <= tier_of(node)
        )
        taps: dict[str, Joint] = {}

        def end_of(line: Element, node: str) -> Joint:
            joint = self._joint_at[node]
            track = Height(joint.height.tier, Stage.TRACKS)
            far_tier = tier_of(line.far_node(node))
            if node not in level_nodes or far_tier > track.tier:
                return joint
            if joint.busbar or arrivals[node] > 2:
                return self._corner(joint, track) if far_tier == track.tier else joint
            if node not in taps:
                taps[node] = self._corner(joint, track)
            return taps[node]

        for line in lines:
            join(end_of(line, line.nodes[0]), end_of(line, line.nodes[1]), [Step(line)])

    def _add_chains(self, devices: list[Element]) -> None:
        walked: set[str] = set()
        for device in devices:
            ends = [node for node in device.nodes if node in self._joint_at]
            if ends and device.id not in walked:
                walked.update(self._add_chain(ends[0], device))
        for device in devices:
            if device.id not in walked:  # A ring with no joint on it.
                self._add_joint(device.nodes[0])
                walked.update(self._add_chain(device.nodes[0], device))

    def _add_chain(self, start: str, device: Element) -> list[str]:
        steps = []
        node = start
        while True:
            steps.append(Step(device, device.nodes[0] != node))
            node = device.far_node(node)
            if node in self._joint_at:
                join(self._joint_at[start], self._joint_at[node], steps)
                return [step.element.id for step in steps]
            device = next(other for other in self._elements_at[node] if other is not device)

    def _add_wide_loads(self, loads: list[Element]) -> None:
        """One with two inputs stretches, unless its bays may have to pass another wide symbol on their way down."""
        heights = [Height(max(map(self._tiers.tier_of, load.nodes)), Stage.OUTLETS) for load in loads]
        outlets = [joint.height for joint in self.joints if joint.height.stage == Stage.OUTLETS]
        highest = min(heights + outlets, default=None)
        for load, height in zip(loads, heights, strict=True):
            is_rigid = len(load.nodes) > 2 or height != highest
            for place, node in enumerate(load.nodes):
                self._corner(self._joint_at[node], height).leaves.append(Leaf(load, place, is_rigid))

    def _add_three_windings(self, transformer: Element) -> None:
        """It always stands upright, whichever winding feeds it."""
        tier = min(map(self._tiers.tier_of, transformer.nodes))
        first, second, third = (self._joint_at[node] for node in transformer.nodes)
        top = self._corner(first, Height(tier, Stage.OUTLETS))
        join(top, self._corner(second, Height(tier, Stage.SECONDARIES)), [Step(transformer)])
        self._corner(third, Height(tier, Stage.SECONDARIES)).leaves.append(Leaf(transformer, 2))

    def _raise_cross_link(self, joint: Joint) -> None:
        """Where a cross-link and a bridge join the same two nodes, the cross-link is drawn above the bridge."""
        ties = joint.ties
        if len(ties) != 2 or joint.height.stage != Stage.SWITCHGEAR:
            return
        other = ties[0].other_end(joint)
        if other is joint or other is not ties[1].other_end(joint) or joint.busbar or other.busbar:
            return

        cross_link = max(ties, key=lambda tie: tie.is_open)
        for side in (joint, other):
            moved = [*side.ups, cross_link]
            side.branches = [branch for branch in side.branches if branch not in moved]
            upper = self._corner(side, side.height._replace(depth=side.height.depth - 0.25))
            upper.branches += moved
            upper.leaves = [leaf for leaf in side.leaves if leaf.is_above]
            side.leaves = [leaf for leaf in side.leaves if not leaf.is_above]
            for branch in moved:
                if branch.start is side:
                    branch.start = upper
                else:
                    branch.end = upper


def _is_series_device(element: Element) -> bool:
    return len(element.nodes) == 2 and not element.traits.has_bay
