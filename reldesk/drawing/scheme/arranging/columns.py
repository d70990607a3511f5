"""Strings the upright branches into straight columns, and puts the columns in order from left to right.

The loads are ordered first, substation by substation. Each bay then stands over what it feeds.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from reldesk.drawing.scheme.arranging.levels import SOURCE_BAND
from reldesk.drawing.scheme.arranging.skeleton import Branch, Joint, Leaf
from reldesk.drawing.scheme.arranging.tiers import Tiers

_BAY_STEP = 1.0
_TAP_STEP = 0.001
"""A tap stands nearer to its bay than any other bay does."""

Position = tuple[int, float]
"""The number of the load that a column stands over, and how far it is to the right of that."""


@dataclass(eq=False)
class Column:
    """Branches and leaves on one vertical line, or else the room for the devices of one tie."""

    position: Position = (0, 0)
    joints: list[Joint] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    leaves: list[tuple[Joint, Leaf]] = field(default_factory=list)
    tie: Branch | None = None
    x: int = 0

    def add_branch(self, branch: Branch) -> "Column":
        self.branches.append(branch)
        self.joints += [branch.start, branch.end]
        return self

    def add_leaf(self, joint: Joint, leaf: Leaf) -> "Column":
        self.leaves.append((joint, leaf))
        self.joints.append(joint)
        return self

    def bands(self) -> range:
        """Those that it passes or has something in."""
        levels = [joint.level for joint in self.joints]
        for joint, leaf in self.leaves:
            levels += [leaf_band(joint, leaf), leaf_band(joint, leaf) + 1]
        return range(min(levels), max(levels))


def leaf_band(joint: Joint, leaf: Leaf) -> int:
    if leaf.element.kind == "source":
        return SOURCE_BAND
    return joint.level - 1 if leaf.is_above else joint.level


class Columns:
    """Builds the columns of a scheme whose joints have their levels."""

    def __init__(self, joints: list[Joint], tiers: Tiers) -> None:
        self._joints = sorted(joints, key=lambda joint: joint.level)
        self._tiers = tiers
        self._visit = _visiting_order(sorted(joints, key=lambda joint: (joint.height.tier, self._station(joint))))
        self._origins: dict[Joint, float] = {}
        for joint in self._joints:
            self._origins[joint] = self._joint_origin(joint)
        self._numbers = {end: number for number, end in enumerate(self._ends_in_order())}

        self._columns: list[Column] = []
        self._column_of: dict[Branch, Column] = {}
        for joint in reversed(self._joints):
            self._string(joint)

    def in_order(self) -> list[Column]:
        return sorted((column for column in self._columns if column.joints), key=lambda column: column.position)

    def _station(self, joint: Joint) -> int:
        return self._tiers.station[joint.switchgear]

    def _origin(self, branch: Branch) -> float:
        """The station that an incoming branch comes from."""
        return self._station(branch.start) if branch.is_circuit else self._origins[branch.start]

    def _joint_origin(self, joint: Joint) -> float:
        stations = [self._origin(branch) for branch in joint.ups if not branch.is_tap]
        stations += [self._station(tie.other_end(joint)) for tie in joint.ties if tie.is_circuit]
        return sum(stations) / len(stations) if stations else self._station(joint)

    def _ends_in_order(self) -> Iterator[Joint | tuple[Joint, Leaf]]:
        """The joints and their leaves, depth first. Each substation of a row is a tree of its own."""
        roots = []
        children = defaultdict(list)
        tops = {step.element.id: joint for joint in self._joints for down in joint.downs for step in down.steps}
        for joint in self._joints:
            ups = joint.ups
            if joint.is_third_lead:
                children[tops[joint.leaves[0].element.id]].append(joint)
            elif not ups or (joint.is_hub and joint.switchgear in self._tiers.peers):
                roots.append(joint)
            else:
                feed = min(ups, key=lambda branch: (branch.is_open, self._origin(branch), self._visit[branch.start]))
                children[feed.start].append(joint)

        roots.sort(key=self._side_order)
        stack: list[Joint | tuple[Joint, Leaf]] = list(reversed(roots))
        while stack:
            end = stack.pop()
            yield end
            if isinstance(end, Joint):
                stack += [(end, leaf) for leaf in reversed(end.leaves)]
                stack += sorted(children[end], key=self._child_order, reverse=True)

    def _side_order(self, joint: Joint) -> tuple[int, float, float, int]:
        """The side whose lines come from the left is first; failing that, the side with the first transformer."""
        return self._station(joint), self._origins[joint], joint.first_outlet, self._visit[joint]

    def _child_order(self, joint: Joint) -> tuple[bool, float, int]:
        is_bare_busbar = joint.busbar is not None and not joint.leaves and not joint.downs
        return joint.is_third_lead or is_bare_busbar, joint.first_outlet, self._visit[joint]

    def _new(self, position: Position, shift: float = 0) -> Column:
        self._columns.append(Column((position[0], position[1] + shift)))
        return self._columns[-1]

    def _string(self, joint: Joint) -> None:
        """Leads the columns below a joint on through it, and starts new ones for what is left over."""
        below = self._columns_below(joint)
        feeds: list[Branch | Leaf] = [leaf for leaf in joint.leaves if leaf.is_above]
        ups = [branch for branch in joint.ups if not branch.is_tap]
        feeds += sorted(ups, key=lambda branch: (self._origin(branch), self._visit[branch.start]))
        if not below:
            below = [self._new((self._numbers[joint], 0))]
            if len(joint.branches) == len(joint.ties):
                below[0].joints.append(joint)

        is_rigid = any(leaf.is_rigid for leaf in joint.leaves)
        shares = defaultdict(list)
        for place, feed in enumerate(feeds):
            shares[below[self._outlet(joint, place, len(feeds), len(below))]].append(feed)
        for column, share in shares.items():
            straight = (len(share) - 1) // 2
            for place, feed in enumerate(share):
                bay_column = column
                if place != straight or is_rigid:
                    bay_column = self._new(column.position, (place - straight) * _BAY_STEP)
                if isinstance(feed, Leaf):
                    bay_column.add_leaf(joint, feed)
                else:
                    self._column_of[feed] = bay_column.add_branch(feed)

        main = next(iter(shares), below[0])
        for branch in joint.branches:
            if branch.is_tap and not branch.is_tie and _bay_end(branch) is joint:
                self._new(main.position, _TAP_STEP).add_branch(branch)
        for leaf in joint.leaves:
            if leaf.element.kind == "short_circuiter":
                self._new(main.position, -_TAP_STEP).add_leaf(joint, leaf)

    def _columns_below(self, joint: Joint) -> list[Column]:
        """Those that a feed may run straight into. Away from a busbar the way on comes before a load."""
        onward = [self._column_of[branch] for branch in joint.downs if not branch.is_tap]
        loads = [
            self._new((self._numbers[joint, leaf], 0)).add_leaf(joint, leaf)
            for leaf in joint.leaves
            if not leaf.is_above and leaf.element.kind != "short_circuiter"
        ]
        columns = onward + loads if joint.busbar else onward or loads
        return sorted(columns, key=lambda column: column.position)

    def _outlet(self, joint: Joint, place: int, feeds: int, outlets: int) -> int:
        """Which of the columns below a joint takes this one of its feeds."""
        if feeds > 1:
            return (2 * place + 1) * outlets // (2 * feeds)
        if self._origins[joint] > self._station(joint):
            return outlets // 2
        return (outlets - 1) // 2


def _bay_end(tap: Branch) -> Joint:
    return tap.start if tap.end.busbar and not tap.start.busbar else tap.end


def _visiting_order(joints: list[Joint]) -> dict[Joint, int]:
    """Depth first along every branch, so that joints with a tie between them come close together."""
    order: dict[Joint, int] = {}
    stack = joints[::-1]
    while stack:
        joint = stack.pop()
        if joint not in order:
            order[joint] = len(order)
            onward = [*joint.downs, *joint.ties, *joint.ups]
            stack += [branch.other_end(joint) for branch in reversed(onward)]
    return order
